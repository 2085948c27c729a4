// What passes between a running command and the person at the terminal.

#ifndef POLYDISC_TOOLS_CLI_TERMINAL_H_
#define POLYDISC_TOOLS_CLI_TERMINAL_H_

#include <atomic>
#include <chrono>
#include <string>

#include "absl/strings/string_view.h"

namespace polydisc::tools {

// To stderr. A note is for what needs no second look if it is as expected.
void Warn(const std::string& message);
void Note(const std::string& message);

// From now on the first Ctrl-C or SIGTERM sets this flag, and the second ends the program.
const std::atomic<bool>* CatchInterrupt();

// One line on stderr that is rewritten in place, if stderr is a terminal, and erased at the end.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  bool enabled() const { return enabled_; }

  // Whether it is time for Show: ten times a second, after the first third of one.
  bool due() const { return enabled_ && std::chrono::steady_clock::now() >= next_; }
  void Show(absl::string_view text);

 private:
  bool enabled_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_TERMINAL_H_
