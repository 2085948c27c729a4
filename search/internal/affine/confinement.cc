#include "search/internal/affine/confinement.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {

Confinement::Confinement(const Levels& levels, int unknowns,
                         std::vector<std::vector<Element>> directions)
    : levels_(levels), unknowns_(unknowns), directions_(std::move(directions)) {}

size_t Confinement::FirstThatMoves(absl::Span<const Element> row) const {
  size_t k = limits_.size();
  while (k < size() && Dot(row, directions_[k]).is_zero()) ++k;
  return k;
}

void Confinement::Add(absl::Span<const Element> row, int64_t level) {
  std::vector<Element>& pivot = directions_[limits_.size()];
  std::swap(pivot, directions_[FirstThatMoves(row)]);
  const Element scale = Dot(row, pivot).Inverse();
  for (Element& x : pivot) x *= scale;
  for (std::vector<Element>& other : directions_) {
    if (&other != &pivot) AddMultiple(other, -Dot(row, other), pivot);
  }
  limits_.push_back(level);
}

// A change of a row moves the point by that number times the row's direction.
std::vector<int64_t> Confinement::Radii() const {
  std::vector<int64_t> radii(unknowns_, kInfiniteLevel);
  for (size_t k = 0; k < limits_.size(); ++k) {
    for (int i = 0; i < unknowns_; ++i) {
      if (!directions_[k][i].is_zero())
        radii[i] = std::min(radii[i], limits_[k] + levels_.Of(directions_[k][i]));
    }
  }
  return radii;
}

Polydisc PolydiscAround(const Field& field, const std::vector<Element>& point,
                        const std::vector<int64_t>& radii) {
  std::vector<Disc> discs;
  discs.reserve(radii.size());
  for (size_t i = 0; i < radii.size(); ++i) {
    discs.push_back(Disc::FromValuative(
        field, point[i],
        radii[i] == kInfiniteLevel ? Valuation::Infinity() : Valuation(radii[i] * field.step())));
  }
  return Polydisc(std::move(discs));
}

}  // namespace polydisc::internal
