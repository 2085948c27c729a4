// How a part (cell_part.h) is cut in two when its bound has stopped rising: the cells of one
// unknown are shared between them.
//
// Some problems do not change when two values swap places in all the unknowns, as two colours may
// in a colouring. Once one side has tried the first value, the other need not try the second.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_FORK_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_FORK_H_

#include <array>
#include <optional>
#include <vector>

#include "search/internal/cells/cell_estimate.h"

namespace polydisc::internal {

struct CellFork {
  int unknown;

  // Which of its cells each side keeps. The second has the estimate's choice. The first may have
  // none.
  std::array<std::vector<bool>, 2> sides;
};

// No better point is lost: each choice that the estimate has not dropped is on one side, or a swap
// turns it into a choice of the same loss that has the chosen cell. There is no fork if each
// unknown has one cell left.
std::optional<CellFork> ChooseFork(const CellPart& part, const CellEstimate& estimate);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_FORK_H_
