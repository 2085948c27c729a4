// The worked examples of the paper's section on polydisc spaces.

#include <cmath>

#include "field/internal/testing.h"
#include "geometry/algebra.h"
#include "geometry/children.h"
#include "geometry/convex_hull.h"
#include "geometry/extension.h"
#include "geometry/geodesic.h"
#include "geometry/parse.h"
#include "geometry/tangent.h"

namespace polydisc {
namespace {

Disc D(const char* text, const char* field = "Q_2") { return Ok(ParseDisc(K(field), text)); }
Polydisc P(const char* text, const char* field = "Q_2") {
  return Ok(ParsePolydisc(K(field), text));
}

TEST(Examples, PolydiscSpace) {
  EXPECT_EQ(D("B(3,1)"), D("B(1,1)"));
  EXPECT_FALSE(D("B(3,3/2)").is_rational());
  EXPECT_TRUE(
      Ok(Geodesic::Between(P("B(3,2)"), P("B(1,1)"), Metric::kHyperbolic)).Contains(P("B(3,3/2)")));
  EXPECT_EQ(D("B(7/4,-1)").ToString(), "B(1/4,-1)");
  EXPECT_EQ(D("-1 + O(2^2)").ToString(), "B(3,2)");
}

TEST(Examples, Metric) {
  EXPECT_EQ(Distance(D("0"), D("1"), Metric::kAbsolute), 2);
  EXPECT_EQ(Distance(D("1"), D("3"), Metric::kAbsolute), 1);
  EXPECT_EQ(Distance(D("B(0,2)"), D("B(3,2)"), Metric::kHyperbolic), 4);
  EXPECT_EQ(Distance(D("0"), D("B(0,0)"), Metric::kHyperbolic), Real::Infinity());
  EXPECT_EQ(Ok(Geodesic::Between(P("0"), P("1"), Metric::kAbsolute)).At(Rational(3, 8)).ToString(),
            "B_abs(0,3/4)");
  EXPECT_TRUE(Refused(Geodesic::Between(P("0"), P("1"), Metric::kHyperbolic), "no geodesic"));
}

TEST(Examples, ConvexHull1d) {
  EXPECT_EQ(D("B(0,-1)"), D("B_abs(0,2)"));
  const HullTree hull({D("3"), D("0"), D("B(0,-1)"), D("2"), D("1")});
  EXPECT_EQ(Polydisc(hull.vertices()).ToString(), "B(0,-1), B(0,0), B(0,1), 0, 2, B(1,1), 1, 3");
  EXPECT_FALSE(hull.Contains(D("B(4,3)")));
}

TEST(Examples, ConvexHull2d) {
  std::vector<Polydisc> square = {P("B(0,1),B(0,1)"), P("B(1,1),B(0,1)"), P("B(0,1),B(1,1)"),
                                  P("B(1,1),B(1,1)")};
  const auto inside = [&](const char* query) {
    return Ok(HullContains(square, P(query), Metric::kHyperbolic));
  };
  EXPECT_TRUE(inside("B(1,1),B(0,0)"));
  EXPECT_TRUE(inside("B(1,1/2),B(0,1/2)"));
  EXPECT_FALSE(inside("B(1,2),B(0,0)"));
  square.pop_back();
  EXPECT_TRUE(inside("B(1,1/2),B(0,1/2)"));
  EXPECT_FALSE(inside("B(1,1/2),B(0,0)"));
}

// The cosine of the comparison angle depends on how the two geodesics are approached, unless p = 2.
TEST(Examples, AnglesAreNotDefined) {
  const Polydisc base = P("B(0,0),B(0,0)");
  const Tangent first = Ok(Tangent::Between(base, P("B(0,-1),B(0,0)"), Metric::kAbsolute));
  const Tangent second = Ok(Tangent::Between(base, P("B(0,0),B(0,-1)"), Metric::kAbsolute));
  EXPECT_NE(first, second);
  const auto cosine = [&](int p, const Rational& s, const Rational& t) {
    const double across =
        Distance(*first.After(s), *second.After(t), Metric::kAbsolute, Ok(Norm::L(p))).ToDouble();
    return ((s * s + t * t).ToDouble() - across * across) / (2 * s * t).ToDouble();
  };
  EXPECT_NEAR(cosine(3, {1, 100}, {1, 100}), 1 - std::cbrt(4.0) / 2, 1e-9);
  EXPECT_NEAR(cosine(3, {1, 100}, {2, 100}), (5 - std::cbrt(81.0)) / 4, 1e-9);
  EXPECT_NEAR(cosine(2, {1, 100}, {2, 100}), 0, 1e-9);
}

TEST(Examples, TangentDirections) {
  const auto direction = [](const char* from, const char* to) {
    return Direction::Between(D(from), D(to)).ToString();
  };
  EXPECT_EQ(Ok(DirectionsAt(D("B(0,1)"))).size(), 3U);
  EXPECT_EQ(direction("B(0,1)", "B(1,5)"), "inf");
  EXPECT_EQ(direction("B(0,1)", "B(4,3/2)"), "0");
  EXPECT_EQ(direction("B(0,1)", "B(6,3/2)"), "1");
  EXPECT_EQ(Ok(DirectionsAt(D("B(0,1/2)"))).size(), 2U);
  EXPECT_EQ(direction("B(0,1/2)", "B(2,2)"), "0");
}

TEST(Examples, ProductDoesNotDistribute) {
  const Disc a = D("B(0,0)");
  EXPECT_EQ(a * (D("1") + D("-1")), D("0"));
  EXPECT_EQ(a * D("1") + a * D("-1"), a);
}

TEST(Examples, Extension) {
  const Field k = K("F_2((t))");
  const Inclusion ramified = Ok(Inclusion::Create(k, K("F_2((t^(1/2)))")));
  const Inclusion unramified = Ok(Inclusion::Create(k, K("F_4((t))")));
  EXPECT_EQ(Ok(NewDirections(ramified, D("B(1,1/2)", "F_2((t))"))).size(), 1U);
  EXPECT_TRUE(Ok(NewDirections(ramified, D("B(1,1)", "F_2((t))"))).empty());
  EXPECT_EQ(Ok(DirectionsAt(Ok(Extend(unramified, Disc::Gauss(k))))).size(), 5U);
}

TEST(Examples, Children) {
  std::string all;
  const Children children = Ok(Children::Of(P("B(0,0),B(0,0)", "Q_3")));
  for (const Polydisc& child : children) all += child.ToString() + "; ";
  EXPECT_EQ(all,
            "B(0,1), B(0,0); B(1,1), B(0,0); B(2,1), B(0,0); B(0,0), B(0,1); B(0,0), B(1,1); "
            "B(0,0), B(2,1); ");
  const Children many = Ok(Children::Of(P("B(0,0),B(0,0)", "Q_2305843009213693951"), 2));
  EXPECT_EQ(many.size(), Rational(2305843009213693951).Pow(2));
  EXPECT_EQ((*++many.begin()).ToString(), "B(0,1), B(1,1)");
  EXPECT_TRUE(Refused(Children::Of(P("B(0,0)", "Q((t))")), "infinite"));
}

TEST(ParsePolydisc, NamesTheCause) {
  EXPECT_TRUE(Refused(ParsePolydisc(K("Q_2"), "B(0,0),B(1,2)", 3), "2 coordinates"));
  EXPECT_TRUE(Refused(ParseDisc(K("Q_2"), "B(1)"), "centre and a radius"));
  EXPECT_TRUE(Refused(ParseDisc(K("Q_2"), "B(-1,10^12)"), "limit"));
  EXPECT_TRUE(Refused(ParseDisc(K("F_2((t))"), "1/(1+t) + O(t^(10^12))"), "limit"));
}

}  // namespace
}  // namespace polydisc
