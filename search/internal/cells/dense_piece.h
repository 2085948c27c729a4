// A part (cell_part.h) that has come down to a few unknowns with one disc each, written for the
// dense solvers. If its terms form a cycle, such as x*y - 2, y*z - 3 and z*x - 5, none can be
// solved first, and cutting cells would go through every digit. Hensel's lemma may finish them at
// once.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_DENSE_PIECE_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_DENSE_PIECE_H_

#include <optional>
#include <vector>

#include "geometry/polydisc.h"
#include "search/internal/cells/cell_part.h"
#include "search/internal/variable_groups.h"

namespace polydisc::internal {

struct DensePiece {
  OwnVariables unknowns;  // Among the part's.
  std::vector<AbsoluteTerm> terms;
  Polydisc region;
};

// The terms that have tables, if they are of that kind, positive, and no more than their unknowns.
// The part's sum must be made from `terms`.
std::optional<DensePiece> AsDensePiece(const CellPart& part,
                                       const std::vector<AbsoluteTerm>& terms);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_DENSE_PIECE_H_
