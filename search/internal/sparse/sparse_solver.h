// Minimises a large sum of affine rows that each have few of the unknowns, such as a regression on
// tags. Time and memory for each step are linear in the entries.
//
// Usually no point fits most rows, and a proof is out of reach. So most of the time goes into a
// good point (annealer.h). The rows that cost nothing are taken out first (peeling.h). The bound
// comes from groups of rows, and closes the gap where those are small (sparse_groups.h).

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_SOLVER_H_

#include <optional>

#include "absl/status/statusor.h"
#include "search/internal/certificate.h"
#include "search/internal/sparse/sparse_problem.h"

namespace polydisc::internal {

// Over the points of a polydisc, or over all of K^n. Requires no price if there is a polydisc.
// Fails if a loss is past the limit on size.
absl::StatusOr<Certificate> SolveSparse(const SparseProblem& problem,
                                        const std::optional<Polydisc>& region,
                                        Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_SOLVER_H_
