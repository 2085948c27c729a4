#ifndef POLYDISC_SEARCH_ROOTS_H_
#define POLYDISC_SEARCH_ROOTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "functions/polynomial.h"
#include "geometry/disc.h"

namespace polydisc {

struct Root {
  // It holds this root and no other root in K. It is a point if the root is a simple fraction.
  Disc disc;
  int multiplicity = 1;
};

// Every root in K of a polynomial in one variable, in the order of their digits. Each disc has the
// valuative radius `precision`, or a larger one where that is needed to keep the discs disjoint.
// Fails for the zero polynomial, for several variables, or for an infinite residue field.
absl::StatusOr<std::vector<Root>> FindRoots(const Polynomial& f, int precision = 20);

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_ROOTS_H_
