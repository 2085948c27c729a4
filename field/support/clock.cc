#include "field/support/clock.h"

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <ctime>

namespace polydisc::internal {
namespace {

constexpr double kRealTime = -1;

std::atomic<double>& ClockStep() {
  static std::atomic<double> step = [] {
    const char* text = std::getenv("POLYDISC_CLOCK_STEP");
    return text == nullptr || *text == 0 ? kRealTime : std::strtod(text, nullptr);
  }();
  return step;
}

double ReadSteppedClock() {
  static std::atomic<double> now = 0;
  return now += ClockStep();
}

}  // namespace

double WallSeconds() {
  if (ClockStep() >= 0) return ReadSteppedClock();
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double ProcessorSeconds() {
  if (ClockStep() >= 0) return ReadSteppedClock();
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

SteppedClock::SteppedClock(double seconds_per_reading)
    : step_before_(ClockStep().exchange(seconds_per_reading)) {}

SteppedClock::~SteppedClock() { ClockStep() = step_before_; }

}  // namespace polydisc::internal
