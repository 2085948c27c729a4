#include "search/internal/affine/one_unknown.h"

#include <vector>

#include "search/internal/affine/point_mean.h"

namespace polydisc::internal {
namespace {

// The best value of the last unknown, with the others at 0 and all rows given the power of the
// first. Nothing if no row has that unknown. `is_exact` says whether every comparison was.
std::optional<Element> BestOfLastUnknown(const AffineProblem& problem, bool& is_exact) {
  const int n = problem.unknowns();
  std::vector<WeightedPoint> points;
  for (int i = 0; i < problem.rows(); ++i) {
    const Element slope = problem.entries().at(i, n - 1);
    if (slope.is_zero()) continue;
    points.push_back(
        {-problem.entries().at(i, n) / slope,
         problem.kinds().Value(problem.kind(i), problem.levels().Of(slope) + problem.offset(i))});
  }
  if (points.empty()) return std::nullopt;
  const PointMean mean = FindPointMean(problem.levels().field(), points, problem.kinds().power(0));
  is_exact = mean.loss.is_exact();
  return points[mean.best[0]].x;
}

}  // namespace

AffineSolution MinimizeInOneUnknown(const AffineProblem& problem) {
  bool is_exact = true;
  const std::optional<Element> best = BestOfLastUnknown(problem, is_exact);
  const std::vector<Element> point = {best.value_or(Element())};
  const Real loss = is_exact ? *problem.Loss(point, problem.AllRows()) : Real::Undefined();
  return {{point, loss, loss}, best ? 1 : 0};
}

std::vector<Element> BestConstant(const AffineProblem& problem) {
  std::vector<Element> point(problem.unknowns());
  bool is_exact = true;
  point.back() = BestOfLastUnknown(problem, is_exact).value_or(Element());
  return point;
}

}  // namespace polydisc::internal
