// What the two ways of fitting a DiscModel take and give.

#ifndef POLYDISC_LEARN_INTERNAL_SCORE_PROBLEM_H_
#define POLYDISC_LEARN_INTERNAL_SCORE_PROBLEM_H_

#include <vector>

#include "learn/disc_model.h"
#include "learn/internal/tree_smoother.h"

namespace polydisc::internal {

// A number for each output and each row.
using Outputs = std::vector<std::vector<double>>;

struct ScoreProblem {
  TreeSmoother::Loss loss;

  // -1 or 1 for each class. A trait has been scaled to mean 0 and variance 1.
  Outputs targets;
  DiscFitOptions options;
  std::vector<ColumnKind> kinds = {};

  // Each row's vertex in the first hierarchy, or empty if there is none.
  std::vector<int> vertices = {};

  // The columns, once for each way of setting their spreads that is to be tried, simplest first.
  std::vector<std::vector<SmoothingTree>> variants = {};
};

struct ScoreSolution {
  // Of every row, fitted or not.
  Outputs Scores(const ScoreProblem& problem) const {
    const std::vector<SmoothingTree>& trees = problem.variants[variant];
    Outputs scores(values.size(), std::vector<double>(problem.targets[0].size()));
    for (size_t c = 0; c < scores.size(); ++c) {
      for (size_t j = 0; j < trees.size(); ++j) {
        for (int row = 0; row < std::ssize(scores[c]); ++row)
          scores[c][row] += trees[j].Part(values[c][j], row);
      }
    }
    return scores;
  }

  size_t variant = 0;

  // That of the hierarchies, and that of each column.
  double regularization = 1;
  std::vector<double> penalties;

  // For each output and each column, that column's part of the score at each node.
  std::vector<std::vector<std::vector<double>>> values;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_SCORE_PROBLEM_H_
