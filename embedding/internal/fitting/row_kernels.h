// The inner loops of a fit, in vector instructions. Each gives the same floats on every processor.
// They may read or write a block past the end of a row, so rows must be those of rows.h.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_ROW_KERNELS_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_ROW_KERNELS_H_

#include <array>

#include "absl/types/span.h"
#include "embedding/internal/fitting/targets.h"

namespace polydisc::internal {

// The loss of the pairs from `begin` to before `end` if their distances in this tree are
// in_tree + shift, for the shifts middle - step, middle and middle + step.
std::array<float, 3> ShiftedLosses(const PairRow& pairs, const float* in_tree, int begin, int end,
                                   float middle, float step);

// Points in the order of a walk round a tree. The paths from the root to two of them part at the
// least of the gaps between them.
struct Walk {
  const float* depths;
  const float* gaps;  // Gap i is the depth at which the paths to points i - 1 and i part.
  int size;
};

// Writes the distances from a place at some depth. The points from `begin` to before `end`, of
// which there must be one, are those whose paths stay with its own longest: to the depth `shared`.
void MeasureWalk(const Walk& walk, float depth, int begin, int end, float shared, float* row);

// The points from `low` to `middle` have traded places with those from `middle` to `high`. Moves
// each of some ranges as far as its first point went.
void ShiftRanges(int low, int middle, int high, int count, int* begins, int* ends);

// A tree numbered depth first, as seen from kBlock *sources*. Each node has a block, with a lane
// for each source. Numbers of nodes are floats here, so that they compare in the same vectors.
struct SourceView {
  absl::Span<const int> parents;
  const float* lengths;
  const float* ends;  // The nodes at or below a node go from itself to before this.
  std::array<float, kBlock> sources;
};

// Given the root's block of distances from the sources, sets those of the other nodes.
void SpreadDistances(const SourceView& view, float* blocks);

// Given the slope of the loss in each of those distances, sets its slope in each length. It spoils
// the blocks.
void GatherSlopes(const SourceView& view, float* blocks, float* slopes);

// Turns each tree's block of distances to one point into the slopes of the loss in them. Trees that
// are within `softness` of the largest distance share the pull.
void FindPulls(absl::Span<float* const> blocks, const float* truth, const float* weight,
               float softness);

// One step of Adam, for `size` lengths.
struct AdamStep {
  float rate;
  float momentum_share;  // The weight of this step in the mean slope,
  float square_share;    // and in the mean square.
};
void Descend(const AdamStep& step, const float* slopes, int size, float* momenta, float* squares,
             float* lengths);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_ROW_KERNELS_H_
