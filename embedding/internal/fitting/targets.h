// What a fit aims at, and how its error is counted.
//
// A fit gives each of some *points* a place in each of several trees. The *fitted distance* of two
// points is the largest of their distances in the trees. The *loss* is the sum, over the pairs, of
// weight * |fitted distance - true distance|. With the weight 1 / true distance, that is the sum
// of the distortions.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_TARGETS_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_TARGETS_H_

#include "embedding/internal/fitting/rows.h"

namespace polydisc::internal {

struct Targets {
  explicit Targets(int count) : points(count), distance(count, count), weight(count, count) {}

  // What the rounding of floats alone may add to the loss. A float has seven digits.
  double NegligibleLoss() const { return 1e-6 * whole; }

  int points;
  Rows distance;
  Rows weight;

  // About the distance from a point to its nearest neighbours. It sets the size of each step.
  float unit = 1;

  // The loss if every fitted distance were 0.
  double whole = 0;
};

// One point's pairs with all others, while it moves in one tree.
struct PairRow {
  const float* distance;
  const float* weight;
  const float* others;  // The fitted distance without this tree.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_TARGETS_H_
