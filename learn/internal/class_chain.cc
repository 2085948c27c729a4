#include "learn/internal/class_chain.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// No factor is below this times the largest, so that kSafeFactors of them cannot underflow.
constexpr double kLeastFactor = 1e-15;
constexpr int kSafeFactors = 16;

double Sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

ChainTree ChainTree::Above(std::vector<ChainRow>& rows) const {
  std::vector<int> numbers(size(), -1);
  for (const ChainRow& row : rows) {
    for (int v = row.vertex; v >= 0 && numbers[v] < 0; v = parents[v]) numbers[v] = 0;
  }
  ChainTree part;
  for (int v = 0; v < size(); ++v) {
    if (numbers[v] < 0) continue;
    numbers[v] = part.size();
    part.parents.push_back(parents[v] < 0 ? -1 : numbers[parents[v]]);
    part.lengths.push_back(lengths[v]);
    if (!log_sizes.empty()) part.log_sizes.push_back(log_sizes[v]);
  }
  for (ChainRow& row : rows) row.vertex = numbers[row.vertex];
  return part;
}

// What the messages expect to have happened along the edges.
struct ChainMessages::Counts {
  explicit Counts(size_t classes) : draws(classes), exposures(classes), arrivals(classes) {}

  // By the class above the edge: the draws, and what they would be at a rate of 1.
  std::vector<double> draws;
  std::vector<double> exposures;
  std::vector<double> arrivals;

  // For a Newton step in the growth. With x an edge's log size, the sums of (draws less expected
  // draws) and of their variance, each times 1, x and x^2 as far as needed.
  double surprise = 0;
  double surprise_x = 0;
  double variance = 0;
  double variance_x = 0;
  double variance_xx = 0;
};

void ChainMessages::Multiply(int vertex, const double* factors) {
  double* own = &beliefs_[vertex * classes_];
  for (size_t c = 0; c < classes_; ++c) own[c] *= factors[c];
  if (++factors_[vertex] % kSafeFactors != 0) return;
  if (log_of_[vertex] < 0) {
    log_of_[vertex] = static_cast<int>(logs_.size());
    logs_.emplace_back(classes_);
  }
  for (size_t c = 0; c < classes_; ++c)
    logs_[log_of_[vertex]][c] += std::log(std::exchange(own[c], 1));
}

void ChainMessages::PassUp(const ChainTree& tree, absl::Span<const ChainRow> rows) {
  const ClassChain& chain = *chain_;
  classes_ = chain.classes();
  beliefs_.assign(tree.size() * classes_, 1);
  factors_.assign(tree.size(), 0);
  log_of_.assign(tree.size(), -1);
  logs_.clear();
  lengths_ = tree.lengths;
  for (size_t v = 0; v < tree.log_sizes.size(); ++v) {
    if (tree.log_sizes[v] > 0) lengths_[v] *= std::exp(chain.growth * tree.log_sizes[v]);
  }
  // A row makes its own class likelier than the others by a factor, whose logarithm is its gain.
  std::vector<double> gains(classes_);
  for (int c = 0; c < chain.classes(); ++c) gains[c] = std::log(Shows(c, c) / Shows(c, -1));
  evidence_of_.assign(tree.size(), -1);
  evidence_.clear();
  for (const auto& [vertex, label, weight] : rows) {
    if (evidence_of_[vertex] < 0) {
      evidence_of_[vertex] = std::ssize(evidence_);
      evidence_.resize(evidence_.size() + classes_);
    }
    evidence_[evidence_of_[vertex] + label] += weight * gains[label];
  }
  for (int v = 0; v < tree.size(); ++v) {
    if (evidence_of_[v] < 0) continue;
    double* own = &evidence_[evidence_of_[v]];
    const double top = *std::max_element(own, own + classes_);
    const double unseen = std::exp(-top);
    for (size_t c = 0; c < classes_; ++c)
      own[c] = std::max(kLeastFactor, own[c] == 0     ? unseen
                                      : own[c] == top ? 1
                                                      : std::exp(own[c] - top));
    Multiply(v, own);
  }
  std::vector<double> message(classes_);
  for (int v = tree.size(); v-- > 0;) {
    double* own = &beliefs_[v * classes_];
    if (log_of_[v] >= 0) {
      std::vector<double>& logs = logs_[log_of_[v]];
      for (size_t c = 0; c < classes_; ++c) logs[c] += std::log(own[c]);
      const double top = std::ranges::max(logs);
      for (size_t c = 0; c < classes_; ++c) own[c] = std::exp(logs[c] - top);
    }
    // It is scaled so that a fresh draw has the likelihood 1.
    const double drawn = std::inner_product(own, own + classes_, chain.destinations.begin(), 0.0);
    for (size_t c = 0; c < classes_; ++c) own[c] *= 1 / drawn;
    if (tree.parents[v] < 0 || factors_[v] == 0) continue;
    for (size_t c = 0; c < classes_; ++c) {
      const double odds = chain.rates[c] * lengths_[v] + kLeastFactor;
      message[c] = (own[c] + odds) / (1 + odds);
    }
    Multiply(tree.parents[v], message.data());
  }
}

void ChainMessages::PassDown(const ChainTree& tree, Counts* counts) {
  const ClassChain& chain = *chain_;
  std::vector<double> kept(classes_);
  std::vector<double> drawn(classes_);
  for (int v = 0; v < tree.size(); ++v) {
    double* own = &beliefs_[v * classes_];
    if (tree.parents[v] < 0) {
      const double total = std::inner_product(own, own + classes_, chain.shares.begin(), 0.0);
      for (size_t c = 0; c < classes_; ++c) own[c] *= chain.shares[c] / total;
      continue;
    }
    // The parent's probability of c splits into c being kept and a draw, in proportion to how well
    // each explains the rows below.
    const double* above = &beliefs_[tree.parents[v] * classes_];
    double draws = 0;
    for (size_t c = 0; c < classes_; ++c) {
      const double odds = chain.rates[c] * lengths_[v] + kLeastFactor;
      const double share = above[c] / (own[c] + odds);
      kept[c] = share * own[c];
      draws += drawn[c] = share * odds;
    }
    if (counts != nullptr) {
      double expected = 0;
      double variance = 0;
      for (size_t c = 0; c < classes_; ++c) {
        const double keep = 1 / (1 + chain.rates[c] * lengths_[v]);
        counts->draws[c] += drawn[c];
        counts->exposures[c] += above[c] * lengths_[v] * keep;
        counts->arrivals[c] += draws * chain.destinations[c] * own[c];
        expected += above[c] * (1 - keep);
        variance += above[c] * (1 - keep) * keep;
      }
      const double x = tree.log_sizes.empty() ? 0 : tree.log_sizes[v];
      counts->surprise += draws - expected;
      counts->surprise_x += (draws - expected) * x;
      counts->variance += variance;
      counts->variance_x += variance * x;
      counts->variance_xx += variance * x * x;
    }
    for (size_t c = 0; c < classes_; ++c) own[c] = kept[c] + draws * chain.destinations[c] * own[c];
  }
}

void ChainMessages::Pass(const ChainTree& tree, const ClassChain& chain,
                         absl::Span<const ChainRow> rows) {
  chain_ = &chain;
  PassUp(tree, rows);
  PassDown(tree, nullptr);
}

void ChainMessages::AddPrediction(int vertex, double factor, double* sums) const {
  const double* own = &beliefs_[vertex * classes_];
  for (size_t c = 0; c < classes_; ++c)
    sums[c] += factor * ((1 - chain_->noise) * own[c] + chain_->noise * chain_->shares[c]);
}

void ChainMessages::AddHeldOut(int vertex, double factor, double* sums) const {
  const double* own = &beliefs_[vertex * classes_];
  const double* evidence = &evidence_[evidence_of_[vertex]];
  double total = 0;
  for (size_t c = 0; c < classes_; ++c) total += own[c] / evidence[c];
  for (size_t c = 0; c < classes_; ++c)
    sums[c] += factor * ((1 - chain_->noise) * own[c] / evidence[c] / total +
                         chain_->noise * chain_->shares[c]);
}

ClassChain FitChain(const ChainTree& whole, absl::Span<const ChainRow> given,
                    const std::vector<double>& shares) {
  // Scores on held-out rows of WordNet, and of simulated trees, moved by under 0.3 points when any
  // of these was made several times larger or smaller. Each prior counts as that many changes or
  // rows.
  constexpr int kRounds = 20;
  constexpr double kFirstOdds = 0.1;  // Of a draw along an edge of mean length.
  constexpr double kRatePrior = 2;    // Towards the rate of all classes together.
  constexpr double kDestinationPrior = 2;
  constexpr double kGrowthPrior = 10;
  constexpr double kLongestGrowthStep = 0.3;
  constexpr double kFirstNoise = 0.01;
  constexpr double kNoisePrior = 10;

  std::vector<ChainRow> rows(given.begin(), given.end());
  const ChainTree tree = whole.Above(rows);
  const size_t classes = shares.size();
  // A path with no row and no fork on it counts as one edge.
  std::vector<int> marks(tree.size());
  for (const ChainRow& row : rows) marks[row.vertex] = 2;
  for (const int parent : tree.parents) marks[std::max(0, parent)] += 1;
  const auto edges =
      static_cast<double>(std::ranges::count_if(marks, [](int mark) { return mark > 1; }));
  const double first_rate = kFirstOdds * std::max(1.0, edges) / std::max(1e-9, Sum(tree.lengths));
  ClassChain chain{shares, std::vector(classes, first_rate), shares, kFirstNoise, 0};
  ChainMessages messages;
  messages.chain_ = &chain;
  for (int round = 0; round < kRounds; ++round) {
    ChainMessages::Counts counts(classes);
    messages.PassUp(tree, rows);
    messages.PassDown(tree, &counts);
    double noisy = 0;
    double total = 0;
    for (const auto& [vertex, label, weight] : rows) {
      const double right = messages.beliefs_[vertex * classes + label];
      noisy +=
          weight * (1 - right + right * messages.Shows(label, -1) / messages.Shows(label, label));
      total += weight;
    }
    chain.noise = (noisy + kNoisePrior * kFirstNoise) / (total + kNoisePrior);
    // The growth turns about the mean log size, so that it leaves the number of draws as it is.
    const double mean_x = counts.variance_x / (counts.variance + 1e-100);
    const double step =
        std::clamp((counts.surprise_x - mean_x * counts.surprise - kGrowthPrior * chain.growth) /
                       (counts.variance_xx - mean_x * counts.variance_x + kGrowthPrior),
                   -kLongestGrowthStep, kLongestGrowthStep);
    chain.growth += step;
    const double rate = (Sum(counts.draws) + 1) / (Sum(counts.exposures) + 1 / first_rate);
    const double arrivals = Sum(counts.arrivals);
    for (size_t c = 0; c < classes; ++c) {
      chain.rates[c] = (counts.draws[c] + kRatePrior) / (counts.exposures[c] + kRatePrior / rate) *
                       std::exp(-step * mean_x);
      const double expected = (shares[c] + 1 / static_cast<double>(classes)) / 2;
      chain.destinations[c] =
          (counts.arrivals[c] + kDestinationPrior * expected) / (arrivals + kDestinationPrior);
    }
  }
  return chain;
}

}  // namespace polydisc::internal
