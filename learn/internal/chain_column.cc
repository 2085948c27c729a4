#include "learn/internal/chain_column.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

// Lengths are in units of their median, so that the rates do not depend on the data's unit. The
// edges at the root count only if there are no others, since they may just keep pieces apart.
void ScaleLengths(ChainTree& tree) {
  std::vector<double> typical;
  for (const int least_parent : {1, 0}) {
    for (int v = 1; v < tree.size() && (least_parent == 1 || typical.size() < 2); ++v) {
      if (tree.parents[v] >= least_parent && tree.lengths[v] > 0)
        typical.push_back(tree.lengths[v]);
    }
  }
  if (typical.empty()) return;
  const auto middle = typical.begin() + std::ssize(typical) / 2;
  std::ranges::nth_element(typical, middle);
  for (double& length : tree.lengths) length = std::min(length / *middle, 1e12);
}

ChainTree ChainTreeOf(const Embedding& hierarchy, int k) {
  ChainTree tree{{-1}, {0}};
  const auto add = [&](int parent, const Rational& length) {
    tree.parents.push_back(parent);
    tree.lengths.push_back(std::min(length.ToDouble(), 1e300));
  };
  if (hierarchy.is_tree()) {
    for (int v = 1; v < hierarchy.size(); ++v)
      add(hierarchy.tree().parent(v), hierarchy.tree().length(v));
    tree.log_sizes.assign(tree.size(), 1);
    for (int v = tree.size(); v-- > 1;) tree.log_sizes[tree.parents[v]] += tree.log_sizes[v];
    for (double& size : tree.log_sizes) size = size == 1 ? 0 : std::log(size);
  } else {
    const DigitTree& discs = hierarchy.coordinate(k).discs;
    for (int i = 1; i < discs.size(); ++i)
      add(discs.node(i).parent, discs.node(i).radius - discs.node(discs.node(i).parent).radius);
  }
  ScaleLengths(tree);
  return tree;
}

// Each class has half a row more, so that none is impossible.
std::vector<double> SharesOf(absl::Span<const ChainRow> rows, int classes) {
  std::vector<double> shares(classes, 0.5);
  double total = 0.5 * classes;
  for (const ChainRow& row : rows) {
    shares[row.label] += row.weight;
    total += row.weight;
  }
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

ChainColumn::ChainColumn(std::shared_ptr<const Embedding> hierarchy, std::vector<ChainRow> rows)
    : hierarchy_(std::move(hierarchy)), rows_(std::move(rows)) {
  std::vector<ChainTree> trees(hierarchy_->dimension());
  for (int k = 0; k < std::ssize(trees); ++k) trees[k] = ChainTreeOf(*hierarchy_, k);
  trees_ = std::make_shared<const std::vector<ChainTree>>(std::move(trees));
}

absl::StatusOr<ChainColumn> ChainColumn::Create(std::shared_ptr<const Embedding> hierarchy,
                                                ClassChain chain, std::vector<ChainRow> rows) {
  const auto within = [&](const std::vector<double>& values, double most) {
    return values.size() == chain.shares.size() &&
           std::ranges::all_of(values, [&](double x) { return x >= 1e-40 && x <= most; });
  };
  if (chain.shares.empty() || !within(chain.shares, 1) || !within(chain.destinations, 1) ||
      !within(chain.rates, 1e40) || !(chain.noise > 0 && chain.noise <= 1) ||
      !(std::abs(chain.growth) <= 10))
    return BadInput("the numbers of a chain are out of range");
  for (const auto& [vertex, label, weight] : rows) {
    if (vertex < 0 || vertex >= hierarchy->size() || label < 0 || label >= chain.classes() ||
        !(weight > 0 && weight <= 1e30))
      return BadInput("a row of a chain has no vertex, class or weight");
  }
  ChainColumn column(std::move(hierarchy), std::move(rows));
  column.chain_ = std::move(chain);
  return column;
}

ChainColumn::Part ChainColumn::PartFor(int k, std::vector<ChainRow> rows) const {
  if (!hierarchy_->is_tree()) {
    for (ChainRow& row : rows) row.vertex = hierarchy_->coordinate(k).nodes[row.vertex];
  }
  ChainTree tree = (*trees_)[k].Above(rows);
  return {std::move(tree), std::move(rows)};
}

void ChainColumn::FitOnTree(const Part& part, absl::Span<const int> fold_of, Workers& workers,
                            std::vector<double>& held_out) {
  // Past this many rows, one of them has next to no say in the rates.
  constexpr size_t kFewRows = 1000;
  const int classes = chain_.classes();
  const int folds = rows_.size() <= kFewRows ? std::ranges::max(fold_of) + 1 : 0;
  workers.ForEach(folds + 1, [&](size_t task) {
    const int fold = static_cast<int>(task) - 1;
    std::vector<ChainRow> fitted;
    for (size_t i = 0; i < rows_.size(); ++i) {
      if (fold_of[i] != fold) fitted.push_back(part.rows[i]);
    }
    const ClassChain chain = FitChain(part.tree, fitted, SharesOf(fitted, classes));
    if (fold < 0) chain_ = chain;
    if (fold < 0 && folds > 0) return;
    ChainMessages messages;
    messages.Pass(part.tree, chain, part.rows);
    for (size_t i = 0; i < rows_.size(); ++i) {
      if (fold < 0 || fold_of[i] == fold)
        messages.AddHeldOut(part.rows[i].vertex, 1, &held_out[i * classes]);
    }
  });
}

// The mean over the trees has no likelihood for EM to raise. So the rate and then the noise rise by
// steps for as long as the rows, each held out in turn, grow more probable on a sample of the
// trees.
void ChainColumn::FitOnGraph(const std::vector<Part>& parts, std::vector<double>& held_out) {
  constexpr double kFirstRate = 0.01;
  constexpr double kFirstNoise = 0.01;
  constexpr double kStep = 4;
  constexpr size_t kSampledTrees = 8;
  const size_t classes = chain_.shares.size();
  ChainMessages messages;
  const auto hold_out = [&](const ClassChain& chain, size_t trees) {
    std::ranges::fill(held_out, 0);
    for (size_t k = 0; k < trees; ++k) {
      const Part& part = parts[k * parts.size() / trees];
      messages.Pass(part.tree, chain, part.rows);
      for (size_t i = 0; i < rows_.size(); ++i)
        messages.AddHeldOut(part.rows[i].vertex, 1 / static_cast<double>(trees),
                            &held_out[i * classes]);
    }
  };
  double best = -HUGE_VAL;
  const auto improves = [&](double rate, double noise) {
    const ClassChain chain{chain_.shares, std::vector(classes, rate), chain_.shares, noise};
    hold_out(chain, std::min(kSampledTrees, parts.size()));
    double score = 0;
    for (size_t i = 0; i < rows_.size(); ++i)
      score += rows_[i].weight * std::log(held_out[i * classes + rows_[i].label]);
    if (score <= best) return false;
    best = score;
    chain_ = chain;
    return true;
  };
  for (double rate = kFirstRate; rate < 100 && improves(rate, kFirstNoise);) rate *= kStep;
  for (double noise = kStep * kFirstNoise; noise < 1 && improves(chain_.rates[0], noise);)
    noise *= kStep;
  hold_out(chain_, parts.size());
}

absl::StatusOr<ChainColumn> ChainColumn::Fit(std::shared_ptr<const Embedding> hierarchy,
                                             std::vector<ChainRow> rows, int classes,
                                             absl::Span<const int> fold_of, Workers& workers,
                                             std::vector<double>& held_out) {
  ChainColumn column(std::move(hierarchy), std::move(rows));
  std::vector<Part> parts(column.trees_->size());
  for (int k = 0; k < std::ssize(parts); ++k) {
    parts[k] = column.PartFor(k, column.rows_);
    if (static_cast<double>(parts[k].tree.size() + std::ssize(column.rows_)) * classes >
        kMaxBeliefs)
      return BadInput("the rows and their ancestors, times ", classes,
                      " classes, are past the limit of 2*10^8");
  }
  column.chain_.shares = SharesOf(column.rows_, classes);
  held_out.assign(column.rows_.size() * classes, 0);
  if (column.hierarchy_->is_tree()) {
    column.FitOnTree(parts[0], fold_of, workers, held_out);
  } else {
    column.FitOnGraph(parts, held_out);
  }
  return column;
}

std::vector<double> ChainColumn::Predict(absl::Span<const int> vertices) const {
  std::vector<ChainRow> all = rows_;
  for (const int vertex : vertices) all.push_back({vertex, 0});
  const size_t classes = chain_.classes();
  std::vector<double> probabilities(vertices.size() * classes);
  ChainMessages messages;
  for (int k = 0; k < std::ssize(*trees_); ++k) {
    const Part part = PartFor(k, all);
    messages.Pass(part.tree, chain_, absl::MakeConstSpan(part.rows).first(rows_.size()));
    for (size_t i = 0; i < vertices.size(); ++i)
      messages.AddPrediction(part.rows[rows_.size() + i].vertex,
                             1 / static_cast<double>(trees_->size()), &probabilities[i * classes]);
  }
  return probabilities;
}

}  // namespace polydisc::internal
