// Fields, discs and polydiscs. A disc crosses as its text, so the parser checks whatever comes
// back.

#include "absl/status/statusor.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "geometry/geodesic.h"
#include "geometry/parse.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

Field MakeField(const std::string& name, const py::object& base) {
  if (base.is_none()) return Value(ParseField(name));
  const std::optional<int64_t> whole = ToRational(base).ToInt64();
  if (whole.value_or(0) < 2) throw py::value_error("a base must be an integer from 2 to 2^63");
  return Value(ParseField(name, Base::Integer(*whole)));
}

std::pair<Polydisc, Polydisc> ToPair(const Field& field, const py::sequence& a,
                                     const py::sequence& b) {
  if (a.size() != b.size()) {
    throw py::value_error("the polydiscs have " + std::to_string(a.size()) + " and " +
                          std::to_string(b.size()) + " coordinates");
  }
  return {ToPolydisc(field, a), ToPolydisc(field, b)};
}

Metric ToMetric(const std::string& name) {
  if (name != "absolute" && name != "hyperbolic")
    throw py::value_error("the metric is 'absolute' or 'hyperbolic', not '" + name + "'");
  return name == "absolute" ? Metric::kAbsolute : Metric::kHyperbolic;
}

std::string MakeDisc(const Field& field, py::handle center, py::handle radius) {
  if (radius.is_none()) return ToDisc(field, center).ToString();
  const Element x = ToElement(field, center);
  const Rational v = ToRational(radius);
  Check(field.CheckDigits(x, v));
  return Disc::FromValuative(field, x, v).ToString();
}

py::object DistanceOf(const Field& field, const py::sequence& a, const py::sequence& b,
                      const std::string& metric, py::handle p) {
  const Norm norm = p.is_none() ? Norm::LInfinity() : Value(Norm::L(ToRational(p)));
  const Real distance =
      Interruptibly([ends = ToPair(field, a, b), own = ToMetric(metric), norm](Call&) {
        return absl::StatusOr<Real>(Distance(ends.first, ends.second, own, norm));
      });
  if (distance.is_undefined()) throw py::value_error("the distance is past the limit of 2^27 bits");
  return FromReal(distance);
}

py::object GeodesicAt(const Field& field, const py::sequence& a, const py::sequence& b,
                      const std::string& metric, py::handle time) {
  const Rational t = ToLength(time);
  if (t < 0 || t > 1) throw py::value_error("the time must be from 0 to 1");
  return FromPolydisc(Interruptibly(
      [ends = ToPair(field, a, b), own = ToMetric(metric), t](Call&) -> absl::StatusOr<Polydisc> {
        ASSIGN_OR_RETURN(const Geodesic geodesic, Geodesic::Between(ends.first, ends.second, own));
        return geodesic.At(t);
      }));
}

}  // namespace

void DefineGeometry(py::module_& module) {
  py::class_<Field>(module, "Field")
      .def(py::init(&MakeField))
      .def("name", &Field::name)
      .def("base",
           [](const Field& field) {
             const bool chosen = !field.is_padic() && !field.base().is_e();
             return chosen ? std::optional(field.base().integer()) : std::nullopt;
           })
      .def("ramification", [](const Field& field) { return AsFraction(field.ramification()); })
      .def("residue_degree",
           [](const Field& field) {
             return field.has_finite_residue_field() ? field.residue_field().degree() : 1;
           })
      .def("uniformiser",
           [](const Field& field) { return FromElement(field.Monomial(field.step())); })
      .def("disc", &MakeDisc)
      .def("polydisc",
           [](const Field& field, const std::string& text) {
             return FromPolydisc(Value(ParsePolydisc(field, text)));
           })
      .def("val",
           [](const Field& field, py::handle x) {
             return FromReal(field.Abs(ToElement(field, x)).RealValuation());
           })
      .def("abs", [](const Field& field,
                     py::handle x) { return FromReal(field.Abs(ToElement(field, x)).absolute()); })
      .def("center", [](const Field& field,
                        py::handle disc) { return FromElement(ToDisc(field, disc).ShortCenter()); })
      .def("valuative_radius",
           [](const Field& field, py::handle disc) {
             return FromReal(ToDisc(field, disc).radius().RealValuation());
           })
      .def("absolute_radius",
           [](const Field& field, py::handle disc) {
             return FromReal(ToDisc(field, disc).absolute_radius());
           })
      .def("contains",
           [](const Field& field, const py::sequence& a, const py::sequence& b) {
             const auto [outer, inner] = ToPair(field, a, b);
             return outer.Contains(inner);
           })
      .def("join",
           [](const Field& field, const py::sequence& a, const py::sequence& b) {
             const auto [first, second] = ToPair(field, a, b);
             return FromPolydisc(Join(first, second));
           })
      .def("distance", &DistanceOf)
      .def("geodesic_at", &GeodesicAt);
}

}  // namespace polydisc::python
