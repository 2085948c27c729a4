// Chooses the next digits for the affine solver, over any finite residue field.
//
// The next digits of a lattice's k coordinates are a point of F_q^k. A row is below its supremum
// exactly where that point lies on one hyperplane, whose weight is the supremum of the row's term.
// A point that is off a hyperplane is said to miss it, and pays its weight: that term is then
// settled. The problem is to find the points that pay less than a cutoff.
//
// This search covers F_q^k by affine subspaces, without ever looping over a large
// field. Parallel hyperplanes form a family, and a point lies on at most one of them. Take x = 1
// and x = 2 over F_101, with weights 3 and 5. One subspace is x = 2 and pays 3, and one is x = 1
// and pays 5. A third is the whole space, but answers only for the other 99 digits: it pays 8, and
// forgets both hyperplanes. That is called pinning them. Each subspace is then cut up by the next
// family. Equal hyperplanes are merged at each step, so the work stops growing with the number of
// rows.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_

#include <vector>

#include "field/residue_field.h"
#include "search/internal/budget.h"
#include "search/internal/cost_scale.h"

namespace polydisc::internal {

// Hyperplanes in one list: k slopes and then a constant for each.
struct Hyperplanes {
  int k = 0;
  std::vector<Digit> digits;
  std::vector<Cost> weights;
};

struct ResidueSubspace {
  // What every point that the subspace answers for pays.
  Cost penalty = 0;

  // The subspace is where these affine forms are 0. Each is k slopes and a constant. Its first
  // non-zero slope is 1, at an unknown that the later ones do not have.
  std::vector<Digit> equations;

  // Whether each hyperplane is pinned.
  std::vector<bool> pinned;

  // The branches that the search took to reach the subspace. They identify it from one call to the
  // next.
  std::vector<Digit> choices;
};

struct ResidueCover {
  // The cheapest subspaces, cheapest first.
  std::vector<ResidueSubspace> subspaces;

  // Every subspace that is left out has at least this penalty.
  Cost rest = 0;

  // False if the time ran out. Then `rest` holds for all subspaces.
  bool finished = true;
};

struct ResidueSearchOptions {
  // A family of at most this weight is not used to cut up subspaces, and is left for a later digit.
  // The heaviest family is always used, so that every subspace makes progress.
  Cost light = 0;

  // Cells of this penalty or more are of no interest.
  Cost cutoff = 0;

  // Only this many of the cheapest subspaces are returned.
  size_t most_subspaces = 1;
};

ResidueCover SearchResidues(const ResidueField& field, const Hyperplanes& hyperplanes,
                            const ResidueSearchOptions& options, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_RESIDUE_SEARCH_H_
