#include "embedding/fit.h"

#include <gtest/gtest.h>

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "embedding/embed.h"
#include "embedding/embedding_file.h"
#include "embedding/internal/fitting/fit_trees.h"
#include "embedding/write_newick.h"
#include "field/internal/testing.h"
#include "field/support/files.h"

namespace polydisc {
namespace {

using Edges = std::vector<MetricData::Edge>;
using Square = std::vector<std::vector<double>>;

std::vector<std::string> Names(int count) {
  std::vector<std::string> names(count);
  for (int v = 0; v < count; ++v) names[v] = absl::StrCat("v", v);
  return names;
}

// A random tree, and some further edges.
Edges RandomGraph(int vertices, int extra, internal::Random& random) {
  Edges edges;
  for (int v = 1; v < vertices + extra; ++v) {
    const int a = v < vertices ? v : static_cast<int>(random.Below(vertices));
    edges.push_back({a, static_cast<int>(random.Below(std::min(v, vertices))),
                     Rational(2 + random.Below(3)) / 2});
  }
  return edges;
}

// By Floyd and Warshall.
Square ShortestPaths(int n, const Edges& edges) {
  Square d(n, std::vector<double>(n, HUGE_VAL));
  for (const auto& [a, b, length] : edges) d[a][b] = d[b][a] = std::min(d[a][b], length.ToDouble());
  for (int k = 0; k < n; ++k) {
    d[k][k] = 0;
    for (std::vector<double>& row : d) {
      for (int j = 0; j < n; ++j) row[j] = std::min(row[j], row[k] + d[k][j]);
    }
  }
  return d;
}

// The mean distortion of the pairs whose later vertex is at least `first`.
double MeanDistortion(const Embedding& embedding, const Square& truth, int first = 0) {
  double sum = 0;
  int pairs = 0;
  const std::vector<std::string> names = Names(static_cast<int>(truth.size()));
  for (int a = first; a < std::ssize(truth); ++a) {
    for (int b = 0; b < a; ++b) {
      if (truth[a][b] == 0 || std::isinf(truth[a][b])) continue;
      sum += std::abs(
          embedding.Distance(*embedding.Find(names[a]), *embedding.Find(names[b])).ToDouble() /
              truth[a][b] -
          1);
      ++pairs;
    }
  }
  return sum / pairs;
}

MetricData MatrixOf(const Square& d, int size) {
  std::vector<Rational> entries;
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < a; ++b) entries.push_back(Rational(std::llround(d[a][b] * 1e4)) / 10'000);
  }
  return Ok(MetricData::OfMatrix(Names(size), entries));
}

// The distances among the vertices of a random tree, each off by up to 5%.
Square NoisyTree(int n, internal::Random& random) {
  Square d = ShortestPaths(n, RandomGraph(n, 0, random));
  for (int a = 0; a < n; ++a) {
    for (int b = 0; b < a; ++b)
      d[a][b] = d[b][a] =
          std::round(d[a][b] * (9500.0 + static_cast<double>(random.Below(1000)))) / 1e4;
  }
  return d;
}

std::string Saved(const Embedding& embedding) {
  const std::string path = ::testing::TempDir() + "/fit.json";
  EXPECT_TRUE(SaveEmbedding(embedding, path).ok());
  return Ok(internal::ReadFile(path));
}

TEST(FitEmbedding, ImprovesWithRoundsAndDimensionsAndReportsItTruly) {
  internal::Random random(1);
  const Edges edges = RandomGraph(120, 50, random);
  const MetricData graph = Ok(MetricData::OfGraph(Names(120), edges));
  const Square truth = ShortestPaths(120, edges);
  double before = HUGE_VAL;
  for (const auto& [dimension, rounds] : {std::pair(1, 0), {1, 8}, {3, 8}, {10, 8}}) {
    const FittedEmbedding fit = Ok(FitEmbedding(graph, {.dimension = dimension, .rounds = rounds}));
    EXPECT_NEAR(fit.distortion.mean, MeanDistortion(fit.embedding, truth), 1e-9);
    EXPECT_EQ(fit.distortion.pairs, 120 * 119 / 2);
    EXPECT_LT(fit.distortion.mean, 0.95 * before) << dimension;
    before = fit.distortion.mean;
  }
  EXPECT_LT(before, 0.85 * Ok(FitEmbedding(graph, {.dimension = 10, .rounds = 0})).distortion.mean);
}

TEST(FitEmbedding, DependsOnTheSeedAndNotOnTheThreads) {
  internal::Random random(2);
  const MetricData graph = Ok(MetricData::OfGraph(Names(150), RandomGraph(150, 80, random)));
  const auto saved = [&](uint64_t seed, int threads) {
    return Saved(
        Ok(FitEmbedding(graph, {.dimension = 3, .rounds = 3, .seed = seed, .threads = threads}))
            .embedding);
  };
  EXPECT_EQ(saved(1, 1), saved(1, 3));
  EXPECT_NE(saved(1, 1), saved(2, 1));
}

TEST(FitEmbedding, KeepsPiecesApartAndTwinsTogether) {
  internal::Random random(3);
  Edges edges = RandomGraph(30, 10, random);
  for (const auto& [a, b, length] : RandomGraph(8, 2, random))
    edges.push_back({a + 30, b + 30, length});
  edges.insert(edges.end(), {{38, 3, 0}, {38, 5, 1}, {7, 7, 1}});  // Vertex 39 is alone.
  const FittedEmbedding fit =
      Ok(FitEmbedding(Ok(MetricData::OfGraph(Names(40), edges)), {.dimension = 4, .rounds = 5}));
  const Square truth = ShortestPaths(40, edges);
  EXPECT_EQ(fit.pieces, 3);
  EXPECT_EQ(fit.embedding.Distance(38, 3), 0);
  EXPECT_NEAR(fit.distortion.mean, MeanDistortion(fit.embedding, truth), 1e-9);
  Rational within;
  Rational across = INT32_MAX;
  for (int a = 0; a < 40; ++a) {
    for (int b = 0; b < a; ++b) {
      const Rational d = fit.embedding.Distance(a, b);
      std::isinf(truth[a][b]) ? across = std::min(across, d) : within = std::max(within, d);
    }
  }
  EXPECT_GE(across, within);
}

TEST(FitEmbedding, ReturnsAnEmbeddingWhenTheTimeIsUp) {
  internal::Random random(4);
  const Edges edges = RandomGraph(200, 150, random);
  for (const int dimension : {1, 5}) {
    const FittedEmbedding fit = Ok(FitEmbedding(Ok(MetricData::OfGraph(Names(200), edges)),
                                                {.dimension = dimension, .seconds = 0}));
    EXPECT_TRUE(fit.cut_short);
    EXPECT_NEAR(fit.distortion.mean, MeanDistortion(fit.embedding, ShortestPaths(200, edges)),
                1e-9);
  }
}

TEST(FitEmbedding, TakesAFieldThatHasTheDigits) {
  const MetricData square = Ok(ReadMetricData("a,b\nb,c\nc,d\nd,a\n")).data;
  const FittedEmbedding fit =
      Ok(FitEmbedding(square, {.dimension = 2, .field = K("Q_3"), .scale = 2}));
  EXPECT_EQ(fit.embedding.field(), K("Q_3"));
  EXPECT_EQ(fit.distortion.max, 0);
  const MetricData star = Ok(ReadMetricData("a,b\na,c\na,d\na,e\n")).data;
  EXPECT_TRUE(Refused(FitEmbedding(star, {.field = K("Q_2")}), "Q_4"));
  EXPECT_TRUE(Refused(FitEmbedding(star, {.dimension = 0}), "dimension"));
}

TEST(FitEmbedding, ChoosesADimensionThatIsExactForSmallGraphs) {
  internal::Random random(6);
  for (int round = 0; round < 30 * TestMultiplier(); ++round) {
    const int size = 4 + round % 12;
    const Edges edges = RandomGraph(size, round % 6, random);
    const FittedEmbedding fit = Ok(FitEmbedding(Ok(MetricData::OfGraph(Names(size), edges))));
    EXPECT_EQ(MeanDistortion(fit.embedding, ShortestPaths(size, edges)), 0) << round;
    EXPECT_LE(fit.embedding.dimension(), round % 6 == 0 ? 1 : size) << round;
  }
}

TEST(FitEmbedding, KeepsPiecesApartWhenSavedAndExtended) {
  const MetricData two = Ok(MetricData::OfGraph(Names(4), {{0, 1}, {2, 3}}));
  const Embedding grown =
      Ok(Extend(Ok(FitEmbedding(two)).embedding, Ok(MetricData::OfGraph({"v3", "new"}, {{0, 1}}))))
          .embedding;
  const std::string path = ::testing::TempDir() + "/pieces.json";
  ASSERT_TRUE(SaveEmbedding(grown, path).ok());
  const Embedding opened = Ok(LoadEmbedding(path));
  EXPECT_TRUE(opened.Connected(4, 2));
  EXPECT_FALSE(opened.Connected(4, 1));
  EXPECT_EQ(opened.Nearest(4, 9), std::vector({3, 2}));
}

// With a third of the core as landmarks, the others are placed nearly as well as a full fit does.
TEST(Landmarks, PlaceTheOtherVertices) {
  internal::Random random(5);
  const Square truth = NoisyTree(150, random);
  internal::Workers workers(2);
  const auto distortion = [&](int landmarks) {
    const auto tree =
        internal::FitTrees(MatrixOf(truth, 150), {.rounds = 5, .landmarks = landmarks}, 1, workers)
            .trees[0];
    std::vector<MetricTree::Vertex> named = tree.vertices;
    for (int v = 0; v < 150; ++v) named.push_back({tree.place_of[v], 0, absl::StrCat("v", v)});
    return MeanDistortion(Ok(Embed(Ok(MetricTree::Create(named)))), truth);
  };
  EXPECT_LT(distortion(150), 0.025);  // The tree without its noise has that.
  EXPECT_LT(distortion(50), 0.045);
}

TEST(Extend, PlacesNewVerticesByTheirNeighboursOrTheirDistances) {
  internal::Random random(6);
  Edges edges = RandomGraph(80, 20, random);
  const Embedding old =
      Ok(FitEmbedding(Ok(MetricData::OfGraph(Names(80), edges)), {.dimension = 10, .rounds = 8}))
          .embedding;
  // Each new vertex is beside an old edge. It makes no old path shorter.
  std::string more;
  for (int v = 80; v < 100; ++v) {
    const MetricData::Edge beside = edges[random.Below(99)];
    edges.insert(edges.end(), {{v, beside.a, 1}, {v, beside.b, 1}});
    absl::StrAppend(&more, "v", v, ",v", beside.a, "\nv", v, ",v", beside.b, "\n");
  }
  const Square truth = ShortestPaths(100, edges);
  for (const MetricData& data : {Ok(ReadMetricData(more)).data, MatrixOf(truth, 100)}) {
    const FittedEmbedding grown = Ok(Extend(old, data));
    ASSERT_EQ(grown.embedding.size(), 100);
    EXPECT_LT(MeanDistortion(grown.embedding, truth, 80), 0.04);
    for (int v = 0; v < 80; ++v)
      EXPECT_EQ(grown.embedding.CoordinateDistances(v, 0), old.CoordinateDistances(v, 0));
  }
  const Embedding leaf =
      Ok(Extend(old, Ok(ReadMetricData("from,to,length\nv3,new,1/3\n")).data)).embedding;
  EXPECT_EQ(leaf.Distance(80, 7), old.Distance(3, 7) + Rational(1, 3));
  EXPECT_TRUE(
      Refused(Extend(old, Ok(ReadMetricData("from,to\nv1,v2\nx,y\n")).data), "no path joins 'x'"));
}

TEST(ATolerance, FitsATreeThatStaysNearTheMatrix) {
  internal::Random random(7);
  const Square truth = NoisyTree(40, random);
  std::string csv = absl::StrJoin(Names(40), ",");
  for (const std::vector<double>& row : truth) absl::StrAppend(&csv, "\n", absl::StrJoin(row, ","));
  const TreeFile file = Ok(ReadTree(csv, {.tolerance = 100}));
  EXPECT_EQ(file.tree.leaves(), 40);
  // Written as Newick and read again.
  const Embedding again = Ok(Embed(Ok(ReadTree(ToNewick(file.tree))).tree));
  EXPECT_LT(MeanDistortion(again, truth), 0.025);
}

TEST(ToNewick, QuotesWhatWouldBeMisread) {
  const std::string text = "(('it''s (x)':0.5,'a b':1.25)'95':2,c:0.33333333333333331)root;\n";
  EXPECT_EQ(ToNewick(Ok(MetricTree::Create({{-1, 0, "root"},
                                            {0, 2, "95"},
                                            {1, {1, 2}, "it's (x)"},
                                            {1, {5, 4}, "a b"},
                                            {0, {1, 3}, "c"}}))),
            text);
}

TEST(ReadMetricData, TakesEdgeListsAsPeopleKeepThem) {
  for (const char* text :
       {"1 2\n2 3\n3 1\n3 4\n", "source,target\n1,2\n2,3\n3,1\n3,4\n",
        "# A graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n3\t4\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% x\n4 4 4\n1 2\n2 3\n3 1\n3 4\n",
        "My small graph\r\n\r\n1 2\r\n2 3\r\n3 1\r\n3 4\r\n", "node_a;node_b\n1;2\n2;3\n3;1\n3;4\n",
        ",id,Target,Source\n0,a,2,1\n1,b,3,2\n2,c,1,3\n3,d,4,3\n",
        "1 2 {}\n2 3 {}\n3 1 {}\n3 4 {}\n", "1,2,1\n2,3,1\n3,1,1\n3,4,1\n",
        "child,parent\n1,2\n2,3\n3,1\n3,4\n"}) {
    const MetricData data = Ok(ReadMetricData(text)).data;
    const Embedding fit = Ok(FitEmbedding(data)).embedding;
    EXPECT_EQ(std::pair(data.size(), data.edges().size()), std::pair(4, size_t{4})) << text;
    EXPECT_EQ(fit.Distance(Ok(fit.Vertex("1")), Ok(fit.Vertex("4"))), 2) << text;
  }
  EXPECT_EQ(Ok(ReadMetricData("a b 0.5\nb c 2\n", {.edge_columns = {"1", "2", "3"}}))
                .data.edges()[0]
                .length,
            Rational(1, 2));
  EXPECT_EQ(Ok(ReadMetricData("x,y\na,b\nb,c\n")).data.size(), 3);
  EXPECT_TRUE(Refused(ReadMetricData("from,to,length\na,b,1\nb,c,-2\n"), "line 3"));
  EXPECT_TRUE(Refused(ReadMetricData("1 2\n2 3\n3\n4 5\n"), "two vertices in each row"));
}

}  // namespace
}  // namespace polydisc
