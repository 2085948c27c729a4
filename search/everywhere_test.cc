#include "search/everywhere.h"

#include <gtest/gtest.h>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "field/internal/testing.h"
#include "functions/parse.h"

namespace polydisc {
namespace {

// The places with no solution, and after a question mark those that are undecided.
std::string Obstacles(const std::string& text, const EverywhereOptions& options = {}) {
  std::vector<std::string> names;
  const std::vector<DiscPolynomial> equations = Ok(ParseEquations(K("Q_2"), {text}, names));
  const Places places = Ok(SolveEverywhere(static_cast<int>(names.size()), equations, options));
  const std::string open = absl::StrJoin(places.UndecidedAt(), ", ");
  return absl::StrJoin(places.InsolubleAt(), " ") + (open.empty() ? "" : "? " + open);
}

std::string Projective(const std::string& text) { return Obstacles(text, {.projective = true}); }

TEST(Everywhere, AgreesWithSumsOfPowers) {
  EXPECT_EQ(Obstacles("x^2 + y^2 = 3"), "2 3");
  EXPECT_EQ(Obstacles("x^2 + y^2 + z^2 = 7"), "2");
  EXPECT_EQ(Obstacles("x^2 + y^2 + z^2 + w^2 = -1"), "real");
  // Fourth powers are 0 or 1 modulo 16 and 5. No three add up to 0 modulo 29.
  EXPECT_EQ(Projective("x^4 + y^4 + z^4"), "2 5 29 real");
  EXPECT_EQ(Projective("x^4 + y^4 + z^4 + w^4"), "2 5 real");
}

TEST(Everywhere, TakesPrimesOfAnySize) {
  const std::string p = (Rational(2).Pow(127) - 1).ToString();  // It is 3 modulo 4.
  EXPECT_EQ(Obstacles("x^2 + y^2 = " + p), "2 " + p);
  EXPECT_EQ(Obstacles("y^2 = -(x^2 + 1)^2 + " + p + "*(x + 1)"), p);
  const std::string pair = Projective(
      "x^2 + y^2 = " + p + "*(z*w + x*z + 3*w^2), z^2 + w^2 = " + p + "*(x*y + 2*y*w + y*z)");
  EXPECT_TRUE(absl::EndsWith(pair, p) && !absl::StrContains(pair, '?')) << pair;
}

TEST(Everywhere, NeedsNoFactorsOfADiscriminant) {
  EXPECT_EQ(
      Projective("(10^40 + 1)*x^3 + (3^80 + 2)*x*y*z + (7^50 + 4)*y^3 + x*z^2 - 11^40*z^3 + y^2*z"),
      "");
  EXPECT_EQ(Obstacles("y^2 = 2*x^200 + 3*x + 5"), "");
}

TEST(Everywhere, TakesOnlyTheDeterminantOfAConicToFactor) {
  EXPECT_EQ(Obstacles("(10^40*x + (10^40 + 1)*y)^2 + ((10^40 - 1)*x + 10^40*y)^2 = 3"), "2 3");
}

// The degrees have no common factor, so there is a rational branch at infinity.
TEST(Everywhere, TakesSparseCurvesOfHighDegree) {
  EXPECT_EQ(Obstacles("y^3 = 3*x^91 + 5*x + 7"), "");
}

TEST(Everywhere, DropsEquationsThatFollow) {
  EXPECT_EQ(Obstacles("x^2 + y^2 = 3, (x^2 + y^2 - 3)*(x + 1)"), "2 3");
  EXPECT_EQ(Obstacles("x*y = 1, x^2*y^2 = 2"), "every prime real");
}

TEST(Everywhere, SolvesLinearEquationsFirst) {
  EXPECT_EQ(Obstacles("x^2 + y^2 = z, z + w = 4, w = 1"), "2 3");
  EXPECT_EQ(Projective("x^2 + y^2 + z^2 + u - u"), "");
}

TEST(Everywhere, DecidesTheRealPlaceOfLonePointsAndPencils) {
  EXPECT_FALSE(absl::StrContains(Obstacles("y^2 = -(x^2 - 2)^2*(x^2 + 1)"), "real"));
  EXPECT_TRUE(
      absl::EndsWith(Projective("x^2 + 2*y^2 - z^2 + 3*x*w, 2*z^2 - y^2 + 5*w^2 + x*z"), "real"));
}

TEST(Everywhere, ListsWhatItCannotDecide) {
  EXPECT_EQ(Obstacles("(x^2 - 13)*(x^2 - 17)*(x^2 - 221)"), "? primes above 100");
  EXPECT_EQ(Obstacles("x^2 + y^2 = 3", {.limits = {.seconds = 0}}), "? 2, 3");
  EXPECT_TRUE(absl::StrContains(
      Obstacles("x^2 + y^2 = (2^127 - 1)*(2^107 - 1)", {.limits = {.seconds = 0}}),
      "primes dividing"));
}

TEST(Everywhere, RefusesOtherCoefficients) {
  EXPECT_TRUE(
      Refused(SolveEverywhere(1, {Ok(ParsePolynomial(K("Q_4"), "x - alpha"))}), "not rational"));
}

}  // namespace
}  // namespace polydisc
