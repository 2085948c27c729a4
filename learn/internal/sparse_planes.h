// Regression on sparse rows, which are never written out in full.

#ifndef POLYDISC_LEARN_INTERNAL_SPARSE_PLANES_H_
#define POLYDISC_LEARN_INTERNAL_SPARSE_PLANES_H_

#include "absl/status/statusor.h"
#include "learn/regression.h"

namespace polydisc::internal {

// Whether the options ask for the certified solver on a sum over a plane's residuals.
inline bool IsPlaneFit(const RegressOptions& options) {
  return !options.model && options.degree == 1 && options.power &&
         options.search.method <= Method::kCertified;
}

// Requires such options, and data that CheckRegression accepts.
absl::StatusOr<Regression> FitSparsePlanes(const Field& field, const SparseRows& inputs,
                                           const PackedRows& targets,
                                           const RegressOptions& options);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_SPARSE_PLANES_H_
