#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_POINT_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_POINT_H_

#include <vector>

#include "absl/types/span.h"
#include "embedding/internal/fitting/draft_tree.h"
#include "embedding/internal/fitting/place_search.h"
#include "field/support/random.h"

namespace polydisc::internal {

// A vertex that is not in the trees yet.
struct NewPoint {
  // For each point of the trees: the true distance, and the weight of its error.
  std::vector<float> distance;
  std::vector<float> weight;

  // For each tree, the nodes of some vertices that are truly near it, the nearest first.
  std::vector<std::vector<int>> near;
  float nearest;  // The true distance to that one.
};

// Where to hang it in each tree, with all else unmoved. Each sweep tries to improve every tree in
// turn. With none, it hangs from its nearest vertex.
std::vector<Hanging> PlacePoint(absl::Span<const DraftTree> trees, const NewPoint& point,
                                float unit, int sweeps, Random& random);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_POINT_H_
