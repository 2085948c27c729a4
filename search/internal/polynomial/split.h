#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SPLIT_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SPLIT_H_

#include <optional>
#include <vector>

#include "search/internal/polynomial/patch.h"

namespace polydisc::internal {

// Where an enumeration of digits that was left for later goes on.
struct DigitsFrom {
  int variable;
  Digit digit;
};

struct Split {
  std::vector<Patch> children;
  std::optional<DigitsFrom> rest;
};

// Covers a patch that has an open term, by the reduction of a factor of the largest one:
//   - if it is linear, by its hyperplane, and the rest with the factor pinned;
//   - if it has one variable, by its roots, and the rest with the factor pinned;
//   - over a large residue field, likewise by the roots of a resultant with other factors;
//   - otherwise by every digit of one variable, a few at a time if there are many.
// `may_mix` allows hyperplanes in several variables, which make the polynomials dense.
Split SplitPatch(const Patch& patch, bool may_mix);

// Goes on with an enumeration.
Split SplitByDigits(const Patch& patch, DigitsFrom from);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SPLIT_H_
