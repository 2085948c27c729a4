// Polynomials over the residue field: the reductions of rescaled polynomials.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_

#include <optional>
#include <utility>
#include <vector>

#include "functions/polynomial.h"

namespace polydisc::internal {

// The non-zero terms, in the order of their monomials.
struct Reduction {
  std::vector<std::pair<Monomial, Digit>> terms;

  int degree() const { return terms.back().first.degree(); }
  std::vector<int> Variables() const;

  // Requires at most one variable.
  std::vector<Digit> Roots(const ResidueField& field) const;
};

// Eliminates all the variables but the first by resultants. Returns the digits that the first can
// have at a common zero of the polynomials, or nothing if they do not confine it or are too large.
std::optional<std::vector<Digit>> Eliminate(const ResidueField& field,
                                            const std::vector<const Reduction*>& polynomials,
                                            const std::vector<int>& variables);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_
