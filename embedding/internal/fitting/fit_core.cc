#include "embedding/internal/fitting/fit_core.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "embedding/internal/fitting/first_trees.h"
#include "embedding/internal/fitting/fit_lengths.h"
#include "embedding/internal/fitting/move_subtrees.h"
#include "embedding/internal/fitting/place_point.h"
#include "embedding/internal/fitting/true_distances.h"
#include "field/support/first_numbers.h"

namespace polydisc::internal {
namespace {

// These constants were chosen by trial. Unless a comment says otherwise, its figures are mean
// distortions on Cora's citations in 16 dimensions.

// A round takes time in proportion to the square of the landmarks, times the trees. All rounds
// together get this much of that product, which is a few seconds.
constexpr double kWorkOfAllRounds = 2.2e8;

// So fewer landmarks buy more rounds: 1,500 gave 4.6%, 1,000 gave 4.3% and 700 gave 4.4%. One tree
// starts from neighbour joining, which is near the best already, so it needs few rounds.
constexpr int kMostLandmarks = 1000;
constexpr int kMostLandmarksInOneTree = 4000;

// The distances from the landmarks to the whole core take up to 200 MB, unless that leaves fewer
// landmarks than the second number.
constexpr double kMostLandmarkDistances = 5e7;
constexpr int kFewestLandmarks = 64;

// The limits on the rounds. A small core, of fewer landmarks than the last, has cheap ones.
constexpr double kFewestRounds = 6;
constexpr double kMostRounds = 30;
constexpr double kMostRoundsOfSmallCore = 80;
constexpr int kSmallCore = 300;

// The steps of FitLengths in a round. 400 gave 4% more distortion than 200, and 100 about the same.
constexpr int kFewestSteps = 20;
constexpr int kMostSteps = 200;

// Its rate and softness, in Targets::unit, fall from the first round to the last. Twice the first
// rate gave a tenth more distortion, and half of it, or of the softness, about the same.
constexpr float kFirstRate = 0.017F;
constexpr float kLastRate = 0.002F;
constexpr float kFirstSoftness = 1.21F;
constexpr float kLastSoftness = 0.01F;
constexpr float kFallOfRateInRound = 5;

// With a time limit, the shares of it after which the landmarks' distances, neighbour joining and
// the rounds must end. Each leaves what the later steps need for a usable result.
constexpr double kTimeForDistances = 0.3;
constexpr double kTimeForJoining = 0.6;
constexpr double kTimeForRounds = 0.7;

// Sweeps for each vertex that is no landmark. 6 gave 1% less distortion than 3.
constexpr int kPlacingSweeps = 5;
constexpr int kNearLandmarks = 6;  // Its hints.

// Rounding the depths may add this share to the loss, on a grid that has up to six digits of the
// unit. A float has no more.
constexpr double kLossOfRounding = 0.005;
constexpr size_t kFinestGrid = 6;

// In the unit of the floats: distances below the first count as that in a weight, so that no pair
// outweighs all others; the second keeps sums of distances far from overflow.
constexpr double kLeastDistance = 1e-5;
constexpr double kLargestDistance = 1e9;

class CoreFitter {
 public:
  CoreFitter(const MetricData& data, const Core& core, const CoreOptions& options, Random& random,
             Workers& workers)
      : data_(data),
        core_(core),
        options_(options),
        random_(random),
        workers_(workers),
        distances_(data, core.vertices, core.edges),
        size_(distances_.size()) {}

  CoreFit Run() && {
    ChooseLandmarks();
    MeasureFromLandmarks();
    const Targets targets = MakeTargets();
    SubtreeMover mover(targets, workers_);
    std::vector<DraftTree> trees = Improve(targets, mover, FirstTrees(targets, mover));
    for (DraftTree& tree : trees) tree.Center();
    const Rational grid = options_.grid ? *options_.grid : ChooseGrid(targets, mover, trees);
    result_.trees.resize(trees.size());
    PlaceOthers(targets, trees);
    for (size_t k = 0; k < trees.size(); ++k) {
      CoreFit::Tree& exact = result_.trees[k];
      for (int node = 0; node < trees[k].size(); ++node) {
        exact.parents.push_back(trees[k].parent(node));
        exact.depths.push_back(Steps(trees[k].depth(node), grid) * grid);
      }
    }
    return std::move(result_);
  }

 private:
  int landmarks() const { return static_cast<int>(result_.landmarks.size()); }

  // The share of the work, and of the time, that goes into the landmarks.
  double FittingShare() const { return landmarks() < size_ ? kTimeForRounds : 1; }

  bool OutOf(double share) {
    const bool out = options_.time_used() >= share;
    result_.cut_short = result_.cut_short || out;
    return out;
  }

  // Those with the largest mass over a random number from 0 to 1. A light landmark then stands for
  // the light vertices that were not drawn: giving it the mass at the cut keeps sums unbiased.
  void ChooseLandmarks() {
    const int most = options_.landmarks.value_or(static_cast<int>(
        std::clamp<double>(kMostLandmarkDistances / size_, kFewestLandmarks,
                           options_.dimension == 1 ? kMostLandmarksInOneTree : kMostLandmarks)));
    result_.landmarks = FirstNumbers(size_);
    if (size_ <= most) return;
    std::vector<double> priorities(size_);
    for (int v = 0; v < size_; ++v)
      priorities[v] =
          core_.masses[v] * 0x1p32 / static_cast<double>(1 + random_.Below(uint64_t{1} << 32));
    std::ranges::stable_sort(result_.landmarks, std::greater(),
                             [&](int v) { return priorities[v]; });
    least_mass_ = priorities[result_.landmarks[most]];
    result_.landmarks.resize(most);
  }

  // Distances are held as floats, in a unit in which the first landmark's farthest is 1.
  void MeasureFromLandmarks() {
    scale_ = std::max(std::ranges::max(distances_.From(result_.landmarks[0])), 1e-100);
    for (int first = 0; first < landmarks(); first += kFewestLandmarks) {
      if (first > 0 && OutOf(kTimeForDistances)) return result_.landmarks.resize(first);
      rows_.resize(std::min(landmarks(), first + kFewestLandmarks));
      workers_.ForEach(rows_.size() - first, [&](size_t i) {
        const std::vector<double> row = distances_.From(result_.landmarks[first + i]);
        rows_[first + i].reserve(size_);
        for (const double d : row)
          rows_[first + i].push_back(static_cast<float>(std::min(d / scale_, kLargestDistance)));
      });
    }
  }

  // An error between two vertices of the core is an error between all that hang from them. This is
  // about what it adds to their distortions, for each vertex that hangs from `v`.
  float Weight(int landmark, int v) const {
    const int u = result_.landmarks[landmark];
    const double apart = rows_[landmark][v] + (core_.reaches[u] + core_.reaches[v]) / scale_;
    return u == v ? 0
                  : static_cast<float>(std::max(core_.masses[u], least_mass_) /
                                       std::max(apart, kLeastDistance));
  }

  Targets MakeTargets() const {
    Targets targets(landmarks());
    double nearest_sum = 0;
    for (int i = 0; i < landmarks(); ++i) {
      float nearest = 1;
      for (int j = 0; j < landmarks(); ++j) {
        const int v = result_.landmarks[j];
        const float d = targets.distance[i][j] = rows_[i][v];
        targets.weight[i][j] =
            Weight(i, v) * static_cast<float>(std::max(core_.masses[v], least_mass_));
        targets.whole += d * targets.weight[i][j] / 2;
        if (d > 0) nearest = std::min(nearest, d);
      }
      nearest_sum += nearest;
    }
    targets.unit = static_cast<float>(std::max(nearest_sum / landmarks(), kLeastDistance / 10));
    return targets;
  }

  std::vector<DraftTree> FirstTrees(const Targets& targets, SubtreeMover& mover) {
    if (options_.dimension == 1) {
      if (std::optional<DraftTree> tree =
              JoinNeighbours(targets, [&] { return OutOf(kTimeForJoining); }))
        return {*std::move(tree)};
    }
    std::vector<DraftTree> trees = GromovTrees(targets, options_.dimension, random_, workers_);
    if (mover.Loss({trees[0]}) <= targets.NegligibleLoss())
      trees.erase(trees.begin() + 1, trees.end());
    return trees;
  }

  // Returns the best trees that any round ended with, or those given.
  std::vector<DraftTree> Improve(const Targets& targets, SubtreeMover& mover,
                                 std::vector<DraftTree> trees) {
    std::vector<DraftTree> best = trees;
    double least = mover.Loss(trees);
    const auto keep_if_better = [&] {
      if (const double loss = mover.Loss(trees); loss < least) {
        least = loss;
        best = trees;
      }
    };
    const double work = static_cast<double>(landmarks()) * landmarks() * options_.dimension;
    const double usual =
        std::clamp(kWorkOfAllRounds / work, kFewestRounds,
                   landmarks() < kSmallCore ? kMostRoundsOfSmallCore : kMostRounds);
    const int rounds =
        static_cast<int>(std::ceil(options_.rounds.value_or(usual) * options_.share));
    const int steps = std::clamp(2 * landmarks(), kFewestSteps, kMostSteps);
    for (int round = 0;
         round < rounds && least > targets.NegligibleLoss() && !OutOf(FittingShare()); ++round) {
      // A time limit that is nearer than the last round makes the steps shrink sooner.
      const double done = std::max(static_cast<double>(round) / rounds,
                                   std::min(1.0, 2 * options_.time_used() / FittingShare() - 1));
      const auto left = static_cast<float>(1 - done);
      const float rate = std::lerp(kLastRate, kFirstRate, left);
      const float softness = std::lerp(kLastSoftness, kFirstSoftness, left * left);
      FitLengths(targets, {steps, rate, rate / kFallOfRateInRound, softness}, trees, random_,
                 workers_);
      for (int k = 0; k < std::ssize(trees) && !OutOf(FittingShare()); ++k)
        mover.Sweep(trees, k, random_);
      keep_if_better();
      options_.report(FittingShare() * (round + 1) / rounds);
    }
    if (rounds > 0 && least > targets.NegligibleLoss() && !OutOf(FittingShare())) {
      trees = best;
      FitLengths(targets, {2 * steps, kLastRate, 0, kLastSoftness / 2}, trees, random_, workers_);
      keep_if_better();
    }
    return best;
  }

  int64_t Steps(float depth, const Rational& grid) const {
    return std::llround(std::min(depth * scale_ / grid.ToDouble(), 1e18));
  }

  // The largest that adds at most kLossOfRounding to the loss. Besides powers of ten it tries half
  // of what divides all the lengths, on which a tree that is exact has its forks.
  Rational ChooseGrid(const Targets& targets, SubtreeMover& mover,
                      const std::vector<DraftTree>& trees) const {
    std::vector<Rational> grids = {PowerOfTenBelow(targets.unit * scale_)};
    while (grids.size() < kFinestGrid) grids.push_back(grids.back() / 10);
    Rational divisor;
    const auto divide = [&](const Rational& length) {
      if (divisor.is_zero() || divisor > grids.back()) divisor = Gcd(divisor, length);
    };
    for (const MetricData::Edge& edge : core_.edges) divide(edge.length);
    for (int v = 1; v < size_ && data_.is_matrix(); ++v) {
      for (int u = 0; u < std::min(v, 8); ++u)
        divide(data_.entry(core_.vertices[u], core_.vertices[v]));
    }
    if (divisor > grids.back()) grids.push_back(divisor / 2);
    std::ranges::sort(grids, std::greater());
    const double allowed = (1 + kLossOfRounding) * mover.Loss(trees) + targets.NegligibleLoss();
    for (const Rational& grid : grids) {
      std::vector<DraftTree> rounded = trees;
      for (DraftTree& tree : rounded) {
        std::vector<float> lengths(tree.size());
        for (int node = 0; node < tree.size(); ++node) {
          const int above = tree.parent(node) < 0 ? node : tree.parent(node);
          lengths[node] = static_cast<float>(
              static_cast<double>(Steps(tree.depth(node), grid) - Steps(tree.depth(above), grid)) *
              grid.ToDouble() / scale_);
        }
        tree.SetLengths(std::move(lengths));
      }
      if (mover.Loss(rounded) <= allowed) return grid;
    }
    return grids.back();
  }

  NewPoint PointOf(int v, size_t trees) const {
    NewPoint point{std::vector<float>(landmarks()), std::vector<float>(landmarks()), {}, 0};
    for (int i = 0; i < landmarks(); ++i) {
      point.distance[i] = rows_[i][v];
      point.weight[i] = Weight(i, v);
    }
    std::vector<int> near = FirstNumbers(landmarks());
    const int count = std::min(kNearLandmarks, landmarks());
    std::ranges::partial_sort(near, near.begin() + count, {},
                              [&](int i) { return std::pair(point.distance[i], i); });
    near.resize(count);
    point.nearest = point.distance[near[0]];
    point.near.assign(trees, near);
    return point;
  }

  // Each is placed in the trees of the landmarks alone, so threads can share them out.
  void PlaceOthers(const Targets& targets, std::vector<DraftTree>& trees) {
    constexpr size_t kAtATime = 256;
    for (CoreFit::Tree& exact : result_.trees) {
      exact.node_of.assign(size_, -1);
      for (int i = 0; i < landmarks(); ++i) exact.node_of[result_.landmarks[i]] = i;
    }
    std::vector<int> others = FirstNumbers(size_);
    std::erase_if(others, [&](int v) { return result_.trees[0].node_of[v] >= 0; });
    std::ranges::stable_sort(others, std::greater(), [&](int v) { return core_.masses[v]; });
    const std::vector<DraftTree> fixed = trees;
    const uint64_t seed = random_.Next();
    for (size_t first = 0; first < others.size(); first += kAtATime) {
      const int sweeps = OutOf(1) ? 0 : kPlacingSweeps;
      std::vector<std::vector<Hanging>> hangings(std::min(kAtATime, others.size() - first));
      workers_.ForEach(hangings.size(), [&](size_t i) {
        Random random(seed + first + i);
        hangings[i] = PlacePoint(fixed, PointOf(others[first + i], trees.size()), targets.unit,
                                 sweeps, random);
      });
      for (size_t i = 0; i < hangings.size(); ++i) {
        for (size_t k = 0; k < trees.size(); ++k)
          result_.trees[k].node_of[others[first + i]] =
              trees[k].Hang(hangings[i][k].place, hangings[i][k].length);
      }
      options_.report(std::lerp(FittingShare(), 1.0,
                                static_cast<double>(first) / static_cast<double>(others.size())));
    }
  }

  const MetricData& data_;
  const Core& core_;
  const CoreOptions& options_;
  Random& random_;
  Workers& workers_;
  TrueDistances distances_;
  int size_;
  double least_mass_ = 0;
  double scale_ = 1;
  std::vector<std::vector<float>> rows_;  // From each landmark to each vertex of the core.
  CoreFit result_;
};

}  // namespace

Rational PowerOfTenBelow(double x) {
  Rational power = 1;
  while (power.ToDouble() < x) power *= 10;
  while (power.ToDouble() > x * (1 + 1e-5)) power /= 10;
  return power;
}

CoreFit FitCore(const MetricData& data, const Core& core, const CoreOptions& options,
                Random& random, Workers& workers) {
  if (core.vertices.size() == 1)
    return {{{{-1}, std::vector<Rational>(1), std::vector<int>(1)}}, {}};
  return CoreFitter(data, core, options, random, workers).Run();
}

}  // namespace polydisc::internal
