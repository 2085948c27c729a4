// Factors polynomials over the field itself, as far as that is cheap. For polynomials over the
// residue field, see polynomial/reduction.h.

#ifndef POLYDISC_SEARCH_INTERNAL_FACTORING_H_
#define POLYDISC_SEARCH_INTERNAL_FACTORING_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "functions/polynomial.h"

namespace polydisc::internal {

struct PolynomialPower {
  Polynomial polynomial;
  int exponent = 1;
};

// The order of factors with rational coefficients: by their terms, from the last. Each version of
// FLINT has its own order, and a search must not depend on that.
bool GoesBefore(absl::Span<const Polynomial::Term> a, absl::Span<const Polynomial::Term> b);

// A non-zero polynomial, up to a constant, as a product of powers of polynomials that are not
// constant. They are irreducible over Q if it has rational coefficients and a moderate size.
// Otherwise they are squarefree if it is univariate, and else it is its own single factor.
std::vector<PolynomialPower> Factor(const Polynomial& f);

// Separates the roots of a non-zero polynomial in one variable by their multiplicity. The parts are
// polynomials in x_0 with no repeated or common roots, and together they have all its roots in K.
// For x^3 - x^2 they are x - 1 with the exponent 1, and x with the exponent 2.
std::vector<PolynomialPower> SquarefreeParts(const Polynomial& f);

// The product of those parts, which is 1 for a constant.
Polynomial WithoutRepeats(const Polynomial& f);

// For rational coefficients: a polynomial in the other variables that vanishes wherever f and g
// have a common root in this one, or both their leading coefficients in it vanish, and nowhere
// else.
std::optional<Polynomial> Resultant(const Polynomial& f, const Polynomial& g, int variable);

// For polynomials in x_0, with b not zero. Divide gives the quotient, and leaves the remainder in
// a.
Polynomial Divide(Polynomial& a, const Polynomial& b);
Polynomial MonicGcd(Polynomial a, Polynomial b);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_FACTORING_H_
