#include "learn/internal/linear_fit.h"

#include <vector>

#include "learn/internal/point_mean.h"

namespace polydisc::internal {

AffineSolution MinimizeInOneUnknown(const AffineProblem& problem, const Rational& power) {
  std::vector<WeightedPoint> points;
  for (int i = 0; i < problem.rows(); ++i) {
    const std::vector<Element> row = problem.entries().row(i);
    if (!row[0].is_zero())
      points.push_back({-row[1] / row[0],
                        problem.kinds().Value(problem.kind(i),
                                              problem.levels().Of(row[0]) + problem.offset(i))});
  }
  std::vector<Element> best(1);
  bool is_exact = true;
  if (!points.empty()) {
    const PointMean mean = FindPointMean(problem.levels().field(), points, power);
    best[0] = points[mean.best[0]].x;
    is_exact = mean.loss.is_exact();
  }
  const Real loss = is_exact ? *problem.Loss(best, problem.AllRows()) : Real::Undefined();
  return {{best, loss, loss}, points.empty() ? 0 : 1};
}

}  // namespace polydisc::internal
