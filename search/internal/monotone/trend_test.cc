#include "search/internal/monotone/trend.h"

#include <cmath>

#include "field/internal/testing.h"
#include "search/internal/monotone/enclosed_value.h"
#include "search/internal/monotone/operands.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

std::string Shown(const Program& program, const std::vector<Digit>& choice) {
  std::string text;
  for (const auto [op, index] : program.code) {
    text += " op " + std::to_string(static_cast<int>(op));
    if (op == Op::kConstant || op == Op::kPow)
      text += "(" + program.constants[index].exact.ToString() + ")";
    if (op == Op::kAbs || op == Op::kVal) text += "(size " + std::to_string(choice[index]) + ")";
  }
  return text;
}

// Each atom takes each of some sizes, apart from the others. The reference is plain floating point.
TEST(Trend, HoldsForEverySizeOfEachAtom) {
  const Field field = K("Q_2");
  const Polynomial x = Polynomial::Variable(field, 0);
  const std::vector<Objective> leaves = {
      Objective::Abs(x),         Objective::Abs(x),
      -Objective::Val(x),        Objective::Val(x),
      Objective::Abs(x).Pow(-1), Max(Objective::Val(x), Objective::Constant(field, 0))};
  const std::vector<Real> sizes = {0, Rational(1, 4), 1, 4};
  Random random(1);
  int with_trend = 0;
  for (int round = 0; round < Rounds(8000); ++round) {
    const Program program =
        FoldConstantAtoms(AnyExpression(leaves, random, 1 + round % 4).program());
    const std::optional<Trend> trend = TrendOf(program);
    const int atoms = static_cast<int>(program.atoms.size());
    if (!trend || atoms > 3) continue;
    with_trend += *trend != Trend::kConstant && program.code.size() > 5 ? 1 : 0;
    const auto value = [&](const std::vector<Digit>& choice) {
      return internal::Run<double>(program, [&](Instruction step) {
        const double size = sizes[choice[step.index]].ToDouble();
        return step.op == Op::kAbs ? size : -std::log2(size);
      });
    };
    for (const std::vector<Digit>& choice : AllDigits(sizes.size(), atoms)) {
      const Enclosure here =
          Encloser(program, 1).WithSizes(program, [&](int atom) { return sizes[choice[atom]]; });
      ASSERT_FALSE(here.is_undefined()) << round;
      const double own = value(choice);
      ASSERT_TRUE(std::isfinite(own) || std::ranges::count(choice, 0) > 0) << round;
      const double enclosed = here.low().ToDouble();
      ASSERT_TRUE(own == enclosed || std::abs(own - enclosed) < 1e-6 * (1 + std::abs(own)))
          << round << ": " << own << " and " << enclosed << Shown(program, choice);
      for (int atom = 0; atom < atoms; ++atom) {
        std::vector<Digit> larger = choice;
        if (++larger[atom] == sizes.size() || value(larger) == own) continue;
        ASSERT_NE(*trend, Trend::kConstant) << round;
        ASSERT_GT((value(larger) - own) * static_cast<int>(*trend), -1e-9) << round;
      }
    }
  }
  EXPECT_GT(with_trend, Rounds(500));
}

}  // namespace
}  // namespace polydisc::internal
