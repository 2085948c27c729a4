#include "field/rational.h"

#include "absl/hash/hash.h"
#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

TEST(Rational, ReadsDecimalsExactly) {
  EXPECT_EQ(Ok(Rational::Parse("0.1")), Rational(1, 10));
  EXPECT_EQ(Ok(Rational::Parse(" -2.5E-1 ")), Rational(-1, 4));
  EXPECT_EQ(Ok(Rational::Parse("1.0000000000000002e-06")).ToString(),
            "5000000000000001/5000000000000000000000");
  EXPECT_EQ(Ok(Rational::Parse("-10/4")).ToString(), "-5/2");
}

TEST(Rational, RefusesWhatIsNoNumber) {
  for (const char* text : {"", ".", "1e", "1/", "1.2.3", "three", "--1"})
    EXPECT_TRUE(Refused(Rational::Parse(text), "not a number")) << text;
  EXPECT_TRUE(Refused(Rational::Parse("1/0"), "zero"));
  EXPECT_TRUE(Refused(Rational::Parse("1e99999999999999999999"), "limit"));
}

TEST(Rational, CrossesTheWordBoundary) {
  const Rational edge = (int64_t{1} << 62) - 1;
  EXPECT_EQ((edge + 1).ToString(), "4611686018427387904");
  EXPECT_EQ((-edge - 1).ToString(), "-4611686018427387904");
  EXPECT_EQ(edge + 1 - 1, edge);
  EXPECT_EQ(absl::HashOf(edge * edge / edge), absl::HashOf(edge));
  EXPECT_EQ(Rational(INT64_MIN).ToString(), "-9223372036854775808");
  EXPECT_EQ(Rational(UINT64_MAX).ToInt64(), std::nullopt);
  Rational sum = edge;
  sum.AddProduct(edge, edge);
  EXPECT_EQ(sum, edge * (edge + 1));
}

// The same sum scaled by 3^-50, which is too large for words, goes through FLINT.
TEST(Rational, AddsAndComparesInWordsAsFlintDoes) {
  internal::Random random(1);
  const auto draw = [&] {
    const Rational top = static_cast<int64_t>(random.Next()) >> (1 + random.Below(63));
    return top * Rational(2).Pow(-static_cast<int>(random.Below(21))) *
           Rational(5).Pow(-static_cast<int>(random.Below(21))) / (random.Below(8) == 0 ? 3 : 1);
  };
  const Rational tiny = Rational(3).Pow(-50);
  for (int round = 0; round < 20'000; ++round) {
    const Rational a = draw();
    const Rational b = random.Below(8) == 0 ? a : draw();
    ASSERT_EQ((a + b).ToString(), ((a * tiny + b * tiny) / tiny).ToString());
    ASSERT_EQ((a - b).ToString(), ((a * tiny - b * tiny) / tiny).ToString());
    ASSERT_EQ(a <=> b, a * tiny <=> b * tiny);
    ASSERT_EQ(a.IsClearedBy(b.denominator()), (a * b.denominator()).is_integer());
    const std::string digits = std::to_string(random.Next() >> random.Below(64));
    const size_t point = random.Below(digits.size() + 1);
    ASSERT_EQ(
        Ok(Rational::Parse(digits.substr(0, point) + "." + digits.substr(point))).ToString(),
        Ok(Rational::Parse(digits + "/1" + std::string(digits.size() - point, '0'))).ToString());
  }
}

TEST(Rational, HasOrdersAndResidues) {
  EXPECT_EQ(Rational(50, 3).Order(5), 2);
  EXPECT_EQ((Rational(7).Pow(-90) * 3).Order(7), -90);
  EXPECT_EQ(Rational(-1, 3).Mod(8), 5U);
  EXPECT_EQ(Rational(-7, 2).Floor(), -4);
  EXPECT_EQ(Gcd(Rational(1, 4), Rational(1, 6)), Rational(1, 12));
  EXPECT_DOUBLE_EQ(Rational(2).Pow(-5000).Log2(), -5000);
}

}  // namespace
}  // namespace polydisc
