// Objectives, minima, roots, solutions and means.

#include <algorithm>

#include "absl/status/statusor.h"
#include "functions/parse.h"
#include "geometry/parse.h"
#include "learn/mean.h"
#include "search/everywhere.h"
#include "search/internal/roots/equation_roots.h"
#include "search/minimize.h"
#include "search/solve.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

using Names = std::vector<std::string>;

Objective ObjectiveOf(const Field& field, const std::string& text, const Names& variables) {
  return Interruptibly([=](Call&) { return ParseObjective(field, text, variables); });
}

py::object EvaluateAt(const Field& field, const std::string& text, const Names& variables,
                      const std::string& at) {
  Objective objective = ObjectiveOf(field, text, variables);
  const Polydisc polydisc = Value(ParsePolydisc(field, at, objective.dimension()));
  return FromReal(Interruptibly([objective = std::move(objective), polydisc](Call&) {
    return objective.Evaluate(polydisc);
  }));
}

py::dict MinimumOf(const Field& field, const std::string& text, const Names& variables,
                   const py::dict& options) {
  using py::literals::operator""_a;
  Objective objective = ObjectiveOf(field, text, variables);
  const Names names = objective.variables();
  MinimizeOptions search = ToSearch(field, objective.dimension(), options);
  const Summary summary =
      Interruptibly([objective = std::move(objective), search](Call& call) mutable {
        search.limits.stop = &call.stop;
        return Minimize(objective, search);
      });
  return py::dict(
      "variables"_a = py::tuple(py::cast(names)), "minimizer"_a = FromPolydisc(summary.minimizer),
      "loss"_a = FromReal(summary.loss), "lower_bound"_a = FromReal(summary.lower_bound),
      "status"_a = std::string(StatusName(summary.status)),
      "region"_a = FromPolydisc(summary.region),
      "method"_a = std::string(MethodName(summary.method)), "evaluations"_a = summary.evaluations,
      "stopped_by"_a = summary.stopped_by, "why_no_proof"_a = summary.why_no_proof,
      "report"_a = summary.BriefReport(names), "attained"_a = summary.attained,
      "points_only"_a = summary.is_for_points_only);
}

py::list RootsOf(const Field& field, const std::string& text, int precision) {
  using Found = std::vector<std::tuple<std::string, int, bool>>;
  return py::cast(Interruptibly([=](Call& call) -> absl::StatusOr<Found> {
    const absl::StatusOr<DiscPolynomial> f = ParseEquation(field, text);
    if (!f.ok()) return f.status();
    const absl::StatusOr<InexactRoots> roots = internal::EquationRoots(*f, precision);
    if (!roots.ok()) return roots.status();
    Found found;
    for (const auto& [disc, count, in_field] : roots->clusters)
      found.emplace_back(disc.ToString(), count, in_field);
    if (roots->known_from) {
      call.warnings.push_back(
          "the leading coefficient may be 0, so there may be further roots of valuation below " +
          roots->known_from->ToString());
    }
    return found;
  }));
}

py::dict SolutionsOf(const Field& field, const Names& texts, Names variables, bool projective,
                     bool all, const py::dict& options) {
  using py::literals::operator""_a;
  const std::vector<DiscPolynomial> equations = Value(ParseEquations(field, texts, variables));
  const int n = static_cast<int>(variables.size());
  const MinimizeOptions search = ToSearch(field, n, options);
  SolveOptions own{projective,     all,        search.start, search.precision, search.limits,
                   search.threads, search.seed};
  const Solutions found = Interruptibly([=](Call& call) mutable {
    own.limits.stop = &call.stop;
    return Solve(field, n, equations, own);
  });
  py::list solutions;
  for (const Solution& solution : found.solutions) {
    solutions.append(py::make_tuple(FromPolydisc(solution.polydisc),
                                    std::string(ProofName(solution.proof)),
                                    Reason(solution, variables)));
  }
  return py::dict("variables"_a = py::tuple(py::cast(variables)), "soluble"_a = found.soluble,
                  "solutions"_a = solutions, "complete"_a = found.complete,
                  "stopped_by"_a = found.stopped_by, "report"_a = found.BriefReport(variables));
}

py::dict PlacesOf(const Names& texts, Names variables, bool projective, const py::dict& options) {
  using py::literals::operator""_a;
  const Field field = Value(PadicField::Create(2));
  const std::vector<DiscPolynomial> equations = Value(ParseEquations(field, texts, variables));
  const int n = static_cast<int>(variables.size());
  const MinimizeOptions search = ToSearch(field, n, options);
  EverywhereOptions own{projective, search.limits, search.threads, search.seed};
  const Places places = Interruptibly([=](Call& call) mutable {
    own.limits.stop = &call.stop;
    return SolveEverywhere(n, equations, own);
  });
  return py::dict("soluble"_a = places.soluble(), "insoluble_at"_a = places.InsolubleAt(),
                  "undecided_at"_a = places.UndecidedAt(), "report"_a = places.BriefReport());
}

py::tuple MeanOf(const Field& field, const py::sequence& rows, py::handle power,
                 const py::sequence& weights) {
  MeanOptions options{.power = ToLength(power)};
  for (const py::object weight : weights) options.weights.push_back(ToLength(weight));
  std::vector<Polydisc> polydiscs;
  polydiscs.reserve(rows.size());
  for (const py::object row : rows) polydiscs.push_back(ToPolydisc(field, row));
  if (!std::ranges::all_of(polydiscs, &Polydisc::is_point)) {
    const DiscMean mean = Interruptibly([polydiscs = std::move(polydiscs), options](Call&) {
      return FrechetMean(polydiscs, options);
    });
    return py::make_tuple(FromPolydisc(mean.polydisc), AsFraction(mean.loss));
  }
  std::vector<std::vector<Element>> points(polydiscs.size());
  std::ranges::transform(polydiscs, points.begin(), &Polydisc::center);
  const Mean mean = Interruptibly([field, points = std::move(points), options](Call&) {
    return FrechetMean(field, points, options);
  });
  return py::make_tuple(FromPolydisc(Polydisc::Point(field, mean.point)), FromReal(mean.loss));
}

}  // namespace

void DefineSearch(py::module_& module) {
  module.def("evaluate", &EvaluateAt);
  module.def("minimize", &MinimumOf);
  module.def("roots", &RootsOf);
  module.def("solve", &SolutionsOf);
  module.def("solve_everywhere", &PlacesOf);
  module.def("mean", &MeanOf);
}

}  // namespace polydisc::python
