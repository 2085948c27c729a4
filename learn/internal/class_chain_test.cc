#include "learn/internal/class_chain.h"

#include <gtest/gtest.h>

#include <cmath>

#include "field/support/random.h"

namespace polydisc::internal {
namespace {

double Uniform(Random& random) { return static_cast<double>(1 + random.Below(1000)) / 1001; }

std::vector<double> Shares(int classes, Random& random) {
  std::vector<double> shares(classes);
  double total = 0;
  for (double& share : shares) total += share = Uniform(random);
  for (double& share : shares) share /= total;
  return shares;
}

double Step(const ChainTree& tree, const ClassChain& chain, int v, int from, int to) {
  const double keep =
      1 / (1 + chain.rates[from] * tree.lengths[v] * std::exp(chain.growth * tree.log_sizes[v]));
  return (from == to ? keep : 0) + (1 - keep) * chain.destinations[to];
}

// The probability of the rows, summed over every way to give classes to the vertices.
double Likelihood(const ChainTree& tree, const ClassChain& chain,
                  const std::vector<ChainRow>& rows) {
  double sum = 0;
  for (std::vector<int> of(tree.size() + 1); of.back() == 0;) {
    double product = 1;
    for (int v = 0; v < tree.size(); ++v)
      product *= tree.parents[v] < 0 ? chain.shares[of[v]]
                                     : Step(tree, chain, v, of[tree.parents[v]], of[v]);
    for (const auto& [v, label, weight] : rows)
      product *= std::pow(
          chain.noise * chain.shares[label] + (of[v] == label ? 1 - chain.noise : 0), weight);
    sum += product;
    for (int v = 0; ++of[v] == chain.classes(); ++v) of[v] = 0;
  }
  return sum;
}

// With several roots, edges of length 0, rows at inner vertices, and many rows at one vertex.
TEST(ChainMessages, GiveTheProbabilitiesThatEnumerationDoes) {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    const int classes = 2 + round % 2;
    ChainTree tree;
    for (int v = 0; v < 5; ++v) {
      tree.parents.push_back(static_cast<int>(random.Below(v + 1)) - 1);
      tree.lengths.push_back(random.Below(4) == 0 ? 0 : 3 * Uniform(random));
      tree.log_sizes.push_back(Uniform(random));
    }
    const ClassChain chain{Shares(classes, random), Shares(classes, random),
                           Shares(classes, random), 0.2 + Uniform(random) / 2, Uniform(random)};
    std::vector<ChainRow> rows(round % 5 == 0 ? 40 : 4);
    for (ChainRow& row : rows)
      row = {static_cast<int>(random.Below(rows.size() > 4 ? 2 : 5)),
             static_cast<int>(random.Below(classes)), static_cast<double>(1 + random.Below(2))};
    ChainMessages messages;
    messages.Pass(tree, chain, rows);
    const auto expect = [&](std::vector<ChainRow> seen, int v, const std::vector<double>& found) {
      const double without = Likelihood(tree, chain, seen);
      for (seen.push_back({v, 0}); seen.back().label < classes; ++seen.back().label)
        EXPECT_NEAR(found[seen.back().label], Likelihood(tree, chain, seen) / without, 1e-7)
            << round;
    };
    for (int v = 0; v < tree.size(); ++v) {
      std::vector<double> found(classes);
      messages.AddPrediction(v, 1, found.data());
      expect(rows, v, found);
    }
    std::vector<double> found(classes);
    const int held = rows[0].vertex;
    messages.AddHeldOut(held, 1, found.data());
    std::erase_if(rows, [&](const ChainRow& row) { return row.vertex == held; });
    expect(rows, held, found);
  }
}

TEST(ChainMessages, CountEachOfThousandsOfChildren) {
  ChainTree star{{-1}, {0}};
  std::vector<ChainRow> rows;
  for (int v = 1; v <= 3001; ++v) {
    star.parents.push_back(0);
    star.lengths.push_back(1);
    rows.push_back({v, v > 1501 ? 0 : 1});
  }
  const ClassChain chain{{0.5, 0.5}, {1, 1}, {0.5, 0.5}, 1e-9};
  ChainMessages messages;
  messages.Pass(star, chain, rows);
  std::vector<double> found(2);
  messages.AddPrediction(0, 1, found.data());
  EXPECT_NEAR(found[1], 0.75,
              1e-6);  // All cancel but one, which agrees with its parent 3 times in 4.
}

TEST(FitChain, CarriesAClassAlongALongPathBetweenRows) {
  ChainTree path{{-1}, {0}};
  std::vector<ChainRow> rows;
  for (int v = 1; v < 4000; ++v) {
    path.parents.push_back(v - 1);
    path.lengths.push_back(1);
    if (v % 200 == 0) rows.push_back({v, v / 1000 % 2});
  }
  const ClassChain chain = FitChain(path, rows, {0.5, 0.5});
  ChainMessages messages;
  messages.Pass(path, chain, rows);
  std::vector<double> found(2);
  messages.AddPrediction(1500, 1, found.data());
  EXPECT_GT(found[1], 0.9);
}

TEST(FitChain, FindsThatAChangeGoesOneWay) {
  Random random(2);
  ChainTree tree{{-1}, {0}};
  std::vector<int> classes = {1};
  std::vector<ChainRow> rows;
  for (int v = 1; v < 4000; ++v) {
    tree.parents.push_back((v - 1) / 3);
    tree.lengths.push_back(2 * Uniform(random));
    classes.push_back(v > 12 && Uniform(random) > 1 / (1 + 0.15 * tree.lengths[v])
                          ? 0
                          : classes[tree.parents[v]]);
    if (random.Below(2) == 0) rows.push_back({v, classes[v]});
  }
  const ClassChain chain = FitChain(tree, rows, {0.5, 0.5});
  EXPECT_NEAR(chain.rates[1] * chain.destinations[0], 0.15, 0.03);
  EXPECT_LT(chain.rates[0] * chain.destinations[1], 0.01);
}

}  // namespace
}  // namespace polydisc::internal
