// The last word on a claimed solution. A search only proposes points, and what is checked here does
// not depend on how one was found.
//
// Expand m equations around a point, and combine them so that the k-th reads y_k + e_k(y) = 0 for
// m of the variables, where e_k has no linear term in those. Hold the others fixed. Let y_k range
// over the multiples of pi^(r_k). If the constant of e_k is such a multiple, and each other term is
// a multiple of pi^(r_k + 1), then y -> -e(y) maps that polydisc to itself, and shrinks distances.
// So it has exactly one fixed point, which is a solution. This is Hensel's lemma.
//
// Over Q_2 around x = 9, x^2 - 17 is 18 * (y + 32/9 + y^2/18). With r = 5 the constant is a
// multiple of 2^5 and the last term one of 2^9, so 17 has one square root that is 9 modulo 32.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_PROOF_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_PROOF_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "functions/polynomial.h"
#include "search/solution.h"

namespace polydisc::internal {

// Equations in the unknowns x_0, ..., x_(dimension - 1). Further variables are parameters, which
// range over the elements of size at most 1: the coefficient 3 + O(5^2) is 3 + 25 * x_dimension.
struct System {
  Field field;
  int dimension = 0;
  int parameters = 0;
  std::vector<Polynomial> equations;

  // Its discs are rational, and none is a point. Empty for all of K^n.
  std::optional<Polydisc> region = std::nullopt;

  // See Solution::rewritten.
  bool rewritten = false;

  // The least level, at or past `precision`, at which a disc is inside the region or outside it.
  int64_t LevelFor(int precision) const;
};

// The point, if it is in the region and solves the equations for all parameters.
std::optional<Solution> ProveExact(const System& system, const std::vector<Element>& point);

// The same for the simplest fractions with the digits of a point, if they lie in this polydisc.
std::optional<Solution> ProveSimplest(const System& system, std::vector<Element> point,
                                      int64_t known_level, const Polydisc& within);

// A polydisc in the region that holds the point's digits up to a level, and on which Hensel's lemma
// applies. Parameters may make it larger. If it has no fixed variable, its solution is the only
// one.
std::optional<Solution> ProveByHensel(const System& system, std::vector<Element> point,
                                      int64_t level);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_PROOF_H_
