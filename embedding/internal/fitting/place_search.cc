#include "embedding/internal/fitting/place_search.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/types/span.h"
#include "embedding/internal/fitting/row_kernels.h"

namespace polydisc::internal {
namespace {

// A first length comes from the mean distance to about this many points.
constexpr int kPointsSampled = 32;

// A change has to gain more than the rounding of floats could.
constexpr float kLeastGain = 1e-5F;

// The lengths tried at a new place differ by a random share of the unit, between these. The first
// length is rarely off by more, and Refine goes on from a step of one half.
constexpr float kLeastStep = 0.1F;
constexpr float kLargestStep = 0.6F;

float Fraction(Random& random) { return static_cast<float>(random.Below(1024)) / 1024; }

}  // namespace

PlaceSearch::PlaceSearch(const DraftTree& tree, int moving, absl::Span<const Speaker> speakers,
                         float unit, Hanging present)
    : tree_(tree),
      moving_(moving),
      unit_(unit),
      rows_(Rows::Unset(1 + 3 * static_cast<int>(speakers.size()), tree.points())),
      best_(present) {
  const int* const walk = tree.walk().data();
  for (int k = 0; k < std::ssize(speakers); ++k) {
    const PairRow from = speakers[k].pairs;
    float* const distance = rows_[3 * k + 1];
    float* const weight = rows_[3 * k + 2];
    float* const others = rows_[3 * k + 3];
    for (int i = 0, end = tree.points(); i < end; ++i) {
      distance[i] = from.distance[walk[i]];
      weight[i] = from.weight[walk[i]];
      others[i] = from.others[walk[i]];
    }
    // A move leaves the pairs inside the subtree alone.
    if (moving >= 0) std::fill(weight + tree.begin(moving), weight + tree.end(moving), 0);
    speakers_.push_back({{distance, weight, others}, speakers[k].below});
  }
  tree.MeasureAlongWalk(present.place, measured());
  first_loss_ = best_loss_ = Losses(0, tree.points(), present.length, 0)[1] * (1 - kLeastGain);
}

float PlaceSearch::MeanDistance() const {
  float sum = 0;
  float count = 0;
  for (int i = 0; i < tree_.points(); i += 1 + tree_.points() / kPointsSampled) {
    const float counts = speakers_[0].pairs.weight[i] > 0 ? 1 : 0;
    sum += counts * rows_[0][i];
    count += counts;
  }
  return sum / std::max(count, 1.0F);
}

std::array<float, 3> PlaceSearch::Losses(int begin, int end, float length, float step) const {
  std::array<float, 3> losses = {};
  for (const auto& [pairs, below] : speakers_) {
    const std::array<float, 3> own =
        ShiftedLosses(pairs, rows_[0], begin, end, length + below, step);
    for (int k = 0; k < 3; ++k) losses[k] += own[k];
  }
  return losses;
}

// Along one edge, a hanging matters to the points below the edge through its length plus its
// height, and to the others through its length less its height. So the loss is a sum of two
// functions of one number each, and three values of each give nine hangings.
void PlaceSearch::TryAround(Hanging middle, float step) {
  const auto [node, height] = middle.place;
  const float length = std::max(middle.length, 0.0F);
  const std::array<float, 3> all = Losses(0, tree_.points(), length, step);
  const std::array<float, 3> below = Losses(tree_.begin(node), tree_.end(node), length, step);
  for (int down = 0; down < 3; ++down) {
    for (int up = 0; up < 3; ++up) {
      const float loss = all[up] + (below[down] - below[up]);
      const float own_height = height + static_cast<float>(down - up) * step / 2;
      const float own_length = length + static_cast<float>(down + up - 2) * step / 2;
      if (loss >= best_loss_ || own_length < 0 || own_height < 0 || own_height > tree_.length(node))
        continue;
      best_loss_ = loss;
      best_ = {{node, own_height}, own_length};
    }
  }
}

// Goes up some edges, and then down some.
int PlaceSearch::Wander(int node, int steps, Random& random) const {
  for (uint64_t up = random.Below(steps + 1); up > 0 && tree_.parent(node) >= 0; --up)
    node = tree_.parent(node);
  for (uint64_t down = random.Below(2) * random.Below(steps + 1);
       down > 0 && tree_.first_child(node) >= 0; --down) {
    node = tree_.first_child(node);
    while (tree_.next_sibling(node) >= 0 && random.Below(2) == 0) node = tree_.next_sibling(node);
  }
  return node;
}

void PlaceSearch::TryPlaces(absl::Span<const int> hints, int tries, Random& random) {
  // At another place, the first length to try is the one that keeps the mean distance to the rest.
  const float reach = MeanDistance() + best_.length;
  // A new point starts with no length at all. Those of the others are left to fit_lengths.h.
  if (moving_ < 0) TryAround(best_, unit_ * Fraction(random));
  for (int i = 0; i < tries; ++i) {
    // Two tries in three start from a hint. Each goes up to 2, 4, 8 or 16 edges away, and takes an
    // end or the middle of the edge.
    const bool hinted = !hints.empty() && i % 3 != 0;
    const int node = Wander(hinted ? hints[random.Below(hints.size())] : best_.place.node,
                            2 << random.Below(4), random);
    if (moving_ >= 0 && (tree_.Covers(moving_, node) || node == tree_.parent(moving_))) continue;
    const DraftTree::Place place = {node,
                                    tree_.length(node) * static_cast<float>(random.Below(3)) / 2};
    tree_.MeasureAlongWalk(place, measured());
    TryAround({place, reach - MeanDistance()},
              unit_ * std::lerp(kLeastStep, kLargestStep, Fraction(random)));
  }
}

void PlaceSearch::Refine() {
  for (const float step : {unit_ / 2, unit_ / 4, unit_ / 8, unit_ / 16}) {
    tree_.MeasureAlongWalk(best_.place, measured());
    TryAround(best_, step);
  }
}

}  // namespace polydisc::internal
