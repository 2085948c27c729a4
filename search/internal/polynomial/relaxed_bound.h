#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_RELAXED_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_RELAXED_BOUND_H_

#include <vector>

#include "functions/objective.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// A lower bound on the region that comes from taking the terms together.
//
// Rescale the region to O^n. Every monomial then has its values in O. If each is taken as an
// unknown of its own, the polynomials become affine, and there are only more points to choose from.
// So a bound for that affine problem holds for this one. It sees that f and f + 1024 cannot both be
// small, which a search would find out on each zero of f apart. Products of several absolute values
// are left out. The bound is 0 if there are too many monomials.
Real RelaxedBound(const std::vector<AbsoluteTerm>& terms, const Polydisc& region,
                  Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_RELAXED_BOUND_H_
