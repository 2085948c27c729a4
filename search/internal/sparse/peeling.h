// Takes out the rows that cost nothing. If only one row has some unknown, that unknown can make the
// row 0 whatever the others are. So both can go, which may leave another unknown with one row. What
// is left at the end, the *core*, has the same minimum as the whole.
//
// In |x + y| + |y + z| + |z| + |z - 1|, x takes the first row, and then y the second. The core is
// |z| + |z - 1|. Nothing is taken out if there is a price or a region, since a move is then not
// free.

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_PEELING_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_PEELING_H_

#include <utility>
#include <vector>

#include "search/internal/sparse/sparse_problem.h"

namespace polydisc::internal {

class Peeling {
 public:
  // The problem must outlive it.
  explicit Peeling(const SparseProblem& whole);

  // Each of its unknowns is in one of its rows.
  const SparseProblem& core() const { return core_; }

  // A point of the whole with the same loss as this one of the core. But along a chain of rows the
  // values can grow without end. One of over 2^14 bits is left at 0, and its row then costs
  // something.
  std::vector<Element> Extend(const std::vector<Element>& point) const;

 private:
  const SparseProblem& whole_;
  SparseProblem core_;
  std::vector<int> kept_;                    // The whole's number for each unknown of the core.
  std::vector<std::pair<int, int>> peeled_;  // Each row with its unknown, in the order they went.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_PEELING_H_
