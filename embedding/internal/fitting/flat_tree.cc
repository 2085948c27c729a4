#include "embedding/internal/fitting/flat_tree.h"

#include <algorithm>

#include "absl/types/span.h"

namespace polydisc::internal {

// Depth first, so that a parent is mostly still in the cache when its children need it.
FlatTree::FlatTree(const DraftTree& tree) : numbers_(tree.size()), lengths_(1, tree.size()) {
  std::vector<int> pending = {tree.root()};
  while (!pending.empty()) {
    const int node = pending.back();
    pending.pop_back();
    numbers_[node] = size();
    lengths_[0][size()] = tree.length(node);
    parents_.push_back(tree.parent(node) < 0 ? -1 : numbers_[tree.parent(node)]);
    for (int child = tree.first_child(node); child >= 0; child = tree.next_sibling(child))
      pending.push_back(child);
  }
  nodes_.reserve(tree.points());
  for (int point = 0; point < tree.points(); ++point)
    nodes_.push_back(numbers_[tree.node_of(point)]);
  ends_.resize(size());
  for (int node = size(); node-- > 0;) {
    ends_[node] = std::max(ends_[node], static_cast<float>(node + 1));
    if (node > 0) ends_[parents_[node]] = std::max(ends_[parents_[node]], ends_[node]);
  }
  SetDepths();
}

void FlatTree::SetDepths() {
  depths_.resize(size());
  for (int node = 1; node < size(); ++node)
    depths_[node] = depths_[parents_[node]] + lengths_[0][node];
}

std::vector<float> FlatTree::DraftLengths() const {
  std::vector<float> lengths;
  lengths.reserve(size());
  for (const int number : numbers_) lengths.push_back(lengths_[0][number]);
  return lengths;
}

SourceView FlatTree::Measure(absl::Span<const int> sources, float* blocks) const {
  SourceView view{parents_, lengths_[0], ends_.data(), {}};
  std::fill_n(blocks, kBlock, 0);
  for (size_t lane = 0; lane < sources.size(); ++lane) {
    view.sources[lane] = static_cast<float>(nodes_[sources[lane]]);
    blocks[lane] = depths_[nodes_[sources[lane]]];
  }
  SpreadDistances(view, blocks);
  return view;
}

}  // namespace polydisc::internal
