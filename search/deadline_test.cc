// Searches that a time limit cuts short. The clock is stepped, so each is cut at a chosen look at
// it.

#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <vector>

#include "field/internal/testing.h"
#include "field/support/clock.h"
#include "search/internal/proof_testing.h"
#include "search/minimize.h"

namespace polydisc::internal {
namespace {

enum class Shape { kSum, kMax, kTanh };

Objective Combine(const std::vector<AbsoluteTerm>& terms, Shape shape, int unknowns) {
  Objective all = Objective::Constant(terms[0].factors[0].polynomial.field(), 0);
  for (const AbsoluteTerm& term : terms) {
    const Objective size = Real(term.weight) * Objective::Abs(term.factors[0].polynomial);
    all = shape == Shape::kMax ? Max(all, size) : all + (shape == Shape::kSum ? size : Tanh(size));
  }
  all.set_dimension(unknowns);
  return all;
}

// Wherever the search ends, its loss is that of its point, which is no worse than the centre. And
// its bound is not above the loss at any other point that was found.
void ExpectSoundAtEveryCut(const Objective& objective, const std::optional<Polydisc>& start,
                           int& cuts) {
  MinimizeOptions options{.method = Method::kCertified,
                          .start = start,
                          .precision = 6,
                          .limits = {.seconds = 1, .nodes = 3000}};
  std::vector<Summary> runs = {Ok(Minimize(objective, options))};
  for (int looks = 1; looks < 3000; looks += 1 + looks / 2) {
    const SteppedClock clock(1.0 / looks);
    runs.push_back(Ok(Minimize(objective, options)));
    if (runs.back().stopped_by != "time limit") break;
    ++cuts;
  }
  const Field& field = objective.field();
  const Real at_center = Ok(objective.Evaluate(Polydisc::Point(
      field, start ? start->center() : std::vector<Element>(objective.dimension()))));
  const double rounding = 1e-12;
  for (const Summary& run : runs) {
    SCOPED_TRACE(run.BriefReport());
    EXPECT_TRUE(!run.region || run.region->Contains(run.minimizer));
    EXPECT_NEAR(run.loss.ToDouble(), Ok(objective.Evaluate(run.minimizer)).ToDouble(), rounding);
    EXPECT_LE(run.loss.ToDouble(), at_center.ToDouble() + rounding);
    for (const Summary& other : runs) {
      if (!run.region || run.region->Contains(other.minimizer)) {
        EXPECT_LE(run.lower_bound->ToDouble(), other.loss.ToDouble() + rounding);
      }
    }
  }
}

TEST(ATimeLimit, LeavesATrueBoundAndAPointNoWorseThanTheCentre) {
  Random random(1);
  int cuts = 0;
  for (int round = 0; round < Rounds(90) && !HasFailure(); ++round) {
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_2", "Q_4", "Q_131"}[round % 5]);
    const int degree = 1 + round % 2;
    const auto shape = static_cast<Shape>(round % 3);
    // Past eight unknowns an affine problem goes to the consensus solver.
    const int n = degree == 1 && round % 4 == 0 && shape != Shape::kTanh ? 12 : 3;
    const std::vector<AbsoluteTerm> terms = HardTerms(field, random, n, n + 4, degree);
    SCOPED_TRACE(std::to_string(round) + ", " + Show(terms));
    std::optional<Polydisc> start;
    if (random.Below(3) == 0)
      start = Polydisc(std::vector(n, Disc::FromValuative(field, field.One(), 1)));
    ExpectSoundAtEveryCut(Combine(terms, shape, n), start, cuts);
  }
  EXPECT_GT(cuts, Rounds(600));
}

}  // namespace
}  // namespace polydisc::internal
