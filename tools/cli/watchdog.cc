#include "tools/cli/watchdog.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "field/support/clock.h"
#include "search/internal/budget.h"
#include "tools/cli/out_of_memory.h"

namespace polydisc::tools {
namespace {

constexpr double kSecondsBetweenLooks = 0.05;

// Without a huge number, what runs on is a last pass over a large input, for the loss and the
// report. That ends in an answer, so it is given far longer.
constexpr double kGraceWithHugeNumbers = 1.7;
constexpr double kGraceOtherwise = 60;

}  // namespace

Watchdog::Watchdog(const Limits& limits) {
  try {
    thread_ = std::thread([this, limits] { Watch(limits); });
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
    // The system allows no more threads, and the search can do without this one.
  }
}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

bool Watchdog::EndsWithin(double seconds) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, std::chrono::duration<double>(seconds), [this] { return ended_; });
}

void Watchdog::Watch(const Limits& limits) {
  const internal::Budget budget(limits);
  while (!budget.OutOfTime()) {
    if (EndsWithin(kSecondsBetweenLooks)) return;
  }
  const double wall = internal::WallSeconds();
  const double processor = internal::ProcessorSeconds();
  const auto grace = [] {
    return BitsOfHugeInteger() > 0 ? kGraceWithHugeNumbers : kGraceOtherwise;
  };
  // Many threads use up processor time faster than the wall clock runs.
  while (std::min(internal::WallSeconds() - wall, internal::ProcessorSeconds() - processor) <
         grace()) {
    if (EndsWithin(kSecondsBetweenLooks)) return;
  }
  const bool interrupted = limits.stop != nullptr && *limits.stop;
  std::string message = absl::StrCat("polydisc: no answer: the search was still running ", grace(),
                                     " s after the ", interrupted ? "signal" : "time limit");
  if (BitsOfHugeInteger() > 0)
    absl::StrAppend(&message, ", and has made a number of about ", BitsOfHugeInteger() / 1'000'000,
                    " million bits");
  std::fputs((message + "\n").c_str(), stderr);
  std::_Exit(interrupted ? 1 : 2);
}

}  // namespace polydisc::tools
