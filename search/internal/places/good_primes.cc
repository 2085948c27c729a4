#include "search/internal/places/good_primes.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "field/internal/residue_context.h"
#include "field/support/first_numbers.h"
#include "search/internal/equations/chart.h"
#include "search/internal/equations/closed_forms.h"
#include "search/internal/factoring.h"

// These need the headers above.
#include <flint/fmpz_mat.h>
#include <flint/nmod.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(IntegerMatrix, fmpz_mat);
POLYDISC_FLINT_OWNER(WordMatrix, nmod_mat);
POLYDISC_FLINT_OWNER(LinearFactors, nmod_poly_factor);

// Each further minor removes the factors that only the earlier ones have. That ends at a multiple
// that is quick to factor, or after this many.
constexpr int kMostMinors = 8;
constexpr int64_t kBitsQuickToFactor = 56;

// The determinant for a dense curve of this degree takes seconds, and cannot be interrupted.
constexpr int kHighestDenseDegree = 20;
constexpr size_t kMostColumns = size_t{kHighestDenseDegree} * (kHighestDenseDegree + 1);

// Weil's bound is about the square of twice the genus. Past this, the primes below it take too
// long.
constexpr uint64_t kHighestBound = 1'000'000;

// 2^61 - 1. The rows of a minor are chosen modulo this prime.
constexpr uint64_t kSteeringPrime = (uint64_t{1} << 61) - 1;

// Once p is large, a line meets a curve of degree d in y with a chance of 1/d at the least.
constexpr uint64_t kLinesPerDegree = 12;

// Over Q_2, y^2 = 4 * f(x) needs four digits of y. Past the upper limit, which must be above the
// square of the lower, finding roots is quicker than trying each y.
constexpr uint64_t kLeastRange = 11;
constexpr uint64_t kMostPointsOnLine = 500;

// Plane curves such that all but finitely many points of each, over any field, lie under a
// solution.
std::vector<Polynomial> PlaneCurves(const RationalSystem& system, bool turn, Random& random) {
  const int m = static_cast<int>(system.equations.size());
  if (m == 2 && system.equations[0].degree() * system.equations[1].degree() > kHighestDenseDegree)
    return {};
  std::vector<Polynomial> slice = system.Slice(m + 1, random).equations;
  if (std::ranges::any_of(slice, &Polynomial::is_zero)) return {};
  if (m == 1) return slice;
  if (turn) {
    std::vector<Polynomial> values = Identity(system.field, 3);
    for (int i = 0; i < 2; ++i) values[i] = values[i] + values[2] * system.Number(random.Below(8));
    for (Polynomial& f : slice) f = Compose(f, values);
  }
  // The resultant vanishes to an order of at least the number of common roots z. So on a factor
  // that is not repeated there is just one, and it lies in the field. It is not at infinity if a
  // leading coefficient is constant.
  const auto is_monic = [](const Polynomial& f) { return f.DegreeIn(2) == f.degree(); };
  const std::optional<Polynomial> resultant =
      std::ranges::any_of(slice, is_monic) ? Resultant(slice[0], slice[1], 2) : std::nullopt;
  if (!resultant || resultant->degree() < 1) return {};
  std::vector<Polynomial> curves;
  for (PolynomialPower& factor : Factor(*resultant)) {
    if (factor.exponent == 1) curves.push_back(std::move(factor.polynomial));
  }
  return curves;
}

// A non-zero minor of the curve's matrix with one column left out. Modulo a prime that does not
// divide it there is no second closed form, so the curve does not split. 0 if none is found.
Rational AnyMinor(const Polynomial& curve, Random& random, Effort& effort) {
  if (std::cmp_greater(curve.DegreeIn(0) * curve.DegreeIn(1), kMostColumns)) return 0;
  std::vector<Terms> columns = CurlMatrix(ExactCoefficients(curve.field()), TermsOf(curve), effort);
  if (columns.empty() || columns.size() > kMostColumns) return 0;
  random.Shuffle(columns);
  absl::flat_hash_map<Monomial, int> row_of;
  for (const Terms& column : columns) {
    for (const Polynomial::Term& term : column) row_of.try_emplace(term.monomial, row_of.size());
  }
  std::vector<int> places = FirstNumbers(static_cast<int>(row_of.size()));
  random.Shuffle(places);
  const auto size = static_cast<slong>(columns.size()) - 1;
  const auto height = static_cast<slong>(row_of.size());
  if (height < size || !effort.Spend(size * size * size)) return 0;
  // Elimination moves independent rows to the front. On the transpose it does so for the columns.
  WordMatrix by_rows(height, size + 1, kSteeringPrime);
  WordMatrix by_columns(size + 1, height, kSteeringPrime);
  for (slong j = 0; j <= size; ++j) {
    for (const auto& [monomial, c] : columns[j])
      nmod_mat_entry(by_rows.get(), places[row_of[monomial]], j) = c.rational().Mod(kSteeringPrime);
  }
  nmod_mat_transpose(by_columns.get(), by_rows.get());
  std::vector<slong> rows(height);
  std::vector<slong> kept(size + 1);
  if (nmod_mat_lu(rows.data(), by_rows.get(), 0) < size) return 0;
  nmod_mat_lu(kept.data(), by_columns.get(), 0);
  std::vector<slong> position(height);
  for (slong i = 0; i < height; ++i) position[rows[i]] = i;
  IntegerMatrix minor(size, size);
  for (slong j = 0; j < size; ++j) {
    for (const auto& [monomial, c] : columns[kept[j]]) {
      if (const slong i = position[places[row_of[monomial]]]; i < size)
        fmpz_set(fmpz_mat_entry(minor.get(), i, j), Num(c.rational()));
    }
  }
  Rational determinant;
  fmpz_mat_det(Num(determinant), minor.get());
  return determinant;
}

// Past this size q of field, a curve that does not split has a smooth point. It has at least
// q + 1 - 2 * genus * sqrt(q) branches with a point of the field, and at most `others` of those
// pass through a singular point or lie at infinity.
uint64_t WeilBound(double genus, double others) {
  const double root = genus + std::sqrt(genus * genus + others);
  return static_cast<uint64_t>(root * root) + 1;
}

// A number that each prime divides modulo which a polynomial is a constant times an l-th power, if
// it does not divide l or the constant term. The power series of the l-th root of f(x)/f(0) then
// ends at 1/l of the degree. 0 if f is such a power over Q, or the effort runs out.
Rational TailOfRoot(const std::vector<Element>& f, int l, Effort& effort) {
  const int degree = static_cast<int>(f.size()) - 1;
  std::vector<Rational> root = {1};
  Rational tail;
  // For the root r, l * f * r' = f' * r. That gives each coefficient from the earlier ones.
  for (int k = 1; k <= degree && tail != 1; ++k) {
    Rational sum;
    for (int j = 1; j <= k; ++j) {
      if (!f[j].is_zero()) sum.AddProduct(f[j].rational() * (j - l * (k - j)), root[k - j]);
    }
    root.push_back(sum / (f[0].rational() * l * k));
    if (!effort.Spend(k * (1 + root[k].Bits() / 64))) return 0;
    if (k > degree / l) tail = Gcd(tail, root[k].numerator());
  }
  return tail;
}

// For a curve c * y^m = f(x), or one of degree 2 in y, which has the same points as y^2 = f(x) for
// its discriminant f. It splits only if f is an l-th power for a prime l that divides m. That needs
// far less work than a minor. `a` is where the power series is taken.
std::optional<GoodPrimes> OfCyclicCover(const Polynomial& curve, int y, const Rational& a,
                                        Effort& effort) {
  const Field& field = curve.field();
  const int m = curve.DegreeIn(y);
  Polynomial f = -curve.Shift(y, {}, {});
  Element c = curve.Coefficient(Monomial::Of(y, m));
  if (m == 2) {
    const Polynomial slope = curve.Derivative(y);
    f = slope * slope - curve * slope.Derivative(y) * field.FromRational(2);
    c = field.One();
  } else if (m == 0 || c.is_zero() || (curve + f).terms().size() > 1) {
    return std::nullopt;
  }
  f = f.Renumber({0, 0});
  // Each repeated root of f, and infinity, has at most m branches.
  const int genus = (m - 1) * std::max(f.degree() - 1, 0) / 2;
  const uint64_t bound = WeilBound(genus, m * (f.degree() + 2) / 2.0);
  if (f.degree() < 1 || bound > kHighestBound) return std::nullopt;
  const std::vector<Element> series =
      f.Shift(0, field.FromRational(a), field.One()).UnivariateCoefficients();
  Rational multiple = m * c.rational() * series[0].rational();
  for (int l = 2; l <= m && !multiple.is_zero(); ++l) {
    if (m % l == 0 && n_is_prime(l) != 0) multiple *= TailOfRoot(series, l, effort);
  }
  if (multiple.is_zero()) return std::nullopt;
  return GoodPrimes{Polynomial::Variable(field, 1).Pow(m) * c - f, bound, multiple};
}

// The good primes of one plane curve with integer coefficients.
std::optional<GoodPrimes> OfCurve(const Polynomial& curve, int attempt, Random& random,
                                  Effort& effort) {
  const Rational& lead = curve.terms().back().coefficient.rational();
  if (curve.degree() == 1) return GoodPrimes{curve, 2, lead};
  // The multiple holds the coefficient of the power, so the variables take turns.
  for (const int y : {1 - attempt % 2, attempt % 2}) {
    if (auto good = OfCyclicCover(curve, y, attempt == 0 ? 0 : random.Below(100), effort))
      return good;
  }
  // A plane curve of degree d has at most (d - 1)(d - 2) branches through singular points.
  const double d = curve.degree();
  const double genus =
      std::min((d - 1) * (d - 2) / 2, (curve.DegreeIn(0) - 1.0) * (curve.DegreeIn(1) - 1.0));
  if (curve.Variables().size() < 2) return std::nullopt;
  const uint64_t bound = WeilBound(genus, (d - 1) * (d - 2) + d);
  if (bound > kHighestBound) return std::nullopt;
  const Rational multiple = AnyMinor(curve, random, effort);
  if (multiple.is_zero()) return std::nullopt;
  return GoodPrimes{curve, bound, multiple};
}

}  // namespace

std::optional<GoodPrimes> FindGoodPrimes(const RationalSystem& system, Random& random,
                                         Effort& effort) {
  const int m = static_cast<int>(system.equations.size());
  const int spare = system.dimension - (system.projective ? 1 : 0) - m - 1;
  if (m < 1 || m > 2 || spare < 0) return std::nullopt;
  std::optional<GoodPrimes> good;
  for (int attempt = 0; attempt < kMostMinors && !effort.is_spent(); ++attempt) {
    std::vector<Polynomial> curves = PlaneCurves(system, /*turn=*/attempt > 0, random);
    for (size_t k = 0; k < curves.size(); ++k) {
      if (curves[k].degree() < 1) continue;
      const Polynomial curve = Primitive(curves[k]);
      const std::optional<GoodPrimes> own = OfCurve(curve, attempt, random, effort);
      if (own) {
        if (!good) good = own;
        good->bound = std::max(good->bound, own->bound);
        good->multiple = Gcd(good->multiple, own->multiple);
      } else if (m == 1 && k == 0 && !effort.is_spent()) {
        // Factoring is slower than the rest, and most equations are irreducible.
        for (PolynomialPower& factor : Factor(curve)) {
          if (factor.polynomial.degree() < curve.degree())
            curves.push_back(std::move(factor.polynomial));
        }
      }
    }
    if (!good) continue;
    // The primes up to the bound are tried anyway, so they need not count.
    for (uint64_t p = 2; p <= std::min<uint64_t>(good->bound, 1000); p = n_nextprime(p, 0))
      fmpz_remove(Num(good->multiple), Num(good->multiple), Num(Rational(p)));
    if (good->multiple.Bits() <= kBitsQuickToFactor) break;
  }
  return good;
}

bool MeetsSmoothPoint(const Polynomial& curve, uint64_t p) {
  // Below a small prime, points with a few digits are tried.
  uint64_t range = p;
  while (range < kLeastRange) range *= p;
  nmod_t modulus;
  nmod_init(&modulus, range == p ? p : range * range);
  ModularPoly line(modulus.n);
  std::vector<ulong> coefficients(curve.DegreeIn(1) + 1);
  for (uint64_t x = 0; x < std::min(range, kLinesPerDegree * coefficients.size()); ++x) {
    std::ranges::fill(coefficients, 0);
    for (const auto& [monomial, c] : curve.terms()) {
      ulong& sum = coefficients[monomial.exponent(1)];
      const ulong power = nmod_pow_ui(x, monomial.exponent(0), modulus);
      sum = nmod_add(sum, nmod_mul(c.rational().Mod(modulus.n), power, modulus), modulus);
    }
    // Hensel's lemma applies if the value is smaller than the square of the slope.
    const auto lifts = [&](ulong y) {
      ulong value = 0;
      ulong slope = 0;
      for (size_t k = coefficients.size(); k-- > 0;) {
        slope = nmod_add(nmod_mul(slope, y, modulus), value, modulus);
        value = nmod_add(nmod_mul(value, y, modulus), coefficients[k], modulus);
      }
      if (value != 0 && (range == p || value % p != 0)) return false;
      const ulong square = n_gcd(nmod_mul(slope, slope, modulus), modulus.n);
      return square < modulus.n && value % (square * p) == 0;
    };
    if (range <= kMostPointsOnLine) {
      for (ulong y = 0; y < range; ++y) {
        if (lifts(y)) return true;
      }
      continue;
    }
    for (size_t k = 0; k < coefficients.size(); ++k)
      nmod_poly_set_coeff_ui(line.get(), static_cast<slong>(k), coefficients[k]);
    if (nmod_poly_degree(line.get()) < 1) continue;
    LinearFactors roots;
    nmod_poly_roots(roots.get(), line.get(), 0);
    for (slong k = 0; k < roots.get()->num; ++k) {
      if (lifts(nmod_neg(nmod_poly_get_coeff_ui(roots.get()->p + k, 0), modulus))) return true;
    }
  }
  return false;
}

}  // namespace polydisc::internal
