// What the fits of a regression to dense rows and to sparse ones share.

#ifndef POLYDISC_LEARN_INTERNAL_FIT_RESULTS_H_
#define POLYDISC_LEARN_INTERNAL_FIT_RESULTS_H_

#include <algorithm>

#include "absl/status/status.h"
#include "learn/regression.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// Fails unless there are rows, each with its targets and its weight, and the power and price are in
// range.
absl::Status CheckRegression(int rows, const PackedRows& targets, const RegressOptions& options);

inline Rational WeightOf(const RegressOptions& options, int row) {
  return options.weights.empty() ? 1 : options.weights[row];
}

// Adds a term to a loss. Without a power the loss is the largest term.
inline void AddTerm(const RegressOptions& options, const Real& term, Real& loss) {
  loss = options.power ? loss + term : std::max(loss, term);
}

// Passes a solver's reports on to the observer, if there is one. All must outlive the search.
void ReportCoefficients(const Field& field, const MinimizeOptions& search, Resources& resources);

// Sets the status from the loss and the bound. Fails if either is past the limit on size.
absl::Status SetStatus(const Field& field, const MinimizeOptions& search, Regression& regression);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_FIT_RESULTS_H_
