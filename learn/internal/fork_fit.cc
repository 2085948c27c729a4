#include "learn/internal/fork_fit.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>

#include "absl/types/span.h"
#include "learn/internal/matrices.h"

namespace polydisc::internal {
namespace {

// Enough to keep the bias of a child without rows finite, and a trust near its default where the
// rows say little.
constexpr double kBiasPenalty = 0.1;
constexpr double kTrustPenalty = 1;

// Minimises a smooth function by L-BFGS (Nocedal, 1980), from x. `scales` estimates the inverse of
// each unknown's second derivative.
void Descend(const std::function<double(const double*, double*)>& loss, const Vector& scales,
             double tolerance, Eigen::Ref<Vector> x) {
  constexpr size_t kRemembered = 6;
  constexpr int kMostSteps = 300;
  constexpr int kMostHalvings = 30;
  struct Step {
    Vector move;
    Vector change;  // Of the gradient.
    double product;
    double share = 0;
  };
  std::deque<Step> steps;
  Vector gradient(x.size());
  Vector next_gradient(x.size());
  double value = loss(x.data(), gradient.data());
  for (int count = 0, small = 0; count < kMostSteps && small < 2; ++count) {
    Vector move = -gradient;
    for (Step& step : steps)
      move -= (step.share = step.move.dot(move) / step.product) * step.change;
    move.array() *= scales.array();
    if (!steps.empty()) move *= steps[0].product / steps[0].change.cwiseAbs2().dot(scales);
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
      move += (step->share - step->change.dot(move) / step->product) * step->move;
    Vector next;
    double next_value = 0;
    for (int halvings = 0;; ++halvings, move /= 2) {
      if (halvings == kMostHalvings) return;
      next = x + move;
      next_value = loss(next.data(), next_gradient.data());
      if (next_value <= value + 1e-4 * gradient.dot(move)) break;
    }
    if (const double product = move.dot(next_gradient - gradient); product > 1e-100)
      steps.push_front({std::move(move), next_gradient - gradient, product});
    if (steps.size() > kRemembered) steps.pop_back();
    small = value - next_value <= tolerance * value ? small + 1 : 0;
    x = next;
    value = next_value;
    gradient.swap(next_gradient);
  }
}

}  // namespace

ForkWeights ForkWeights::OfChains(int nodes, int chains, int inputs) {
  ForkWeights weights{std::vector<double>(nodes), {}, {}};
  for (int h = 0; h < chains; ++h) weights.trusts.emplace_back(nodes, 1.0 / chains);
  weights.by_input.starts.resize(inputs + 1);
  return weights;
}

void ForkWeights::Reach(absl::Span<const int> parents, const ForkRows& rows, int row,
                        std::vector<double>& reach) const {
  const size_t nodes = parents.size();
  reach = biases;
  for (size_t h = 0; h < trusts.size(); ++h) {
    for (size_t v = 0; v < nodes; ++v) reach[v] += trusts[h][v] * rows.chains[h][row * nodes + v];
  }
  for (const auto& [input, x] : rows.inputs[row]) {
    for (const auto& [node, weight] : by_input[input]) reach[node] += x * weight;
  }
  // By fork, with the one above the roots first.
  std::vector<double> tops(nodes + 1, -HUGE_VAL);
  std::vector<double> totals(nodes + 1);
  for (size_t v = 0; v < nodes; ++v)
    tops[parents[v] + 1] = std::max(tops[parents[v] + 1], reach[v]);
  for (size_t v = 0; v < nodes; ++v)
    totals[parents[v] + 1] += reach[v] = std::exp(reach[v] - tops[parents[v] + 1]);
  for (size_t v = 0; v < nodes; ++v)
    reach[v] *= (parents[v] < 0 ? 1 : reach[parents[v]]) / totals[parents[v] + 1];
}

ForkFitter::ForkFitter(absl::Span<const int> parents, const ForkRows& rows, int inputs,
                       absl::Span<const int> leaves, absl::Span<const double> weights,
                       absl::Span<const int> fitted)
    : rows_(rows), nodes_(static_cast<int>(parents.size())), inputs_(inputs), forks_(nodes_ + 1) {
  std::vector<int> places(nodes_);
  for (int v = 0; v < nodes_; ++v) {
    places[v] = static_cast<int>(forks_[parents[v] + 1].children.size());
    forks_[parents[v] + 1].children.push_back(v);
  }
  for (const int row : fitted) {
    for (int v = leaves[row]; v >= 0; v = parents[v]) {
      if (Fork& fork = forks_[parents[v] + 1]; fork.children.size() > 1)
        fork.rows.push_back({row, places[v], weights[row]});
    }
  }
  std::erase_if(forks_, [](const Fork& fork) { return fork.rows.empty(); });
  std::vector<int> own_number(inputs, -1);
  for (Fork& fork : forks_) Prepare(fork, own_number);
}

// `own_number` is all -1 before and after.
void ForkFitter::Prepare(Fork& fork, std::vector<int>& own_number) const {
  // In this order, the rows of one child and input come together.
  std::ranges::stable_sort(fork.rows, {}, &Fork::Row::child);
  std::vector<std::vector<SparseLists::Entry>> reached;
  std::vector<double> counts(fork.children.size(), 0.5);
  for (const auto& [row, child, weight] : fork.rows) {
    counts[child] += weight;
    for (const auto& [input, x] : rows_.inputs[row]) {
      if (own_number[input] < 0) {
        own_number[input] = static_cast<int>(fork.inputs.size());
        fork.inputs.push_back(input);
        reached.emplace_back();
      }
      fork.row_inputs.entries.emplace_back(own_number[input], x);
      std::vector<SparseLists::Entry>& own = reached[own_number[input]];
      if (own.empty() || own.back().first != child) own.emplace_back(child, 0);
      own.back().second += weight * x * x;
    }
    fork.row_inputs.EndList();
  }
  for (const int input : fork.inputs) own_number[input] = -1;
  for (const std::vector<SparseLists::Entry>& own : reached) {
    fork.input_children.entries.insert(fork.input_children.entries.end(), own.begin(), own.end());
    fork.input_children.EndList();
  }
  fork.unknowns.resize(fork.input_children.entries.size());
  double mean = 0;
  for (double& count : counts)
    mean += (count = std::log(count)) / static_cast<double>(counts.size());
  for (const double count : counts)
    fork.unknowns.push_back(rows_.chains.empty() ? count - mean : 0);
  fork.unknowns.resize(fork.unknowns.size() + rows_.chains.size());
}

// A trust is an exponential, and so positive. A row's chain is fitted without it, which tilts that
// a little against the row's own class, and a negative trust would learn from the tilt.
double ForkFitter::Loss(const Fork& fork, double penalty, const double* unknowns,
                        double* gradient) const {
  const std::vector<SparseLists::Entry>& slots = fork.input_children.entries;
  const std::vector<size_t>& starts = fork.input_children.starts;
  const auto children = static_cast<int64_t>(fork.children.size());
  const size_t first_trust = slots.size() + children;
  double loss = 0;
  for (size_t k = 0; k < fork.unknowns.size(); ++k) {
    gradient[k] = unknowns[k] * (k < slots.size()  ? penalty
                                 : k < first_trust ? kBiasPenalty
                                                   : kTrustPenalty);
    loss += gradient[k] * unknowns[k] / 2;
  }
  std::vector<double> trusts(rows_.chains.size());
  for (size_t h = 0; h < trusts.size(); ++h)
    trusts[h] = std::exp(unknowns[first_trust + h]) / static_cast<double>(trusts.size());
  Eigen::ArrayXd scores(children);
  for (int i = 0; i < std::ssize(fork.rows); ++i) {
    const auto [row, child, weight] = fork.rows[i];
    const auto chain = [&, row = row](size_t h, int64_t c) {
      return rows_.chains[h][static_cast<size_t>(row) * nodes_ + fork.children[c]];
    };
    scores = Eigen::Map<const Eigen::ArrayXd>(unknowns + slots.size(), children);
    for (size_t h = 0; h < trusts.size(); ++h) {
      for (int64_t c = 0; c < children; ++c) scores[c] += trusts[h] * chain(h, c);
    }
    for (const auto& [input, x] : fork.row_inputs[i]) {
      for (size_t k = starts[input]; k < starts[input + 1]; ++k)
        scores[slots[k].first] += x * unknowns[k];
    }
    scores -= scores.maxCoeff();
    loss -= weight * scores[child];
    scores = scores.exp();
    const double total = scores.sum();
    loss += weight * std::log(total);
    // From here on: the derivative of the loss in each score.
    scores *= weight / total;
    scores[child] -= weight;
    Eigen::Map<Eigen::ArrayXd>(gradient + slots.size(), children) += scores;
    for (size_t h = 0; h < trusts.size(); ++h) {
      for (int64_t c = 0; c < children; ++c)
        gradient[first_trust + h] += trusts[h] * chain(h, c) * scores[c];
    }
    for (const auto& [input, x] : fork.row_inputs[i]) {
      for (size_t k = starts[input]; k < starts[input + 1]; ++k)
        gradient[k] += x * scores[slots[k].first];
    }
  }
  return loss;
}

ForkWeights ForkFitter::Fit(double penalty, double tolerance, Workers& workers) {
  workers.ForEach(forks_.size(), [&](size_t f) {
    // A row adds p (1 - p) x^2 to a second derivative. This stands for that factor.
    constexpr double kCurvature = 0.25;
    Fork& fork = forks_[f];
    const int64_t slots = std::ssize(fork.input_children.entries);
    Vector curvatures = Vector::Constant(std::ssize(fork.unknowns), kBiasPenalty);
    for (int64_t k = 0; k < slots; ++k)
      curvatures[k] = penalty + kCurvature * fork.input_children.entries[k].second;
    for (const Fork::Row& row : fork.rows) {
      curvatures[slots + row.child] += kCurvature * row.weight;
      curvatures.tail(std::ssize(rows_.chains)).array() += row.weight + kTrustPenalty;
    }
    Descend([&](const double* x, double* gradient) { return Loss(fork, penalty, x, gradient); },
            curvatures.cwiseInverse(), tolerance,
            Eigen::Map<Vector>(fork.unknowns.data(), curvatures.size()));
  });
  ForkWeights weights = ForkWeights::OfChains(nodes_, static_cast<int>(rows_.chains.size()), 0);
  std::vector<std::vector<SparseLists::Entry>> by_input(inputs_);
  for (const Fork& fork : forks_) {
    const double* next = fork.unknowns.data();
    for (int j = 0; j < fork.input_children.size(); ++j) {
      for (const auto& [child, squares] : fork.input_children[j])
        by_input[fork.inputs[j]].emplace_back(fork.children[child], *next++);
    }
    for (const int child : fork.children) weights.biases[child] = *next++;
    for (std::vector<double>& trusts : weights.trusts) {
      for (const int child : fork.children) trusts[child] *= std::exp(*next);
      ++next;
    }
  }
  for (const std::vector<SparseLists::Entry>& own : by_input) {
    weights.by_input.entries.insert(weights.by_input.entries.end(), own.begin(), own.end());
    weights.by_input.EndList();
  }
  return weights;
}

}  // namespace polydisc::internal
