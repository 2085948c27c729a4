// Minimises a sum of terms weight * |a . x + c|^power, such as the loss of a linear regression, and
// proves the minimum. Each a . x + c is called a row.
//
// The idea is to choose x one digit at a time. If a row is not 0 modulo pi at the first digits of
// x, its size is settled, whatever digits follow. The settled terms add up to a lower bound for all
// points with those digits, and the digits are dropped once it reaches the best loss so far. Take
// |x| + |x - 1| + |x - 6| on Z_5, where x = 1 has the loss 6/5. Any first digit but 1 settles the
// last two terms at 1 each, so only 1 + 5 Z_5 needs a second digit.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_SOLVER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "search/internal/affine/affine_problem.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// Minimises over the points of K^n in a polydisc, or over all of K^n. Unless the budget runs out,
// or the solver gives up because it would, the result is exactly optimal. Fails if a loss is past
// the limit on size. docs/certified.md has the method and the proof. `known` is a point of the
// region to beat, and by default its centre.
absl::StatusOr<AffineSolution> SolveAffine(const AffineProblem& problem,
                                           const std::optional<Polydisc>& region,
                                           Resources& resources, std::vector<Element> known = {});

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_SOLVER_H_
