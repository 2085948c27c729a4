#include "learn/classify.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "embedding/embed.h"
#include "embedding/read_tree.h"
#include "embedding/spanning_trees.h"
#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

using internal::Random;

// Some inner vertices have no name.
std::shared_ptr<const Embedding> RandomTree(int size, Random& random) {
  std::vector<MetricTree::Vertex> vertices(1);
  std::vector<int> children(size);
  for (int v = 1; v < size; ++v) {
    vertices.push_back(
        {static_cast<int>(random.Below(v)), 1 + random.Below(3), absl::StrCat("v", v)});
    if (++children[vertices[v].parent] == 3) vertices[vertices[v].parent].name.clear();
  }
  if (children[0] < 3) vertices[0].name = "top";
  return std::make_shared<const Embedding>(Ok(Embed(Ok(MetricTree::Create(vertices)))));
}

const ModelColumns& Named(int inputs) {
  static const std::vector<ModelColumns> all = {{{"x"}, {"y"}, {"a", "b"}},
                                                {{"x", "z"}, {"y"}, {"a", "b"}}};
  return all[inputs - 1];
}

// Each vertex has five rows and a class by the toss of a coin, and one row disagrees with its
// vertex.
TEST(Classify, ScoresNoBetterThanChanceOnVerticesThatItHasNotSeen) {
  Random random(1);
  const auto tree = RandomTree(80, random);
  std::vector<int> vertices;
  std::vector<int> labels;
  for (int v = 0; v < 80; ++v) {
    vertices.insert(vertices.end(), 5, v);
    labels.insert(labels.end(), 5, static_cast<int>(random.Below(2)));
  }
  labels[0] = 1 - labels[0];
  const Feature feature = Feature::OfVertices(tree, vertices);
  for (const auto kind : {ClassifyOptions::Kind::kAuto, ClassifyOptions::Kind::kDiscs})
    EXPECT_LT(*Ok(Classify(Named(1), {feature}, labels, {.kind = kind})).accuracy.validated, 0.7);
  const std::vector<double> trait(labels.begin(), labels.end());
  EXPECT_LT(*Ok(FitTrait({feature, feature}, trait)).validated_score, 0.3);
}

TEST(Classify, PlacesARowWhereItsExpectedDistanceIsLeast) {
  Random random(1);
  int inner = 0;
  for (int round = 0; round < 10; ++round) {
    const auto tree = RandomTree(14, random);
    std::vector<int> labels(80);
    std::vector<std::vector<std::string>> tags;
    for (int& label : labels) {
      label = static_cast<int>(random.Below(14));
      tags.push_back({absl::StrCat("up", tree->tree().parent(label)),
                      absl::StrCat("w", label + random.Below(2))});
    }
    const Model model = Ok(Classify(Named(1), {Feature::OfTags(tags)}, labels,
                                    {.class_tree = *tree, .balanced = round % 2 == 0}))
                            .model;
    std::vector<int> vertices;
    for (const std::string& name : model.columns().classes)
      vertices.push_back(Ok(tree->Vertex(name)));
    const auto found = Ok(model.tree_classifier()->Predict({Feature::OfTags(tags)}));
    const auto sure = Ok(model.tree_classifier()->Predict({Feature::OfTags(tags)}, false, 0.9));
    for (size_t i = 0; i < labels.size(); ++i) {
      std::vector<double> expected(tree->size());
      std::vector<double> below(tree->size());
      for (int v = 0; v < tree->size(); ++v) {
        for (size_t c = 0; c < vertices.size(); ++c) {
          expected[v] += found.probabilities[i][c] * tree->Distance(v, vertices[c]).ToDouble();
          below[v] += tree->CommonAncestor(v, vertices[c]) == v ? found.probabilities[i][c] : 0;
        }
      }
      ASSERT_NEAR(below[0], 1, 1e-9);
      ASSERT_NEAR(expected[vertices[found.labels[i]]], std::ranges::min(expected), 1e-9);
      // Parents come first, so the deepest such vertex is the last.
      const auto last =
          std::ranges::find_if(below.rbegin(), below.rend(), [](double p) { return p > 0.9; });
      ASSERT_EQ(vertices[sure.labels[i]], below.rend() - last - 1);
      inner += sure.labels[i] != found.labels[i] ? 1 : 0;
    }
  }
  EXPECT_GT(inner, 100);
}

// The commonest mistake in such a fit is to let a row's own class reach its held-out score.
TEST(Classify, ScoresAtChanceOnRandomClasses) {
  Random random(2);
  const auto tree = RandomTree(600, random);
  std::vector<MetricData::Edge> edges(1500);
  for (MetricData::Edge& edge : edges)
    edge = {static_cast<int>(random.Below(600)), static_cast<int>(random.Below(600))};
  const auto graph = std::make_shared<const Embedding>(
      Ok(SpanningTrees(Ok(MetricData::OfGraph(std::vector<std::string>(600), edges)), 4)));
  std::vector<int> vertices;
  std::vector<int> labels;
  std::vector<std::string> groups;
  std::vector<double> weights;
  for (int v = 0; v < 600; ++v) {
    const size_t rows = vertices.size() + 1 + v % 3;
    vertices.resize(rows, v);
    labels.resize(rows, static_cast<int>(random.Below(2)));
    groups.resize(rows, absl::StrCat(tree->tree().parent(v)));
    weights.resize(rows, 1 + v % 2);
  }
  for (const auto& hierarchy : {tree, graph}) {
    std::vector<Feature> features = {Feature::OfVertices(hierarchy, vertices)};
    for (const int inputs : {1, 2}) {
      const Classification fit =
          Ok(Classify(Named(inputs), features, labels, {.weights = weights}));
      EXPECT_NEAR(*fit.accuracy.validated, 0.5, 0.07);
      features.push_back(Feature::OfCategories(groups));
    }
  }
}

TEST(Classify, UsesAHierarchyAndANumberTogetherOnAnyNumberOfThreads) {
  Random random(3);
  const auto tree = RandomTree(500, random);
  std::vector<int> inherited(500);
  std::vector<int> vertices;
  std::vector<int> labels;
  std::vector<double> numbers;
  for (int v = 1; v < 500; ++v) {
    inherited[v] = tree->tree().parent(v) < 3 ? v % 2 : inherited[tree->tree().parent(v)];
    vertices.push_back(v);
    numbers.push_back(static_cast<double>(random.Below(100)));
    labels.push_back(numbers.back() + 60 * inherited[v] > 80 ? 1 : 0);
  }
  const std::vector<Feature> both = {Feature::OfVertices(tree, vertices),
                                     Feature::OfNumbers(numbers)};
  const auto fit = [&](const std::vector<Feature>& features, int threads) {
    return Ok(Classify(Named(static_cast<int>(features.size())), features, labels,
                       {.kind = ClassifyOptions::Kind::kTrees, .threads = threads}));
  };
  const Classification together = fit(both, 1);
  for (const Feature& alone : both)
    EXPECT_GT(*together.accuracy.validated, *fit({alone}, 1).accuracy.validated + 0.08);
  EXPECT_EQ(Ok(together.model.tree_classifier()->Predict(both)).probabilities,
            Ok(fit(both, 3).model.tree_classifier()->Predict(both)).probabilities);
  EXPECT_EQ(together.model.fallback()->columns().inputs, std::vector<std::string>{"x"});
}

TEST(Classify, TakesDiscsWhereEachVertexHasItsOwnShareOfAClass) {
  Random random(4);
  const auto tree = RandomTree(8, random);
  std::vector<int> vertices;
  std::vector<int> labels;
  for (int i = 0; i < 1600; ++i) {
    vertices.push_back(i % 8);
    labels.push_back(std::cmp_less(random.Below(20), 1 + i % 8) ? 1 : 0);
  }
  const Feature column = Feature::OfVertices(tree, vertices);
  EXPECT_NE(Ok(Classify(Named(1), {column}, labels)).model.disc_model(), nullptr);
  const Classification balanced = Ok(Classify(Named(1), {column}, labels, {.balanced = true}));
  EXPECT_NEAR(balanced.accuracy.baseline, 0.5, 1e-9);
  EXPECT_GT(*balanced.accuracy.validated, 0.58);
}

TEST(Classify, WeighsRowsAndClasses) {
  const auto tree = std::make_shared<const Embedding>(Ok(Embed(Ok(ReadTree("(p,q,r,s);")).tree)));
  const Feature asked = Feature::OfVertices(tree, {4});
  const auto odds = [&](ClassifyOptions options) {
    options.kind = ClassifyOptions::Kind::kTrees;
    const Model model =
        Ok(Classify(Named(1), {Feature::OfVertices(tree, {1, 2, 3})}, {0, 0, 1}, options)).model;
    const std::vector<double> own = Ok(model.tree_classifier()->Predict({asked})).probabilities[0];
    return own[1] / own[0];
  };
  EXPECT_LT(odds({}), 1);
  EXPECT_NEAR(odds({.class_weights = {1, 5}}), 5 * odds({}), 1e-9);
  EXPECT_NEAR(odds({.balanced = true}), 2 * odds({}), 1e-9);
  EXPECT_GT(odds({.weights = {0.01, 0, 3}}), 1);
  EXPECT_TRUE(Refused(Classify(Named(1), {asked}, {0}, {.weights = {-1}}), "weights of rows"));
  EXPECT_TRUE(Refused(Classify(Named(1), {asked}, {2}), "not among"));
}

}  // namespace
}  // namespace polydisc
