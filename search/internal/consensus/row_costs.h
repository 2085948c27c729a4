// What a row pays for missing a digit. plane_bound.h defines the terms, and needs only this: a miss
// of an earlier digit costs no less than one of a later digit, and no cost is negative.

#ifndef POLYDISC_SEARCH_INTERNAL_CONSENSUS_ROW_COSTS_H_
#define POLYDISC_SEARCH_INTERNAL_CONSENSUS_ROW_COSTS_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/consensus/reduced_problem.h"

namespace polydisc::internal {

class RowCosts {
 public:
  // `count` rows like `row`, whose first miss is the digit `depth`.
  struct Misses {
    int row;
    int64_t depth;
    int count = 1;
  };

  // The costs of the problem's own terms, which must all have one power. Null if one is past the
  // limit on size.
  static std::unique_ptr<RowCosts> OfTerms(const ReducedProblem& reduced);

  virtual ~RowCosts() = default;

  // The sum of their costs, or a lower number. One that is not exact means nothing.
  virtual Real Total(absl::Span<const Misses> misses) const = 0;

  // One of these rows for which Total gives the least.
  virtual int Cheapest(absl::Span<const int> rows, int64_t depth) const = 0;

  // Whether the miss is counted as 0, as it is within the precision of inexact data.
  virtual bool IsFree(int row, int64_t depth) const = 0;

  // An estimate that sorts the rows by cost. It need not depend on the depth.
  virtual double Log2(int row, int64_t depth) const = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CONSENSUS_ROW_COSTS_H_
