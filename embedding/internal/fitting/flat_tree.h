#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_FLAT_TREE_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_FLAT_TREE_H_

#include <vector>

#include "absl/types/span.h"
#include "embedding/internal/fitting/draft_tree.h"
#include "embedding/internal/fitting/row_kernels.h"

namespace polydisc::internal {

// A copy of a DraftTree with its parents first. One pass down it measures the distances from a
// block of *sources* to every node at once, which is far quicker than one source at a time. It
// numbers its nodes in its own way.
class FlatTree {
 public:
  explicit FlatTree(const DraftTree& tree);

  int size() const { return static_cast<int>(parents_.size()); }
  int node_of(int point) const { return nodes_[point]; }

  // Calls change(lengths), which are in its own order.
  template <typename Change>
  void ChangeLengths(const Change& change) {
    change(lengths_[0]);
    SetDepths();
  }

  // In the order of the DraftTree's nodes.
  std::vector<float> DraftLengths() const;

  // Sets a block for each node: its distances from up to kBlock points. Other lanes mean nothing.
  SourceView Measure(absl::Span<const int> sources, float* blocks) const;

 private:
  void SetDepths();

  std::vector<int> numbers_;  // Of the DraftTree's nodes.
  std::vector<int> parents_;
  Rows lengths_;
  std::vector<float> depths_;
  std::vector<float> ends_;  // See SourceView.
  std::vector<int> nodes_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_FLAT_TREE_H_
