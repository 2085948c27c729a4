#include "functions/polynomial.h"

#include <algorithm>
#include <ostream>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/support/check.h"
#include "functions/internal/taylor_shift.h"

namespace polydisc {

Polynomial::Polynomial(Field field, std::vector<Term> terms)
    : field_(std::move(field)), terms_(std::move(terms)) {
  const auto less = [](const Term& a, const Term& b) { return a.monomial < b.monomial; };
  if (!std::is_sorted(terms_.begin(), terms_.end(), less))
    std::sort(terms_.begin(), terms_.end(), less);
  // Equal monomials are now adjacent. Each run is summed into its first term, and leaves zeros.
  size_t first = 0;
  for (size_t i = 1; i < terms_.size(); ++i) {
    if (terms_[i].monomial == terms_[first].monomial) {
      terms_[first].coefficient += std::exchange(terms_[i].coefficient, {});
    } else {
      first = i;
    }
  }
  std::erase_if(terms_, [](const Term& term) { return term.coefficient.is_zero(); });
}

Polynomial Polynomial::Univariate(const Field& field, absl::Span<const Element> coefficients) {
  std::vector<Term> terms;
  terms.reserve(coefficients.size());
  for (int k = 0; k < std::ssize(coefficients); ++k)
    terms.push_back({Monomial::Of(0, k), coefficients[k]});
  return Polynomial(field, std::move(terms));
}

Polynomial Polynomial::Affine(const Field& field, absl::Span<const Element> slopes,
                              const Element& constant) {
  std::vector<Term> terms;
  terms.reserve(slopes.size() + 1);
  terms.push_back({{}, constant});
  for (int i = 0; i < std::ssize(slopes); ++i) terms.push_back({Monomial::Of(i), slopes[i]});
  return Polynomial(field, std::move(terms));
}

int Polynomial::DegreeIn(int variable) const {
  int most = is_zero() ? -1 : 0;
  for (const Term& term : terms_) most = std::max(most, term.monomial.exponent(variable));
  return most;
}

std::vector<int> Polynomial::Variables() const {
  std::vector<int> variables;
  for (const Term& term : terms_) {
    for (const Monomial::Power& power : term.monomial.powers()) variables.push_back(power.variable);
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

int Polynomial::num_variables() const {
  int count = 0;
  for (const Term& term : terms_) {
    if (term.monomial.degree() > 0)
      count = std::max(count, term.monomial.powers().back().variable + 1);
  }
  return count;
}

Element Polynomial::Coefficient(const Monomial& monomial) const {
  const auto found = std::partition_point(
      terms_.begin(), terms_.end(), [&](const Term& term) { return term.monomial < monomial; });
  return found != terms_.end() && found->monomial == monomial ? found->coefficient : Element();
}

std::vector<Element> Polynomial::UnivariateCoefficients() const {
  POLYDISC_CHECK(Variables().size() <= 1);
  std::vector<Element> coefficients(degree() + 1);
  for (const Term& term : terms_) coefficients[term.monomial.degree()] = term.coefficient;
  return coefficients;
}

namespace {

// The sum of the terms of degree 1, where `at` gives each variable.
//
// The solution of a linear system is long fractions with about one denominator. Adding those one by
// one would take a long gcd for each, so they are put over a common denominator first.
template <typename At>
Element LinearPart(const Polynomial& f, const At& at) {
  constexpr int64_t kLongBits = 128;
  Element sum;
  Rational numerator;
  Rational denominator = 1;
  for (const auto& [monomial, c] : f.terms()) {
    if (monomial.degree() != 1) continue;
    const Element& x = at(monomial.powers()[0].variable);
    if (f.terms().size() <= 2 || !c.is_rational() || !x.is_rational() ||
        x.rational().is_integer() || x.Bits() < kLongBits) {
      sum.AddProduct(c, x);
      continue;
    }
    const Rational ratio = denominator / x.rational().denominator();
    numerator *= ratio.denominator();
    denominator *= ratio.denominator();
    numerator.AddProduct(c.rational() * ratio.numerator(), x.rational().numerator());
  }
  return numerator.is_zero() ? sum : sum + f.field().FromRational(numerator / denominator);
}

}  // namespace

Element Polynomial::operator()(absl::Span<const Element> point) const {
  POLYDISC_CHECK(num_variables() <= std::ssize(point));
  if (degree() == 1)
    return LinearPart(*this, [&](int i) -> const Element& { return point[i]; }) + constant_term();
  Element sum;
  if (degree() > 8) {
    // Horner's rule in each variable, since separate powers would be long.
    Polynomial rest = *this;
    for (const int i : Variables()) rest = rest.Shift(i, point[i], {});
    return rest.constant_term();
  }
  for (const Term& term : terms_) {
    Element product = term.coefficient;
    for (const Monomial::Power& power : term.monomial.powers()) {
      product *=
          power.exponent == 1 ? point[power.variable] : point[power.variable].Pow(power.exponent);
    }
    sum += product;
  }
  return sum;
}

// Expands f around the centre of the polydisc, and takes the largest term at its radii.
Magnitude Polynomial::Abs(const Polydisc& polydisc) const {
  POLYDISC_CHECK(num_variables() <= polydisc.dimension());
  // Copying the centre would take longest if the polynomial has few of very many variables.
  const bool is_dense = polydisc.dimension() <= 8 * std::ssize(terms_) * degree();
  if (degree() > 1 && is_dense && polydisc.is_point())
    return field_.Abs((*this)(polydisc.center()));
  Polynomial shifted(field_);
  if (degree() <= 1) {
    // Recentring an affine polynomial changes only its constant term.
    const Element offset =
        LinearPart(*this, [&](int i) -> const Element& { return polydisc[i].center(); });
    if (std::ranges::all_of(terms_, [&](const Term& term) {
          return term.monomial.degree() == 0 ||
                 polydisc[term.monomial.powers()[0].variable].is_point();
        }))
      return field_.Abs(offset + constant_term());
    std::vector<Term> terms = terms_;
    terms.insert(terms.begin(), {{}, offset});
    shifted = Polynomial(field_, std::move(terms));
  } else {
    shifted = *this;
    for (const int i : Variables()) {
      const Disc& disc = polydisc[i];
      // A coordinate of radius 0 is substituted outright, which removes its variable.
      if (disc.is_point() || !disc.center().is_zero())
        shifted = shifted.Shift(i, disc.center(), disc.is_point() ? Element() : field_.One());
    }
  }
  Magnitude largest = field_.Abs({});
  for (const Term& term : shifted.terms_) {
    Magnitude size = field_.Abs(term.coefficient);
    for (const Monomial::Power& power : term.monomial.powers())
      size = size * polydisc[power.variable].radius().Pow(power.exponent);
    if (size > largest) largest = std::move(size);
  }
  return largest;
}

Polynomial Polynomial::Shift(int variable, const Element& a, const Element& scale) const {
  // Terms that differ only in this variable form a polynomial in it, and are shifted together.
  absl::flat_hash_map<Monomial, std::vector<Element>> fibres;
  for (auto term = terms_.rbegin(); term != terms_.rend(); ++term) {
    std::vector<Element>& fibre = fibres[term->monomial.With(variable, 0)];
    const int k = term->monomial.exponent(variable);
    if (fibre.empty()) fibre.resize(k + 1);
    fibre[k] = term->coefficient;
  }
  std::vector<Term> terms;
  terms.reserve(terms_.size());
  for (auto& [rest, fibre] : fibres) {
    internal::TaylorShift(fibre, a, scale);
    for (int k = 0; k < std::ssize(fibre); ++k) {
      if (!fibre[k].is_zero()) terms.push_back({rest.With(variable, k), std::move(fibre[k])});
    }
  }
  return Polynomial(field_, std::move(terms));
}

Polynomial Polynomial::Recenter(absl::Span<const Element> center) const {
  POLYDISC_CHECK(num_variables() <= std::ssize(center));
  Polynomial shifted = *this;
  for (const int i : Variables()) {
    if (!center[i].is_zero()) shifted = shifted.Shift(i, center[i], field_.One());
  }
  return shifted;
}

Polynomial Polynomial::Substitute(int variable, const Polynomial& replacement) const {
  std::vector<std::vector<Term>> by_power(DegreeIn(variable) + 1);
  for (const Term& term : terms_)
    by_power[term.monomial.exponent(variable)].push_back(
        {term.monomial.With(variable, 0), term.coefficient});
  Polynomial result(field_);
  for (size_t k = by_power.size(); k-- > 0;)
    result = result * replacement + Polynomial(field_, std::move(by_power[k]));
  return result;
}

Polynomial Polynomial::Renumber(absl::Span<const int> numbers) const {
  std::vector<Term> terms;
  terms.reserve(terms_.size());
  for (const Term& term : terms_) {
    Monomial monomial;
    for (const Monomial::Power& power : term.monomial.powers())
      monomial = monomial * Monomial::Of(numbers.at(power.variable), power.exponent);
    terms.push_back({std::move(monomial), term.coefficient});
  }
  return Polynomial(field_, std::move(terms));
}

Polynomial Polynomial::Derivative(int variable) const {
  std::vector<Term> terms;
  for (const Term& term : terms_) {
    const int k = term.monomial.exponent(variable);
    if (k > 0)
      terms.push_back(
          {term.monomial.With(variable, k - 1), term.coefficient * field_.FromRational(k)});
  }
  return Polynomial(field_, std::move(terms));
}

Polynomial Polynomial::Pow(int exponent) const {
  POLYDISC_CHECK(exponent >= 0);
  if (exponent == 0) return Constant(field_, field_.One());
  const Polynomial half = Pow(exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * *this;
}

std::string Polynomial::ToString(absl::Span<const std::string> names) const {
  std::vector<const Term*> order;
  order.reserve(terms_.size());
  for (const Term& term : terms_) order.push_back(&term);
  std::ranges::sort(order, [](const Term* a, const Term* b) {
    if (a->monomial.degree() != b->monomial.degree())
      return a->monomial.degree() > b->monomial.degree();
    return std::ranges::lexicographical_compare(
        a->monomial.powers(), b->monomial.powers(), [](Monomial::Power x, Monomial::Power y) {
          return std::pair(x.variable, -x.exponent) < std::pair(y.variable, -y.exponent);
        });
  });
  std::string text;
  for (const Term* term : order) {
    const bool negative =
        term->coefficient.is_rational() && term->coefficient.rational().sign() < 0;
    std::string part = (negative ? -term->coefficient : term->coefficient).ToString();
    if (absl::StrContains(part, ' ') || part[0] == '-') part = absl::StrCat("(", part, ")");
    if (part == "1" && term->monomial.degree() > 0) part.clear();
    for (const Monomial::Power& power : term->monomial.powers()) {
      absl::StrAppend(&part, part.empty() ? "" : "*",
                      power.variable < std::ssize(names) ? names[power.variable]
                                                         : absl::StrCat("x", power.variable + 1),
                      power.exponent > 1 ? absl::StrCat("^", power.exponent) : "");
    }
    absl::StrAppend(&text, text.empty() ? (negative ? "-" : "") : (negative ? " - " : " + "), part);
  }
  return text.empty() ? "0" : text;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  std::vector<Polynomial::Term> terms;
  terms.reserve(a.terms_.size() + b.terms_.size());
  std::merge(a.terms_.begin(), a.terms_.end(), b.terms_.begin(), b.terms_.end(),
             std::back_inserter(terms),
             [](const auto& x, const auto& y) { return x.monomial < y.monomial; });
  return Polynomial(a.field_, std::move(terms));
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  absl::flat_hash_map<Monomial, Element> sums;
  for (const auto& x : a.terms_) {
    for (const auto& y : b.terms_)
      sums[x.monomial * y.monomial].AddProduct(x.coefficient, y.coefficient);
  }
  std::vector<Polynomial::Term> terms;
  terms.reserve(sums.size());
  for (auto& [monomial, coefficient] : sums) terms.push_back({monomial, std::move(coefficient)});
  return Polynomial(a.field_, std::move(terms));
}

Polynomial operator*(Polynomial a, const Element& c) {
  if (c.is_zero()) a.terms_.clear();
  for (auto& term : a.terms_) term.coefficient *= c;
  return a;
}

std::ostream& operator<<(std::ostream& out, const Polynomial& f) { return out << f.ToString(); }

}  // namespace polydisc
