#include "learn/internal/tree_fit.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

// Folds are held out until they have this many rows, which gives an accuracy to about a point.
constexpr size_t kEnoughHeldOut = 2000;

// The share of its loss by which a fork's step must gain, in a trial and in the last fit.
constexpr double kTrialTolerance = 1e-3;
constexpr double kFinalTolerance = 1e-4;

ClassifierColumn DescribeColumn(const Feature& feature) {
  ClassifierColumn column{feature.kind()};
  const auto rows = static_cast<double>(feature.size());
  if (column.kind == ColumnKind::kNumbers) {
    double variance = 0;
    for (const double x : feature.numbers) column.origin += x / rows;
    for (const double x : feature.numbers)
      variance += (x - column.origin) * (x - column.origin) / rows;
    const auto [least, most] = std::ranges::minmax(feature.numbers);
    if (least == most) column.origin = least;
    if (least < most && variance > 0) column.unit = std::sqrt(variance);
  }
  absl::flat_hash_map<absl::string_view, int> counts;
  for (const std::string& category : feature.categories) ++counts[category];
  for (const std::vector<std::string>& tags : feature.tags) {
    for (const std::string& tag : tags) ++counts[tag];
  }
  for (const auto& [word, count] : counts) column.words.emplace_back(word);
  std::ranges::sort(column.words);
  // This is the inverse document frequency of text search.
  for (size_t k = 0; k < column.words.size() && column.kind == ColumnKind::kTags; ++k)
    column.rarities.push_back(std::log(1 + rows / counts[column.words[k]]));
  return column;
}

class TreeFitter {
 public:
  TreeFitter(absl::Span<const Feature> features, absl::Span<const int> labels,
             absl::Span<const double> weights, ClassTree classes, const DiscFitOptions& options)
      : features_(features),
        labels_(labels),
        weights_(weights),
        options_(options),
        workers_(options.threads),
        parts_{{}, std::move(classes), {}},
        class_leaves_(parts_.classes.Leaves()),
        all_(FirstNumbers(static_cast<int>(labels.size()))) {
    // The rows of one vertex of the first hierarchy stay in one fold, as a new species would have
    // none.
    const auto column = std::ranges::find(features, ColumnKind::kVertices, &Feature::kind);
    const bool by_vertex = column != features.end() &&
                           std::ranges::min(column->vertices) < std::ranges::max(column->vertices);
    fold_of_ =
        Random(options.seed).FoldsOfGroups(by_vertex ? column->vertices : all_, options.folds);
    for (const int label : labels) leaves_.push_back(class_leaves_[label]);
  }

  absl::StatusOr<TreeFit> Run() && {
    RETURN_IF_ERROR(ReadColumns());
    const int chains = static_cast<int>(rows_.chains.size());
    parts_.forks = ForkWeights::OfChains(parts_.classes.size(), chains, parts_.inputs());
    double penalty = options_.regularization.value_or(1);
    std::optional<ClassScores> validated;
    if (chains == 1 && features_.size() == 1) {
      // The chain's probabilities are exact for it, and there is nothing to weigh them with.
      if (all_.size() > 1) validated = Tally().Add(*this, parts_.forks, all_).Mean();
    } else {
      if (all_.size() > 1) validated = ChoosePenalty(penalty);
      parts_.forks = FitterOf(all_).Fit(penalty, kFinalTolerance, workers_);
      // More digits would only lengthen the saved file.
      for (auto& [node, weight] : parts_.forks.by_input.entries)
        weight = std::round(weight * 1e5) / 1e5;
    }
    // Now the chains may see each row's own class.
    for (size_t j = 0, h = 0; j < features_.size(); ++j) {
      if (const std::optional<ChainColumn>& chain = parts_.columns[j].chain)
        rows_.chains[h++] = parts_.classes.LogReach(chain->Predict(features_[j].vertices));
    }
    const ClassScores training = Tally().Add(*this, parts_.forks, all_).Mean();
    const ClassScores baseline = Baseline();
    return TreeFit{TreeClassifier(std::make_shared<const ClassifierParts>(std::move(parts_))),
                   penalty, training, validated, baseline};
  }

 private:
  // Adds up the scores of rows.
  struct Tally {
    void Add(const TreeFitter& fitter, int row, int answer, double probability) {
      const ClassTree& tree = fitter.parts_.classes;
      const int truth = fitter.labels_[row];
      const double weight = fitter.weights_[row] * (tree.weights.empty() ? 1 : tree.weights[truth]);
      total += weight;
      sums.accuracy += answer == truth ? weight : 0;
      sums.loss -= weight * std::log(probability + 1e-300);
      if (tree.is_flat()) return;
      int ancestor = answer;
      for (int other = truth; other != ancestor;)
        (other > ancestor ? other : ancestor) = tree.parents[std::max(other, ancestor)];
      sums.distance +=
          weight * (tree.depths[answer] + tree.depths[truth] - 2 * tree.depths[ancestor]);
    }

    Tally& Add(TreeFitter& fitter, const ForkWeights& forks, absl::Span<const int> rows) {
      const ClassTree& tree = fitter.parts_.classes;
      std::vector<std::pair<int, double>> answers(rows.size());
      fitter.workers_.ForRanges(rows.size(), [&](size_t begin, size_t end) {
        std::vector<double> reach;
        for (size_t i = begin; i < end; ++i) {
          forks.Reach(tree.parents, fitter.rows_, rows[i], reach);
          tree.Weigh(fitter.class_leaves_, reach);
          answers[i] = {tree.Choose(reach, 0.5), reach[fitter.leaves_[rows[i]]]};
        }
      });
      for (size_t i = 0; i < rows.size(); ++i)
        Add(fitter, rows[i], answers[i].first, answers[i].second);
      return *this;
    }

    ClassScores Mean() const {
      return total > 0
                 ? ClassScores{sums.accuracy / total, sums.distance / total, sums.loss / total}
                 : sums;
    }

    ClassScores sums;
    double total = 0;
  };

  absl::Status ReadColumns() {
    for (const Feature& feature : features_) parts_.columns.push_back(DescribeColumn(feature));
    rows_ = parts_.Encode(features_, 0, all_.size());
    for (size_t j = 0; j < features_.size(); ++j) {
      if (!features_[j].hierarchy) continue;
      if (static_cast<double>(all_.size() * (rows_.chains.size() + 1)) * parts_.classes.size() >
          kMaxBeliefs)
        return BadInput(
            "the rows times the hierarchies times the classes are past the limit of 2*10^8");
      std::vector<ChainRow> rows(all_.size());
      for (const int i : all_) rows[i] = {features_[j].vertices[i], labels_[i], weights_[i]};
      std::vector<double> held_out;
      ASSIGN_OR_RETURN(parts_.columns[j].chain,
                       ChainColumn::Fit(features_[j].hierarchy, std::move(rows),
                                        parts_.classes.classes, fold_of_, workers_, held_out));
      rows_.chains.push_back(parts_.classes.LogReach(held_out));
    }
    return absl::OkStatus();
  }

  ForkFitter FitterOf(absl::Span<const int> fitted) const {
    return {parts_.classes.parents, rows_, parts_.inputs(), leaves_, weights_, fitted};
  }

  // Lowers the penalty by steps, for as long as the loss of the held-out rows falls. It is less
  // noisy than their accuracy.
  ClassScores ChoosePenalty(double& penalty) {
    constexpr double kStep = 3;
    constexpr double kLeastPenalty = 1e-4;
    std::vector<ForkFitter> fitters;
    std::vector<std::vector<int>> held_out;
    for (size_t fold = 0, count = 0; count < std::min(kEnoughHeldOut, all_.size()); ++fold) {
      std::vector<int> fitted;
      held_out.emplace_back();
      for (const int i : all_)
        (std::cmp_equal(fold_of_[i], fold) ? held_out.back() : fitted).push_back(i);
      count += held_out.back().size();
      fitters.push_back(FitterOf(fitted));
    }
    // The inputs of tags are small, and so need larger weights.
    const bool has_tags =
        std::ranges::count(parts_.columns, ColumnKind::kTags, &ClassifierColumn::kind) > 0;
    std::optional<ClassScores> best;
    double trial = options_.regularization.value_or(has_tags ? 0.3 : 30);
    while (!best || trial >= kLeastPenalty) {
      std::vector<ForkWeights> fits(fitters.size());
      const auto fit = [&](size_t k) {
        fits[k] = fitters[k].Fit(trial, kTrialTolerance, workers_);
      };
      fitters.size() == 1 ? fit(0) : workers_.ForEach(fitters.size(), fit);
      Tally tally;
      for (size_t k = 0; k < fits.size(); ++k) tally.Add(*this, fits[k], held_out[k]);
      if (best && tally.Mean().loss >= best->loss * (1 - kTrialTolerance)) break;
      best = tally.Mean();
      penalty = trial;
      if (options_.regularization) break;
      trial /= kStep;
    }
    return *best;
  }

  ClassScores Baseline() const {
    const ClassTree& tree = parts_.classes;
    std::vector<double> reach(tree.size());
    double total = 0;
    for (const int i : all_) total += weights_[i];
    for (const int i : all_) {
      for (int v = leaves_[i]; v >= 0; v = tree.parents[v]) reach[v] += weights_[i] / total;
    }
    tree.Weigh(class_leaves_, reach);
    const int answer = tree.Choose(reach, 0.5);
    Tally tally;
    for (const int i : all_) tally.Add(*this, i, answer, reach[leaves_[i]]);
    return tally.Mean();
  }

  absl::Span<const Feature> features_;
  absl::Span<const int> labels_;
  absl::Span<const double> weights_;
  DiscFitOptions options_;
  Workers workers_;
  ClassifierParts parts_;
  std::vector<int> class_leaves_;
  std::vector<int> all_;
  std::vector<int> fold_of_;
  std::vector<int> leaves_;  // Of the rows.
  ForkRows rows_;
};

}  // namespace

absl::Status CheckFeatures(absl::Span<const Feature> features, size_t rows) {
  for (const Feature& feature : features) {
    if (feature.size() != rows)
      return BadInput("a column has ", feature.size(), " rows, not ", rows);
    if (!feature.discs.empty())
      return BadInput("a column of elements or discs needs the model 'discs'");
    for (const int v : feature.vertices) {
      if (v < 0 || v >= feature.hierarchy->size())
        return BadInput("the hierarchy has no vertex ", v);
    }
    if (!std::ranges::all_of(feature.numbers, [](double x) { return std::abs(x) <= 1e150; }))
      return BadInput("a real number is past the limit of 10^150, or is not a number");
  }
  return absl::OkStatus();
}

absl::StatusOr<TreeFit> FitTreeClassifier(absl::Span<const Feature> features,
                                          absl::Span<const int> labels,
                                          absl::Span<const double> weights, ClassTree classes,
                                          const DiscFitOptions& options) {
  RETURN_IF_ERROR(CheckFeatures(features, labels.size()));
  // A row is copied for each fork above its class, and has a score for each class.
  std::vector<double> forks_above(classes.size(), 1);
  for (int v = 1; v < classes.size() && !classes.is_flat(); ++v)
    forks_above[v] += forks_above[classes.parents[v]];
  double copies = 0;
  for (const int label : labels) copies += forks_above[label];
  if (copies > 2e7)
    return BadInput("the rows times the depth of their classes are past the limit of 2*10^7");
  if (static_cast<double>(labels.size()) * classes.size() > 2e10)
    return BadInput("the rows times the classes are past the limit of 2*10^10");
  return TreeFitter(features, labels, weights, std::move(classes), options).Run();
}

}  // namespace polydisc::internal
