// Real-valued prediction from hierarchical features, by a real combination of absolute polynomials.
//
// The indicator of the disc B(a, v) is a multiple of |x - B(a, v - 1/e)| - |x - B(a, v)|. A score
// is a weighted sum of the indicators of the discs on the hull of the training data, one hull for
// each column. The discs along one edge of a hull hold the same rows and share one weight, so a
// value that leaves the hull part of the way down an edge gets that part of the weight.

#ifndef POLYDISC_LEARN_DISC_MODEL_H_
#define POLYDISC_LEARN_DISC_MODEL_H_

#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "functions/objective.h"
#include "geometry/disc.h"

namespace polydisc {

// One column of inputs: discs or points of K, or vertices of a hierarchy.
struct Feature {
  static Feature OfDiscs(std::vector<Disc> discs) { return {std::move(discs), nullptr, {}}; }
  static Feature OfVertices(std::shared_ptr<const Embedding> hierarchy, std::vector<int> vertices) {
    return {{}, std::move(hierarchy), std::move(vertices)};
  }

  size_t size() const { return hierarchy ? vertices.size() : discs.size(); }

  std::vector<Disc> discs;
  std::shared_ptr<const Embedding> hierarchy;
  std::vector<int> vertices;
};

class DiscModel {
 public:
  // A column's hull, parents first: its discs, or its nodes among the discs of the hierarchy.
  struct Hull {
    std::vector<int> parents;
    std::vector<Disc> discs;
    std::shared_ptr<const Embedding> hierarchy;
    std::vector<int> nodes;

    // For each node, the score of each output there.
    std::vector<double> scores;
  };

  // From its parts, as a file holds them. Fails if they do not fit together.
  static absl::StatusOr<DiscModel> Create(std::vector<Hull> hulls, int outputs);

  const std::vector<Hull>& hulls() const { return hulls_; }
  int outputs() const { return outputs_; }

  // For each row, each output's score. The features must be of the kinds that it was trained on.
  absl::StatusOr<std::vector<std::vector<double>>> Scores(absl::Span<const Feature> features) const;

  // For a classifier: the softmax of a row's scores.
  static std::vector<double> Probabilities(absl::Span<const double> scores);

  // One output as a combination of absolute polynomials, with a variable for each column. It equals
  // the score on points and rational discs, if the hulls' discs are rational. Fails past 10^5
  // terms.
  absl::StatusOr<Objective> ToObjective(int output) const;

 private:
  DiscModel(std::vector<Hull> hulls, int outputs) : hulls_(std::move(hulls)), outputs_(outputs) {}

  std::vector<Hull> hulls_;
  int outputs_;
};

struct DiscFitOptions {
  // The weight of the penalty on the squares of the weights. By default cross-validation chooses
  // it.
  std::optional<double> regularization = std::nullopt;

  int folds = 5;
  uint64_t seed = 1;

  // 0 for one on each core. The result does not depend on it.
  int threads = 1;
};

struct DiscFit {
  DiscModel model;
  double regularization;

  // Accuracy for a classifier, and R^2 for a trait. The second is on held-out folds, at the chosen
  // regularisation; there is none for a single row.
  double training_score;
  std::optional<double> validated_score;
};

// Fits each class against the rest under the squared hinge loss, which is convex, and scales the
// scores so that their probabilities fit the held-out rows. The labels are 0, 1, ....
absl::StatusOr<DiscFit> FitClassifier(absl::Span<const Feature> features,
                                      absl::Span<const int> labels,
                                      const DiscFitOptions& options = {});

// The same model with squared loss. Its one score is the prediction.
absl::StatusOr<DiscFit> FitTrait(absl::Span<const Feature> features,
                                 absl::Span<const double> values,
                                 const DiscFitOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_DISC_MODEL_H_
