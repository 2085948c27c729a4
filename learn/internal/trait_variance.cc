#include "learn/internal/trait_variance.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
// This is the regularised incomplete beta function at (freedom / 2, 1/2), by its continued fraction
// (Abramowitz and Stegun, 26.5.8 and 26.7.1). That converges below the mean, and a symmetry gives
// the rest.
double StudentBeyond(int freedom, double t) {
  double a = freedom / 2.0;
  double b = 0.5;
  double x = freedom / (freedom + t * t);
  const bool mirrored = x > (a + 1) / (a + b + 2);
  if (mirrored) {
    std::swap(a, b);
    x = t * t / (freedom + t * t);
  }
  constexpr int kTerms = 400;
  double fraction = 1;
  for (int k = kTerms; k > 0; --k) {
    const int m = k / 2;
    fraction = 1 + x * (k % 2 == 1 ? -(a + m) * (a + b + m) : m * (b - m)) /
                       ((a + k - 1) * (a + k)) / fraction;
  }
  int sign = 0;
  const double log_beta = lgamma_r(a, &sign) + lgamma_r(b, &sign) - lgamma_r(a + b, &sign);
  const double part = std::exp(a * std::log(x) + b * std::log1p(-x) - log_beta) / (a * fraction);
  return mirrored ? 1 - part : part;
}

double StudentWithin(int freedom, double coverage) {
  double low = 0;
  double high = std::numbers::pi / 2;
  for (int round = 0; round < 50; ++round) {
    const double angle = (low + high) / 2;
    (StudentBeyond(freedom, std::tan(angle)) > 1 - coverage ? low : high) = angle;
  }
  return std::tan(low);
}

DiscModel::Uncertainty::Column VarianceOnTree(const SmoothingTree& tree, double penalty,
                                              absl::Span<const int> rows) {
  DiscModel::Uncertainty::Column column;
  if (!tree.shares.empty()) {
    column.rate = 1 / static_cast<double>(rows.size());
    return column;
  }
  column.rate = 1 / penalty;
  const size_t n = tree.parents.size();
  std::vector<double> curvatures(n);
  for (const int row : rows) ++curvatures[tree.rows[row]];
  // Given its parent, a node is passed * the parent + a constant, with variance spread * passed.
  std::vector<double> passed(n);
  for (size_t i = n; i-- > 1;) {
    passed[i] = 1 / (1 + tree.spreads[i] / penalty * curvatures[i]);
    curvatures[tree.parents[i]] += passed[i] * curvatures[i];
  }
  column.variances.assign(n, 1 / curvatures[0]);
  column.bulges.resize(n);
  for (size_t i = 1; i < n; ++i) {
    const double spread = tree.spreads[i] / penalty;
    const double above = column.variances[tree.parents[i]];
    column.variances[i] = spread * passed[i] + passed[i] * passed[i] * above;
    // Inside the edge the motion is free, given both ends. That adds the edge's own variance, less
    // what is left of it in the difference of the ends.
    const double of_difference = spread * passed[i] + std::pow(1 - passed[i], 2) * above;
    column.bulges[i] = std::max(0.0, spread - of_difference);
  }
  return column;
}

// The errors themselves answer where at least ten of them are larger, so that they need not be
// normal. Further out, and for few errors, Student's distribution gives the shape.
double ErrorWithin(absl::Span<const double> errors, double coverage) {
  const int n = static_cast<int>(errors.size());
  const int freedom = std::max(1, n - 1);
  if (n < 30) {
    double size = 0;
    for (const double error : errors) size = std::hypot(size, error / std::sqrt(n));
    return size * StudentWithin(freedom, coverage);
  }
  const double seen = std::min(coverage, 1 - 10.0 / n);
  return errors[static_cast<size_t>(std::ceil(seen * (n + 1))) - 1] *
         (seen < coverage ? StudentWithin(freedom, coverage) / StudentWithin(freedom, seen) : 1);
}

}  // namespace polydisc::internal
