#include "search/internal/consensus/plane_bound.h"

#include <algorithm>
#include <cmath>

#include "absl/types/span.h"
#include "field/support/random.h"

namespace polydisc::internal {

std::optional<PlaneBound> PlaneBound::At(const ReducedProblem& reduced,
                                         std::unique_ptr<const RowCosts> costs,
                                         const std::vector<Element>& point, Resources& resources) {
  if (costs == nullptr) return std::nullopt;
  const AffineProblem& problem = reduced.problem();
  const std::vector<int>& rows = reduced.sloped_rows();
  PlaneBound bound(reduced, std::move(costs), resources);
  // The common denominator multiplies every leading digit alike. That scales one unknown of the
  // groups with constants, and leaves their distances as they are.
  const AffineProblem::Homogeneous whole = problem.Homogenize(point);
  bound.residuals_.resize(problem.rows());
  resources.workers.ForRanges(rows.size(), [&](size_t begin, size_t end) {
    for (const int row : absl::MakeConstSpan(rows).subspan(begin, end - begin)) {
      bound.residuals_[row] =
          reduced.ResidualOf(row, problem.entries().Dot(row, whole.coordinates), whole.level);
    }
  });
  std::vector<int> flat;
  std::ranges::set_difference(problem.AllRows(), rows, std::back_inserter(flat));
  bound.constant_ = *problem.Loss(point, flat);
  bound.paid_depths_.assign(problem.rows(), kInfiniteLevel);
  std::vector<RowCosts::Misses> misses;
  for (const int row : rows) {
    const int64_t depth = bound.residuals_[row].depth;
    if (depth == kInfiniteLevel || bound.costs_->IsFree(row, depth)) continue;
    bound.paid_depths_[row] = depth;
    misses.push_back({row, depth});
  }
  bound.loss_ = bound.constant_ + bound.costs_->Total(misses);
  if (!bound.loss_.is_exact()) return std::nullopt;
  bound.FindStages();
  return bound;
}

void PlaneBound::FindStages() {
  const AffineProblem& problem = reduced_.problem();
  by_depth_ = reduced_.sloped_rows();
  Random(resources_.seed).Shuffle(by_depth_);
  std::ranges::stable_sort(by_depth_, {}, [&](int row) { return paid_depths_[row]; });
  const auto log2_size = [&](int row) {
    return problem.kinds().Log2(problem.kind(row), reduced_.level(row));
  };
  const double log2_unit = log2_size(by_depth_[by_depth_.size() / 2]);
  const double log2_drop = problem.kinds().Log2Drop(0);
  Stage stage{kInfiniteLevel, by_depth_.size(), by_depth_.size()};
  while (stage.begin > 0) {
    const int64_t depth = paid_depths_[by_depth_[stage.begin - 1]];
    if (stage.loss > 0)
      stage.loss *= std::exp2(-static_cast<double>(stage.depth - depth) * log2_drop);
    stage.depth = depth;
    stage.end = stage.begin;
    for (; stage.begin > 0 && paid_depths_[by_depth_[stage.begin - 1]] == depth; --stage.begin) {
      const double size =
          std::exp2(std::clamp(log2_size(by_depth_[stage.begin - 1]) - log2_unit, -500.0, 500.0));
      stage.full += size;
      if (depth != kInfiniteLevel) stage.loss += size;
    }
    if (depth != kInfiniteLevel) stages_.push_back(stage);
  }
  std::ranges::reverse(stages_);
}

// A group is charged as if its cheapest row took each miss. So rows of about one cost go together.
// Among those, rows of one depth do, since a group counts only for the digits that all agree on.
std::vector<PlaneBound::Group> PlaneBound::MakeGroups(size_t begin, size_t end,
                                                      absl::Span<const Digit> constants,
                                                      int distance) const {
  std::vector<Group> groups;
  if (resources_.budget.Exhausted()) return groups;
  std::vector<int> rows(by_depth_.rend() - static_cast<int64_t>(end),
                        by_depth_.rend() - static_cast<int64_t>(begin));
  std::vector<double> sizes(residuals_.size());
  for (const int row : rows) sizes[row] = std::floor(costs_->Log2(row, stages_.back().depth));
  std::ranges::stable_sort(rows, std::greater(), [&](int row) { return sizes[row]; });
  for (RowGroup& found : GroupRows(reduced_.Digits(constants), std::move(rows), distance,
                                   resources_.workers, resources_.budget)) {
    Group& group = groups.emplace_back(Group{std::move(found), kInfiniteLevel});
    for (const int row : group.rows.rows) {
      // A row without a constant is taken to be 0 at the digit, which is right only before its own
      // depth. Prove gives the true constant of each row that pays, but none for a free row.
      if (constants.empty() || paid_depths_[row] == kInfiniteLevel)
        group.until = std::min(group.until, residuals_[row].depth);
    }
  }
  resources_.budget.Spend(std::ssize(groups));
  return groups;
}

Real PlaneBound::CostAt(int64_t depth, const std::vector<Group>& groups) const {
  std::vector<RowCosts::Misses> misses;
  for (const auto& [group, until] : groups) {
    if (until > depth)
      misses.push_back({costs_->Cheapest(group.rows, depth), depth, group.distance});
  }
  Real cost = costs_->Total(misses);
  return cost.is_exact() ? std::move(cost) : Real(0);
}

Real PlaneBound::Prove(int distance) const {
  if (stages_.empty()) return loss_;
  const AffineProblem& problem = reduced_.problem();
  const size_t all = by_depth_.size();
  // A digit is contested if a third of the rows or more miss it. Groups of the two kinds of row
  // apart cannot close the gap then, and groups of them all give more.
  const auto is_contested = [&](const Stage& stage) {
    return 3 * (stage.end - stage.begin) >= all - stage.begin;
  };
  const std::vector<Group> agreeing = MakeGroups(stages_[0].end, all, {}, distance);
  Real bound = loss_;
  Real settled = constant_;  // The loss of the rows of lower depth.
  std::vector<Digit> constants(problem.rows());
  for (const Stage& stage : stages_) {
    if (settled >= bound) break;
    std::vector<RowCosts::Misses> own;
    for (size_t i = stage.begin; i < stage.end; ++i) {
      const int row = by_depth_[i];
      constants[row] = residuals_[row].digit;
      own.push_back({row, stage.depth});
    }
    Real rivals = settled + CostAt(stage.depth, agreeing);
    if (rivals < bound && !is_contested(stage))
      rivals += CostAt(stage.depth, MakeGroups(stage.begin, stage.end, constants, distance));
    if (rivals < bound && is_contested(stage)) {
      // Groups of all the rows that are left, with their constants, bound the misses of any digits
      // at all. A point that first differs at a later digit has the given digits here, which is the
      // direction (0, 1), so the bound holds for it too. Like any group, they also hold for the
      // digits back to the stage before.
      const Real any =
          settled + CostAt(stage.depth, MakeGroups(stage.begin, all, constants, distance));
      if (any >= rivals) return std::min(bound, any);
    }
    bound = std::min(bound, rivals);
    settled += costs_->Total(own);
    if (!bound.is_exact() || !settled.is_exact()) return 0;
  }
  return bound;
}

double PlaneBound::ShareToMiss() const {
  double share = 0;
  for (const Stage& stage : stages_) share = std::max(share, stage.loss / stage.full);
  return share;
}

double PlaneBound::Prospect(int distance) const {
  const ResidueRows digits = reduced_.Digits();
  const size_t size = GroupForecast::For(digits.field, digits.unknowns, distance).size;
  double prospect = HUGE_VAL;
  for (const Stage& stage : stages_) {
    const size_t groups =
        (by_depth_.size() - stage.end) / size + (stage.end - stage.begin) / (size + 1);
    const double miss = stage.full / static_cast<double>(by_depth_.size() - stage.begin);
    prospect = std::min(prospect, static_cast<double>(groups) * distance * miss / stage.loss);
  }
  return prospect;
}

}  // namespace polydisc::internal
