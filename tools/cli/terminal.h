// What passes between a running command and the person at the terminal.

#ifndef POLYDISC_TOOLS_CLI_TERMINAL_H_
#define POLYDISC_TOOLS_CLI_TERMINAL_H_

#include <atomic>
#include <chrono>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace polydisc::tools {

// To stderr at once. It is for rows that are left out, and for what a person waits to hear.
void Warn(const std::string& message);

// Keeps a remark for the command's report. If no report takes it, as when stdout holds a table, it
// goes to stderr at the end.
void Note(const std::string& message);

// The notes so far, a line each, for the end of a report.
std::string TakeNotes();

// The notes and the warnings so far, for JSON.
std::vector<std::string> TakeRemarks();

// To stdout, with control characters escaped, so that a name cannot give the terminal orders.
absl::Status Print(absl::string_view text);

// Writes a report to this file, or with "-" prints it.
absl::Status WriteOrPrint(const std::string& path, absl::string_view text);

// Whether the process has a terminal, even if its streams lead elsewhere.
bool HasTerminal();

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
