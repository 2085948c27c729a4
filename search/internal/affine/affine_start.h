// Where the affine solver starts: a good point, and a bounded lattice that holds a minimiser.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_

#include <optional>
#include <vector>

#include "geometry/polydisc.h"
#include "search/internal/affine/affine_problem.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// The points origin + the combinations of the basis with integral coefficients.
struct Lattice {
  std::vector<Element> origin;
  std::vector<std::vector<Element>> basis;

  // The points of K^n in a polydisc.
  static Lattice Of(const Polydisc& polydisc);

  std::vector<Element> At(absl::Span<const Element> y) const;
};

struct AffineStart {
  std::optional<Lattice> lattice;  // None if the loss is 0, or if the time ran out first.
  std::vector<Element> point;
  Real loss;

  // Over all of K^n: the rank of the slopes. Below the number of unknowns, no minimiser is unique.
  int rank = 0;
};

// Tries points at which random sets of rows vanish. Without a region, any point at least as good
// has each of `rank` independent rows below that loss, and so lies in a bounded polydisc.
AffineStart FindStart(const AffineProblem& problem, const std::optional<Polydisc>& region,
                      Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_START_H_
