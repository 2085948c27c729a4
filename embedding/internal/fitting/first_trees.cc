#include "embedding/internal/fitting/first_trees.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "embedding/internal/fitting/row_kernels.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {
namespace {

// The trees of this many random roots are judged on all pairs of this many random points. The
// rounds change them greatly, so these are kept to about a thirtieth of a fit's time.
constexpr int kRootsTried = 48;
constexpr int kPointsJudging = 96;

// In a tree, the paths from the root to u and to v part at the depth
// (d(root, u) + d(root, v) - d(u, v)) / 2. Gromov's tree joins the pairs for which that is deepest
// first, as single-linkage clustering does. Those pairs form a maximum spanning tree.
DraftTree GromovTree(const Targets& targets, int root) {
  const int n = targets.points;
  const float* from_root = targets.distance[root];
  std::vector<int> outside = FirstNumbers(n);
  std::erase(outside, root);
  std::vector<std::pair<float, int>> best(n, {-HUGE_VALF, root});  // A depth, and the partner.
  std::vector<std::tuple<float, int, int>> joins;
  for (int latest = root; !outside.empty();) {
    size_t next = 0;
    for (size_t i = 0; i < outside.size(); ++i) {
      const int v = outside[i];
      const float depth = (from_root[latest] + from_root[v] - targets.distance[latest][v]) / 2;
      if (depth > best[v].first) best[v] = {depth, latest};
      if (best[v].first > best[outside[next]].first) next = i;
    }
    latest = std::exchange(outside[next], outside.back());
    outside.pop_back();
    joins.emplace_back(-best[latest].first, latest, best[latest].second);
  }
  std::ranges::sort(joins);
  std::vector<int> parents(2 * n - 1, -1);
  std::vector<float> lengths(parents.size());
  std::vector<float> depths(from_root, from_root + n);
  std::vector<int> above = FirstNumbers(2 * n - 1);  // Leads to the top of a node's cluster.
  const auto top = [&](int node) {
    while (above[node] != node) node = above[node] = above[above[node]];
    return node;
  };
  for (const auto& [minus_depth, u, v] : joins) {
    const int fork = static_cast<int>(depths.size());
    depths.push_back(std::min({-minus_depth, depths[top(u)], depths[top(v)]}));
    for (const int child : {top(u), top(v)}) {
      parents[child] = above[child] = fork;
      lengths[child] = depths[child] - depths[fork];
    }
  }
  return {std::move(parents), std::move(lengths), FirstNumbers(n)};
}

}  // namespace

std::optional<DraftTree> JoinNeighbours(const Targets& targets, const std::function<bool()>& stop) {
  const int n = targets.points;
  Rows d = targets.distance;
  std::vector<int> clusters = FirstNumbers(n);  // The node of each row that is left.
  std::vector<double> sums(n);
  for (int i = 0; i < n; ++i) sums[i] = std::accumulate(d[i], d[i] + n, 0.0);
  std::vector<int> parents(2 * n - 1, -1);
  std::vector<float> lengths(parents.size());
  std::vector<float> means(n);
  for (int left = n; left > 1; --left) {
    if (stop()) return std::nullopt;
    // Join the pair that is nearest once each has lost its mean distance to the rest.
    for (int i = 0; i < left; ++i) means[i] = static_cast<float>(sums[i] / std::max(left - 2, 1));
    std::tuple<float, int> best = {HUGE_VALF, 1};
    for (int i = 1; i < left; ++i) {
      std::array<float, kBlock> least;
      least.fill(HUGE_VALF);
      int j = 0;
      for (; j + kBlock <= i; j += kBlock) {
        for (int k = 0; k < kBlock; ++k) least[k] = std::min(least[k], d[i][j + k] - means[j + k]);
      }
      for (; j < i; ++j) least[0] = std::min(least[0], d[i][j] - means[j]);
      best = std::min(best, {std::ranges::min(least) - means[i], i});
    }
    const int b = std::get<1>(best);
    int a = 0;
    for (int j = 1; j < b; ++j) a = d[b][j] - means[j] < d[b][a] - means[a] ? j : a;
    const float between = std::max(d[a][b], 0.0F);
    lengths[clusters[a]] = std::clamp((between + means[a] - means[b]) / 2, 0.0F, between);
    lengths[clusters[b]] = between - lengths[clusters[a]];
    parents[clusters[a]] = parents[clusters[b]] = 2 * n - left;

    // The new cluster takes row a, and the last row takes the place of row b.
    clusters[a] = 2 * n - left;
    sums[a] = 0;
    for (int k = 0; k < left; ++k) {
      if (k == a || k == b) continue;
      const float joined = (d[a][k] + d[b][k] - d[a][b]) / 2;
      sums[k] += static_cast<double>(joined) - d[a][k] - d[b][k];
      sums[a] += joined;
      d[a][k] = d[k][a] = joined;
    }
    for (int k = 0; k < left - 1; ++k) d[b][k] = d[k][b] = k == b ? 0 : d[left - 1][k];
    clusters[b] = clusters[left - 1];
    sums[b] = sums[left - 1];
  }
  return DraftTree(std::move(parents), std::move(lengths), FirstNumbers(n));
}

std::vector<DraftTree> GromovTrees(const Targets& targets, int count, Random& random,
                                   Workers& workers) {
  std::vector<int> points = FirstNumbers(targets.points);
  const std::vector<int> roots = random.Sample(points, std::max(kRootsTried, 2 * count));
  const std::vector<int> judges = random.Sample(points, kPointsJudging);
  const int size = targets.points;
  std::vector<std::optional<DraftTree>> tried(roots.size());
  workers.ForEach(roots.size(), [&](size_t i) { tried[i] = GromovTree(targets, roots[i]); });

  Rows so_far(static_cast<int>(judges.size()), size);
  std::vector<DraftTree> chosen;
  std::vector<double> losses(roots.size());
  // If all points are judges, a loss that is only rounding shows that more trees cannot help.
  const double exact = judges.size() < points.size() ? -1 : 2 * targets.NegligibleLoss();
  for (double loss = HUGE_VAL; std::ssize(chosen) < count && loss > exact;) {
    workers.ForEach(roots.size(), [&](size_t i) {
      Rows row(1, size);
      losses[i] = 0;
      for (int j = 0; j < std::ssize(judges); ++j) {
        const int u = judges[j];
        tried[i]->Measure({u}, row[0]);
        losses[i] += ShiftedLosses({targets.distance[u], targets.weight[u], so_far[j]}, row[0], 0,
                                   size, 0, 0)[1];
      }
    });
    loss = std::ranges::min(losses);
    chosen.push_back(*tried[std::ranges::min_element(losses) - losses.begin()]);
    Rows row(1, size);
    for (int j = 0; j < std::ssize(judges); ++j) {
      chosen.back().Measure({judges[j]}, row[0]);
      Raise(so_far[j], row[0], size);
    }
  }
  return chosen;
}

}  // namespace polydisc::internal
