#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_MOVE_SUBTREES_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_MOVE_SUBTREES_H_

#include <vector>

#include "embedding/internal/fitting/draft_tree.h"
#include "embedding/internal/fitting/place_search.h"
#include "field/support/random.h"
#include "field/support/workers.h"

namespace polydisc::internal {

// Changes the shapes of trees, by cutting off a subtree and hanging it elsewhere. A move is made
// only if it lowers the loss, as the tree was a few moves before. Requires that point i is the leaf
// at node i of each tree.
class SubtreeMover {
 public:
  SubtreeMover(const Targets& targets, Workers& workers);

  // Tries to move each subtree of one tree once.
  void Sweep(std::vector<DraftTree>& trees, int which, Random& random);

  double Loss(const std::vector<DraftTree>& trees);

 private:
  struct Proposal;

  void MeasureOthers(const std::vector<DraftTree>& trees, int which);
  PairRow Pairs(int point) const;
  void Propose(const DraftTree& tree, Proposal& proposal) const;
  bool Gains(const DraftTree& tree, int node, const Hanging& next) const;

  const Targets& targets_;
  Workers& workers_;
  std::vector<std::vector<int>> nearest_;  // For each point, the few that are truly nearest.
  std::vector<float> importance_;          // The weight of all its pairs.
  Rows others_;  // The fitted distances without the tree that is changing.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_MOVE_SUBTREES_H_
