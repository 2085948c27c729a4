// Regression on a phylogeny, or any other tree. docs/traits.md has the method, and the same fit in
// R.
//
// A *trait* is a real number. It is the sum of the effects of some real and categorical columns, of
// a random drift along the tree (Brownian motion), and of noise. The fit is generalised least
// squares, and takes time linear in the tree.
//
// A number that is missing is NaN, and a category that is missing is empty. Such an input is summed
// out, from the row's relatives and its other columns, in fitting and in predicting.

#ifndef POLYDISC_LEARN_TRAIT_MODEL_H_
#define POLYDISC_LEARN_TRAIT_MODEL_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "learn/disc_model.h"

namespace polydisc {
namespace internal {
struct TraitParts;
}

// Made by FitTraitModel. It holds what it predicts at each vertex, and the rows that were fitted
// only if it was asked to keep them. Immutable, and cheap to copy.
class TraitModel {
 public:
  struct Estimates {
    std::vector<double> values;
    std::vector<DiscModel::Interval> intervals;  // If they were asked for.
  };

  explicit TraitModel(std::shared_ptr<const internal::TraitParts> parts)
      : parts_(std::move(parts)) {}
  const internal::TraitParts& parts() const { return *parts_; }

  // As TreeClassifier::Columns.
  std::vector<Feature> Columns() const;

  // An interval holds the trait of a new row with about the probability `coverage`. But if only
  // leaves were fitted, an inner vertex is an ancestor, which has no noise. A trait that was fitted
  // by its logarithm comes back on its own scale, as a median.
  absl::StatusOr<Estimates> Predict(absl::Span<const Feature> features,
                                    std::optional<double> coverage = std::nullopt) const;

 private:
  std::shared_ptr<const internal::TraitParts> parts_;
};

struct TraitOptions {
  // Whether to take the natural logarithm of the trait, and of which features.
  bool log_trait = false;
  std::vector<int> log_features = {};

  // From 0 to 1, as in TraitFit. By default it is estimated. 1 is pure Brownian motion, and is
  // refused if two tips are at no distance.
  std::optional<double> lambda = std::nullopt;

  // As in DiscFitOptions.
  int folds = 5;
  uint64_t seed = 1;
  int threads = 1;

  // Whether the model, and so its file, holds the fitted rows, trait and all. It then fills a gap
  // from those. Otherwise it fills a gap from the other rows that it is asked to predict.
  bool keep_rows = false;
};

// All of it is on the scale of the fit, which may be that of logarithms.
struct TraitFit {
  // These are not shrunk. The model's own are, since that predicts better.
  struct Effect {
    // "intercept", "mass", "log(mass)", or "diet=meat" against the category that sorts first.
    std::string name;
    int feature;  // -1 for the intercept.
    double estimate;
    double standard_error;
    DiscModel::Interval interval;  // Of 95%.
    double p_value;                // Of the hypothesis that it is 0, by Student's distribution.
  };

  TraitModel model;
  std::vector<Effect> effects = {};

  // Why any effect is not among those, or any row was left out: a sentence for each reason.
  std::vector<std::string> notes = {};

  // Such as "Brownian motion with noise".
  std::string process = {};

  // Variances: of the drift along an edge of length 1; of what a species has of its own; and among
  // the rows of one species. The last is none if each has one row, and the second then has both.
  double drift = 0;
  double noise = 0;
  std::optional<double> specimens = std::nullopt;

  // The share of the drift in a species' variance, at the mean depth of the rows. If all are at one
  // depth, it is Pagel's lambda.
  double lambda = 0;

  // The restricted one (REML), and the rows less the effects.
  double log_likelihood = 0;
  int degrees_of_freedom = 0;

  // Those with a trait; their distinct vertices; and those of them that lack an input.
  int rows = 0;
  int species = 0;
  int rows_with_gaps = 0;

  // As in DiscFit. All rows of a species are held out together.
  double regularization = 1;
  double training_score = 0;
  std::optional<double> validated_score = std::nullopt;
  double deviation = 0;
  std::vector<double> variance_shares = {};
};

// Whether FitTraitModel takes these: at most one tree, and up to this many real columns and as many
// of categories.
inline constexpr int kMaxTraitColumns = 200;
bool TakesTraitModel(absl::Span<const Feature> features);

// There is a name for each feature. A row whose trait is NaN only helps to fill the gaps of others.
absl::StatusOr<TraitFit> FitTraitModel(absl::Span<const std::string> names,
                                       absl::Span<const Feature> features,
                                       absl::Span<const double> trait,
                                       const TraitOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_TRAIT_MODEL_H_
