#include "search/internal/cost_scale.h"

#include <gtest/gtest.h>

#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

TEST(CostScale, RoundsTermsDownAndAmountsUpByLittle) {
  Random random(1);
  for (int round = 0; round < Rounds(300); ++round) {
    const Base base = std::vector{Base::Integer(2), Base::Integer(7), Base::E()}[round % 3];
    const Real largest = Real::Power(base, Rational(-1000 * round, 1 + round % 2));
    const CostScale scale(base, largest, 1 + random.Below(1000), {});
    const Real x = largest * Rational(1 + static_cast<int>(random.Below(13)), 13) *
                   Real::Power(base, Rational(-static_cast<int>(random.Below(99)), 2));
    const Cost below = scale.Below(x);
    const Cost above = scale.Above(x);
    EXPECT_LE(scale.Value(below), x) << "round " << round;
    EXPECT_GE(scale.Value(above), x) << "round " << round;
    EXPECT_LE(above - below, 2 + above / 1'000'000) << "round " << round;
  }
}

TEST(CostScale, HoldsCommonTermsExactly) {
  const std::vector<Real> sizes = {Rational(5, 2), Rational(1, 7)};
  const CostScale scale(Base::Integer(3), sizes[0], 100, sizes);
  const Real x = sizes[1] / 243;
  EXPECT_EQ(scale.Value(scale.Below(x)), x);
  EXPECT_EQ(scale.Above(x), scale.Below(x));
}

TEST(CostScale, RulesNothingOutWithANumberThatIsNotExact) {
  const CostScale scale(Base::Integer(2), 1, 10, {});
  for (const Real& x : {Real::Undefined(), Real::Approximately(0.5)}) {
    EXPECT_EQ(scale.Below(x), 0U);
    EXPECT_EQ(scale.Above(x), kEndlessCost);
  }
  EXPECT_EQ(scale.Above(Real::Infinity()), kEndlessCost);
}

}  // namespace
}  // namespace polydisc::internal
