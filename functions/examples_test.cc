// The worked examples of the paper's section on functions.

#include "field/internal/testing.h"
#include "functions/parse.h"
#include "functions/piecewise.h"
#include "functions/slope.h"

namespace polydisc {
namespace {

// The pieces of val f on B(center, v) for v from -1 to 5, as "from v: intercept + slope v".
std::string Pieces(const char* polynomial, const std::string& center) {
  const Field k = K("F_2((t))");
  const Geodesic branch =
      Ok(Geodesic::Between(Ok(ParsePolydisc(k, "B(" + center + ",-1)")),
                           Ok(ParsePolydisc(k, "B(" + center + ",5)")), Metric::kHyperbolic));
  std::string text;
  for (const LinearPiece& piece : Ok(ValuationAlong(Ok(ParsePolynomial(k, polynomial)), branch))) {
    const Rational slope = piece.slope / 6;
    text += "from " + (6 * piece.start - 1).ToString() + ": " +
            (piece.intercept + slope).ToString() + "+" + slope.ToString() + "v; ";
  }
  return text;
}

TEST(Examples, Formula) {
  const char* f = "(x+1)*(x+t^2)*(x+t^4)";
  EXPECT_EQ(Pieces(f, "1"), "from -1: 0+3v; from 0: 0+1v; ");
  EXPECT_EQ(Pieces(f, "t"), "from -1: 0+3v; from 0: 0+2v; from 1: 2+0v; ");
  EXPECT_EQ(Pieces(f, "t^2"), "from -1: 0+3v; from 0: 0+2v; from 2: 2+1v; ");
  EXPECT_EQ(Pieces(f, "t^4"), Pieces(f, "t^2"));
}

TEST(Examples, FormulaWithDiscCoefficients) {
  const Field k = K("F_2((t))");
  const Objective f = Ok(ParseObjective(k, "val(B(1/(1+t),3)*x + B(1/(1+t^2),5))"));
  for (int v = -2; v <= 7; ++v) {
    EXPECT_EQ(Ok(f.Evaluate({Disc::FromValuative(k, {}, v)})), std::min(0, v));
    EXPECT_EQ(Ok(f.Evaluate({Disc::FromValuative(k, Ok(ParseElement(k, "1/(1+t)")), v)})),
              std::min(v, 3));
  }
}

TEST(Examples, TheSupremumIsOverTheClosure) {
  const Field k = K("Q_2");
  const Polynomial f = Ok(ParsePolynomial(k, "x^2 - x"));
  EXPECT_EQ(f.Abs(Polydisc::Gauss(k, 1)).absolute(), 1);
  for (int x = 0; x < 4; ++x) EXPECT_GE(k.Val(f({k.FromRational(x)})), 1);
}

// The degree can be 0 beside a root if some radius stays constant.
TEST(Examples, DegreeCriterionNeedsAllRadiiToMove) {
  const Field k = K("Q_2");
  const Tangent up = Ok(Tangent::Between(
      Polydisc::Gauss(k, 2), Ok(ParsePolydisc(k, "B(0,0),B(0,-1)")), Metric::kAbsolute));
  EXPECT_EQ(Degree(Polynomial::Variable(k, 0), up), 0);
  EXPECT_EQ(Degree(Polynomial::Variable(k, 1), up), 1);
}

// With radii that move in opposite directions, the slope can be 0 while the degree is not.
TEST(Examples, SlopeAndDegreeDifferInTwoDimensions) {
  const Field k = K("Q_2");
  const Polynomial f = Ok(ParsePolynomial(k, "x*y"));
  const Polydisc target = Ok(ParsePolydisc(k, "B(0,1),B(0,-1)"));
  EXPECT_EQ(Slope(f, Ok(Tangent::Between(Polydisc::Gauss(k, 2), target, Metric::kHyperbolic))), 0);
  EXPECT_EQ(Degree(f, Ok(Tangent::Between(Polydisc::Gauss(k, 2), target, Metric::kAbsolute))), 2);
}

}  // namespace
}  // namespace polydisc
