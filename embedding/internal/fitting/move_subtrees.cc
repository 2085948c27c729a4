#include "embedding/internal/fitting/move_subtrees.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

#include "absl/types/span.h"
#include "embedding/internal/fitting/flat_tree.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {
namespace {

// A point's hints come from this many nearest points, the nearer the more likely.
constexpr int kNearest = 12;

// The figures here are for Cora in 16 dimensions, as in fit_core.cc. One speaker gave 2% more
// distortion than two, and three gave no less.
constexpr int kSpeakers = 2;

// Places tried for each subtree. 5 gave 5% more distortion. 15 gave 2% less, in more time.
constexpr int kTries = 9;

// Threads propose moves for a batch of subtrees on one state of the tree. The moves are then made
// in order, so the result does not depend on the number of threads. A batch is a small share of the
// tree, so that its moves seldom bear on each other.
constexpr size_t kLargestBatch = 64;
constexpr size_t kNodesForOneInBatch = 32;

// A check on all points first looks at its sum after this many.
constexpr size_t kFirstLook = 8;

// A subtree hangs from the edge of its sibling: its parent goes when it does.
Hanging PresentHanging(const DraftTree& tree, int node) {
  const int first = tree.first_child(tree.parent(node));
  const int sibling = first == node ? tree.next_sibling(node) : first;
  return {{sibling, tree.length(sibling)}, tree.length(node)};
}

}  // namespace

struct SubtreeMover::Proposal {
  int node;
  uint64_t seed;
  std::optional<Hanging> hanging = std::nullopt;
};

SubtreeMover::SubtreeMover(const Targets& targets, Workers& workers)
    : targets_(targets),
      workers_(workers),
      nearest_(targets.points),
      importance_(targets.points),
      others_(targets.points, targets.points) {
  workers.ForEach(targets.points, [&](size_t point) {
    const auto u = static_cast<int>(point);
    std::vector<int> others = FirstNumbers(targets.points);
    std::erase(others, u);
    const auto end = others.begin() + std::min<int>(kNearest, std::ssize(others));
    std::ranges::partial_sort(others, end, {},
                              [&](int v) { return std::pair(targets.distance[u][v], v); });
    nearest_[u].assign(others.begin(), end);
    importance_[u] = std::accumulate(targets.weight[u], targets.weight[u] + targets.points, 0.0F);
  });
}

void SubtreeMover::MeasureOthers(const std::vector<DraftTree>& trees, int which) {
  std::vector<FlatTree> flat;
  for (int k = 0; k < std::ssize(trees); ++k) {
    if (k != which) flat.emplace_back(trees[k]);
  }
  const int size = targets_.points;
  const std::vector<int> points = FirstNumbers(size);
  workers_.ForEach((size + kBlock - 1) / kBlock, [&](size_t block) {
    const auto sources = absl::MakeConstSpan(points).subspan(block * kBlock, kBlock);
    Rows largest(1, kBlock * size);
    Rows blocks = Rows::Unset(1, kBlock * trees[0].size());
    for (const FlatTree& tree : flat) {
      tree.Measure(sources, blocks[0]);
      for (size_t v = 0; v < points.size(); ++v)
        Raise(largest[0] + kBlock * v, blocks[0] + size_t{kBlock} * tree.node_of(points[v]),
              kBlock);
    }
    // Distances are symmetric, so this fills a block of columns.
    for (const int v : points)
      std::copy_n(largest[0] + size_t{kBlock} * v, kBlock, others_[v] + sources[0]);
  });
}

double SubtreeMover::Loss(const std::vector<DraftTree>& trees) {
  MeasureOthers(trees, -1);
  double loss = 0;
  for (int u = 0; u < targets_.points; ++u) {
    for (int v = 0; v < u; ++v) {
      loss += targets_.weight[u][v] * std::abs(others_[u][v] - targets_.distance[u][v]);
    }
  }
  return loss;
}

PairRow SubtreeMover::Pairs(int point) const {
  return {targets_.distance[point], targets_.weight[point], others_[point]};
}

void SubtreeMover::Propose(const DraftTree& tree, Proposal& proposal) const {
  const int node = proposal.node;
  const absl::Span<const int> points = tree.PointsBelow(node);
  if (2 * std::ssize(points) > targets_.points) return;
  Random random(proposal.seed);
  // Each speaker is the most important of a few points from its own stretch of the subtree.
  std::vector<Speaker> speakers;
  const size_t count = std::min<size_t>(points.size(), kSpeakers);
  for (size_t k = 0; k < count; ++k) {
    const size_t begin = points.size() * k / count;
    const auto draw = [&] {
      return points[begin + random.Below(points.size() * (k + 1) / count - begin)];
    };
    const int point =
        std::ranges::max({draw(), draw(), draw()}, {}, [&](int u) { return importance_[u]; });
    speakers.push_back({Pairs(point), tree.depth(point) - tree.depth(node)});
  }
  std::vector<int> hints;
  for (int k = 0; k < kTries; ++k) {
    const std::vector<int>& near = nearest_[points[random.Below(points.size())]];
    const int hint = near[random.Below(1 + random.Below(near.size()))];
    if (!tree.Covers(node, hint)) hints.push_back(hint);
  }
  PlaceSearch search(tree, node, speakers, targets_.unit, PresentHanging(tree, node));
  search.TryPlaces(hints, kTries, random);
  if (!search.improved()) return;
  search.Refine();
  if (count == points.size() || Gains(tree, node, search.best())) proposal.hanging = search.best();
}

// Most proposals that fail do so on the first few points, so it looks at the sum now and then.
bool SubtreeMover::Gains(const DraftTree& tree, int node, const Hanging& next) const {
  const int size = targets_.points;
  const Hanging present = PresentHanging(tree, node);
  Rows rows = Rows::Unset(2, size);
  tree.Measure(present.place, rows[0]);
  tree.Measure(next.place, rows[1]);
  const absl::Span<const int> points = tree.PointsBelow(node);
  // The pairs inside the subtree then count alike before and after.
  for (const int point : points) rows[0][point] = rows[1][point] = -HUGE_VALF;
  constexpr size_t kStride = 1'000'003;  // A prime above any count, so it reaches every point.
  double gain = 0;
  for (size_t k = 1; k <= points.size(); ++k) {
    const int point = points[k * kStride % points.size()];
    const float below = tree.depth(point) - tree.depth(node);
    gain += ShiftedLosses(Pairs(point), rows[0], 0, size, present.length + below, 0)[1] -
            ShiftedLosses(Pairs(point), rows[1], 0, size, next.length + below, 0)[1];
    if (k >= kFirstLook && std::has_single_bit(k) && gain <= 0) return false;
  }
  return gain > 0;
}

void SubtreeMover::Sweep(std::vector<DraftTree>& trees, int which, Random& random) {
  DraftTree& tree = trees[which];
  tree.Center();
  MeasureOthers(trees, which);
  std::vector<int> nodes = FirstNumbers(tree.size());
  random.Shuffle(nodes);
  const size_t size = std::clamp<size_t>(nodes.size() / kNodesForOneInBatch, 1, kLargestBatch);
  for (size_t first = 0; first < nodes.size(); first += size) {
    std::vector<Proposal> batch;
    for (size_t i = first; i < std::min(first + size, nodes.size()); ++i)
      batch.push_back({nodes[i], random.Next()});
    workers_.ForEach(batch.size(), [&](size_t i) { Propose(tree, batch[i]); });
    std::vector<int> moved;
    for (Proposal& proposal : batch) {
      const int node = proposal.node;
      std::optional<Hanging>& next = proposal.hanging;
      if (!next) continue;
      // Earlier moves of the batch may have changed the place, or taken it into the subtree.
      const int target = next->place.node;
      if (node == tree.root() || tree.Covers(node, target) || target == tree.parent(node)) continue;
      next->place.height = std::min(next->place.height, tree.length(target));
      // A move that touches an earlier one is checked again.
      const bool is_stale = std::ranges::any_of(moved, [&](int other) {
        return tree.Covers(other, target) || tree.Covers(other, node) || tree.Covers(node, other) ||
               tree.parent(other) == target || tree.parent(other) == node;
      });
      if (is_stale && !Gains(tree, node, *next)) continue;
      tree.Move(node, next->place, next->length);
      moved.push_back(node);
    }
  }
}

}  // namespace polydisc::internal
