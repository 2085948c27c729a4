#include "embedding/shortest_paths.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

// The graphs have trees that hang, several pieces, loops, repeated edges and edges of length 0.
TEST(ShortestPaths, AreThoseOfFloydAndWarshall) {
  internal::Random random(1);
  for (int round = 0; round < 400 * TestMultiplier(); ++round) {
    const int n = 2 + round % 20;
    std::vector<std::string> names(n);
    std::vector<std::vector<std::optional<Rational>>> truth(
        n, std::vector<std::optional<Rational>>(n));
    const auto offer = [&](int a, int b, const Rational& length) {
      if (!truth[a][b] || length < *truth[a][b]) truth[a][b] = truth[b][a] = length;
    };
    std::vector<std::pair<int, int>> pairs;
    for (int v = 0; v < n; ++v) {
      names[v] = absl::StrCat("v", v);
      offer(v, v, 0);
      for (int u = 0; u < n; ++u) pairs.emplace_back(v, u);
    }
    std::vector<MetricData::Edge> edges(random.Below(uint64_t{3} * n));
    for (auto& [a, b, length] : edges) {
      a = static_cast<int>(random.Below(n));
      b = static_cast<int>(random.Below(n));
      offer(a, b, length = Rational(random.Below(round % 2 == 0 ? 3 : 30)) / 3);
    }
    for (int k = 0; k < n; ++k) {
      for (const auto& [a, b] : pairs) {
        if (truth[a][k] && truth[k][b]) offer(a, b, *truth[a][k] + *truth[k][b]);
      }
    }
    const MetricData graph = Ok(MetricData::OfGraph(names, edges));
    const std::vector<std::optional<Rational>> found = ShortestDistances(graph, pairs);
    for (int i = 0; i < n * n; ++i) ASSERT_EQ(found[i], truth[i / n][i % n]) << round;

    std::vector<Rational> sorted;
    for (int v = 1; v < n; ++v) {
      if (truth[0][v]) sorted.push_back(*truth[0][v]);
    }
    std::ranges::sort(sorted);
    const auto nearest = NearestVertices(graph, 0, 5);
    ASSERT_EQ(nearest.size(), std::min<size_t>(5, sorted.size()));
    for (size_t k = 0; k < nearest.size(); ++k) {
      ASSERT_EQ(nearest[k].second, sorted[k]) << round;
      ASSERT_EQ(truth[0][nearest[k].first], sorted[k]) << round;
    }
  }
}

}  // namespace
}  // namespace polydisc
