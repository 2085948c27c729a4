#include "embedding/internal/fitting/place_point.h"

#include <algorithm>

#include "absl/types/span.h"

namespace polydisc::internal {

// It starts on its nearest vertex, not at its distance from that. The largest of the trees'
// distances can always be raised by one tree alone, but not lowered.
std::vector<Hanging> PlacePoint(absl::Span<const DraftTree> trees, const NewPoint& point,
                                float unit, int sweeps, Random& random) {
  constexpr int kPlacesTried = 12;  // More than for a subtree, since it has so few sweeps.
  const int size = trees[0].points();
  std::vector<Hanging> hangings;
  hangings.reserve(trees.size());
  for (const std::vector<int>& near : point.near)
    hangings.push_back({{near[0]}, sweeps == 0 ? point.nearest : 0});
  if (sweeps == 0) return hangings;

  Rows rows(static_cast<int>(trees.size()), size);
  const auto measure = [&](int k) {
    trees[k].Measure(hangings[k].place, rows[k]);
    for (int i = 0; i < size; ++i) rows[k][i] += hangings[k].length;
  };
  const auto count = static_cast<int>(trees.size());
  for (int k = 0; k < count; ++k) measure(k);
  for (int turn = 0; turn < sweeps * count; ++turn) {
    const int k = turn % count;
    Rows others(1, size);
    for (int j = 0; j < count; ++j) {
      if (j != k) Raise(others[0], rows[j], size);
    }
    const Speaker self = {{point.distance.data(), point.weight.data(), others[0]}, 0};
    PlaceSearch search(trees[k], -1, {&self, 1}, unit, hangings[k]);
    search.TryPlaces(point.near[k], kPlacesTried, random);
    search.Refine();
    hangings[k] = search.best();
    measure(k);
  }
  return hangings;
}

}  // namespace polydisc::internal
