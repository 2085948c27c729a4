#include "functions/parse.h"

#include <cmath>

#include "absl/status/statusor.h"
#include "field/internal/testing.h"

namespace polydisc {
namespace {

absl::StatusOr<Real> Value(const char* field, const std::string& text, const char* at) {
  const absl::StatusOr<Objective> objective = ParseObjective(K(field), text);
  if (!objective.ok()) return objective.status();
  return objective->Evaluate(Ok(ParsePolydisc(K(field), at, objective->dimension())));
}

std::string Shown(const char* text, const char* at, const char* field = "Q_2") {
  return Ok(Value(field, text, at)).ToString();
}

TEST(ParseObjective, ReadsEachForm) {
  EXPECT_EQ(Shown("3*|x^2 - 1| + 1/2*|x*y - 3|^2", "B(1,2),B(3,1)"), "1/2");
  EXPECT_EQ(Shown("|x|/|x + 1|", "3"), "4");
  EXPECT_EQ(Shown("val(x/(x + 1) - 1/x)", "2"), "-1");
  EXPECT_EQ(Shown("|B(1,3)*x + 1|", "-1"), "1/8");
  EXPECT_EQ(Shown("2|x||x+1| - max(|x|, 1/4, val(x))", "4"), "-3/2");
  EXPECT_EQ(Shown("abs(|x| - 1) + sqrt(|x|)", "2"), "1/2 + 1/2*2^(1/2)");
  EXPECT_EQ(Shown("|x - t|", "B(t,2)", "F_3((t))"), "e^(-2)");
  EXPECT_EQ(Shown("val(x)", "0"), "inf");
  EXPECT_DOUBLE_EQ(Ok(Value("Q_2", "sigmoid(|x| - 1/2)", "1")).ToDouble(),
                   1 / (1 + std::exp(-0.5)));
}

TEST(ParseObjective, ReadsPastedText) {
  const Field k = K("Q_5");
  EXPECT_EQ(Ok(ParsePolynomial(k, "2x**2 \u2212 3x(x + 1)\u00b2")),
            Ok(ParsePolynomial(k, "2*x^2 - 3*x*(x+1)^2")));
}

TEST(ParseObjective, OrdersVariablesNaturally) {
  EXPECT_EQ(Ok(ParseObjective(K("Q_2"), "|x10 + y + x2 + t|")).variables(),
            (std::vector<std::string>{"t", "x2", "x10", "y"}));
  EXPECT_EQ(Ok(ParseObjective(K("Q_2"), "|x|", {"y", "x"})).dimension(), 2);
  EXPECT_TRUE(Refused(ParseObjective(K("Q_2"), "|x + z|", {"x"}), "column 6: 'z'"));
}

TEST(ParseObjective, NamesTheCause) {
  EXPECT_TRUE(Refused(Value("Q_2", "|x^2 - |", "0"), "column 9"));
  EXPECT_TRUE(Refused(Value("Q_2", "x^2 - 1", "0"), "write |x|"));
  EXPECT_TRUE(Refused(Value("Q_2", "|x/(x - x)|", "0"), "zero"));
  EXPECT_TRUE(Refused(Value("Q_2", "|x|/0", "0"), "zero"));
  EXPECT_TRUE(Refused(Value("Q_2", "sin(|x|)", "0"), "unknown function"));
  EXPECT_TRUE(Refused(Value("Q_2", "|x|/|x|", "0"), "undefined"));
}

TEST(ParseObjective, RefusesANameThatMayMeanSomethingElseUnlessItIsListed) {
  for (const auto& [text, variables] :
       std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"|x^2 + xy + y^2|", {"x", "xy", "y"}},
           {"|xyz - 1|", {"xyz"}},
           {"|ax + x^2|", {"ax", "x"}},
           {"|ab + bc|", {"ab", "bc"}},
           {"|x1x2 + x1 + x2|", {"x1", "x2", "x1x2"}},
           {"|x^2 - p|", {"x", "p"}},
           {"|x - pi|", {"x", "pi"}}}) {
    EXPECT_TRUE(Refused(ParseObjective(K("Q_5"), text), "--variables")) << text;
    EXPECT_EQ(Ok(ParseObjective(K("Q_5"), text, variables)).variables(), variables);
  }
  for (const char* text :
       {"|mu + nu + u|", "|r1c1 - r1c2|", "|x_a + x + a|", "|mass + a|", "|x[1] + x[2]|"})
    EXPECT_TRUE(ParseObjective(K("Q_5"), text).ok()) << text;
  const Field with_x = K("Q_2[x]/(x^2 + x + 1)");
  EXPECT_TRUE(Refused(ParseObjective(with_x, "|x + y|"), "generator"));
  EXPECT_TRUE(Refused(ParseEquation(with_x, "x^2 - 1"), "generator"));
  EXPECT_TRUE(ParseEquation(with_x, "y^2 - x").ok());
  EXPECT_TRUE(Refused(ParseObjective(K("F_2((t))"), "|tx + 1|"), "t*x"));
}

TEST(ParseObjective, RefusesWhatIsTooLarge) {
  for (const char* text : {"|x^99999999999|", "|(a+b+c+d+e+f+g+h)^200|", "|x^3000*y^3000*z^3000|",
                           "|x|^99999", "((|2x|^9999)^9999)^9999"}) {
    EXPECT_TRUE(Refused(Value("Q_2", text, "1"), "limit")) << text;
  }
}

TEST(Objective, TakesACallersFunctions) {
  const Field k = K("Q_2");
  const Objective radius =
      Objective::FromFunction(k, 1,
                              {.value = [](const Polydisc& b) { return b[0].absolute_radius(); },
                               .derivative = [](const Tangent& v) { return v.velocity(0); }});
  const Objective sine = radius.Compose({.value = [](double x) { return std::sin(x); },
                                         .derivative = [](double x) { return std::cos(x); }});
  const Tangent down =
      Ok(Tangent::Between(Polydisc::Gauss(k, 1), Ok(ParsePolydisc(k, "1")), Metric::kAbsolute));
  EXPECT_DOUBLE_EQ(Ok(sine.Derivative(down)).ToDouble(), -std::cos(1.0));
  EXPECT_TRUE(Refused(
      radius.Compose({.value = [](double x) { return x; }, .derivative = nullptr}).Derivative(down),
      "no derivative"));
}

TEST(Polynomial, ShiftsLongPolynomialsAsShortOnes) {
  const Field k = K("Q_3");
  EXPECT_EQ(
      Ok(ParsePolynomial(k, "(x/2 - 1)^40")).Shift(0, k.FromRational({4, 7}), k.FromRational(3)),
      Ok(ParsePolynomial(k, "((4/7 + 3x)/2 - 1)^40")));
}

}  // namespace
}  // namespace polydisc
