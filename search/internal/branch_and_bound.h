// The loop of every certified search: it decides which task runs next, and keeps the lower bound.
// findings.h defines parts, tasks, bounds and the ceiling.
//
// Each point either has a loss of at least the ceiling, or is answered for by a part that is left.
// So the least of the ceiling and those parts' bounds is a lower bound at all times. The task of
// least bound goes first, which raises it as early as possible.
//
// Nothing can be dropped without a good point, and that order is slow to reach one. So one chain of
// tasks, the dive, skips the queue: it goes on to the part that its last task called most
// promising. When memory is short, new tasks go on a stack instead of the queue, and are finished
// depth first, which needs little room.
//
// Tasks run in batches, on all threads. A batch's size does not depend on the number of threads,
// and its findings are merged in order, so the answer does not depend on it either.
//
// With a ledger (ledger.h), a search that outlasts its first tasks makes a frontier. It then takes
// a few of those tasks at a time, called a wave, and finishes all that they lead to before the
// next.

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
#include "search/internal/ledger.h"

namespace polydisc::internal {

class BranchAndBound {
 public:
  using Loss = std::function<Real(const std::vector<Element>&)>;

  // `start` is any point of the region. The search ends once the loss is within `tolerance` of the
  // lower bound, which may be 0. No loss is below `floor`, which may be minus infinity.
  BranchAndBound(Candidate start, Loss loss, Real tolerance, Resources& resources, Real floor = 0);

  // Lets the budget's ledger, if there is one, record this search. `describe` must add all that the
  // loss and the region depend on. Call it before any step.
  void Record(const Field& field, absl::FunctionRef<void(Digest&)> describe);

  // Runs a step outside any task: the first one, which covers the region, or one that offers a
  // point.
  void Do(absl::FunctionRef<void(Findings&)> step);

  // Runs tasks until that many have run in all. Returns true if the search is over instead.
  bool Run(int64_t tasks = INT64_MAX);

  // Raises the bound of every part to `floor`, which must be a lower bound on all of the region.
  void RaiseBounds(const Real& floor);

  // No point of the region has a lower loss. This is true at any time.
  Real LowerBound() const;

  // Whether a point may still be better than any that is known.
  bool IsOpen() const { return LowerBound() < ceiling_; }

  // The result so far. Fails if a part was set aside because its numbers were too large to hold,
  // and the loss is not within the tolerance of the bound.
  absl::StatusOr<Certificate> Finish();

 private:
  // The state of a search that is recorded.
  struct Recording {
    Field field;
    LedgerEntry entry;  // Its frontier is empty until that is made.
    Digest history;     // Of what the frontier came from.

    // The tasks of the frontier that this process has yet to start, the next one last.
    std::vector<WaitingTask> waiting = {};

    // The numbers of the running wave, and the least bound that it has set aside.
    std::vector<int64_t> wave = {};
    std::optional<Real> wave_floor = std::nullopt;
    bool repeat_wave = false;

    size_t done_before = 0;  // The tasks that earlier runs did.

    // A bound on the tasks that are done, beside the ceiling.
    std::optional<Real> floor = std::nullopt;
  };

  // In ledger.cc.
  bool IsOpening() const { return recording_ && recording_->entry.frontier.empty(); }
  void MakeFrontier();
  void TakeUp(const std::vector<LedgerEntry>& entries, std::vector<WaitingTask> frontier);
  void StartWave();
  void Save();

  bool HasTasks() const { return !heap_.empty() || !stack_.empty() || dive_; }
  static bool GoesLater(const WaitingTask& a, const WaitingTask& b);
  Findings Blank(Real bound);
  std::vector<WaitingTask> TakeBatch();
  void RunBatch(std::vector<WaitingTask> batch);
  void Merge(Findings& findings, bool diving);
  void SetAside(const Real& bound);
  bool ShortOfMemory() const;

  // The best point, with the witness of the ceiling computed if it has one.
  const Candidate& Best();

  Loss loss_;
  Real tolerance_;
  Real floor_;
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
  std::optional<Recording> recording_;
  Real highest_floor_;
  bool met_huge_number_ = false;

  int64_t added_ = 0;
  int64_t expanded_ = 0;
  int64_t nodes_ = 0;

  // The first point that came within the tolerance, and the tasks that have run since.
  std::optional<Candidate> good_enough_;
  int closing_tasks_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_BRANCH_AND_BOUND_H_
