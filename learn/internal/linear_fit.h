// The exact fits that need no search.

#ifndef POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_
#define POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_

#include "search/internal/affine/affine_solver.h"

namespace polydisc::internal {

// Minimises the largest |row|. Each unknown in turn is eliminated by the row in which it is
// largest, so every other row is an integral combination of those pivots plus a constant c. That
// row is below |c| only if a pivot is at least |c|, so the point where the pivots vanish is
// optimal.
AffineSolution MinimizeLargestRow(const AffineProblem& problem);

// With one unknown, |a x + c|^power is |a|^power |x + c/a|^power, so the minimum is a weighted
// mean. The rows must all have this power and the weight 1.
AffineSolution MinimizeInOneUnknown(const AffineProblem& problem, const Rational& power);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_LINEAR_FIT_H_
