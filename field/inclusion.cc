#include "field/inclusion.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "field/internal/padic_model.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

// A root is taken to be inexact if this many bits of it show no simple fraction.
constexpr int kBitsToRecognise = 512;

// The value and the derivative of a polynomial over Q.
std::pair<Element, Element> ValueAndSlope(const Field& field, const std::vector<Rational>& f,
                                          const Element& x) {
  Element value;
  Element slope;
  for (size_t i = f.size(); i-- > 0;) {
    slope = slope * x + value;
    value = value * x + field.FromRational(f[i]);
  }
  return {value, slope};
}

// For each root in the field of a polynomial with no repeated one, among those of the valuation v
// or more: a point from which Newton's iteration leads to it. A first digit that is a simple root
// of the polynomial modulo pi gives one. For any other, the next digit is found in the same way.
void AddRoots(const Field& field, const std::vector<Element>& f, const Element& center,
              const Rational& v, std::vector<Element>& roots) {
  const Element scale = field.Monomial(v);
  std::vector<Element> local = f;  // f(center + scale * y).
  for (size_t k = 0; k < local.size(); ++k) {
    for (size_t i = local.size() - 1; i > k; --i) local[i - 1].AddProduct(local[i], center);
  }
  Valuation least = Valuation::Infinity();
  Element power = field.One();
  for (Element& c : local) {
    least = std::min(least, field.Val(c *= power));
    power *= scale;
  }
  const ResidueField& residues = field.residue_field();
  std::vector<Digit> digits;
  digits.reserve(local.size());
  for (const Element& c : local) digits.push_back(field.ToDigit(field.DigitAt(c, least.value())));
  for (const Digit digit : residues.Roots(digits)) {
    Digit slope = 0;
    for (size_t k = digits.size() - 1; k > 0; --k)
      slope = residues.Add(residues.Multiply(slope, digit),
                           residues.Multiply(digits[k], k % residues.prime()));
    const Element next = center + scale * field.FromDigit(digit);
    slope != 0 ? roots.push_back(next) : AddRoots(field, f, next, v + field.step(), roots);
  }
}

}  // namespace

absl::StatusOr<Inclusion> Inclusion::Create(const Field& from, const Field& to) {
  const auto refusal = [&] {
    return internal::BadInput(to.name(), " is not an extension of ", from.name());
  };
  const bool finite = from.has_finite_residue_field();
  bool fits = from.is_padic() == to.is_padic() && from.base() == to.base() &&
              finite == to.has_finite_residue_field() && to.InValueGroup(from.step());
  if (fits && finite) {
    fits = from.residue_field().prime() == to.residue_field().prime() &&
           to.residue_field().degree() % from.residue_field().degree() == 0;
  }
  if (!fits) return refusal();
  Inclusion inclusion(from, to);
  if (from.generator() || to.generator()) {
    const internal::Presentation& own = *from.model().presentation();
    inclusion.theta_ = from.is_q_p() ? Image()
                       : from == to  ? Image{*to.generator()}
                                     : inclusion.RootOf(own.minimal, own.generator_valuation);
    if (!inclusion.theta_) return refusal();
  }
  if (!finite || from.residue_field().degree() == 1 || from.generator()) return inclusion;
  const ResidueField& small = from.residue_field();
  const ResidueField& large = to.residue_field();
  const std::vector<Digit> roots = large.Roots(small.modulus());
  // The digit numbered p is the larger field's alpha.
  const Digit conway = large.Pow(large.prime(), (large.size() - 1) / (small.size() - 1));
  inclusion.alpha_.value =
      to.FromDigit(std::binary_search(roots.begin(), roots.end(), conway) ? conway : roots[0]);
  const std::vector<Rational> modulus(small.modulus().begin(), small.modulus().end());
  if (from.is_padic() && !ValueAndSlope(to, modulus, inclusion.alpha_.value).first.is_zero())
    inclusion.alpha_.minimal = modulus;
  return inclusion;
}

std::optional<Inclusion::Image> Inclusion::RootOf(const std::vector<Rational>& minimal,
                                                  const Rational& valuation) const {
  std::vector<Element> f;
  f.reserve(minimal.size());
  for (const Rational& c : minimal) f.push_back(to_.FromRational(c));
  std::vector<Element> roots;
  AddRoots(to_, f, {}, valuation, roots);
  const Rational end = valuation + static_cast<int>(kBitsToRecognise / to_.base().Log2()) + 2;
  for (const Element& root : roots) {
    const std::optional<Element> simple = to_.Reconstruct(Refine({root, minimal}, end), end);
    if (simple && ValueAndSlope(to_, minimal, *simple).first.is_zero()) return Image{*simple};
  }
  if (roots.empty()) return std::nullopt;
  return Image{roots[0], minimal};
}

// That close to a simple root, the step of Newton's iteration is as large as the error.
Element Inclusion::Refine(const Image& image, const Rational& v) const {
  Element x = image.value;
  while (!image.minimal.empty()) {
    const auto [value, slope] = ValueAndSlope(to_, image.minimal, x);
    if (to_.Val(value) >= to_.Val(slope) + v) break;
    x = to_.Shorten(x - value / slope, v);
  }
  return x;
}

// Rebuilds x in the larger field, with these in the place of the smaller field's alpha and theta.
Element Inclusion::Substitute(const Element& x, const Element& alpha, const Element& theta) const {
  if (x.is_rational()) return x;
  const auto sum = [&](const internal::ElementTerms& terms) {
    std::vector<internal::ElementTerms> by_power;
    std::vector<Element> parts;
    for (const internal::ElementTerm& term : terms) {
      by_power.resize(std::max<size_t>(by_power.size(), term.alpha_power + 1));
      parts.resize(by_power.size());
      const Rational k = term.exponent * (from_.generator() ? 1 : from_.ramification());
      if (theta_ && !k.is_zero()) {
        parts[term.alpha_power] += to_.FromRational(term.coefficient) * theta.Pow(*k.ToInt64());
      } else {
        by_power[term.alpha_power].push_back({term.coefficient, 0, term.exponent});
      }
    }
    Element total;
    for (size_t j = by_power.size(); j-- > 0;)
      total = total * alpha + to_.model().FromTerms(by_power[j]) + parts[j];
    return total;
  };
  return sum(from_.model().Numerator(x)) / sum(from_.model().Denominator(x));
}

absl::StatusOr<Element> Inclusion::Map(const Element& x) const {
  const Image theta = theta_.value_or(Image());
  if (!x.is_rational() && !(alpha_.minimal.empty() && theta.minimal.empty())) {
    for (const internal::ElementTerm& term : from_.model().Numerator(x)) {
      const bool alpha = term.alpha_power > 0 && !alpha_.minimal.empty();
      if (!alpha && (term.exponent.is_zero() || theta.minimal.empty())) continue;
      return internal::BadInput("the ", alpha ? "alpha" : "generator", " of ", from_.name(),
                                " has no exact form in ", to_.name(),
                                "; map a disc of positive radius instead");
    }
  }
  return Substitute(x, alpha_.value, theta.value);
}

Element Inclusion::MapUpTo(const Element& x, const Rational& v) const {
  // An error in alpha or theta is scaled by the coefficients of x, and by the powers of theta.
  Rational needed = v;
  if (from_.is_padic() && !x.is_rational()) {
    const internal::Presentation& own = *from_.model().presentation();
    for (const internal::ElementTerm& term : from_.model().Numerator(x))
      needed = std::max(needed, v - term.coefficient.Order(own.residues.prime()));
    needed -= std::min<Rational>(own.generator_valuation, 0) * own.minimal.size();
  }
  return to_.Truncate(
      Substitute(x, Refine(alpha_, needed), Refine(theta_.value_or(Image()), needed)), v);
}

}  // namespace polydisc
