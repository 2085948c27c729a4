#ifndef POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_
#define POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_

#include "absl/status/statusor.h"
#include "functions/objective.h"
#include "search/summary.h"

namespace polydisc::internal {

// Splits the sum into groups of variables that share no term, and gives each to the affine solver
// or to the general one. Requires options that CheckSearch accepts.
absl::StatusOr<Summary> Certify(const Objective& objective, const AbsoluteSum& sum,
                                const MinimizeOptions& options);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_
