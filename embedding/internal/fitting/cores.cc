#include "embedding/internal/fitting/cores.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "field/support/first_numbers.h"

namespace polydisc::internal {
namespace {

// Disjoint sets of vertices.
class Sets {
 public:
  explicit Sets(int size) : above_(FirstNumbers(size)) {}

  int Top(int v) {
    while (above_[v] != v) v = above_[v] = above_[above_[v]];
    return v;
  }
  void PutUnder(int top, int other) { above_[top] = other; }

 private:
  std::vector<int> above_;
};

// Hangs each vertex that is at distance 0 from another. Returns what stands for each vertex.
std::vector<int> HangTwins(const MetricData& data, const std::vector<bool>& kept,
                           std::vector<Hung>& hung) {
  Sets twins(data.size());
  const auto join = [&](int a, int b) {
    a = twins.Top(a);
    b = twins.Top(b);
    if (std::pair(!kept[a], a) > std::pair(!kept[b], b)) std::swap(a, b);
    if (a != b && !kept[b]) twins.PutUnder(b, a);
  };
  for (const MetricData::Edge& edge : data.edges()) {
    if (edge.length.is_zero()) join(edge.a, edge.b);
  }
  // In a matrix, two samples at distance 0 may still differ in their distances to others.
  const auto same_row = [&](int a, int b) {
    for (int v = 0; v < data.size(); ++v) {
      if (data.entry(a, v) != data.entry(b, v)) return false;
    }
    return true;
  };
  for (int a = 1; a < data.size() && data.is_matrix(); ++a) {
    int b = 0;
    while (b < a && !data.entry(a, b).is_zero()) ++b;
    if (b < a && same_row(a, b)) join(a, b);
  }
  std::vector<int> tops(data.size());
  for (int v = 0; v < data.size(); ++v) {
    tops[v] = twins.Top(v);
    if (tops[v] != v) hung.push_back({v, tops[v], 0});
  }
  return tops;
}

// Without loops, and with only the shortest of the edges between two vertices.
std::vector<MetricData::Edge> SimpleEdges(const MetricData& data, const std::vector<int>& tops) {
  std::vector<MetricData::Edge> edges;
  for (const MetricData::Edge& edge : data.edges()) {
    const auto [a, b] = std::minmax(tops[edge.a], tops[edge.b]);
    if (a != b) edges.push_back({a, b, edge.length});
  }
  std::ranges::sort(edges, [](const auto& x, const auto& y) {
    return std::tie(x.a, x.b, x.length) < std::tie(y.a, y.b, y.length);
  });
  const auto repeats = std::ranges::unique(
      edges, [](const auto& x, const auto& y) { return x.a == y.a && x.b == y.b; });
  edges.erase(repeats.begin(), repeats.end());
  return edges;
}

void HangLeaves(const std::vector<MetricData::Edge>& edges, const std::vector<bool>& kept,
                std::vector<Hung>& hung) {
  // The exclusive or of the numbers of a vertex's edges is the number of the last one left.
  std::vector<int> degrees(kept.size());
  std::vector<size_t> numbers(kept.size());
  for (size_t i = 0; i < edges.size(); ++i) {
    for (const int end : {edges[i].a, edges[i].b}) {
      ++degrees[end];
      numbers[end] ^= i;
    }
  }
  // From the last vertex to the first, so that a tree whose root comes first keeps that root.
  for (int start = static_cast<int>(kept.size()); start-- > 0;) {
    for (int v = start; v >= start && degrees[v] == 1 && !kept[v];) {
      const size_t i = numbers[v];
      const int from = edges[i].a == v ? edges[i].b : edges[i].a;
      hung.push_back({v, from, edges[i].length});
      --degrees[v];
      --degrees[from];
      numbers[from] ^= i;
      v = from;
    }
  }
}

}  // namespace

std::vector<int> Cores::PieceOfEach(int vertices) const {
  std::vector<int> pieces(vertices);
  for (int c = 0; c < std::ssize(cores); ++c) {
    for (const int v : cores[c].vertices) pieces[v] = c;
  }
  for (const Hung& own : hung) pieces[own.vertex] = pieces[own.from];
  return pieces;
}

Cores FindCores(const MetricData& data, const std::vector<bool>& kept) {
  const int n = data.size();
  if (kept.empty()) return FindCores(data, std::vector<bool>(n));
  Cores result;
  std::vector<MetricData::Edge> edges = SimpleEdges(data, HangTwins(data, kept, result.hung));
  HangLeaves(edges, kept, result.hung);
  std::vector<double> masses(n, 1);
  std::vector<double> reaches(n);
  std::vector<bool> is_hung(n);
  for (const Hung& own : result.hung) {
    masses[own.from] += masses[own.vertex];
    reaches[own.from] += reaches[own.vertex] + masses[own.vertex] * own.length.ToDouble();
    is_hung[own.vertex] = true;
  }
  std::ranges::reverse(result.hung);

  std::erase_if(edges,
                [&](const MetricData::Edge& edge) { return is_hung[edge.a] || is_hung[edge.b]; });
  Sets pieces(n);
  for (const MetricData::Edge& edge : edges)
    pieces.PutUnder(pieces.Top(edge.b), pieces.Top(edge.a));
  std::vector<int> core_of(n, -1);  // At the top of each piece.
  std::vector<int> places(n);
  for (int v = 0; v < n; ++v) {
    if (is_hung[v]) continue;
    int& number = core_of[data.is_matrix() ? 0 : pieces.Top(v)];
    if (number < 0) {
      number = static_cast<int>(result.cores.size());
      result.cores.emplace_back();
    }
    Core& core = result.cores[number];
    places[v] = static_cast<int>(core.vertices.size());
    core.vertices.push_back(v);
    core.masses.push_back(masses[v]);
    core.reaches.push_back(reaches[v] / masses[v]);
  }
  for (MetricData::Edge& edge : edges) {
    result.cores[core_of[pieces.Top(edge.a)]].edges.push_back(
        {places[edge.a], places[edge.b], std::move(edge.length)});
  }
  return result;
}

}  // namespace polydisc::internal
