// Most of a hierarchy is trees that hang from a small core (see internal/fitting/cores.h), and a
// path through those is unique. So a pair first climbs to the core, where Dijkstra's search then
// runs from both ends until they meet.

#include "embedding/shortest_paths.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "absl/types/span.h"
#include "embedding/internal/fitting/cores.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

// The edges at each vertex.
class Arcs {
 public:
  using Arc = std::pair<int, Rational>;

  Arcs(int vertices, const std::vector<MetricData::Edge>& edges)
      : first_(vertices + 2), arcs_(2 * edges.size()) {
    for (const auto& [a, b, length] : edges) {
      ++first_[a + 2];
      ++first_[b + 2];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (const auto& [a, b, length] : edges) {
      arcs_[first_[a + 1]++] = {b, length};
      arcs_[first_[b + 1]++] = {a, length};
    }
  }

  int vertices() const { return static_cast<int>(first_.size()) - 2; }
  absl::Span<const Arc> at(int v) const {
    return absl::MakeConstSpan(arcs_).subspan(first_[v], first_[v + 1] - first_[v]);
  }

 private:
  std::vector<size_t> first_;
  std::vector<Arc> arcs_;
};

// Dijkstra's search from one vertex. Starting again takes no time for the vertices not reached.
class Front {
 public:
  explicit Front(const Arcs& arcs)
      : arcs_(arcs), distances_(arcs.vertices()), reached_in_(arcs.vertices()) {}

  void Start(int v) {
    ++search_;
    heap_.clear();
    Reach(v, 0);
  }

  bool done() const { return heap_.empty(); }
  size_t size() const { return heap_.size(); }

  // No vertex that is yet to be settled is nearer than this.
  const Rational& radius() const { return heap_.front().first; }

  // The length of the shortest path found so far, or null.
  const Rational* distance(int v) const {
    return reached_in_[v] == search_ ? &distances_[v] : nullptr;
  }

  // Settles the nearest vertex that is left, and returns it. Calls `reached` for each neighbour
  // to which that gives a shorter path.
  template <typename Reached>
  int Settle(const Reached& reached) {
    const int v = Pop();
    for (const auto& [to, length] : arcs_.at(v)) {
      Rational through = distances_[v] + length;
      if (distance(to) != nullptr && distances_[to] <= through) continue;
      Reach(to, std::move(through));
      reached(to);
    }
    while (!done() && radius() != distances_[heap_.front().second]) Pop();
    return v;
  }

 private:
  void Reach(int v, Rational distance) {
    reached_in_[v] = search_;
    distances_[v] = distance;
    heap_.emplace_back(std::move(distance), v);
    std::ranges::push_heap(heap_, std::greater());
  }

  int Pop() {
    std::ranges::pop_heap(heap_, std::greater());
    const int v = heap_.back().second;
    heap_.pop_back();
    return v;
  }

  const Arcs& arcs_;
  std::vector<Rational> distances_;
  std::vector<size_t> reached_in_;
  size_t search_ = 0;
  std::vector<std::pair<Rational, int>> heap_;
};

// Requires two different vertices that a path joins. A path that neither front has seen is at least
// as long as their two radii together.
Rational Meet(Front& from_a, Front& from_b) {
  std::optional<Rational> best;
  const auto join = [&](int v) {
    if (from_a.distance(v) == nullptr || from_b.distance(v) == nullptr) return;
    Rational through = *from_a.distance(v) + *from_b.distance(v);
    if (!best || through < *best) best = std::move(through);
  };
  while (!from_a.done() && !from_b.done() && (!best || from_a.radius() + from_b.radius() < *best))
    (from_a.size() <= from_b.size() ? from_a : from_b).Settle(join);
  return *best;
}

}  // namespace

std::vector<std::optional<Rational>> ShortestDistances(
    const MetricData& graph, absl::Span<const std::pair<int, int>> pairs) {
  POLYDISC_CHECK(!graph.is_matrix());
  const internal::Cores cores = internal::FindCores(graph);
  const std::vector<int> pieces = cores.PieceOfEach(graph.size());
  std::vector<int> parents(graph.size());
  std::vector<int> levels(graph.size());
  std::vector<Rational> depths(graph.size());
  for (const auto& [v, from, length] : cores.hung) {
    parents[v] = from;
    levels[v] = levels[from] + 1;
    depths[v] = depths[from] + length;
  }
  std::vector<MetricData::Edge> edges;
  for (const internal::Core& core : cores.cores) {
    for (const auto& [a, b, length] : core.edges)
      edges.push_back({core.vertices[a], core.vertices[b], length});
  }
  const Arcs arcs(graph.size(), edges);
  Front from_a(arcs);
  Front from_b(arcs);
  std::vector<std::optional<Rational>> distances(pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i) {
    auto [a, b] = pairs[i];
    if (pieces[a] != pieces[b]) continue;
    distances[i] = depths[a] + depths[b];
    while (a != b && levels[a] + levels[b] > 0) {
      int& lower = levels[a] > levels[b] ? a : b;
      lower = parents[lower];
    }
    *distances[i] -= depths[a] + depths[b];
    if (a == b) continue;
    from_a.Start(a);
    from_b.Start(b);
    *distances[i] += Meet(from_a, from_b);
  }
  return distances;
}

std::vector<std::pair<int, Rational>> NearestVertices(const MetricData& graph, int vertex,
                                                      int count) {
  POLYDISC_CHECK(!graph.is_matrix());
  const Arcs arcs(graph.size(), graph.edges());
  Front front(arcs);
  std::vector<std::pair<int, Rational>> nearest;
  for (front.Start(vertex); !front.done() && std::ssize(nearest) < count;) {
    const int v = front.Settle([](int /*neighbour*/) {});
    if (v != vertex && !graph.names()[v].empty()) nearest.emplace_back(v, *front.distance(v));
  }
  return nearest;
}

}  // namespace polydisc
