// FitLinearClassifier, from linear_classifier.h: its checks, its weights and its folds.

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/random.h"
#include "learn/internal/form_search.h"
#include "learn/linear_classifier.h"
#include "search/internal/affine/affine_problem.h"

namespace polydisc {
namespace {

using internal::BadInput;

constexpr int kMostClasses = 4096;

// Each digit is one level of a recursion.
constexpr int kMostDigits = 256;

absl::Status CheckLabelledRows(const Field& field, const PackedRows& inputs,
                               const std::vector<int>& labels, const LinearFitOptions& options) {
  RETURN_IF_ERROR(internal::CheckSearch(
      field, inputs.width(),
      {.precision = options.precision, .limits = options.limits, .threads = options.threads}));
  if (inputs.rows() != std::ssize(labels))
    return BadInput("there are ", inputs.rows(), " rows but ", labels.size(), " labels");
  if (inputs.rows() == 0 || inputs.width() == 0)
    return BadInput("the linear model needs a row and an input");
  if (inputs.width() > internal::kMostDenseUnknowns)
    return BadInput(inputs.width(), " inputs are past the limit of ", internal::kMostDenseUnknowns,
                    " for the linear model");
  if (std::ranges::min(labels) < 0 || std::ranges::max(labels) >= kMostClasses)
    return BadInput("the linear model takes labels from 0, and up to the limit of ", kMostClasses,
                    " classes");
  if (options.folds == 1 || options.folds < 0)
    return BadInput("cross-validation needs at least 2 folds, or 0 for none");
  if (!options.weights.empty() && options.weights.size() != labels.size())
    return BadInput("there are ", options.weights.size(), " weights for ", labels.size(), " rows");
  if (!std::ranges::all_of(options.weights,
                           [](double weight) { return weight >= 0 && weight <= 1e100; }) ||
      (!options.weights.empty() && std::ranges::max(options.weights) == 0))
    return BadInput("each weight must be from 0 to 10^100, and not all can be zero");
  const internal::Levels levels(field);
  for (int i = 0; i < inputs.rows(); ++i) {
    for (int j = 0; j < inputs.width() && inputs.words(i).empty(); ++j)
      RETURN_IF_ERROR(
          internal::At(absl::StrCat("row ", i + 1), levels.CheckLevel(inputs.at(i, j))));
  }
  return absl::OkStatus();
}

class LinearFitter {
 public:
  LinearFitter(const Field& field, const PackedRows& inputs, const std::vector<int>& labels,
               const LinearFitOptions& options)
      : levels_(field),
        inputs_(inputs),
        labels_(labels),
        options_(options),
        weights_(options.weights),
        classes_(std::ranges::max(labels) + 1),
        budget_(options.limits, internal::kDefaultSeconds),
        workers_(options.threads) {
    weights_.resize(labels.size(), 1);
    for (int i = 0; i < inputs.rows(); ++i) {
      if (weights_[i] > 0) rows_.push_back(i);
    }
    const double mean =
        std::accumulate(weights_.begin(), weights_.end(), 0.0) / static_cast<double>(rows_.size());
    for (double& weight : weights_) weight /= std::min(mean, 1.0);
  }

  absl::StatusOr<LinearFit> Run() {
    const int rows = static_cast<int>(rows_.size());
    const int folds = rows < 2 ? 0 : std::min(options_.folds, rows);
    std::vector<double> of_classes(classes_);
    for (const int i : rows_) of_classes[labels_[i]] += weights_[i];
    const double total = std::accumulate(of_classes.begin(), of_classes.end(), 0.0);
    ASSIGN_OR_RETURN(const LinearClassifier whole, Fit(rows_, 1.0 / (folds + 1)));
    LinearFit result{whole, WeightRight(whole, rows_) / total, std::nullopt,
                     std::ranges::max(of_classes) / total};
    if (folds == 0) return result;
    const std::vector<int> fold_of = internal::Random(options_.seed).Folds(rows, folds);
    double right = 0;
    for (int fold = 0; fold < folds; ++fold) {
      std::vector<int> kept;
      std::vector<int> held;
      for (int k = 0; k < rows; ++k) (fold_of[k] == fold ? held : kept).push_back(rows_[k]);
      ASSIGN_OR_RETURN(const LinearClassifier classifier, Fit(kept, 1.0 / (folds + 1)));
      if (options_.limits.stop != nullptr && *options_.limits.stop) return result;
      right += WeightRight(classifier, held);
    }
    result.validated_accuracy = right / total;
    return result;
  }

 private:
  absl::StatusOr<LinearClassifier> Fit(const std::vector<int>& rows, double share_of_time) {
    const Field& field = levels_.field();
    PackedRows inputs(inputs_.width());
    std::vector<int> labels;
    std::vector<double> weights;
    for (const int i : rows) {
      inputs.Append(inputs_.row(i));
      labels.push_back(labels_[i]);
      weights.push_back(weights_[i]);
    }
    const internal::LabelledRows labelled(std::move(labels), std::move(weights), classes_);
    const auto digits = static_cast<int>(
        std::min<int64_t>(*(options_.precision * field.ramification()).ToInt64(), kMostDigits));
    internal::FoundForm found;
    budget_.LendTime(share_of_time, [&](internal::Budget& budget) {
      internal::Resources resources{budget, workers_, options_.seed};
      found = FindForm(levels_, inputs, labelled, digits, resources);
    });
    internal::ClassRegions regions =
        FindClassRegions(levels_, labelled, internal::ValuesOfForm(inputs, found.form),
                         found.digits, /*with_regions=*/true);
    return LinearClassifier::Create(field, std::move(found.form), std::move(regions.regions),
                                    std::move(regions.otherwise));
  }

  double WeightRight(const LinearClassifier& classifier, const std::vector<int>& rows) const {
    double right = 0;
    for (const int i : rows)
      right += classifier.Predict(inputs_.row(i)) == labels_[i] ? weights_[i] : 0;
    return right;
  }

  internal::Levels levels_;
  const PackedRows& inputs_;
  const std::vector<int>& labels_;
  const LinearFitOptions& options_;
  std::vector<double> weights_;
  int classes_;
  std::vector<int> rows_;  // Those with a weight.
  internal::Budget budget_;
  internal::Workers workers_;
};

}  // namespace

absl::StatusOr<LinearFit> FitLinearClassifier(const Field& field, const PackedRows& inputs,
                                              const std::vector<int>& labels,
                                              const LinearFitOptions& options) {
  RETURN_IF_ERROR(CheckLabelledRows(field, inputs, labels, options));
  return LinearFitter(field, inputs, labels, options).Run();
}

}  // namespace polydisc
