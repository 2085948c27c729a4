// The mean of weighted points of K: an m that minimises the sum of weight * |x - m|^power.
//
// One of the points is always a mean. Moving m to the nearest point makes no distance larger, since
// |x - nearest| <= max(|x - m|, |m - nearest|) = |x - m|.
//
// To find the best, sort the points into a trie by their digits. Where it forks at valuation v, any
// two points on different branches are at distance b^-v, for the field's base b (p over Q_p). So
// the other branches cost the same for every m in one branch, and the best point of each branch can
// be found from the leaves up.
//
// Over Q_2, the points 0, 4 and 1 fork first into {0, 4} and {1}, at distance 1. Then 0 and 4 fork
// at distance 1/4. With all weights and the power 1, both 0 and 4 have the loss 5/4, and 1 has 2.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_POINT_MEAN_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_POINT_MEAN_H_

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

// Requires at least one point, and positive weights. The loss is undefined if any number on the way
// was not exact.
PointMean FindPointMean(const Field& field, const std::vector<WeightedPoint>& points,
                        const Rational& power);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_POINT_MEAN_H_
