#include "search/internal/cells/cost_network.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "search/internal/cells/bucket_bound.h"
#include "search/internal/cells/cost_moves.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

constexpr int64_t kLargest = 6000;

int Below(Random& random, int count) { return static_cast<int>(random.Below(count)); }

// Costs come in few sizes, so that many choices tie.
CostNetwork RandomNetwork(Random& random, int tables) {
  CostNetwork network;
  std::vector<int> free;
  for (int i = 0; i < 7; ++i) {
    const int size = i < 3 ? 2 + Below(random, 2) : 1 + Below(random, 3);
    network.starts.push_back(network.starts.back() + size);
    if (size > 1) free.push_back(i);
  }
  const auto cost = [&] { return kLargest / 6 * Below(random, 7) * Below(random, 2); };
  network.unary.resize(network.starts.back());
  std::ranges::generate(network.unary, cost);
  for (int t = 0; t < tables; ++t) {
    random.Shuffle(free);
    Scope scope(free.begin(), free.begin() + (Below(random, 4) == 0 ? 3 : 2));
    std::ranges::sort(scope);
    network.tables.push_back({scope, network.entries.size()});
    std::generate_n(std::back_inserter(network.entries), network.Entries(scope), cost);
  }
  return network;
}

std::vector<std::vector<int>> AllChoices(const CostNetwork& network) {
  std::vector<std::vector<int>> choices(1);
  for (int i = 0; i < network.variables(); ++i) {
    for (const std::vector<int>& start : std::exchange(choices, {})) {
      for (int a = 0; a < network.size(i); ++a) choices.emplace_back(start).push_back(a);
    }
  }
  return choices;
}

// Of the choices without one value, if that is not -1.
NetworkBound Exhaust(const CostNetwork& network, int forbidden = -1) {
  NetworkBound best{INT64_MAX, std::vector<int64_t>(network.unary.size(), INT64_MAX), {}};
  for (const std::vector<int>& choice : AllChoices(network)) {
    if (choice[0] == forbidden) continue;
    const int64_t cost = network.CostOf(choice);
    best.least = std::min(best.least, cost);
    for (int i = 0; i < network.variables(); ++i) {
      int64_t& marginal = best.marginals[network.starts[i] + choice[i]];
      marginal = std::min(marginal, cost);
    }
  }
  return best;
}

void ExpectBelow(const NetworkBound& bound, const NetworkBound& truth) {
  EXPECT_LE(bound.least, truth.least);
  for (size_t value = 0; value < truth.marginals.size(); ++value)
    EXPECT_LE(bound.marginals[value], truth.marginals[value]) << value;
}

TEST(CostNetwork, EliminationGivesTheLeastCostAndEveryMarginal) {
  Random random(1);
  for (int round = 0; round < Rounds(150); ++round) {
    const CostNetwork network = RandomNetwork(random, round % 14);
    int64_t work = 0;
    const NetworkBound exact = *EliminateExactly(network, HUGE_VAL, work);
    const NetworkBound truth = Exhaust(network);
    ASSERT_EQ(exact.least, truth.least) << round;
    ASSERT_EQ(exact.marginals, truth.marginals) << round;
    ASSERT_EQ(network.CostOf(exact.choice), truth.least) << round;
    EXPECT_FALSE(EliminateExactly(network, 3, work));
  }
}

TEST(CostNetwork, MiniBucketsNeverPassTheTruth) {
  Random random(2);
  int inexact = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    SCOPED_TRACE(round);
    const CostNetwork network = RandomNetwork(random, 6 + round % 10);
    int64_t work = 0;
    const NetworkBound bound = EliminateInMiniBuckets(network, 4 + round % 30, work);
    const NetworkBound truth = Exhaust(network);
    ExpectBelow(bound, truth);
    inexact += bound.least < truth.least ? 1 : 0;
  }
  EXPECT_GT(inexact, Rounds(150) / 5);
}

TEST(CostNetwork, MovedCostsChangeNoChoiceAndNeverPassTheTruth) {
  Random random(3);
  for (int round = 0; round < Rounds(150); ++round) {
    SCOPED_TRACE(round);
    const CostNetwork network = RandomNetwork(random, round % 14);
    std::vector<int64_t> moved;
    for (const CostNetwork::Table& table : network.tables) {
      for (const int i : table.scope) {
        for (int a = 0; a < network.size(i); ++a) moved.push_back(Below(random, 2001) - 1000);
      }
    }
    CostMoves moves(network, moved, round % 3 == 0 ? 1000 : 32 * kLargest);
    const int forbidden = round % 2 - 1;
    if (forbidden == 0) moves.Forbid(0);
    for (int sweep = 0; sweep < round % 5; ++sweep) moves.Sweep();
    ExpectBelow(moves.Bound(), Exhaust(network, forbidden));
    EXPECT_NE(moves.Choose()[0], forbidden);
    const CostNetwork after = moves.Network();
    for (const std::vector<int>& choice : AllChoices(network))
      ASSERT_EQ(after.CostOf(choice), network.CostOf(choice));
  }
}

TEST(CostNetwork, MovedCostsReachTheMinimumOfAChain) {
  Random random(4);
  for (int round = 0; round < Rounds(30); ++round) {
    CostNetwork network;
    for (int i = 0; i < 6; ++i) {
      network.starts.push_back(3 * i + 3);
      if (i > 0) network.tables.push_back({{i - 1, i}, size_t{9} * (i - 1)});
    }
    std::generate_n(std::back_inserter(network.unary), 18, [&] { return Below(random, 1000); });
    std::generate_n(std::back_inserter(network.entries), 45, [&] { return Below(random, 1000); });
    CostMoves moves(network, std::vector<int64_t>(30), 32 * kLargest);
    moves.Sweep();
    EXPECT_EQ(moves.Bound().least, Exhaust(network).least);
    EXPECT_EQ(network.CostOf(moves.Choose()), Exhaust(network).least);
  }
}

}  // namespace
}  // namespace polydisc::internal
