#include "learn/threshold_classifier.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/random.h"
#include "learn/internal/row_checks.h"
#include "search/internal/budget.h"
#include "search/minimize.h"

namespace polydisc {
namespace {

absl::StatusOr<ParametricModel> ModelOf(const Field& field, const Rows& inputs,
                                        const ThresholdOptions& options) {
  ASSIGN_OR_RETURN(const PackedRows packed, internal::Pack(inputs, "inputs"));
  return internal::ModelFor(field, packed, options.model, options.degree, /*intercept=*/true);
}

}  // namespace

double ThresholdClassifier::Probability(absl::Span<const Element> inputs) const {
  return 1 /
         (1 +
          std::exp(-((model.AtInputs(inputs).Abs(parameters).absolute() - mu) * tau).ToDouble()));
}

absl::StatusOr<Objective> CrossEntropy(const Field& field, const Rows& inputs,
                                       const std::vector<bool>& labels,
                                       const ThresholdOptions& options) {
  if (inputs.size() != labels.size())
    return internal::BadInput("there are ", inputs.size(), " rows but ", labels.size(), " labels");
  ASSIGN_OR_RETURN(const ParametricModel model, ModelOf(field, inputs, options));
  Objective loss = Objective::Constant(field, 0);
  for (size_t i = 0; i < inputs.size(); ++i) {
    // 1 - sigmoid(z) is sigmoid(-z), which does not cancel.
    loss -= Log(Sigmoid(Real(labels[i] ? options.tau : -options.tau) *
                        (Objective::Abs(model.AtInputs(inputs[i])) - options.mu)));
  }
  loss.set_dimension(model.parameters);
  return loss;
}

absl::StatusOr<ThresholdClassifier> FitThresholdClassifier(const Field& field, const Rows& inputs,
                                                           const std::vector<bool>& labels,
                                                           const ThresholdOptions& options) {
  ASSIGN_OR_RETURN(const Objective loss, CrossEntropy(field, inputs, labels, options));
  // The parameters may be discs, which a proof does not try, and it would take far longer.
  MinimizeOptions search = options.search;
  if (search.method == Method::kAuto) {
    search.method = Method::kMcts;
    if (!search.limits.seconds) search.limits.seconds = internal::kDefaultSeconds;
  }
  ASSIGN_OR_RETURN(Summary summary, Minimize(loss, search));
  ASSIGN_OR_RETURN(ParametricModel model, ModelOf(field, inputs, options));
  return ThresholdClassifier{std::move(model), std::move(summary.minimizer), options.mu,
                             options.tau};
}

absl::StatusOr<ValidatedThreshold> FitAndValidateThreshold(const Field& field, const Rows& inputs,
                                                           const std::vector<bool>& labels,
                                                           ThresholdOptions options, int folds) {
  if (folds < 2) return internal::BadInput("cross-validation needs at least 2 folds, not ", folds);
  const int rows = static_cast<int>(inputs.size());
  folds = rows < 2 ? 0 : std::min(folds, rows);
  const internal::Budget budget(options.search.limits);
  options.search.limits = budget.ForOneOf(folds + 1);
  ASSIGN_OR_RETURN(ThresholdClassifier whole,
                   FitThresholdClassifier(field, inputs, labels, options));
  const auto is_right = [&](const ThresholdClassifier& classifier, int row) {
    return (classifier.Probability(inputs[row]) > 0.5) == labels[row] ? 1.0 : 0.0;
  };
  const auto stopped = [stop = options.search.limits.stop] { return stop != nullptr && *stop; };
  double trained = 0;
  for (int row = 0; row < rows; ++row) trained += is_right(whole, row);
  ValidatedThreshold result{std::move(whole), trained / rows, std::nullopt};
  if (folds == 0) return result;

  const std::vector<int> fold_of = internal::Random(options.search.seed).Folds(rows, folds);
  double validated = 0;
  for (int fold = 0; fold < folds && !stopped(); ++fold) {
    options.search.limits = budget.ForOneOf(folds - fold);
    Rows kept;
    std::vector<bool> kept_labels;
    for (int row = 0; row < rows; ++row) {
      if (fold_of[row] == fold) continue;
      kept.push_back(inputs[row]);
      kept_labels.push_back(labels[row]);
    }
    ASSIGN_OR_RETURN(const ThresholdClassifier classifier,
                     FitThresholdClassifier(field, kept, kept_labels, options));
    for (int row = 0; row < rows; ++row)
      validated += fold_of[row] == fold ? is_right(classifier, row) : 0;
  }
  if (!stopped()) result.validated_accuracy = validated / rows;
  return result;
}

}  // namespace polydisc
