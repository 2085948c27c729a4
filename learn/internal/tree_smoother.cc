#include "learn/internal/tree_smoother.h"

#include <algorithm>
#include <cmath>

namespace polydisc::internal {

TreeSmoother::TreeSmoother(absl::Span<const SmoothingTree> trees, Loss loss,
                           absl::Span<const double> targets, absl::Span<const int> fitted_rows,
                           double start)
    : trees_(trees), loss_(loss), targets_(targets), fitted_rows_(fitted_rows) {
  for (const SmoothingTree& tree : trees)
    values_.emplace_back(tree.parents.size(), start / static_cast<double>(trees.size()));
}

double TreeSmoother::Score(int row) const {
  double score = 0;
  for (size_t j = 0; j < trees_.size(); ++j) score += values_[j][trees_[j].rows[row]];
  return score;
}

void TreeSmoother::Fit(double regularization, double tolerance) {
  constexpr int kMaxSweeps = 500;
  for (int sweep = 0; sweep < kMaxSweeps; ++sweep) {
    double moved = 0;
    for (size_t j = 0; j < trees_.size(); ++j)
      moved = std::max(moved, NewtonStep(j, regularization));
    if (moved <= tolerance || (loss_ == Loss::kSquared && trees_.size() == 1)) return;
  }
}

double TreeSmoother::NewtonStep(size_t column, double regularization) {
  const SmoothingTree& tree = trees_[column];
  std::vector<double>& values = values_[column];
  const size_t n = values.size();
  // What lies at and below a node costs curvature * v^2 / 2 - pull * v, as a function of its value.
  curvatures_.assign(n, 0);
  pulls_.assign(n, 0);
  for (const int row : fitted_rows_) {
    const int node = tree.rows[row];
    const double score = trees_.size() == 1 ? values[node] : Score(row);
    const double mean = loss_ == Loss::kSquared ? score : 1 / (1 + std::exp(-score));
    const double curvature = loss_ == Loss::kSquared ? 1 : mean * (1 - mean);
    curvatures_[node] += curvature;
    pulls_[node] += curvature * values[node] + targets_[row] - mean;
  }
  const double looseness = 1 / regularization;
  for (size_t i = n; i-- > 0;) {
    const double spread = tree.spreads[i] * looseness;
    const double passed = 1 / (1 + spread * curvatures_[i]);
    if (i > 0) {
      curvatures_[tree.parents[i]] += passed * curvatures_[i];
      pulls_[tree.parents[i]] += passed * pulls_[i];
    }
    // From here on: the node's best value is curvatures_ * its parent's + pulls_.
    curvatures_[i] = passed;
    pulls_[i] *= passed * spread;
  }
  double moved = std::abs(pulls_[0] - values[0]);
  for (size_t i = 1; i < n; ++i) {
    pulls_[i] += curvatures_[i] * pulls_[tree.parents[i]];
    moved = std::max(moved, std::abs(pulls_[i] - values[i]));
  }
  // The logistic curvature changes by at most e^d over a distance d, so such a step always
  // descends.
  const double share =
      loss_ == Loss::kSquared || moved < 1.75 ? 1 : std::max(1.75, std::log1p(moved)) / moved;
  for (size_t i = 0; i < n; ++i) values[i] += share * (pulls_[i] - values[i]);
  return moved;
}

}  // namespace polydisc::internal
