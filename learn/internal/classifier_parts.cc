#include "learn/internal/classifier_parts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {

std::vector<int> ClassTree::Leaves() const {
  std::vector<int> leaves = FirstNumbers(classes);
  for (int v = 0; v < size(); ++v) {
    if (parents[v] >= 0) leaves[parents[v]] = v < classes ? -1 : v;
  }
  return leaves;
}

std::vector<double> ClassTree::LogReach(absl::Span<const double> probabilities) const {
  const std::vector<int> leaves = Leaves();
  const size_t rows = probabilities.size() / classes;
  std::vector<double> logs(rows * size());
  for (size_t i = 0; i < rows; ++i) {
    double* own = &logs[i * size()];
    for (int c = 0; c < classes; ++c) {
      if (leaves[c] >= 0) own[leaves[c]] = probabilities[i * classes + c];
    }
    for (int v = size(); v-- > 0;) {
      if (parents[v] >= 0) own[parents[v]] += own[v];
      own[v] = std::log(own[v] + 1e-300);
    }
  }
  return logs;
}

void ClassTree::Weigh(absl::Span<const int> leaves, std::vector<double>& reach) const {
  if (weights.empty()) return;
  double total = 0;
  for (int c = 0; c < classes; ++c) {
    if (leaves[c] != c) reach[c] = 0;
    if (leaves[c] >= 0) total += reach[leaves[c]] = (reach[leaves[c]] + 1e-200) * weights[c];
  }
  for (double& probability : reach) probability /= total;
  for (int v = size(); v-- > 0;) {
    if (parents[v] >= 0) reach[parents[v]] += reach[v];
  }
}

int ClassTree::Choose(absl::Span<const double> reach, double confidence) const {
  if (is_flat()) return static_cast<int>(std::ranges::max_element(reach) - reach.begin());
  int best = 0;
  for (int c = 1; c < classes; ++c) {
    if (reach[c] > confidence &&
        (std::pair(depths[c], reach[c]) > std::pair(depths[best], reach[best]) ||
         parents[c] == best))
      best = c;
  }
  return best;
}

int ClassifierParts::inputs() const {
  int count = 0;
  for (const ClassifierColumn& column : columns) count += column.inputs();
  return count;
}

absl::Status ClassifierParts::Check() const {
  const auto fits = [](const std::vector<double>& values, size_t size, double least = -1e100) {
    return values.size() == size &&
           std::ranges::all_of(values, [&](double x) { return x >= least && x <= 1e100; });
  };
  const int nodes = classes.size();
  bool good = !columns.empty() && classes.classes > 0 && nodes >= classes.classes &&
              fits(classes.depths, classes.classes, 0) && fits(forks.biases, nodes) &&
              (classes.weights.empty() || (fits(classes.weights, classes.classes, 0) &&
                                           std::ranges::max(classes.weights) > 1e-50));
  for (int v = 0; v < nodes && good; ++v) {
    const int parent = classes.parents[v];
    good = classes.is_flat() || v == 0 ? parent == -1 && v < classes.classes
                                       : parent >= 0 && parent < std::min(v, classes.classes);
  }
  size_t chains = 0;
  for (const ClassifierColumn& column : columns) {
    good = good && std::isfinite(column.origin) && column.unit > 0 &&
           std::ranges::adjacent_find(column.words, std::greater_equal()) == column.words.end() &&
           fits(column.rarities, column.kind == ColumnKind::kTags ? column.words.size() : 0, 1e-9);
    if (!column.chain) continue;
    good = good && column.chain->chain().classes() == classes.classes &&
           chains < forks.trusts.size() && fits(forks.trusts[chains], nodes, 0);
    ++chains;
  }
  for (const auto& [node, weight] : forks.by_input.entries)
    good = good && node >= 0 && node < nodes && std::abs(weight) <= 1e100;
  if (good && chains == forks.trusts.size() && forks.by_input.size() == inputs())
    return absl::OkStatus();
  return BadInput("the parts of the classifier do not fit together");
}

ForkRows ClassifierParts::Encode(absl::Span<const Feature> features, size_t first,
                                 size_t count) const {
  ForkRows rows;
  std::vector<SparseLists::Entry>& entries = rows.inputs.entries;
  for (size_t row = first; row < first + count; ++row) {
    int offset = 0;
    for (size_t j = 0; j < columns.size(); offset += columns[j++].inputs()) {
      const ClassifierColumn& column = columns[j];
      const size_t start = entries.size();
      const auto add = [&](const std::string& word) {
        const auto found = std::ranges::lower_bound(column.words, word);
        if (found == column.words.end() || *found != word) return;
        const int k = static_cast<int>(found - column.words.begin());
        entries.emplace_back(offset + k, column.rarities.empty() ? 1 : column.rarities[k]);
      };
      if (column.kind == ColumnKind::kNumbers)
        entries.emplace_back(
            offset,
            std::clamp((features[j].numbers[row] - column.origin) / column.unit, -1e100, 1e100));
      if (column.kind == ColumnKind::kCategories) add(features[j].categories[row]);
      if (column.kind != ColumnKind::kTags) continue;
      for (const std::string& tag : features[j].tags[row]) add(tag);
      double squares = 0;
      for (size_t k = start; k < entries.size(); ++k)
        squares += entries[k].second * entries[k].second;
      for (size_t k = start; k < entries.size(); ++k) entries[k].second /= std::sqrt(squares);
    }
    rows.inputs.EndList();
  }
  return rows;
}

}  // namespace polydisc::internal
