#include "field/internal/testing.h"

#include "absl/strings/numbers.h"

namespace polydisc {

int TestMultiplier() {
  int multiplier = 1;
  if (const char* text = std::getenv("POLYDISC_TEST_MULTIPLIER")) {
    EXPECT_TRUE(absl::SimpleAtoi(text, &multiplier));
  }
  return multiplier;
}

void ExpectAllHold(const std::vector<internal::Statement>& statements, int cases,
                   const std::vector<Field>& fields) {
  const int multiplier = TestMultiplier();
  for (const internal::Statement& statement : statements) {
    for (const Field& field : fields) {
      if (!statement.AppliesTo(field)) continue;
      SCOPED_TRACE(statement.name + " over " + field.name());
      const internal::Verdict verdict =
          internal::Verify(statement, field, cases * multiplier, /*seed=*/1);
      if (verdict.counterexample.empty()) {
        EXPECT_GE(verdict.non_trivial * 10, verdict.cases);
      } else {
        ADD_FAILURE() << verdict.counterexample;
      }
    }
  }
}

}  // namespace polydisc
