// How an absolute polynomial changes at one polydisc, and what that says about its roots.

#ifndef POLYDISC_FUNCTIONS_SLOPE_H_
#define POLYDISC_FUNCTIONS_SLOPE_H_

#include "absl/types/span.h"
#include "functions/disc_polynomial.h"
#include "geometry/tangent.h"

namespace polydisc {

// The rate at which val f rises along a tangent of d_H, at the tangent's own speeds. In one
// dimension it is minus the number of roots in the disc outwards, and the number of roots in the
// direction's open disc inwards. It is 0 where f vanishes identically.
Rational Slope(const DiscPolynomial& f, const Tangent& tangent);

// The degree of the polynomial in t that |f| starts as, along a tangent of d_B.
int Degree(const DiscPolynomial& f, const Tangent& tangent);

// The one-sided derivative of |f| along a tangent, in its metric and at its own speeds.
Real AbsDerivative(const DiscPolynomial& f, const Tangent& tangent);

// The number of roots of a non-zero polynomial in x_0 that the disc holds, in the algebraic closure
// and with multiplicity.
int CountRoots(const Polynomial& f, const Disc& disc);

// Likewise, the number that lie in one direction from the disc.
int CountRoots(const Polynomial& f, const Disc& disc, const Direction& direction);

// B(0, R), for R the largest |f(Gauss point)| / |leading coefficient of f|. It holds every root of
// these univariate polynomials, and every minimum of a positive sum of them that is not constant.
Disc RootBound(const Field& field, absl::Span<const Polynomial> polynomials);

}  // namespace polydisc

#endif  // POLYDISC_FUNCTIONS_SLOPE_H_
