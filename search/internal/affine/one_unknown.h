// Linear regression in one unknown, which is solved exactly with no search. A row is the residual
// a . x + c of one observation, as a function of the coefficients x.

#ifndef POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_
#define POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_

#include "search/internal/affine/affine_solver.h"

namespace polydisc::internal {

// Minimises the sum of |a x + c|^power over one unknown x. A term is |a|^power * |x + c/a|^power,
// so the answer is a weighted mean of the points -c/a (point_mean.h). The rows must all have this
// power and the weight 1.
AffineSolution MinimizeInOneUnknown(const AffineProblem& problem, const Rational& power);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_
