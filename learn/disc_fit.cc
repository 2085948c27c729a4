// Fits a DiscModel, and measures it on rows that had no say in it.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/workers.h"
#include "learn/disc_model.h"
#include "learn/internal/hull_feature.h"
#include "learn/internal/mixed_model.h"
#include "learn/internal/penalty_path.h"
#include "learn/internal/trait_variance.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::Outputs;
using internal::ScoreProblem;
using internal::SmoothingTree;
using Loss = internal::TreeSmoother::Loss;

// An edge's spread is its length, in units of the mean, as if each disc along it had its own
// weight. In a hierarchy it is multiplied by the number of rows below it to the power `growth`.
SmoothingTree ToSmoothingTree(const internal::Spanned& spanned, std::vector<double> lengths,
                              double growth) {
  SmoothingTree tree{spanned.hull.parents, std::move(lengths), spanned.rows, spanned.shares};
  if (internal::IsOrdinary(spanned.hull)) growth = 0;
  std::vector<double> below(tree.parents.size());
  for (const int node : spanned.rows) ++below[node];
  for (size_t i = below.size(); i-- > 1;) {
    below[tree.parents[i]] += below[i];
    tree.spreads[i] = std::max(1e-12, tree.spreads[i]) * std::pow(below[i], growth);
  }
  tree.spreads[0] = 100;
  // All rows bear on a slope, so it needs little holding back.
  if (!tree.shares.empty()) tree.spreads[1] = 10;
  return tree;
}

absl::Status CheckProblem(absl::Span<const Feature> features, size_t rows, double outputs,
                          const DiscFitOptions& options) {
  if (rows == 0 || features.empty()) return BadInput("a fit needs a row and a column of inputs");
  if (static_cast<double>(rows * (features.size() + 1)) * outputs * options.folds > 2e8) {
    return BadInput(rows, " rows, ", features.size(), " columns and ", outputs,
                    " classes are past the limit of 2*10^8 scores over all folds");
  }
  RETURN_IF_ERROR(options.Check());
  for (const Feature& feature : features) {
    if (feature.size() != rows)
      return BadInput("a column has ", feature.size(), " rows, and the targets have ", rows);
  }
  return absl::OkStatus();
}

class Fitter {
 public:
  explicit Fitter(ScoreProblem problem)
      : problem_(std::move(problem)), all_(problem_.targets[0].size()) {
    std::iota(all_.begin(), all_.end(), 0);
  }

  // The model's scores are offset + unit * those of the problem.
  absl::StatusOr<DiscFit> Run(absl::Span<const Feature> features, double offset, double unit) {
    ASSIGN_OR_RETURN(std::vector<DiscModel::Hull> hulls, Span(features));
    if (const auto* const first =
            std::ranges::find(features, ColumnKind::kVertices, &Feature::kind);
        first != features.end())
      problem_.vertices = first->vertices;
    folds_ = internal::SplitIntoFolds(problem_, all_);
    Solve();
    const size_t outputs = problem_.targets.size();
    for (size_t j = 0; j < hulls.size(); ++j) {
      for (size_t i = 0; i < hulls[j].parents.size(); ++i) {
        for (size_t c = 0; c < outputs; ++c) {
          hulls[j].scores.push_back(fit_.solution.values[c][j][i] * (unit * fit_.sharpness) +
                                    (j == 0 ? offset + Shift(c) : 0));
        }
      }
    }
    const bool trait = problem_.loss == Loss::kSquared;
    const bool validated = !fit_.held_out.empty();
    ASSIGN_OR_RETURN(DiscModel model,
                     trait && validated
                         ? DiscModel::CreateTrait(std::move(hulls), Uncertainty(unit))
                         : DiscModel::Create(std::move(hulls), static_cast<int>(outputs)));
    DiscFit fit{std::move(model), fit_.solution.regularization,
                Judge(fit_.solution.Scores(problem_)).first, std::nullopt};
    if (validated) std::tie(fit.validated_score, fit.validated_loss) = Judge(fit_.held_out);
    if (trait) fit.variance_shares = VarianceShares();
    return fit;
  }

 private:
  // Adding this to a class's score multiplies its probability by its weight.
  double Shift(size_t c) const {
    return problem_.loss == Loss::kHinge ? std::log(problem_.options.class_weights[c] + 1e-300) : 0;
  }

  // R^2; or the accuracy and the mean loss, with each row weighted as its class is.
  std::pair<double, double> Judge(const Outputs& scores) const {
    const Outputs& targets = problem_.targets;
    double score = 0;
    double loss = 0;
    double total = 1e-300;
    std::vector<double> own(scores.size());
    for (const int row : all_) {
      if (problem_.loss == Loss::kSquared) {
        score += 1 - std::pow(scores[0][row] - targets[0][row], 2);
        ++total;
        continue;
      }
      size_t truth = 0;
      for (size_t c = 0; c < own.size(); ++c) {
        own[c] = scores[c][row] * fit_.sharpness + Shift(c);
        if (targets[c][row] > 0) truth = c;
      }
      const double weight = problem_.options.class_weights[truth];
      score +=
          std::ranges::max_element(own) == own.begin() + static_cast<int64_t>(truth) ? weight : 0;
      loss -= weight * std::log(DiscModel::Probabilities(own)[truth] + 1e-300);
      total += weight;
    }
    return {score / total, loss / total};
  }

  // A large group changes class somewhat more readily than one row does. For a trait, the rows say
  // how much.
  absl::StatusOr<std::vector<DiscModel::Hull>> Span(absl::Span<const Feature> features) {
    std::vector<double> growths = {0, 1, 2};
    if (problem_.loss == Loss::kHinge) growths.assign(1, 0.3);
    problem_.variants.resize(growths.size());
    std::vector<DiscModel::Hull> hulls;
    for (const Feature& feature : features) {
      ASSIGN_OR_RETURN(internal::Spanned spanned, internal::SpanFeature(feature));
      const std::vector<double> lengths = internal::RelativeLengths(spanned.hull);
      for (size_t k = 0; k < growths.size(); ++k)
        problem_.variants[k].push_back(ToSmoothingTree(spanned, lengths, growths[k]));
      problem_.kinds.push_back(feature.kind());
      hulls.push_back(std::move(spanned.hull));
    }
    return hulls;
  }

  // The best of several penalties on some held-out rows is too good on those same rows. So the
  // whole fit, with that choice, is made again without each fold. The luck in the choice shrinks as
  // the rows grow, and past 5,000 it is not worth six times the work along the path.
  void Solve() {
    internal::Workers workers(problem_.options.threads);
    const bool mixed = internal::IsMixedModel(problem_);
    if (!mixed && all_.size() > 5000) {
      fit_ = internal::FitAlongPath(problem_, all_, workers);
      return;
    }
    Outputs held_out = folds_.fitted.empty() ? Outputs() : problem_.targets;
    workers.ForEach(folds_.fitted.size() + 1, [&](size_t k) {
      const std::vector<int>& rows = k == 0 ? all_ : folds_.fitted[k - 1];
      internal::Workers alone(1);
      internal::PathFit fit;
      if (mixed) {
        fit.solution = internal::FitMixedModel(problem_, rows);
      } else {
        fit = internal::FitAlongPath(problem_, rows, alone);
      }
      if (k == 0) {
        fit_ = std::move(fit);
        return;
      }
      const Outputs scores = fit.solution.Scores(problem_);
      for (size_t c = 0; c < scores.size(); ++c) {
        for (const int row : folds_.held_out[k - 1]) held_out[c][row] = scores[c][row];
      }
    });
    fit_.held_out = std::move(held_out);
  }

  std::vector<DiscModel::Uncertainty::Column> VariancesGiven(absl::Span<const int> rows) const {
    const std::vector<SmoothingTree>& trees = problem_.variants[fit_.solution.variant];
    std::vector<DiscModel::Uncertainty::Column> columns(trees.size());
    for (size_t j = 0; j < trees.size(); ++j)
      columns[j] = internal::VarianceOnTree(trees[j], fit_.solution.penalties[j], rows);
    return columns;
  }

  DiscModel::Uncertainty Uncertainty(double unit) const {
    const std::vector<SmoothingTree>& trees = problem_.variants[0];
    std::vector<double> errors;
    for (size_t fold = 0; fold < folds_.fitted.size(); ++fold) {
      const std::vector<DiscModel::Uncertainty::Column> columns =
          VariancesGiven(folds_.fitted[fold]);
      for (const int row : folds_.held_out[fold]) {
        double variance = 1;
        double factor = 1;
        for (size_t j = 0; j < trees.size(); ++j) {
          if (trees[j].shares.empty()) {
            variance += columns[j].variances[trees[j].rows[row]];
          } else {
            factor *= 1 + std::pow(trees[j].shares[row], 2) * columns[j].rate;
          }
        }
        errors.push_back(unit * std::abs(fit_.held_out[0][row] - problem_.targets[0][row]) /
                         std::sqrt(variance * factor));
      }
    }
    std::ranges::sort(errors);
    std::vector<double> kept(std::min<size_t>(errors.size(), 2000));
    for (size_t i = 0; i < kept.size(); ++i)
      kept[i] = errors[(2 * i + 1) * errors.size() / (2 * kept.size())];
    return {VariancesGiven(all_), std::move(kept)};
  }

  // A fitted part varies less than the true one, since the penalty shrinks it. Its covariance with
  // the residuals makes that up. What two columns have in common is left out, as it may be
  // negative; but not among hierarchies, which may be the coordinates of one embedding.
  std::vector<double> VarianceShares() const {
    const std::vector<SmoothingTree>& trees = problem_.variants[0];
    const std::vector<double>& trait = problem_.targets[0];
    Outputs parts(trees.size(), std::vector<double>(all_.size()));
    std::vector<double> residuals = trait;
    std::vector<double> of_hierarchies(all_.size());
    for (size_t j = 0; j < trees.size(); ++j) {
      for (const int row : all_) parts[j][row] = trees[j].Part(fit_.solution.values[0][j], row);
      const double mean =
          std::accumulate(parts[j].begin(), parts[j].end(), 0.0) / static_cast<double>(all_.size());
      for (const int row : all_) {
        residuals[row] -= parts[j][row] -= mean;
        if (problem_.kinds[j] == ColumnKind::kVertices) of_hierarchies[row] += parts[j][row];
      }
    }
    const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    std::vector<double> shares(trees.size());
    double total = std::max(1e-30, dot(residuals, trait));
    for (size_t j = 0; j < trees.size(); ++j) {
      const bool hierarchy = problem_.kinds[j] == ColumnKind::kVertices;
      total += shares[j] = std::max(
          0.0, dot(parts[j], hierarchy ? of_hierarchies : parts[j]) + dot(parts[j], residuals));
    }
    for (double& share : shares) share /= total;
    return shares;
  }

  ScoreProblem problem_;
  std::vector<int> all_;
  internal::Folds folds_;
  internal::PathFit fit_;
};

}  // namespace

absl::Status DiscFitOptions::Check() const {
  if (folds < 2 || folds > 100) return BadInput("the folds must be from 2 to the limit of 100");
  if (regularization && !(*regularization >= 1e-9 && *regularization <= 1e9))
    return BadInput("the regularisation must be from 1e-9 to 1e9");
  return absl::OkStatus();
}

absl::StatusOr<DiscFit> FitClassifier(absl::Span<const Feature> features,
                                      absl::Span<const int> labels, const DiscFitOptions& options) {
  if (!labels.empty() && std::ranges::min(labels) < 0) return BadInput("a label is negative");
  const double needed = labels.empty() ? 0 : std::ranges::max(labels) + 1.0;
  RETURN_IF_ERROR(CheckProblem(features, labels.size(), needed, options));
  DiscFitOptions own = options;
  if (own.class_weights.empty()) own.class_weights.assign(static_cast<size_t>(needed), 1);
  if (static_cast<double>(own.class_weights.size()) < needed ||
      !std::ranges::all_of(own.class_weights, [](double w) { return w >= 0 && w <= 1e30; }))
    return BadInput("each class needs a weight, from 0 to 10^30");
  Outputs targets(own.class_weights.size(), std::vector<double>(labels.size(), -1));
  std::vector<double> counts(targets.size());
  for (size_t row = 0; row < labels.size(); ++row) {
    targets[labels[row]][row] = 1;
    counts[labels[row]] += own.class_weights[labels[row]];
  }
  ASSIGN_OR_RETURN(DiscFit fit,
                   Fitter({Loss::kHinge, std::move(targets), own}).Run(features, 0, 1));
  fit.baseline_score =
      std::ranges::max(counts) / std::accumulate(counts.begin(), counts.end(), 1e-300);
  return fit;
}

absl::StatusOr<DiscFit> FitTrait(absl::Span<const Feature> features,
                                 absl::Span<const double> values, const DiscFitOptions& options) {
  RETURN_IF_ERROR(CheckProblem(features, values.size(), 1, options));
  const auto count = static_cast<double>(values.size());
  const auto [least, most] = std::ranges::minmax(values);
  const double mean =
      least == most ? least : std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  if (!std::isfinite(squares))
    return BadInput("the values of the trait are too large, or not finite");
  const double deviation = std::sqrt(squares / count);
  const double unit = deviation > 0 ? deviation : 1;
  Outputs targets(1);
  for (const double value : values) targets[0].push_back((value - mean) / unit);
  ASSIGN_OR_RETURN(DiscFit fit,
                   Fitter({Loss::kSquared, std::move(targets), options}).Run(features, mean, unit));
  fit.deviation = deviation;
  fit.baseline_score = deviation > 0 ? 0 : 1;
  return fit;
}

}  // namespace polydisc
