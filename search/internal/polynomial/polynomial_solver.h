// Minimises a sum of terms weight * |f|^a * |g|^b * ..., for any polynomials f, g, ..., and proves
// the minimum.
//
// The idea is to choose the point one digit at a time. If a polynomial is not 0 modulo pi at the
// first digits, its size is settled, whatever digits follow. The settled terms add up to a lower
// bound for all points with those digits, so most choices are soon dropped. Where the other terms
// can all be 0 at once, Hensel's lemma usually shows that after a few digits, and ends the descent.
// Read part.h first, and then part_search.h.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_POLYNOMIAL_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_POLYNOMIAL_SOLVER_H_

#include <vector>

#include "absl/status/statusor.h"
#include "functions/objective.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// Minimises a sum of terms, none with a zero polynomial, over the points of K^n in a polydisc,
// until the gap is within the tolerance. Fails if a loss is past the limit on size.
// docs/certified.md has the method and the proof.
absl::StatusOr<Certificate> SolvePolynomials(const std::vector<AbsoluteTerm>& terms,
                                             const Polydisc& region, const Real& tolerance,
                                             int precision, Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_POLYNOMIAL_SOLVER_H_
