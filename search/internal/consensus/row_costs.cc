#include "search/internal/consensus/row_costs.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// A miss costs weight * |pi|^(power * (level + depth)), for the level of the row's largest slope.
class TermCosts : public RowCosts {
 public:
  TermCosts(const ReducedProblem& reduced, std::vector<int> ranks)
      : reduced_(reduced), problem_(reduced.problem()), ranks_(std::move(ranks)) {}

  Real Total(absl::Span<const Misses> misses) const override {
    TermCounts counts;
    for (const auto& [row, depth, count] : misses)
      counts.Add(problem_.kind(row), reduced_.level(row) + depth, count);
    return counts.Total(problem_.kinds());
  }
  int Cheapest(absl::Span<const int> rows, int64_t /*depth*/) const override {
    return std::ranges::min(rows, {}, [this](int row) { return ranks_[row]; });
  }
  bool IsFree(int /*row*/, int64_t /*depth*/) const override { return false; }
  double Log2(int row, int64_t /*depth*/) const override {
    return problem_.kinds().Log2(problem_.kind(row), reduced_.level(row));
  }

 private:
  const ReducedProblem& reduced_;
  const AffineProblem& problem_;

  // The order of the rows by cost, which with one power is the same at every digit. The cheapest
  // have rank 0.
  std::vector<int> ranks_;
};

}  // namespace

std::unique_ptr<RowCosts> RowCosts::OfTerms(const ReducedProblem& reduced) {
  const AffineProblem& problem = reduced.problem();
  std::map<std::pair<int, int64_t>, int> ranks;  // Of each kind and level.
  for (const int row : reduced.sloped_rows()) ranks[{problem.kind(row), reduced.level(row)}];
  std::vector<std::pair<Real, int*>> sizes;
  for (auto& [key, rank] : ranks) {
    if (!sizes.emplace_back(problem.kinds().Value(key.first, key.second), &rank).first.is_exact())
      return nullptr;
  }
  std::ranges::stable_sort(sizes, [](const auto& a, const auto& b) { return a.first < b.first; });
  for (int k = 0; k < std::ssize(sizes); ++k) *sizes[k].second = k;
  std::vector<int> of_rows(problem.rows());
  for (const int row : reduced.sloped_rows())
    of_rows[row] = ranks[{problem.kind(row), reduced.level(row)}];
  return std::make_unique<TermCosts>(reduced, std::move(of_rows));
}

}  // namespace polydisc::internal
