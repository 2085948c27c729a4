#ifndef POLYDISC_EMBEDDING_EMBEDDING_H_
#define POLYDISC_EMBEDDING_EMBEDDING_H_

#include <vector>

#include "absl/status/statusor.h"
#include "embedding/digit_tree.h"
#include "embedding/metric_tree.h"

namespace polydisc {

// An isometric embedding of a metric tree in H^1: a disc for each vertex, such that d_H between two
// discs is scale() times the length of the path between their vertices. Made by Embed.
class Embedding {
 public:
  // From its parts, as a file holds them: `nodes` has the disc of each vertex. Fails unless that is
  // an isometry.
  static absl::StatusOr<Embedding> Create(MetricTree tree, DigitTree discs, std::vector<int> nodes,
                                          Rational scale);

  const Field& field() const { return discs_.field(); }
  const MetricTree& tree() const { return tree_; }
  const DigitTree& discs() const { return discs_; }
  const Rational& scale() const { return scale_; }

  // A vertex's node in discs(). Vertices at distance 0 share one.
  int node(int vertex) const { return nodes_[vertex]; }
  Disc disc(int vertex) const { return discs_.disc(nodes_[vertex]); }

  // In the tree's own units, from the discs.
  Rational Distance(int a, int b) const { return discs_.Distance(nodes_[a], nodes_[b]) / scale_; }

  // The lowest common ancestor: the vertex whose disc lies between theirs and the root's. Of
  // several that zero-length edges join, the highest.
  int CommonAncestor(int a, int b) const;

  // The nearest other leaves, nearest first.
  std::vector<int> NearestLeaves(int vertex, int count) const;

 private:
  friend struct EmbeddingParts;

  Embedding(MetricTree tree, DigitTree discs, std::vector<int> nodes, Rational scale);

  MetricTree tree_;
  DigitTree discs_;
  std::vector<int> nodes_;
  Rational scale_;
  std::vector<int> first_vertex_;  // At each node; -1 for none.
  std::vector<int> next_vertex_;   // At the same node.
  std::vector<int> nearest_leaf_;  // The node of a highest leaf at or below each node; -1 for none.
};

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_EMBEDDING_H_
