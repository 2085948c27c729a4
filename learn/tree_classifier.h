// A classifier that passes messages along trees. docs/classes.md has the method and its scores.
//
// In a hierarchy a class is inherited and sometimes changes, and the probabilities at a vertex
// follow exactly from the rows that were fitted. Logistic models weigh those with any numbers,
// categories and tags. The classes may form a tree too, and then there is a logistic model at each
// of its forks.

#ifndef POLYDISC_LEARN_TREE_CLASSIFIER_H_
#define POLYDISC_LEARN_TREE_CLASSIFIER_H_

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "learn/disc_model.h"

namespace polydisc {
namespace internal {
struct ClassifierParts;
}

// Made by Classify, in classify.h. Immutable, and cheap to copy.
class TreeClassifier {
 public:
  struct Answers {
    std::vector<int> labels;

    // By row, if they were asked for. They add up to 1, so that of a class with others below it is
    // for rows that go no further down.
    std::vector<std::vector<double>> probabilities;
  };

  explicit TreeClassifier(std::shared_ptr<const internal::ClassifierParts> parts)
      : parts_(std::move(parts)) {}
  const internal::ClassifierParts& parts() const { return *parts_; }

  int classes() const;

  // Whether the classes form a tree.
  bool has_class_tree() const;

  // For each column, a feature of its kind and hierarchy. It has the words or categories that were
  // seen, in order, as its rows.
  std::vector<Feature> Columns() const;

  // The features must be of those kinds. A flat list of classes gives the likeliest. A tree of them
  // gives the deepest class that holds the row with more than the probability `confidence`. At 1/2
  // that is the Frechet mean for power 1: no class has a lower expected distance to the truth.
  absl::StatusOr<Answers> Predict(absl::Span<const Feature> features, bool probabilities = true,
                                  std::optional<double> confidence = std::nullopt) const;

  // The classifier of the hierarchy columns alone, if there are some and there are others.
  std::optional<TreeClassifier> OfHierarchies() const;

 private:
  std::shared_ptr<const internal::ClassifierParts> parts_;
};

}  // namespace polydisc

#endif  // POLYDISC_LEARN_TREE_CLASSIFIER_H_
