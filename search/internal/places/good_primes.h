// Shows that equations over Q have a solution over Q_p for all primes p but a few.
//
// Cut the solutions down to a curve by linear equations, and project that to a curve h(x, y) = 0 in
// the plane, so that nearly every point of it has just one solution above it. Suppose that h modulo
// p does not split over the algebraic closure. By Weil's bound it then has about p points, give or
// take 2 * genus * sqrt(p). So for a large p one of them is smooth, and Hensel's lemma lifts it to
// infinitely many points over Q_p. One of those has a solution above it.
//
// The primes modulo which h splits divide every largest minor of the matrix in closed_forms.h.
// They are far fewer than those that divide the discriminant, where h is merely singular. So the
// common divisor of a few minors is small and can be factored, where a discriminant could not.

#ifndef POLYDISC_SEARCH_INTERNAL_PLACES_GOOD_PRIMES_H_
#define POLYDISC_SEARCH_INTERNAL_PLACES_GOOD_PRIMES_H_

#include <cstdint>
#include <optional>

#include "search/internal/equations/arithmetic.h"
#include "search/internal/places/rational_system.h"

namespace polydisc::internal {

// There is a solution over Q_p for each prime p above `bound` that does not divide `multiple`.
struct GoodPrimes {
  Polynomial curve;  // The h of one slice, in x_0 and x_1, with integer coefficients.
  uint64_t bound;
  Rational multiple;
};

// Requires a simplified system. It succeeds for one equation or two, if their solutions have a
// component of the expected dimension, at least 1, that is not repeated and does not split over any
// extension of Q.
std::optional<GoodPrimes> FindGoodPrimes(const RationalSystem& system, Random& random,
                                         Effort& effort);

// Whether Hensel's lemma shows a smooth point of the curve over Q_p, on one of a few lines x = a.
// If so, the system has a solution over Q_p. This takes microseconds, and settles most primes.
bool MeetsSmoothPoint(const Polynomial& curve, uint64_t p);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PLACES_GOOD_PRIMES_H_
