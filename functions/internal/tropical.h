// Around a fixed centre, |f| is the largest of finitely many monomials in the radii.

#ifndef POLYDISC_FUNCTIONS_INTERNAL_TROPICAL_H_
#define POLYDISC_FUNCTIONS_INTERNAL_TROPICAL_H_

#include <vector>

#include "absl/types/span.h"
#include "functions/disc_polynomial.h"
#include "geometry/tangent.h"

namespace polydisc::internal {

// size * r^monomial.
struct RadialTerm {
  Monomial monomial;
  Magnitude size;

  Magnitude On(const Polydisc& polydisc) const;
};

// One term for each monomial of the recentred polynomial.
std::vector<RadialTerm> RadialTerms(const DiscPolynomial& f, absl::Span<const Element> center);

// The terms around the centre that the tangent leads to, which are largest where it starts.
std::vector<RadialTerm> LeadingTerms(const DiscPolynomial& f, const Tangent& tangent);

// The coefficients in t, constant first, of a term whose radii are start + t * velocity.
std::vector<Real> InTime(const RadialTerm& term, absl::Span<const Real> start,
                         absl::Span<const Real> velocity);

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_TROPICAL_H_
