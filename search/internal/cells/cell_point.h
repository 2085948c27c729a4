// Looks for a point at which a choice of cells (cell_part.h) costs no more than its tables say.
//
// The closed terms have their value at any point of the cells. An open positive term is counted as
// 0, so the point is built by solving such terms one after another, each for its last free unknown.
// For |x - 3| + |x*y - 1| that gives x = 3, and then y = 1/3. An open negative term is counted at
// its supremum, which it has at most digits.
//
// A term that costs more at the point than in its table is *unmet*. Its cells are then cut around
// the point, as are all those that open terms join to them, since their values were passed on to
// it. No proof rests on the point, or on which cells are cut.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_POINT_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_POINT_H_

#include <vector>

#include "search/internal/cells/cell_part.h"

namespace polydisc::internal {

struct CellPoint {
  std::vector<Element> point;  // It lies in the chosen cells.
  Real loss;

  // There are none if every term is met.
  std::vector<CellPart::Change> cuts;
};

// A term counts as met if it is off by at most 2^log2_slack. An irrational root is written out at
// least to the valuation `precision`.
CellPoint PointInCells(const CellPart& part, const std::vector<int>& choice, double log2_slack,
                       int precision);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_POINT_H_
