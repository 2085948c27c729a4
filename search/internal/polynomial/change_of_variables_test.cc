#include "search/internal/polynomial/change_of_variables.h"

#include <gtest/gtest.h>

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// That is all that the bound rests on. The points are every one with a digit, and longer ones.
TEST(ChangeVariables, EachPointHasOneOfTheSameLossInTheNewPolydisc) {
  Random random(1);
  int changes = 0;
  const int rounds = Rounds(60);
  for (int round = 0; round < rounds; ++round) {
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_7", "F_3((t))"}[round % 4]);
    const auto any = [&](int degree) { return RandomPolynomial(field, random, 2, degree); };
    const Polynomial h = any(2);
    const Element small = field.Monomial(1 + random.Below(6));
    std::vector<AbsoluteTerm> terms = {
        {2, {{h.Pow(2 + round % 2) * (round % 3 == 0 ? any(1) : h.Pow(0)) + any(1) * small}}},
        {1, {{round % 5 == 0 ? h * any(1) + any(1) : any(2), 2}}}};
    const FactoredSum sum = FactoredSum::Of(field, 2, terms, Budget({}));
    const std::optional<FactoredSum> changed = ChangeVariables(sum, Budget({}));
    if (!changed) continue;
    ++changes;
    for (const std::vector<Digit>& digits : AllDigits(field.residue_field().size(), 2)) {
      std::vector<Element> x;
      x.reserve(changed->dimension);
      for (const Digit digit : digits)
        x.push_back(field.FromDigit(digit) + RandomInteger(field, random, 3) * field.Monomial(1));
      const Real loss = LossAt(terms, x);
      x.resize(changed->dimension);
      // Each link is its variable less a polynomial in the earlier ones.
      for (int u = 2; u < changed->dimension; ++u) {
        x[u] = -changed->factors[sum.factors.size() + u - 2](x);
        ASSERT_GE(field.Val(x[u]), 0) << Show(terms);
      }
      ASSERT_EQ(changed->Loss(x), loss) << Show(terms);
    }
  }
  EXPECT_GT(changes, rounds / 2);
}

}  // namespace
}  // namespace polydisc::internal
