// Fits trees to a whole graph or matrix: the cores of its pieces, and all that hangs from them.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_FIT_TREES_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_FIT_TREES_H_

#include <vector>

#include "embedding/internal/fitting/fit_core.h"
#include "embedding/metric_data.h"
#include "embedding/metric_tree.h"

namespace polydisc::internal {

struct FittedTrees {
  // A tree without names, and where each vertex of the data is in it.
  struct Tree {
    std::vector<MetricTree::Vertex> vertices;
    std::vector<int> place_of;
  };

  // What the fit knew of a vertex. It saw the distance of two vertices only if both are in a core,
  // and one is a landmark.
  enum class Role : char { kHung, kInCore, kLandmark };

  std::vector<Tree> trees;
  std::vector<Role> roles;
  int pieces = 1;
  bool cut_short = false;
  std::vector<int> piece_of = {};  // For each vertex, if there are several.
};

// Several pieces hang from one root, so far down that two vertices of different pieces are at least
// as far apart in each tree as any two of one piece.
FittedTrees FitTrees(const MetricData& data, const CoreOptions& options, uint64_t seed,
                     Workers& workers);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_FIT_TREES_H_
