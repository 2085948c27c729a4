#include "search/internal/affine/largest_row.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/echelon.h"
#include "search/internal/lattice.h"

namespace polydisc::internal {
namespace {

struct LargestTerm {
  int row = -1;  // If all are 0.
  Real value;
};

// A point is given with its denominator as the last coordinate, and a direction with 0.
LargestTerm FindLargestTerm(const AffineProblem& problem, const AffineProblem::Homogeneous& whole) {
  std::vector<std::pair<int64_t, int>> least(problem.kinds().size(), {kInfiniteLevel, -1});
  for (int i = 0; i < problem.rows(); ++i)
    least[problem.kind(i)] = std::min(least[problem.kind(i)], {problem.LevelAt(i, whole), i});
  LargestTerm largest;
  for (int kind = 0; kind < std::ssize(least); ++kind) {
    const auto [level, row] = least[kind];
    if (row < 0) continue;
    if (Real value = problem.kinds().Value(kind, level); value > largest.value)
      largest = {row, std::move(value)};
  }
  return largest;
}

}  // namespace

AffineSolution MinimizeLargestRow(const AffineProblem& problem,
                                  const std::optional<Polydisc>& region, const Budget& budget) {
  const Levels& levels = problem.levels();
  const int n = problem.unknowns();
  Lattice lattice = Lattice::Of(region.value_or(Polydisc::Gauss(levels.field(), n)));
  const std::vector<Element> start = lattice.origin;
  std::vector<Element>& point = lattice.origin;
  point.push_back(levels.field().One());
  std::vector<std::vector<Element>>& directions = lattice.basis;
  for (std::vector<Element>& direction : directions) direction.emplace_back();
  std::ranges::reverse(directions);

  AffineSolution solution;
  bool is_exact = true;
  while (!directions.empty() && is_exact && !budget.OutOfTime()) {
    const LargestTerm pivot =
        FindLargestTerm(problem, {directions.back(), levels.Of(point.back())});
    is_exact = pivot.value.is_exact();
    if (pivot.row < 0) {
      directions.pop_back();
      continue;
    }
    const auto slope = [&](const std::vector<Element>& vector) {
      return problem.entries().Dot(pivot.row, vector);
    };
    const auto level = [&](const std::vector<Element>& vector) { return levels.Of(slope(vector)); };
    // In a region, only multiples of size up to 1 may be added. So the pivot must also change most
    // along this direction. If another beats it, that one has a larger term, and takes its turn.
    if (region) {
      const auto steepest = std::ranges::min_element(directions, {}, level);
      if (level(*steepest) < level(directions.back())) {
        std::swap(*steepest, directions.back());
        continue;
      }
    }
    const std::vector<Element> direction = std::move(directions.back());
    directions.pop_back();
    // Here the pivot has one size all over the region. That is more than the direction changes any
    // row, so the direction does not matter.
    if (region && level(point) < level(direction)) continue;
    ++solution.rank;
    // All vectors are held times one denominator, the point's last coordinate. As in Bareiss's
    // elimination it divides the new entries exactly, so whole numbers never become fractions.
    const Element denominator = point.back();
    const Element own = slope(direction);
    const auto eliminate = [&](std::vector<Element>& vector) {
      const Element factor = -slope(vector);
      for (size_t j = 0; j < vector.size(); ++j) {
        vector[j] *= own;
        vector[j].AddProduct(factor, direction[j]);
        if (!vector[j].is_zero()) vector[j] /= denominator;
      }
    };
    eliminate(point);
    for (size_t k = 0; k < directions.size() && !budget.OutOfTime(); ++k) eliminate(directions[k]);
  }
  Certificate& best = solution.certificate;
  best.loss = is_exact ? FindLargestTerm(problem, {point, levels.Of(point.back())}).value
                       : Real::Undefined();
  if (directions.empty() || !is_exact) {
    best.lower_bound = best.loss;
  } else {
    solution.rank = n;
    // No step raises the loss, but most only make the point longer.
    if (best.loss == FindLargestTerm(problem, problem.Homogenize(start)).value) {
      best.point = start;
      return solution;
    }
  }
  for (int j = 0; j < n; ++j) best.point.push_back(point[j] / point.back());
  return solution;
}

}  // namespace polydisc::internal
