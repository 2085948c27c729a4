// Turns limits on affine rows into a polydisc. A search by digits needs a first digit, so it cannot
// start from all of K^n.
//
// Suppose that between a given point and any better one, each of some rows changes by a number of
// at least a known level. If their slopes span all directions, that confines the better points. If
// x + y and x - y change by multiples of 2, then x and y change by integers.

#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_CONFINEMENT_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_CONFINEMENT_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "geometry/polydisc.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

class Confinement {
 public:
  // For points that differ from the given one by combinations of these independent directions, each
  // of which has `unknowns` coordinates.
  Confinement(const Levels& levels, int unknowns, std::vector<std::vector<Element>> directions);

  // Whether a row, given by its slopes, changes along a direction that is not confined yet.
  bool Moves(absl::Span<const Element> row) const { return FirstThatMoves(row) < size(); }

  // Records that the row changes by a number of this level or more. Requires Moves(row).
  void Add(absl::Span<const Element> row, int64_t level);

  bool is_complete() const { return limits_.size() == size(); }

  // For each unknown, the least level of its change along the confined directions. That is
  // kInfiniteLevel if it has none.
  std::vector<int64_t> Radii() const;

 private:
  size_t size() const { return directions_.size(); }
  size_t FirstThatMoves(absl::Span<const Element> row) const;

  const Levels& levels_;
  int unknowns_;

  // Gauss-Jordan elimination keeps this true: direction k, for k below limits_.size(), changes the
  // k-th added row by 1 and the other added ones not at all. The later directions change none.
  std::vector<std::vector<Element>> directions_;
  std::vector<int64_t> limits_;
};

// The polydisc around a point whose radii are these levels.
Polydisc PolydiscAround(const Field& field, const std::vector<Element>& point,
                        const std::vector<int64_t>& radii);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_CONFINEMENT_H_
