#include "functions/theory/function_theory.h"

#include "field/internal/testing.h"
#include "field/support/instruction_sets.h"

namespace polydisc::internal {
namespace {

TEST(FunctionTheory, Holds) { ExpectAllHold(FunctionStatements(), 100); }

TEST(Evaluator, EqualsTheExactPath) { ExpectAllHold(EvaluatorStatements(), 40); }

TEST(Evaluator, EqualsTheExactPathInEveryRing) {
  ExpectAllHold(
      EvaluatorStatements(), 40,
      {K("Q_3"), K("Q_409"), K("Q_65537"), K("Q_1048573"), K("Q_2147483647"),
       K("Q_2305843009213693951"), K("F_3((t))"), K("F_7((t^(1/2)))"), K("F_2147483647((t))")});
}

TEST(Evaluator, EqualsTheExactPathOnEveryInstructionSet) {
  OnEachInstructionSet([] { ExpectAllHold(EvaluatorStatements(), 100, {K("Q_2"), K("Q_5")}); });
}

}  // namespace
}  // namespace polydisc::internal
