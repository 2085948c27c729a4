// Runs the search on parts, and now and then tries easier problems beside it.
//
// That search is slow where the loss stays above 0 along a whole curve or surface, since it has to
// visit every point of it, digit by digit. An easier problem, whose minimum is no higher, may
// settle that at once. Three are tried: the terms with their monomials as unknowns
// (relaxed_bound.h), each term alone, and the sum in new variables (change_of_variables.h). They
// get a share of the nodes, so a search that they cannot help loses little.

#include "search/internal/polynomial/polynomial_solver.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/polynomial/change_of_variables.h"
#include "search/internal/polynomial/relaxed_bound.h"
#include "search/internal/polynomial/sum_bound.h"

namespace polydisc::internal {
namespace {

// Easier problems are tried after this many tasks, and again whenever there are 8 times as many.
constexpr int64_t kTasksBeforeEasierProblems = 256;
constexpr int64_t kNodesForRelaxedBound = 500;
constexpr size_t kMostTermsToTakeAlone = 8;

// One term of a sum, with the factors that it has.
FactoredSum TermAlone(const FactoredSum& sum, const FactoredSum::Term& term) {
  FactoredSum alone{sum.levels, sum.dimension, {}, {term}};
  for (auto& [factor, power] : alone.terms[0].powers) {
    alone.factors.push_back(sum.factors[factor]);
    factor = static_cast<int>(alone.factors.size()) - 1;
  }
  return alone;
}

class PolynomialSolver {
 public:
  // `root` is the whole region. The sum and the resources must outlive the solver.
  PolynomialSolver(const FactoredSum& sum, Part root, const Polydisc& region, const Real& tolerance,
                   int precision, Resources& resources)
      : root_(std::move(root)),
        tolerance_(ScaledTolerance(root_, tolerance)),
        precision_(precision),
        resources_(resources),
        bound_(sum, {tolerance_, precision}),
        parts_(std::make_shared<MinimumSearch>(bound_, region, Accuracy{tolerance_, precision})),
        search_(
            {region.center(), sum.Loss(region.center())},
            [&sum](const std::vector<Element>& x) { return sum.Loss(x); }, tolerance_, resources) {
    search_.Record(sum.levels.field(), [&](Digest& digest) {
      digest.Add("sum").Add(region.ToString());
      for (const Polynomial& f : sum.factors) digest.Add(f.ToString());
      for (const FactoredSum::Term& term : sum.terms) {
        digest.Add("term").Add(term.weight.ToString());
        for (const auto& [factor, power] : term.powers)
          digest.Add(std::to_string(factor)).Add(power.ToString());
      }
    });
    search_.Do([this](Findings& findings) { parts_->Examine(root_, 0, findings); });
  }

  BranchAndBound& search() { return search_; }

  // Runs to the end, with the easier problems that need only the factored sum.
  void Run() {
    for (int64_t tasks = kTasksBeforeEasierProblems; !search_.Run(tasks); tasks *= 8) {
      const FactoredSum open = root_.OpenTerms();
      const auto is_exact = [](const FactoredSum::Term& term) { return term.weight.is_exact(); };
      if (!std::ranges::all_of(open.terms, is_exact)) continue;
      TryNewVariables(open, 2 * tasks);
      if (search_.IsOpen()) TryTermsAlone(open, 2 * tasks);
    }
  }

 private:
  // If the open terms add up to less than 1/2 on the whole region, the tolerance shrinks with them.
  // Otherwise any point of a tiny objective would be within it.
  static Real ScaledTolerance(const Part& root, const Real& tolerance) {
    if (!(root.log2_open() < -1) || root.open_terms().empty()) return tolerance;
    const Base base = root.sum().levels.field().base();
    const double exponent = std::ceil(root.log2_open() / base.Log2());
    const Real scaled = tolerance * Real::Power(base, Rational::FromDouble(exponent));
    return scaled.is_exact() ? scaled : tolerance;
  }

  // Calls use(solver) with a solver for a sum on the unit polydisc, which has a budget of its own.
  template <typename Use>
  void WithSolver(const FactoredSum& sum, int64_t nodes, const Use& use) {
    resources_.budget.Lend(nodes, [&](Budget& budget) {
      Resources own{budget, resources_.workers, resources_.seed};
      const Polydisc unit = Polydisc::Gauss(sum.levels.field(), sum.dimension);
      std::optional<Part> root = Part::Of(sum, unit, budget);
      if (!root) return;
      PolynomialSolver solver(sum, *std::move(root), unit, tolerance_, precision_, own);
      use(solver);
    });
  }

  // The new sum's lower bound holds for `open`. Its best point, without the new variables, is only
  // a guess, and Offer computes its true loss.
  void TryNewVariables(const FactoredSum& open, int64_t nodes) {
    if (!changed_) changed_ = ChangeVariables(open, resources_.budget);
    if (!*changed_) return;
    WithSolver(**changed_, nodes, [&](PolynomialSolver& solver) {
      solver.search_.Run();
      const absl::StatusOr<Certificate> result = solver.search_.Finish();
      if (!result.ok()) return;
      search_.Do([&](Findings& findings) { parts_->Offer(root_.At(result->point), findings); });
      search_.RaiseBounds(root_.bound() + result->lower_bound);
    });
  }

  // No term is lower at any point than at its own minimum, so those minima add up to a bound.
  void TryTermsAlone(const FactoredSum& open, int64_t nodes) {
    if (open.terms.size() < 2 || open.terms.size() > kMostTermsToTakeAlone) return;
    Real bound = root_.bound();
    for (const FactoredSum::Term& term : open.terms) {
      WithSolver(TermAlone(open, term), 2 * nodes, [&](PolynomialSolver& solver) {
        solver.Run();
        bound += solver.search_.LowerBound();
      });
    }
    search_.RaiseBounds(bound);
  }

  Part root_;
  Real tolerance_;
  int precision_;
  Resources& resources_;
  SumBound bound_;
  std::shared_ptr<const MinimumSearch> parts_;
  BranchAndBound search_;

  // What ChangeVariables gave, once it has run.
  std::optional<std::optional<FactoredSum>> changed_;
};

}  // namespace

absl::StatusOr<Certificate> SolvePolynomials(const std::vector<AbsoluteTerm>& terms,
                                             const Polydisc& region, const Real& tolerance,
                                             int precision, Resources& resources) {
  const FactoredSum sum =
      FactoredSum::Of(region[0].field(), region.dimension(), terms, resources.budget);
  std::optional<Part> root = Part::Of(sum, region, resources.budget);
  if (!root) return Certificate{region.center(), sum.Loss(region.center()), 0};
  PolynomialSolver solver(sum, *std::move(root), region, tolerance, precision, resources);
  if (!solver.search().Run(kTasksBeforeEasierProblems)) {
    resources.budget.Lend(kNodesForRelaxedBound, [&](Budget& budget) {
      Resources own{budget, resources.workers, resources.seed};
      solver.search().RaiseBounds(RelaxedBound(terms, region, own));
    });
    solver.Run();
  }
  return solver.search().Finish();
}

}  // namespace polydisc::internal
