// Zeros of the open factors of a part, by Hensel's lemma and Newton's iteration.
//
// The lemma says: if some reductions vanish together at a point, and their gradients there are
// independent, then the factors themselves have a common zero with those first digits. For example
// y^2 - 2 is 0 modulo 7 at y = 3, where its derivative 6 is not, so 2 has a square root in Z_7. If
// every open term has such a factor, the loss at that zero is at most the part's bound. The part
// then needs no more search, although the zero may have infinitely many digits.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "search/internal/budget.h"
#include "search/internal/polynomial/part.h"

namespace polydisc::internal {

struct HenselSystem {
  // Open factors that have a common zero in K^n on the part: their reductions have a common zero,
  // at which their gradients are independent.
  std::vector<int> factors;

  // Whether every open term has one of them. Then the part attains its bound.
  bool covers_all = true;
};

// Chooses factors for some open terms, from the largest first. covers_all then refers to those. It
// is false if the time runs out.
HenselSystem FindHenselSystem(const Part& part, std::vector<int> terms, const Budget& budget);

// The common zero of a system in the part's own coordinates, to this many digits, and whether it
// is exact. It means nothing if the time runs out.
std::pair<std::vector<Element>, bool> Newton(const Part& part, const HenselSystem& system,
                                             int64_t digits, const Budget& budget);

// Computes the common zero of a system. It is exact if it is a simple fraction. Otherwise it has
// the digits up to the valuation `precision`, and if the system covers all terms, enough more for
// those to add up to at most `tolerance`.
//
// It has fewer digits if the time runs out. It has at most 10^6 over Q_p, and 4,000 over another
// field, where the cost is quadratic. Of those it keeps the fewest that `is_enough` accepts, if
// that is given.
std::vector<Element> LiftZero(
    const Part& part, const HenselSystem& system, const Real& tolerance, int precision,
    const Budget& budget,
    const std::function<bool(const std::vector<Element>&)>& is_enough = nullptr);

// The simplest fractions that have the digits which all points of the part share, if those are
// enough to tell. A search that closes in on x = 1/3 finds it this way, although its digits in Q_2
// never end.
std::optional<std::vector<Element>> GuessPoint(const Part& part);

// The same for the points of a part where y is in a lattice.
std::optional<std::vector<Element>> GuessPoint(const Part& part, const Lattice& lattice);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_
