#include "functions/internal/polynomial_syntax.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/internal/constant_expressions.h"
#include "field/status_macros.h"
#include "functions/internal/size_limits.h"
#include "geometry/internal/disc_syntax.h"

namespace polydisc::internal {
namespace {

using Kind = Syntax::Kind;

// All the expansions of one text together may make this many terms.
constexpr double kMaxTermsMade = 10'000'000;

}  // namespace

PolynomialReader::PolynomialReader(Field field, const std::vector<std::string>& variables)
    : field_(std::move(field)) {
  for (const std::string& name : variables) variables_.emplace(name, variables_.size());
}

bool PolynomialReader::Varies(const Syntax& syntax) const {
  if (syntax.kind == Kind::kName) return variables_.contains(syntax.name);
  return (syntax.kind == Kind::kCall && !IsResidueClass(syntax) && !IsGenerator(field_, syntax)) ||
         std::ranges::any_of(syntax.children,
                             [this](const Syntax& child) { return Varies(child); });
}

absl::StatusOr<PolynomialReader::Quotient> PolynomialReader::Read(const Syntax& syntax) {
  ASSIGN_OR_RETURN(const Fraction fraction, Expand(syntax));
  ASSIGN_OR_RETURN(DiscPolynomial numerator, Separate(syntax, fraction.top));
  Quotient quotient{std::move(numerator), std::nullopt};
  if (fraction.bottom) {
    ASSIGN_OR_RETURN(quotient.denominator, Separate(syntax, *fraction.bottom));
  }
  return quotient;
}

absl::StatusOr<DiscPolynomial> PolynomialReader::Separate(const Syntax& place,
                                                          const Polynomial& f) const {
  RETURN_IF_ERROR(At(place.Place(), CheckRecenter(f, 0)));
  const int named = static_cast<int>(variables_.size());
  if (f.num_variables() <= named) return DiscPolynomial(f);
  std::map<Monomial, std::vector<Polynomial::Term>> by_unknowns;
  for (const Polynomial::Term& term : f.terms()) {
    Monomial unknowns;
    Monomial rest;
    for (const auto& [i, exponent] : term.monomial.powers()) {
      Monomial& side = i < named ? rest : unknowns;
      side = side.With(i, exponent);
    }
    by_unknowns[unknowns].push_back({rest, term.coefficient});
  }
  DiscPolynomial result(Polynomial(field_, by_unknowns[Monomial()]));
  by_unknowns.erase(Monomial());
  for (const auto& [unknowns, terms] : by_unknowns) {
    Magnitude size = Magnitude::FromValuation(field_.base(), 0);
    for (const auto& [i, exponent] : unknowns.powers())
      size = size * unknown_sizes_[i - named].Pow(exponent);
    result.AddUnknown(Polynomial(field_, terms), size);
  }
  return result;
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::Expand(const Syntax& syntax) {
  if (!Varies(syntax)) {
    ASSIGN_OR_RETURN(Element c, EvaluateElement(field_, syntax));
    return Fraction{Polynomial::Constant(field_, std::move(c)), {}};
  }
  switch (syntax.kind) {
    case Kind::kName:
      return Fraction{Polynomial::Variable(field_, variables_.at(syntax.name)), {}};
    case Kind::kSum:
      return ExpandSum(syntax);
    case Kind::kProduct:
      return ExpandProduct(syntax);
    case Kind::kPower:
      return ExpandPower(syntax);
    default:
      return ExpandDisc(syntax);
  }
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::ExpandDisc(const Syntax& syntax) {
  if (!IsDiscLiteral(syntax))
    return syntax.Error("'", syntax.name, "(...)' cannot be part of a polynomial");
  ASSIGN_OR_RETURN(const Disc disc, EvaluateDisc(field_, syntax));
  const Polynomial center = Polynomial::Constant(field_, disc.center());
  if (disc.is_point()) return Fraction{center, {}};
  unknown_sizes_.push_back(disc.radius());
  return Fraction{
      center + Polynomial::Variable(
                   field_, static_cast<int>(variables_.size() + unknown_sizes_.size()) - 1),
      {}};
}

absl::StatusOr<Polynomial> PolynomialReader::Product(const Syntax& place, const Polynomial& a,
                                                     const std::optional<Polynomial>& b) {
  if (!b) return a;
  RETURN_IF_ERROR(At(place.Place(), CheckProduct(a, *b)));
  Polynomial product = a * *b;
  terms_made_ += static_cast<double>(product.terms().size());
  if (terms_made_ > kMaxTermsMade)
    return place.Error("the expression is too large to expand: the limit is 10^7 terms in all");
  return product;
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::Multiply(const Syntax& place,
                                                                      const Fraction& a,
                                                                      const Fraction& b) {
  ASSIGN_OR_RETURN(Polynomial top, Product(place, a.top, b.top));
  Fraction product{std::move(top), b.bottom};
  if (a.bottom) {
    ASSIGN_OR_RETURN(product.bottom, Product(place, *a.bottom, b.bottom));
  }
  return product;
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::Invert(const Syntax& place,
                                                                    const Fraction& a) const {
  if (a.top.is_zero()) return place.Error("division by zero");
  const Polynomial top = a.bottom.value_or(Polynomial::Constant(field_, field_.One()));
  if (a.top.degree() == 0) return Fraction{top * a.top.constant_term().Inverse(), {}};
  return Fraction{top, a.top};
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::ExpandSum(const Syntax& syntax) {
  std::vector<Polynomial::Term> whole;
  Fraction sum{Polynomial(field_), {}};
  for (const Syntax& child : syntax.children) {
    ASSIGN_OR_RETURN(Fraction part, Expand(child));
    if (child.inverted) part.top = -part.top;
    if (!part.bottom) {
      whole.insert(whole.end(), part.top.terms().begin(), part.top.terms().end());
      continue;
    }
    ASSIGN_OR_RETURN(const Polynomial left, Product(child, sum.top, part.bottom));
    ASSIGN_OR_RETURN(const Polynomial right, Product(child, part.top, sum.bottom));
    ASSIGN_OR_RETURN(sum.bottom, Product(child, *part.bottom, sum.bottom));
    sum.top = left + right;
  }
  ASSIGN_OR_RETURN(const Polynomial scaled,
                   Product(syntax, Polynomial(field_, std::move(whole)), sum.bottom));
  sum.top = sum.top + scaled;
  return sum;
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::ExpandProduct(const Syntax& syntax) {
  ASSIGN_OR_RETURN(Fraction product, Expand(syntax.children[0]));
  for (size_t i = 1; i < syntax.children.size(); ++i) {
    const Syntax& child = syntax.children[i];
    ASSIGN_OR_RETURN(Fraction factor, Expand(child));
    if (child.inverted) {
      ASSIGN_OR_RETURN(factor, Invert(child, factor));
    }
    ASSIGN_OR_RETURN(product, Multiply(child, product, factor));
  }
  return product;
}

absl::StatusOr<PolynomialReader::Fraction> PolynomialReader::ExpandPower(const Syntax& syntax) {
  const Syntax& place = syntax.children[1];
  ASSIGN_OR_RETURN(const Rational exponent, EvaluateRational(place));
  if (!exponent.is_integer()) return place.Error("the exponent of a polynomial must be an integer");
  ASSIGN_OR_RETURN(Fraction base, Expand(syntax.children[0]));
  if (exponent.Abs() * std::max(base.top.degree(), 1) > kMaxDegree)
    return place.Error("the degree is past the limit of ", kMaxDegree);
  if (exponent.sign() < 0) {
    ASSIGN_OR_RETURN(base, Invert(syntax, base));
  }
  const int64_t n = *exponent.Abs().ToInt64();
  Fraction power{Polynomial::Constant(field_, field_.One()), {}};
  for (int bit = 14; bit >= 0; --bit) {
    if (n >> (bit + 1) != 0) {
      ASSIGN_OR_RETURN(power, Multiply(place, power, power));
    }
    if ((n >> bit) % 2 == 1) {
      ASSIGN_OR_RETURN(power, Multiply(place, power, base));
    }
  }
  return power;
}

}  // namespace polydisc::internal
