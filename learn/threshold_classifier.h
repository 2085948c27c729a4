// A classifier for two classes. A polynomial g in the inputs x and in parameters theta is large on
// one class and small on the other. Over Q_2, |x| is 1 on the odd numbers and at most 1/2 on the
// even ones.
//
// The probability of class 1 is sigmoid(tau * (|g(x, theta)| - mu)), so mu is the threshold and tau
// its steepness. A heuristic search fits theta, by minimising the cross-entropy: the sum over the
// rows of -log(the probability of the row's class).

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

  // The loss can rise as a disc shrinks, so the best parameters may be discs and not points.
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

struct ValidatedThreshold {
  ThresholdClassifier classifier;  // Fitted to all rows.
  double training_accuracy;

  // On rows that were held out, one fold at a time. None for a single row, or if asked to stop.
  std::optional<double> validated_accuracy;
};

// The same with cross-validation. A time limit that is given is shared by all the fits. Otherwise
// each has the default of Limits::seconds.
absl::StatusOr<ValidatedThreshold> FitAndValidateThreshold(const Field& field, const Rows& inputs,
                                                           const std::vector<bool>& labels,
                                                           ThresholdOptions options = {},
                                                           int folds = 5);

}  // namespace polydisc

#endif  // POLYDISC_LEARN_THRESHOLD_CLASSIFIER_H_
