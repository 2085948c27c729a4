#include "search/internal/monotone/monotone_solver.h"

#include <algorithm>
#include <cmath>

#include "absl/status/statusor.h"
#include "field/internal/testing.h"
#include "search/internal/monotone/affine_atoms.h"
#include "search/internal/monotone/operands.h"
#include "search/internal/monotone/trend.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Every point of two coordinates that has these many digits from the place `first` on.
std::vector<std::vector<Element>> Grid(const Field& field, int first, int digits) {
  std::vector<std::vector<Element>> points;
  for (const std::vector<Digit>& all : AllDigits(field.residue_field().size(), 2 * digits)) {
    const auto count = static_cast<size_t>(digits);
    points.push_back({field.FromDigits({all.data(), count}, first),
                      field.FromDigits({&all[count], count}, first)});
  }
  return points;
}

// In plain floating point, which shares nothing with the solver's arithmetic.
double RoughLoss(const Objective& objective, const std::vector<Element>& x) {
  const Program& program = objective.program();
  return internal::Run<double>(program, [&](Instruction step) {
    const Magnitude size = program.field.Abs(program.atoms[step.index](x));
    return (step.op == Op::kAbs ? size.absolute() : size.RealValuation()).ToDouble();
  });
}

bool IsAtMost(double a, double b, double slack = 0) {
  return a <= b || a - b <= slack + 1e-11 * (1 + std::abs(b));
}

TEST(MonotoneSolver, AgreesWithEveryPointAlsoWhenCutShort) {
  Random random(1);
  int closed = 0;
  for (int round = 0; round < Rounds(400); ++round) {
    const Field field = K(round % 3 == 0 ? "Q_3" : round % 9 == 1 ? "F_2((t))" : "Q_2");
    const bool affine = round % 2 == 0;
    std::vector<Objective> leaves;
    for (const AbsoluteTerm& term : HardTerms(field, random, 2, 5, affine ? 1 : 2)) {
      Polynomial f = term.factors[0].polynomial;
      if (random.Below(3) == 0) f = f.Shift(static_cast<int>(random.Below(2)), {}, {});
      leaves.push_back(random.Below(12) == 0 ? -Objective::Val(f) : Objective::Abs(f));
    }
    Objective objective = Objective::Constant(field, 0);
    while (objective.program().atoms.size() < 3 || objective.program().atoms.size() > 9 ||
           !IsMonotone(objective.program()))
      objective = AnyExpression(leaves, random, 3) +
                  AnyExpression(leaves, random, 2) *
                      (random.Below(2) == 0 ? leaves[0] : Objective::Constant(field, 0));
    objective.set_dimension(2);
    MinimizeOptions options{.precision = 8};
    const bool cut_short = random.Below(4) == 0;
    options.limits.nodes = cut_short ? random.Below(12) : 1500;
    const Summary summary = Ok(CertifyExpression(objective, options));
    SCOPED_TRACE(std::to_string(round) + "\n" + summary.BriefReport());
    ASSERT_TRUE(!summary.region || summary.region->Contains(summary.minimizer));
    const double loss = RoughLoss(objective, summary.minimizer.center());
    ASSERT_TRUE(IsAtMost(loss, summary.loss.ToDouble()) && IsAtMost(summary.loss.ToDouble(), loss));
    double least = loss;
    for (const auto& x :
         Grid(field, summary.region ? 0 : -1, field.residue_field().size() == 2 ? 4 : 3))
      least = std::min(least, RoughLoss(objective, x));
    ASSERT_TRUE(IsAtMost(summary.lower_bound->ToDouble(), least)) << least;
    if (summary.status == Status::kBudgetExhausted) continue;
    ++closed;
    ASSERT_TRUE(IsAtMost(loss, summary.lower_bound->ToDouble(), Tolerance(field, 8).ToDouble()));
  }
  EXPECT_GT(closed, Rounds(300));
}

TEST(MonotoneSolver, BoundsAnyExpressionAtEveryPointWhereItIsDefined) {
  Random random(3);
  int closed = 0;
  for (int round = 0; round < Rounds(400); ++round) {
    const Field field = K(round % 3 == 0 ? "Q_3" : round % 9 == 1 ? "F_2((t))" : "Q_2");
    const int n = round % 4 == 0 ? 1 : 2;
    std::vector<Objective> leaves;
    for (const AbsoluteTerm& term : HardTerms(field, random, n, 4, 1 + round % 2)) {
      const Polynomial& f = term.factors[0].polynomial;
      leaves.push_back(random.Below(12) == 0 ? Objective::Val(f) : Objective::Abs(f));
    }
    Objective objective = Objective::Constant(field, 0);
    while (objective.program().atoms.size() > 8 || IsMonotone(objective.program()))
      objective = AnyExpression(leaves, random, 2) + AnyExpression(leaves, random, round % 3);
    objective.set_dimension(2);
    const absl::StatusOr<Summary> summary = CertifyExpression(
        objective, {.precision = 6, .limits = {.nodes = round % 5 == 0 ? round % 11 : 300}});
    if (!summary.ok()) continue;  // It found no point with a finite loss.
    SCOPED_TRACE(std::to_string(round) + "\n" + summary->BriefReport());
    ASSERT_TRUE(!summary->region || summary->region->Contains(summary->minimizer));
    const double loss = Ok(objective.Evaluate(summary->minimizer)).ToDouble();
    ASSERT_TRUE(IsAtMost(loss, summary->loss.ToDouble()) &&
                IsAtMost(summary->loss.ToDouble(), loss));
    for (const auto& x : Grid(field, summary->region ? 0 : -1, field == K("Q_3") ? 2 : 4)) {
      const absl::StatusOr<Real> value = objective.Evaluate(Polydisc::Point(field, x));
      ASSERT_TRUE(!value.ok() || IsAtMost(summary->lower_bound->ToDouble(), value->ToDouble()))
          << *value << " at " << Polydisc::Point(field, x);
    }
    if (summary->status == Status::kBudgetExhausted) continue;
    ++closed;
    ASSERT_TRUE(IsAtMost(loss, summary->lower_bound->ToDouble(), Tolerance(field, 6).ToDouble()));
  }
  EXPECT_GT(closed, Rounds(220));
}

// Enough unknowns for the search in words. Atoms of low weight, or inside a sum, are often not
// fatal.
TEST(MonotoneSolver, MaximaOfManyAtomsAgreeWithEveryPoint) {
  Random random(1);
  for (int round = 0; round < Rounds(40); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_3" : "Q_2");
    const int n = round % 2 == 0 ? 4 : 6;
    const auto atom = [&] {
      return Real(Rational(1 + random.Below(4))) *
             Objective::Abs(RandomPolynomial(field, random, n, 2));
    };
    Objective objective = atom();
    for (uint64_t k = n - 1 + random.Below(4); k > 0; --k)
      objective = Max(std::move(objective), random.Below(3) == 0 ? atom() + atom() : atom());
    objective.set_dimension(n);
    const Summary summary =
        Ok(CertifyExpression(objective, {.precision = 4, .limits = {.nodes = 2000}}));
    for (const std::vector<Digit>& digits : AllDigits(field.residue_field().size(), 2 * n)) {
      std::vector<Element> x(n);
      for (size_t i = 0; i < x.size(); ++i) x[i] = field.FromDigits({&digits[2 * i], 2}, 0);
      ASSERT_TRUE(IsAtMost(summary.lower_bound->ToDouble(), RoughLoss(objective, x))) << round;
    }
  }
}

// Rows near a plane, each with its own precision, and with outliers that may be near a rival plane.
Objective InexactRegression(const Field& field, Random& random) {
  const auto digits = [&](int count) { return RandomInteger(field, random, count); };
  const std::vector<std::vector<Element>> planes = {{digits(2), digits(2)}, {digits(3), digits(3)}};
  const uint64_t rival_share = random.Below(6);
  const bool mixed = random.Below(2) == 0;
  Objective sum = Objective::Constant(field, 0);
  for (uint64_t rows = 4 + random.Below(14); rows > 0; --rows) {
    const Element scale = field.Monomial(mixed ? random.Below(2) : 0);
    const Polynomial slopes = Polynomial::Affine(field, {digits(2) * scale, scale}, {});
    const int known = mixed ? 1 + static_cast<int>(random.Below(3)) : 2;
    const Element noise = digits(2) * field.Monomial(random.Below(8) == 0 ? 1 : known);
    DiscPolynomial row =
        slopes +
        Polynomial::Constant(field, noise - slopes(planes[random.Below(10) < rival_share ? 1 : 0]));
    row.AddUnknown(Polynomial::Constant(field, field.One()), field.Abs(field.Monomial(known)));
    if (random.Below(3) == 0)
      row.AddUnknown(Polynomial::Variable(field, 0), field.Abs(field.Monomial(known)));
    sum += Real(mixed ? 1 + random.Below(5) : 1) * Objective::Abs(row).Pow(2);
  }
  sum.set_dimension(2);
  return sum;
}

TEST(AffineAtoms, NoPointIsBelowTheBoundOfTheRowsOrBetterOutsideTheRegion) {
  Random random(2);
  int proven = 0;
  int open = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    const Field field = K(round % 3 == 0 ? "Q_3" : "Q_2");
    const Objective objective = InexactRegression(field, random);
    const Program program = FoldConstantAtoms(objective.program());
    const Encloser encloser(program, 1);
    Budget budget({});
    Workers workers(1);
    Resources resources{budget, workers};
    const Certificate rows = Ok(BoundByRows(program, encloser, resources));
    const Real floor = encloser.WithSizes(program, [](int) { return 0; }).low();
    proven += rows.lower_bound == rows.loss && rows.loss > floor ? 1 : 0;
    open += rows.lower_bound < rows.loss ? 1 : 0;
    const Polydisc region = ConfiningRegion(program, encloser, rows.point, budget).value();
    const bool full_rank = std::ranges::none_of(region, &Disc::is_point);
    for (const auto& x : Grid(field, -1, field.residue_field().size() == 2 ? 4 : 3)) {
      const double loss = RoughLoss(objective, x);
      ASSERT_TRUE(IsAtMost(rows.lower_bound.ToDouble(), loss)) << round;
      ASSERT_TRUE(!full_rank || IsAtMost(rows.loss.ToDouble(), loss) ||
                  region.Contains(Polydisc::Point(field, x)))
          << round;
    }
  }
  EXPECT_GT(proven, Rounds(20));
  EXPECT_GT(open, Rounds(20));
}

}  // namespace
}  // namespace polydisc::internal
