#include "field/parse.h"

#include "field/inclusion.h"
#include "field/internal/testing.h"

namespace polydisc {
namespace {

std::string Shown(const char* field, const std::string& text) {
  return Ok(ParseElement(K(field), text)).ToString();
}

TEST(ParseField, NamesTheCause) {
  EXPECT_TRUE(Refused(ParseField("Q_6"), "not a prime"));
  EXPECT_TRUE(Refused(ParseField("Q_1"), "not a prime"));
  EXPECT_TRUE(Refused(ParseField("F_0((t))"), "not a prime"));
  EXPECT_TRUE(Refused(ParseField("Q_9223372036854775837"), "limit"));
  EXPECT_TRUE(Refused(ParseField("Q_2(3^(1/2))"), "root of 2"));
  EXPECT_TRUE(Refused(ParseField("Q_2(2^(1/0))"), "positive integer"));
  EXPECT_TRUE(Refused(ParseField("R"), "Q((t))"));
  EXPECT_TRUE(
      Refused(ParseField("Q_5(i)"), "not irreducible over Q_5: its factors have the degrees 1, 1"));
  EXPECT_TRUE(Refused(ParseField("Q_2[a]/(a^2 + b)"), "has 'b'"));
  EXPECT_TRUE(Refused(ParseField("Q_2[a]/(a + 1/a)"), "cannot divide"));
  EXPECT_TRUE(Refused(ParseField("Q_2[a]/(a^99999 - 2)"), "limit of 256"));
  EXPECT_TRUE(Refused(ParseField("Q_2[a]/(a^2 - 2^99999)"), "limit"));
  EXPECT_TRUE(Refused(ParseField("Q_2[O]/(O^2 + 1)"), "cannot be the name"));
  EXPECT_TRUE(Refused(ParseField("Q_4[a]/(a^2 - 2)"), "not Q_4"));
  EXPECT_EQ(K("Qp(2)[i]/(2*i^2 + 2)"), K("Q_2(i)"));
  EXPECT_NE(K("Q_2[a]/(a^2 + 1)"), K("Q_2[a]/(a^2 + 2)"));
  EXPECT_EQ(K("Q_9223372036854775783").residue_field().prime(), 9223372036854775783U);
}

TEST(ParseElement, ReadsEachKindOfField) {
  EXPECT_EQ(Shown("Q_3", "-2^2 + 0.25"), "-15/4");
  EXPECT_EQ(Shown("Q_4", "alpha^3"), "1");
  EXPECT_EQ(Shown("Q_2(2^(1/2))", "1/2^(1/2)"), "1/2*2^(1/2)");
  EXPECT_EQ(Shown("Q_2(i)", "1/(1 + i)"), "1/2 - 1/2*i");
  EXPECT_EQ(Shown("Q_2(sqrt(5))", "(1 + sqrt(5))^2"), "6 + 2*sqrt(5)");
  EXPECT_EQ(Shown("Q_3[t]/(t^3 - 3)", "t^4"), "3*t");
  EXPECT_EQ(Shown("F_2((t))", "(1 + t)/(t + t^3)"), "t^(-1)/(1 + t)");
  EXPECT_EQ(Shown("F_4((t^(1/2)))", "(alpha t^(1/2))^2"), "t + alpha*t");
  EXPECT_EQ(Shown("Q((t))", "(t^2 - 1)/(t - 1) - t"), "1");
}

TEST(ParseElement, ReadsPastedText) {
  EXPECT_EQ(Shown("Q_5", "2**3 \u2212 2\u00b7(1 + 3\u00b2) + 2\u207b\u00b9"), "-23/2");
}

TEST(ParseElement, PointsAtTheColumn) {
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), "1 + * 2"), "column 5"));
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), "\u22121 $"), "column 4"));
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), "1 +\n t"), "line 2, column 2"));
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), "2^(1/2)"), "not in Q_2"));
  EXPECT_TRUE(Refused(ParseElement(K("F_2((t))"), "1/2"), "zero"));
  EXPECT_TRUE(Refused(ParseElement(K("F_2((t))"), "0.5"), "zero"));
}

TEST(ParseElement, RefusesPastItsLimits) {
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), "9^9^9^9"), "limit"));
  EXPECT_TRUE(Refused(ParseElement(K("F_3((t))"), "(1 + t)^999999999"), "limit"));
  EXPECT_TRUE(Refused(ParseElement(K("Q_2"), std::string(100000, '(')), "limit"));
}

TEST(LaurentField, HoldsSparseSeriesPastAWord) {
  const Field k = K("F_2((t^(1/1000000000000000000000000)))");
  const Element x = Ok(ParseElement(k, "t^(1/1000000000000000000000000) + t^3 + t^5"));
  EXPECT_EQ(k.Val(x), k.step());
  EXPECT_EQ(k.Expand(x * x, 7).size(), 2U);
  EXPECT_EQ(x * x / x, x);
  EXPECT_TRUE(Refused(k.CheckDigits(x.Inverse(), 9), "limit"));
}

TEST(Inclusion, FollowsConwaysRule) {
  const Inclusion series = Ok(Inclusion::Create(K("F_4((t))"), K("F_16((t))")));
  EXPECT_EQ(Ok(series.Map(series.from().FromDigit(2))), series.to().FromDigit(2).Pow(5));
  const Inclusion padic = Ok(Inclusion::Create(K("Q_4"), K("Q_16")));
  EXPECT_TRUE(Refused(padic.Map(padic.from().FromDigit(2)), "no exact form"));
  EXPECT_TRUE(Refused(Inclusion::Create(K("Q_4"), K("Q_8")), "not an extension"));
}

TEST(ResidueField, FindsRootsInLargeFields) {
  for (const uint64_t q : {uint64_t{409}, uint64_t{256}, uint64_t{1000003} * 1000003}) {
    const ResidueField f = Ok(ResidueField::OfSize(q));
    const Digit a = 7;
    const Digit b = q - 2;
    EXPECT_EQ(f.Roots({f.Multiply(a, b), f.Negate(f.Add(a, b)), 1}), (std::vector<Digit>{a, b}));
  }
}

}  // namespace
}  // namespace polydisc
