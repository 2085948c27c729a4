#include "search/internal/sparse/sparse_groups.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "absl/status/statusor.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/affine/one_unknown.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/joined_sets.h"

namespace polydisc::internal {
namespace {

constexpr int64_t kNodesForSmallGroup = 2000;

// With a price, each subset of up to this many unknowns is tried as those that are not 0.
constexpr size_t kMostUnknownsInSubsets = 5;

// The affine solver holds every slope, and takes 8 bytes for each.
constexpr double kMostCells = 5e7;

bool HaveEqualSlopes(const SparseProblem& problem, int a, int b) {
  return problem.kinds.power(problem.row_kinds[a]) == problem.kinds.power(problem.row_kinds[b]) &&
         std::ranges::equal(problem.slopes.row(a), problem.slopes.row(b),
                            [](const auto& x, const auto& y) {
                              return x.column == y.column && x.value == y.value;
                            });
}

}  // namespace

SparseGroups::SparseGroups(const SparseProblem& problem, const Budget& budget)
    : problem_(problem), hub_(problem.intercept) {
  std::vector<int> counts(problem.unknowns());
  for (int i = 0; i < problem.rows(); ++i) {
    for (const SparseRows::Entry& entry : problem.slopes.row(i)) ++counts[entry.column];
  }
  if (const auto most = std::ranges::max_element(counts);
      hub_ < 0 && problem.price.is_zero() && most != counts.end() && 2 * *most > problem.rows())
    hub_ = static_cast<int>(most - counts.begin());

  // The rows that have no unknown but the hub go with a further number, `none`.
  const int none = problem.unknowns();
  JoinedSets sets(none + 1);
  std::vector<int> firsts(problem.rows(), none);
  for (int i = 0; i < problem.rows(); ++i) {
    for (const SparseRows::Entry& entry : problem.slopes.row(i)) {
      if (entry.column == hub_) continue;
      if (firsts[i] == none) firsts[i] = entry.column;
      sets.Join(entry.column, firsts[i]);
    }
  }
  std::vector<int> numbers(none + 1, -1);
  for (int i = 0; i < problem.rows(); ++i) {
    int& number = numbers[sets.Find(firsts[i])];
    if (number < 0) {
      number = static_cast<int>(groups_.size());
      groups_.emplace_back();
    }
    groups_[number].rows.push_back(i);
    whole_.rows.push_back(i);
  }
  for (int j = 0; j < none; ++j) {
    if (j == hub_ || counts[j] == 0) continue;
    groups_[numbers[sets.Find(j)]].unknowns.push_back(j);
    whole_.unknowns.push_back(j);
  }
  for (Group& group : groups_) group.bound = BoundOfEqualRows(group.rows, budget);
  bound_without_price_ = LowerBound();
}

Real SparseGroups::BoundOfEqualRows(const std::vector<int>& rows, const Budget& budget) const {
  std::vector<std::pair<size_t, int>> sorted;
  sorted.reserve(rows.size());
  for (const int i : rows) {
    size_t hash = absl::HashOf(problem_.kinds.power(problem_.row_kinds[i]));
    for (const auto& [column, value] : problem_.slopes.row(i))
      hash = absl::HashOf(hash, column, value);
    sorted.emplace_back(hash, i);
  }
  std::ranges::sort(sorted);
  Real bound;
  for (size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    const int first = sorted[begin].second;
    while (end < sorted.size() && HaveEqualSlopes(problem_, first, sorted[end].second)) ++end;
    const bool is_flat = problem_.slopes.row(first).empty();
    if (!is_flat && (end - begin == 1 || budget.OutOfTime())) continue;
    // The value of their common slopes is one unknown.
    AffineProblem alike(problem_.levels.field(), 1);
    const Element slope = is_flat ? Element() : problem_.levels.field().One();
    for (size_t k = begin; k < end; ++k) {
      const int i = sorted[k].second;
      const int kind = problem_.row_kinds[i];
      // A row that is refused only lowers the bound.
      alike
          .AddRow({slope, problem_.constants[i]}, problem_.kinds.weight(kind),
                  problem_.kinds.power(kind))
          .IgnoreError();
    }
    if (const Real least = MinimizeInOneUnknown(alike).certificate.loss; least.is_exact())
      bound += least;
  }
  return bound;
}

Real SparseGroups::LowerBound() const {
  Real bound;
  for (const Group& group : groups_) bound += group.bound;
  return bound.is_exact() ? std::max(bound, whole_.bound) : whole_.bound;
}

Real SparseGroups::LossOf(const Group& group, const std::vector<Element>& point) const {
  return problem_.LossOfRows(point, group.rows) +
         problem_.price *
             std::ranges::count_if(group.unknowns, [&](int j) { return !point[j].is_zero(); });
}

bool SparseGroups::Fits(const Group& group) const {
  const size_t unknowns = group.unknowns.size() + (hub_ >= 0 ? 1 : 0);
  return unknowns <= kMostDenseUnknowns &&
         static_cast<double>(unknowns * group.rows.size()) <= kMostCells;
}

std::optional<Certificate> SparseGroups::Solve(const Group& group, const std::vector<int>& unknowns,
                                               const std::vector<Element>& point,
                                               Resources& resources) const {
  const Field& field = problem_.levels.field();
  const int n = static_cast<int>(unknowns.size());
  if (n == 0) {
    const Real loss = problem_.LossOfRows(point, group.rows);
    return Certificate{{}, loss, loss};
  }
  absl::flat_hash_map<int, int> places;
  std::vector<Element> start;
  for (const int j : unknowns) {
    places[j] = static_cast<int>(start.size());
    start.push_back(point[j]);
  }
  AffineProblem dense(field, n);
  std::vector<Element> row;
  for (const int i : group.rows) {
    if (resources.budget.OutOfTime()) return std::nullopt;
    row.assign(n + 1, Element());
    row[n] = problem_.constants[i];
    for (const auto& [column, value] : problem_.slopes.row(i)) {
      if (const auto place = places.find(column); place != places.end()) {
        row[place->second] = value;
      } else {
        row[n].AddProduct(value, point[column]);
      }
    }
    const int kind = problem_.row_kinds[i];
    if (!dense.AddRow(row, problem_.kinds.weight(kind), problem_.kinds.power(kind)).ok())
      return std::nullopt;
  }
  std::optional<Polydisc> region;
  if (problem_.in_unit_polydisc) region = Polydisc::Gauss(field, n);
  absl::StatusOr<AffineSolution> solution = SolveAffine(dense, region, resources, std::move(start));
  if (!solution.ok()) return std::nullopt;
  return std::move(solution->certificate);
}

Real SparseGroups::Improve(const Group& group, bool with_hub, std::vector<Element>& point,
                           Resources& resources) const {
  std::vector<int> all = group.unknowns;
  if (with_hub && hub_ >= 0) all.push_back(hub_);
  const auto values = [&] {
    std::vector<Element> own;
    own.reserve(all.size());
    for (const int j : all) own.push_back(point[j]);
    return own;
  };
  const auto set = [&](const std::vector<int>& unknowns, const std::vector<Element>& own) {
    for (size_t k = 0; k < own.size(); ++k) point[unknowns[k]] = own[k];
  };
  std::vector<Element> best = values();
  Real least = LossOf(group, point);

  // Each point lies in the subset of its own unknowns that are not 0, and pays the price of just
  // those. Without subsets the price is left out of the bound, which only lowers it.
  const bool in_subsets =
      !problem_.price.is_zero() && group.unknowns.size() <= kMostUnknownsInSubsets;
  Real bound = least;
  for (int subset = 0; subset < (in_subsets ? 1 << group.unknowns.size() : 1); ++subset) {
    std::vector<int> free;
    Real price;
    for (size_t k = 0; k < all.size(); ++k) {
      const bool is_priced = in_subsets && k < group.unknowns.size();
      if (is_priced && (subset >> k & 1) == 0) {
        point[all[k]] = Element();
        continue;
      }
      free.push_back(all[k]);
      if (is_priced) price += problem_.price;
    }
    if (price >= least) continue;
    const std::optional<Certificate> found = Solve(group, free, point, resources);
    bound = std::min(bound,
                     found && found->lower_bound.is_exact() ? found->lower_bound + price : price);
    if (!found) continue;
    set(free, found->point);
    if (Real loss = LossOf(group, point); loss < least) {
      least = std::move(loss);
      best = values();
    }
  }
  set(all, best);
  return bound.is_exact() ? bound : 0;
}

std::optional<Element> SparseGroups::Settle(Group& group, std::vector<Element>& point,
                                            Resources& resources) {
  if (LossOf(group, point) == group.bound) return std::nullopt;
  Real bound = Improve(group, /*with_hub=*/false, point, resources);
  if (hub_ < 0) group.bound = std::max(group.bound, bound);
  if (hub_ < 0 || group.is_solved || LossOf(group, point) == group.bound) return std::nullopt;
  // Another hub may be better for this group, but it is not the group's own to change.
  std::vector<Element> kept;
  kept.reserve(group.unknowns.size());
  for (const int j : group.unknowns) kept.push_back(point[j]);
  const Element hub = point[hub_];
  group.bound = std::max(group.bound, Improve(group, /*with_hub=*/true, point, resources));
  group.is_solved = LossOf(group, point) == group.bound;
  for (size_t k = 0; k < kept.size(); ++k) point[group.unknowns[k]] = std::move(kept[k]);
  Element wanted = std::exchange(point[hub_], hub);
  if (wanted == hub) return std::nullopt;
  return wanted;
}

// A point pays the price at least once, unless all its unknowns but the hub are 0.
void SparseGroups::BoundByOnePrice(const std::vector<Element>& point, Resources& resources) {
  const Real paying = bound_without_price_ + problem_.price;
  // Otherwise it cannot close the gap, and is not worth a pass over the rows.
  if (problem_.price.is_zero() || paying < LossOf(whole_, point)) return;
  resources.budget.Lend(kNodesForSmallGroup, [&](Budget& budget) {
    Resources own{budget, resources.workers, resources.seed};
    const std::optional<Certificate> constant = Solve(
        whole_, std::vector<int>(hub_ >= 0 ? 1 : 0, hub_), std::vector<Element>(point.size()), own);
    if (constant && constant->lower_bound.is_exact())
      whole_.bound = std::max(whole_.bound, std::min(paying, constant->lower_bound));
  });
}

void SparseGroups::SolveSmall(std::vector<Element>& point, Resources& resources) {
  BoundByOnePrice(point, resources);
  // Returns the hub that is wanted by the group which is furthest above its bound.
  const auto settle_all = [&](std::vector<Element>& x) {
    std::optional<Element> wanted;
    Real widest;
    for (Group& group : groups_) {
      if (group.unknowns.size() >= kFewUnknowns || resources.budget.Exhausted()) continue;
      resources.budget.Lend(kNodesForSmallGroup, [&](Budget& budget) {
        Resources own{budget, resources.workers, resources.seed};
        const std::optional<Element> hub = Settle(group, x, own);
        if (!hub || LossOf(group, x) - group.bound <= widest) return;
        widest = LossOf(group, x) - group.bound;
        wanted = hub;
      });
    }
    return wanted;
  };
  const std::optional<Element> hub = settle_all(point);
  if (!hub) return;
  std::vector<Element> other = point;
  other[hub_] = *hub;
  settle_all(other);
  if (problem_.Loss(other) < problem_.Loss(point)) point = std::move(other);
}

bool SparseGroups::has_large() const {
  // The affine solver knows no price, so it could not close the gap. Only on dense rows does it
  // find better points.
  if (!problem_.price.is_zero() && IsSparse(static_cast<double>(problem_.slopes.entries()),
                                            problem_.rows(), problem_.unknowns()))
    return false;
  return Fits(whole_) || std::ranges::any_of(groups_, [&](const Group& group) {
           return group.unknowns.size() >= kFewUnknowns && Fits(group);
         });
}

void SparseGroups::SolveLarge(std::vector<Element>& point, Resources& resources) {
  Resources own{resources.budget, resources.workers, resources.seed};
  if (Fits(whole_)) {
    whole_.bound = std::max(whole_.bound, Improve(whole_, /*with_hub=*/true, point, own));
    return;
  }
  std::vector<Group*> large;
  for (Group& group : groups_) {
    if (group.unknowns.size() >= kFewUnknowns && Fits(group)) large.push_back(&group);
  }
  // The smallest go first, so that a hard one does not take their time.
  std::ranges::stable_sort(large, {}, [](const Group* group) { return group->unknowns.size(); });
  for (Group* group : large) {
    if (!own.budget.Exhausted()) Settle(*group, point, own);
  }
}

}  // namespace polydisc::internal
