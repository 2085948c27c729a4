#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/affine/largest_row.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/certified.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/consensus/plane_bound.h"
#include "search/internal/monotone/affine_atoms.h"
#include "search/internal/monotone/operands.h"

namespace polydisc::internal {
namespace {

// Elimination takes rows * unknowns^2 steps on long numbers. This many take about a tenth of a
// second.
constexpr double kMostStepsOfElimination = 1e7;

// The most that the guesses at a plane, or groups of one distance, may take for each step of an
// elimination, in nanoseconds. A small problem is left to the search, which then is quick.
constexpr double kWorkPerStep = 2e4;

// What a row adds to its summand, beyond the summand's value with every atom at 0. Row i of the
// problem is the first atom of summand i.
class SummandCosts : public RowCosts {
 public:
  SummandCosts(const std::vector<Program>& summands, const Encloser& encloser,
               const ReducedProblem& reduced, const Budget& budget)
      : summands_(summands), encloser_(encloser), reduced_(reduced), budget_(budget) {}

  Real Total(absl::Span<const Misses> misses) const override {
    Real total;
    for (const auto& [row, depth, count] : misses) total += count * Excess(row, depth);
    return total;
  }
  int Cheapest(absl::Span<const int> rows, int64_t depth) const override {
    return std::ranges::min(rows, {}, [&](int row) { return Excess(row, depth); });
  }
  bool IsFree(int row, int64_t depth) const override { return Excess(row, depth).is_zero(); }
  double Log2(int row, int64_t depth) const override { return Excess(row, depth).Log2(); }

 private:
  // Rounded down, and 0 once the time is up. It is kept, since each distance asks again.
  const Real& Excess(int row, int64_t depth) const {
    const auto [place, is_new] = known_.try_emplace({depth, row});
    if (!is_new || budget_.OutOfTime()) return place->second;
    const Field& field = summands_[row].field;
    const Real size = Real::Power(field.base(), -(depth + reduced_.level(row)) * field.step());
    const auto value = [&](const Real& first) {
      return encloser_.WithSizes(summands_[row], [&](int atom) { return atom == 0 ? first : 0; });
    };
    Real excess =
        encloser_.Comparable(encloser_.Binary(Op::kSubtract, value(size), value(0))).low();
    if (excess.is_finite() && excess.sign() > 0) place->second = std::move(excess);
    return place->second;
  }

  const std::vector<Program>& summands_;
  const Encloser& encloser_;
  const ReducedProblem& reduced_;
  const Budget& budget_;
  mutable std::map<std::pair<int64_t, int>, Real> known_;
};

}  // namespace

absl::StatusOr<Certificate> BoundByRows(const Program& program, const Encloser& encloser,
                                        Resources& resources) {
  const int n = program.dimension;
  std::vector<Program> operands = Operands(program, Op::kAdd);
  std::erase_if(operands, [](const Program& operand) { return operand.atoms.empty(); });
  AffineProblem problem(program.field, n);
  for (const Program& operand : operands)
    RETURN_IF_ERROR(problem.AddRow(RowOf(operand.atoms[0], n), 1, 1));
  const Enclosure floor = encloser.WithSizes(program, [](int) { return 0; });
  Certificate best{std::vector<Element>(n), Real::Undefined(), encloser.Comparable(floor).low()};
  const auto offer = [&](std::vector<Element> point) {
    Real loss = encloser.Comparable(encloser.At(program, point)).high();
    if (loss >= best.loss) return;
    best.point = std::move(point);
    best.loss = std::move(loss);
  };
  offer(best.point);
  const auto is_closed = [&] { return best.loss <= best.lower_bound; };
  const Budget& budget = resources.budget;
  offer(BestConstant(problem));
  const auto try_least_largest_row = [&] {
    if (!is_closed()) offer(MinimizeLargestRow(problem, std::nullopt, budget).certificate.point);
  };
  // The point that minimises the largest row is often the best, but takes long to find in a large
  // problem.
  const bool is_small = static_cast<double>(problem.rows()) * n * n <= kMostStepsOfElimination;
  std::optional<ReducedProblem> reduced;
  if (is_small) try_least_largest_row();
  if (!is_closed() && best.lower_bound.is_finite() && problem.rows() > n + 1)
    reduced = ReducedProblem::Of(problem, resources.workers, budget);
  if (!reduced) {
    if (!is_small) try_least_largest_row();
    return best;
  }
  const double allowance =
      std::min(budget.nanoseconds() / 4, kWorkPerStep * problem.rows() * n * n);
  const std::vector<Element> plane = FindPlane(*reduced, allowance, resources);
  offer(reduced->change().At(plane));
  if (budget.OutOfTime()) return best;
  // Every atom has a variable, so PlaneBound prices all rows by these costs.
  POLYDISC_CHECK(std::ssize(reduced->sloped_rows()) == problem.rows());
  const std::optional<PlaneBound> rows =
      PlaneBound::At(*reduced, std::make_unique<SummandCosts>(operands, encloser, *reduced, budget),
                     plane, resources);
  Real excess;
  for (int distance = 1; rows && distance <= kLargestDistance && excess < rows->loss();
       distance += 1 + distance / 3) {
    const GroupForecast forecast =
        GroupForecast::For(program.field.residue_field(), reduced->unknowns(), distance);
    const double groups = static_cast<double>(problem.rows()) / forecast.size;
    if (resources.budget.Exhausted() ||
        (distance > 1 && (groups < 1 || groups * forecast.work > allowance)))
      break;
    excess = std::max(excess, rows->Prove(distance));
  }
  best.lower_bound = encloser.Comparable(encloser.Binary(Op::kAdd, floor, excess)).low();
  if (!is_small) try_least_largest_row();
  // With this many unknowns, the search that follows is unlikely to find a better point.
  if (!is_closed() && n > kFewUnknowns) {
    OtherPlanes(*reduced, resources.seed)
        .Try(allowance, resources, [&](std::vector<Element> point) { offer(std::move(point)); });
  }
  return best;
}

}  // namespace polydisc::internal
