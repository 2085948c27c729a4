// Affine problems along one unknown, which need no search. The term |a*x + c|^power is
// |a|^power * |x + c/a|^power, so the best x is a weighted mean of the points -c/a (point_mean.h).

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_ONE_UNKNOWN_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_ONE_UNKNOWN_H_

#include <vector>

#include "search/internal/affine/affine_problem.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// Requires one unknown and one power. The loss is not exact if a number was past the limit on size.
AffineSolution MinimizeInOneUnknown(const AffineProblem& problem);

// The best point whose unknowns are all 0 but the last. In a regression that is the intercept, so
// this is the best constant. Requires an unknown.
std::vector<Element> BestConstant(const AffineProblem& problem);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_ONE_UNKNOWN_H_
