// The part of BranchAndBound that keeps a ledger.

#include "search/internal/ledger.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/parse.h"
#include "search/internal/branch_and_bound.h"

namespace polydisc::internal {
namespace {

// With 16 processes, each gets 64 tasks of a frontier of this size, which evens out their work. But
// every process makes the frontier, so at most this many tasks go into that.
constexpr size_t kFrontierSize = 1024;
constexpr int64_t kMostTasksForFrontier = 1024;

// A fraction that is at most x, and nearer to it than a tiny part of the tolerance. A file holds
// only fractions, and a bound stays true when it is lowered. Exact comparisons choose each bit.
std::optional<Rational> FractionJustBelow(const Real& x, const Real& tolerance) {
  constexpr double kSpareBits = 32;
  constexpr double kMostBits = 4096;
  constexpr double kLargest = 1e15;  // A double holds every integer up to here.
  const double bits = kSpareBits - std::min(tolerance.Log2(), 0.0);
  if (!x.is_exact() || bits > kMostBits || !(std::abs(x.ToDouble()) < kLargest))
    return std::nullopt;
  Rational below = static_cast<int64_t>(x.ToDouble()) - 2;
  if (Real(below) > x) return std::nullopt;
  Rational step = 2;
  for (int k = 0; k < static_cast<int>(bits); ++k, step /= 2) {
    if (Real(below + step) <= x) below += step;
  }
  return below;
}

// A wave of one task would leave other threads idle at its start and its end.
constexpr size_t kTasksInWave = 4;

}  // namespace

std::vector<Element> ParsePoint(const Field& field, const std::vector<std::string>& texts) {
  std::vector<Element> point;
  for (const std::string& text : texts) {
    if (absl::StatusOr<Element> x = ParseElement(field, text); x.ok()) point.push_back(*x);
  }
  return point;
}

void BranchAndBound::Record(const Field& field, absl::FunctionRef<void(Digest&)> describe) {
  if (budget_.ledger() == nullptr) return;
  Digest problem;
  describe(problem.Add(field.name()).Add(field.base().ToString()));
  // A solver may build its first part around its first point.
  Digest start;
  for (const Element& x : best_.point) start.Add(x.ToString());
  recording_.emplace(Recording{field, {problem.ToString(), "", 0, {}, {}, ""}, start});
}

void BranchAndBound::MakeFrontier() {
  const auto take_all = [this] {
    std::vector<WaitingTask> all = std::exchange(heap_, {});
    if (dive_) all.push_back(*std::exchange(dive_, std::nullopt));
    std::erase_if(all, [this](const WaitingTask& task) { return task.bound >= ceiling_; });
    std::ranges::sort(all, GoesLater);
    return all;
  };
  // All tasks are cut in turn, so that they end up of about one size.
  while (HasTasks() && heap_.size() < kFrontierSize &&
         expanded_ + std::ssize(heap_) < kMostTasksForFrontier && !budget_.OutOfTime())
    RunBatch(take_all());
  // A task that the clock has cut short is not the one that other runs have.
  if (budget_.OutOfTime()) return recording_.reset();
  std::vector<WaitingTask> frontier = take_all();
  Digest& digest = recording_->history;
  digest.Add(ceiling_.ToString()).Add(tolerance_.ToString());
  digest.Add(absl::StrCat(resources_.seed, " ", expanded_, " ", added_, " ", nodes_));
  for (size_t k = 0; k < frontier.size(); ++k) {
    digest.Add(frontier[k].bound.ToString()).Add(frontier[k].task->region.ToString());
    frontier[k].number = static_cast<int64_t>(k);
  }
  LedgerEntry& entry = recording_->entry;
  entry.frontier = digest.ToString();
  entry.tasks = std::ssize(frontier);
  TakeUp(budget_.ledger()->Find(entry.problem, entry.frontier), std::move(frontier));
  Save();
}

void BranchAndBound::TakeUp(const std::vector<LedgerEntry>& entries,
                            std::vector<WaitingTask> frontier) {
  Recording& own = *recording_;
  std::vector<std::optional<Real>> floors(frontier.size());
  for (const LedgerEntry& entry : entries) {
    // The loss of the point is not taken on trust.
    std::vector<Element> point = ParsePoint(own.field, entry.point);
    if (point.size() != best_.point.size()) continue;
    const Real loss = point.empty() ? best_.loss : loss_(point);
    Do([&](Findings& findings) { findings.Offer(point, loss); });
    if (const absl::StatusOr<Rational> reached = Rational::Parse(entry.reached);
        reached.ok() && loss.is_exact() && loss - *reached <= tolerance_) {
      Do([&](Findings& findings) {
        findings.Attain(*reached, [point](const Budget&) { return point; });
      });
    }
    const absl::StatusOr<Rational> given = Rational::Parse(entry.floor);
    if (!given.ok() && (!entry.floor.empty() || !loss.is_exact())) continue;
    const Real floor = given.ok() ? Real(*given) : loss;
    for (const int64_t k : entry.done) {
      if (k >= 0 && k < std::ssize(floors)) floors[k] = std::max(floors[k].value_or(floor), floor);
    }
  }
  bool left_to_others = false;
  for (WaitingTask& task : frontier) {
    const std::optional<Real>& floor = floors[task.number];
    if (floor && ceiling_ - *floor <= tolerance_) {
      own.entry.done.push_back(task.number);
      if (*floor >= ceiling_) continue;
      own.floor = std::min(own.floor.value_or(*floor), *floor);
      SetAside(std::max(*floor, task.bound));
    } else if (budget_.ledger()->Owns(task.number)) {
      own.waiting.push_back(std::move(task));
    } else {
      left_to_others = true;
      SetAside(task.bound);
    }
  }
  own.done_before = own.entry.done.size();
  if (left_to_others) budget_.GiveUp("the rest is for other shards");
}

void BranchAndBound::StartWave() {
  Recording& own = *recording_;
  // What the clock or a huge number set aside is not done.
  const Real floor = std::min(own.wave_floor.value_or(ceiling_), ceiling_);
  if (!own.wave.empty() && !own.repeat_wave && ceiling_ - floor <= tolerance_) {
    own.entry.done.insert(own.entry.done.end(), own.wave.begin(), own.wave.end());
    if (floor < ceiling_) own.floor = std::min(own.floor.value_or(floor), floor);
  }
  own.wave.clear();
  own.wave_floor.reset();
  own.repeat_wave = false;
  if (budget_.ledger()->IsDue()) Save();
  for (; !own.waiting.empty() && heap_.size() < kTasksInWave; own.waiting.pop_back()) {
    WaitingTask& task = own.waiting.back();
    if (task.bound >= ceiling_) {
      own.entry.done.push_back(task.number);
      continue;
    }
    own.wave.push_back(std::exchange(task.number, added_++));
    heap_.push_back(std::move(task));
    std::ranges::push_heap(heap_, GoesLater);
  }
}

void BranchAndBound::Save() {
  const Recording& own = *recording_;
  const Candidate& best = Best();
  // A search that keeps no point has found what it looks for. That would make every task count as
  // done, with nothing to show for it.
  if (best.point.empty() && ceiling_ <= floor_) return;
  LedgerEntry entry = own.entry;
  entry.point.clear();
  for (const Element& x : best.point) entry.point.push_back(x.ToString());
  if (LowerBound() >= ceiling_ && !own.repeat_wave) {
    // All that is still queued is ruled out.
    entry.done.insert(entry.done.end(), own.wave.begin(), own.wave.end());
    for (const WaitingTask& task : own.waiting) entry.done.push_back(task.number);
  }
  std::ranges::sort(entry.done);
  entry.stalled = entry.done.size() == own.done_before && !own.repeat_wave &&
                  (!own.wave.empty() || !own.waiting.empty()) && budget_.Exhausted();
  if (ceiling_ < best.loss && ceiling_.is_rational())
    entry.reached = ceiling_.rational().ToString();
  const Real floor = std::min(own.floor.value_or(ceiling_), ceiling_);
  if (floor.is_rational()) {
    entry.floor = floor.rational().ToString();
  } else if (floor < best.loss) {
    const std::optional<Rational> below = FractionJustBelow(floor, tolerance_);
    if (below) entry.floor = below->ToString();
    if (!below) entry.done.clear();  // The bound cannot be written down.
  }
  budget_.ledger()->Record(std::move(entry));
}

}  // namespace polydisc::internal
