// Holds each step of a fit to plain arithmetic on the tree's parents and lengths.

#include "embedding/internal/fitting/fit_trees.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "embedding/internal/fitting/first_trees.h"
#include "embedding/internal/fitting/fit_lengths.h"
#include "embedding/internal/fitting/flat_tree.h"
#include "embedding/internal/fitting/move_subtrees.h"
#include "embedding/internal/fitting/place_point.h"
#include "field/support/first_numbers.h"
#include "field/support/instruction_sets.h"

namespace polydisc::internal {
namespace {

// Quarters add up with no rounding. One in four is 0.
float AnyLength(Random& random) {
  return static_cast<float>(random.Below(4) * random.Below(9)) / 4;
}

// Point i is leaf i. Half the trees are long chains.
DraftTree RandomTree(int points, Random& random) {
  std::vector<int> parents(2 * points - 1, -1);
  std::vector<float> lengths(parents.size());
  std::ranges::generate(lengths, [&] { return AnyLength(random); });
  const bool chain = random.Below(2) == 0;
  std::vector<int> tops = FirstNumbers(points);
  random.Shuffle(tops);
  for (int fork = points; tops.size() > 1; ++fork) {
    if (!chain) random.Shuffle(tops);
    parents[tops.back()] = fork;
    tops.pop_back();
    parents[tops.back()] = fork;
    tops.back() = fork;
  }
  return {parents, lengths, FirstNumbers(points)};
}

double Distance(const DraftTree& tree, DraftTree::Place from, int to) {
  std::vector<double> up(tree.size(), -1);  // From `to` to each of its ancestors.
  for (double sum = 0; to >= 0; sum += tree.length(to), to = tree.parent(to)) up[to] = sum;
  if (up[from.node] >= 0) return up[from.node] + from.height;
  double sum = -from.height;
  for (; up[from.node] < 0; from.node = tree.parent(from.node)) sum += tree.length(from.node);
  return sum + up[from.node];
}

double Fitted(const std::vector<DraftTree>& trees, int u, int v) {
  double largest = 0;
  for (const DraftTree& tree : trees) largest = std::max(largest, Distance(tree, {u}, v));
  return largest;
}

// The largest of some trees' distances is a metric, which one tree seldom fits.
Targets TargetsOf(const std::vector<DraftTree>& trees) {
  Targets targets(trees[0].points());
  for (int u = 0; u < targets.points; ++u) {
    for (int v = 0; v < targets.points; ++v) {
      targets.distance[u][v] = static_cast<float>(Fitted(trees, u, v));
      targets.weight[u][v] = u == v ? 0 : 1 / (1 + targets.distance[u][v]);
      targets.whole += targets.weight[u][v] * targets.distance[u][v] / 2;
    }
  }
  return targets;
}

double PlainLoss(const Targets& targets, const std::vector<DraftTree>& trees) {
  double loss = 0;
  for (int u = 0; u < targets.points; ++u) {
    for (int v = 0; v < u; ++v)
      loss += targets.weight[u][v] * std::abs(Fitted(trees, u, v) - targets.distance[u][v]);
  }
  return loss;
}

DraftTree::Place AnyPlace(const DraftTree& tree, Random& random) {
  const auto node = static_cast<int>(random.Below(tree.size()));
  return {node, tree.length(node) * static_cast<float>(random.Below(3)) / 2};
}

void ExpectTrueDistances(const DraftTree& tree, DraftTree::Place from) {
  std::vector<float> row(tree.points());
  tree.Measure(from, row.data());
  for (int v = 0; v < tree.points(); ++v)
    ASSERT_NEAR(row[v], Distance(tree, from, tree.node_of(v)), 1e-3);
}

TEST(DraftTree, MeasuresTrulyAfterAnyMovesOnEachInstructionSet) {
  OnEachInstructionSet([] {
    Random random(1);
    for (int round = 0; round < 30 && !HasFailure(); ++round) {
      DraftTree tree = RandomTree(2 + static_cast<int>(random.Below(60)), random);
      for (int move = 0; move < 30 && !HasFailure(); ++move) {
        const auto node = static_cast<int>(random.Below(tree.size()));
        const DraftTree::Place to = AnyPlace(tree, random);
        if (tree.Covers(node, to.node) || to.node == tree.parent(node)) continue;
        const float length = AnyLength(random);
        const auto below = tree.PointsBelow(to.node);
        const int other =
            *std::ranges::find_if(below, [&](int v) { return !tree.Covers(node, v); });
        const double expected = length + Distance(tree, to, other);
        tree.Move(node, to, length);
        ASSERT_NEAR(Distance(tree, {node}, other), expected, 1e-3);
        ExpectTrueDistances(tree, AnyPlace(tree, random));
        if (move % 10 == 0) tree.Center();
      }
      for (int added = 0; added < 5; ++added)
        ExpectTrueDistances(tree, {tree.Hang(AnyPlace(tree, random), AnyLength(random))});
    }
  });
}

TEST(DraftTree, MeasuresTrulyWithPointsAtAnyNodes) {
  Random random(2);
  for (int round = 0; round < 100; ++round) {
    std::vector<int> parents = {-1};
    std::vector<float> lengths = {0};
    for (uint64_t left = random.Below(40); left > 0; --left) {
      parents.push_back(static_cast<int>(random.Below(parents.size())));
      lengths.push_back(AnyLength(random));
    }
    std::vector<int> nodes(1 + random.Below(40));
    for (int& node : nodes) node = static_cast<int>(random.Below(parents.size()));
    const DraftTree tree(parents, lengths, nodes);
    for (int k = 0; k < 10; ++k) ExpectTrueDistances(tree, AnyPlace(tree, random));
  }
}

// An edge's slope is the sum of the pulls on the pairs whose path takes it.
TEST(FlatTree, GivesTheSlopeInEachLength) {
  Random random(3);
  for (int round = 0; round < 10; ++round) {
    const DraftTree tree = RandomTree(2 + static_cast<int>(random.Below(24)), random);
    std::vector<int> points = FirstNumbers(tree.points());
    const std::vector<int> sources = random.Sample(points, kBlock);
    FlatTree flat(tree);
    Rows measured(1, kBlock * tree.size());
    const SourceView view = flat.Measure(sources, measured[0]);
    Rows pulls(1, kBlock * tree.size());
    std::vector<double> expected(tree.size());
    for (const int v : points) {
      for (int lane = 0; lane < std::ssize(sources); ++lane) {
        const int at = kBlock * flat.node_of(v) + lane;
        ASSERT_EQ(measured[0][at], Distance(tree, {sources[lane]}, v));
        pulls[0][at] = AnyLength(random) - 1;
        for (int node = 0; node < tree.size(); ++node)
          expected[node] +=
              tree.Covers(node, v) != tree.Covers(node, sources[lane]) ? pulls[0][at] : 0;
      }
    }
    flat.ChangeLengths([&](float* slopes) { GatherSlopes(view, pulls[0], slopes); });
    const std::vector<float> slopes = flat.DraftLengths();
    EXPECT_EQ(std::vector<double>(slopes.begin(), slopes.end()), expected);
  }
}

TEST(FirstTrees, RecoverATreeAndMakeNoDistanceLonger) {
  Random random(4);
  Workers workers(1);
  for (int round = 0; round < 20; ++round) {
    const int n = 2 + static_cast<int>(random.Below(30));
    const Targets of_tree = TargetsOf({RandomTree(n, random)});
    EXPECT_LT(PlainLoss(of_tree, {JoinNeighbours(of_tree, [] { return false; }).value()}), 1e-2);
    EXPECT_LT(PlainLoss(of_tree, GromovTrees(of_tree, 1, random, workers)), 1e-2);
    const Targets targets = TargetsOf({RandomTree(n, random), RandomTree(n, random)});
    const std::vector<DraftTree> trees = GromovTrees(targets, 3, random, workers);
    for (int u = 0; u < n; ++u) {
      for (int v = 0; v < u; ++v) ASSERT_LE(Fitted(trees, u, v), targets.distance[u][v]);
    }
  }
}

// Trees this small have batches of one move, so each move is judged on the tree as it is.
TEST(SubtreeMover, NeverRaisesTheLossAndMostlyLowersIt) {
  Random random(5);
  Workers workers(1);
  int lowered = 0;
  for (int round = 0; round < 40; ++round) {
    const int n = 4 + static_cast<int>(random.Below(26));
    const Targets targets = TargetsOf({RandomTree(n, random), RandomTree(n, random)});
    std::vector<DraftTree> trees = {RandomTree(n, random), RandomTree(n, random)};
    SubtreeMover mover(targets, workers);
    for (int sweep = 0; sweep < 6; ++sweep) {
      const double before = PlainLoss(targets, trees);
      ASSERT_NEAR(mover.Loss(trees), before, 1e-4 * (1 + before));
      mover.Sweep(trees, sweep % 2, random);
      const double after = PlainLoss(targets, trees);
      ASSERT_LE(after, before + 1e-4 * (1 + before)) << round;
      lowered += after < 0.99 * before ? 1 : 0;
    }
  }
  EXPECT_GT(lowered, 150);
}

TEST(FitLengths, FindsTheLengthsOfAKnownShape) {
  Random random(6);
  Workers workers(1);
  for (int round = 0; round < 5; ++round) {
    std::vector<DraftTree> trees = {RandomTree(40, random)};
    const Targets targets = TargetsOf(trees);
    trees[0].SetLengths(std::vector<float>(trees[0].size(), 1));
    FitLengths(targets, {2000, 0.05F, 0, 0.1F}, trees, random, workers);
    EXPECT_LT(PlainLoss(targets, trees), 0.002 * targets.whole);
  }
}

TEST(PlacePoint, FindsWhereAPointHangs) {
  Random random(7);
  int found = 0;
  for (int round = 0; round < 50; ++round) {
    const DraftTree tree = RandomTree(20, random);
    const Hanging truth{AnyPlace(tree, random), AnyLength(random)};
    NewPoint point{{}, std::vector<float>(20, 1), {FirstNumbers(20)}, 0};
    point.distance.reserve(20);
    for (int v = 0; v < 20; ++v)
      point.distance.push_back(truth.length + static_cast<float>(Distance(tree, truth.place, v)));
    std::ranges::stable_sort(point.near[0], {}, [&](int v) { return point.distance[v]; });
    const Hanging got = PlacePoint({&tree, 1}, point, 1, 10, random)[0];
    double error = 0;
    for (int v = 0; v < 20; ++v)
      error =
          std::max(error, std::abs(got.length + Distance(tree, got.place, v) - point.distance[v]));
    found += error < 0.2 ? 1 : 0;
  }
  EXPECT_GT(found, 40);
}

TEST(FitTrees, IsTheSameOnEachInstructionSetAndWithAnyThreads) {
  Random random(8);
  constexpr int kVertices = 90;
  std::vector<MetricData::Edge> edges;
  for (int v = 1; v < 2 * kVertices; ++v)
    edges.push_back({v % kVertices, static_cast<int>(random.Below(std::min(v, kVertices))), 1});
  const MetricData data = MetricData::OfGraph(std::vector<std::string>(kVertices), edges).value();
  std::vector<std::string> results;
  OnEachInstructionSet([&] {
    Workers workers(1 + static_cast<int>(results.size() % 2));
    std::string& text = results.emplace_back();
    for (const FittedTrees::Tree& tree :
         FitTrees(data, {.dimension = 3, .rounds = 3, .landmarks = 70}, 1, workers).trees) {
      for (const MetricTree::Vertex& vertex : tree.vertices)
        text += std::to_string(vertex.parent) + ":" + vertex.length.ToString() + " ";
    }
  });
  EXPECT_EQ(std::ranges::count(results, results[0]), std::ssize(results));
}

}  // namespace
}  // namespace polydisc::internal
