// What can be done for a monotone objective whose atoms are all affine, before any search.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_AFFINE_ATOMS_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_AFFINE_ATOMS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "geometry/polydisc.h"
#include "search/internal/certificate.h"
#include "search/internal/monotone/enclosed_value.h"

namespace polydisc::internal {

// A polydisc around the point that holds a minimiser over all of K^n, if one can be found in time.
//
// If the objective with one |f| at R, and all others at 0, is no lower than at the point, then
// every better point has |f| < R. For a full set of independent f, that confines it to a polydisc
// (affine/confinement.h). There is none for |x| * (|y| + 1), where |y| alone may be as large as it
// likes.
std::optional<Polydisc> ConfiningRegion(const Program& program, const Encloser& encloser,
                                        const std::vector<Element>& point, const Budget& budget);

// For a sum of many operands, each of which rises with its first atom, its *row*. A regression on
// inexact data is one: each operand is max(|row|, what the precision leaves open)^2. Returns a good
// point, and a bound over all of K^n that shows it is the best if most rows agree on it.
//
// With its other atoms at 0, an operand is a function of its row alone, and no higher. That
// function gives the costs for consensus/plane_bound.h.
absl::StatusOr<Certificate> BoundByRows(const Program& program, const Encloser& encloser,
                                        Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_AFFINE_ATOMS_H_
