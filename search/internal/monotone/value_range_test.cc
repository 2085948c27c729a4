#include "search/internal/monotone/value_range.h"

#include <gtest/gtest.h>

#include <array>
#include <vector>

#include "absl/status/statusor.h"
#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// The variable x_i is 0 or a power of 2, so each atom takes each of these sizes.
TEST(ValueRange, HoldsTheValueAtEveryPoint) {
  const Field field = K("Q_2");
  const std::array<Element, 4> values = {Element(), field.Monomial(2), field.One(),
                                         field.Monomial(-1)};
  std::vector<Objective> leaves;
  for (int i = 0; i < 2; ++i) {
    leaves.push_back(Objective::Abs(Polynomial::Variable(field, i)));
    leaves.push_back(Objective::Abs(Polynomial::Variable(field, i)) - 1);
    leaves.push_back(Objective::Val(Polynomial::Variable(field, i)));
  }
  Random random(1);
  std::array<int, 3> seen = {};
  for (int round = 0; round < Rounds(3000); ++round) {
    Objective objective = AnyExpression(leaves, random, 1 + round % 3);
    objective.set_dimension(2);
    const Program& program = objective.program();
    const Encloser encloser(program, 1);
    std::array<std::pair<uint64_t, uint64_t>, 2> ends;
    for (auto& [low, high] : ends) {
      low = random.Below(4);
      high = low + random.Below(4 - low);
    }
    const ValueRange range =
        RangesOf(program, encloser, [&](int atom) {
          const auto [low, high] = ends[program.atoms[atom].Variables()[0]];
          return ValueRange{field.Abs(values[low]).absolute(), field.Abs(values[high]).absolute()};
        }).back();
    ++seen[range.is_empty ? 0 : range.may_be_undefined ? 1 : 2];
    for (uint64_t a = ends[0].first; a <= ends[0].second; ++a) {
      for (uint64_t b = ends[1].first; b <= ends[1].second; ++b) {
        const absl::StatusOr<Real> value =
            objective.Evaluate(Polydisc::Point(field, {values[a], values[b]}));
        ASSERT_TRUE(value.ok() ? !range.is_empty : range.may_be_undefined) << round;
        if (!value.ok()) continue;
        // The evaluation rounds a logarithm or the like to the nearest long double.
        const Real slack = (program.IsAlgebraic() && value->is_exact()) || !value->is_finite()
                               ? 0
                               : (1 + value->Abs()) * Rational(1, 1'000'000'000);
        ASSERT_LE(range.Least(encloser), *value + slack) << round;
        ASSERT_GE(range.Most(encloser), *value - slack) << round;
      }
    }
  }
  for (const int count : seen) EXPECT_GT(count, Rounds(50));
}

}  // namespace
}  // namespace polydisc::internal
