#include "search/internal/whole_space.h"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "field/parse.h"
#include "functions/parse.h"
#include "search/internal/proof_testing.h"
#include "search/minimize.h"

namespace polydisc::internal {
namespace {

Summary Least(const std::string& field, const std::string& text) {
  return Minimize(ParseObjective(ParseField(field).value(), text).value()).value();
}

TEST(WholeSpace, FindsMinimaOutsideTheUnitPolydisc) {
  for (const auto& [text, least] : std::vector<std::pair<std::string, Rational>>{
           {"|3*x - 1| + |y^2 - 1|", 0},
           {"|x*y - 1/9| + 9*|x - y|", 0},
           {"|3^70*x*y - 1| + |y^2 - 4|", 0},
           {"max(|3*x*y - 1|, |y^2 - 1|)", 0},
           {"min(|3*x*y - 1| + |y - 1|, |x^2 + y^2| + 1/2)", 0},
           {"|x^2 + 1| + |x*y - 1/3| + |y - 1/3|", 1},
           {"|x*y - 1/3| + |x*y - 2/3|", 3},
           {"|3*x - 1|*(|y| + 1) + 2", 2}}) {
    const Summary summary = Least("Q_3", text);
    EXPECT_EQ(summary.status, Status::kOptimal) << text;
    EXPECT_EQ(summary.loss, least) << text;
    EXPECT_FALSE(summary.region) << text;
  }
}

TEST(WholeSpace, ComesWithinTheToleranceOfAnInfimumThatNoPointAttains) {
  const Summary summary = Least("Q_3", "|x| + |x*y - 1|");
  EXPECT_EQ(summary.status, Status::kWithinTolerance);
  EXPECT_EQ(summary.lower_bound, Real(0));
  EXPECT_FALSE(summary.region || summary.attained);
}

// The first operand falls ever more slowly as x grows, and could take any number of nodes.
TEST(WholeSpace, LeavesNodesForOtherOperands) {
  const Objective objective =
      ParseObjective(ParseField("Q_3").value(),
                     "|x*y - 1| + |y|^(1/2) + 1000*(|z*w - 2| + |z - 1| + |w*u - 4|)")
          .value();
  EXPECT_LT(Minimize(objective, {.limits = {.nodes = 4000}}).value().loss, 1);
}

// -1 is no square in Q_3, so the minimum is 1. But no rule sees that where x*y is small and x
// large.
TEST(WholeSpace, NamesTheRegionIfOnlyThatCloses) {
  const Summary summary = Least("Q_3", "|x^2*y^2 + 1|");
  EXPECT_EQ(summary.status, Status::kOptimalInRegion);
  EXPECT_EQ(summary.loss, 1);
  EXPECT_EQ(summary.lower_bound, Real(1));
  EXPECT_EQ(summary.region, Polydisc::Gauss(summary.minimizer[0].field(), 2));
  EXPECT_EQ(summary.stopped_by, "");
}

// The variables are scaled, so that the good points are outside the unit polydisc, at distances
// that differ. The points tried have a few digits from there on.
TEST(WholeSpace, NoPointBeatsTheBound) {
  Random random(1);
  int outside = 0;
  int positive = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    const Field field = ParseField(round % 3 == 0   ? "F_2((t))"
                                   : round % 3 == 1 ? "Q_2"
                                                    : "Q_3")
                            .value();
    const int n = 2 + static_cast<int>(random.Below(2));
    std::vector<Element> scales;
    scales.reserve(n);
    for (int i = 0; i < n; ++i) scales.push_back(field.Monomial(static_cast<int>(random.Below(3))));
    Objective objective = Objective::Constant(field, 0);
    const uint64_t shape = random.Below(6);
    for (int k = 0, terms = 2 + static_cast<int>(random.Below(4)); k < terms; ++k) {
      Polynomial f = RandomPolynomial(field, random, n, 2, 1 + static_cast<int>(random.Below(4)));
      for (int i = 0; i < n; ++i) f = f.Shift(i, {}, scales[i]);
      const Objective term = Real(1 + static_cast<int>(random.Below(3))) * Objective::Abs(f);
      objective = shape == 0 ? Max(objective, term)
                  : shape == 1 && k == terms - 1
                      ? Min(objective, term + Objective::Constant(field, 1))
                      : objective + term;
    }
    // This term keeps the good points where two variables have one size, at the seam of two charts.
    if (scales[0] == scales[1])
      objective += Real(30) *
                   Objective::Abs(Polynomial::Variable(field, 0) - Polynomial::Variable(field, 1));
    objective.set_dimension(n);
    MinimizeOptions options{.precision = 4};
    options.limits.nodes = round % 4 == 0 ? static_cast<int64_t>(random.Below(60)) : 1500;
    const Summary summary = Minimize(objective, options).value();
    SCOPED_TRACE(std::to_string(round) + "\n" + summary.BriefReport());
    ASSERT_EQ(summary.loss, objective.Evaluate(summary.minimizer).value());
    ASSERT_TRUE(!summary.region || summary.region->Contains(summary.minimizer));
    ASSERT_TRUE(!summary.region || summary.status == Status::kOptimalInRegion ||
                summary.status == Status::kBudgetExhausted);
    const uint64_t q = field.residue_field().size();
    const int digits = (q == 2 ? 9 : 6) / n;
    for (const std::vector<Digit>& all : AllDigits(q, digits * n)) {
      std::vector<Element> x;
      x.reserve(n);
      for (int i = 0; i < n; ++i)
        x.push_back(field.FromDigits(
                        {&all[static_cast<size_t>(i) * digits], static_cast<size_t>(digits)}, 0) /
                    scales[i]);
      const Polydisc point = Polydisc::Point(field, x);
      if (summary.region && !summary.region->Contains(point)) continue;
      ASSERT_LE(summary.lower_bound.value(), objective.Evaluate(point).value()) << point;
    }
    if (summary.region || summary.status == Status::kBudgetExhausted) continue;
    outside += Polydisc::Gauss(field, n).Contains(summary.minimizer) ? 0 : 1;
    positive += summary.lower_bound->sign() > 0 ? 1 : 0;
  }
  EXPECT_GT(outside, Rounds(150) / 8);
  EXPECT_GT(positive, Rounds(150) / 8);
}

}  // namespace
}  // namespace polydisc::internal
