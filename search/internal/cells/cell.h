// A cell is a set of values for one unknown. The search on cells (cell_search.h) keeps a few of
// them for each unknown, and cuts one in two where it needs to know more.
//
// Cutting a disc by its next digit would give q discs, for a residue field of size q. Usually just
// one or two digits matter, and the others can stay together. So the unit disc of Q_101 is cut into
// "7 modulo 101" and "any digit but 7", and a large prime costs no more than a small one.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_H_

#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "search/internal/ledger.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

struct Cell {
  enum class Shape {
    kPoint,  // The centre alone.
    kDisc,   // centre + pi^level * y, for each y in O whose first digit is not in `without`.
    kFar,    // Each x that is at least as large as pi^level. The centre is 0.
  };

  static Cell Point(Element x) { return {Shape::kPoint, std::move(x), kInfiniteLevel}; }

  bool is_point() const { return shape == Shape::kPoint; }
  bool is_far() const { return shape == Shape::kFar; }
  bool Allows(Digit digit) const;
  bool Contains(const Levels& levels, const Element& x) const;

  // One of its points. Those for the first few values of `skipped` differ in their next digit, as
  // far as the cell has digits to choose from.
  Element Member(const Levels& levels, Digit skipped = 0) const;

  // Cuts it in two. It becomes the piece that holds x, and the other is returned. Requires that it
  // holds x, and is no point.
  Cell CutAround(const Levels& levels, const Element& x);

  void Describe(Digest& digest) const;
  friend bool operator==(const Cell&, const Cell&) = default;

  Shape shape = Shape::kDisc;
  Element center;
  int64_t level = 0;
  absl::InlinedVector<Digit, 2> without = {};  // In rising order. At least two digits are left.
};

using Cells = std::vector<Cell>;

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_H_
