// Minimises a sum with many unknowns, of which each term has a few, by the search on cells
// (cell_search.h). The weights may have either sign. docs/structure.md has the argument.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SOLVER_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SOLVER_H_

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "search/internal/cells/cell_search.h"

namespace polydisc::internal {

// A table grows as a power of the number of its unknowns.
inline constexpr size_t kMostUnknownsInCellTerm = 4;

// Whether cells are likely to do better on these terms than a search that takes all the unknowns
// together. Requires that each term has an unknown. If no other search can take them, it
// is enough that cells can.
bool SuitsCells(const std::vector<AbsoluteTerm>& terms, int dimension, bool has_no_rival);

struct CellProblem {
  Field field;
  int dimension;
  const std::vector<AbsoluteTerm>& terms;
  std::optional<Polydisc> region;  // Empty for all of K^n.
  Real tolerance;
  int precision;

  // For small pieces, or null.
  SolveDensely dense = nullptr;

  // Another solver for all the terms, on a polydisc or on K^n, or null. It may fail, and it gets a
  // share of the time if the search is long.
  std::function<absl::StatusOr<Certificate>(const std::optional<Polydisc>&, Resources&)> rival =
      nullptr;
};

// Requires terms that SuitsCells accepts, and a tolerance above 0. It may set
// Certificate::in_region. Without a rival it fails for some affine sums on K^n.
absl::StatusOr<Certificate> SolveByCells(const CellProblem& problem, Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SOLVER_H_
