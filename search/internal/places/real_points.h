// Whether equations over Q have a real solution, in exact arithmetic.
//
// That is decided for one equation of odd degree, of degree 2, or that is a curve; for a pair of
// quadrics that is projective or smooth; and for finitely many complex solutions. Otherwise random
// slices may still show that there is one.

#ifndef POLYDISC_SEARCH_INTERNAL_PLACES_REAL_POINTS_H_
#define POLYDISC_SEARCH_INTERNAL_PLACES_REAL_POINTS_H_

#include <optional>

#include "search/internal/equations/arithmetic.h"
#include "search/internal/places/rational_system.h"

namespace polydisc::internal {

// Nothing if it is undecided.
std::optional<bool> HasRealPoint(const RationalSystem& system, Random& random, Effort& effort);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PLACES_REAL_POINTS_H_
