#ifndef POLYDISC_SEARCH_INTERNAL_CERTIFICATE_H_
#define POLYDISC_SEARCH_INTERNAL_CERTIFICATE_H_

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "field/field.h"
#include "field/support/workers.h"
#include "search/internal/budget.h"
#include "search/summary.h"

namespace polydisc::internal {

// A point of the region, its loss, and a bound that holds for all of the region.
struct Certificate {
  std::vector<Element> point;
  Real loss;
  Real lower_bound;

  // Whether some point is proven to reach the bound. That may be a point whose digits never end.
  bool attained = false;

  // Set if all of K^n was asked for, and the bound is proven only on the smallest polydisc that
  // holds both the point and the unit polydisc.
  bool in_region = false;
};

// The result for a sum of affine rows.
struct AffineSolution {
  Certificate certificate;

  // Over all of K^n: the rank of the slopes, or the number of unknowns if it was not found in time.
  int rank = 0;
};

// What a certified solver may use.
struct Resources {
  Budget& budget;
  Workers& workers;
  uint64_t seed = 1;

  // Called with the state so far whenever the budget says that it is time to report.
  std::function<void(const Certificate&)> report = nullptr;

  // How long one task of words/word_search.h runs before it leaves the rest to new tasks. This is
  // counted work, in units of about a nanosecond, so it is the same on every machine.
  int64_t work_per_task = 1 << 21;

  // A search may end, with its gap open, once its bound has reached this.
  std::optional<Real> enough = std::nullopt;

  // Set if the search on cells is working on the same problem, so that it is not started again.
  bool is_rival_of_cells = false;
};

inline absl::Status LossPastLimit() {
  return absl::InvalidArgumentError("a loss is past the limit of 2^27 bits; lower the power");
}

// The gap between loss and bound that is small enough to stop at: p^-precision over Q_p.
inline Real Tolerance(const Field& field, int precision) {
  return Real::Power(field.base(), -precision);
}

// `in_region` says that the bound is for less than was asked for.
inline Status StatusOfGap(const Real& gap, const Real& tolerance, bool in_region = false) {
  if (in_region && gap <= tolerance) return Status::kOptimalInRegion;
  return gap.is_zero()      ? Status::kOptimal
         : gap <= tolerance ? Status::kWithinTolerance
                            : Status::kBudgetExhausted;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CERTIFICATE_H_
