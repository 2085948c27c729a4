// The cells that a search starts from. They need not cover the region, but only hold a point that
// is as good as any other. Two rules make them smaller.
//
// Anchors. A positive term w * |x - d| in one unknown is an anchor of x. Suppose that moving x by a
// distance r changes the other terms by at most L * r in all, and that each anchor of x has w >= L.
// Then moving x to the nearest d gains at least as much as it loses, and takes it no further from
// any other d. So x need only take the values d. Heavy terms |x - 1| to |x - 9| hold a square of a
// Sudoku to its digits in this way.
//
// Shifts. If every term is made of differences such as x - y - 1, adding one number to all the
// unknowns changes nothing. So one of them can be fixed. On all of K^n, affine terms are searched
// for every such freedom, as that between an intercept and the categories of a regression.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_FIRST_CELLS_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_FIRST_CELLS_H_

#include <optional>
#include <vector>

#include "geometry/polydisc.h"
#include "search/internal/cells/term_prices.h"

namespace polydisc::internal {

// `sum` must be made from `terms`. Without a region the cells are for all of K^n, and some may be
// far.
std::vector<Cells> FirstCells(const std::vector<AbsoluteTerm>& terms, const CellSum& sum,
                              int dimension, const std::optional<Polydisc>& region);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_FIRST_CELLS_H_
