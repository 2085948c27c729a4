// Searches one part of a proof in machine words.
//
// The search goes depth first from cell to cell, to the cheapest child first. It drops the cells
// that cost as much as the cutoff, and closes those that attain their bound. It claims nothing
// else: a cell that words cannot settle goes back to the solver that it came from.
//
// After about a millisecond it yields, and what is left becomes tasks. A task holds the numbers of
// the children that lead to its cell, and the cell is rebuilt from those. So waiting takes little
// memory, and one large cell can be shared among threads.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_

#include <functional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/lattice.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {

// How the search reaches exact numbers. A cell is given as the congruences that lead to it, each
// with slopes on later variables than its own. Both may be called from any thread.
struct ExactSolver {
  // Takes over a cell, which is smaller than the part, and is given a bound that holds on it.
  std::function<void(const std::vector<Congruence>&, const Real&, Findings&)> resume;

  // A point of a cell where all the open rows vanish, or nearly so. There is one.
  std::function<std::vector<Element>(const std::vector<Congruence>&, const Budget&)> lift;
};

// Whether this search is likely to beat the exact ones on that many linear terms.
bool LinearTermsSuitWords(const Field& field, size_t terms, int variables);

// Accounts for every point of the part, as Task::Expand does. Returns false, with nothing done, if
// words do not suit it.
bool SearchInWords(const OpenSum& sum, ExactSolver exact, Findings& findings);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_
