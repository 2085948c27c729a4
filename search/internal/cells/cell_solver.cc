#include "search/internal/cells/cell_solver.h"

#include <algorithm>
#include <utility>

#include "absl/container/btree_map.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/stack_program.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/cells/first_cells.h"
#include "search/internal/cells/walk_order.h"
#include "search/internal/whole_space.h"

namespace polydisc::internal {
namespace {

// Fewer unknowns than this are quickly searched together.
constexpr int kLeastUnknowns = 8;
constexpr size_t kLeastUnknownsForEachInTerm = 3;

// The search in words is very quick on positive affine terms in a few dozen unknowns. Cells beat it
// only from the first number of unknowns on, and up to the second only with few joining terms for
// each.
constexpr int kLeastUnknownsIfAffine = 25;
constexpr int kMostUnknownsForWords = 40;
constexpr int64_t kMostLinksBesideWords = 2;

// The rival is the problem's other solver. Its first turn comes after a fixed amount of work and
// about 30 rounds, and each next one when the search has done 4 times as much. An affine solver
// gets as much work as the search has had, and any other half of that. The last figure turns work
// into the rival's nodes.
constexpr int64_t kWorkBeforeRival = 100'000'000;
constexpr int64_t kWorkForTermBeforeRival = 20'000;
constexpr int64_t kWorkOfRivalForTerm = 100;

// Outside the unit polydisc the search may do this many times the work that it did inside, and at
// least this much.
constexpr int64_t kTimesWorkOutside = 8;
constexpr int64_t kLeastWorkOutside = 200'000'000;

bool IsPositiveAndAffine(const AbsoluteTerm& term) {
  return term.weight.sign() > 0 && IsAffine(term);
}

bool IsFar(const Cells& cells) { return cells.back().is_far(); }

class CellSolver {
 public:
  CellSolver(const CellProblem& problem, const Budget& budget)
      : problem_(problem),
        sum_(problem.field, problem.terms),
        cells_(problem.terms, problem.tolerance / problem.terms.size(), problem.precision,
               problem.dense, budget.memory_bytes()) {}

  absl::StatusOr<Certificate> Solve(Resources& resources) const {
    if (problem_.region) return SolveOn(*problem_.region, problem_.region->center(), resources);
    std::vector<Cells> everywhere = FirstCells(problem_.terms, sum_, problem_.dimension, {});
    const std::vector<Element> origin(problem_.dimension);
    const bool is_bounded = HasBoundedTerms(everywhere);
    if (is_bounded && std::ranges::all_of(problem_.terms, IsAffine) && IsTiedDown(everywhere))
      return Search(std::move(everywhere), {}, origin, resources);
    // The affine solvers confine the unknowns by Gaussian elimination, which cells cannot do.
    if (std::ranges::all_of(problem_.terms, IsPositiveAndAffine)) {
      return problem_.rival ? problem_.rival(std::nullopt, resources)
                            : BadInput("no term keeps the unknowns from going far out together");
    }
    ASSIGN_OR_RETURN(Certificate best, SolveOn(Polydisc::Gauss(problem_.field, problem_.dimension),
                                               origin, resources));
    best.in_region = true;
    if (!IsClosed(best) || !is_bounded) return best;
    absl::StatusOr<Certificate> outside;
    const int64_t most_work = std::max(kTimesWorkOutside * cells_.work(), kLeastWorkOutside);
    resources.budget.LendHalf([&](Budget& budget) {
      Resources own{budget, resources.workers, resources.seed};
      outside = Search(std::move(everywhere), {}, best.point, own, cells_.work() + most_work);
    });
    if (!outside.ok()) return best;
    if (IsClosed(*outside) && !outside->in_region) return outside;
    if (outside->loss >= best.loss) return best;
    ASSIGN_OR_RETURN(best,
                     SolveOn(BoxAround(problem_.field, outside->point), outside->point, resources));
    best.in_region = true;
    return best;
  }

 private:
  bool IsClosed(const Certificate& found) const {
    return found.loss - found.lower_bound <= problem_.tolerance;
  }

  // Whether every term has a table of a size that a part may have, with a least value in each
  // entry.
  bool HasBoundedTerms(const std::vector<Cells>& cells) const {
    return std::ranges::all_of(sum_.terms, [&](const CellTerm& term) {
      double entries = 1;
      for (const int i : term.unknowns()) {
        if (term.is_negative() && IsFar(cells[i])) return false;
        entries *= static_cast<double>(cells[i].size());
      }
      return entries <= CellPart::kMostEntries;
    });
  }

  // Whether the unknowns with far cells can be put in an order in which each has a term with only
  // earlier ones. An affine term then grows if that unknown goes far out alone, which soon rules
  // out its far cell.
  bool IsTiedDown(const std::vector<Cells>& cells) const {
    std::vector<Scope> terms_of(cells.size());
    // For each term, how many of its unknowns are not tied down.
    std::vector<int> loose(sum_.terms.size());
    std::vector<int> ready;
    for (int t = 0; t < std::ssize(loose); ++t) {
      for (const int i : sum_.terms[t].unknowns()) {
        if (!IsFar(cells[i])) continue;
        terms_of[i].push_back(t);
        ++loose[t];
      }
      if (loose[t] == 1) ready.push_back(t);
    }
    for (size_t k = 0; k < ready.size(); ++k) {
      for (const int i : sum_.terms[ready[k]].unknowns()) {
        for (const int t : terms_of[i]) {
          if (--loose[t] == 1) ready.push_back(t);
        }
        terms_of[i].clear();
      }
    }
    return std::ranges::all_of(terms_of, &Scope::empty);
  }

  Real Loss(const std::vector<Element>& point) const {
    absl::btree_map<std::pair<int, int64_t>, std::pair<int, int64_t>> counts;
    std::vector<const Element*> values;
    for (int t = 0; t < std::ssize(sum_.terms); ++t) {
      values.clear();
      for (const int i : sum_.terms[t].unknowns()) values.push_back(&point[i]);
      if (const TermSize size = sum_.terms[t].At(sum_.levels, values); size.has_exponent())
        ++counts.try_emplace({sum_.kinds[t], size.exponent}, t, 0).first->second.second;
    }
    Real loss;
    for (const auto& [size, terms] : counts)
      loss += sum_.terms[terms.first].Value(size.second, problem_.field.base()) * terms.second;
    return loss;
  }

  absl::StatusOr<Certificate> SolveOn(const Polydisc& region, const std::vector<Element>& start,
                                      Resources& resources) const {
    return Search(FirstCells(problem_.terms, sum_, problem_.dimension, region), region, start,
                  resources);
  }

  absl::StatusOr<Certificate> Search(std::vector<Cells> cells,
                                     const std::optional<Polydisc>& region,
                                     const std::vector<Element>& start, Resources& resources,
                                     int64_t most_work = INT64_MAX) const {
    BranchAndBound search(
        {start, Loss(start)}, [this](const std::vector<Element>& point) { return Loss(point); },
        problem_.tolerance, resources, -Real::Infinity());
    search.Record(problem_.field, [&](Digest& digest) {
      digest.Add("cells").Add(region ? region->ToString() : "");
      for (const AbsoluteTerm& term : problem_.terms) {
        digest.Add("term").Add(term.weight.ToString());
        for (const auto& [f, power] : term.factors) digest.Add(f.ToString()).Add(power.ToString());
      }
    });
    search.Do([&](Findings& first) { cells_.Start(CellPart(sum_, std::move(cells)), first); });
    // What the rival finds depends on the clock, so it is kept out of the search.
    std::vector<Certificate> others;
    const bool is_affine = std::ranges::all_of(problem_.terms, IsPositiveAndAffine);
    const int64_t first_work = cells_.work();
    int64_t next_turn = kWorkBeforeRival + kWorkForTermBeforeRival * std::ssize(problem_.terms);
    for (int64_t tasks = 1; !search.Run(tasks) && cells_.work() <= most_work;
         tasks += 1 + tasks / 8) {
      const int64_t work = cells_.work() - first_work;
      if (work < next_turn || !problem_.rival || resources.budget.is_shard()) continue;
      next_turn = 4 * work;
      absl::StatusOr<Certificate> found = RunRival(region, is_affine ? work : work / 2, resources);
      if (!found.ok() || found->in_region) continue;
      if (IsClosed(*found)) return found;
      others.push_back(*std::move(found));
    }
    ASSIGN_OR_RETURN(Certificate best, search.Finish());
    if (IsClosed(best)) return best;
    AddSavedPoints(region, resources.budget, others);
    for (Certificate& other : others) {
      best.lower_bound = std::max(best.lower_bound, other.lower_bound);
      if (other.loss >= best.loss) continue;
      best.point = std::move(other.point);
      best.loss = std::move(other.loss);
    }
    return best;
  }

  absl::StatusOr<Certificate> RunRival(const std::optional<Polydisc>& region, int64_t work,
                                       Resources& resources) const {
    absl::StatusOr<Certificate> found;
    const double fraction = static_cast<double>(work) / resources.budget.nanoseconds();
    const int64_t nodes = work / kWorkOfRivalForTerm / std::ssize(problem_.terms);
    resources.budget.Lend(nodes, [&](Budget& some) {
      some.LendTime(fraction, [&](Budget& budget) {
        Resources own{budget, resources.workers, resources.seed};
        own.is_rival_of_cells = true;
        found = problem_.rival(region, own);
      });
    });
    return found;
  }

  // A checkpoint may hold a point that another solver found for this sum, under its own name for
  // it.
  void AddSavedPoints(const std::optional<Polydisc>& region, const Budget& budget,
                      std::vector<Certificate>& found) const {
    if (budget.ledger() == nullptr) return;
    for (const std::vector<std::string>& texts : budget.ledger()->Points()) {
      const std::vector<Element> point = ParsePoint(problem_.field, texts);
      if (std::ssize(point) == problem_.dimension &&
          (!region || region->Contains(Polydisc::Point(problem_.field, point))))
        found.push_back({point, Loss(point), -Real::Infinity()});
    }
  }

  const CellProblem& problem_;
  CellSum sum_;
  CellSearch cells_;
};

}  // namespace

bool SuitsCells(const std::vector<AbsoluteTerm>& terms, int dimension, bool has_no_rival) {
  if (dimension < kLeastUnknowns || terms.empty()) return false;
  if (dimension <= kMostUnknownsForWords && std::ranges::all_of(terms, IsPositiveAndAffine)) {
    const auto joins = [](const AbsoluteTerm& term) { return UnknownsOf(term).size() > 1; };
    if (dimension < kLeastUnknownsIfAffine ||
        std::ranges::count_if(terms, joins) > kMostLinksBesideWords * dimension)
      return false;
  }
  const size_t most = std::min(kMostUnknownsInCellTerm, dimension / kLeastUnknownsForEachInTerm);
  return std::ranges::all_of(terms, [&](const AbsoluteTerm& term) {
    return (has_no_rival || UnknownsOf(term).size() <= most) && CellTerm::Fits(term);
  });
}

absl::StatusOr<Certificate> SolveByCells(const CellProblem& problem, Resources& resources) {
  const std::optional<WalkOrder> order = WalkOrder::For(problem.terms, problem.dimension);
  if (!order) return CellSolver(problem, resources.budget).Solve(resources);
  const std::vector<AbsoluteTerm> terms = order->Renumber(problem.terms);
  CellProblem walked{problem.field,     problem.dimension, terms,        std::nullopt,
                     problem.tolerance, problem.precision, problem.dense};
  const auto reorder = [&](const std::optional<Polydisc>& region, bool back) {
    if (!region) return region;
    return std::optional(
        Polydisc(order->Reorder(std::vector(region->begin(), region->end()), back)));
  };
  const auto with_point = [&](absl::StatusOr<Certificate> found, bool back) {
    if (found.ok()) found->point = order->Reorder(found->point, back);
    return found;
  };
  walked.region = reorder(problem.region, /*back=*/false);
  if (problem.rival) {
    walked.rival = [&](const std::optional<Polydisc>& region, Resources& own) {
      return with_point(problem.rival(reorder(region, /*back=*/true), own), /*back=*/false);
    };
  }
  Resources own = resources;
  if (resources.report) {
    own.report = [&](const Certificate& so_far) {
      resources.report(*with_point(so_far, /*back=*/true));
    };
  }
  return with_point(CellSolver(walked, own.budget).Solve(own), /*back=*/true);
}

}  // namespace polydisc::internal
