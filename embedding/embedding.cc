#include "embedding/embedding.h"

#include <algorithm>
#include <functional>
#include <mutex>
#include <queue>
#include <tuple>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/support/check.h"

namespace polydisc {

using internal::BadInput;

absl::StatusOr<Embedding> Embedding::Create(MetricTree tree, DigitTree discs,
                                            std::vector<int> nodes, Rational scale) {
  if (scale.sign() <= 0) return BadInput("the scale must be positive");
  if (std::ssize(nodes) != tree.size() ||
      std::ranges::any_of(nodes, [&](int node) { return node < 0 || node >= discs.size(); })) {
    return BadInput("not every vertex has one of the discs");
  }
  // Each edge must have its length, and no two edges may run along the same stretch of H^1.
  std::vector<bool> used(discs.size());
  for (int v = 1; v < tree.size(); ++v) {
    const int a = nodes[v];
    const int b = nodes[tree.parent(v)];
    if (discs.Distance(a, b) != tree.length(v) * scale)
      return BadInput("the edge above ", tree.Describe(v), " does not have its length");
    const int top = discs.Join(a, b);
    for (int node : {a, b}) {
      for (; node != top; node = discs.node(node).parent) {
        if (used[node]) return BadInput("the edge above ", tree.Describe(v), " overlaps another");
        used[node] = true;
      }
    }
  }
  return Embedding(std::move(tree), std::move(discs), std::move(nodes), std::move(scale));
}

absl::StatusOr<Embedding> Embedding::OfCoordinates(std::vector<std::string> names,
                                                   std::vector<Coordinate> coordinates,
                                                   Rational scale,
                                                   std::vector<MetricTree::Label> labels,
                                                   std::vector<int> pieces) {
  if (!pieces.empty() && pieces.size() != names.size())
    return BadInput("not every vertex has a piece");
  if (scale.sign() <= 0) return BadInput("the scale must be positive");
  if (names.empty() || coordinates.empty())
    return BadInput("an embedding needs a vertex and a coordinate");
  for (const auto& [discs, nodes] : coordinates) {
    if (discs.field() != coordinates[0].discs.field())
      return BadInput("the coordinates are over different fields");
    if (nodes.size() != names.size() || std::ranges::min(nodes) < 0 ||
        std::ranges::max(nodes) >= discs.size())
      return BadInput("not every vertex has one of the discs of each coordinate");
  }
  absl::StatusOr<MetricTree> tree = MetricTree::OfNames(std::move(names), std::move(labels));
  if (!tree.ok()) return tree.status();
  return Embedding(
      Parts{*std::move(tree), std::move(coordinates), std::move(scale), std::move(pieces)});
}

struct Embedding::Index {
  std::once_flag made;
  std::vector<int> first_vertex;  // At each node; -1 for none.
  std::vector<int> next_vertex;   // At the same node.
  std::vector<int> nearest_leaf;  // The node of a highest leaf at or below each, or -1.
};

Embedding::Embedding(MetricTree tree, DigitTree discs, std::vector<int> nodes, Rational scale)
    : index_(std::make_shared<Index>()), is_tree_(true) {
  Parts parts{std::move(tree), {}, std::move(scale)};
  parts.coordinates.push_back({std::move(discs), std::move(nodes)});
  parts_ = std::make_shared<const Parts>(std::move(parts));
}

const Embedding::Index& Embedding::index() const {
  Index& index = *index_;
  std::call_once(index.made, [&] {
    index.first_vertex.assign(discs().size(), -1);
    index.next_vertex.resize(size());
    index.nearest_leaf.assign(discs().size(), -1);
    for (int v = size(); v-- > 0;) {
      index.next_vertex[v] = std::exchange(index.first_vertex[node(v)], v);
      if (tree().is_leaf(v)) index.nearest_leaf[node(v)] = node(v);
    }
    for (int i = discs().size(); i-- > 1;) {
      int& above = index.nearest_leaf[discs().node(i).parent];
      const int own = index.nearest_leaf[i];
      if (own >= 0 && (above < 0 || discs().node(own).radius < discs().node(above).radius))
        above = own;
    }
  });
  return index;
}

Polydisc Embedding::polydisc(int vertex) const {
  std::vector<Disc> own;
  own.reserve(dimension());
  for (const auto& [discs, nodes] : parts_->coordinates) own.push_back(discs.disc(nodes[vertex]));
  return Polydisc(std::move(own));
}

std::vector<Rational> Embedding::CoordinateDistances(int a, int b) const {
  std::vector<Rational> distances;
  distances.reserve(dimension());
  for (const auto& [discs, nodes] : parts_->coordinates)
    distances.push_back(discs.Distance(nodes[a], nodes[b]) / scale());
  return distances;
}

Rational Embedding::Distance(int a, int b) const {
  Rational largest = discs().Distance(node(a), node(b));
  for (const auto& [discs, nodes] : absl::MakeConstSpan(parts_->coordinates).subspan(1))
    largest = std::max(largest, discs.Distance(nodes[a], nodes[b]));
  return largest / scale();
}

int Embedding::CommonAncestor(int a, int b) const {
  POLYDISC_CHECK(is_tree_);
  // Of the three joins, two are equal, and the third is the median.
  return index().first_vertex[discs().Join(node(a), node(b)) ^ discs().Join(node(a), node(0)) ^
                              discs().Join(node(b), node(0))];
}

std::vector<int> Embedding::Nearest(int vertex, int count) const {
  if (is_tree_) return WalkToLeaves(vertex, count);
  std::vector<std::pair<Rational, int>> others;
  for (int v = 0; v < size(); ++v) {
    if (v != vertex && !name(v).empty() && Connected(vertex, v))
      others.emplace_back(Distance(vertex, v), v);
  }
  std::vector<int> nearest(std::clamp<int64_t>(count, 0, std::ssize(others)));
  std::ranges::partial_sort(others, others.begin() + std::ssize(nearest));
  for (size_t i = 0; i < nearest.size(); ++i) nearest[i] = others[i].second;
  return nearest;
}

// Finds the nearest leaves by walking outwards from the vertex. The queue holds the edges not yet
// taken: the distance to the nearest leaf beyond each, the node that it leads to, and the node that
// it leaves. Downwards that distance is exact, so only the paths to the answers are walked.
std::vector<int> Embedding::WalkToLeaves(int vertex, int count) const {
  using Edge = std::tuple<Rational, int, int>;
  std::priority_queue<Edge, std::vector<Edge>, std::greater<>> edges;
  const int start = node(vertex);
  edges.emplace(0, start, start);
  std::vector<int> leaves;
  while (!edges.empty() && std::ssize(leaves) < count) {
    const auto [distance, here, from] = edges.top();
    edges.pop();
    for (int v = index().first_vertex[here]; v >= 0 && std::ssize(leaves) < count;
         v = index().next_vertex[v]) {
      if (v != vertex && tree().is_leaf(v)) leaves.push_back(v);
    }
    const int parent = discs().node(here).parent;
    if (parent >= 0 && parent != from) edges.emplace(discs().Distance(start, parent), parent, here);
    for (const int child : discs().children(here)) {
      if (const int leaf = index().nearest_leaf[child]; child != from && leaf >= 0)
        edges.emplace(discs().Distance(start, leaf), child, here);
    }
  }
  return leaves;
}

// A vertex that is alone on a disc without children is that leaf. Any other gets one of length 0.
Embedding Embedding::TreeOf(int k) const {
  if (is_tree_) return *this;
  const auto& [discs, nodes] = coordinate(k);
  std::vector<MetricTree::Vertex> vertices(1);
  std::vector<int> node_of(1);
  for (int i = 1; i < discs.size(); ++i) {
    const DigitTree::Node& node = discs.node(i);
    vertices.push_back({node.parent, (node.radius - discs.node(node.parent).radius) / scale()});
    node_of.push_back(i);
  }
  std::vector<int> uses(discs.size());
  for (int v = 0; v < size(); ++v) uses[nodes[v]] += name(v).empty() ? 0 : 1;
  std::vector<int> leaf_of = nodes;
  for (int v = 0; v < size(); ++v) {
    if (name(v).empty()) continue;
    if (uses[nodes[v]] == 1 && discs.children(nodes[v]).empty()) {
      vertices[nodes[v]].name = name(v);
    } else {
      leaf_of[v] = static_cast<int>(vertices.size());
      vertices.push_back({nodes[v], 0, name(v)});
      node_of.push_back(nodes[v]);
    }
  }
  std::vector<MetricTree::Label> labels = tree().labels();
  for (MetricTree::Label& label : labels) label.vertex = leaf_of[label.vertex];
  return *Create(*MetricTree::CreateLabelled(std::move(vertices), std::move(labels)), discs,
                 std::move(node_of), scale());
}

}  // namespace polydisc
