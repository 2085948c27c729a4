#include "search/internal/affine/largest_row.h"

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// No point with three digits beats the answer. In a region they are its first three, and otherwise
// they start at the place -1.
TEST(LargestRow, IsLeastAmongAllPoints) {
  Random random(1);
  for (int round = 0; round < Rounds(300); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_2" : round % 4 == 1 ? "Q_3" : "F_2((t))");
    const int n = field.residue_field().size() == 2 && round % 3 == 0 ? 3 : 2;
    AffineProblem problem(field, n);
    const int power = 1 + static_cast<int>(random.Below(2));
    for (uint64_t rows = 1 + random.Below(5); rows > 0; --rows) {
      std::vector<Element> row(n + 1);
      for (Element& x : row) x = RandomInteger(field, random, 2) * field.Monomial(random.Below(3));
      ASSERT_TRUE(problem.AddRow(row, 1 + random.Below(2) * random.Below(9), power).ok());
    }
    const auto loss = [&](const std::vector<Element>& x) {
      Real largest;
      for (const int row : problem.AllRows()) largest = std::max(largest, *problem.Loss(x, {row}));
      return largest;
    };
    const bool bounded = random.Below(3) > 0;
    std::vector<Disc> discs(n, Disc::FromValuative(field, {}, -1));
    for (int i = 0; i < n && bounded; ++i)
      discs[i] = Disc::FromValuative(field, RandomInteger(field, random, 2), random.Below(2));
    const Polydisc region(discs);
    const Certificate best =
        MinimizeLargestRow(problem, bounded ? std::optional(region) : std::nullopt, Budget({}))
            .certificate;
    ASSERT_EQ(best.loss, loss(best.point)) << round;
    ASSERT_TRUE(!bounded || region.Contains(Polydisc::Point(field, best.point))) << round;
    for (const std::vector<Digit>& digits : AllDigits(field.residue_field().size(), 3 * n)) {
      std::vector<Element> x = region.center();
      for (int i = 0; i < n; ++i)
        x[i] += field.FromDigits({&digits[size_t{3} * i], 3}, region[i].valuative_radius().value());
      ASSERT_LE(best.loss, loss(x)) << round;
    }
  }
}

}  // namespace
}  // namespace polydisc::internal
