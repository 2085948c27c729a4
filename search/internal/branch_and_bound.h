// The loop of every proof: it decides which task runs next, and keeps the lower bound.
//
// The task of least bound goes first, so the lower bound, which is the least bound of any task that
// is left, rises as early as it can. One dive runs beside that and looks for good points, since
// nothing can be dropped without one. When memory is short, new tasks go on a stack instead and
// are finished first. That needs little room, and the proof goes on.
//
// Tasks run in batches, on all threads. A batch's size depends only on how many tasks have run, and
// its findings are merged in order, so the answer does not depend on the number of threads.

#ifndef POLYDISC_SEARCH_INTERNAL_BRANCH_AND_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_BRANCH_AND_BOUND_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "search/internal/certificate.h"
#include "search/internal/findings.h"

namespace polydisc::internal {

class BranchAndBound {
 public:
  using Loss = std::function<Real(const std::vector<Element>&)>;

  // `start` is any point of the region. The search ends once the loss is within `tolerance` of the
  // lower bound, which may be 0.
  BranchAndBound(Candidate start, Loss loss, Real tolerance, Resources& resources);

  // Runs a step that is no task's: the first, which covers the region, or one that offers a point.
  void Do(absl::FunctionRef<void(Findings&)> step);

  // Runs tasks until that many have run in all. Returns true if the search is over instead.
  bool Run(int64_t tasks = INT64_MAX);

  // Takes note of a bound that holds on all of the region.
  void RaiseBounds(const Real& floor);

  // No point of the region has a lower loss. This is true at any time.
  Real LowerBound() const;

  // Whether a point may still be better than any that is known.
  bool IsOpen() const { return LowerBound() < ceiling_; }

  // Fails if a part was set aside for the size of its numbers, and that leaves the gap open.
  absl::StatusOr<Certificate> Finish();

 private:
  Findings Blank(Real bound);
  std::vector<WaitingTask> TakeBatch();
  void RunBatch();
  void Merge(Findings& findings, bool diving);
  void SetAside(const Real& bound);
  bool ShortOfMemory() const;

  // The best point, with the witness of the ceiling computed if it has one.
  const Candidate& Best();

  Loss loss_;
  Real tolerance_;
  Resources& resources_;
  Budget& budget_;
  std::atomic<int64_t> memory_ = 0;  // Before all that can hold a MemoryCharge.

  Candidate best_;
  Real ceiling_;
  Witness witness_;  // A point that reaches the ceiling, if best_ may not.
  std::optional<Candidate> witnessed_;

  std::vector<WaitingTask> heap_;
  std::vector<WaitingTask> stack_;
  std::optional<WaitingTask> dive_;
  std::optional<Real> set_aside_;  // The least bound of the parts that will not be searched.
  Real highest_floor_;
  bool met_huge_number_ = false;

  int64_t added_ = 0;
  int64_t expanded_ = 0;

  // The first point that came within the tolerance, and the tasks that have run since.
  std::optional<Candidate> good_enough_;
  int closing_tasks_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_BRANCH_AND_BOUND_H_
