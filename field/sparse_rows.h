#ifndef POLYDISC_FIELD_SPARSE_ROWS_H_
#define POLYDISC_FIELD_SPARSE_ROWS_H_

#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "field/element.h"
#include "field/packed_rows.h"

namespace polydisc {

// Rows of elements, all of one width, for tables in which most cells are 0. Only the other cells,
// called entries, are held.
class SparseRows {
 public:
  struct Entry {
    int column;
    Element value;
  };

  // No rows yet.
  explicit SparseRows(int width) : width_(width) {}

  static SparseRows Of(const PackedRows& dense);
  PackedRows ToPacked() const;

  int rows() const { return static_cast<int>(starts_.size()) - 1; }
  int width() const { return width_; }
  size_t entries() const { return entries_.size(); }

  // Adds a row. Its entries may come in any order, and those of one column are added up. Requires
  // columns from 0 to width() - 1.
  void Append(absl::Span<const Entry> row);

  // By increasing column, and none is 0. Valid until the next Append.
  absl::Span<const Entry> row(int row) const {
    return absl::MakeConstSpan(entries_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }

  // The sum of value * x[column] over a row. Requires an x that is as long as a row.
  Element Dot(int row, absl::Span<const Element> x) const;

 private:
  int width_;
  std::vector<Entry> entries_;
  std::vector<size_t> starts_ = {0};
};

}  // namespace polydisc

#endif  // POLYDISC_FIELD_SPARSE_ROWS_H_
