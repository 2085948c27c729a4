#ifndef POLYDISC_EMBEDDING_DIGIT_TREE_H_
#define POLYDISC_EMBEDDING_DIGIT_TREE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "geometry/disc.h"

namespace polydisc {

// A finite part of the tree of discs (see geometry/disc.h), with one digit for each node. Node 0 is
// the largest disc and has the centre 0. Each other node lies below its parent, in the direction of
// its digit, and has no further digits. So the memory is linear in the size of the tree, however
// deep that is.
class DigitTree {
 public:
  struct Node {
    int parent = -1;
    Digit digit = 0;      // Over Q((t)), the integer.
    Rational radius = 0;  // Valuative, so it grows as the disc shrinks.
  };

  // Fails unless parents come first, radii increase downwards, and the digits of siblings are
  // distinct directions that exist.
  static absl::StatusOr<DigitTree> Create(Field field, std::vector<Node> nodes);

  const Field& field() const { return field_; }
  int size() const { return static_cast<int>(nodes_.size()); }
  const Node& node(int i) const { return nodes_[i]; }
  absl::Span<const int> children(int i) const {
    return absl::MakeConstSpan(children_).subspan(first_child_[i],
                                                  first_child_[i + 1] - first_child_[i]);
  }

  // Takes time in proportion to the node's depth.
  Disc disc(int i) const;

  // The node of the join of two discs: where their digits part. Takes logarithmic time.
  int Join(int a, int b) const;

  // The distance d_H of geometry/metric.h.
  Rational Distance(int a, int b) const {
    return nodes_[a].radius + nodes_[b].radius - 2 * nodes_[Join(a, b)].radius;
  }

 private:
  explicit DigitTree(Field field) : field_(std::move(field)) {}

  Field field_;
  std::vector<Node> nodes_;

  // A node is in its parent's *chain* if it has most of the nodes below that. So a path to the root
  // passes few chains. This is the highest node of each node's chain.
  std::vector<int> tops_;
  std::vector<int> first_child_;
  std::vector<int> children_;
};

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_DIGIT_TREE_H_
