// Hands a patch (patch.h) to the search in machine words (words/word_search.h).

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_

#include <functional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/polynomial/patch.h"

namespace polydisc::internal {

// As in ExactSolver, with each cell given as a lattice in the patch's coordinates.
using ResumeCell = std::function<void(const Lattice&, const Real&, Findings&)>;
using LiftCell = std::function<std::vector<Element>(const Lattice&, const Budget&)>;

// Accounts for every point of the patch. Returns false, with nothing done, if words do not suit it.
bool SearchPatchInWords(const Patch& patch, ResumeCell resume, LiftCell lift, Findings& findings);

// The same for a caller that has ruled out each point at which one of these open terms has its
// supremum. Words find the first digits at which none has. `bound` holds on the patch.
bool FindZerosInWords(const Patch& patch, const std::vector<int>& terms, const Real& bound,
                      ResumeCell resume, Findings& findings);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_WORDS_H_
