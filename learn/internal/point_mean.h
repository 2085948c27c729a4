#ifndef POLYDISC_LEARN_INTERNAL_POINT_MEAN_H_
#define POLYDISC_LEARN_INTERNAL_POINT_MEAN_H_

#include <vector>

#include "field/field.h"

namespace polydisc::internal {

struct WeightedPoint {
  Element x;
  Real weight;
};

struct PointMean {
  std::vector<int> best;  // The first index of each best value, in increasing order.
  Real loss;
};

// The minimisers of the sum of weight * |x - mean|^power among the points, which are at least one.
// The weights are positive. The loss is undefined if any number on the way was not exact.
//
// The points form a trie by their digits. Below a fork at valuation v, a mean is at distance b^-v
// from all points on the other branches, so the best leaf of each branch follows from the leaves
// up.
PointMean FindPointMean(const Field& field, const std::vector<WeightedPoint>& points,
                        const Rational& power);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_POINT_MEAN_H_
