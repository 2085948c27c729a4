#include "search/internal/places/real_points.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "field/internal/flint.h"
#include "field/support/first_numbers.h"
#include "search/internal/equations/elimination.h"
#include "search/internal/factoring.h"

// This needs the headers above.
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_mat.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(PolynomialMatrix, fmpz_poly_mat);
POLYDISC_FLINT_OWNER(IntegerPolynomial, fmpz_poly);

using Verdict = std::optional<bool>;

constexpr int kRealSlices = 24;

// Of a union: true if either is, and false if both are.
Verdict Either(Verdict a, Verdict b) { return a == true || b == true ? Verdict(true) : a ? b : a; }

int SignOf(const Element& x) { return x.rational().sign(); }

// One rational number in each of the open intervals between the real roots of a polynomial in one
// variable, and one on each side. By Descartes' rule, a polynomial whose coefficients change sign
// 0 times or once has that many positive roots. The halves of an interval get there in the end.
std::optional<std::vector<Rational>> BetweenRoots(const Polynomial& given, Effort& effort) {
  const Field& field = given.field();
  const Polynomial f = Primitive(WithoutRepeats(given));
  double log2_root = 0;  // No root is twice as large as 2^log2_root.
  for (const auto& [monomial, c] : f.terms()) {
    const double ratio = c.rational().Log2() - f.terms().back().coefficient.rational().Log2();
    log2_root = std::max(log2_root, ratio / std::max(1, f.degree() - monomial.degree()));
  }
  const Rational far = Rational(2).Pow(static_cast<int64_t>(log2_root) + 3);
  std::vector<Rational> points = {-far};
  for (std::vector<std::pair<Rational, Rational>> open = {{-far, far}}; !open.empty();) {
    const auto [low, high] = std::move(open.back());
    open.pop_back();
    // x = low + (high - low) / (1 + y) takes the positive y to the interval.
    std::vector<Element> scaled =
        f.Shift(0, field.FromRational(low), field.FromRational(high - low))
            .UnivariateCoefficients();
    std::ranges::reverse(scaled);
    const Polynomial g = Polynomial::Univariate(field, scaled).Shift(0, field.One(), field.One());
    if (!effort.Spend(Effort::Of(g.terms()) * f.degree())) return std::nullopt;
    int changes = 0;
    for (size_t k = 1; k < g.terms().size(); ++k)
      changes += SignOf(g.terms()[k].coefficient) != SignOf(g.terms()[k - 1].coefficient) ? 1 : 0;
    if (changes == 1) points.push_back(high);
    if (changes <= 1) continue;
    Rational middle = (low + high) / 2;
    while (f({field.FromRational(middle)}).is_zero()) middle = (low + middle) / 2;
    open.emplace_back(middle, high);
    open.emplace_back(low, middle);
  }
  return points;
}

// For a polynomial in at most one variable.
Verdict HasRealRoot(const Polynomial& f, Effort& effort) {
  if (f.degree() == 0) return false;
  if (f.is_zero() || f.degree() % 2 == 1 ||
      SignOf(f.constant_term()) != SignOf(f.terms().back().coefficient))
    return true;
  const std::optional<std::vector<Rational>> points = BetweenRoots(f, effort);
  return points ? Verdict(points->size() > 1) : std::nullopt;
}

// Completes squares until a constant is left. With `projective`, the zero must not be the origin.
bool QuadricHasZero(Polynomial f, int dimension, bool projective) {
  int sign = 0;
  for (; f.degree() > 0; --dimension) {
    const auto square = std::ranges::find_if(f.terms(), [](const Polynomial::Term& term) {
      return term.monomial.degree() == 2 && term.monomial.powers().size() == 1;
    });
    // With no square, it is linear in a variable, and takes every value.
    if (square == f.terms().end() || SignOf(square->coefficient) == -sign) return true;
    sign = SignOf(square->coefficient);
    const Polynomial slope = f.Derivative(square->monomial.powers()[0].variable);
    f = f - slope * slope * (square->coefficient * f.field().FromRational(4)).Inverse();
  }
  return projective ? dimension > 0 : f.is_zero() || SignOf(f.constant_term()) == -sign;
}

// The determinant of the matrix of the quadratic form a + x_0 * b. Requires integer coefficients.
Polynomial PencilDeterminant(const RationalSystem& forms) {
  const int n = forms.dimension;
  PolynomialMatrix matrix(n, n);
  for (int k = 0; k < 2; ++k) {
    for (const auto& [monomial, c] : forms.equations[k].terms()) {
      const int i = monomial.powers().front().variable;
      const int j = monomial.powers().back().variable;
      const Rational entry = c.rational() * (i == j ? 2 : 1);
      fmpz_poly_set_coeff_fmpz(fmpz_poly_mat_entry(matrix.get(), i, j), k, Num(entry));
      fmpz_poly_set_coeff_fmpz(fmpz_poly_mat_entry(matrix.get(), j, i), k, Num(entry));
    }
  }
  IntegerPolynomial determinant;
  fmpz_poly_mat_det(determinant.get(), matrix.get());
  std::vector<Element> coefficients;
  for (slong k = 0; k < fmpz_poly_length(determinant.get()); ++k) {
    Rational c;
    fmpz_poly_get_coeff_fmpz(Num(c), determinant.get(), k);
    coefficients.push_back(forms.field.FromRational(c));
  }
  return Polynomial::Univariate(forms.field, coefficients);
}

class RealSearch {
 public:
  RealSearch(Random& random, Effort& effort) : random_(random), effort_(effort) {}

  Verdict Decide(const RationalSystem& given) {
    const RationalSystem system = given.Simplified();
    const std::vector<Polynomial>& equations = system.equations;
    const int m = static_cast<int>(equations.size());
    const auto is_odd = [](const Polynomial& f) { return f.degree() % 2 == 1; };
    if (std::ranges::count(equations, 0, &Polynomial::degree) > 0) return false;
    if (m == 0 || system.dimension == 0) return !system.projective || system.dimension > 0;
    // Odd forms, fewer than their variables, have a common zero by the Borsuk-Ulam theorem.
    if (std::ranges::all_of(equations, is_odd) &&
        (system.projective ? m < system.dimension : m == 1))
      return true;
    if (std::ranges::count(equations, 2, &Polynomial::degree) == m) {
      if (m == 1) return QuadricHasZero(equations[0], system.dimension, system.projective);
      if (const Verdict verdict = m == 2 ? OfPencil(system) : std::nullopt) return verdict;
    }
    if (!effort_.Spend(1000)) return std::nullopt;
    if (!system.projective) return m == 1 ? OfHypersurface(system) : OfSystem(system);
    // The last coordinate is 1, or else 0.
    Verdict verdict = false;
    for (const int last : {1, 0}) {
      RationalSystem part{system.field, system.dimension - 1, last == 0, {}};
      for (const Polynomial& f : equations)
        part.equations.push_back(f.Shift(part.dimension, system.field.FromRational(last), {}));
      if (verdict != true) verdict = Either(verdict, Decide(part));
    }
    return verdict;
  }

 private:
  // Two forms in three variables or more have no common zero exactly if a combination of them has
  // no zero (Calabi). Whether a + x * b has one changes only where its determinant is 0.
  Verdict OfPencil(const RationalSystem& system) {
    RationalSystem forms = system;
    if (!system.projective) {
      for (Polynomial& f : forms.equations) {
        Terms terms = f.terms();
        for (Polynomial::Term& term : terms)
          term.monomial = term.monomial.With(system.dimension, 2 - term.monomial.degree());
        f = Polynomial(system.field, std::move(terms));
      }
      ++forms.dimension;
    }
    if (forms.dimension < 3) return std::nullopt;
    const Polynomial determinant = PencilDeterminant(forms);
    const auto points = BetweenRoots(determinant, effort_);
    if (!points) return std::nullopt;
    for (const Rational& x : *points) {
      if (!QuadricHasZero(forms.equations[0] + forms.equations[1] * system.Number(x),
                          forms.dimension, /*projective=*/true))
        return false;
    }
    // With no repeated root the zeros are smooth and irreducible, so not all lie at infinity.
    const bool smooth = forms.dimension > 3 && determinant.degree() >= forms.dimension - 1 &&
                        WithoutRepeats(determinant).degree() == determinant.degree();
    return system.projective || smooth ? Verdict(true) : std::nullopt;
  }

  Verdict OfHypersurface(const RationalSystem& system) {
    const Polynomial& f = system.equations[0];
    if (system.dimension == 1) return HasRealRoot(f, effort_);
    const int sign = SignOf(f.constant_term());
    if (sign == 0) return true;
    if (std::ranges::all_of(f.terms(), [sign](const Polynomial::Term& term) {
          return SignOf(term.coefficient) == sign &&
                 std::ranges::all_of(term.monomial.powers(),
                                     [](Monomial::Power power) { return power.exponent % 2 == 0; });
        }))
      return false;
    // Most curves cross an axis.
    for (int i = 0; i < system.dimension; ++i) {
      Terms axis = f.terms();
      std::erase_if(axis,
                    [i](const auto& t) { return t.monomial.exponent(i) < t.monomial.degree(); });
      if (HasRealRoot(Polynomial(system.field, std::move(axis)), effort_) == true) return true;
    }
    const std::vector<PolynomialPower> factors = Factor(f);
    if (factors[0].polynomial.degree() == f.degree())
      return system.dimension == 2 ? OfCurve(system) : OnSlices(system, 2);
    Verdict verdict = false;
    for (const PolynomialPower& factor : factors)
      verdict =
          Either(verdict, Decide({system.field, system.dimension, false, {factor.polynomial}}));
    return verdict;
  }

  // The number of real y over x changes only where the resultant of f and its derivative by y is
  // 0. If there is none over any other x, the points that are left are on the lines over those x.
  // Requires that f has no zero with y = 0. Then it holds no such line whole, so each point is
  // alone, and therefore singular.
  Verdict OfCurve(const RationalSystem& system) {
    const Polynomial& f = system.equations[0];
    if (!effort_.Spend(Effort::Of(f.terms()) * f.degree() * f.degree() * f.DegreeIn(1)))
      return std::nullopt;
    const std::optional<Polynomial> resultant = Resultant(f, f.Derivative(1), 1);
    const auto points =
        resultant && !resultant->is_zero() ? BetweenRoots(*resultant, effort_) : std::nullopt;
    if (!points) return std::nullopt;
    Verdict verdict = false;
    for (const Rational& x : *points) {
      verdict = Either(verdict, HasRealRoot(f.Shift(0, system.field.FromRational(x), {}), effort_));
      if (verdict == true) return true;
    }
    if (points->size() == 1) return verdict;
    return Either(verdict,
                  OfFinite({system.field, 2, false, {f, f.Derivative(0), f.Derivative(1)}}));
  }

  Verdict OfSystem(const RationalSystem& system) {
    const int m = static_cast<int>(system.equations.size());
    if (m < system.dimension && OnSlices(system, m) == true) return true;
    Verdict verdict = OfFinite(system);
    for (size_t k = 0; k < system.equations.size() && !verdict; ++k) {
      if (Decide({system.field, system.dimension, false, {system.equations[k]}}) == false)
        verdict = false;
    }
    return verdict;
  }

  // Nothing if there are infinitely many complex solutions.
  Verdict OfFinite(const RationalSystem& system) {
    const ExactCoefficients exact(system.field);
    const std::optional<Ideal> ideal = IdealOf(exact, system.equations, effort_);
    if (ideal && ideal->has_one()) return false;
    if (!ideal || !ideal->FreeVariables(FirstNumbers(system.dimension)).empty())
      return std::nullopt;
    const std::optional<Shape> shape = FindShape(system.field, system.dimension, *ideal, effort_);
    return shape ? HasRealRoot(shape->minimal, effort_) : std::nullopt;
  }

  // True or nothing.
  Verdict OnSlices(const RationalSystem& system, int variables) {
    for (int attempt = 0; attempt < kRealSlices && !effort_.is_spent(); ++attempt) {
      // Every other slice is along the axes, near the origin, where small pieces tend to lie.
      RationalSystem slice = system;
      for (int i = variables; i < system.dimension; ++i) {
        const Rational x(static_cast<int64_t>(random_.Below(2 * attempt + 1)) - attempt, 8);
        for (Polynomial& f : slice.equations) f = f.Shift(i, system.field.FromRational(x), {});
      }
      if (Decide(attempt % 2 == 0 ? slice : system.Slice(variables, random_)) == true) return true;
    }
    return std::nullopt;
  }

  Random& random_;
  Effort& effort_;
};

}  // namespace

std::optional<bool> HasRealPoint(const RationalSystem& system, Random& random, Effort& effort) {
  return RealSearch(random, effort).Decide(system);
}

}  // namespace polydisc::internal
