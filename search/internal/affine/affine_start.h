// Where the affine solver starts: a good point, and a bounded lattice that holds a minimiser.
//
// Once some point has the loss L, a minimiser has weight * |row|^power <= L in every row. For a
// full set of independent rows, that confines it to a polydisc (confinement.h). In
// |x + y| + |x - y| + |x - 1| over Q_5, the origin has the loss 1. So a minimiser has |x + y| <= 1
// and |x - y| <= 1, and lies in Z_5^2.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "geometry/polydisc.h"
#include "search/internal/affine/affine_problem.h"
#include "search/internal/certificate.h"
#include "search/internal/lattice.h"

namespace polydisc::internal {

struct AffineStart {
  std::optional<Lattice> lattice;  // None if the loss is 0, or if the time ran out first.
  std::vector<Element> point;
  Real loss;

  // Over all of K^n: the rank of the slopes. Below the number of unknowns, no minimiser is unique.
  int rank = 0;
};

// With a region, the lattice is its points. Without one, tries points at which random sets of rows
// vanish, and takes the best loss as L. `known` is a point of the region to beat, and `searched`
// says whether another search has looked for it. Fails if a loss is past the limit on size.
absl::StatusOr<AffineStart> FindStart(const AffineProblem& problem,
                                      const std::optional<Polydisc>& region,
                                      const Certificate& known, bool searched,
                                      Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_
