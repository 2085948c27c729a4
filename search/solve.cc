// Cuts the question into systems that SystemSolver takes: in each, every unknown occurs and is free
// to move. Projective space gives one for each coordinate that can be the first of the largest, and
// an equation that is a product gives one for each factor.

#include "search/solve.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/equations/checks.h"
#include "search/internal/equations/system_solver.h"
#include "search/internal/factoring.h"

namespace polydisc {
namespace {

using internal::System;

// The choices of one factor from each equation that are solved apart.
constexpr size_t kMostBranches = 64;

// Each unknown part of a coefficient becomes a parameter.
absl::StatusOr<System> WithParameters(const Field& field, int dimension,
                                      const std::vector<DiscPolynomial>& equations) {
  System system{field, dimension, 0, {}};
  for (const DiscPolynomial& equation : equations) {
    Polynomial f = equation.parts()[0].polynomial;
    for (size_t k = 1; k < equation.parts().size(); ++k) {
      const auto& [part, size] = equation.parts()[k];
      if (size.is_zero()) continue;
      const Rational valuation = size.CeilValuation(field.step());
      RETURN_IF_ERROR(field.CheckDigits({}, valuation));
      f = f + part * Polynomial::Variable(field, dimension + system.parameters++) *
                  field.Monomial(valuation);
    }
    if (!f.is_zero()) system.equations.push_back(std::move(f));
  }
  return system;
}

// Systems whose solutions together are those of the whole. Hensel's lemma says nothing where two
// factors meet, or of a repeated one. With `all`, one solution of two systems could not be told
// from two that are close, so only repeats are dropped.
std::vector<System> Branches(const System& whole, bool all, const internal::Budget& budget) {
  if (whole.parameters > 0) return {whole};
  std::vector<System> branches = {whole};
  for (size_t k = 0; k < whole.equations.size() && !budget.OutOfTime(); ++k) {
    std::vector<internal::PolynomialPower> factors = internal::Factor(whole.equations[k]);
    if (factors.empty()) continue;
    if (all || branches.size() * factors.size() > kMostBranches) {
      for (size_t j = 1; j < factors.size(); ++j)
        factors[0].polynomial = factors[0].polynomial * factors[j].polynomial;
      factors.erase(factors.begin() + 1, factors.end());
    }
    if (factors[0].polynomial.degree() == whole.equations[k].degree()) continue;
    std::vector<System> more;
    for (const System& branch : branches) {
      for (const internal::PolynomialPower& factor : factors) {
        more.push_back(branch);
        more.back().equations[k] = factor.polynomial;
        more.back().rewritten = true;
      }
    }
    branches = std::move(more);
  }
  return branches;
}

// Polydiscs that cover the region without overlap. Nothing stands for all of K^n.
std::vector<std::optional<Polydisc>> Regions(const Field& field, int n,
                                             const SolveOptions& options) {
  if (!options.projective) return {options.start};
  std::vector<std::optional<Polydisc>> regions;
  for (int i = 0; i < n; ++i) {
    Polydisc chart = Polydisc::Gauss(field, n);
    for (int j = 0; j < i; ++j) chart[j] = Disc::FromValuative(field, {}, field.step());
    chart[i] = Disc::Point(field, field.One());
    bool meets = true;
    for (int j = 0; j < n && options.start; ++j) {
      const Disc& given = (*options.start)[j];
      if (chart[j].Contains(given)) chart[j] = given;
      meets &= given.Contains(chart[j]);
    }
    if (meets) regions.emplace_back(std::move(chart));
  }
  return regions;
}

// A system on one region, in the unknowns that matter there.
class Piece {
 public:
  Piece(System system, const std::optional<Polydisc>& region, const SolveOptions& options,
        internal::Resources& resources)
      : others_(Polydisc::Point(
            system.field, region ? region->center() : std::vector<Element>(system.dimension))) {
    const int n = system.dimension;
    const auto is_fixed = [&](int i) { return region && (*region)[i].is_point(); };
    // An equation that is a combination of the others would make every Jacobian 0.
    const internal::ExactCoefficients exact(system.field);
    internal::Dependencies span(exact);
    std::vector<bool> occurs(n + system.parameters);
    for (Polynomial& f : std::exchange(system.equations, {})) {
      for (const int i : f.Variables()) {
        if (i < n && is_fixed(i)) f = f.Shift(i, others_[i].center(), {});
      }
      if (!resources.budget.OutOfTime() && span.Add(internal::TermsOf(f))) {
        system.rewritten = true;
        continue;
      }
      for (const int i : f.Variables()) occurs[i] = true;
      system.equations.push_back(std::move(f));
    }
    std::vector<int> numbers(occurs.size());
    std::vector<Disc> discs;
    for (int i = 0; i < n; ++i) {
      has_free_variable_ |= !occurs[i] && !is_fixed(i);
      if (!occurs[i]) continue;
      numbers[i] = static_cast<int>(unknowns_.size());
      unknowns_.push_back(i);
      if (region) discs.push_back((*region)[i].LargestRationalSubdisc());
    }
    system.dimension = static_cast<int>(unknowns_.size());
    for (int k = 0; k < system.parameters; ++k) numbers[n + k] = system.dimension + k;
    for (Polynomial& f : system.equations) f = f.Renumber(numbers);
    if (region) system.region = Polydisc(std::move(discs));
    solver_.emplace(std::move(system), options.all && !has_free_variable_, options.precision,
                    resources);
  }

  internal::SystemSolver& solver() { return *solver_; }
  bool has_solution() const { return !solver_->result().solutions.empty(); }
  bool is_infinite() const {
    return solver_->result().infinite || (has_free_variable_ && has_solution());
  }

  // The same in all the variables.
  Solution Whole(Solution solution) const {
    Polydisc polydisc = others_;
    for (int k = 0; k < std::ssize(unknowns_); ++k) polydisc[unknowns_[k]] = solution.polydisc[k];
    solution.polydisc = std::move(polydisc);
    for (int& k : solution.unknowns) k = unknowns_[k];
    return solution;
  }

 private:
  Polydisc others_;  // A value for each variable that is no unknown.
  std::vector<int> unknowns_;
  bool has_free_variable_ = false;
  std::optional<internal::SystemSolver> solver_;
};

Solutions Gather(std::deque<Piece>& pieces, bool all, internal::Budget& budget) {
  Solutions found;
  found.complete = true;
  for (Piece& piece : pieces) {
    const internal::FoundZeros& result = piece.solver().result();
    for (const Solution& solution : result.solutions)
      found.solutions.push_back(piece.Whole(solution));
    found.complete &= result.complete && !piece.is_infinite();
    if (!result.complete && found.stopped_by.empty()) found.stopped_by = result.obstacle;
  }
  if (!found.solutions.empty() || found.complete) found.soluble = !found.solutions.empty();
  if (!all && !found.solutions.empty()) {
    found.solutions.resize(1);
    found.complete = false;
  }
  if (found.complete || (!all && found.soluble)) {
    found.stopped_by.clear();
  } else if (std::ranges::any_of(pieces, &Piece::is_infinite)) {
    found.stopped_by = "there are infinitely many solutions";
  } else if (budget.Exhausted() || !budget.stopped_by().empty()) {
    found.stopped_by =
        budget.stopped_by() + (found.stopped_by.empty() ? "" : "; ") + found.stopped_by;
  } else if (found.stopped_by.empty()) {
    found.stopped_by = "limit on digits";
  }
  found.parts = budget.nodes();
  return found;
}

}  // namespace

absl::StatusOr<Solutions> Solve(const Field& field, int dimension,
                                const std::vector<DiscPolynomial>& equations,
                                const SolveOptions& options) {
  RETURN_IF_ERROR(internal::CheckEquations(field, dimension, equations, options));
  ASSIGN_OR_RETURN(const System whole, WithParameters(field, dimension, equations));
  internal::Budget budget(options.limits, internal::kDefaultSeconds);
  internal::Workers workers(options.threads);
  internal::Resources resources{budget, workers, options.seed};
  const std::vector<std::optional<Polydisc>> regions = Regions(field, dimension, options);
  if (regions.empty() && options.start) {
    return internal::BadInput(
        "the start must hold a point whose first largest coordinate is 1, since projective "
        "solutions are scaled so");
  }
  std::deque<Piece> pieces;
  for (const System& branch : Branches(whole, options.all, budget)) {
    for (const std::optional<Polydisc>& region : regions)
      pieces.emplace_back(branch, region, options, resources);
  }
  for (bool open = true; open;) {
    open = false;
    for (Piece& piece : pieces) {
      if (budget.Exhausted()) break;
      if (!piece.solver().is_over()) piece.solver().Advance();
      if (options.all ? piece.is_infinite() : piece.has_solution())
        return Gather(pieces, options.all, budget);
      open |= !piece.solver().is_over();
    }
  }
  return Gather(pieces, options.all, budget);
}

}  // namespace polydisc
