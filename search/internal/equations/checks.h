#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHECKS_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHECKS_H_

#include <vector>

#include "absl/status/status.h"
#include "search/solve.h"

namespace polydisc::internal {

// Fails for what Solve refuses.
absl::Status CheckEquations(const Field& field, int dimension,
                            const std::vector<DiscPolynomial>& equations,
                            const SolveOptions& options);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHECKS_H_
