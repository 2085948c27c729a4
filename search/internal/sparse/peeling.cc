#include "search/internal/sparse/peeling.h"

#include <algorithm>

#include "absl/types/span.h"

namespace polydisc::internal {

Peeling::Peeling(const SparseProblem& whole) : whole_(whole), core_(whole.Blank(0)) {
  // Once an unknown has one row left, the exclusive or of its rows' numbers is that row.
  std::vector<int> counts(whole.unknowns());
  std::vector<int> rows(whole.unknowns());
  for (int i = 0; i < whole.rows(); ++i) {
    for (const SparseRows::Entry& entry : whole.slopes.row(i)) {
      ++counts[entry.column];
      rows[entry.column] ^= i;
    }
  }
  std::vector<int> queue;
  for (int j = 0; j < whole.unknowns() && whole.price.is_zero() && !whole.in_unit_polydisc; ++j) {
    if (counts[j] == 1) queue.push_back(j);
  }
  std::vector<bool> is_gone(whole.rows());
  for (size_t next = 0; next < queue.size(); ++next) {
    if (counts[queue[next]] == 0) continue;
    const int row = rows[queue[next]];
    peeled_.emplace_back(row, queue[next]);
    is_gone[row] = true;
    for (const SparseRows::Entry& entry : whole.slopes.row(row)) {
      rows[entry.column] ^= row;
      if (--counts[entry.column] == 1) queue.push_back(entry.column);
    }
  }

  std::vector<int> numbers(whole.unknowns(), -1);
  for (int j = 0; j < whole.unknowns(); ++j) {
    if (counts[j] == 0) continue;
    numbers[j] = static_cast<int>(kept_.size());
    kept_.push_back(j);
  }
  core_ = whole.Blank(static_cast<int>(kept_.size()));
  if (whole.intercept >= 0) core_.intercept = numbers[whole.intercept];
  std::vector<SparseRows::Entry> row;
  for (int i = 0; i < whole.rows(); ++i) {
    if (is_gone[i]) continue;
    row.clear();
    for (const auto& [column, value] : whole.slopes.row(i)) row.push_back({numbers[column], value});
    core_.Append(row, whole.constants[i], whole.row_kinds[i]);
  }
}

std::vector<Element> Peeling::Extend(const std::vector<Element>& point) const {
  constexpr int64_t kLongestBits = 1 << 14;
  std::vector<Element> x(whole_.unknowns());
  for (size_t k = 0; k < kept_.size(); ++k) x[kept_[k]] = point[k];
  // When a row went, its unknown was in no other that was left. So this order upsets none.
  for (auto last = peeled_.rbegin(); last != peeled_.rend(); ++last) {
    const auto [row, unknown] = *last;
    const absl::Span<const SparseRows::Entry> entries = whole_.slopes.row(row);
    const auto* own = std::ranges::find(entries, unknown, &SparseRows::Entry::column);
    x[unknown] = -whole_.Value(row, x) / own->value;
    if (x[unknown].Bits() > kLongestBits) x[unknown] = Element();
  }
  return x;
}

}  // namespace polydisc::internal
