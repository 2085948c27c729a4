// Real-valued prediction from hierarchical features, by a real combination of absolute polynomials.
//
// The *hull* of some discs is the smallest tree of discs that holds them all. The indicator of the
// disc B(a, v) is a multiple of |x - B(a, v - s)| - |x - B(a, v)|, where s is the field's step
// between valuations. A score is a weighted sum of the indicators of the discs on the hull of the
// training data, one hull for each column. It is for a class, or for a *trait*: a target that is a
// real number. The discs along one edge of a hull hold the same rows and share one weight, so a
// value that leaves the hull part of the way down an edge gets that part of the weight.
//
// Ordinary columns fit the same scheme. The hull of categories is a root with a leaf for each. The
// hull of real numbers is one edge, which stands for one standard deviation above their mean, and a
// number may lie any distance along it, either way.

#ifndef POLYDISC_LEARN_DISC_MODEL_H_
#define POLYDISC_LEARN_DISC_MODEL_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "functions/objective.h"
#include "geometry/disc.h"

namespace polydisc {

enum class ColumnKind { kDiscs, kVertices, kNumbers, kCategories, kTags };

// One column of inputs: discs or points of K, vertices of a hierarchy, real numbers, categories,
// or lists of tags.
struct Feature {
  static Feature OfDiscs(std::vector<Disc> discs) { return {std::move(discs), nullptr, {}}; }
  static Feature OfVertices(std::shared_ptr<const Embedding> hierarchy, std::vector<int> vertices) {
    return {{}, std::move(hierarchy), std::move(vertices)};
  }
  static Feature OfNumbers(std::vector<double> numbers) {
    return {{}, nullptr, {}, std::move(numbers)};
  }

  // A category that the model has not seen gets the score of the average one.
  static Feature OfCategories(std::vector<std::string> categories) {
    return {{}, nullptr, {}, {}, std::move(categories)};
  }

  // Only a TreeClassifier takes these. It ignores a tag that it has not seen.
  static Feature OfTags(std::vector<std::vector<std::string>> tags) {
    return {{}, nullptr, {}, {}, {}, std::move(tags)};
  }

  ColumnKind kind() const;
  size_t size() const;
  Feature Subset(absl::Span<const int> rows) const;

  std::vector<Disc> discs;
  std::shared_ptr<const Embedding> hierarchy;
  std::vector<int> vertices;
  std::vector<double> numbers = {};
  std::vector<std::string> categories = {};
  std::vector<std::vector<std::string>> tags = {};
};

class DiscModel {
 public:
  // A column's hull, parents first: its discs, or its nodes among the discs of the hierarchy.
  struct Hull {
    ColumnKind kind() const;

    std::vector<int> parents;
    std::vector<Disc> discs;
    std::shared_ptr<const Embedding> hierarchy;
    std::vector<int> nodes;

    // For each node, the score of each output there.
    std::vector<double> scores;

    // For real numbers: the root stands for `origin`, and the other node for origin + unit.
    double origin = 0;
    double unit = 0;

    // For categories: those of the nodes after the root, in order.
    std::vector<std::string> categories = {};
  };

  // What a trait's intervals come from. A row's *relative variance* says how unsure its prediction
  // is: it is 1 for the noise, plus a part for each column, which grows with the distance from the
  // rows that were fitted.
  struct Uncertainty {
    // For a value a share t of the way from a node's parent down to the node, and then d mean edge
    // lengths away from the hull, the part is
    //   (1 - t) * variances[parent] + t * variances[node] + t * (1 - t) * bulges[node] + d * rate.
    // A column of real numbers has no lists. It multiplies the total by 1 + t^2 * rate.
    struct Column {
      std::vector<double> variances;
      std::vector<double> bulges;
      double rate = 0;
    };
    std::vector<Column> columns;

    // The sizes of the errors on held-out rows, each over the root of its relative variance. They
    // are in order, and of many rows an even sample is kept.
    std::vector<double> errors;
  };

  struct Interval {
    double lower;
    double upper;
  };

  // From its parts, as a file holds them. Fails if they do not fit together.
  static absl::StatusOr<DiscModel> Create(std::vector<Hull> hulls, int outputs);

  // The same for a trait that has intervals.
  static absl::StatusOr<DiscModel> CreateTrait(std::vector<Hull> hulls, Uncertainty uncertainty);

  const std::vector<Hull>& hulls() const { return hulls_; }
  int outputs() const { return outputs_; }
  const std::optional<Uncertainty>& uncertainty() const { return uncertainty_; }

  // For each row, each output's score. The features must be of the kinds that it was trained on.
  absl::StatusOr<std::vector<std::vector<double>>> Scores(absl::Span<const Feature> features) const;

  // For each row, an interval that holds its trait with about this probability, such as 0.9. Fails
  // for a model without `uncertainty`.
  absl::StatusOr<std::vector<Interval>> Intervals(absl::Span<const Feature> features,
                                                  double coverage) const;

  // For a classifier: the softmax of a row's scores.
  static std::vector<double> Probabilities(absl::Span<const double> scores);

  // One output as a combination of absolute polynomials, with a variable for each column. It equals
  // the score on points and rational discs, if the hulls' discs are rational. Fails past 10^5
  // terms, and for a column of real numbers or categories.
  absl::StatusOr<Objective> ToObjective(int output) const;

 private:
  DiscModel(std::vector<Hull> hulls, int outputs) : hulls_(std::move(hulls)), outputs_(outputs) {}

  std::vector<Hull> hulls_;
  int outputs_;
  std::optional<Uncertainty> uncertainty_;
};

struct DiscFitOptions {
  // The weight of the penalty on the squares of the weights. By default it is estimated from the
  // rows.
  std::optional<double> regularization = std::nullopt;

  int folds = 5;
  uint64_t seed = 1;

  // 0 for one on each core. The result does not depend on it.
  int threads = 1;

  // For a classifier, as in ClassifyOptions. If given, there is a class for each.
  std::vector<double> class_weights = {};

  // Fails if the folds or the regularisation are out of range.
  absl::Status Check() const;
};

struct DiscFit {
  DiscModel model;
  double regularization;

  // Accuracy for a classifier, and R^2 for a trait. The second is on held-out folds, each predicted
  // by a model that was fitted without it. Up to 5,000 rows, so was its regularisation. The rows of
  // one vertex of the first hierarchy are in one fold. There is no second score for a single row.
  double training_score;
  std::optional<double> validated_score;

  // The score of always guessing the commonest class, or the mean.
  double baseline_score = 0;

  // For a trait: its standard deviation, and the share of its variance that each column explains.
  // The rest is noise.
  double deviation = 0;
  std::vector<double> variance_shares = {};

  // For a classifier: the mean, over held-out rows, of minus the logarithm of the probability of
  // the true class.
  double validated_loss = 0;
};

// Fits each class against the rest under the squared hinge loss, which is convex, and scales the
// scores so that their probabilities fit the held-out rows. The labels are 0, 1, ....
absl::StatusOr<DiscFit> FitClassifier(absl::Span<const Feature> features,
                                      absl::Span<const int> labels,
                                      const DiscFitOptions& options = {});

// The same model with squared loss. Its one score is the prediction. With one hierarchy this is
// generalised least squares for Brownian motion on the tree plus noise, in time linear in the tree.
absl::StatusOr<DiscFit> FitTrait(absl::Span<const Feature> features,
                                 absl::Span<const double> values,
                                 const DiscFitOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_DISC_MODEL_H_
