#include "search/internal/words/sweep.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "field/support/instruction_sets.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Lanes of random polynomials. If they are sparse, each lane has just one or two monomials.
PackedPolynomial RandomFactor(const Packing& packing, Random& random, int variables, int degree,
                              bool sparse) {
  PackedPolynomial f{std::vector<Monomial>(10), packing.Zeros(10)};
  for (size_t i = 0; i < f.monomials.size(); ++i) {
    for (int k = i == 0 ? 0 : 1 + static_cast<int>(random.Below(degree)); k > 0; --k)
      f.monomials[i] = f.monomials[i] * Monomial::Of(static_cast<int>(random.Below(variables)));
    for (int lane = 0; lane < packing.lanes(); ++lane) {
      if (!sparse || i == 0 || random.Below(5) == 0)
        packing.Put(&f.coefficients[i * packing.words()], lane,
                    static_cast<int>(random.Below(packing.p())));
    }
  }
  return f;
}

// Evaluates each term from scratch.
Cost CostAt(const Packing& packing, const std::vector<PackedPolynomial>& factors,
            const std::vector<Cost>& weights, const std::vector<int>& y) {
  std::vector<Cost> paid = weights;
  for (const PackedPolynomial& f : factors) {
    std::vector<int> values(weights.size());
    for (size_t i = 0; i < f.monomials.size(); ++i) {
      int product = 1;
      for (const auto& [variable, exponent] : f.monomials[i].powers()) {
        for (int e = 0; e < exponent; ++e) product = product * y[variable] % packing.p();
      }
      for (int lane = 0; lane < packing.lanes() && product != 0; ++lane)
        values[lane] += product * packing.Get(&f.coefficients[i * packing.words()], lane);
    }
    for (int lane = 0; lane < packing.lanes(); ++lane)
      paid[lane] *= values[lane] % packing.p() != 0;
  }
  return std::accumulate(paid.begin(), paid.end(), Cost{0});
}

TEST(Sweep, ReportsExactlyTheCheapPointsOnEachInstructionSet) {
  Random random(1);
  for (int round = 0; round < Rounds(60); ++round) {
    const int p = std::vector{2, 3, 5, 2, 127, 11}[round % 6];
    const int variables = std::vector{13, 8, 5, 3, 2, 3}[round % 6];
    const Packing packing(p, 1 + static_cast<int>(random.Below(round % 5 == 0 ? 140 : 12)));
    const int degree = 1 + static_cast<int>(random.Below(4));
    const bool sparse = random.Below(2) == 0;
    std::vector<PackedPolynomial> factors;
    for (int k = random.Below(4) == 0 ? 2 : 1; k > 0; --k)
      factors.push_back(RandomFactor(packing, random, variables, degree, sparse));
    std::vector<Cost> weights(packing.lanes());
    const uint64_t spread = random.Below(2) == 0 ? 1 : 1000;
    for (Cost& weight : weights) weight = 1000 - random.Below(spread);
    std::ranges::sort(weights, std::greater());

    std::vector<Cost> costs;
    const Sweep numbering(packing, variables, factors, weights);
    costs.reserve(numbering.size());
    for (uint64_t point = 0; point < numbering.size(); ++point)
      costs.push_back(CostAt(packing, factors, weights, numbering.Digits(point)));
    // Just above the cost of some cheap point, so that the cutoff is tight.
    const Cost cutoff =
        1 + std::min(costs[random.Below(costs.size())], costs[random.Below(costs.size())]);
    std::map<uint64_t, Cost> expected;
    for (uint64_t point = 0; point < costs.size(); ++point) {
      if (costs[point] < cutoff) expected[point] = costs[point];
    }
    OnEachInstructionSet([&] {
      Sweep sweep(packing, variables, factors, weights);
      std::map<uint64_t, Cost> reported;
      const auto sink = [&](Cost cost, uint64_t point, const uint64_t*) {
        EXPECT_TRUE(reported.emplace(point, cost).second);
      };
      for (uint64_t begin = 0; begin < sweep.size();) {
        int64_t work = 0;
        begin = sweep.Scan(begin, begin + 1 + random.Below(5000), cutoff, sink, work, 3000);
      }
      EXPECT_TRUE(reported == expected) << "round " << round << " on " << chosen_instruction_set;
    });
  }
}

// The cutoff is tight, and low enough for the sieve to run, with any number of planes.
TEST(Sweep, SievesQuadricsExactlyOnEachInstructionSet) {
  Random random(1);
  constexpr int kVariables = 16;
  for (int round = 0; round < Rounds(12); ++round) {
    const Packing packing(2, std::vector{12, 30, 44, 64, 70, 50}[round % 6]);
    PackedPolynomial f{{Monomial()}, {}};
    for (int i = 0; i < kVariables; ++i) {
      f.monomials.push_back(Monomial::Of(i));
      for (int j = 0; j <= i; ++j) f.monomials.push_back(Monomial::Of(i) * Monomial::Of(j));
    }
    f.coefficients = packing.Zeros(f.monomials.size());
    for (size_t i = 0; i < f.monomials.size(); ++i) {
      for (int lane = 0; lane < packing.lanes(); ++lane)
        packing.Put(&f.coefficients[i * packing.words()], lane, static_cast<int>(random.Below(2)));
    }
    std::vector<Cost> weights(packing.lanes());
    for (Cost& weight : weights) weight = 100'000 - random.Below(round % 4 < 2 ? 1 : 60'000);
    std::ranges::sort(weights, std::greater());
    // With no cutoff, it is the plain sweep that prices them.
    std::vector<Cost> costs;
    int64_t work = 0;
    Sweep(packing, kVariables, {f}, weights)
        .Scan(
            0, 1 << kVariables, kEndlessCost,
            [&](Cost cost, uint64_t, const uint64_t*) { costs.push_back(cost); }, work, INT64_MAX);
    std::vector<Cost> sorted = costs;
    std::ranges::sort(sorted);
    const Cost cutoff = sorted.at(random.Below(20)) + 1;
    std::vector<std::pair<uint64_t, Cost>> expected;
    for (uint64_t point = 0; point < costs.size(); ++point) {
      if (costs[point] < cutoff) expected.emplace_back(point, costs[point]);
    }
    OnEachInstructionSet([&] {
      Sweep sweep(packing, kVariables, {f}, weights);
      ASSERT_TRUE(sweep.has_sieve());
      std::vector<std::pair<uint64_t, Cost>> reported;
      const auto sink = [&](Cost cost, uint64_t point, const uint64_t*) {
        EXPECT_EQ(cost, CostAt(packing, {f}, weights, sweep.Digits(point)));
        reported.emplace_back(point, cost);
      };
      for (uint64_t begin = 0; begin < sweep.size();)
        begin = sweep.Scan(begin, begin + 1 + random.Below(20'000), cutoff, sink, work, work + 600);
      EXPECT_TRUE(reported == expected) << "round " << round << " on " << chosen_instruction_set;
    });
  }
}

// Lane i is y_i + y_(i+1) + 1 over F_2, so two of the 2^40 points are free.
TEST(Sweep, SkipsWhatTheHighDigitsRuleOut) {
  const Packing packing(2, 39);
  PackedPolynomial chain{{Monomial()}, {(uint64_t{1} << 39) - 1}};
  for (int i = 0; i < 40; ++i) {
    chain.monomials.push_back(Monomial::Of(i));
    chain.coefficients.push_back((uint64_t{3} << i >> 1) & chain.coefficients[0]);
  }
  Sweep sweep(packing, 40, {chain}, std::vector<Cost>(39, 1));
  int found = 0;
  int64_t work = 0;
  EXPECT_EQ(
      sweep.Scan(
          0, sweep.size(), 1, [&](Cost, uint64_t, const uint64_t*) { ++found; }, work, 1'000'000),
      sweep.size());
  EXPECT_EQ(found, 2);
}

}  // namespace
}  // namespace polydisc::internal
