#include "search/internal/places/good_primes.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "field/internal/flint.h"
#include "field/support/first_numbers.h"
#include "search/internal/equations/chart.h"
#include "search/internal/equations/closed_forms.h"
#include "search/internal/factoring.h"

// These need the headers above.
#include <flint/fmpz_mat.h>
#include <flint/nmod_mat.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(IntegerMatrix, fmpz_mat);
POLYDISC_FLINT_OWNER(WordMatrix, nmod_mat);

// Each further minor removes the factors that only the earlier ones have. That ends at a multiple
// that is quick to factor, or after this many.
constexpr int kMostMinors = 8;
constexpr int64_t kBitsQuickToFactor = 56;

// A determinant of this size takes seconds, and cannot be interrupted.
constexpr size_t kMostColumns = 450;

// Weil's bound is about the square of twice the genus. Past this, the primes below it take too
// long.
constexpr uint64_t kHighestBound = 1'000'000;

// 2^61 - 1. The rows of a minor are chosen modulo this prime.
constexpr uint64_t kSteeringPrime = (uint64_t{1} << 61) - 1;

// Half the lines or more meet a curve that does not split, once p is large.
constexpr uint64_t kMostLines = 32;

// Plane curves such that all but finitely many points of each, over any field, lie under a
// solution.
std::vector<Polynomial> PlaneCurves(const RationalSystem& system, bool turn, Random& random) {
  const int m = static_cast<int>(system.equations.size());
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
  if (!resultant || resultant->degree() < 1 || resultant->degree() > 30) return {};
  // Up to that degree Factor finds repeats, or else it returns a polynomial that fails the test of
  // closed_forms.h if it has any.
  std::vector<Polynomial> curves;
  for (PolynomialPower& factor : Factor(*resultant)) {
    if (factor.exponent == 1) curves.push_back(std::move(factor.polynomial));
  }
  return curves;
}

// A non-zero minor of the curve's matrix with one column left out. Modulo a prime that does not
// divide it there is no second closed form, so the curve does not split. 0 if none is found.
Rational AnyMinor(const Polynomial& curve, Random& random, Effort& effort) {
  if (curve.Variables().size() < 2)
    return curve.degree() == 1 ? curve.terms().back().coefficient.rational() : 0;
  std::vector<Terms> columns = CurlMatrix(ExactArithmetic(curve.field()), TermsOf(curve), effort);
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

// Past this size of field, a plane curve of no higher degrees that does not split has a smooth
// point. It has at least q + 1 - 2 * genus * sqrt(q) branches with a point of the field. At most
// (d - 1)(d - 2) of those pass through singular points, and at most d lie at infinity.
uint64_t WeilBound(const Polynomial& curve) {
  const double d = curve.degree();
  const double singular = (d - 1) * (d - 2);
  const double genus =
      std::min(singular / 2, std::max(0.0, (curve.DegreeIn(0) - 1.0) * (curve.DegreeIn(1) - 1.0)));
  const double root = genus + std::sqrt(genus * genus + singular + d - 1);
  return static_cast<uint64_t>(root * root) + 1;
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
      const Rational minor = WeilBound(curve) > kHighestBound ? 0 : AnyMinor(curve, random, effort);
      // Factoring is slower than a minor, and most equations are irreducible.
      if (minor.is_zero() && m == 1 && k == 0) {
        for (PolynomialPower& factor : Factor(curve)) {
          if (factor.polynomial.degree() < curve.degree())
            curves.push_back(std::move(factor.polynomial));
        }
      }
      if (minor.is_zero()) continue;
      if (!good) good = {curve, 0, 0};
      good->bound = std::max(good->bound, WeilBound(curve));
      good->multiple = Gcd(good->multiple, minor);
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
  const auto power = [p](uint64_t x, int k) {
    uint64_t result = 1;
    for (; k > 0; k /= 2, x = x * x % p) result = k % 2 == 1 ? result * x % p : result;
    return result;
  };
  std::vector<uint64_t> line(curve.DegreeIn(1) + 1);
  for (uint64_t x = 0; x < std::min(p, kMostLines); ++x) {
    std::ranges::fill(line, 0);
    for (const auto& [monomial, c] : curve.terms()) {
      uint64_t& sum = line[monomial.exponent(1)];
      sum = (sum + c.rational().Mod(p) * power(x, monomial.exponent(0))) % p;
    }
    for (uint64_t y = 0; y < p; ++y) {
      uint64_t value = 0;
      uint64_t slope = 0;
      for (size_t k = line.size(); k-- > 0;) {
        slope = (slope * y + value) % p;
        value = (value * y + line[k]) % p;
      }
      if (value == 0 && slope != 0) return true;
    }
  }
  return false;
}

}  // namespace polydisc::internal
