#include "learn/trait_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/input_gaps.h"
#include "learn/internal/trait_variance.h"

namespace polydisc {
namespace {

// A category that was not fitted counts as the average one. But its effect is another draw from
// those of its column, whose mean and spread are known only from the others.
double VarianceOfNewCategories(const internal::TraitParts& parts, const internal::TraitRows& rows,
                               int row) {
  double variance = 0;
  for (size_t j = 0; j < rows.levels.size(); ++j) {
    if (rows.levels[j][row] != internal::kOtherLevel) continue;
    const std::vector<int> starts = parts.Starts();
    const int count = starts[j + 1] - starts[j];
    const Eigen::Map<const Eigen::ArrayXd> effects(&parts.effects[starts[j]], count);
    const Eigen::Map<const Eigen::ArrayXd> errors(&parts.level_variances[starts[j]], count);
    // One category shows no spread, so the trait's own variance, which is 1 here, stands for it.
    variance += count < 2 ? 1
                          : ((effects - effects.mean()).square().sum() + errors.sum()) /
                                (count - 1) * (1 + 1.0 / count);
  }
  return variance;
}

}  // namespace

std::vector<Feature> TraitModel::Columns() const {
  std::vector<Feature> features;
  for (const internal::TraitColumn& column : parts_->columns) {
    features.push_back(
        column.kind == ColumnKind::kVertices  ? Feature::OfVertices(parts_->hierarchy, {})
        : column.kind == ColumnKind::kNumbers ? Feature::OfNumbers({1})
                                              : Feature::OfCategories(column.categories));
  }
  return features;
}

absl::StatusOr<TraitModel::Estimates> TraitModel::Predict(absl::Span<const Feature> features,
                                                          std::optional<double> coverage) const {
  const internal::TraitParts& parts = *parts_;
  if (coverage && !(*coverage > 0 && *coverage < 1))
    return internal::BadInput("an interval's coverage must be between 0 and 1, such as 0.9");
  if (coverage && parts.errors.empty())
    return internal::BadInput("the model has no intervals, since it was fitted to a single row");
  ASSIGN_OR_RETURN(internal::TraitRows rows, parts.Encode(features));
  const std::vector<int> asked = rows.vertices;
  if (asked.empty()) return Estimates();
  internal::TraitRows known = parts.has_rows() ? parts.rows : rows;
  if (!parts.hierarchy) std::iota(known.vertices.begin(), known.vertices.end(), 1);
  const internal::ChainTree tree = parts.Span(known.vertices, rows.vertices);
  const internal::FilledRows filled = FillGaps(parts, tree, known, rows);
  std::vector<internal::Normal> species;
  if (parts.has_rows()) species = parts.Species(tree, known.vertices);
  const auto is_leaf = [&](int v) {
    return !parts.hierarchy || parts.hierarchy->tree().is_leaf(v);
  };
  const bool only_leaves =
      parts.has_rows() ? std::ranges::all_of(parts.rows.vertices, is_leaf) : parts.only_leaves;
  // No ancestor can be held out, so there the model's own distribution has to serve.
  const double for_rows = coverage ? internal::ErrorWithin(parts.errors, *coverage) : 0;
  const double for_ancestors = coverage ? internal::StudentWithin(parts.freedom, *coverage) : 0;
  const auto unscaled = [&](double y) {
    y = parts.trait.origin + parts.trait.unit * y;
    return parts.trait.is_log ? std::exp(std::min(y, 700.0)) : y;
  };
  Estimates estimates;
  for (int i = 0; i < std::ssize(asked); ++i) {
    const auto [drift, of_drift] =
        parts.has_rows() ? species[rows.vertices[i]] : parts.at_vertices[asked[i]];
    const double mean = drift + filled.Sum(i, parts.effects);
    estimates.values.push_back(unscaled(mean));
    if (!coverage) continue;
    const bool is_ancestor = only_leaves && !is_leaf(asked[i]);
    const double variance = of_drift + filled.Doubt(i, parts.effects) +
                            parts.ErrorOfEffects(filled.design, i) +
                            VarianceOfNewCategories(parts, rows, i) +
                            (is_ancestor ? -parts.variances.species : parts.variances.specimen);
    const double reach =
        (is_ancestor ? for_ancestors : for_rows) * std::sqrt(std::max(0.0, variance));
    estimates.intervals.push_back({unscaled(mean - reach), unscaled(mean + reach)});
  }
  return estimates;
}

}  // namespace polydisc
