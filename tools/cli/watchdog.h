#ifndef POLYDISC_TOOLS_CLI_WATCHDOG_H_
#define POLYDISC_TOOLS_CLI_WATCHDOG_H_

#include <condition_variable>
#include <mutex>
#include <thread>

#include "search/options.h"

namespace polydisc::tools {

// Ends the program if it is still at work in this object's scope well after a time limit or Ctrl-C.
//
// A search looks at its limits between exact operations, and normally stops within milliseconds.
// But one operation on numbers of millions of digits can take minutes, and cannot be interrupted.
// The grace is counted in time on the processor, so a busy machine does not cost a search its
// answer. A file is renamed into place once it is whole, so none is left half done.
class Watchdog {
 public:
  explicit Watchdog(const Limits& limits);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

 private:
  void Watch(const Limits& limits);

  // Whether the scope ends within that time.
  bool EndsWithin(double seconds);

  std::mutex mutex_;
  std::condition_variable changed_;
  bool ended_ = false;
  std::thread thread_;
};

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_WATCHDOG_H_
