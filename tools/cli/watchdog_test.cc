#include "tools/cli/watchdog.h"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

#include "field/support/clock.h"
#include "tools/cli/out_of_memory.h"

namespace polydisc::tools {
namespace {

void NeverFinish(const Limits& limits) {
  const internal::SteppedClock clock(10);
  const Watchdog watchdog(limits);
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

TEST(Watchdog, EndsAStepThatOutlastsItsLimit) {
  EXPECT_EXIT(NeverFinish({.seconds = 3}), testing::ExitedWithCode(2), "after the time limit");
  const std::atomic<bool> stop = true;
  EXPECT_EXIT(NeverFinish({.stop = &stop}), testing::ExitedWithCode(1), "after the signal");
}

TEST(Watchdog, IsQuickerAndSaysSoIfThereIsAHugeNumber) {
  const auto run = [] {
    ExitWhenOutOfMemory();
    const Rational huge = Rational(3).Pow(2'000'000);
    NeverFinish({.seconds = 3});
  };
  EXPECT_EXIT(run(), testing::ExitedWithCode(2), "1.7 s after the time limit.* million bits");
}

}  // namespace

}  // namespace polydisc::tools
