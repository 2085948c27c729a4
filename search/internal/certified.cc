#include "search/internal/certified.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/joined_sets.h"
#include "search/internal/polynomial/polynomial_solver.h"
#include "search/internal/sparse/sparse_solver.h"

namespace polydisc::internal {
namespace {

// Terms that share variables, in those variables alone.
struct Group {
  std::vector<int> variables;
  std::vector<AbsoluteTerm> terms;
};

// Groups share no variable, so the least sum is the sum of their minima. The terms without
// variables go into `constant`.
std::vector<Group> SplitIntoGroups(const AbsoluteSum& sum, int dimension, Real& constant) {
  JoinedSets sets(dimension);
  std::vector<std::pair<const AbsoluteTerm*, int>> terms;  // With one of their variables.
  for (const AbsoluteTerm& term : sum.terms) {
    if (std::ranges::any_of(term.factors,
                            [](const auto& factor) { return factor.polynomial.is_zero(); }))
      continue;
    int first = -1;
    for (const AbsoluteTerm::Factor& factor : term.factors) {
      for (const int i : factor.polynomial.Variables()) sets.Join(i, first = first < 0 ? i : first);
    }
    if (first >= 0) {
      terms.emplace_back(&term, first);
      continue;
    }
    Real value = term.weight;
    for (const auto& [f, power] : term.factors) value *= f.Abs({}).Pow(power).absolute();
    constant += value;
  }
  std::map<int, Group> groups;
  std::vector<int> numbers(dimension);
  for (int i = 0; i < dimension; ++i) {
    std::vector<int>& variables = groups[sets.Find(i)].variables;
    numbers[i] = static_cast<int>(variables.size());
    variables.push_back(i);
  }
  for (const auto& [term, variable] : terms) {
    for (AbsoluteTerm::Factor& factor :
         groups[sets.Find(variable)].terms.emplace_back(*term).factors)
      factor.polynomial = factor.polynomial.Renumber(numbers);
  }
  std::vector<Group> result;
  for (auto& [first, group] : groups) {
    if (!group.terms.empty()) result.push_back(std::move(group));
  }
  // Small groups first, so that a hard one does not take their time.
  std::ranges::stable_sort(result, {}, [](const Group& group) { return group.variables.size(); });
  return result;
}

absl::StatusOr<Certificate> SolveSparseGroup(const Field& field, const Group& group,
                                             const std::optional<Polydisc>& region,
                                             Resources& resources) {
  SparseProblem problem(field, static_cast<int>(group.variables.size()));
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
  const int n = static_cast<int>(group.variables.size());
  double entries = 0;
  for (const AbsoluteTerm& term : group.terms) {
    const Polynomial& f = term.factors[0].polynomial;
    entries += static_cast<double>(f.terms().size()) - (f.constant_term().is_zero() ? 0 : 1);
  }
  if (n > kMostDenseUnknowns || IsSparse(entries, static_cast<int>(group.terms.size()), n))
    return SolveSparseGroup(field, group, region, resources);
  AffineProblem problem(field, n);
  for (const AbsoluteTerm& term : group.terms) {
    std::vector<Element> row(n + 1);
    for (const auto& [monomial, c] : term.factors[0].polynomial.terms())
      row[monomial.degree() == 0 ? n : monomial.powers()[0].variable] = c;
    RETURN_IF_ERROR(problem.AddRow(row, term.weight, term.factors[0].power));
  }
  ASSIGN_OR_RETURN(AffineSolution solution, SolveAffine(problem, region, resources));
  return std::move(solution.certificate);
}

absl::StatusOr<Certificate> SolveGroup(const Field& field, const Group& group,
                                       std::optional<Polydisc> region, const Real& tolerance,
                                       int precision, Resources& resources) {
  for (const AbsoluteTerm& term : group.terms) {
    const Rational power = std::ranges::min(term.factors, {}, &AbsoluteTerm::Factor::power).power;
    if (power * 1000 < 1)
      return BadInput("the power ", power.ToString(),
                      " is past the limit of 1/1000 for 'certified'");
  }
  if (std::ranges::all_of(group.terms, IsAffine))
    return SolveAffineGroup(field, group, region, resources);
  RETURN_IF_ERROR(CheckConnected(group.variables.size()));
  std::vector<Polynomial> polynomials;
  for (const AbsoluteTerm& term : group.terms) {
    for (const AbsoluteTerm::Factor& factor : term.factors)
      polynomials.push_back(factor.polynomial);
  }
  if (!region) region = Polydisc{DiscOfRoots(field, polynomials)};
  RETURN_IF_ERROR(CheckPolynomials(polynomials, *region, precision));
  return SolvePolynomials(group.terms, *region, tolerance, precision, resources);
}

}  // namespace

bool IsAffine(const AbsoluteTerm& term) {
  return term.factors.size() == 1 && term.factors[0].polynomial.degree() <= 1;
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
                  " for 'certified'");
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

absl::StatusOr<Certificate> SolveSum(const Field& field, int dimension, const AbsoluteSum& sum,
                                     const std::optional<Polydisc>& region, const Real& tolerance,
                                     int precision, Resources& resources) {
  Certificate whole{region ? region->center() : std::vector<Element>(dimension), 0, sum.constant};
  const std::vector<Group> groups = SplitIntoGroups(sum, dimension, whole.lower_bound);
  whole.loss = whole.lower_bound;
  whole.attained = true;
  for (const Group& group : groups) {
    const auto with = [&](const Certificate& part) {
      Certificate both{whole.point, whole.loss + part.loss, whole.lower_bound + part.lower_bound};
      for (size_t i = 0; i < group.variables.size(); ++i)
        both.point[group.variables[i]] = part.point[i];
      return both;
    };
    Resources own = resources;
    if (resources.report)
      own.report = [&](const Certificate& part) { resources.report(with(part)); };
    std::optional<Polydisc> own_region;
    if (region) {
      std::vector<Disc> discs;
      discs.reserve(group.variables.size());
      for (const int i : group.variables) discs.push_back((*region)[i]);
      own_region = Polydisc(std::move(discs));
    }
    ASSIGN_OR_RETURN(const Certificate part, SolveGroup(field, group, own_region,
                                                        tolerance / groups.size(), precision, own));
    for (size_t i = 0; i < group.variables.size(); ++i)
      whole.point[group.variables[i]] = part.point[i];
    whole.loss += part.loss;
    whole.lower_bound += part.lower_bound;
    whole.attained &= part.attained || part.loss == part.lower_bound;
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

void Conclude(const Real& gap, const Real& tolerance, Budget& budget, Summary& summary) {
  summary.method = Method::kCertified;
  summary.status = StatusOfGap(gap, tolerance);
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
  if (!options.start && n > 1 && !std::ranges::all_of(sum.terms, IsAffine))
    summary.region = Polydisc::Gauss(field, n);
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
  Conclude(summary.loss - certificate.lower_bound, tolerance, budget, summary);
  summary.attained |= certificate.attained;
  summary.lower_bound = std::move(certificate.lower_bound);
  return summary;
}

}  // namespace polydisc::internal
