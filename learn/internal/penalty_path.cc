#include "learn/internal/penalty_path.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/types/span.h"
#include "field/support/first_numbers.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

struct Verdict {
  double loss = HUGE_VAL;  // What the penalty is chosen by, since it is less noisy than accuracy.
  double sharpness = 1;    // The factor on a classifier's scores that gives that loss.
};

Verdict JudgeTrait(const Outputs& scores, const Outputs& targets, absl::Span<const int> rows) {
  double squares = 0;
  for (const int row : rows) squares += std::pow(scores[0][row] - targets[0][row], 2);
  return {squares};
}

// The cross-entropy of the softmax, at the sharpness that Newton's method finds. As in Platt's
// scaling, a label is not taken as quite certain, so that the sharpness stays finite.
Verdict JudgeClasses(const Outputs& scores, const Outputs& targets, absl::Span<const int> rows) {
  const double doubt = 1 / static_cast<double>(rows.size() + 2);
  Verdict verdict{.sharpness = 3};
  std::vector<double> own(scores.size());
  for (int round = 0; round < 20; ++round) {
    double slope = 0;
    double curvature = 1e-9;
    verdict.loss = 0;
    for (const int row : rows) {
      for (size_t c = 0; c < own.size(); ++c) own[c] = scores[c][row];
      const double best = std::ranges::max(own);
      double total = 0;
      double mean = 0;
      double square = 0;
      double wanted = 0;
      for (size_t c = 0; c < own.size(); ++c) {
        const double gap = own[c] - best;
        const double weight = std::exp(verdict.sharpness * gap);
        total += weight;
        mean += weight * gap;
        square += weight * gap * gap;
        wanted +=
            gap * (doubt / static_cast<double>(own.size()) + (targets[c][row] > 0 ? 1 - doubt : 0));
      }
      verdict.loss += std::log(total) - verdict.sharpness * wanted;
      slope += mean / total - wanted;
      curvature += square / total - std::pow(mean / total, 2);
    }
    const double next = std::clamp(verdict.sharpness - slope / curvature, verdict.sharpness / 2,
                                   verdict.sharpness * 2);
    if (std::abs(next / verdict.sharpness - 1) < 0.03) break;
    verdict.sharpness = next;
  }
  return verdict;
}

// Sets all of `fit` but the values. It goes down the path from warm starts. A classifier, whose
// steps are dear, stops once the held-out loss rises.
void ChoosePenalty(const ScoreProblem& problem, absl::Span<const int> rows, Workers& workers,
                   PathFit& fit) {
  const bool trait = problem.loss == TreeSmoother::Loss::kSquared;
  std::vector<double> path = {30, 3, 1, 0.3, 0.1, 0.03};
  if (trait) path = {1000, 300, 100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 0.001};
  if (problem.options.regularization) path.assign(1, *problem.options.regularization);
  fit.solution.regularization = path[path.size() / 2];
  const Folds folds = SplitIntoFolds(problem, rows);
  const size_t count = folds.fitted.size();
  Outputs scores = problem.targets;
  double least = HUGE_VAL;
  for (size_t variant = 0; variant < problem.variants.size() && count > 0; ++variant) {
    std::vector<TreeSmoother> smoothers;
    for (const std::vector<double>& targets : problem.targets) {
      for (const std::vector<int>& fitted : folds.fitted)
        smoothers.emplace_back(problem.variants[variant], problem.loss, targets, fitted);
    }
    for (const double regularization : path) {
      workers.ForEach(smoothers.size(), [&](size_t k) {
        smoothers[k].Fit(regularization, trait ? 1e-3 : 0.1);
        for (const int row : folds.held_out[k % count])
          scores[k / count][row] = smoothers[k].Score(row);
      });
      const Verdict verdict = (trait ? JudgeTrait : JudgeClasses)(scores, problem.targets, rows);
      if (verdict.loss < least) {
        least = verdict.loss;
        fit.solution.variant = variant;
        fit.solution.regularization = regularization;
        fit.sharpness = verdict.sharpness;
        fit.held_out = scores;
      } else if (!trait && regularization < 1) {
        break;
      }
    }
  }
}

}  // namespace

PathFit FitAlongPath(const ScoreProblem& problem, absl::Span<const int> rows, Workers& workers) {
  PathFit fit;
  ChoosePenalty(problem, rows, workers, fit);
  ScoreSolution& solution = fit.solution;
  const std::vector<SmoothingTree>& trees = problem.variants[solution.variant];
  solution.penalties.assign(trees.size(), solution.regularization);
  solution.values.resize(problem.targets.size());
  workers.ForEach(problem.targets.size(), [&](size_t c) {
    TreeSmoother smoother(trees, problem.loss, problem.targets[c], rows);
    smoother.Fit(solution.regularization, 1e-4);
    for (int j = 0; j < std::ssize(trees); ++j) solution.values[c].push_back(smoother.values(j));
  });
  return fit;
}

Folds SplitIntoFolds(const ScoreProblem& problem, absl::Span<const int> rows) {
  const int n = static_cast<int>(rows.size());
  std::vector<int> groups;
  for (size_t i = 0; i < rows.size() && !problem.vertices.empty(); ++i)
    groups.push_back(problem.vertices[rows[i]]);
  auto distinct = static_cast<int>(std::set(groups.begin(), groups.end()).size());
  if (distinct < 2) {
    groups = FirstNumbers(n);
    distinct = n;
  }
  const int count = std::min(problem.options.folds, distinct);
  Folds folds;
  if (count < 2) return folds;
  folds.fitted.resize(count);
  folds.held_out.resize(count);
  const std::vector<int> fold_of = Random(problem.options.seed).FoldsOfGroups(groups, count);
  for (int i = 0; i < n; ++i) {
    for (int fold = 0; fold < count; ++fold)
      (fold == fold_of[i] ? folds.held_out : folds.fitted)[fold].push_back(rows[i]);
  }
  return folds;
}

}  // namespace polydisc::internal
