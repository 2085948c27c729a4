#ifndef POLYDISC_GEOMETRY_CONVEX_HULL_H_
#define POLYDISC_GEOMETRY_CONVEX_HULL_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "geometry/metric.h"
#include "geometry/polydisc.h"

namespace polydisc {

// The convex hull of finitely many discs: the subtree of B^1 that they span, which is the same for
// both metrics. Its vertices are the discs and their joins.
class HullTree {
 public:
  // Takes O(n log n) comparisons of discs.
  explicit HullTree(absl::Span<const Disc> discs);

  // In depth-first order: the join of all comes first, and children follow by digit.
  const std::vector<Disc>& vertices() const { return vertices_; }

  // The next vertex outwards, or -1 for the first.
  int parent(int vertex) const { return parents_[vertex]; }

  // The vertex of the i-th disc given.
  int vertex_of(int i) const { return vertex_of_[i]; }

  bool Contains(const Disc& disc) const;

 private:
  std::vector<Disc> vertices_;
  std::vector<int> parents_;
  std::vector<int> vertex_of_;
};

// Whether the convex hull of the polydiscs contains the query. In two or more dimensions the hull
// depends on the metric, and can need endlessly many rounds of geodesics. The answer is exact
//   - when in each coordinate the polydiscs lie on one geodesic, so that the hull is a polytope;
//   - when they are a full grid, a product of sets of discs;
//   - when a projection shows the query outside, or such a polytope of a few of them holds it.
// Any other case gets the error kUnimplemented.
absl::StatusOr<bool> HullContains(absl::Span<const Polydisc> polydiscs, const Polydisc& query,
                                  Metric metric);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_CONVEX_HULL_H_
