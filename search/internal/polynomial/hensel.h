// Zeros of the open factors of a patch, by Hensel's lemma and Newton's iteration.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_

#include <optional>
#include <vector>

#include "search/internal/budget.h"
#include "search/internal/polynomial/patch.h"

namespace polydisc::internal {

struct HenselSystem {
  // Open factors that have a common zero in K^n on the patch: their reductions have a common zero,
  // at which their gradients are independent.
  std::vector<int> factors;

  // Whether every open term has one of them. Then the patch attains its bound.
  bool covers_all = true;
};

// Chooses factors from the largest terms first.
HenselSystem FindHenselSystem(const Patch& patch);

// The zero, as an exact point if it is a simple fraction, and otherwise as a point whose open terms
// add up to at most `tolerance` if the system covers all, with no more digits than that needs but
// at least up to the valuation `precision`. It has fewer digits if the time runs out, and at most
// 10^6 over Q_p and 4,000 over another field, where the cost is quadratic.
std::vector<Element> LiftZero(const Patch& patch, const HenselSystem& system, const Real& tolerance,
                              int precision, const Budget& budget);

// The simplest fractions that agree with the patch's own digits, if it has enough of them.
std::optional<std::vector<Element>> GuessPoint(const Patch& patch);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_HENSEL_H_
