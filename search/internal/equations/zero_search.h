// Looks for solutions of a system digit by digit, with the search of polynomial/part_search.h.
//
// The loss is the number of equations that fail, which is the sum of |f|^0. On a part (see
// polynomial/part.h) an equation whose reduction is a constant fails everywhere, so the part is
// dropped. A part where the reductions have a smooth zero holds a solution, which Newton's
// iteration finds and zero_proof.h checks. Any other part is split so that the children cover the
// zeros of the reductions. If no part is left, there is no solution.
//
// The region is compact in each chart (chart.h). So the search ends if there is no solution, and
// none at infinity; and it finds one if there is a smooth one. What can keep it going is a singular
// point, so it blows those up that it recognises. elimination.h takes care of most of the rest.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_

#include <cstdint>

#include "search/internal/branch_and_bound.h"
#include "search/internal/equations/zero_list.h"

namespace polydisc::internal {

class ZeroSearch {
 public:
  // The resources must outlive it.
  ZeroSearch(System system, bool all, int precision, Resources& resources);

  // Runs tasks until that many have run in all. Returns true if the search is over instead.
  bool Run(int64_t tasks) { return search_.Run(tasks); }

  FoundZeros Summarise() { return zeros_.Summarise(search_.LowerBound().sign() > 0); }

 private:
  ZeroList zeros_;
  BranchAndBound search_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ZERO_SEARCH_H_
