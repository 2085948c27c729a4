// A shortcut for the residue search, for when most rows agree on one point.
//
// Over a large residue field few hyperplanes are equal or parallel, so a search that takes them one
// at a time would have to rule out every point where k of them meet. But a point other than 0 lies
// on few hyperplanes of any small group that pass through 0: about k - 1, if they are in general
// position. Each group's least loss is found exactly, and the losses of disjoint groups add up.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_ISOLATED_ORIGIN_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_ISOLATED_ORIGIN_H_

#include <vector>

#include "field/residue_field.h"
#include "search/internal/affine/residue_search.h"
#include "search/internal/budget.h"

namespace polydisc::internal {

// The unknowns that must be 0, because a point where one is not misses hyperplanes that weigh the
// cutoff or more. Empty where the groups are too weak to show that.
std::vector<int> IsolateOrigin(const ResidueField& field, const Hyperplanes& hyperplanes,
                               const ResidueSearchOptions& options, const Budget& budget);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_ISOLATED_ORIGIN_H_
