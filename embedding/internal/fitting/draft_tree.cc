#include "embedding/internal/fitting/draft_tree.h"

#include <algorithm>
#include <utility>

#include "embedding/internal/fitting/row_kernels.h"

namespace polydisc::internal {

DraftTree::DraftTree(std::vector<int> parents, std::vector<float> lengths, std::vector<int> nodes)
    : parents_(std::move(parents)), lengths_(std::move(lengths)), nodes_(std::move(nodes)) {
  Index();
}

void DraftTree::Index() {
  first_child_.assign(size(), -1);
  next_sibling_.assign(size(), -1);
  std::vector<int> order;  // Parents first.
  order.reserve(size());
  for (int node = 0; node < size(); ++node) {
    if (parents_[node] < 0) {
      order.push_back(root_ = node);
      lengths_[node] = 0;
    } else {
      next_sibling_[node] = std::exchange(first_child_[parents_[node]], node);
    }
  }
  depths_.assign(size(), 0);
  for (size_t i = 0; i < order.size(); ++i) {
    for (int child = first_child_[order[i]]; child >= 0; child = next_sibling_[child]) {
      depths_[child] = depths_[order[i]] + lengths_[child];
      order.push_back(child);
    }
  }
  // Count the points below each node. Then each node takes its range from the front of what is
  // left of its parent's, and `end_` marks that front until the node's own points fill the rest.
  end_.assign(size(), 0);
  for (const int node : nodes_) ++end_[node];
  for (size_t i = order.size(); i-- > 1;) end_[parents_[order[i]]] += end_[order[i]];
  begin_.assign(size(), 0);
  end_[order[0]] = 0;
  gaps_.assign(nodes_.size() + kBlock, 0);
  for (size_t i = 1; i < order.size(); ++i) {
    const int node = order[i];
    begin_[node] = end_[parents_[node]];
    if (end_[node] > 0 && begin_[node] > begin_[parents_[node]])
      gaps_[begin_[node]] = depths_[parents_[node]];
    end_[parents_[node]] += std::exchange(end_[node], begin_[node]);
  }
  sorted_.resize(nodes_.size());
  sorted_depths_.resize(nodes_.size() + kBlock);
  for (int point = 0; point < std::ssize(nodes_); ++point) {
    const int place = end_[nodes_[point]]++;
    sorted_[place] = point;
    sorted_depths_[place] = depths_[nodes_[point]];
    if (place > begin_[nodes_[point]]) gaps_[place] = sorted_depths_[place];
  }
}

void DraftTree::Measure(Place from, float* distances) const {
  Rows along = Rows::Unset(1, points());
  MeasureAlongWalk(from, along[0]);
  for (int i = 0; i < points(); ++i) distances[sorted_[i]] = along[0][i];
}

void DraftTree::MeasureAlongWalk(Place from, float* distances) const {
  const float own = depths_[from.node] - from.height;
  int node = from.node;
  while (begin_[node] == end_[node] && parents_[node] >= 0) node = parents_[node];
  MeasureWalk({sorted_depths_.data(), gaps_.data(), points()}, own, begin_[node], end_[node],
              node == from.node ? own : depths_[node], distances);
}

void DraftTree::SetLengths(std::vector<float> lengths) {
  lengths_ = std::move(lengths);
  Index();
}

void DraftTree::ReplaceChild(int parent, int child, int by) {
  parents_[by] = parent;
  if (parent < 0) {
    root_ = by;
    next_sibling_[by] = -1;
    return;
  }
  next_sibling_[by] = next_sibling_[child];
  (first_child_[parent] == child ? first_child_[parent] : next_sibling_[first_child_[parent]]) = by;
}

// The node's parent goes with it, and becomes the fork at the new place. A sweep makes thousands of
// moves, so this mends the index and does not make it afresh.
void DraftTree::Move(int node, Place to, float length) {
  const int fork = parents_[node];
  const int sibling = first_child_[fork] == node ? next_sibling_[node] : first_child_[fork];
  const int left = parents_[fork];
  ReplaceChild(left, fork, sibling);
  lengths_[sibling] += lengths_[fork];
  ReplaceChild(parents_[to.node], to.node, fork);
  lengths_[fork] = std::max(lengths_[to.node] - to.height, 0.0F);
  parents_[to.node] = fork;
  lengths_[to.node] = to.height;
  lengths_[node] = length;
  first_child_[fork] = to.node;
  next_sibling_[to.node] = node;
  next_sibling_[node] = -1;
  lengths_[root_] = 0;
  depths_[fork] = fork == root_ ? 0 : depths_[parents_[fork]] + lengths_[fork];
  if (to.node != sibling) MoveInWalk(node, left, to.node);
  SetGap(fork);
  SetDepthsFrom(fork == root_ || left < 0 ? root_ : node);
}

// Puts the points of a subtree, which has left the node `left`, just after those of `target`.
void DraftTree::MoveInWalk(int node, int left, int target) {
  const int first = begin_[node];
  const int last = end_[node];
  const int place = end_[target];
  // The points from `low` to `middle` trade places with those from `middle` to `high`.
  const int low = std::min(first, place);
  const int middle = place <= first ? first : last;
  const int high = std::max(last, place);
  std::rotate(sorted_.begin() + low, sorted_.begin() + middle, sorted_.begin() + high);
  std::rotate(sorted_depths_.begin() + low, sorted_depths_.begin() + middle,
              sorted_depths_.begin() + high);
  std::rotate(gaps_.begin() + low, gaps_.begin() + middle, gaps_.begin() + high);
  ShiftRanges(low, middle, high, size(), begin_.data(), end_.data());
  // That is wrong only for the nodes that have lost or gained the subtree, and for their gaps.
  for (int v : {left, parents_[node]}) {
    for (; v >= 0; v = parents_[v]) {
      const int child = first_child_[v];
      begin_[v] = std::min(begin_[child], begin_[next_sibling_[child]]);
      end_[v] = std::max(end_[child], end_[next_sibling_[child]]);
    }
  }
  for (int v : {left, parents_[node]}) {
    for (; v >= 0; v = parents_[v]) SetGap(v);
  }
}

void DraftTree::SetGap(int fork) {
  const int child = first_child_[fork];
  gaps_[std::max(begin_[child], begin_[next_sibling_[child]])] = depths_[fork];
}

void DraftTree::SetDepthsFrom(int top) {
  for (int node = top;;) {
    depths_[node] = parents_[node] < 0 ? 0 : depths_[parents_[node]] + lengths_[node];
    if (first_child_[node] >= 0) {
      SetGap(node);
      node = first_child_[node];
      continue;
    }
    sorted_depths_[begin_[node]] = depths_[node];
    while (node != top && next_sibling_[node] < 0) node = parents_[node];
    if (node == top) return;
    node = next_sibling_[node];
  }
}

// Each step takes the root one edge down its heavier side.
void DraftTree::Center() {
  const int root = root_;
  int heavy = first_child_[root];
  int light = next_sibling_[heavy];
  const auto count = [&](int node) { return PointsBelow(node).size(); };
  if (count(heavy) < count(light)) std::swap(heavy, light);
  while (2 * count(heavy) > nodes_.size() && first_child_[heavy] >= 0) {
    int next = first_child_[heavy];
    if (count(next_sibling_[next]) > count(next)) next = next_sibling_[next];
    if (2 * count(next) <= nodes_.size()) break;
    parents_[light] = heavy;
    lengths_[light] += std::exchange(lengths_[heavy], 0);
    parents_[next] = root;
    light = std::exchange(heavy, next);
  }
  lengths_[light] += std::exchange(lengths_[heavy], 0);
  Index();
}

int DraftTree::AddNode(int parent, float length, int begin, int end) {
  parents_.push_back(parent);
  lengths_.push_back(length);
  depths_.push_back(depths_[parent] + length);
  begin_.push_back(begin);
  end_.push_back(end);
  first_child_.push_back(-1);
  next_sibling_.push_back(-1);
  return size() - 1;
}

// The lists of children keep to the nodes that were there at first.
int DraftTree::Hang(Place from, float length) {
  // An earlier call may have cut the edge in two.
  while (parents_[from.node] >= 0 && from.height > lengths_[from.node])
    from = {parents_[from.node], from.height - lengths_[from.node]};
  int fork = from.node;
  if (from.height > 0 && parents_[fork] >= 0) {
    const int below = fork;
    fork = AddNode(parents_[below], std::max(lengths_[below] - from.height, 0.0F), begin_[below],
                   end_[below]);
    parents_[below] = fork;
    lengths_[below] = from.height;
  }
  return AddNode(fork, length, begin_[fork], begin_[fork]);
}

}  // namespace polydisc::internal
