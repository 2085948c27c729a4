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

// The slopes of an affine polynomial, and then its constant.
std::vector<Element> RowOf(const Polynomial& f, int dimension);

// A polydisc around the point that holds a minimiser over all of K^n, if one can be found in time.
//
// If the objective with one |f| at R, and all others at 0, is no lower than at the point, then
// every better point has |f| < R. For a full set of independent f, that confines it to a polydisc.
// There is none for |x| * (|y| + 1), where |y| alone may be as large as it likes.
std::optional<Polydisc> ConfiningRegion(const Program& program, const Encloser& encloser,
                                        const std::vector<Element>& point, const Budget& budget);

// For a sum of many parts, each of which rises with its first atom, its *row*. A regression on
// inexact data is one: each part is max(|row|, what the precision leaves open)^2. Returns a good
// point, and a bound over all of K^n that shows it is the best if most rows agree on it.
//
// This is the argument of consensus/plane_bound.h. With its other atoms at 0, a part is a function
// of its row alone, and no higher. Any rival first differs from the point at some digit t. Rows
// that miss an earlier digit cost what they did. Of the rows that are as good as 0 at the point,
// each group (codes/row_groups.h) has at least its distance that miss digit t. All other rows are
// counted as 0. Only the digits at which some row of the point first misses need trying as t: past
// the last of those no row can gain, and an earlier t costs more.
absl::StatusOr<Certificate> BoundByRows(const Program& program, const Encloser& encloser,
                                        Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_AFFINE_ATOMS_H_
