#include "search/internal/factoring.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/types/span.h"
#include "field/internal/field_model.h"
#include "field/internal/series_ring.h"
#include "field/support/first_numbers.h"

// This needs the headers above.
#include <flint/fmpz_mpoly_factor.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER_IN(WholeFactors, fmpz_mpoly_factor, fmpz_mpoly_ctx);

// Before version 3.2, the methods of Wang and Zippel can guess a wrong leading coefficient for a
// factor, and FLINT then aborts. Zassenhaus's method is slower in many variables, but guesses none.
constexpr auto kFactorOverIntegers =
    __FLINT_RELEASE < 30200 ? fmpz_mpoly_factor_zassenhaus : fmpz_mpoly_factor;

bool HasRationalCoefficients(const Polynomial& f) {
  return std::ranges::all_of(
      f.terms(), [](const Polynomial::Term& term) { return term.coefficient.is_rational(); });
}

// The ring's variables are `variables`, in order.
void ToRationalRing(const Polynomial& f, const std::vector<int>& variables,
                    const RationalRing& ring, RationalPolynomial& result) {
  std::vector<ulong> exponents(variables.size());
  for (const Polynomial::Term& term : f.terms()) {
    for (size_t i = 0; i < variables.size(); ++i)
      exponents[i] = term.monomial.exponent(variables[i]);
    fmpq_mpoly_push_term_fmpq_ui(result.get(), Raw(term.coefficient.rational()), exponents.data(),
                                 ring.get());
  }
  fmpq_mpoly_sort_terms(result.get(), ring.get());
  fmpq_mpoly_combine_like_terms(result.get(), ring.get());
}

Polynomial FromRationalRing(const Field& field, const fmpq_mpoly_struct* f,
                            const std::vector<int>& variables, const RationalRing& ring) {
  std::vector<ulong> exponents(variables.size());
  std::vector<Polynomial::Term> terms;
  for (slong t = 0; t < fmpq_mpoly_length(f, ring.get()); ++t) {
    Rational coefficient;
    fmpq_mpoly_get_term_coeff_fmpq(Raw(coefficient), f, t, ring.get());
    fmpq_mpoly_get_term_exp_ui(exponents.data(), f, t, ring.get());
    Monomial monomial;
    for (size_t i = 0; i < variables.size(); ++i)
      monomial = monomial.With(variables[i], static_cast<int>(exponents[i]));
    terms.push_back({monomial, field.FromRational(coefficient)});
  }
  return Polynomial(field, std::move(terms));
}

std::optional<std::vector<PolynomialPower>> FactorOverRationals(const Polynomial& f,
                                                                bool squarefree_only) {
  const std::vector<int> variables = f.Variables();
  const RationalRing ring(static_cast<slong>(variables.size()), ORD_LEX);
  RationalPolynomial whole(ring.get());
  ToRationalRing(f, variables, ring, whole);
  WholeFactors factors(ring.get()->zctx);
  if ((squarefree_only ? fmpz_mpoly_factor_squarefree : kFactorOverIntegers)(
          factors.get(), whole.get()->zpoly, ring.get()->zctx) == 0)
    return std::nullopt;
  std::vector<PolynomialPower> result;
  result.reserve(factors.get()->num);
  for (slong k = 0; k < factors.get()->num; ++k) {
    RationalPolynomial factor(ring.get());
    fmpz_mpoly_swap(factor.get()->zpoly, factors.get()->poly + k, ring.get()->zctx);
    fmpq_one(factor.get()->content);
    fmpq_mpoly_reduce(factor.get(), ring.get());
    fmpq_one(factor.get()->content);  // The factor is now primitive, and starts with a plus.
    result.push_back({FromRationalRing(f.field(), factor.get(), variables, ring),
                      static_cast<int>(fmpz_get_si(factors.get()->exp + k))});
  }
  std::ranges::sort(result, [](const PolynomialPower& a, const PolynomialPower& b) {
    return GoesBefore(a.polynomial.terms(), b.polynomial.terms());
  });
  return result;
}

// A product of two affine forms has a matrix of second derivatives of rank 2 at most. So a quadric
// is irreducible if that matrix is invertible on three of its variables, as it nearly always is.
bool IsPlainlyIrreducible(const Polynomial& f, const std::vector<int>& variables) {
  if (f.degree() != 2 || variables.size() < 3) return false;
  const auto second = [&](int i, int j) {
    const Element c = f.Coefficient(Monomial::Of(variables[i]) * Monomial::Of(variables[j]));
    return i == j ? c + c : c;
  };
  Element determinant;
  for (int j = 0; j < 3; ++j) {
    const int k = (j + 1) % 3;
    const int l = (j + 2) % 3;
    determinant += second(0, j) * (second(1, k) * second(2, l) - second(1, l) * second(2, k));
  }
  return !determinant.is_zero();
}

// Yun's algorithm, for characteristic 0.
std::vector<PolynomialPower> YunParts(Polynomial f) {
  std::vector<PolynomialPower> parts;
  Polynomial slope = f.Derivative(0);
  for (int multiplicity = 0; f.degree() > 0; ++multiplicity) {
    const Polynomial common = MonicGcd(f, slope);
    if (multiplicity > 0 && common.degree() > 0) parts.push_back({common, multiplicity});
    f = Divide(f, common);
    slope = Divide(slope, common) - f.Derivative(0);
  }
  return parts;
}

}  // namespace

bool GoesBefore(absl::Span<const Polynomial::Term> a, absl::Span<const Polynomial::Term> b) {
  return std::lexicographical_compare(
      a.rbegin(), a.rend(), b.rbegin(), b.rend(),
      [](const Polynomial::Term& x, const Polynomial::Term& y) {
        return x.monomial == y.monomial ? x.coefficient.rational() < y.coefficient.rational()
                                        : x.monomial < y.monomial;
      });
}

Polynomial Divide(Polynomial& a, const Polynomial& b) {
  std::vector<Polynomial::Term> quotient;
  const Element inverse = b.terms().back().coefficient.Inverse();
  while (a.degree() >= b.degree()) {
    quotient.push_back(
        {Monomial::Of(0, a.degree() - b.degree()), a.terms().back().coefficient * inverse});
    a = a - b * Polynomial(a.field(), {quotient.back()});
  }
  return Polynomial(a.field(), std::move(quotient));
}

Polynomial MonicGcd(Polynomial a, Polynomial b) {
  while (!b.is_zero()) {
    b = b * b.terms().back().coefficient.Inverse();
    Divide(a, b);
    std::swap(a, b);
  }
  return a;
}

std::vector<PolynomialPower> SquarefreeParts(const Polynomial& f) {
  const Field& field = f.field();
  const std::vector<Element> coefficients = f.UnivariateCoefficients();
  const Polynomial g = Polynomial::Univariate(field, coefficients);
  if (const auto separable = field.model().SeparableFactors(coefficients)) {
    std::vector<PolynomialPower> parts;
    for (const RepeatedFactor& factor : *separable)
      parts.push_back({Polynomial::Univariate(field, factor.coefficients), factor.multiplicity});
    return parts;
  }
  if (HasRationalCoefficients(g)) {
    if (auto parts = FactorOverRationals(g, /*squarefree_only=*/true)) return *std::move(parts);
  }
  return YunParts(g);
}

Polynomial WithoutRepeats(const Polynomial& f) {
  Polynomial product = Polynomial::Constant(f.field(), f.field().One());
  if (f.degree() < 1) return product;
  for (const PolynomialPower& part : SquarefreeParts(f)) product = product * part.polynomial;
  return product;
}

std::optional<Polynomial> Resultant(const Polynomial& f, const Polynomial& g, int variable) {
  const std::vector<int> variables =
      FirstNumbers(std::max({f.num_variables(), g.num_variables(), variable + 1}));
  const RationalRing ring(static_cast<slong>(variables.size()), ORD_LEX);
  RationalPolynomial a(ring.get());
  RationalPolynomial b(ring.get());
  RationalPolynomial resultant(ring.get());
  ToRationalRing(f, variables, ring, a);
  ToRationalRing(g, variables, ring, b);
  if (fmpq_mpoly_resultant(resultant.get(), a.get(), b.get(), variable, ring.get()) == 0)
    return std::nullopt;
  return FromRationalRing(f.field(), resultant.get(), variables, ring);
}

std::vector<PolynomialPower> Factor(const Polynomial& f) {
  if (f.degree() == 0) return {};
  if (f.degree() == 1) return {{f, 1}};
  const std::vector<int> variables = f.Variables();
  if (IsPlainlyIrreducible(f, variables)) return {{f, 1}};
  if (HasRationalCoefficients(f) && f.terms().size() <= 5000 && variables.size() <= 30) {
    if (auto factors = FactorOverRationals(
            f, /*squarefree_only=*/f.degree() > (variables.size() == 1 ? 100 : 30)))
      return *std::move(factors);
  }
  if (variables.size() == 1 && f.degree() <= 30) {
    std::vector<PolynomialPower> parts = SquarefreeParts(f);
    int degree = 0;
    for (PolynomialPower& part : parts) {
      degree += part.polynomial.degree() * part.exponent;
      part.polynomial = part.polynomial.Renumber(variables);
    }
    // In characteristic p, an inseparable factor is left out of the parts.
    if (degree == f.degree()) return parts;
  }
  return {{f, 1}};
}

}  // namespace polydisc::internal
