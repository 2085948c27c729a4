#include "field/internal/constant_expressions.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/internal/field_model.h"
#include "field/status_macros.h"

namespace polydisc::internal {
namespace {

using Kind = Syntax::Kind;

absl::Status TooLarge(const Syntax& syntax) {
  return syntax.Error("this number is past the limit of ", kMaxConstantBits, " bits");
}

// An estimate of the bits in x^n, so that a huge power is refused before it is computed.
double PowerBits(const Field* field, const Element& x, double n) {
  if (x.is_rational()) return x.rational().Abs() == 1 ? 1 : n * static_cast<double>(x.Bits());
  if (field->is_padic())
    return n * static_cast<double>(x.Bits() + 8 + (x * x).Bits() * (field->generator() ? 1 : 0));
  double terms = 0;
  for (const ElementTerms& part : {field->model().Numerator(x), field->model().Denominator(x)}) {
    Rational stride;
    for (const ElementTerm& term : part) stride = Gcd(stride, term.exponent - part[0].exponent);
    if (stride.is_zero()) continue;
    const double dense = n * ((part.back().exponent - part[0].exponent) / stride).ToDouble();
    terms += std::min(dense, std::pow(n + 1, part.size() - 1));
  }
  if (field->has_finite_residue_field()) return 64 * terms;
  const bool bare = terms == 0 && field->model().Numerator(x)[0].coefficient.Abs() == 1;
  int64_t longest = 0;
  for (const ElementTerms& part : {field->model().Numerator(x), field->model().Denominator(x)}) {
    for (const ElementTerm& term : part) longest = std::max(longest, term.coefficient.Bits());
  }
  return bare ? 1 : (terms + 1) * (64 + n * static_cast<double>(longest + 1));
}

// Evaluates in `field`, or in Q if that is null.
absl::StatusOr<Element> Evaluate(const Field* field, const Syntax& syntax);

absl::StatusOr<Element> EvaluatePower(const Field* field, const Syntax& syntax) {
  ASSIGN_OR_RETURN(const Element base, Evaluate(field, syntax.children[0]));
  ASSIGN_OR_RETURN(const Rational exponent, EvaluateRational(syntax.children[1]));
  if (base.is_zero()) {
    if (exponent.sign() < 0) return syntax.Error("division by zero");
    return exponent.sign() > 0 ? base : field != nullptr ? field->One() : FieldModel::Wrap(1);
  }
  if (field != nullptr && (!exponent.is_integer() || !field->is_padic()) && !field->generator()) {
    // A power of p or t may have a fractional exponent, if the field has the resulting valuation.
    const Rational v = field->Val(base).value();
    if (base == field->Monomial(v)) {
      if (!field->InValueGroup(v * exponent)) {
        return syntax.Error(field->model().symbol(), "^(", (v * exponent).ToString(),
                            ") is not in ", field->name());
      }
      RETURN_IF_ERROR(At(syntax.Place(), field->CheckDigits({}, v * exponent)));
      return field->Monomial(v * exponent);
    }
  }
  if (!exponent.is_integer()) return syntax.children[1].Error("this exponent must be an integer");
  if (!exponent.ToInt64() || PowerBits(field, base, exponent.Abs().ToDouble()) > kMaxConstantBits)
    return TooLarge(syntax);
  return base.Pow(*exponent.ToInt64());
}

absl::StatusOr<Element> EvaluateChain(const Field* field, const Syntax& syntax) {
  std::vector<Element> parts;
  for (const Syntax& child : syntax.children) {
    ASSIGN_OR_RETURN(const Element x, Evaluate(field, child));
    if (syntax.kind == Kind::kProduct && child.inverted && x.is_zero()) {
      return child.Error("division by zero",
                         field != nullptr && !field->is_padic() ? " in " + field->name() : "");
    }
    parts.push_back(!child.inverted ? x : syntax.kind == Kind::kSum ? -x : x.Inverse());
  }
  // Pairwise, so that a series of many terms does not take quadratic time.
  for (size_t width = 1; width < parts.size(); width *= 2) {
    for (size_t i = 0; i + width < parts.size(); i += 2 * width) {
      const Element other = std::move(parts[i + width]);
      const double product_bits =
          static_cast<double>(parts[i].Bits()) * static_cast<double>(other.Bits()) / 64;
      const bool series = field != nullptr && !field->is_padic();
      if (series && syntax.kind == Kind::kProduct && product_bits > 64.0 * kMaxConstantBits)
        return TooLarge(syntax);
      parts[i] = syntax.kind == Kind::kSum ? parts[i] + other : parts[i] * other;
      if (parts[i].Bits() > kMaxConstantBits) return TooLarge(syntax);
    }
  }
  return std::move(parts[0]);
}

absl::StatusOr<Element> EvaluateResidueClass(const Field& field, const Syntax& syntax) {
  ASSIGN_OR_RETURN(const Rational modulus, EvaluateRational(syntax.children[1]));
  if (field.is_padic() || !field.has_finite_residue_field() ||
      modulus != field.residue_field().prime())
    return syntax.Error("a class modulo ", modulus.ToString().substr(0, 30), " is not in ",
                        field.name());
  return Evaluate(&field, syntax.children[0]);
}

absl::StatusOr<Element> Evaluate(const Field* field, const Syntax& syntax) {
  switch (syntax.kind) {
    case Kind::kNumber:
      if (field == nullptr) return FieldModel::Wrap(syntax.number);
      if (field->FromRational(syntax.number.denominator()).is_zero()) {
        return syntax.Error("division by zero: ", syntax.number.ToString(), " is not in ",
                            field->name());
      }
      return field->FromRational(syntax.number);
    case Kind::kName:
      if (field == nullptr)
        return syntax.Error("expected a rational number, found '", syntax.name, "'");
      if (!NamesConstant(*field, syntax.name))
        return syntax.Error("'", syntax.name, "' is not an element of ", field->name());
      if (IsGenerator(*field, syntax)) return *field->generator();
      return syntax.name == "t" ? field->Monomial(1)
                                : field->FromDigit(field->residue_field().prime());
    case Kind::kCall:
      if (field != nullptr && IsGenerator(*field, syntax)) return *field->generator();
      if (field != nullptr && IsResidueClass(syntax)) return EvaluateResidueClass(*field, syntax);
      return syntax.Error("expected a number, found '", syntax.name, "(...)'");
    case Kind::kPower:
      return EvaluatePower(field, syntax);
    default:
      return EvaluateChain(field, syntax);
  }
}

}  // namespace

bool IsResidueClass(const Syntax& syntax) {
  return syntax.IsCall("Mod") && syntax.children.size() == 2;
}

bool IsGenerator(const Field& field, const Syntax& syntax) {
  const std::string& symbol = field.model().symbol();
  if (syntax.kind == Kind::kName) return field.is_padic() && syntax.name == symbol;
  if (!syntax.IsCall("sqrt") || syntax.children.size() != 1) return false;
  const absl::StatusOr<Rational> square = EvaluateRational(syntax.children[0]);
  return square.ok() && symbol == "sqrt(" + square->ToString() + ")";
}

bool NamesConstant(const Field& field, absl::string_view name) {
  if (name == field.model().symbol()) return true;
  return name == "alpha" && field.has_finite_residue_field() && field.residue_field().degree() > 1;
}

absl::StatusOr<Rational> EvaluateRational(const Syntax& syntax) {
  ASSIGN_OR_RETURN(const Element x, Evaluate(nullptr, syntax));
  return x.rational();
}

absl::StatusOr<Element> EvaluateElement(const Field& field, const Syntax& syntax) {
  return Evaluate(&field, syntax);
}

}  // namespace polydisc::internal
