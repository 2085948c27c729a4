// The method `certified` for an objective that is no plain sum.
//
// The solvers for sums and for the largest of some affine rows are far faster than the general
// search in program_bound.h. So the objective is first taken apart, as far as these rules go:
//
// - In a monotone (trend.h) G(A), where all variables are in A, a minimiser of A is one of the
// whole. So sqrt(2*|f|) and
//   -val(f) are |f|, and (|f| + |g|)^2 is a plain sum.
// - The minimum of min(A, B) is the lesser of their minima.
// - The operands of A + B or max(A, B) are minimised apart if they share no variable.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_SOLVER_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "functions/objective.h"
#include "search/options.h"
#include "search/summary.h"

namespace polydisc::internal {

// An error says in one line why nothing can be proven of the objective.
absl::Status CheckBoundable(const Objective& objective);

// Requires an objective that CheckBoundable accepts, and options that CheckSearch does.
absl::StatusOr<Summary> CertifyExpression(const Objective& objective,
                                          const MinimizeOptions& options);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_MONOTONE_SOLVER_H_
