#include "search/internal/factoring.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "field/support/random.h"
#include "functions/parse.h"

namespace polydisc::internal {
namespace {

TEST(Factor, GivesEveryFactorInOurOwnOrder) {
  Random random(1);
  std::vector<std::string> names = {"x", "y", "z"};
  for (int round = 0; round < 100 * TestMultiplier(); ++round) {
    // Each factor is linear in z, with coefficients that have no common factor, so it is
    // irreducible.
    std::string text = "1";
    for (int k = 0; k < 4; ++k)
      absl::StrAppend(&text, "*((", 1 + random.Below(3), "*x - ", random.Below(3), ")*z + y^",
                      1 + random.Below(2), " - ", random.Below(3), ")");
    const Polynomial f = Ok(ParsePolynomial(K("Q_3"), text, &names));
    const std::vector<PolynomialPower> factors = Factor(f);
    int count = 0;
    Polynomial product = Ok(ParsePolynomial(K("Q_3"), "1"));
    for (const auto& [factor, exponent] : factors) {
      for (int k = 0; k < exponent; ++k, ++count) product = product * factor;
    }
    EXPECT_EQ(count, 4) << text;
    EXPECT_EQ(product * f.terms().back().coefficient, f * product.terms().back().coefficient)
        << text;
    EXPECT_TRUE(std::ranges::is_sorted(factors, GoesBefore, [](const PolynomialPower& own) {
      return own.polynomial.terms();
    })) << text;
  }
}

}  // namespace
}  // namespace polydisc::internal
