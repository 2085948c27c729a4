#include "field/internal/big_float.h"

#include <gtest/gtest.h>

#include <cmath>

namespace polydisc::internal {
namespace {

TEST(BigFloat, HoldsWhatADoubleLoses) {
  const Real x = Rational(-3) * Rational(2).Pow(-20'000) * (1 + Rational(2).Pow(-100));
  EXPECT_EQ(BigFloat::FromReal(x).ToReal(), x);
  EXPECT_EQ(BigFloat::FromReal(x).Exponent(), -19'999);
  EXPECT_EQ(BigFloat::FromReal(x).ToDouble(-20'000), -3);
  EXPECT_GT(exp(BigFloat(0x1p-100)), 1);
  EXPECT_NEAR(log(BigFloat::FromReal(Exp(-30'000))).ToDouble(), -30'000, 1e-9);
  EXPECT_EQ((pow(BigFloat(9), 0.5) / 4 - 1).ToReal(), Rational(-1, 4));
}

TEST(BigFloat, PutsWhatIsNotANumberAboveInfinity) {
  const BigFloat undefined = -(BigFloat(0) / 0);
  EXPECT_GT(undefined, HUGE_VAL);
  EXPECT_EQ(undefined, log(BigFloat(-1)));
  EXPECT_TRUE(undefined.ToReal().is_undefined());
  EXPECT_EQ((1 / BigFloat(0)).ToReal(), Real::Infinity());
}

}  // namespace
}  // namespace polydisc::internal
