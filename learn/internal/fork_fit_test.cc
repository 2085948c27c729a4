#include "learn/internal/fork_fit.h"

#include <gtest/gtest.h>

#include <cmath>

#include "field/support/first_numbers.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

// The loss is found here from the predictions, which share no code with the fit's gradient.
TEST(ForkFitter, ReachesAPointThatNoSmallChangeImproves) {
  constexpr int kRows = 60;
  constexpr double kPenalty = 0.3;
  const std::vector<int> parents = {-1, -1, 0, 0, 0, 1, 2, 2};
  Random random(1);
  for (int round = 0; round < 5; ++round) {
    ForkRows rows{{}, std::vector<std::vector<double>>(round % 3)};
    std::vector<int> leaves;
    std::vector<double> weights;
    for (int i = 0; i < kRows; ++i) {
      leaves.push_back(3 + static_cast<int>(random.Below(5)));
      weights.push_back(static_cast<double>(1 + random.Below(3)));
      rows.inputs.entries.emplace_back(0, static_cast<double>(random.Below(7) + leaves[i]) - 8);
      rows.inputs.entries.emplace_back(1 + random.Below(leaves[i] * leaves[i] / 2), 1);
      rows.inputs.EndList();
      for (std::vector<double>& chain : rows.chains) {
        for (int v = 0; v < 8; ++v)
          chain.push_back(v == leaves[i] ? -1 : -static_cast<double>(random.Below(4)));
      }
    }
    Workers workers(2);
    ForkWeights fit = ForkFitter(parents, rows, 30, leaves, weights, FirstNumbers(kRows))
                          .Fit(kPenalty, 1e-14, workers);
    const auto loss = [&] {
      double sum = 0;
      std::vector<double> reach;
      for (int i = 0; i < kRows; ++i) {
        fit.Reach(parents, rows, i, reach);
        EXPECT_NEAR(reach[3] + reach[4] + reach[5] + reach[6] + reach[7], 1, 1e-12);
        sum -= weights[i] * std::log(reach[leaves[i]]);
      }
      for (const auto& [node, weight] : fit.by_input.entries) sum += kPenalty * weight * weight / 2;
      for (const double bias : fit.biases) sum += 0.1 * bias * bias / 2;
      for (const std::vector<double>& trusts : fit.trusts)
        sum += std::pow(std::log(trusts[6] * static_cast<double>(fit.trusts.size())), 2) / 2;
      return sum;
    };
    std::vector<std::vector<double*>> unknowns;
    unknowns.reserve(fit.by_input.entries.size());

    for (auto& [node, weight] : fit.by_input.entries) unknowns.push_back({&weight});
    for (double& bias : fit.biases) unknowns.push_back({&bias});
    for (std::vector<double>& trusts : fit.trusts) unknowns.push_back({&trusts[6], &trusts[7]});
    EXPECT_LT(fit.by_input.entries.size(), 30 * 7 * 2 / 3);
    const double least = loss();
    for (const std::vector<double*>& together : unknowns) {
      for (const double step : {1e-3, -1e-3}) {
        for (double* x : together) *x += step;
        EXPECT_GT(loss(), least);
        for (double* x : together) *x -= step;
      }
    }
  }
}

}  // namespace
}  // namespace polydisc::internal
