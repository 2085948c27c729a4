#include "tools/python/bindings/values.h"

#include "absl/strings/ascii.h"
#include "field/parse.h"
#include "geometry/parse.h"

namespace polydisc::python {
namespace {

// A long integer crosses in halves.
Rational WholeFromPython(const py::object& n) {
  int overflow = 0;
  const int64_t word = PyLong_AsLongLongAndOverflow(n.ptr(), &overflow);
  if (overflow == 0) return word;
  const auto half = n.attr("bit_length")().cast<int64_t>() / 2;
  if (half > 1 << 23) throw py::value_error("an integer is past the limit of 2^24 bits");
  const py::object high = n >> py::int_(half);
  return WholeFromPython(high) * Rational(2).Pow(half) +
         WholeFromPython(n - (high << py::int_(half)));
}

py::object WholeToPython(const Rational& n) {
  if (const std::optional<int64_t> word = n.ToInt64()) return py::int_(*word);
  const int64_t half = n.Bits() / 2;
  const Rational unit = Rational(2).Pow(half);
  const Rational high = (n / unit).Floor();
  return (WholeToPython(high) << py::int_(half)) + WholeToPython(n - high * unit);
}

Rational IndexFromPython(py::handle value) {
  const auto whole = py::reinterpret_steal<py::object>(PyNumber_Index(value.ptr()));
  if (!whole) throw py::error_already_set();
  return WholeFromPython(whole);
}

// NumPy, Sage, SymPy and gmpy2 register their types with the classes of Python's `numbers`.
bool IsA(py::handle value, const char* module, const char* type) {
  return py::isinstance(value, py::module_::import(module).attr(type));
}

// None unless it is an integer or a fraction.
std::optional<Rational> FromFraction(py::handle value) {
  if (py::isinstance<py::int_>(value)) return IndexFromPython(value);
  if (py::isinstance<py::str>(value) || py::isinstance<py::float_>(value) ||
      !IsA(value, "numbers", "Rational"))
    return std::nullopt;
  // In Sage these are methods.
  const auto part = [&](const char* name) {
    const py::object attribute = value.attr(name);
    return IndexFromPython(PyCallable_Check(attribute.ptr()) != 0 ? attribute() : attribute);
  };
  const Rational denominator = part("denominator");
  if (denominator.is_zero()) throw py::value_error("a denominator is 0");
  return part("numerator") / denominator;
}

// What a value that is no fraction prints as. The floats of PARI and SymPy show only by their
// point.
std::string ExactText(py::handle value) {
  std::string text = py::str(value);
  if (py::isinstance<py::str>(value) || IsA(value, "decimal", "Decimal")) return text;
  const size_t point = text.find('.');
  if (IsA(value, "numbers", "Complex") ||
      (point != std::string::npos && point > 0 && absl::ascii_isdigit(text[point - 1]))) {
    throw py::value_error(
        "the float " + text +
        " is refused: a float rounds away the last digits, and p-adically those matter most. Give "
        "an int, a Fraction, or text such as '1/10'");
  }
  return text;
}

Element InField(const Field& field, const Rational& x) {
  if (field.FromRational(x.denominator()).is_zero())
    throw py::value_error("division by zero: " + x.ToString() + " is not in " + field.name());
  return field.FromRational(x);
}

}  // namespace

Rational ToRational(py::handle value) {
  const std::optional<Rational> x = FromFraction(value);
  return x ? *x : Value(Rational::Parse(ExactText(value)));
}

Rational ToLength(py::handle value) {
  const std::optional<Rational> x = FromFraction(value);
  return x ? *x : Value(Rational::Parse(std::string(py::str(value))));
}

Element ToElement(const Field& field, py::handle value) {
  const std::optional<Rational> x = FromFraction(value);
  return x ? InField(field, *x) : Value(ParseElement(field, ExactText(value)));
}

Disc ToDisc(const Field& field, py::handle value) {
  const std::optional<Rational> x = FromFraction(value);
  return x ? Disc::Point(field, InField(field, *x)) : Value(ParseDisc(field, ExactText(value)));
}

Polydisc ToPolydisc(const Field& field, const py::sequence& discs) {
  std::vector<Disc> all;
  all.reserve(discs.size());
  for (const py::object disc : discs) all.push_back(ToDisc(field, disc));
  return Polydisc(std::move(all));
}

MinimizeOptions ToSearch(const Field& field, int dimension, const py::dict& options) {
  MinimizeOptions search;
  search.method = Value(ParseMethod(options["method"].cast<std::string>()));
  if (!options["start"].is_none())
    search.start = Value(ParsePolydisc(field, options["start"].cast<std::string>(), dimension));
  search.precision = options["precision"].cast<int>();
  search.steps = options["steps"].cast<std::optional<int>>();
  search.degree = options["degree"].cast<int>();
  search.simulations = options["simulations"].cast<std::optional<int>>();
  search.seed = options["seed"].cast<uint64_t>();
  search.threads = options["threads"].cast<int>();
  search.limits.seconds = options["time_limit"].cast<std::optional<double>>();
  search.limits.nodes = options["node_limit"].cast<std::optional<int64_t>>();
  return search;
}

py::object AsFraction(const Rational& x) {
  return py::module_::import("fractions")
      .attr("Fraction")(WholeToPython(x.numerator()), WholeToPython(x.denominator()));
}

py::object FromElement(const Element& x) {
  if (!x.is_rational()) return py::str(x.ToString());
  return x.rational().is_integer() ? WholeToPython(x.rational()) : AsFraction(x.rational());
}

py::list FromElements(const std::vector<Element>& elements) {
  py::list list;
  for (const Element& x : elements) list.append(FromElement(x));
  return list;
}

py::object FromReal(const std::optional<Real>& x) {
  if (!x) return py::none();
  if (x->is_rational()) return AsFraction(x->rational());
  if (!x->is_exact() || !x->is_finite()) return py::float_(x->ToDouble());
  return py::module_::import("polydisc").attr("Irrational")(x->ToDouble(), x->ToString());
}

py::object FromPolydisc(const std::optional<Polydisc>& polydisc) {
  if (!polydisc) return py::none();
  py::list texts;
  for (const Disc& disc : *polydisc) texts.append(disc.ToString());
  return texts;
}

LetterCase ToLetterCase(py::handle given) {
  if (given.is_none()) return LetterCase::kByRule;
  const std::string text = py::str(given);
  if (text != "keep" && text != "ignore")
    throw py::value_error("case must be 'keep', 'ignore' or None");
  return text == "keep" ? LetterCase::kKeep : LetterCase::kIgnore;
}

}  // namespace polydisc::python
