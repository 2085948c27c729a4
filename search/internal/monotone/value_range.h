// Interval arithmetic for any objective: the range of its values when each |f| is in a range.
//
// With |f| between 0 and 1/5 and |g| at 1, (1 + |f|) / (|g| - |f|) is between 1 and 3/2. Each |f|
// is taken by itself, so the range is wider than the truth where a polynomial occurs twice. An
// objective may be undefined at some points, as 0/0 and the logarithm of -1 are. A range is then
// for the others.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_VALUE_RANGE_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_VALUE_RANGE_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "search/internal/monotone/enclosed_value.h"

namespace polydisc::internal {

struct ValueRange {
  // A bound on the values, and a number that each point is defined at and does not exceed. They are
  // exact or infinite, and can be compared with the others of one search.
  Real Least(const Encloser& encloser) const;
  Real Most(const Encloser& encloser) const;

  // 1 if no value is negative, -1 if none is positive, and otherwise 0.
  int sign() const { return low.low().sign() >= 0 ? 1 : high.high().sign() <= 0 ? -1 : 0; }

  Enclosure low;
  Enclosure high;
  bool may_be_undefined = false;
  bool is_empty = false;  // Whether it is undefined at every point.
};

// The range of each operand, by the number of its last instruction, given that of each atom's size.
// Requires a program with no function of the caller's.
std::vector<ValueRange> RangesOf(const Program& program, const Encloser& encloser,
                                 absl::FunctionRef<ValueRange(int)> size_of_atom);

// How one atom moves the objective within some ranges. It is for choosing how to search, and no
// proof rests on it.
struct Pull {
  int direction =
      0;             // 1 if the objective rises with its size, -1 if it falls, 0 if it may do both.
  double share = 0;  // About how much of the width of the whole range it accounts for.
};

// One for each atom. `starts` is from OperandStarts.
std::vector<Pull> PullsOf(const Program& program, const std::vector<int>& starts,
                          const std::vector<ValueRange>& ranges);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_VALUE_RANGE_H_
