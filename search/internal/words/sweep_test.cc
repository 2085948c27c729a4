#include "search/internal/words/sweep.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "field/support/instruction_sets.h"
#include "search/internal/proof_testing.h"
#include "search/internal/words/dense_monomials.h"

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

// Every monomial up to a degree, some with powers that the field reduces. If `alike`, the terms are
// all one, so that far more points survive than the sieve expects.
PackedPolynomial DenseFactor(const Packing& packing, Random& random, int variables, int degree,
                             bool alike) {
  const DenseMonomials monomials(variables, degree);
  PackedPolynomial f{{}, packing.Zeros(monomials.size() + 1)};
  for (size_t i = 0; i < monomials.size(); ++i) f.monomials.push_back(monomials[i]);
  f.monomials.push_back(Monomial::Of(variables - 1, 4) * Monomial::Of(variables - 2, 2) *
                        Monomial::Of(variables - 3, 3) * Monomial::Of(1, 2));
  for (size_t i = 0; i < f.monomials.size(); ++i) {
    const uint64_t shared = random.Below(packing.p());
    for (int lane = 0; lane < packing.lanes(); ++lane) {
      packing.Put(&f.coefficients[i * packing.words()], lane,
                  static_cast<int>(alike ? shared : random.Below(packing.p())));
    }
  }
  return f;
}

// The cutoff is tight, and low enough for the sieve to run. Some spaces have several slabs.
TEST(Sweep, SievesExactlyOnEachInstructionSet) {
  Random random(1);
  for (int round = 0; round < Rounds(24); ++round) {
    const int p = 2 + round % 2;
    const bool large = round % 24 < 2;
    const int variables = p == 2 ? (large ? 23 : 16) : (large ? 14 : 10);
    const Packing packing(p, std::vector{30, 12, 44, 64, 70, 9, 50}[round % 7]);
    const PackedPolynomial f =
        DenseFactor(packing, random, variables, 2 + round / 2 % 2, round % 24 > 21);
    std::vector<Cost> weights(packing.lanes());
    for (Cost& weight : weights) weight = 100'000 - random.Below(round % 8 < 4 ? 1 : 30'000);
    std::ranges::sort(weights, std::greater());
    Sweep plain(packing, variables, {f}, weights, /*may_sieve=*/false);
    const size_t rank = random.Below(3) * random.Below(10);
    std::multiset<Cost> least;
    Cost limit = kEndlessCost;
    int64_t work = 0;
    const auto keep_least = [&](Cost cost, uint64_t, const uint64_t*) {
      least.insert(cost);
      if (least.size() > rank + 1) least.erase(std::prev(least.end()));
      if (least.size() > rank) limit = *least.rbegin();
    };
    plain.Scan(0, plain.size(), limit, keep_least, work, INT64_MAX);
    const Cost cutoff = limit + 1;
    std::vector<std::pair<uint64_t, Cost>> expected;
    plain.Scan(
        0, plain.size(), cutoff,
        [&](Cost cost, uint64_t point, const uint64_t*) { expected.emplace_back(point, cost); },
        work, INT64_MAX);
    EXPECT_EQ(expected.back().second,
              CostAt(packing, {f}, weights, plain.Digits(expected.back().first)));
    OnEachInstructionSet([&] {
      Sweep sweep(packing, variables, {f}, weights);
      ASSERT_TRUE(sweep.has_sieve());
      std::vector<std::pair<uint64_t, Cost>> reported;
      const auto sink = [&](Cost cost, uint64_t point, const uint64_t*) {
        reported.emplace_back(point, cost);
      };
      // In pieces, and the later half first, so that it has to jump both ways.
      const uint64_t half = random.Below(sweep.size());
      for (auto [begin, end] : {std::pair(half, sweep.size()), std::pair(uint64_t{0}, half)}) {
        while (begin < end) {
          const uint64_t stop = std::min(end, begin + 1 + random.Below(sweep.size() / 3));
          begin = sweep.Scan(begin, stop, cutoff, sink, work, work + 6000);
        }
      }
      std::ranges::sort(reported);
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
