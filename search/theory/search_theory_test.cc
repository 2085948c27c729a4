#include "search/theory/search_theory.h"

#include "field/internal/testing.h"

namespace polydisc::internal {
namespace {

TEST(MinimumTheory, Holds) { ExpectAllHold(MinimumStatements(), 60); }

TEST(MinimumTheory, HoldsOverOtherResidueFields) {
  ExpectAllHold(MinimumStatements(), 40, {K("Q_3"), K("Q_37"), K("Q_409"), K("F_3((t))")});
}

TEST(EquationTheory, Holds) { ExpectAllHold(EquationStatements(), 40); }

TEST(EquationTheory, HoldsOverOtherResidueFields) {
  ExpectAllHold(EquationStatements(), 40, {K("Q_3"), K("Q_37"), K("Q_1000003"), K("F_3((t))")});
}

TEST(PlaceTheory, Holds) { ExpectAllHold(PlaceStatements(), 200, {K("Q_2")}); }

TEST(OptimiserTheory, Holds) { ExpectAllHold(OptimiserStatements(), 60); }

}  // namespace
}  // namespace polydisc::internal
