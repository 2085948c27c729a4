#include "search/internal/words/word_search.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

bool Meets(const Field& field, std::vector<Element> y, const std::vector<Congruence>& path) {
  for (const auto& [variable, digit, slopes] : path) {
    y[variable] -= field.FromDigit(digit);
    for (const auto& [other, slope] : slopes) y[variable] -= field.FromDigit(slope) * y[other];
    y[variable] /= field.Monomial(1);
    if (field.Val(y[variable]) < 0) return false;
  }
  return true;
}

// One point is hidden among thousands of digits, and the ceiling is just above its loss. Nothing
// else lowers the ceiling for it, so losing any child, piece or part on its way shows.
TEST(SearchInWords, NeverLosesAPointThatIsBelowTheCeiling) {
  Random random(1);
  int handed_back = 0;
  const int rounds = Rounds(60);
  for (int round = 0; round < rounds; ++round) {
    const auto [name, n] =
        std::vector<std::pair<const char*, int>>{{"Q_2", 14}, {"Q_3", 9}}[round % 2];
    const Field field = K(name);
    std::vector<Element> hidden(n);
    for (Element& x : hidden) x = RandomInteger(field, random, 5);
    std::vector<Polynomial> rows;
    OpenSum sum;
    Real loss;
    for (int i = 0; i < 3 * n; ++i) {
      Polynomial f = RandomPolynomial(field, random, n, round % 3 == 0 ? 2 : 1);
      // The term y_i keeps the row open and at level 0.
      const Monomial own = Monomial::Of(i % n);
      f = f + Polynomial(field, {{own, field.One() - f.Coefficient(own)}});
      const Element miss = random.Below(5) == 0 ? field.Monomial(random.Below(2)) : Element();
      rows.push_back(f + Polynomial::Constant(field, miss - f(hidden)));
      sum.terms.push_back({1, {{i, 1}}});
      loss += field.Abs(miss).absolute();
    }
    for (const Polynomial& f : rows) sum.rows.push_back(&f);

    const Witness witness = [&](const Budget&) { return hidden; };
    const ExactSolver exact{
        .resume =
            [&](const std::vector<Congruence>& path, const Real& bound, Findings& findings) {
              if (!Meets(field, hidden, path)) return;
              ++handed_back;
              EXPECT_LE(bound, loss);
              findings.Attain(loss, witness);
            },
        .lift = nullptr};
    Budget budget({});
    Workers workers(1);
    Resources resources{.budget = budget, .workers = workers, .work_per_task = 500};
    BranchAndBound search({hidden, loss + Rational(1, 1000)}, nullptr, 0, resources);
    search.Do([&](Findings& findings) { ASSERT_TRUE(SearchInWords(sum, exact, findings)); });
    for (int64_t tasks = 0; !search.Run(tasks); tasks += 5) ASSERT_LE(search.LowerBound(), loss);
    ASSERT_LE(search.LowerBound(), loss) << "round " << round;
  }
  EXPECT_GT(handed_back, rounds / 2);
}

}  // namespace
}  // namespace polydisc::internal
