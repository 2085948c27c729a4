// Learns a class from hierarchies, graphs, p-adic numbers, tags and ordinary columns.
//
//   ASSIGN_OR_RETURN(const Classification fit,
//                    Classify({{"species"}, {"diet"}, classes.names}, {species}, classes.labels));
//   RETURN_IF_ERROR(fit.model.Save("diet.json"));

#ifndef POLYDISC_LEARN_CLASSIFY_H_
#define POLYDISC_LEARN_CLASSIFY_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "learn/model.h"

namespace polydisc {

struct ClassifyOptions {
  // kTrees gives a TreeClassifier, and kDiscs a DiscModel. Only the first takes tags, weights of
  // rows and a tree of classes, and only the second elements or discs. Where either might win,
  // kAuto fits both and keeps the one that does better on held-out rows. docs/classes.md lists the
  // cases.
  enum class Kind { kAuto, kTrees, kDiscs };
  Kind kind = Kind::kAuto;

  // If set, the labels are vertices of this tree. The classes are then those and their ancestors.
  std::optional<Embedding> class_tree = std::nullopt;

  // Of the rows. Only their ratios matter.
  std::vector<double> weights = {};

  // By label. The probability of each class is multiplied by its weight, as if it were that much
  // more common, and the scores weigh its rows so. `balanced` gives each class the same weight in
  // all.
  std::vector<double> class_weights = {};
  bool balanced = false;

  // As in DiscFitOptions.
  std::optional<double> regularization = std::nullopt;
  int folds = 5;
  uint64_t seed = 1;
  int threads = 1;
};

struct Classification {
  // On the fitted rows, on held-out ones (there are none for a single row), and of always giving
  // the best one answer.
  struct Scores {
    double training = 0;
    std::optional<double> validated;
    double baseline = 0;
  };

  Model model;
  double regularization;
  Scores accuracy;

  // With a tree of classes: the mean length of the path from the answer to the truth.
  std::optional<Scores> distance = std::nullopt;
};

// `columns` has an input for each feature, the target, and unless there is a tree of classes a name
// for each label. A hierarchy may be any embedding, such as the SpanningTrees of a graph.
absl::StatusOr<Classification> Classify(ModelColumns columns, absl::Span<const Feature> features,
                                        absl::Span<const int> labels,
                                        const ClassifyOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_CLASSIFY_H_
