#include "embedding/internal/fitting/fit_lengths.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "embedding/internal/fitting/flat_tree.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {
namespace {

// Adam's mean slope is over about the last 5 steps, and its mean square over the last 100. Both are
// shorter than is usual, since a round has only a few hundred steps.
constexpr float kMomentumShare = 0.2F;
constexpr int kStepsInMeanSquare = 100;

// One tree's lengths, and what a step needs of it.
class LengthFitter {
 public:
  explicit LengthFitter(const DraftTree& tree)
      : tree_(tree), blocks_(1, kBlock * tree.size()), state_(3, tree.size()) {
    std::vector<bool> has_point(tree.size());
    for (int point = 0; point < tree.points(); ++point) has_point[tree_.node_of(point)] = true;
    for (int node = 0; node < tree.size(); ++node) {
      if (!has_point[node]) forks_.push_back(node);
    }
  }

  const FlatTree& tree() const { return tree_; }

  // The distances from the sources after Measure, which must become the pulls before Improve.
  float* block(int point) { return BlockAt(tree_.node_of(point)); }

  void Measure(const std::vector<int>& sources) { view_ = tree_.Measure(sources, blocks_[0]); }

  void Improve(const AdamStep& step) {
    for (const int node : forks_) std::fill_n(BlockAt(node), kBlock, 0);
    GatherSlopes(view_, blocks_[0], state_[0]);
    tree_.ChangeLengths([&](float* lengths) {
      Descend(step, state_[0], tree_.size(), state_[1], state_[2], lengths);
    });
  }

 private:
  float* BlockAt(size_t node) { return blocks_[0] + kBlock * node; }

  FlatTree tree_;
  std::vector<int> forks_;
  SourceView view_ = {};
  Rows blocks_;
  Rows state_;  // For each edge: the slope, its mean, and the mean of its square.
};

void PullOnPoints(const Targets& targets, const std::vector<int>& sources, int begin, int end,
                  float softness, std::vector<LengthFitter>& fitters) {
  std::vector<float*> blocks(fitters.size());
  std::array<float, kBlock> truth = {};
  std::array<float, kBlock> weight = {};
  for (int point = begin; point < end; ++point) {
    for (size_t lane = 0; lane < sources.size(); ++lane) {
      truth[lane] = targets.distance[sources[lane]][point];
      weight[lane] = targets.weight[sources[lane]][point];
    }
    for (size_t k = 0; k < fitters.size(); ++k) blocks[k] = fitters[k].block(point);
    FindPulls(blocks, truth.data(), weight.data(), softness);
  }
}

}  // namespace

void FitLengths(const Targets& targets, const LengthSchedule& schedule,
                std::vector<DraftTree>& trees, Random& random, Workers& workers) {
  std::vector<LengthFitter> fitters(trees.begin(), trees.end());
  std::vector<int> points = FirstNumbers(targets.points);
  std::vector<int> sources = random.Sample(points, kBlock);
  workers.ForEach(fitters.size(), [&](size_t k) { fitters[k].Measure(sources); });
  for (int step = 0; step < schedule.steps; ++step) {
    workers.ForRanges(points.size(), [&](size_t begin, size_t end) {
      PullOnPoints(targets, sources, static_cast<int>(begin), static_cast<int>(end),
                   schedule.softness * targets.unit, fitters);
    });
    const float rate = std::lerp(schedule.first_rate, schedule.last_rate,
                                 static_cast<float>(step) / static_cast<float>(schedule.steps));
    const AdamStep adam{rate * targets.unit, kMomentumShare,
                        1 / static_cast<float>(std::min(step + 1, kStepsInMeanSquare))};
    sources = random.Sample(points, kBlock);
    // Both in one turn, while the tree is in the cache.
    workers.ForEach(fitters.size(), [&](size_t k) {
      fitters[k].Improve(adam);
      fitters[k].Measure(sources);
    });
  }
  for (size_t k = 0; k < trees.size(); ++k) trees[k].SetLengths(fitters[k].tree().DraftLengths());
}

}  // namespace polydisc::internal
