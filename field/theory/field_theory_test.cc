#include "field/theory/field_theory.h"

#include "absl/strings/match.h"
#include "field/internal/testing.h"

namespace polydisc::internal {
namespace {

TEST(FieldTheory, Holds) { ExpectAllHold(FieldStatements(), 200); }

TEST(FieldTheory, HoldsOverLargerFields) {
  ExpectAllHold(
      FieldStatements(), 50,
      {K("Q_2305843009213693951"), K("Q_409"), K("F_9((t))"), K("F_2305843009213693951((t))")});
}

// Wild ramification, a generator that is no integer, and one that is p-adically close to a
// subfield.
TEST(FieldTheory, HoldsWithAGenerator) {
  ExpectAllHold(FieldStatements(), 40,
                {K("Q_2(i)"), K("Q_3(zeta_9)"), K("Q_2(sqrt(5))"), K("Q_3[a]/(9*a^3 + 3*a + 1)"),
                 K("Q_2[a]/((a^2 + a + 1)^2 + 2^7*a)"), K("Q_5[a]/(a - 3)")});
}

TEST(Verify, ShrinksACounterexample) {
  const Statement wrong{"wrong", "",
                        [](Trial& trial) { HOLDS(trial.Note("n", trial.Int(0, 1000)) < 17); }};
  EXPECT_TRUE(absl::StartsWith(Verify(wrong, K("Q_2"), 100, 1).counterexample, "n = 17\n"));
}

}  // namespace
}  // namespace polydisc::internal
