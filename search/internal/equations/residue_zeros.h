// The common zeros of polynomials over a residue field, found without trying every digit.
//
// A zero is smooth if the gradients there are independent. Hensel's lemma (polynomial/hensel.h)
// makes each smooth zero the start of a true solution. Over a large field, polynomials either have
// many smooth zeros, so that a random slice soon meets one, or all their zeros meet some simpler
// condition, which algebra finds. For p = 3 modulo 4, x^2 + y^2 - 1 is of the first kind, and
// x^2 + y^2 of the second: its zeros have x = y = 0.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_RESIDUE_ZEROS_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_RESIDUE_ZEROS_H_

#include <optional>
#include <vector>

#include "search/internal/equations/place.h"

namespace polydisc::internal {

// The polynomials that decide whether there is a common zero, by number. One is left out if it is a
// multiple of some variable plus terms without it, and no other that is left has that variable:
// whatever the others need, that variable can then make it vanish.
std::vector<int> Core(const std::vector<Terms>& system);

// Whether the gradients at a point are independent, along the variables that it has.
bool IsSmoothAt(const Place& place, const std::vector<Terms>& system,
                const std::vector<Element>& point);

// A smooth zero with a digit for each of that many variables, if a few tries find one. With
// `zeros_first`, the first try has 0 wherever there is a choice, which gives short answers.
std::optional<std::vector<Element>> FindSmoothZero(const Place& place,
                                                   const std::vector<Terms>& system, int dimension,
                                                   bool zeros_first, Random& random,
                                                   Effort& effort);

// A set on which some polynomials all vanish. They are either linear, with leading variables that
// occur in no other, or else there is just one.
using Locus = std::vector<Terms>;

// Loci that together hold every common zero, and that each say something new: a linear one fixes
// the next digit of a variable, and any other is not in the ideal of the system. Nothing if none
// are found, as when there are many smooth zeros.
std::optional<std::vector<Locus>> CoverCommonZeros(const Place& place,
                                                   const std::vector<Terms>& system, Random& random,
                                                   Effort& effort);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_RESIDUE_ZEROS_H_
