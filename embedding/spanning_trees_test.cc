#include "embedding/spanning_trees.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

// The graphs have loops, repeated edges, lengths of 0 and several pieces. A tree spans if the edges
// that it keeps give back all of its own distances, which Floyd and Warshall's method finds.
TEST(SpanningTrees, EachCoordinateIsATreeOfTheGraphsOwnEdges) {
  constexpr int kCount = 9;
  constexpr int kApart = 1000;
  const auto shortest = [](const std::vector<MetricData::Edge>& edges) {
    std::vector d(kCount, std::vector<Rational>(kCount, kApart));
    for (int v = 0; v < kCount; ++v) d[v][v] = 0;
    for (const auto& [a, b, length] : edges) d[a][b] = d[b][a] = std::min(d[a][b], length);
    for (int via = 0; via < kCount; ++via) {
      for (std::vector<Rational>& row : d) {
        for (int b = 0; b < kCount; ++b) row[b] = std::min(row[b], row[via] + d[via][b]);
      }
    }
    return d;
  };
  internal::Random random(1);
  for (int round = 0; round < 40; ++round) {
    std::vector<std::string> names(kCount);
    for (int v = 0; v < kCount; ++v) names[v] = absl::StrCat(v);
    std::vector<MetricData::Edge> edges(9 + round % 12);
    for (MetricData::Edge& edge : edges)
      edge = {static_cast<int>(random.Below(kCount)), static_cast<int>(random.Below(kCount)),
              Rational(static_cast<int64_t>(random.Below(6)), 2)};
    const Embedding trees = Ok(SpanningTrees(Ok(MetricData::OfGraph(names, edges)), 3, round));
    const auto truth = shortest(edges);
    for (int k = 0; k < trees.dimension(); ++k) {
      std::vector<MetricData::Edge> kept = edges;
      std::erase_if(
          kept, [&](const auto& e) { return trees.CoordinateDistances(e.a, e.b)[k] != e.length; });
      const auto along = shortest(kept);
      for (int pair = 0; pair < kCount * kCount; ++pair) {
        const int a = pair / kCount;
        const int b = pair % kCount;
        const Rational own = std::min<Rational>(trees.CoordinateDistances(a, b)[k], kApart);
        ASSERT_EQ(own, along[a][b]) << round;
        ASSERT_EQ(own == kApart, truth[a][b] == kApart) << round;
      }
    }
  }
}

TEST(SpanningTrees, CutACycleInManyPlacesAndKeepTheRootOfATree) {
  const std::vector<std::string> names = {"a", "b", "c", "d"};
  const Embedding square =
      Ok(SpanningTrees(Ok(MetricData::OfGraph(names, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}))));
  for (int v = 0; v < 4; ++v) EXPECT_EQ(square.Distance(v, (v + 1) % 4), 3);
  const Embedding upwards =
      Ok(SpanningTrees(Ok(MetricData::OfGraph(names, {{0, 2}, {1, 2}, {3, 1}}))));
  EXPECT_TRUE(upwards.is_tree());
  EXPECT_EQ(upwards.name(0), "c");
  EXPECT_EQ(Ok(SpanningTrees(Ok(MetricData::OfGraph(names, {{0, 1}, {2, 1}, {2, 3}})))).dimension(),
            1);
}

}  // namespace
}  // namespace polydisc
