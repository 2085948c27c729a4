#include "field/sparse_rows.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "field/support/check.h"

namespace polydisc {

SparseRows SparseRows::Of(const PackedRows& dense) {
  SparseRows sparse(dense.width());
  for (int i = 0; i < dense.rows(); ++i) {
    const absl::Span<const int64_t> words = dense.words(i);
    for (int j = 0; j < dense.width(); ++j) {
      if (!words.empty() && words[j] == 0) continue;
      if (Element x = dense.at(i, j); !x.is_zero()) sparse.entries_.push_back({j, std::move(x)});
    }
    sparse.starts_.push_back(sparse.entries_.size());
  }
  return sparse;
}

PackedRows SparseRows::ToPacked() const {
  PackedRows dense(width_);
  dense.Reserve(rows());
  std::vector<Element> cells(width_);
  for (int i = 0; i < rows(); ++i) {
    for (const auto& [column, value] : row(i)) cells[column] = value;
    dense.Append(cells);
    for (const Entry& entry : row(i)) cells[entry.column] = Element();
  }
  return dense;
}

void SparseRows::Append(absl::Span<const Entry> row) {
  // The row may be one of these, and would then move as the list grows.
  if (entries_.size() + row.size() > entries_.capacity()) {
    const std::vector<Entry> copy(row.begin(), row.end());
    entries_.reserve(2 * entries_.size() + row.size());
    return Append(copy);
  }
  const auto first = std::ssize(entries_);
  for (const Entry& entry : row) {
    POLYDISC_CHECK(entry.column >= 0 && entry.column < width_);
    entries_.push_back(entry);
  }
  const auto begin = entries_.begin() + first;
  if (!std::ranges::is_sorted(begin, entries_.end(), {}, &Entry::column))
    std::ranges::sort(begin, entries_.end(), {}, &Entry::column);
  for (auto i = first + 1; i < std::ssize(entries_); ++i) {
    if (entries_[i].column == entries_[i - 1].column)
      entries_[i].value += std::exchange(entries_[i - 1].value, {});
  }
  entries_.erase(std::remove_if(begin, entries_.end(),
                                [](const Entry& entry) { return entry.value.is_zero(); }),
                 entries_.end());
  starts_.push_back(entries_.size());
}

Element SparseRows::Dot(int row, absl::Span<const Element> x) const {
  Element sum;
  for (const auto& [column, value] : this->row(row)) sum.AddProduct(value, x[column]);
  return sum;
}

}  // namespace polydisc
