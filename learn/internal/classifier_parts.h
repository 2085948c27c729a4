// What a TreeClassifier holds.

#ifndef POLYDISC_LEARN_INTERNAL_CLASSIFIER_PARTS_H_
#define POLYDISC_LEARN_INTERNAL_CLASSIFIER_PARTS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "learn/disc_model.h"
#include "learn/internal/chain_column.h"
#include "learn/internal/fork_fit.h"

namespace polydisc::internal {

struct ClassifierColumn {
  int inputs() const { return kind == ColumnKind::kNumbers ? 1 : static_cast<int>(words.size()); }

  ColumnKind kind;
  std::optional<ChainColumn> chain = std::nullopt;

  // A number becomes (x - origin) / unit.
  double origin = 0;
  double unit = 1;

  // Categories or tags, in order. A category is an input of 1. A tag's input is its rarity, and a
  // row's tags are then scaled to length 1, so that a long list says no more than a short one.
  std::vector<std::string> words = {};
  std::vector<double> rarities = {};
};

// The first nodes are the classes, parents first. A class that has rows of its own, and also
// classes below it, has one more child for those rows. So a row always ends at a leaf.
struct ClassTree {
  int size() const { return static_cast<int>(parents.size()); }
  bool is_flat() const { return parents.back() < 0; }
  int ClassOf(int leaf) const { return leaf < classes ? leaf : parents[leaf]; }

  // Each class's leaf, or -1.
  std::vector<int> Leaves() const;

  // From probabilities by row and class, the logarithms of those of reaching each node.
  std::vector<double> LogReach(absl::Span<const double> probabilities) const;

  // Multiplies the probability of each leaf by its class's weight, and makes the rest agree.
  void Weigh(absl::Span<const int> leaves, std::vector<double>& reach) const;

  // As TreeClassifier::Predict.
  int Choose(absl::Span<const double> reach, double confidence) const;

  int classes = 0;
  std::vector<int> parents;
  std::vector<double> depths;   // Of the classes, from the root.
  std::vector<double> weights;  // Of the classes. Empty counts as all 1.
};

struct ClassifierParts {
  int inputs() const;

  // Fails if the parts do not fit together, as they may in a file.
  absl::Status Check() const;

  // The inputs of these rows. It leaves the chains empty.
  ForkRows Encode(absl::Span<const Feature> features, size_t first, size_t count) const;

  std::vector<ClassifierColumn> columns;
  ClassTree classes;
  ForkWeights forks;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CLASSIFIER_PARTS_H_
