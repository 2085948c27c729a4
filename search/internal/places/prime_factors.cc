#include "search/internal/places/prime_factors.h"

#include <algorithm>
#include <utility>

#include "field/internal/flint.h"

// This needs the headers above.
#include <flint/fmpz_factor.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(IntegerFactors, fmpz_factor);

// Elliptic curves find factors of up to some number of bits. Each round raises that by this many,
// and takes about twice as long as the last. The last round takes minutes.
constexpr int kBitsPerRound = 4;
constexpr int kMostBitsOfFactor = 100;

// Proving that a number of this size is prime takes seconds, and cannot be interrupted.
constexpr int64_t kMostBitsOfPrime = 1700;

// Proper divisors that have all the prime factors of n, or none.
std::vector<Rational> Split(const Rational& n, const std::vector<Rational>& hints,
                            const Budget& budget) {
  for (const Rational& hint : hints) {
    const Rational common = Gcd(n, hint);
    if (common != 1 && common != n) return {common, n / common};
  }
  if (Rational root; fmpz_is_perfect_power(Num(root), Num(n)) != 0) return {root};
  for (int bits = 16; bits <= kMostBitsOfFactor; bits += kBitsPerRound) {
    IntegerFactors factors;
    if (n.ToInt64()) {
      fmpz_factor(factors.get(), Num(n));
    } else if (!budget.OutOfTime()) {
      fmpz_factor_smooth(factors.get(), Num(n), bits, /*proved=*/0);
    }
    for (slong k = 0; k < factors.get()->num; ++k) {
      Rational divisor;
      fmpz_gcd(Num(divisor), factors.get()->p + k, Num(n));
      if (divisor != 1 && divisor != n) return {divisor, n / divisor};
    }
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
