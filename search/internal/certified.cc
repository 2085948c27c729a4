#include "search/internal/certified.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "functions/internal/size_limits.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/polynomial/polynomial_solver.h"
#include "search/internal/sparse/sparse_solver.h"
#include "search/internal/variable_groups.h"
#include "search/internal/whole_space.h"

namespace polydisc::internal {
namespace {

// Terms that share variables, in those variables alone.
struct Group {
  OwnVariables variables;
  std::vector<AbsoluteTerm> terms;
};

// Groups share no variable, so the least sum is the sum of their minima. The terms without
// variables go into `constant`.
std::vector<Group> SplitIntoGroups(const AbsoluteSum& sum, int dimension, Real& constant) {
  std::vector<std::vector<int>> variables;
  variables.reserve(sum.terms.size());
  for (const AbsoluteTerm& term : sum.terms) {
    std::vector<int>& own = variables.emplace_back();
    if (std::ranges::any_of(term.factors,
                            [](const auto& factor) { return factor.polynomial.is_zero(); }))
      continue;
    for (const AbsoluteTerm::Factor& factor : term.factors)
      std::ranges::copy(factor.polynomial.Variables(), std::back_inserter(own));
    if (!own.empty()) continue;
    Real value = term.weight;
    for (const auto& [f, power] : term.factors) value *= f.Abs({}).Pow(power).absolute();
    constant += value;
  }
  std::vector<Group> groups;
  for (VariableGroup& found : GroupByVariables(dimension, variables)) {
    Group& group = groups.emplace_back(Group{std::move(found.variables), {}});
    for (const int k : found.summands) {
      for (AbsoluteTerm::Factor& factor : group.terms.emplace_back(sum.terms[k]).factors)
        factor.polynomial = group.variables.Renumber(factor.polynomial);
    }
  }
  return groups;
}

absl::StatusOr<Certificate> SolveSparseGroup(const Field& field, const Group& group,
                                             const std::optional<Polydisc>& region,
                                             Resources& resources) {
  SparseProblem problem(field, group.variables.size());
  for (const AbsoluteTerm& term : group.terms) {
    const auto& [f, power] = term.factors[0];
    std::vector<SparseRows::Entry> row;
    for (const auto& [monomial, c] : f.terms()) {
      if (monomial.degree() == 1) row.push_back({monomial.powers()[0].variable, c});
    }
    RETURN_IF_ERROR(problem.AddRow(row, f.constant_term(), term.weight, power));
  }
  return SolveSparse(problem, region, resources);
}

absl::StatusOr<Certificate> SolveAffineGroup(const Field& field, const Group& group,
                                             const std::optional<Polydisc>& region,
                                             Resources& resources) {
  const int n = group.variables.size();
  double entries = 0;
  for (const AbsoluteTerm& term : group.terms) {
    const Polynomial& f = term.factors[0].polynomial;
    entries += static_cast<double>(f.terms().size()) - (f.constant_term().is_zero() ? 0 : 1);
  }
  if (n > kMostDenseUnknowns || IsSparse(entries, static_cast<int>(group.terms.size()), n))
    return SolveSparseGroup(field, group, region, resources);
  AffineProblem problem(field, n);
  for (const AbsoluteTerm& term : group.terms) {
    const auto& [f, power] = term.factors[0];
    RETURN_IF_ERROR(problem.AddRow(RowOf(f, n), term.weight, power));
  }
  ASSIGN_OR_RETURN(AffineSolution solution, SolveAffine(problem, region, resources));
  return std::move(solution.certificate);
}

// By a search that takes all the unknowns together.
absl::StatusOr<Certificate> SolveTogether(const Field& field, const Group& group,
                                          std::optional<Polydisc> region, const Real& tolerance,
                                          int precision, Resources& resources) {
  if (std::ranges::all_of(group.terms, IsAffine))
    return SolveAffineGroup(field, group, region, resources);
  RETURN_IF_ERROR(CheckConnected(group.variables.size()));
  std::vector<Polynomial> polynomials;
  for (const AbsoluteTerm& term : group.terms) {
    for (const AbsoluteTerm::Factor& factor : term.factors)
      polynomials.push_back(factor.polynomial);
  }
  if (!region && group.variables.size() > 1) {
    const auto solve = [&](const AtomsInRegion& problem, Resources& own) {
      AbsoluteSum sum{0, group.terms};
      auto atom = problem.atoms.begin();
      for (AbsoluteTerm& term : sum.terms) {
        for (AbsoluteTerm::Factor& factor : term.factors) factor.polynomial = *atom++;
      }
      return SolveSum(field, problem.dimension, sum, problem.region, tolerance, precision, own);
    };
    return SolveOnWholeSpace(polynomials, group.variables.size(), 0, tolerance, precision, solve,
                             resources);
  }
  if (!region) region = Polydisc{DiscOfRoots(field, polynomials)};
  RETURN_IF_ERROR(CheckPolynomials(polynomials, *region, precision));
  return SolvePolynomials(group.terms, *region, tolerance, precision, resources);
}

absl::StatusOr<Certificate> SolveGroup(const Field& field, const Group& group,
                                       const std::optional<Polydisc>& region, const Real& tolerance,
                                       int precision, Resources& resources) {
  for (const AbsoluteTerm& term : group.terms) {
    const Rational power = std::ranges::min(term.factors, {}, &AbsoluteTerm::Factor::power).power;
    if (power * 1000 < 1)
      return BadInput("the power ", power.ToString(),
                      " is past the limit of 1/1000 for 'certified'");
  }
  const auto together = [&](const std::optional<Polydisc>& where, Resources& own) {
    return SolveTogether(field, group, where, tolerance, precision, own);
  };
  const int n = group.variables.size();
  // Affine rows in three or more unknowns mostly do better with the sparse solver, which gives
  // cells a turn.
  const bool is_affine = std::ranges::all_of(group.terms, IsAffine);
  const auto is_long = [](const AbsoluteTerm& term) { return UnknownsOf(term).size() > 2; };
  if ((is_affine && std::ranges::any_of(group.terms, is_long)) ||
      !SuitsCells(group.terms, n, n > kMostDenseUnknowns && !is_affine))
    return together(region, resources);
  return SolveSumByCells({field, n, group.terms, region, tolerance, precision, nullptr, together},
                         resources);
}

}  // namespace

std::vector<Element> RowOf(const Polynomial& f, int dimension) {
  std::vector<Element> row(dimension + 1);
  for (const auto& [monomial, c] : f.terms())
    row[monomial.degree() == 0 ? dimension : monomial.powers()[0].variable] = c;
  return row;
}

// It is |x| <= R, with R >= 1 so large that |c_i| * R^i <= |c_d| * R^d for each term c_i * x^i of a
// polynomial f of degree d. Then |f| <= |c_d| * R^d on the disc. Outside it the leading term is
// larger than every other, so |f| = |c_d| * |x|^d, which is no less. So no point outside beats a
// point inside. The disc is often far smaller than that of RootBound.
Disc DiscOfRoots(const Field& field, const std::vector<Polynomial>& polynomials) {
  Rational radius = 0;
  for (const Polynomial& f : polynomials) {
    const Rational top = field.Val(f.terms().back().coefficient).value();
    for (const auto& [monomial, c] : f.terms()) {
      if (monomial.degree() < f.degree())
        radius = std::min(radius, (field.Val(c).value() - top) / (f.degree() - monomial.degree()));
    }
  }
  return Disc::FromValuative(field, {}, (radius / field.step()).Floor() * field.step());
}

absl::Status CheckConnected(size_t variables) {
  if (variables <= kMostDenseUnknowns) return absl::OkStatus();
  return BadInput(variables, " connected variables are past the limit of ", kMostDenseUnknowns,
                  " for a proof that takes them together");
}

absl::Status CheckPolynomials(const std::vector<Polynomial>& polynomials, const Polydisc& region,
                              int precision) {
  const Field& field = region[0].field();
  for (const Polynomial& f : polynomials) {
    for (const Polynomial::Term& term : f.terms())
      RETURN_IF_ERROR(Levels(field).CheckLevel(term.coefficient));
  }
  double digits = (precision * field.ramification()).ToDouble();
  for (const Disc& disc : region) {
    if (!disc.is_point())
      digits = std::max(
          digits,
          (disc.radius().CeilValuation(field.step()).Abs() * field.ramification()).ToDouble());
  }
  for (const Polynomial& f : polynomials)
    RETURN_IF_ERROR(CheckRecenter(f, digits * std::log2(field.residue_field().size())));
  return absl::OkStatus();
}

absl::StatusOr<Certificate> SolveSumByCells(CellProblem problem, Resources& resources) {
  const Levels levels(problem.field);
  const Polynomial* highest = &problem.terms[0].factors[0].polynomial;
  for (const AbsoluteTerm& term : problem.terms) {
    for (const AbsoluteTerm::Factor& factor : term.factors) {
      for (const Polynomial::Term& own : factor.polynomial.terms())
        RETURN_IF_ERROR(levels.CheckLevel(own.coefficient));
      if (factor.polynomial.degree() > highest->degree()) highest = &factor.polynomial;
    }
  }
  RETURN_IF_ERROR(CheckPolynomials(
      {*highest}, problem.region.value_or(Polydisc::Gauss(problem.field, 1)), problem.precision));
  problem.dense = [&](const std::vector<AbsoluteTerm>& terms, const Polydisc& region,
                      const Real& tolerance, Resources& own) {
    return SolveTogether(problem.field, {OwnVariables(FirstNumbers(region.dimension())), terms},
                         region, tolerance, problem.precision, own);
  };
  return SolveByCells(problem, resources);
}

absl::StatusOr<Certificate> SolveSum(const Field& field, int dimension, const AbsoluteSum& sum,
                                     const std::optional<Polydisc>& region, const Real& tolerance,
                                     int precision, Resources& resources) {
  Certificate whole{region ? region->center() : std::vector<Element>(dimension), 0, sum.constant};
  const std::vector<Group> groups = SplitIntoGroups(sum, dimension, whole.lower_bound);
  whole.loss = whole.lower_bound;
  whole.attained = true;
  for (const Group& group : groups) {
    Resources own = resources;
    if (resources.report) {
      own.report = [&](const Certificate& alone) {
        resources.report({group.variables.Place(alone.point, whole.point), whole.loss + alone.loss,
                          whole.lower_bound + alone.lower_bound});
      };
    }
    ASSIGN_OR_RETURN(const Certificate alone,
                     SolveGroup(field, group, group.variables.Project(region),
                                tolerance / groups.size(), precision, own));
    whole.point = group.variables.Place(alone.point, std::move(whole.point));
    whole.loss += alone.loss;
    whole.lower_bound += alone.lower_bound;
    whole.attained &= alone.attained || alone.loss == alone.lower_bound;
    whole.in_region |= alone.in_region;
  }
  if (!whole.lower_bound.is_exact()) return LossPastLimit();
  return whole;
}

void ReportToObserver(const Objective& objective, const MinimizeOptions& options, bool with_bound,
                      Resources& resources) {
  if (!options.observer) return;
  resources.report = [&objective, &options, with_bound,
                      &budget = resources.budget](const Certificate& so_far) {
    const Polydisc current = Polydisc::Point(objective.field(), so_far.point);
    Progress progress{budget.nodes(), budget.nodes(), current,
                      objective.Evaluate(current).value_or(Real::Undefined()), std::nullopt};
    if (with_bound) progress.lower_bound = so_far.lower_bound;
    if (!options.observer(progress)) budget.Stop("stopped by the observer");
  };
}

void Conclude(const Real& gap, const Real& tolerance, bool in_region, Budget& budget,
              Summary& summary) {
  summary.method = Method::kCertified;
  summary.status = StatusOfGap(gap, tolerance, in_region);
  summary.attained = gap.is_zero();
  summary.evaluations = summary.steps = budget.nodes();
  if (summary.status == Status::kBudgetExhausted && !budget.Exhausted() &&
      budget.stopped_by().empty())
    budget.Stop("limit on digits");
  if (summary.status != Status::kOptimal) summary.stopped_by = budget.stopped_by();
}

absl::StatusOr<Summary> Certify(const Objective& objective, const AbsoluteSum& sum,
                                const MinimizeOptions& options) {
  const Field& field = objective.field();
  const int n = objective.dimension();
  Summary summary;
  summary.region = options.start;
  const std::vector<Element> origin =
      summary.region ? summary.region->center() : std::vector<Element>(n);
  RETURN_IF_ERROR(objective.Evaluate(Polydisc::Point(field, origin)).status());

  Budget budget(options.limits, kDefaultSeconds);
  Workers workers(options.threads);
  Resources resources{budget, workers, options.seed};
  ReportToObserver(objective, options, /*with_bound=*/true, resources);
  const Real tolerance = Tolerance(field, options.precision);
  ASSIGN_OR_RETURN(Certificate certificate, SolveSum(field, n, sum, summary.region, tolerance,
                                                     options.precision, resources));
  summary.minimizer = Polydisc::Point(field, certificate.point);
  ASSIGN_OR_RETURN(summary.loss, objective.Evaluate(summary.minimizer));
  if (certificate.in_region) summary.region = BoxAround(field, certificate.point);
  Conclude(summary.loss - certificate.lower_bound, tolerance, certificate.in_region, budget,
           summary);
  summary.attained |= certificate.attained;
  summary.lower_bound = std::move(certificate.lower_bound);
  return summary;
}

}  // namespace polydisc::internal
