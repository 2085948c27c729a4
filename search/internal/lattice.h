// The shape of the parts that the certified solvers search, and the step to a smaller part.
//
// O is the ring of integers of the field, such as Z_p, and pi is its uniformiser, such as p. A
// lattice here is the set of points origin + y_0 * basis[0] + y_1 * basis[1] + ... with each y in
// O. The points of K^n in a polydisc form one, with a basis along the axes.
//
// Other lattices follow a condition that ties coordinates together. The points of Z_5^2 with
// x_0 = x_1 + 1 modulo 5 take five polydiscs, but one lattice: x = (1 + y_1 + 5 * y_0, y_1).

#ifndef POLYDISC_SEARCH_INTERNAL_LATTICE_H_
#define POLYDISC_SEARCH_INTERNAL_LATTICE_H_

#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "geometry/polydisc.h"

namespace polydisc::internal {

// The condition that y[variable] is `digit` plus the sum of slope * y[other], modulo pi. The y that
// meet it are again a lattice: put digit + the sum + pi * y[variable] in the place of y[variable].
// With no slopes, that fixes one digit of one coordinate.
struct Congruence {
  int variable = 0;
  Digit digit = 0;
  std::vector<std::pair<int, Digit>> slopes = {};  // Each other variable, and its slope.
};

struct Lattice {
  // The points of K^n in a polydisc.
  static Lattice Of(const Polydisc& polydisc);

  // The points of O^n that meet some congruences, which are read as in Restrict.
  static Lattice Where(const Field& field, int n, absl::Span<const Congruence> congruences);

  std::vector<Element> At(absl::Span<const Element> y) const;

  // Keeps the points that meet the congruences. Each one changes the coordinates y, and the next is
  // read in the new ones.
  void Restrict(const Field& field, absl::Span<const Congruence> congruences);

  std::vector<Element> origin;
  std::vector<std::vector<Element>> basis;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_LATTICE_H_
