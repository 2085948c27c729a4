// Searches one part of a proof with machine words in the place of exact numbers.
//
// With n variables there are p^n choices for the next digits, and nearly all make the loss too
// large. Exact arithmetic is far too slow to find that out one choice at a time. Over a small prime
// field, word_sum.h holds the polynomials modulo a power of pi, and residue_space.h lists the few
// choices that stay below the best loss. Each of those gives a smaller part.
//
// The search goes depth first from part to part, to the cheapest child first. It drops a part whose
// settled terms cost as much as the cutoff (cost_scale.h), and finishes one in which Hensel's lemma
// makes all the other terms 0. It claims nothing else: a part that words cannot settle goes back to
// the solver that it came from.
//
// After about a millisecond it stops, and what is left becomes tasks. A task holds the numbers of
// the children that lead to its part, and the part is rebuilt from those. So waiting takes little
// memory, and one large part can be shared among threads.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_

#include <functional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/lattice.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {

// The calls back to the solver that the part came from. A smaller one is given as the congruences
// that lead to it, each with slopes on later variables than its own. Both may be called from any
// thread.
struct ExactSolver {
  // Takes over a smaller part, and is given a bound that holds on it.
  std::function<void(const std::vector<Congruence>&, const Real&, Findings&)> resume;

  // Computes a point of a part where all the open rows vanish, or its first digits. It is called
  // only if there is such a point.
  std::function<std::vector<Element>(const std::vector<Congruence>&, const Budget&)> lift;

  // Whether the caller wants only the points where every term vanishes. Each child at whose digits
  // they can is then resumed at once, with the bound `fixed`, and `lift` is never called.
  bool zeros_only = false;
};

// Whether this search is likely to beat the exact ones on that many linear terms.
bool LinearTermsSuitWords(const Field& field, size_t terms, int variables);

// Accounts for every point of the part, as Task::Expand does. Returns false, with nothing done, if
// words do not suit it.
bool SearchInWords(const OpenSum& sum, ExactSolver exact, Findings& findings);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SEARCH_H_
