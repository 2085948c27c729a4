#include "learn/tree_classifier.h"

#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/classifier_parts.h"
#include "learn/internal/tree_fit.h"

namespace polydisc {

using internal::BadInput;

int TreeClassifier::classes() const { return parts_->classes.classes; }
bool TreeClassifier::has_class_tree() const { return !parts_->classes.is_flat(); }

std::vector<Feature> TreeClassifier::Columns() const {
  std::vector<Feature> features;
  for (const internal::ClassifierColumn& column : parts_->columns) {
    features.push_back(column.chain ? Feature::OfVertices(column.chain->hierarchy(), {})
                       : column.kind == ColumnKind::kNumbers ? Feature::OfNumbers({column.origin})
                       : column.kind == ColumnKind::kTags    ? Feature::OfTags({column.words})
                                                             : Feature::OfCategories(column.words));
  }
  return features;
}

absl::StatusOr<TreeClassifier::Answers> TreeClassifier::Predict(
    absl::Span<const Feature> features, bool probabilities,
    std::optional<double> confidence) const {
  const auto& [columns, tree, forks] = *parts_;
  if (confidence && tree.is_flat())
    return BadInput("a confidence needs classes that form a hierarchy");
  if (confidence && !(*confidence > 0 && *confidence < 1))
    return BadInput("the confidence must be between 0 and 1");
  if (features.size() != columns.size())
    return BadInput("the model has ", columns.size(), " columns, not ", features.size());
  const size_t rows = features[0].size();
  RETURN_IF_ERROR(internal::CheckFeatures(features, rows));
  for (size_t j = 0; j < columns.size() && rows > 0; ++j) {
    if (features[j].kind() != columns[j].kind ||
        (columns[j].chain && features[j].hierarchy != columns[j].chain->hierarchy()))
      return BadInput(
          "a column is not of the kind, or the hierarchy, that the model was fitted to");
  }
  Answers answers;
  const std::vector<int> leaves = tree.Leaves();
  std::vector<double> reach;
  // Rows go in blocks, since a chain gives each a number for every node.
  const size_t block = std::max<size_t>(1, 10'000'000 / tree.size());
  for (size_t first = 0; first < rows; first += block) {
    const size_t count = std::min(block, rows - first);
    internal::ForkRows encoded = parts_->Encode(features, first, count);
    for (size_t j = 0; j < columns.size(); ++j) {
      if (columns[j].chain)
        encoded.chains.push_back(tree.LogReach(columns[j].chain->Predict(
            absl::MakeConstSpan(features[j].vertices).subspan(first, count))));
    }
    for (int i = 0; std::cmp_less(i, count); ++i) {
      forks.Reach(tree.parents, encoded, i, reach);
      tree.Weigh(leaves, reach);
      answers.labels.push_back(tree.Choose(reach, confidence.value_or(0.5)));
      if (!probabilities) continue;
      std::vector<double>& own = answers.probabilities.emplace_back(tree.classes);
      for (int c = 0; c < tree.classes; ++c) own[c] = leaves[c] < 0 ? 0 : reach[leaves[c]];
    }
  }
  return answers;
}

std::optional<TreeClassifier> TreeClassifier::OfHierarchies() const {
  const int chains = static_cast<int>(parts_->forks.trusts.size());
  if (chains == 0 || chains == std::ssize(parts_->columns)) return std::nullopt;
  internal::ClassifierParts alone{
      {}, parts_->classes, internal::ForkWeights::OfChains(parts_->classes.size(), chains, 0)};
  for (const internal::ClassifierColumn& column : parts_->columns) {
    if (column.chain) alone.columns.push_back(column);
  }
  return TreeClassifier(std::make_shared<const internal::ClassifierParts>(std::move(alone)));
}

}  // namespace polydisc
