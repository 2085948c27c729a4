#include "field/real.h"

#include "field/internal/testing.h"
#include "field/magnitude.h"

namespace polydisc {
namespace {

Real TwoTo(const Rational& r) { return Real::Power(Base::Integer(2), r); }

TEST(Real, RootsOfTheBaseAreExact) {
  const Real root = TwoTo({1, 2});
  EXPECT_EQ((root * root).rational(), 2);
  EXPECT_EQ((1 / (1 + root)).ToString(), "-1 + 2^(1/2)");
  EXPECT_EQ(Real::Power(Base::Integer(8), {1, 3}).rational(), 2);
  EXPECT_EQ(Real(Rational(9, 4)).Pow({3, 2}).rational(), Rational(27, 8));
  EXPECT_EQ(TwoTo(-201).Pow({1, 2}), TwoTo({-201, 2}));
}

TEST(Real, TellsApartWhatDoublesCannot) {
  EXPECT_GT(TwoTo({1, 2}) + TwoTo(-1200), TwoTo({1, 2}));
  // Convergents of the square root of 2 fall on alternate sides of it.
  Rational convergent = 1;
  for (int i = 0; i < 200; ++i, convergent = 1 + 1 / (1 + convergent))
    EXPECT_EQ(convergent < TwoTo({1, 2}), i % 2 == 0);
  // Partial sums of the series stay below e.
  Rational sum;
  Rational term = 1;
  for (int i = 1; i < 100; term /= i++) EXPECT_LT(sum += term, Exp(1));
  EXPECT_GT(sum + 2 * term, Exp(1));
}

TEST(Real, CancelsPowersOfE) {
  const Real x = Exp(-1);
  EXPECT_EQ(((1 - x * x) / (1 - x) - x).rational(), 1);
  EXPECT_EQ(Log(Exp(Rational(3, 7))).rational(), Rational(3, 7));
  EXPECT_LT(Exp(-Rational(10).Pow(30)), Exp(-Rational(10).Pow(29)));
}

TEST(Real, PrintsAtAnyScale) {
  EXPECT_EQ(TwoTo(-1200).ToDecimal(), "5.80771e-362");
  EXPECT_EQ(TwoTo(-100000).ToDecimal(4), "1.001e-30103");
}

TEST(Real, OrdersInfinityAndTheUndefined) {
  EXPECT_EQ(Real(1) / 0, Real::Infinity());
  EXPECT_TRUE((Real(0) / 0).is_undefined());
  EXPECT_LT(TwoTo(100000), Real::Infinity());
  EXPECT_LT(Real::Infinity(), Real::Undefined());
  EXPECT_FALSE(Log(2).is_exact());
}

TEST(Magnitude, HasOneFormForEachSize) {
  const Base two = Base::Integer(2);
  EXPECT_EQ(Magnitude::FromAbsolute(two, Rational(1, 8)).valuation(), 3);
  const Magnitude between = Magnitude::FromAbsolute(two, Rational(3, 4));
  EXPECT_FALSE(between.has_valuation());
  EXPECT_EQ(between.CeilValuation(1), 1);
  EXPECT_EQ(between.CeilValuation({1, 100}), Rational(42, 100));
  EXPECT_LT(between, Magnitude::FromValuation(two, 0));
  EXPECT_EQ((between * Magnitude::FromAbsolute(two, Rational(2, 3))).valuation(), 1);
}

}  // namespace
}  // namespace polydisc
