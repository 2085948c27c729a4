#ifndef POLYDISC_SEARCH_INTERNAL_PLACES_RATIONAL_SYSTEM_H_
#define POLYDISC_SEARCH_INTERNAL_PLACES_RATIONAL_SYSTEM_H_

#include <vector>

#include "field/support/random.h"
#include "functions/polynomial.h"

namespace polydisc::internal {

// Equations over Q in x_0, ..., x_(dimension - 1). A Polynomial needs a field, and any Q_p serves.
struct RationalSystem {
  Field field;
  int dimension = 0;
  bool projective = false;  // See SolveOptions.
  std::vector<Polynomial> equations;

  Polynomial Number(const Rational& x) const {
    return Polynomial::Constant(field, field.FromRational(x));
  }

  // A system that has a solution over just the same fields, and in which no equation is a
  // combination of the others, or linear unless solving it would make too many terms. If it is not
  // projective, every variable occurs.
  RationalSystem Simplified() const;

  // The equations on an affine space of that many dimensions, in which the first variables are
  // free, and the others are random linear functions of them. If the system is projective, its last
  // variable is 1. So each solution of the slice gives one of the system.
  RationalSystem Slice(int variables, Random& random) const;
};

// The multiple of a non-zero polynomial whose coefficients are integers with no common factor.
Polynomial Primitive(const Polynomial& f);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_PLACES_RATIONAL_SYSTEM_H_
