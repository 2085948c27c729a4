#include "learn/internal/trait_parts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {

std::vector<int> TraitParts::Starts() const {
  std::vector<int> starts = {0};
  for (const ColumnKind kind : {ColumnKind::kCategories, ColumnKind::kNumbers}) {
    for (const TraitColumn& column : columns) {
      if (column.kind == kind)
        starts.push_back(starts.back() + std::max(1, static_cast<int>(column.categories.size())));
    }
  }
  return starts;
}

absl::Status TraitParts::Check() const {
  const size_t count = rows.vertices.size();
  const auto fits = [](const std::vector<double>& values, size_t size, double least,
                       bool gaps = false) {
    return values.size() == size &&
           std::ranges::all_of(
               values,
               [&](double x) { return (gaps && std::isnan(x)) || (x >= least && x <= 1e100); }) &&
           (!gaps || !std::ranges::all_of(values, [](double x) { return std::isnan(x); }));
  };
  const auto is_sound = [](const Scaling& own) {
    return std::isfinite(own.origin) && own.unit > 0;
  };
  size_t reals = 0;
  size_t lists = 0;
  size_t levels = 0;
  bool good =
      !columns.empty() && is_sound(trait) && (!hierarchy || hierarchy->is_tree()) &&
      std::ranges::count(columns, ColumnKind::kVertices, &TraitColumn::kind) == (hierarchy ? 1 : 0);
  for (const auto& [kind, scaling, categories] : columns) {
    if (kind == ColumnKind::kNumbers) {
      good = good && is_sound(scaling) && reals < rows.numbers.size() &&
             fits(rows.numbers[reals], count, -1e100, has_rows());
      ++reals;
    }
    if (kind != ColumnKind::kCategories) continue;
    good = good && lists < rows.levels.size() && rows.levels[lists].size() == count &&
           !categories.empty() &&
           std::ranges::adjacent_find(categories, std::greater_equal()) == categories.end() &&
           std::ranges::all_of(
               rows.levels[lists], [size = std::ssize(categories)](
                                       int level) { return level >= kOtherLevel && level < size; });
    ++lists;
    levels += categories.size();
  }
  const int64_t vertices = hierarchy ? hierarchy->size() : std::ssize(rows.vertices) + 1;
  good = good && reals == rows.numbers.size() && lists == rows.levels.size() &&
         std::ranges::all_of(rows.vertices, [&](int v) { return v >= 0 && v < vertices; }) &&
         fits(residuals, count, -1e100, has_rows()) && fits(doubts, count, 0) &&
         fits(effects, levels + reals, -1e100) && fits(covariance, reals * reals, -1e100) &&
         fits(level_variances, levels, 0) && fits(errors, errors.size(), 0) &&
         std::ranges::is_sorted(errors) && freedom > 0 &&
         fits({variances.drift, variances.specimen}, 2, 0) &&
         fits({variances.species}, 1, 1e-100) && growth >= 0 && growth <= 2;
  if (!has_rows()) {
    const auto is_finite = [&](const Normal& x) {
      return fits({x.mean}, 1, -1e100) && fits({x.variance}, 1, 0);
    };
    good = good && count == 0 && std::ssize(at_vertices) == vertices &&
           std::ranges::all_of(at_vertices, is_finite) && fits(level_shares, levels, 1e-100);
  }
  return good ? absl::OkStatus() : BadInput("the parts of the trait's model do not fit together");
}

absl::StatusOr<TraitRows> TraitParts::Encode(absl::Span<const Feature> features) const {
  if (features.size() != columns.size())
    return BadInput("the model has ", columns.size(), " columns, not ", features.size());
  TraitRows encoded{std::vector<int>(features[0].size())};
  for (size_t j = 0; j < columns.size(); ++j) {
    const Feature& feature = features[j];
    const auto& [kind, scaling, categories] = columns[j];
    if (feature.size() != encoded.vertices.size())
      return BadInput("the columns have different lengths");
    if ((feature.size() > 0 && feature.kind() != kind) ||
        (feature.hierarchy && feature.hierarchy != hierarchy))
      return BadInput(
          "a column is not of the kind, or the hierarchy, that the model was fitted to");
    for (const int v : feature.vertices) {
      if (v < 0 || v >= hierarchy->size()) return BadInput("the hierarchy has no vertex ", v);
    }
    if (kind == ColumnKind::kVertices) encoded.vertices = feature.vertices;
    if (kind == ColumnKind::kNumbers) {
      for (double& x : encoded.numbers.emplace_back(feature.numbers)) {
        if (std::abs(x) > 1e150) return BadInput("a real number is past the limit of 10^150");
        if (scaling.is_log && x <= 0) return BadInput("the number ", x, " has no logarithm");
        x = std::clamp(((scaling.is_log ? std::log(x) : x) - scaling.origin) / scaling.unit, -1e50,
                       1e50);
      }
    }
    if (kind != ColumnKind::kCategories) continue;
    std::vector<int>& levels = encoded.levels.emplace_back();
    for (const std::string& category : feature.categories) {
      const auto found = std::ranges::lower_bound(categories, category);
      levels.push_back(category.empty() ? kMissingLevel
                       : found == categories.end() || *found != category
                           ? kOtherLevel
                           : static_cast<int>(found - categories.begin()));
    }
  }
  return encoded;
}

void TraitParts::ForgetRows() {
  std::vector<int> fitted = rows.vertices;
  std::vector<int> all = FirstNumbers(hierarchy ? hierarchy->size() : 1);
  const ChainTree tree = Span(fitted, all);
  const std::vector<Normal> species = Species(tree, fitted);
  for (const int v : all) at_vertices.push_back(species[v]);
  only_leaves = !hierarchy || std::ranges::all_of(rows.vertices, [&](int v) {
    return hierarchy->tree().is_leaf(v);
  });
  const std::vector<int> starts = Starts();
  level_shares.assign(starts[rows.levels.size()], 0);
  for (size_t j = 0; j < rows.levels.size(); ++j) {
    const auto known = std::ranges::count_if(rows.levels[j], [](int level) { return level >= 0; });
    for (const int level : rows.levels[j]) {
      if (level >= 0) level_shares[starts[j] + level] += 1 / static_cast<double>(known);
    }
  }
  rows = {{},
          std::vector<std::vector<double>>(rows.numbers.size()),
          std::vector<std::vector<int>>(rows.levels.size())};
  residuals = {};
  doubts = {};
}

ChainTree TraitParts::Span(std::vector<int>& fitted, std::vector<int>& others) const {
  const int size = hierarchy ? hierarchy->size() : static_cast<int>(fitted.size()) + 1;
  ChainTree whole{std::vector<int>(size), std::vector<double>(size)};
  whole.parents[0] = -1;
  std::vector<double> leaves(size);
  for (int v = size; hierarchy && v-- > 1;) {
    whole.parents[v] = hierarchy->tree().parent(v);
    leaves[whole.parents[v]] += leaves[v] = std::max(1.0, leaves[v]);
    whole.lengths[v] = std::min(hierarchy->tree().length(v).ToDouble(), 1e80) *
                       (growth == 0 ? 1 : std::pow(leaves[v], growth));
    if (whole.lengths[v] < 1e-80) whole.lengths[v] = 0;
  }
  std::vector<ChainRow> all;
  for (const std::vector<int>* list : {&fitted, &others}) {
    for (const int v : *list) all.push_back({v, 0});
  }
  ChainTree part = whole.Above(all);
  for (size_t i = 0; i < all.size(); ++i)
    (i < fitted.size() ? fitted[i] : others[i - fitted.size()]) = all[i].vertex;
  return part;
}

std::vector<Normal> TraitParts::Species(const ChainTree& tree,
                                        absl::Span<const int> vertices) const {
  std::vector<Sighting> specimens(tree.size());
  for (size_t i = 0; i < residuals.size(); ++i) {
    if (!std::isnan(residuals[i]))
      specimens[vertices[i]].Add(residuals[i],
                                 variances.specimen + doubts[i] + 1e-12 * variances.species);
  }
  std::vector<Sighting> seen(tree.size());
  for (int v = 0; v < tree.size(); ++v) {
    if (specimens[v].precision > 0)
      seen[v].Add(specimens[v].normal().mean, specimens[v].normal().variance + variances.species);
  }
  std::vector<Normal> values = SmoothDrift(tree, variances.drift, std::move(seen));
  for (int v = 0; v < tree.size(); ++v) {
    // With one row for each species, its own share cannot be told from an error of measurement.
    const double own = variances.specimen > 0 ? variances.species * specimens[v].precision : 0;
    const double rest = 1 / (1 + own);
    if (own > 0) values[v].mean += own * rest * (specimens[v].normal().mean - values[v].mean);
    values[v].variance = rest * (rest * values[v].variance + variances.species);
  }
  return values;
}

double TraitParts::ErrorOfEffects(const Design& design, int row) const {
  const int64_t reals = design.numbers.rows() - 1;
  const auto x = design.numbers.col(row).head(reals);
  double variance = x.dot(Eigen::Map<const Matrix>(covariance.data(), reals, reals) * x);
  for (const auto& [level, share] : design.row_levels[row])
    variance += share * share * level_variances[level];
  return std::max(0.0, variance);
}

}  // namespace polydisc::internal
