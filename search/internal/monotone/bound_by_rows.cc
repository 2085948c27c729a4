#include <algorithm>
#include <map>
#include <utility>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "search/internal/affine/largest_row.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/codes/row_groups.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/monotone/affine_atoms.h"
#include "search/internal/monotone/program_parts.h"

namespace polydisc::internal {
namespace {

// Elimination takes rows * unknowns^2 steps on long numbers. This many take about a tenth of a
// second.
constexpr double kMostStepsOfElimination = 1e7;

class RowBound {
 public:
  // Row i of the problem is the first atom of part i. The point is in the reduced unknowns.
  RowBound(const std::vector<Program>& parts, const Encloser& encloser,
           const ReducedProblem& reduced, const std::vector<Element>& point)
      : parts_(parts), encloser_(encloser), reduced_(reduced), depths_(parts.size()) {
    const AffineProblem::Homogeneous whole = reduced.problem().Homogenize(point);
    for (const int row : reduced.sloped_rows()) {
      const int64_t level = reduced.problem().LevelAt(row, whole);
      depths_[row] = level == kInfiniteLevel ? level : level - reduced.level(row);
      if (const Real excess = Excess(row, depths_[row]); excess.sign() > 0) {
        missed_[depths_[row]] += excess;
      } else {
        agreeing_.push_back(row);
      }
    }
    // A group is charged as its cheapest row, so rows of one cost go together.
    if (missed_.empty()) return;
    std::vector<double> costs(parts.size());
    for (const int row : agreeing_) costs[row] = Excess(row, missed_.rbegin()->first).Log2();
    std::ranges::stable_sort(agreeing_, {}, [&](int row) { return costs[row]; });
  }

  // By how much the parts of the point exceed their values at 0, as far as the rows tell.
  Real OwnExcess() const {
    Real total;
    for (const auto& [depth, excess] : missed_) total += excess;
    return total;
  }

  size_t agreeing() const { return agreeing_.size(); }

  // No point has a lower excess.
  Real LeastExcess(int distance, Resources& resources) const {
    const std::vector<RowGroup> groups =
        GroupRows(reduced_.Digits(), agreeing_, distance, resources.workers, resources.budget);
    resources.budget.Spend(std::ssize(groups));
    Real least = OwnExcess();
    Real settled;
    for (const auto& [depth, excess] : missed_) {
      Real rival = settled;
      for (size_t k = 0; k < groups.size() && rival < least && !resources.budget.OutOfTime(); ++k) {
        Real cheapest = Real::Infinity();
        for (const int row : groups[k].rows)
          cheapest = std::min(cheapest, depths_[row] > depth ? Excess(row, depth) : 0);
        rival += groups[k].distance * cheapest;
      }
      least = std::min(least, rival);
      settled += excess;
    }
    return least;
  }

 private:
  // What a row that first misses this digit adds to its part, rounded down.
  Real Excess(int row, int64_t depth) const {
    if (depth == kInfiniteLevel) return 0;
    const Field& field = parts_[row].field;
    const Real size = Real::Power(field.base(), -(depth + reduced_.level(row)) * field.step());
    const auto value = [&](const Real& first) {
      return encloser_.WithSizes(parts_[row], [&](int atom) { return atom == 0 ? first : 0; });
    };
    const Real excess =
        encloser_.Comparable(encloser_.Binary(Op::kSubtract, value(size), value(0))).low();
    return excess.is_finite() && excess.sign() > 0 ? excess : 0;
  }

  const std::vector<Program>& parts_;
  const Encloser& encloser_;
  const ReducedProblem& reduced_;
  std::vector<int64_t> depths_;
  std::vector<int> agreeing_;
  std::map<int64_t, Real> missed_;  // The excess of the rows of each depth.
};

}  // namespace

absl::StatusOr<Certificate> BoundByRows(const Program& program, const Encloser& encloser,
                                        Resources& resources) {
  const int n = program.dimension;
  std::vector<Program> parts = Operands(program, Op::kAdd);
  std::erase_if(parts, [](const Program& part) { return part.atoms.empty(); });
  AffineProblem problem(program.field, n);
  for (const Program& part : parts) RETURN_IF_ERROR(problem.AddRow(RowOf(part.atoms[0], n), 1, 1));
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
  // That point is often the best, but takes long to find in a large problem.
  const bool is_small = static_cast<double>(problem.rows()) * n * n <= kMostStepsOfElimination;
  std::optional<ReducedProblem> reduced;
  if (is_small) try_least_largest_row();
  if (!is_closed() && best.lower_bound.is_finite() && problem.rows() > n + 1)
    reduced = ReducedProblem::Of(problem, resources.workers, budget);
  if (!reduced) {
    if (!is_small) try_least_largest_row();
    return best;
  }
  const double allowance = std::min(budget.nanoseconds() / 4, 2e4 * problem.rows() * n * n);
  const std::vector<Element> plane = FindPlane(*reduced, allowance, resources);
  offer(reduced->change().At(plane));
  if (budget.OutOfTime()) return best;
  const RowBound rows(parts, encloser, *reduced, plane);
  Real excess;
  for (int distance = 1; distance <= 32 && excess < rows.OwnExcess();
       distance += 1 + distance / 3) {
    const GroupForecast forecast =
        GroupForecast::For(program.field.residue_field(), reduced->unknowns(), distance);
    const double groups = static_cast<double>(rows.agreeing()) / forecast.size;
    if (resources.budget.Exhausted() ||
        (distance > 1 && (groups < 1 || groups * forecast.work > allowance)))
      break;
    excess = std::max(excess, rows.LeastExcess(distance, resources));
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
