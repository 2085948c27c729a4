// Polynomials over the residue field F_q, and where their zeros can be, without trying every digit.
//
// The reduction of a polynomial is what is left modulo pi, once it is divided by the highest power
// of pi that divides all its coefficients. Over Q_5, that of 25x^2 + 10x + 5 is 2x + 1. On O^n the
// polynomial is below its supremum exactly where the first digits are a zero of the reduction.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_

#include <optional>
#include <utility>
#include <vector>

#include "functions/polynomial.h"
#include "search/internal/lattice.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

// The non-zero terms, in the order of their monomials.
struct Reduction {
  std::vector<std::pair<Monomial, Digit>> terms;

  // Of f divided by pi^level, where `level` is the least level of a coefficient.
  static Reduction Of(const Levels& levels, const Polynomial& f, int64_t level);

  int degree() const { return terms.back().first.degree(); }
  std::vector<int> Variables() const;

  // Requires at most one variable.
  std::vector<Digit> Roots(const ResidueField& field) const;
};

// An element with this first digit. Over a prime field it is the integer between -p/2 and p/2.
Element NearestLift(const Field& field, Digit digit);

// For each digit, the hyperplane on which a variable has it.
std::vector<Congruence> FixDigit(int variable, const std::vector<Digit>& digits);

// Hyperplanes of F_q^n that together hold every zero of a reduction, found from its irreducible
// factors:
// - A linear factor is a hyperplane, and a factor in one variable gives one for each root.
// - A factor that splits only over an extension of F_q has few zeros: for p = 3 modulo 4,
//   x^2 + y^2 = (x + iy)(x - iy) vanishes only where x = y = 0. That is used if q is prime.
// Any other factor has too many zeros, and then the result is nothing.
std::optional<std::vector<Congruence>> CoverZeros(const ResidueField& field,
                                                  const Reduction& reduction);

// The irreducible factors of a reduction, each with its multiplicity. Nothing if it is too large.
std::optional<std::vector<std::pair<Reduction, int>>> FactorReduction(const ResidueField& field,
                                                                      const Reduction& reduction);

// If an irreducible reduction h splits over an extension of a prime field: the coordinates of one
// of those factors, in a basis of the extension. For x + iy in the basis 1, i they are x and y.
// Each zero of h in the prime field is a zero of them all. Empty if h does not split.
std::vector<Reduction> ConjugateParts(const ResidueField& field, const Reduction& irreducible);

// Eliminates all the variables but the first by resultants. Returns the digits that the first can
// have at a common zero of the polynomials, or nothing if they do not confine it or are too large.
std::optional<std::vector<Digit>> Eliminate(const ResidueField& field,
                                            const std::vector<const Reduction*>& polynomials,
                                            const std::vector<int>& variables);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_REDUCTION_H_
