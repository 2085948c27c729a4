// How hard the search on cells works for the bound of one part. Moving costs is enough for many
// problems, and says next to nothing of others, such as cuts of a graph. So the effort rises for as
// long as that pays, and smaller parts keep it. No proof rests on it.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_BOUND_EFFORT_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_BOUND_EFFORT_H_

#include <cstdint>

#include "search/internal/cells/cell_estimate.h"

namespace polydisc::internal {

class BoundEffort {
 public:
  // `scale` multiplies every limit on the size of an elimination.
  explicit BoundEffort(double scale) : scale_(scale) {}

  // Returns whether the bound is exact.
  bool FindBound(CellEstimate& estimate, int64_t& work);

  // Takes note of a round, whose `gain` is 1 if the bound rose by just enough to pay. Returns
  // whether its bound fell short for want of effort, which happens when cutting cells has made the
  // tables grow.
  bool FallsShort(double gain, bool pays);

  // These return false if the effort cannot rise. A trial is taken back unless the next round pays.
  bool Raise();
  bool Try() { return is_on_trial_ = Raise(); }

  void Freeze() { is_frozen_ = true; }

 private:
  double EntriesInBucket() const;

  double scale_;
  int level_ = 0;
  bool is_exact_ = false;
  bool was_exact_ = false;
  bool is_on_trial_ = false;
  bool is_frozen_ = false;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_BOUND_EFFORT_H_
