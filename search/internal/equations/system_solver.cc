#include "search/internal/equations/system_solver.h"

#include <algorithm>
#include <utility>

#include "search/internal/equations/elimination.h"

namespace polydisc::internal {
namespace {

// The first turn has no algebra, and is enough for most systems.
constexpr int64_t kFirstTasks = 32;
constexpr int64_t kGrowthOfTurns = 4;

// One task takes about as long as this much work of Effort.
constexpr int64_t kWorkPerTask = 5000;

constexpr size_t kMostSlices = 4;

}  // namespace

SystemSolver::SystemSolver(System system, bool all, int precision, Resources& resources)
    : system_(std::move(system)), all_(all), precision_(precision), resources_(resources) {}

void SystemSolver::Advance() {
  if (!search_) search_ = std::make_unique<ZeroSearch>(system_, all_, precision_, resources_);
  tasks_ = std::max(kFirstTasks, kGrowthOfTurns * tasks_);
  const bool search_is_over = search_->Run(tasks_);
  FoundZeros latest = search_->Summarise();
  // Algebra may have found a solution that the search has not.
  if (latest.solutions.empty()) latest.solutions = std::move(result_.solutions);
  result_ = std::move(latest);
  over_ = search_is_over;
  // A shard's search is over when its share is, and algebra is left to the run that joins them.
  if (resources_.budget.is_shard() && search_is_over) return;
  if (!IsSettled() && system_.parameters == 0 && (tasks_ > kFirstTasks || search_is_over) &&
      !resources_.budget.Exhausted())
    TryAlgebra(search_is_over);
  over_ |= IsSettled();
}

void SystemSolver::TryAlgebra(bool search_is_over) {
  Effort effort(resources_.budget, search_is_over ? INT64_MAX : kWorkPerTask * tasks_);
  result_.near_misses.resize(std::min(result_.near_misses.size(), kMostSlices));
  Eliminated found = SolveByElimination(system_, precision_, result_.near_misses, effort);
  result_.complete = found.complete;
  if (found.complete || result_.solutions.empty()) result_.solutions = std::move(found.solutions);
  if (found.basis.empty() || IsSettled()) return;
  if (all_) result_.obstacle = "there are infinitely many solutions in the algebraic closure";
  if (system_.equations.size() == 1) return;
  if (!closure_) {
    System basis = system_;
    basis.equations = std::move(found.basis);
    basis.rewritten = true;
    closure_ = std::make_unique<ZeroSearch>(std::move(basis), all_, precision_, resources_);
  }
  over_ &= closure_->Run(tasks_);
  FoundZeros other = closure_->Summarise();
  if (other.complete || other.infinite || (result_.solutions.empty() && !other.solutions.empty()))
    result_ = std::move(other);
}

}  // namespace polydisc::internal
