#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_DRAFT_TREE_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_DRAFT_TREE_H_

#include <vector>

#include "absl/types/span.h"

namespace polydisc::internal {

// A rooted tree with floating-point lengths, while it is being fitted. The nodes are in any order.
// Some nodes hold *points*, to all of which it can quickly measure the distances from any place.
class DraftTree {
 public:
  // `height` above a node, on the edge to its parent.
  struct Place {
    int node;
    float height = 0;
  };

  // The root's parent is -1. `nodes` has the node of each point.
  DraftTree(std::vector<int> parents, std::vector<float> lengths, std::vector<int> nodes);

  int size() const { return static_cast<int>(parents_.size()); }
  int points() const { return static_cast<int>(nodes_.size()); }
  int root() const { return root_; }
  int parent(int node) const { return parents_[node]; }
  float length(int node) const { return lengths_[node]; }
  float depth(int node) const { return depths_[node]; }
  int node_of(int point) const { return nodes_[point]; }

  // The children of a node, as a linked list that ends in -1.
  int first_child(int node) const { return first_child_[node]; }
  int next_sibling(int node) const { return next_sibling_[node]; }

  // The points in the order of a walk, so that those at or below a node are a range.
  const std::vector<int>& walk() const { return sorted_; }
  int begin(int node) const { return begin_[node]; }
  int end(int node) const { return end_[node]; }

  // The points at or below a node, and whether those of one node take in those of another.
  absl::Span<const int> PointsBelow(int node) const {
    return absl::MakeConstSpan(sorted_).subspan(begin_[node], end_[node] - begin_[node]);
  }
  bool Covers(int node, int other) const {
    return begin_[node] <= begin_[other] && end_[other] <= end_[node];
  }

  // Writes the distance from a place to each point: by their numbers, or, which is several times
  // as quick, in the order of the walk. The second needs a row of rows.h.
  void Measure(Place from, float* distances) const;
  void MeasureAlongWalk(Place from, float* distances) const;

  void SetLengths(std::vector<float> lengths);

  // These two require that the points are the leaves, and that other nodes have two children.
  //
  // Cuts off the subtree of a node, and hangs it from another place by an edge of this length. The
  // place must be outside the subtree, and not at the node's parent.
  void Move(int node, Place to, float length);
  // Moves the root to a node from which at most half of the points are on any side.
  void Center();

  // Adds a node without a point, which hangs from a place by an edge of this length. A place
  // inside an edge gets a node too, just before.
  int Hang(Place from, float length);

 private:
  void Index();
  void ReplaceChild(int parent, int child, int by);
  void MoveInWalk(int node, int left, int target);
  void SetGap(int fork);
  void SetDepthsFrom(int top);
  int AddNode(int parent, float length, int begin, int end);

  std::vector<int> parents_;
  std::vector<float> lengths_;
  std::vector<int> nodes_;

  std::vector<int> first_child_;
  std::vector<int> next_sibling_;
  int root_ = 0;
  std::vector<float> depths_;

  std::vector<int> sorted_;
  // These two are those of Walk in row_kernels.h, with a spare block after each.
  std::vector<float> sorted_depths_;
  std::vector<float> gaps_;
  std::vector<int> begin_;
  std::vector<int> end_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_DRAFT_TREE_H_
