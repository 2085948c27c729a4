#include "search/internal/sparse/line_search.h"

#include <gtest/gtest.h>

#include <vector>

#include "absl/types/span.h"
#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Some step that makes a row 0 is the best, so each of those is tried.
TEST(LineSearch, FindsTheBestStepAndItsGain) {
  Random random(1);
  int deep = 0;
  for (int round = 0; round < Rounds(600); ++round) {
    const Field field =
        K(std::vector{"Q_2", "Q_3", "Q_5", "Q_1000003", "Q_4", "F_3((t))"}[round % 6]);
    const Levels levels(field);
    const ResidueField& residues = field.residue_field();
    LineSearch search(levels, field.base().Log2(), 1);
    const int count = 1 + static_cast<int>(random.Below(14));
    std::vector<Element> slopes(count, field.One());
    std::vector<Element> values(count);
    std::vector<double> weights(count);
    std::vector<LineSearch::Row> rows;
    LineSearch::Options options{.toll = random.Below(3) == 0 ? 0.3 : 0};
    // The rows' zeros share their first digits in a few clusters.
    const std::vector<Element> clusters = {Element(), RandomInteger(field, random, 3),
                                           RandomInteger(field, random, 3)};
    for (int i = 0; i < count; ++i) {
      if (const Element slope = RandomInteger(field, random, 2); round % 4 == 0 && !slope.is_zero())
        slopes[i] = slope;
      values[i] = -slopes[i] * (clusters[random.Below(3)] +
                                field.FromDigit(random.Below(2)) *
                                    levels.Power(static_cast<int>(random.Below(5)) - 1));
      weights[i] = 1 + static_cast<double>(random.Below(3));
      const double size = weights[i] * field.Abs(slopes[i]).absolute().ToDouble();
      if (values[i].is_zero()) {
        options.held += size;
        continue;
      }
      const int64_t own = levels.Of(slopes[i]);
      const int64_t level = levels.Of(values[i]);
      const Digit vote = residues.Multiply(residues.Negate(levels.Leading(values[i], level)),
                                           residues.Inverse(levels.Leading(slopes[i], own)));
      rows.push_back({static_cast<int>(level - own), 0, vote, size, &slopes[i], &values[i]});
    }
    const auto loss = [&](const Element& step) {
      double sum = step.is_zero() ? 0 : options.toll;
      for (int i = 0; i < count; ++i)
        sum += weights[i] * field.Abs(values[i] + slopes[i] * step).absolute().ToDouble();
      return sum;
    };
    double least = loss({});
    for (int i = 0; i < count; ++i) least = std::min(least, loss(-values[i] / slopes[i]));
    const LineSearch::Step best = search.Best(absl::MakeSpan(rows), options);
    const double rounding = 1e-10 * (1 + loss({}));
    ASSERT_NEAR(loss(best.step), least, rounding) << round;
    ASSERT_NEAR(best.gain, loss({}) - least, rounding) << round;
    deep += !best.step.is_zero() && levels.Of(best.step) > 0 ? 1 : 0;
  }
  EXPECT_GT(deep, Rounds(30));
}

}  // namespace
}  // namespace polydisc::internal
