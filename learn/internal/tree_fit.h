// Fits a TreeClassifier, and measures it on rows that had no say in it.

#ifndef POLYDISC_LEARN_INTERNAL_TREE_FIT_H_
#define POLYDISC_LEARN_INTERNAL_TREE_FIT_H_

#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "learn/internal/classifier_parts.h"
#include "learn/tree_classifier.h"

namespace polydisc::internal {

// Fails unless each has that many rows, of values that a TreeClassifier takes.
absl::Status CheckFeatures(absl::Span<const Feature> features, size_t rows);

// Means over rows, each weighted by its own weight and by that of its class.
struct ClassScores {
  double accuracy = 0;
  double distance = 0;  // From the answer to the truth, in the tree of classes.
  double loss = 0;      // Minus the logarithm of the probability of the truth.
};

struct TreeFit {
  TreeClassifier classifier;
  double penalty;
  ClassScores training;
  std::optional<ClassScores> validated;
  ClassScores baseline;  // Of always giving the best one answer.
};

// Requires labels whose classes have leaves, and positive weights.
absl::StatusOr<TreeFit> FitTreeClassifier(absl::Span<const Feature> features,
                                          absl::Span<const int> labels,
                                          absl::Span<const double> weights, ClassTree classes,
                                          const DiscFitOptions& options);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TREE_FIT_H_
