#include "embedding/internal/fitting/distortion.h"

#include <algorithm>
#include <cmath>

#include "embedding/internal/fitting/true_distances.h"
#include "field/support/first_numbers.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

// All pairs of this many vertices take about a second. Of more, each source gets a few targets.
constexpr size_t kMostVerticesInFull = 4000;
constexpr size_t kTargetsOfSource = 100;

// Each source takes a search of the whole graph, and 10^8 steps of those take about a second.
size_t SourcesFor(const MetricData& data) {
  return std::clamp<size_t>(100'000'000 / (data.size() + data.edges().size()), 32, 500);
}

// The distances to all vertices, times the scale. One pass down a tree finds every join.
std::vector<double> DistancesFrom(const Embedding& embedding,
                                  const std::vector<std::vector<double>>& radii, int source) {
  std::vector<double> largest(embedding.size());
  std::vector<double> joins;  // The radius of each disc's join with the source.
  for (int k = 0; k < embedding.dimension(); ++k) {
    const auto& [discs, nodes] = embedding.coordinate(k);
    joins.assign(discs.size(), -HUGE_VAL);
    for (int i = nodes[source]; i >= 0; i = discs.node(i).parent) joins[i] = radii[k][i];
    for (int i = 1; i < discs.size(); ++i)
      joins[i] = std::max(joins[i], joins[discs.node(i).parent]);
    const double own = radii[k][nodes[source]];
    for (size_t v = 0; v < largest.size(); ++v)
      largest[v] = std::max(largest[v], own + radii[k][nodes[v]] - 2 * joins[nodes[v]]);
  }
  return largest;
}

}  // namespace

void DistortionSum::Add(double embedded, double truth) {
  if (truth == 0 || std::isinf(truth)) return;
  double distortion = std::abs(embedded / truth - 1);
  if (distortion < 1e-12) distortion = 0;  // That much is the rounding of the two doubles.
  sum_ += distortion;
  max_ = std::max(max_, distortion);
  ++pairs_;
}

void DistortionSum::Add(const DistortionSum& other) {
  sum_ += other.sum_;
  max_ = std::max(max_, other.max_);
  pairs_ += other.pairs_;
}

Distortion Measure(const Embedding& embedding, const MetricData& data,
                   const std::vector<int>& vertex_of,
                   const std::function<bool(int, int)>& was_fitted, uint64_t seed,
                   Workers& workers) {
  std::vector<std::vector<double>> radii(embedding.dimension());
  for (int k = 0; k < embedding.dimension(); ++k) {
    const DigitTree& discs = embedding.coordinate(k).discs;
    radii[k].resize(discs.size());
    for (int i = 0; i < discs.size(); ++i) radii[k][i] = discs.node(i).radius.ToDouble();
  }
  const double scale = embedding.scale().ToDouble();
  const auto embedded = [&](int u, int v) {
    double largest = 0;
    for (int k = 0; k < embedding.dimension(); ++k) {
      const auto& [discs, nodes] = embedding.coordinate(k);
      const int a = nodes[vertex_of[u]];
      const int b = nodes[vertex_of[v]];
      largest = std::max(largest, radii[k][a] + radii[k][b] - 2 * radii[k][discs.Join(a, b)]);
    }
    return largest / scale;
  };
  std::vector<int> counted = FirstNumbers(data.size());
  std::erase_if(counted, [&](int v) { return vertex_of[v] < 0; });
  const bool sampled = counted.size() > kMostVerticesInFull;
  Random random(~seed);
  const std::vector<int> sources = sampled ? random.Sample(counted, SourcesFor(data)) : counted;
  const TrueDistances distances(data);
  std::vector<DistortionSum> sums(sources.size());
  workers.ForEach(sources.size(), [&](size_t i) {
    const int u = sources[i];
    const std::vector<double> truth = distances.From(u);
    if (!sampled) {
      const std::vector<double> all = DistancesFrom(embedding, radii, vertex_of[u]);
      for (size_t j = 0; j < i; ++j)
        sums[i].Add(all[vertex_of[counted[j]]] / scale, truth[counted[j]]);
      return;
    }
    Random own(seed + i);
    for (size_t j = 0; j < kTargetsOfSource; ++j) {
      const int v = counted[own.Below(counted.size())];
      if (!was_fitted(u, v)) sums[i].Add(embedded(u, v), truth[v]);
    }
  });
  DistortionSum total;
  for (const DistortionSum& sum : sums) total.Add(sum);
  return total.Result(sampled);
}

}  // namespace polydisc::internal
