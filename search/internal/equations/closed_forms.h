// Whether a polynomial f splits over the algebraic closure of its field, by linear algebra. The
// method is Ruppert's and Gao's. One that does not split is called absolutely irreducible.
//
// Look for polynomials g_1, ..., g_n of lower degree than f such that (g_1/f, ..., g_n/f) has no
// curl: the derivative of g_i/f by x_j equals that of g_j/f by x_i. Those are linear equations in
// the coefficients of the g_i. The gradient of log f is always a solution.
//
// - If f splits, there is a second solution, over any field. It is the gradient of log h for a
//   factor h, or that of 1/h if f is a power of h.
// - If f does not split, and the characteristic is 0 or above 2 * degree^2, there is none. The
//   residue of a solution along f = 0 has the derivative 0, and so is a constant c. Taking away c
//   times the gradient of log f leaves no pole, so f divides what is left of each g_i, which is 0.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_CLOSED_FORMS_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_CLOSED_FORMS_H_

#include <vector>

#include "search/internal/equations/arithmetic.h"

namespace polydisc::internal {

// The matrix of those equations, as a vector for each unknown coefficient. Requires two variables
// or more. Empty if the effort runs out.
std::vector<Terms> CurlMatrix(const Coefficients& arithmetic, const Terms& f, Effort& effort);

// Whether there is a second solution. False if the effort runs out.
bool HasSecondClosedForm(const Coefficients& arithmetic, const Terms& f, Effort& effort);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_CLOSED_FORMS_H_
