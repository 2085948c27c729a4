// The bound for an objective of any form, with which polynomial/minimum_search.h proves its
// minimum.
//
// On a part each |f| is closed, with a known size, or open, and then between 0 and its supremum. So
// interval arithmetic (value_range.h) gives a bound. The part is split on the open atom that
// accounts for most of the range. It is done when Hensel's lemma makes 0 of those that should be
// small, and the others no longer matter. The bound is for points of K^n. An objective that rewards
// a large |f| may be lower on a disc, where |f| is its supremum over the algebraic closure.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_RANGE_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_RANGE_BOUND_H_

#include <memory>

#include "search/internal/monotone/program_bound.h"

namespace polydisc::internal {

// Requires a program with no function of the caller's.
std::unique_ptr<ProgramBound> MakeRangeBound(const Program& program, const Encloser& encloser,
                                             const Accuracy& accuracy, const Polydisc& region,
                                             const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_RANGE_BOUND_H_
