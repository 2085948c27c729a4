// Hands a part (part.h) to the search in machine words (words/word_search.h).

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_WORDS_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_WORDS_H_

#include <functional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/polynomial/part.h"

namespace polydisc::internal {

// As in ExactSolver, with each smaller part given as a lattice in this one's coordinates.
using ResumePart = std::function<void(const Lattice&, const Real&, Findings&)>;
using LiftPart = std::function<std::vector<Element>(const Lattice&, const Budget&)>;

// Accounts for every point of the part. Returns false, with nothing done, if words do not suit it.
bool SearchPartInWords(const Part& part, ResumePart resume, LiftPart lift, Findings& findings);

// The same for a caller that has ruled out each point at which one of these open terms has its
// supremum. Words find the first digits at which none has. `bound` holds on the part.
bool FindZerosInWords(const Part& part, const std::vector<int>& terms, const Real& bound,
                      ResumePart resume, Findings& findings);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_WORDS_H_
