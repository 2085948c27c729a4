// Minimises the largest of the terms weight * |row|^power, for affine rows, with no search.
//
// Take a direction, and the row whose term it changes most, its *pivot*. Moving along the direction
// until the pivot is 0 changes no row's term by more than the pivot's term was. The size of a sum
// is at most the larger of the two sizes, so the largest term does not rise. Hence some minimiser
// has the pivot at 0. That uses up the direction, as in Gaussian elimination. Over Q_2, x and x - 4
// cannot both be below |4| = 1/4, and x = 0 reaches that.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_LARGEST_ROW_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_LARGEST_ROW_H_

#include <optional>

#include "geometry/polydisc.h"
#include "search/internal/affine/affine_solver.h"

namespace polydisc::internal {

// Over the points of a polydisc, or all of K^n. Requires that all rows have one power. The loss is
// not exact if a term is past the limit on size. If the time runs out, the bound is 0.
AffineSolution MinimizeLargestRow(const AffineProblem& problem,
                                  const std::optional<Polydisc>& region, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_LARGEST_ROW_H_
