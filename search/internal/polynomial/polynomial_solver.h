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
