// What a certified solver may ask of the branch and bound that runs it, and what it may report.
//
// Branch and bound cuts the region into parts, and gives each part a bound that the loss cannot go
// below. The ceiling is the least loss that some point is known to reach. A part whose bound is at
// least the ceiling holds nothing better, and is dropped. With the ceiling 2 and two parts whose
// bounds are 3/2 and 5/2, the second is dropped, and the minimum is between 3/2 and 2.
//
// Parts may overlap, and a part may leave some of its points to others. It is said to answer for
// the rest, and its bound need hold only for those. Every point that could beat the ceiling must be
// answered for by a part that is left. docs/certified.md works through a whole proof.
//
// Dropping a part wrongly is a false proof, so the ceiling is private to Findings and to the loop
// in branch_and_bound.h. The solvers can only ask Dismiss and Cutoff. Neither rules anything out on
// a number that is not exact. That matters because Real::Undefined, which is what a number past the
// limit on size becomes, compares above every other.

#ifndef POLYDISC_SEARCH_INTERNAL_FINDINGS_H_
#define POLYDISC_SEARCH_INTERNAL_FINDINGS_H_

#include <atomic>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "field/field.h"
#include "search/internal/budget.h"
#include "search/internal/cost_scale.h"
#include "search/internal/ledger.h"

namespace polydisc::internal {

class Findings;

// The work that is left on one part of the region.
class Task {
 public:
  virtual ~Task() = default;

  // Accounts for every point of the part: by smaller tasks, or by Dismiss, Cutoff or Attain. It is
  // called at most once, perhaps while other tasks run on other threads.
  virtual void Expand(Findings& findings) = 0;

  // From Findings::NameRegion.
  Digest region;
};

// A task that waits for its turn.
struct WaitingTask {
  static double Log2Of(const Real& bound) { return bound.sign() < 0 ? NAN : bound.Log2(); }

  std::unique_ptr<Task> task;
  Real bound;
  double tie_break = 0;  // Among equal bounds, the least goes first.
  double log2_bound = 0;
  int64_t number = 0;  // Among those still equal, the newest goes first.
};

// A point, and an exact number that is at least its loss.
struct Candidate {
  std::vector<Element> point;
  Real loss;
};

// Computes a point that is known to exist, such as a root that Hensel's lemma promises. That can
// take long, so it is put off until the point is needed.
using Witness = std::function<std::vector<Element>(const Budget&)>;

// Counts some bytes against the limit on memory for as long as it lives.
class MemoryCharge {
 public:
  MemoryCharge(std::atomic<int64_t>& total, int64_t bytes) : total_(&total), bytes_(bytes) {
    total += bytes;
  }
  MemoryCharge(MemoryCharge&& other) noexcept
      : total_(other.total_), bytes_(std::exchange(other.bytes_, 0)) {}
  MemoryCharge& operator=(MemoryCharge&&) = delete;
  ~MemoryCharge() { *total_ -= bytes_; }

 private:
  std::atomic<int64_t>* total_;
  int64_t bytes_;
};

// What one task found. Tasks run in batches, on several threads. Each sees the ceiling as it was
// before its batch, lowered by its own finds alone, so the result does not depend on how the
// threads interleave.
class Findings {
 public:
  // Whether the caller is done with a part that has this bound. That is so if the bound is at least
  // the ceiling. It is also so if the bound is not exact, and the part is then set aside.
  bool Dismiss(const Real& bound);

  // Gives up on a part without ruling it out. It goes on counting in the lower bound, with the
  // bound of the running task, which holds for it too.
  void SetAside() { set_aside_ = true; }

  // The ceiling for inner loops, in the whole numbers of `scale`. A part whose loss is at least
  // `fixed` plus this cost may be dropped.
  Cost Cutoff(const Real& fixed, const CostScale& scale) const;

  // Leaves a part for later, unless Dismiss takes it.
  void Add(std::unique_ptr<Task> task, Real bound, double tie_break = 0);

  // The same, for the part that is likeliest to lead to a good point. It may run next, whatever its
  // bound, and so may the promising part that it adds in turn. So every such chain must end.
  void AddPromising(std::unique_ptr<Task> task, Real bound, double tie_break = 0);

  // The loss of the best point so far. It is for choosing which points to try, not for bounds.
  const Real& best_loss() const { return candidate_ ? candidate_->loss : *best_loss_; }

  // Keeps a point of the region if it is the best so far.
  void Offer(std::vector<Element> point, Real loss);

  // Finishes a part by showing that its bound is reached: `witness` computes a point whose loss is
  // no higher, or as many of its digits as are needed. The ceiling comes down to the bound.
  void Attain(const Real& bound, Witness witness);

  // Whether this task should also spend time on guessing good points. That is asked less and less
  // often as the search goes on.
  bool should_guess() const { return should_guess_; }

  // A node is one step of a solver, as the limit on nodes counts it. A task that has taken
  // allowance() of them should leave the rest of its work to new tasks.
  int64_t allowance() const { return allowance_; }
  int64_t nodes() const { return nodes_; }
  void CountNode(int64_t count = 1) { nodes_ += count; }

  // Whether a long task should be cut into equal pieces, since they go to several processes.
  bool cuts_evenly() const { return makes_frontier_; }

  // The name by which a ledger knows the region of a new task. `describe` must add all that says
  // which points the task answers for. It is called only while a frontier is made.
  Digest NameRegion(absl::FunctionRef<void(Digest&)> describe) const {
    Digest name;
    if (makes_frontier_) describe(name);
    return name;
  }

  // Keeps a ledger from noting the running task as done: it found something that only doing it
  // again would find.
  void Repeat() { repeat_ = true; }

  // See Resources::work_per_task.
  int64_t work_per_task() const { return work_per_task_; }

  const Budget& budget() const { return *budget_; }
  MemoryCharge Charge(int64_t bytes) const { return {*memory_, bytes}; }

 private:
  friend class BranchAndBound;

  Findings() = default;
  std::optional<WaitingTask> Admit(std::unique_ptr<Task> task, Real bound, double tie_break);

  const Budget* budget_ = nullptr;
  std::atomic<int64_t>* memory_ = nullptr;
  const Real* best_loss_ = nullptr;
  Real ceiling_;
  Real bound_;  // Of the running task. It holds for every smaller part that the task adds.
  bool should_guess_ = false;
  bool makes_frontier_ = false;
  bool repeat_ = false;
  int64_t allowance_ = 0;
  int64_t work_per_task_ = 0;

  int64_t nodes_ = 0;
  bool set_aside_ = false;
  bool met_huge_number_ = false;
  std::vector<WaitingTask> tasks_;
  std::optional<WaitingTask> promising_;
  std::optional<Candidate> candidate_;
  Witness witness_;  // Of the ceiling, if Attain lowered it last.
};

// A task that calls expand(findings). `bytes` is roughly what that function object keeps alive.
template <typename Function>
std::unique_ptr<Task> MakeTask(const Findings& findings, const Digest& region, int64_t bytes,
                               Function expand) {
  class Own : public Task {
   public:
    Own(Function function, MemoryCharge charge)
        : function_(std::move(function)), charge_(std::move(charge)) {}
    void Expand(Findings& own) override { function_(own); }

   private:
    Function function_;
    MemoryCharge charge_;
  };
  auto task = std::make_unique<Own>(std::move(expand), findings.Charge(bytes + 300));
  task->region = region;
  return task;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_FINDINGS_H_
