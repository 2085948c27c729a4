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

#include "absl/status/statusor.h"
#include "geometry/polydisc.h"
#include "search/internal/certificate.h"
#include "search/internal/monotone/enclosed_value.h"

namespace polydisc::internal {

// `known` has a point of the region, and a bound that holds on it. In the result, the loss is
// rounded up and the bound down.
absl::StatusOr<Certificate> SearchMonotone(const Program& program, const Encloser& encloser,
                                           const Polydisc& region, const Certificate& known,
                                           const Real& tolerance, int precision,
                                           Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_BOUND_H_
