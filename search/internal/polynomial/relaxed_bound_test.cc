#include "search/internal/polynomial/relaxed_bound.h"

#include <gtest/gtest.h>

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Terms that differ by small constants are what the bound is for, and there it is often reached.
TEST(RelaxedBound, IsAtMostTheLeastLossAndOftenEqualsIt) {
  Random random(1);
  int tight = 0;
  for (int round = 0; round < Rounds(100); ++round) {
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_4"}[round % 3]);
    std::vector<AbsoluteTerm> terms = HardTerms(field, random, 2, round % 5 == 0 ? 2 : 1, 2);
    // A zero in the region lets the bound be reached.
    Polynomial& first = terms[0].factors[0].polynomial;
    first = first - Polynomial::Constant(field, first({field.One(), Element()}));
    for (int copies = 1 + round % 3; copies > 0; --copies) {
      terms.push_back(terms[0]);
      Polynomial& f = terms.back().factors[0].polynomial;
      f = f + Polynomial::Constant(
                  field, RandomInteger(field, random, 2) * field.Monomial(random.Below(3)));
    }
    // The oracle searches O^2, so a smaller region is given to it as a change of scale.
    Polydisc region = Polydisc::Gauss(field, 2);
    std::vector<AbsoluteTerm> rescaled = terms;
    if (round % 4 == 0) {
      region[0] = Disc::FromValuative(field, field.One(), 1);
      for (AbsoluteTerm& term : rescaled) {
        for (auto& [f, power] : term.factors) f = f.Shift(0, field.One(), field.Monomial(1));
      }
    }
    Budget budget({.nodes = 500});
    Workers workers(1);
    Resources resources{budget, workers};
    const Real bound = RelaxedBound(terms, region, resources);
    const Real least = LeastByExhaustion(rescaled, 2, 500);
    ASSERT_LE(bound, least) << Show(terms);
    tight += bound.sign() > 0 && bound == least ? 1 : 0;
  }
  EXPECT_GT(tight, 15);
}

}  // namespace
}  // namespace polydisc::internal
