// How unsure a fitted trait is at each place of a tree. DiscModel::Uncertainty defines the terms.

#ifndef POLYDISC_LEARN_INTERNAL_TRAIT_VARIANCE_H_
#define POLYDISC_LEARN_INTERNAL_TRAIT_VARIANCE_H_

#include "absl/types/span.h"
#include "learn/disc_model.h"
#include "learn/internal/score_problem.h"

namespace polydisc::internal {

// The variance of Brownian motion on the tree once these rows have been seen, were the other
// columns known. An edge's own variance is its spread / penalty.
DiscModel::Uncertainty::Column VarianceOnTree(const SmoothingTree& tree, double penalty,
                                              absl::Span<const int> rows);

// The probability that Student's distribution is further from 0 than t, and the t that leaves it
// `coverage` within.
double StudentBeyond(int freedom, double t);
double StudentWithin(int freedom, double coverage);

// The size that a share `coverage` of the errors stay within.
double ErrorWithin(absl::Span<const double> errors, double coverage);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TRAIT_VARIANCE_H_
