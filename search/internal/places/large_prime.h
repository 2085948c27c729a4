// Whether equations over Q have a solution over Q_p, for a prime that is too large for a Field.
//
// The steps are those of equations/zero_search.h, without the ones that go through digits. With so
// many digits the reductions either have a smooth zero that is quickly found, or algebra confines
// their zeros, so a few steps decide. No solution is written out.

#ifndef POLYDISC_SEARCH_INTERNAL_PLACES_LARGE_PRIME_H_
#define POLYDISC_SEARCH_INTERNAL_PLACES_LARGE_PRIME_H_

#include <optional>

#include "search/internal/equations/arithmetic.h"
#include "search/internal/places/rational_system.h"

namespace polydisc::internal {

// Requires a simplified system. The prime may have any size. Nothing if it is undecided.
std::optional<bool> IsSolubleAtLargePrime(const RationalSystem& system, const Rational& p,
                                          Random& random, Effort& effort);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PLACES_LARGE_PRIME_H_
