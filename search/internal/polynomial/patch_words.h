// Hands a patch (patch.h) to the search in machine words (words/word_search.h).

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_

#include <climits>
#include <functional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/polynomial/patch.h"

namespace polydisc::internal {

// As ExactSolver, with each cell given as a lattice in the patch's coordinates.
struct PatchSolver {
  std::function<void(const Lattice&, const Real&, Findings&)> resume;
  std::function<std::vector<Element>(const Lattice&, const Budget&)> lift;
  int most_steps = INT_MAX;
};

// Accounts for every point of the patch. Returns false, with nothing done, if words do not suit it.
bool SearchPatchInWords(const Patch& patch, PatchSolver solver, Findings& findings);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_
