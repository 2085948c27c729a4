#ifndef POLYDISC_FUNCTIONS_INTERNAL_TAYLOR_SHIFT_H_
#define POLYDISC_FUNCTIONS_INTERNAL_TAYLOR_SHIFT_H_

#include <vector>

#include "field/field.h"

namespace polydisc::internal {

// Replaces the coefficients of f(x), constant term first, by those of f(a + scale * x). A scale of
// zero leaves one coefficient.
void TaylorShift(std::vector<Element>& coefficients, const Element& a, const Element& scale);

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_TAYLOR_SHIFT_H_
