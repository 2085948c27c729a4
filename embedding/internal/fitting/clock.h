#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_CLOCK_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_CLOCK_H_

#include <functional>

#include "embedding/fit.h"
#include "field/support/clock.h"

namespace polydisc::internal {

// A function that gives the share of the time limit that has gone, or 1 once asked to stop.
inline std::function<double()> StartClock(const FitOptions& options) {
  return [&options, start = WallSeconds()] {
    if ((options.stop != nullptr && *options.stop) || options.seconds == 0) return 1.0;
    return options.seconds ? (WallSeconds() - start) / *options.seconds : 0.0;
  };
}

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_CLOCK_H_
