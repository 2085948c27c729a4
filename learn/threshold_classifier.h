// The paper's classifier: the probability of class 1 is sigmoid(tau * (|g(x, theta)| - mu)), and
// the parameters theta are fitted by search under cross-entropy.

#ifndef POLYDISC_LEARN_THRESHOLD_CLASSIFIER_H_
#define POLYDISC_LEARN_THRESHOLD_CLASSIFIER_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "functions/objective.h"
#include "learn/regression.h"

namespace polydisc {

struct ThresholdOptions {
  // g is the general polynomial of this degree, unless `model` gives another.
  int degree = 2;
  std::optional<ParametricModel> model = std::nullopt;

  Rational mu = {1, 2};
  Rational tau = 1;
  MinimizeOptions search = {};
};

struct ThresholdClassifier {
  double Probability(absl::Span<const Element> inputs) const;

  ParametricModel model;

  // The loss is not monotone, so the best parameters may be discs and not points.
  Polydisc parameters;
  Rational mu;
  Rational tau;
};

// The cross-entropy as a function of the parameters, summed over the rows.
absl::StatusOr<Objective> CrossEntropy(const Field& field, const Rows& inputs,
                                       const std::vector<bool>& labels,
                                       const ThresholdOptions& options = {});

absl::StatusOr<ThresholdClassifier> FitThresholdClassifier(const Field& field, const Rows& inputs,
                                                           const std::vector<bool>& labels,
                                                           const ThresholdOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_THRESHOLD_CLASSIFIER_H_
