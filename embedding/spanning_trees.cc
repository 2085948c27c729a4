#include "embedding/spanning_trees.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embed.h"
#include "embedding/internal/parents_first.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

using internal::BadInput;

struct KeyedEdge {
  int a;
  int b;

  // The bits of a float that is not negative, which order as it does, and then the edge's index.
  uint64_t key;
};

// The indices of the forest of least keys, by Boruvka's method: each group of vertices joins the
// one at the other end of its least edge, which at least halves the groups.
std::vector<int> LeastForest(int groups, std::vector<KeyedEdge> edges) {
  std::vector<int> forest;
  while (!edges.empty()) {
    std::vector<uint64_t> least(groups, UINT64_MAX);
    for (const auto& [a, b, key] : edges) {
      least[a] = std::min(least[a], key);
      least[b] = std::min(least[b], key);
    }
    std::vector<int> joins = internal::FirstNumbers(groups);
    for (const auto& [a, b, key] : edges) {
      joins[a] ^= (joins[a] ^ b) & -static_cast<int>(least[a] == key);
      joins[b] ^= (joins[b] ^ a) & -static_cast<int>(least[b] == key);
    }
    // Keys differ, so the only cycles are of two groups that chose one edge. The first then leads.
    std::vector<int> numbers(groups);
    int leaders = 0;
    for (int g = 0; g < groups; ++g) {
      if (joins[joins[g]] == g && g <= joins[g]) {
        joins[g] = g;
        numbers[g] = leaders++;
      } else {
        forest.push_back(static_cast<int>(least[g] & UINT32_MAX));
      }
    }
    for (int g = 0; g < groups; ++g) {
      int leader = g;
      while (joins[leader] != leader) leader = joins[leader] = joins[joins[leader]];
      numbers[g] = numbers[leader];
    }
    size_t kept = 0;
    for (const auto [a, b, key] : edges) {
      edges[kept] = {numbers[a], numbers[b], key};
      kept += numbers[a] != numbers[b] ? 1 : 0;
    }
    edges.resize(kept);
    groups = leaders;
  }
  return forest;
}

// Hangs each piece from its first vertex, `far` below the largest disc.
absl::StatusOr<Embedding::Coordinate> ToDiscs(const MetricData& graph, absl::Span<const int> forest,
                                              const Field& field, const Rational& far) {
  std::vector<int> starts(graph.size() + 2);
  for (const int e : forest) {
    for (const int end : {graph.edges()[e].a, graph.edges()[e].b}) ++starts[end + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> incident(2 * forest.size());
  for (const int e : forest) {
    for (const int end : {graph.edges()[e].a, graph.edges()[e].b}) incident[starts[end + 1]++] = e;
  }
  std::vector<DigitTree::Node> nodes(1);
  nodes.reserve(graph.size() + 1);
  std::vector<Digit> children(graph.size() + 1);
  const auto hang = [&](int parent, const Rational& length) {
    if (length.is_zero()) return parent;
    nodes.push_back({parent, children[parent]++, nodes[parent].radius + length});
    return static_cast<int>(nodes.size()) - 1;
  };
  std::vector<int> node_of(graph.size(), -1);
  std::vector<int> pending;
  for (int first = 0; first < graph.size(); ++first) {
    if (node_of[first] >= 0) continue;
    node_of[first] = hang(0, far);
    for (pending.push_back(first); !pending.empty();) {
      const int v = pending.back();
      pending.pop_back();
      for (int i = starts[v]; i < starts[v + 1]; ++i) {
        const auto& [a, b, length] = graph.edges()[incident[i]];
        if (node_of[a + b - v] >= 0) continue;
        node_of[a + b - v] = hang(node_of[v], length);
        pending.push_back(a + b - v);
      }
    }
  }
  ASSIGN_OR_RETURN(DigitTree discs, DigitTree::Create(field, std::move(nodes)));
  return Embedding::Coordinate{std::move(discs), std::move(node_of)};
}

// For a graph that is a tree: that tree, if no vertex is at this end of two edges.
std::optional<MetricTree> AsRooted(const MetricData& graph, int MetricData::Edge::* child) {
  std::vector<MetricTree::Vertex> vertices(graph.size());
  for (const MetricData::Edge& edge : graph.edges()) {
    if (vertices[edge.*child].parent >= 0) return std::nullopt;
    vertices[edge.*child] = {edge.a + edge.b - edge.*child, edge.length};
  }
  for (int v = 0; v < graph.size(); ++v) vertices[v].name = graph.names()[v];
  const std::vector<int> numbers = internal::PutParentsFirst(vertices);
  std::vector<MetricTree::Label> labels = graph.labels();
  for (MetricTree::Label& label : labels) {
    if (label.vertex < 0 || label.vertex >= graph.size()) return std::nullopt;
    label.vertex = numbers[label.vertex];
  }
  return *MetricTree::CreateLabelled(std::move(vertices), std::move(labels));
}

}  // namespace

absl::StatusOr<Embedding> SpanningTrees(const MetricData& graph, int trees, uint64_t seed) {
  if (graph.is_matrix()) return BadInput("a matrix has no edges for a spanning tree to keep");
  if (trees < 1 || trees > 64) return BadInput("the trees must be from 1 to the limit of 64");
  if (int64_t{graph.size()} * trees > 100'000'000)
    return BadInput("the vertices times the trees are past the limit of 10^8");
  std::vector<double> degrees(graph.size());
  Rational ramification = 1;
  Rational longest;
  for (const auto& [a, b, length] : graph.edges()) {
    ++degrees[a];
    ++degrees[b];
    longest = std::max(longest, length);
    if (!length.is_integer()) ramification = Lcm(ramification, length.denominator());
    if (ramification.Bits() > 4096)
      return BadInput("the common denominator of the lengths is past the limit of 4096 bits");
  }
  ASSIGN_OR_RETURN(const Field field, LaurentField::OverRationals(ramification));
  // An edge to a hub often says less about its other end than an edge between two quiet vertices
  // does, but how much less depends on the graph. So an edge's cost is its length times a power of
  // the product of its ends' degrees, and the power rises from tree to tree, from 0 to this.
  constexpr double kHighestPower = 1.5;
  std::vector<float> factors(graph.size());
  for (int v = 0; v < graph.size(); ++v)
    factors[v] = static_cast<float>(std::pow(degrees[v], kHighestPower / trees));
  std::vector<KeyedEdge> edges;
  std::vector<float> costs;
  const double unit = longest.ToDouble() + 1e-300;
  for (int e = 0; e < std::ssize(graph.edges()); ++e) {
    const auto& [a, b, length] = graph.edges()[e];
    if (a == b) continue;
    edges.push_back({a, b, static_cast<uint64_t>(e)});
    costs.push_back(static_cast<float>(length.ToDouble() / unit));
  }
  internal::Random random(seed);
  std::vector<Embedding::Coordinate> coordinates;
  for (int k = 0; k < trees; ++k) {
    for (size_t i = 0; i < edges.size(); ++i) {
      const float key = costs[i] * static_cast<float>(static_cast<int>(random.Next() >> 40));
      edges[i].key = uint64_t{std::bit_cast<uint32_t>(key)} << 32 | (edges[i].key & UINT32_MAX);
      costs[i] *= factors[edges[i].a] * factors[edges[i].b];
    }
    const std::vector<int> forest = LeastForest(graph.size(), edges);
    const bool connected = std::ssize(forest) + 1 == graph.size();
    if (connected && forest.size() == graph.edges().size()) {
      for (const auto child : {&MetricData::Edge::b, &MetricData::Edge::a}) {
        if (std::optional<MetricTree> tree = AsRooted(graph, child))
          return Embed(*std::move(tree), {.rooted = true});
      }
    }
    const Rational far = connected ? 0 : (longest.Floor() + 1) * 1'000'000;
    ASSIGN_OR_RETURN(Embedding::Coordinate own, ToDiscs(graph, forest, field, far));
    coordinates.push_back(std::move(own));
    if (forest.size() == edges.size()) break;
  }
  return Embedding::OfCoordinates(graph.names(), std::move(coordinates), 1, graph.labels());
}

}  // namespace polydisc
