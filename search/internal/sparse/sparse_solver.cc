#include "search/internal/sparse/sparse_solver.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "search/internal/cells/cell_solver.h"
#include "search/internal/sparse/annealer.h"
#include "search/internal/sparse/peeling.h"
#include "search/internal/sparse/sparse_groups.h"

namespace polydisc::internal {
namespace {

// Shares of the time limit. The annealer's are of counted work, and leave room for a slower
// machine. It has a first turn, which is enough to stall on a small problem. The affine solver then
// gets all the time if it has stalled, and otherwise a part.
constexpr double kShareOfFirstTurn = 1.0 / 40;
constexpr double kShareOfAffineSolver = 1.0 / 4;
constexpr double kShareOfAnnealer = 1.0 / 2;

// The search on cells goes first where it may help. It has this share, or that of a first turn if
// the affine solver is waiting, and a node for this many nanoseconds.
constexpr double kShareOfCells = 1.0 / 4;
constexpr double kWorkForNodeOfCells = 1e5;
constexpr int kPrecisionOfCells = 20;

// Rows with a few unknowns each may form a narrow graph, however many unknowns they join. A price
// can only add to the loss, so the bound holds with one too.
std::optional<Certificate> SolveOnCells(const SparseProblem& core, double share_of_time,
                                        Resources& resources) {
  if (resources.is_rival_of_cells) return std::nullopt;
  const Field& field = core.levels.field();
  std::vector<AbsoluteTerm> terms;
  Real constant;
  for (int i = 0; i < core.rows(); ++i) {
    std::vector<Polynomial::Term> row = {{{}, core.constants[i]}};
    for (const auto& [column, slope] : core.slopes.row(i))
      row.push_back({Monomial::Of(column), slope});
    if (row.size() > 1 + kMostUnknownsInCellTerm) return std::nullopt;
    Polynomial f(field, std::move(row));
    const int kind = core.row_kinds[i];
    if (f.degree() > 0) {
      terms.push_back({core.kinds.weight(kind), {{std::move(f), core.kinds.power(kind)}}});
    } else {
      constant += field.Abs(core.constants[i]).Pow(core.kinds.power(kind)).absolute() *
                  core.kinds.weight(kind);
    }
  }
  if (!SuitsCells(terms, core.unknowns(), /*has_no_rival=*/false)) return std::nullopt;
  std::optional<Polydisc> region;
  if (core.in_unit_polydisc) region = Polydisc::Gauss(field, core.unknowns());
  absl::StatusOr<Certificate> found;
  const double nodes = share_of_time * resources.budget.nanoseconds() / kWorkForNodeOfCells;
  resources.budget.Lend(static_cast<int64_t>(nodes), [&](Budget& some) {
    some.LendTime(share_of_time, [&](Budget& share) {
      Resources own{share, resources.workers, resources.seed};
      found = SolveByCells({field, core.unknowns(), terms, region,
                            Tolerance(field, kPrecisionOfCells), kPrecisionOfCells},
                           own);
    });
  });
  if (!found.ok()) return std::nullopt;
  found->lower_bound += constant;
  if (!found->lower_bound.is_exact()) return std::nullopt;
  return *std::move(found);
}

// Requires a row.
Certificate SolveCore(const SparseProblem& core, Resources& resources) {
  Budget& budget = resources.budget;
  Annealer annealer(core, resources.seed);
  annealer.Start(budget);
  SparseGroups groups(core, budget);
  Certificate best{annealer.best(), core.Loss(annealer.best()), 0};
  // Exact losses decide what is kept, since the annealer only estimates them.
  const auto offer = [&](const std::vector<Element>& point) {
    best.lower_bound = std::max(best.lower_bound, groups.LowerBound());
    if (point == best.point) return;
    if (Real loss = core.Loss(point); loss < best.loss)
      best = {point, std::move(loss), best.lower_bound};
  };
  const auto is_over = [&] { return best.loss == best.lower_bound || budget.Exhausted(); };
  const auto solve = [&](const auto& method, Resources& own) {
    std::vector<Element> point = best.point;
    (groups.*method)(point, own);
    offer(point);
    if (is_over() || point == annealer.best()) return;
    annealer.Offer(point);
    annealer.Descend(budget);
    offer(annealer.best());
  };
  const auto anneal = [&](double share) {
    while (!is_over() && annealer.Anneal(share * budget.nanoseconds(), budget)) {
      offer(annealer.best());
      if (resources.report && budget.TimeToReport()) resources.report(best);
    }
  };

  solve(&SparseGroups::SolveSmall, resources);
  if (const std::optional<Certificate> found =
          is_over() ? std::nullopt
                    : SolveOnCells(core, groups.has_large() ? kShareOfFirstTurn : kShareOfCells,
                                   resources)) {
    best.lower_bound = std::max(best.lower_bound, found->lower_bound);
    offer(found->point);
    annealer.Offer(best.point);
  }
  if (groups.has_large()) {
    anneal(kShareOfFirstTurn);
    if (is_over()) return best;
    budget.LendTime(annealer.has_stalled() ? 1 : kShareOfAffineSolver, [&](Budget& share) {
      Resources own{share, resources.workers, resources.seed};
      solve(&SparseGroups::SolveLarge, own);
    });
  }
  anneal(kShareOfAnnealer);
  if (!is_over()) solve(&SparseGroups::SolveSmall, resources);
  if (!is_over())
    budget.GiveUp(annealer.has_stalled()
                      ? "no proof is in reach, and longer searches found nothing better"
                      : "no proof is in reach; a higher time limit may find a lower loss");
  return best;
}

absl::StatusOr<Certificate> SolveWhole(const SparseProblem& problem, Resources& resources) {
  const Peeling peeling(problem);
  Resources own = resources;
  if (resources.report) {
    own.report = [&](const Certificate& so_far) {
      resources.report({peeling.Extend(so_far.point), so_far.loss, so_far.lower_bound});
    };
  }
  Certificate best = peeling.core().rows() > 0 ? SolveCore(peeling.core(), own) : Certificate();
  best.point = peeling.Extend(best.point);
  best.loss = problem.Loss(best.point);
  // Extend may have left rows that cost more than they do at 0.
  if (std::vector<Element> zero(problem.unknowns());
      best.loss != best.lower_bound && problem.Loss(zero) < best.loss) {
    best.loss = problem.Loss(zero);
    best.point = std::move(zero);
  }
  if (!best.loss.is_exact()) return LossPastLimit();
  return best;
}

}  // namespace

absl::StatusOr<Certificate> SolveSparse(const SparseProblem& problem,
                                        const std::optional<Polydisc>& region,
                                        Resources& resources) {
  if (!region) return SolveWhole(problem, resources);
  // The region is the points centre + scale * y, for y in the unit polydisc.
  const Field& field = problem.levels.field();
  const std::vector<Element> center = region->center();
  std::vector<Element> scales;
  for (const Disc& disc : *region)
    scales.push_back(disc.is_point() ? Element()
                                     : field.Monomial(disc.radius().CeilValuation(field.step())));
  SparseProblem unit = problem.Blank(problem.unknowns());
  unit.in_unit_polydisc = true;
  for (int i = 0; i < problem.rows(); ++i) {
    std::vector<SparseRows::Entry> row;
    for (const auto& [column, value] : problem.slopes.row(i))
      row.push_back({column, value * scales[column]});
    unit.Append(row, problem.Value(i, center), problem.row_kinds[i]);
  }
  const auto in_region = [&](Certificate found) {
    for (size_t j = 0; j < center.size(); ++j)
      found.point[j] = center[j] + scales[j] * found.point[j];
    return found;
  };
  Resources own = resources;
  if (resources.report)
    own.report = [&](const Certificate& so_far) { resources.report(in_region(so_far)); };
  ASSIGN_OR_RETURN(Certificate best, SolveWhole(unit, own));
  return in_region(std::move(best));
}

}  // namespace polydisc::internal
