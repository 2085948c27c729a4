// Objectives, minima, roots and means.

#include <algorithm>

#include "absl/status/statusor.h"
#include "functions/parse.h"
#include "geometry/parse.h"
#include "learn/mean.h"
#include "search/internal/roots/equation_roots.h"
#include "search/minimize.h"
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
      "report"_a = summary.BriefReport(names));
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
  module.def("mean", &MeanOf);
}

}  // namespace polydisc::python
