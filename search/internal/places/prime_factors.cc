#include "search/internal/places/prime_factors.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "field/internal/flint.h"

// This needs the headers above.
#include <flint/fmpz_factor.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(IntegerFactors, fmpz_factor);

// The primes below 2^15 are tried by division.
constexpr ulong kTrialPrimes = 3512;

// Elliptic curves are tried in rounds, between which the clock is read. A curve finds a factor if
// the number of its points modulo that factor has no large primes, and the k-th round allows those
// up to kFirstLimit * k^(3/2). That follows the usual tables: about 100 curves with the limit 10^4
// for a factor of 20 digits. The last rounds reach 30 digits, and take minutes.
constexpr ulong kCurvesInRound = 8;
constexpr double kFirstLimit = 150;
constexpr int kMostRounds = 150;

// The second stage of a curve allows one prime that is this many times larger.
constexpr ulong kSecondStage = 100;

// FLINT 3.2 renamed these two functions.
class RandomState {
 public:
  RandomState(const RandomState&) = delete;
  RandomState& operator=(const RandomState&) = delete;
#if __FLINT_RELEASE < 30200
  RandomState() { flint_randinit(state); }
  ~RandomState() { flint_randclear(state); }
#else
  RandomState() { flint_rand_init(state); }
  ~RandomState() { flint_rand_clear(state); }
#endif

  flint_rand_t state;
};

// Proving that a number of this size is prime takes seconds, and cannot be interrupted.
constexpr int64_t kMostBitsOfPrime = 1700;

// Proper divisors that have all the prime factors of n, or none. FLINT's own factoring of a large
// number is not used: it may run a quadratic sieve, which writes a file in the current folder and
// is not safe on threads.
std::vector<Rational> Split(const Rational& n, const std::vector<Rational>& hints,
                            const Budget& budget) {
  for (const Rational& hint : hints) {
    const Rational common = Gcd(n, hint);
    if (common != 1 && common != n) return {common, n / common};
  }
  if (Rational root; fmpz_is_perfect_power(Num(root), Num(n)) != 0) return {root};
  IntegerFactors small;
  if (n.ToInt64()) {
    fmpz_factor(small.get(), Num(n));
  } else {
    fmpz_factor_trial_range(small.get(), Num(n), 0, kTrialPrimes);
  }
  Rational divisor;
  if (small.get()->num > 0) {
    fmpz_set(Num(divisor), small.get()->p);
    return {divisor, n / divisor};
  }
  RandomState random;
  for (int round = 1; round <= kMostRounds && !budget.OutOfTime(); ++round) {
    const auto limit = static_cast<ulong>(kFirstLimit * round * std::sqrt(round));
    Rational found;
    if (fmpz_factor_ecm(Num(found), kCurvesInRound, limit, kSecondStage * limit, random.state,
                        Num(n)) == 0)
      continue;
    fmpz_gcd(Num(divisor), Num(found), Num(n));
    if (divisor != 1 && divisor != n) return {divisor, n / divisor};
  }
  return {};
}

}  // namespace

PrimeFactors FactorInteger(const Rational& n, const std::vector<Rational>& hints,
                           const Budget& budget) {
  PrimeFactors factors;
  for (std::vector<Rational> waiting = {n}; !waiting.empty();) {
    Rational m = std::move(waiting.back());
    waiting.pop_back();
    for (const Rational& p : factors.primes) fmpz_remove(Num(m), Num(m), Num(p));
    if (m == 1) continue;
    if (fmpz_is_probabprime(Num(m)) != 0) {
      const bool proven = m.Bits() <= kMostBitsOfPrime && fmpz_is_prime(Num(m)) == 1;
      (proven ? factors.primes : factors.unfactored).push_back(std::move(m));
      continue;
    }
    std::vector<Rational> parts = Split(m, hints, budget);
    if (parts.empty()) factors.unfactored.push_back(std::move(m));
    // The least goes first, so that its primes are taken out of the others.
    std::ranges::sort(parts, std::greater());
    std::ranges::move(parts, std::back_inserter(waiting));
  }
  for (std::vector<Rational>* list : {&factors.primes, &factors.unfactored}) {
    std::ranges::sort(*list);
    list->erase(std::unique(list->begin(), list->end()), list->end());
  }
  return factors;
}

}  // namespace polydisc::internal
