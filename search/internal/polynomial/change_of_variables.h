// Gives a repeated factor a variable of its own.
//
// Take |(x*y - 1)^2 - 7^15| over Q_7. It is never below 7^-15, since a square has an even
// valuation. But a search sees that only at the eighth digit, on each of millions of points of the
// curve x*y = 1. With u = x*y - 1 the term is |u^2 - 7^15|, which eight parts settle.
//
// The new sum has the rewritten terms, and for each new variable one more term W * |u - (x*y - 1)|,
// called its link. At a point of the old sum, with u what it stands for, the links are 0 and the
// loss is the same. So a lower bound for the new sum holds for the old one, whatever was chosen for
// u and W. W is large, so that a minimum of the new sum is nearly always one of the old.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_CHANGE_OF_VARIABLES_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_CHANGE_OF_VARIABLES_H_

#include <optional>

#include "search/internal/polynomial/factored_sum.h"

namespace polydisc::internal {

// A polynomial that equals f where the variable u equals h, which is not linear. For h = x*y - 1,
// it puts u + 1 in the place of x*y, the leading term of h, until no monomial is a multiple of
// that. Returns f itself if that takes too long.
Polynomial Rewrite(const Polynomial& f, const Polynomial& h, int u);

// Both sums are over the unit polydisc, and the new variables come last. Nothing if no new variable
// makes the factors shorter. Requires exact weights.
std::optional<FactoredSum> ChangeVariables(const FactoredSum& sum, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_CHANGE_OF_VARIABLES_H_
