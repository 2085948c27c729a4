// The bound for any monotone objective (trend.h), with which polynomial/minimum_search.h proves its
// minimum.
//
// On a part each |f| is closed, with a known size, or open, with a known supremum. The objective
// with the open ones at 0 is a lower bound, since it is monotone. Not every open |f| matters for
// that. In max(|f|, |g|), with g closed at 1/5, f matters only while its supremum is above 1/5; and
// in |f| * |g| either can make the product 0. The *needed* ones are enough to reach the bound,
// whatever the others are. If Hensel's lemma gives them a common zero, the part is done. Otherwise
// it is split on the one that could raise the bound most.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_BOUND_H_

#include <memory>

#include "search/internal/monotone/program_bound.h"

namespace polydisc::internal {

std::unique_ptr<ProgramBound> MakeMonotoneBound(const Program& program, const Encloser& encloser,
                                                const Accuracy& accuracy, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_BOUND_H_
