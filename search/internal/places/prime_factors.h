#ifndef POLYDISC_SEARCH_INTERNAL_PLACES_PRIME_FACTORS_H_
#define POLYDISC_SEARCH_INTERNAL_PLACES_PRIME_FACTORS_H_

#include <vector>

#include "field/rational.h"
#include "search/internal/budget.h"

namespace polydisc::internal {

struct PrimeFactors {
  std::vector<Rational> primes;      // Each is proven to be prime.
  std::vector<Rational> unfactored;  // What was too hard to split, or to prove prime.
};

// The prime factors of a positive integer, as far as the time allows. Common divisors with the
// hints are taken first: the product of two large coefficients can be split in no other way.
PrimeFactors FactorInteger(const Rational& n, const std::vector<Rational>& hints,
                           const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PLACES_PRIME_FACTORS_H_
