#include "search/solve.h"

#include <gtest/gtest.h>

#include "absl/status/statusor.h"
#include "field/internal/testing.h"
#include "field/support/clock.h"
#include "functions/parse.h"
#include "search/internal/proof_testing.h"
#include "search/minimize.h"

namespace polydisc {
namespace {

absl::StatusOr<Solutions> SolveText(const std::string& field, const std::string& text,
                                    SolveOptions options = {}) {
  std::vector<std::string> names;
  const std::vector<DiscPolynomial> equations = Ok(ParseEquations(K(field), {text}, names));
  options.limits.nodes = options.limits.nodes.value_or(5000);
  return Solve(K(field), static_cast<int>(names.size()), equations, options);
}

std::optional<bool> Soluble(const std::string& field, const std::string& text,
                            const SolveOptions& options = {}) {
  return Ok(SolveText(field, text, options)).soluble;
}

// The number of solutions, or -1 if they are not proven to be all.
int CountAll(const std::string& field, const std::string& text, bool projective = false) {
  const Solutions found = Ok(SolveText(field, text, {.projective = projective, .all = true}));
  return found.complete ? static_cast<int>(found.solutions.size()) : -1;
}

TEST(Solve, TakesNoToleranceForAnAnswer) {
  EXPECT_EQ(Soluble("Q_5", "x^2 = 5^41"), false);
  EXPECT_EQ(Soluble("Q_7", "(x*y - 1)^2 = 7^31*(x^2 + 1)^2"), false);
  EXPECT_EQ(Soluble("Q_7", "(x*y - 1)^2 = 2*7^30*(x^2 + 1)^2"), true);
}

TEST(Solve, LooksOutsideTheUnitPolydisc) {
  EXPECT_EQ(CountAll("Q_5", "5^100*x^2 = -1"), 2);
  EXPECT_EQ(Soluble("Q_3", "y^2 = x^4 + 3*x + 2"), true);
  EXPECT_EQ(Soluble("Q_3", "y^2 = 3*x^8 - x^4 + 2 + 3*x"), true);
  EXPECT_EQ(Soluble("Q_5", "x*y = 1, x*y = 2"), false);
  EXPECT_EQ(Soluble("Q_1000003", "y^4 = 2*x^6 + 1000003*(x^3 + 1)"), false);
}

TEST(Solve, GivesTheJacobian) {
  const Solution root = Ok(SolveText("Q_2", "x^2 = 17, y = 3", {.precision = 5})).solutions.at(0);
  EXPECT_EQ(root.proof, Solution::Proof::kHensel);
  EXPECT_EQ(root.jacobian_valuation, 1);
  EXPECT_EQ(Reason(root, {"x", "y"}), "Hensel's lemma in x, y, with a Jacobian of valuation 1");
  EXPECT_TRUE(root.polydisc[0].ToString() == "B(9,5)" || root.polydisc[0].ToString() == "B(23,5)");
}

TEST(Solve, FindsSingularSolutions) {
  EXPECT_EQ(CountAll("Q_3", "(3*x - 1)^2 + (y - 5)^2"), 1);
  EXPECT_EQ(CountAll("Q_7", "x^2 - 2, (x - y)^2 + (x^2 - 2)*y"), 2);
  EXPECT_EQ(CountAll("F_2((t))", "x^2 + x = t, y^2 = x^2*t^2"), 2);
  EXPECT_EQ(CountAll("F_2((t))", "x^2 = t"), 0);
  EXPECT_EQ(Soluble("Q_7", "(x^2 - 2)^2 + (y^2 - 11)^2"), true);
}

TEST(Solve, TakesMoreEquationsThanConditions) {
  EXPECT_EQ(
      Soluble("Q_7", "x*z - y^2, y*w - z^2, x*w - y*z, x^2 + w^2 = 2*v^2", {.projective = true}),
      true);
  EXPECT_EQ(CountAll("Q_7", "x^2 - 2, y^2 - 2, x*y - 2"), 2);
}

TEST(Solve, LetsNoEquationStarveAnother) {
  EXPECT_EQ(Soluble("Q_2", "x^2 + y^2 + 1, z^2 + w^2 = x, u^2 = 3 + z*w"), false);
}

// It is u^4 + v^4 + 3 * 7^2 * w^4 + 3 * 7^7 * s^4, and -1 is no fourth power modulo 7.
TEST(Solve, PrefersHyperplanesToLinks) {
  EXPECT_EQ(Soluble("Q_7",
                    "(x + 3*y + 3*z + 2)^4 + (2*x + 2*y + 3*z + 1)^4 + 147*(3*x + 3*y + z + 3)^4 + "
                    "3*7^7*(2*x + 3*y + 2*z + 3)^4"),
            false);
}

TEST(Solve, CountsEachProjectivePointOnce) {
  EXPECT_EQ(CountAll("Q_7", "x*y*(x - y)*(x - 7*y)*(7*x - y)", true), 5);
  EXPECT_EQ(CountAll("Q_7", "x", true), 0);
}

TEST(Solve, SaysWhenThereAreInfinitelyMany) {
  for (const char* text : {"x*y = 1", "x^2 - 2 + y - y"}) {
    const Solutions found = Ok(SolveText("Q_7", text, {.all = true}));
    EXPECT_TRUE(found.soluble == true && !found.complete);
    EXPECT_EQ(found.stopped_by, "there are infinitely many solutions");
  }
}

TEST(Solve, SaysWhatTheDigitsDecide) {
  EXPECT_EQ(CountAll("Q_5", "(1 + O(5^6))*x^2 = 4 + O(5^3), y = x^3"), 2);
  EXPECT_EQ(Soluble("Q_5", "x^2 - 2*y^2 = 5 + O(5^3)"), false);
  const Solutions found = Ok(SolveText("Q_5", "x^2 = O(5^3)"));
  EXPECT_EQ(found.soluble, std::nullopt);
  EXPECT_EQ(found.stopped_by, "the coefficients have too few digits");
}

// Ten quadrics in ten unknowns go to the search in words. With digits for coefficients, the first
// digits of a solution are a solution too.
TEST(Solve, SweepsInWordsAsExhaustionDoes) {
  const Field field = K("F_2((t))");
  internal::Random random(1);
  int soluble = 0;
  for (int round = 0; round < 20; ++round) {
    std::vector<Polynomial> equations;
    for (int k = 0; k < 10; ++k) {
      std::vector<Polynomial::Term> terms =
          internal::RandomPolynomial(field, random, 10, 2).terms();
      for (Polynomial::Term& term : terms) term.coefficient = field.DigitAt(term.coefficient, 0);
      equations.emplace_back(field, terms);
    }
    bool expected = false;
    for (const std::vector<Digit>& digits : internal::AllDigits(2, 10)) {
      std::vector<Element> x;
      x.reserve(digits.size());
      for (const Digit digit : digits) x.push_back(field.FromDigit(digit));
      expected |=
          std::ranges::all_of(equations, [&](const Polynomial& f) { return f(x).is_zero(); });
    }
    soluble += expected ? 1 : 0;
    EXPECT_EQ(Ok(Solve(field, 10, {equations.begin(), equations.end()},
                       {.start = Polydisc::Gauss(field, 10)}))
                  .soluble,
              expected);
  }
  EXPECT_TRUE(soluble > 2 && soluble < 18) << soluble;
}

TEST(Solve, DoesNotDependOnThreads) {
  const std::string text = "x^3 - 2*y*z + 5, y^3 - x*z - 7, z^2 - x*y + x - 3";
  EXPECT_EQ(Ok(SolveText("Q_5", text, {.all = true, .threads = 1})).BriefReport(),
            Ok(SolveText("Q_5", text, {.all = true, .threads = 3})).BriefReport());
}

TEST(Solve, IsUndecidedWhenCutShort) {
  const Solutions found = Ok(SolveText("Q_5", "x^2 = 5^41", {.limits = {.nodes = 3}}));
  EXPECT_EQ(found.BriefReport(), "undecided: node limit\n");
  EXPECT_EQ(Soluble("Q_5", "x^2 = 5^41", {.limits = {.seconds = 0}}), std::nullopt);
}

// A limit that falls at any look at the clock gives no false answer.
TEST(Solve, StaysTrueAtAnyDeadline) {
  const internal::SteppedClock clock(1);
  for (int looks = 0; looks < 400; looks += 1 + looks / 16) {
    const SolveOptions options{.all = true, .limits = {.seconds = looks}};
    const Solutions found = Ok(SolveText("Q_7", "x^2 - 2, (x - y)^2 + (x^2 - 2)*y", options));
    EXPECT_NE(found.soluble, false);
    EXPECT_TRUE(!found.complete || found.solutions.size() == 2);
    EXPECT_NE(Soluble("Q_7", "(x*y - 1)^2 = 7^5", options), true);
  }
}

TEST(Solve, RefusesBadInput) {
  EXPECT_TRUE(Refused(SolveText("Q_5", "x, x^2 = y", {.projective = true}), "equation 2"));
  const Polydisc unscaled = Ok(ParsePolydisc(K("Q_5"), "2,1"));
  EXPECT_TRUE(
      Refused(SolveText("Q_5", "x = 2*y", {.projective = true, .start = unscaled}), "scaled"));
  EXPECT_TRUE(Refused(SolveText("Q((t))", "x"), "finite residue field"));
  EXPECT_TRUE(Refused(Solve(K("Q_5"), 0, {Polynomial::Variable(K("Q_5"), 0)}), "more than 0"));
  EXPECT_TRUE(Refused(Solve(K("Q_5"), 1, {Polynomial::Variable(K("Q_7"), 0)}), "not over Q_5"));
  EXPECT_TRUE(Refused(Solve(K("Q_5"), 201, {}), "200"));
}

TEST(Minimize, SaysWhenItsBoundIsAttained) {
  const auto attained = [](const std::string& text) {
    const Summary summary = Ok(Minimize(Ok(ParseObjective(K("Q_5"), text))));
    EXPECT_EQ(summary.status, Status::kWithinTolerance);
    return summary.attained;
  };
  EXPECT_TRUE(attained("|(y - z^2)^2 - 5^22*(1 - 2*y^2)^2|"));
  EXPECT_FALSE(attained("|(y - z^2)^2 - 5^21*(1 - 2*y^2)^2|"));
  EXPECT_FALSE(attained("|x^2 + 1| + |(y - z^2)^2 - 5^41*(1 - 2*y^2)^2|"));
}

}  // namespace
}  // namespace polydisc
