#include "search/internal/branch_and_bound.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

// The gap is the best loss less the lower bound. Once it is within the tolerance, this many more
// tasks try to make it 0.
constexpr int kTasksToCloseExactly = 200;

constexpr int64_t kLargestBatch = 128;

// A search that is recorded runs this many tasks as usual, to find a good point that all share.
constexpr int64_t kTasksBeforeFrontier = 128;

// Each task of a batch grows the stack, so batches are smaller when memory is short.
constexpr int64_t kLargestBatchOnStack = 8;

// Computing the best point may go on for this long after a limit has ended the search.
constexpr double kSecondsForWitness = 0.5;

// The exact order of the bounds. Their logarithms are right to 12 digits at the least, and decide
// only where they differ by far more.
std::weak_ordering CompareBounds(const WaitingTask& a, const WaitingTask& b) {
  // A negative bound has no logarithm, and NaN in its place fails this test.
  if (std::abs(a.log2_bound - b.log2_bound) > 1e-6 * (1 + std::abs(a.log2_bound)))
    return a.log2_bound < b.log2_bound ? std::weak_ordering::less : std::weak_ordering::greater;
  return a.bound <=> b.bound;
}

}  // namespace

bool BranchAndBound::GoesLater(const WaitingTask& a, const WaitingTask& b) {
  if (const std::weak_ordering order = CompareBounds(a, b); std::is_neq(order))
    return std::is_gt(order);
  return std::tuple(a.tie_break, -a.number) > std::tuple(b.tie_break, -b.number);
}

BranchAndBound::BranchAndBound(Candidate start, Loss loss, Real tolerance, Resources& resources,
                               Real floor)
    : loss_(std::move(loss)),
      tolerance_(std::move(tolerance)),
      floor_(std::move(floor)),
      resources_(resources),
      budget_(resources.budget),
      best_(std::move(start)),
      highest_floor_(floor_) {
  if (!best_.loss.is_exact()) best_.loss = Real::Infinity();
  if (!tolerance_.is_exact()) tolerance_ = 0;
  ceiling_ = best_.loss;
}

Findings BranchAndBound::Blank(Real bound) {
  Findings findings;
  findings.budget_ = &budget_;
  findings.memory_ = &memory_;
  findings.best_loss_ = &best_.loss;
  findings.ceiling_ = ceiling_;
  findings.bound_ = std::move(bound);
  // The frontier must not depend on the limits.
  findings.allowance_ = IsOpening() ? INT64_MAX : budget_.nodes_left();
  findings.makes_frontier_ = IsOpening();
  findings.work_per_task_ = resources_.work_per_task;
  return findings;
}

void BranchAndBound::Do(absl::FunctionRef<void(Findings&)> step) {
  Findings findings = Blank(floor_);
  step(findings);
  Merge(findings, /*diving=*/!dive_);
}

bool BranchAndBound::Run(int64_t tasks) {
  while (closing_tasks_ < kTasksToCloseExactly) {
    if (recording_ && !IsOpening() && !HasTasks()) StartWave();
    const Real bound = LowerBound();
    if (bound >= ceiling_ || !HasTasks() || (resources_.enough && bound >= *resources_.enough))
      break;
    if (!good_enough_ && !tolerance_.is_zero() && ceiling_ - bound <= tolerance_) {
      best_ = Best();
      if (best_.loss - bound <= tolerance_) good_enough_ = best_;
    }
    if (resources_.report && budget_.TimeToReport())
      resources_.report({Best().point, Best().loss, bound});
    if (budget_.Exhausted()) break;
    if (expanded_ >= tasks && !good_enough_) return false;
    if (IsOpening() && expanded_ >= kTasksBeforeFrontier && !good_enough_) {
      MakeFrontier();
    } else {
      RunBatch(TakeBatch());
    }
  }
  if (recording_ && !IsOpening()) Save();
  return true;
}

bool BranchAndBound::ShortOfMemory() const {
  return !IsOpening() && memory_ > budget_.memory_bytes() / 2;
}

std::vector<WaitingTask> BranchAndBound::TakeBatch() {
  const int64_t most = good_enough_ ? 1 : ShortOfMemory() ? kLargestBatchOnStack : kLargestBatch;
  const int64_t size = std::clamp<int64_t>(expanded_ / 8, 1, most);
  std::vector<WaitingTask> batch;
  if (dive_ && dive_->bound < ceiling_) batch.push_back(*std::move(dive_));
  dive_.reset();
  while (std::ssize(batch) < size && !stack_.empty()) {
    WaitingTask task = std::move(stack_.back());
    stack_.pop_back();
    if (task.bound >= ceiling_) continue;
    // Depth first, the search could follow the digits of one irrational point for ever. So a part
    // is set aside once it cannot beat the best point by more than the tolerance.
    if (best_.loss - task.bound <= tolerance_) {
      SetAside(task.bound);
    } else {
      batch.push_back(std::move(task));
    }
  }
  // If the least bound is too high then all are.
  if (!heap_.empty() && heap_.front().bound >= ceiling_) heap_.clear();
  // A task whose bound is the floor may end the search at once, so higher ones do not run beside
  // it.
  const bool at_floor = (!batch.empty() && batch[0].bound <= floor_) ||
                        (!heap_.empty() && heap_.front().bound <= floor_);
  while (std::ssize(batch) < size && !heap_.empty() && heap_.front().bound < ceiling_ &&
         (!at_floor || heap_.front().bound <= floor_)) {
    std::ranges::pop_heap(heap_, GoesLater);
    // A wave is finished before the next starts, so it is like the stack in this.
    if (recording_ && !IsOpening() && !good_enough_ &&
        best_.loss - heap_.back().bound <= tolerance_) {
      SetAside(heap_.back().bound);
    } else {
      batch.push_back(std::move(heap_.back()));
    }
    heap_.pop_back();
  }
  return batch;
}

void BranchAndBound::RunBatch(std::vector<WaitingTask> batch) {
  std::vector<Findings> findings;
  findings.reserve(batch.size());
  for (const WaitingTask& task : batch) {
    Findings& own = findings.emplace_back(Blank(task.bound));
    const auto count = static_cast<uint64_t>(++expanded_);
    own.should_guess_ =
        good_enough_ ? closing_tasks_++ % 32 == 0 : count >= 8 && std::has_single_bit(count);
    own.allowance_ /= std::ssize(batch);
  }
  resources_.workers.ForEach(batch.size(), [&](size_t i) {
    if (budget_.OutOfTime()) {
      findings[i].tasks_.push_back(std::move(batch[i]));
    } else {
      std::exchange(batch[i].task, nullptr)->Expand(findings[i]);
    }
  });
  for (size_t i = 0; i < findings.size(); ++i) Merge(findings[i], /*diving=*/i == 0);
}

void BranchAndBound::Merge(Findings& findings, bool diving) {
  budget_.Spend(findings.nodes_);
  nodes_ += findings.nodes_;
  met_huge_number_ |= findings.met_huge_number_;
  if (recording_) recording_->repeat_wave |= findings.repeat_;
  if (findings.set_aside_) SetAside(findings.bound_);
  if (findings.candidate_ && findings.candidate_->loss < best_.loss)
    best_ = *std::move(findings.candidate_);
  if (findings.ceiling_ < ceiling_) {
    ceiling_ = std::move(findings.ceiling_);
    witness_ = std::move(findings.witness_);
    witnessed_.reset();
  }
  std::vector<WaitingTask>& tasks = findings.tasks_;
  if (findings.promising_ && diving) {
    dive_ = std::move(findings.promising_);
  } else if (findings.promising_) {
    tasks.push_back(*std::move(findings.promising_));
  }
  std::erase_if(tasks, [this](const WaitingTask& task) { return task.bound >= ceiling_; });
  for (WaitingTask& task : tasks) task.number = added_++;
  if (ShortOfMemory()) {
    std::ranges::sort(tasks, GoesLater);
    std::ranges::move(tasks, std::back_inserter(stack_));
    return;
  }
  for (WaitingTask& task : tasks) {
    heap_.push_back(std::move(task));
    std::ranges::push_heap(heap_, GoesLater);
  }
}

void BranchAndBound::SetAside(const Real& bound) {
  if (!set_aside_ || bound < *set_aside_) set_aside_ = bound;
  if (recording_) recording_->wave_floor = std::min(recording_->wave_floor.value_or(bound), bound);
}

void BranchAndBound::RaiseBounds(const Real& floor) {
  if (!floor.is_exact()) return;
  highest_floor_ = std::max(highest_floor_, floor);
  const double log2_floor = WaitingTask::Log2Of(floor);
  const auto raise = [&](WaitingTask& task) {
    if (task.bound >= floor) return;
    task.bound = floor;
    task.log2_bound = log2_floor;
  };
  std::ranges::for_each(heap_, raise);
  std::ranges::make_heap(heap_, GoesLater);
  std::ranges::for_each(stack_, raise);
  if (recording_) std::ranges::for_each(recording_->waiting, raise);
  if (dive_) raise(*dive_);
  if (set_aside_) set_aside_ = std::max(*set_aside_, floor);
}

Real BranchAndBound::LowerBound() const {
  const WaitingTask* least = heap_.empty() ? nullptr : &heap_.front();
  const auto include = [&](const WaitingTask& task) {
    if (least == nullptr || std::is_lt(CompareBounds(task, *least))) least = &task;
  };
  std::ranges::for_each(stack_, include);
  if (recording_ && !recording_->waiting.empty()) include(recording_->waiting.back());
  if (dive_) include(*dive_);
  const Real& bound = least == nullptr ? ceiling_ : std::min(ceiling_, least->bound);
  return set_aside_ ? std::min(bound, *set_aside_) : bound;
}

const Candidate& BranchAndBound::Best() {
  if (!witness_ || best_.loss <= ceiling_) return best_;
  if (!witnessed_) {
    std::vector<Element> point = witness_(budget_.WithGrace(kSecondsForWitness));
    Real loss = loss_(point);
    witnessed_ = {std::move(point), std::move(loss)};
  }
  return witnessed_->loss.is_exact() && witnessed_->loss < best_.loss ? *witnessed_ : best_;
}

absl::StatusOr<Certificate> BranchAndBound::Finish() {
  // Some point reaches the ceiling, so a higher bound was false. No answer may rest on it.
  POLYDISC_CHECK(highest_floor_ <= ceiling_);
  Real bound = LowerBound();
  // Such a caller has no use for a witness, which takes long to compute.
  if (resources_.enough && bound >= *resources_.enough && best_.loss.is_finite())
    return Certificate{best_.point, best_.loss, std::move(bound)};
  if (bound < ceiling_ && !good_enough_)
    budget_.Exhausted();  // Notes the limit, if one was reached.
  // Later points only have more digits, so the first one within the tolerance is the answer, unless
  // a later one makes the gap 0.
  const Candidate& best = good_enough_ && Best().loss > bound ? *good_enough_ : Best();
  const bool huge = met_huge_number_ || (witnessed_ && !witnessed_->loss.is_exact());
  if (best.loss >= Real::Infinity() || (huge && best.loss - bound > tolerance_))
    return LossPastLimit();
  const bool attained = bound >= ceiling_;
  return Certificate{best.point, best.loss, std::move(bound), attained};
}

}  // namespace polydisc::internal
