// One level of the affine solver: which rows can fall together.
//
// On a lattice, a row is below its supremum exactly on one hyperplane of the residue space F_q^k.
// A point lies on some of those hyperplanes and pays the full weight of the others. This search
// covers F_q^k by cells, without ever looping over a large field: it takes the heaviest family of
// parallel hyperplanes, and either moves onto one of them or pins the whole family, which means
// paying for it and forgetting it. Equal hyperplanes are merged at each step, so the work stops
// growing with the number of rows.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_

#include <vector>

#include "field/residue_field.h"
#include "search/internal/budget.h"

namespace polydisc::internal {

// Hyperplanes in one list: k slopes and then a constant for each.
struct Hyperplanes {
  int k = 0;
  std::vector<Digit> digits;
  std::vector<double> weights;
};

struct ResidueCell {
  // What every point of the cell pays, as a sum of weights in floating point.
  double penalty = 0;

  // The cell is where these hold, k + 1 digits each. Each has leading slope 1, at an unknown that
  // the later ones do not have.
  std::vector<Digit> equations;

  // Whether each hyperplane is pinned.
  std::vector<bool> pinned;

  // The choices that lead here, which name the cell.
  std::vector<Digit> choices;
};

struct ResidueCover {
  // The cheapest cells, cheapest first.
  std::vector<ResidueCell> cells;

  // Every cell that is left out has at least this penalty, as computed.
  double rest = 0;

  // False if the time ran out. Then `rest` holds for all cells.
  bool finished = true;
};

struct ResidueSearchOptions {
  // After the first, families of at most this weight are left for a later level.
  double light = 0;

  // Cells of this penalty or more are of no interest.
  double cutoff = 0;

  size_t most_cells = 1;
};

ResidueCover SearchResidues(const ResidueField& field, const Hyperplanes& hyperplanes,
                            const ResidueSearchOptions& options, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_
