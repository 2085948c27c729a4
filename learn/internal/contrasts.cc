#include "learn/internal/contrasts.h"

#include <algorithm>
#include <cmath>

#include "absl/types/span.h"

namespace polydisc::internal {

// In pairs, as in a tournament. One after the other would make each contrast hold every category.
Contrasts::Stem Contrasts::MergeAll(std::vector<Stem>& stems) {
  for (size_t i = 0; i + 1 < stems.size(); i += 2) {
    merges_.emplace_back(stems[i], stems[i + 1]);
    stems.push_back({stems[i].slot});
  }
  return stems.back();
}

Contrasts::Contrasts(const ChainTree& tree, absl::Span<const int> vertices,
                     absl::Span<const int> rows)
    : rows_(rows.begin(), rows.end()) {
  std::ranges::stable_sort(rows_, {}, [&](int row) { return vertices[row]; });
  std::vector<std::vector<Stem>> waiting(tree.size());
  std::vector<int> below(tree.size());
  std::vector<Stem> specimens;
  int next = this->rows();
  for (int v = tree.size(); v-- > 0;) {
    for (specimens.clear(); next > 0 && vertices[rows_[next - 1]] == v; ++below[v])
      specimens.push_back({--next});
    if (!specimens.empty()) {
      waiting[v].push_back({MergeAll(specimens).slot, 0, true});
      ++species_;
    }
    if (waiting[v].empty()) continue;
    top_ = MergeAll(waiting[v]);
    if (below[v] == this->rows()) return;
    top_.length += tree.lengths[v];
    depth_ += tree.lengths[v] * below[v] / this->rows();
    below[tree.parents[v]] += below[v];
    waiting[tree.parents[v]].push_back(top_);
  }
}

namespace {

// Writes the mean of two sorted lists, with this share of the right one, and right less left at
// each of its levels. Returns how many there are. Which list comes next cannot be foreseen, so
// nothing branches on it.
size_t MergeLevels(absl::Span<const SparseLists::Entry> left,
                   absl::Span<const SparseLists::Entry> right, double share,
                   std::vector<SparseLists::Entry>& mean, std::vector<double>& difference) {
  size_t count = 0;
  const auto add = [&](int level, double x, double y) {
    mean[count] = {level, x + share * (y - x)};
    difference[count++] = y - x;
  };
  size_t i = 0;
  size_t j = 0;
  while (i < left.size() && j < right.size()) {
    const auto in_left = static_cast<int>(left[i].first <= right[j].first);
    const auto in_right = static_cast<int>(right[j].first <= left[i].first);
    add(std::min(left[i].first, right[j].first), in_left * left[i].second,
        in_right * right[j].second);
    i += in_left;
    j += in_right;
  }
  for (; i < left.size(); ++i) add(left[i].first, left[i].second, 0);
  for (; j < right.size(); ++j) add(right[j].first, 0, right[j].second);
  return count;
}

}  // namespace

Products Contrasts::At(const Variances& variances, const Design& design,
                       absl::Span<const double> extra) const {
  const int64_t levels = design.levels;
  const int64_t numbers = design.numbers.rows();
  // A merge leaves the mean in the first slot, and the contrast in the second.
  Matrix slots(numbers, rows());
  std::vector<double> own_variances(rows());
  std::vector<absl::Span<const SparseLists::Entry>> means(levels > 0 ? rows() : 0);
  for (int i = 0; i < rows(); ++i) {
    slots.col(i) = design.numbers.col(rows_[i]);
    own_variances[i] = variances.specimen + (extra.empty() ? 0 : extra[rows_[i]]);
    if (levels > 0) means[i] = design.row_levels[rows_[i]];
  }
  const auto variance_of = [&](const Stem& stem) {
    return own_variances[stem.slot] + variances.drift * stem.length +
           (stem.leaves_species ? variances.species : 0);
  };
  Products result{Matrix::Zero(design.width(), design.width()), Vector::Zero(design.width())};
  std::vector<std::vector<SparseLists::Entry>> held(means.size());
  std::vector<SparseLists::Entry> mean(levels);
  std::vector<double> contrast(levels);
  double factors = 1;  // Not yet in the determinant, to save on logarithms.
  for (const auto& [a, b] : merges_) {
    const double of_a = variance_of(a);
    const double total = of_a + variance_of(b);
    const double share = of_a / total;  // Of b in the mean.
    const double scale = 1 / std::sqrt(total);
    own_variances[a.slot] = variance_of(b) * share;
    factors *= total;
    if (factors > 1e100 || factors < 1e-100)
      result.log_determinant += std::log(std::exchange(factors, 1));
    double* first = slots.col(a.slot).data();
    double* second = slots.col(b.slot).data();
    for (int64_t j = 0; j < numbers; ++j) {
      const double difference = second[j] - first[j];
      first[j] += share * difference;
      second[j] = scale * difference;
    }
    if (levels == 0) continue;
    const size_t count = MergeLevels(means[a.slot], means[b.slot], share, mean, contrast);
    if (held[a.slot].capacity() < held[b.slot].capacity()) held[a.slot].swap(held[b.slot]);
    held[a.slot].assign(mean.data(), mean.data() + count);
    means[a.slot] = held[a.slot];
    std::vector<SparseLists::Entry>().swap(held[b.slot]);
    for (size_t i = 0; i < count; ++i) {
      if (contrast[i] == 0) continue;
      const double x = scale * contrast[i];
      double* column = result.products.col(mean[i].first).data();
      for (size_t j = i; j < count; ++j) column[mean[j].first] += x * scale * contrast[j];
      result.products.col(mean[i].first).tail(numbers) += x * slots.col(b.slot);
    }
  }
  result.log_determinant += std::log(factors);
  result.root_variance = variance_of(top_);
  result.root.tail(numbers) = slots.col(top_.slot);
  for (size_t i = 0; levels > 0 && i < means[top_.slot].size(); ++i)
    result.root[means[top_.slot][i].first] = means[top_.slot][i].second;
  slots.col(top_.slot).setZero();
  result.products.bottomRightCorner(numbers, numbers)
      .selfadjointView<Eigen::Lower>()
      .rankUpdate(slots);
  return result;
}

}  // namespace polydisc::internal
