// Fits scores to any columns, with one weight of the penalty for them all. It tries a falling
// sequence of weights, the *path*, and takes the one that does best in cross-validation.

#ifndef POLYDISC_LEARN_INTERNAL_PENALTY_PATH_H_
#define POLYDISC_LEARN_INTERNAL_PENALTY_PATH_H_

#include <vector>

#include "absl/types/span.h"
#include "field/support/workers.h"
#include "learn/internal/score_problem.h"

namespace polydisc::internal {

struct PathFit {
  ScoreSolution solution;

  // The factor on a classifier's scores with which their softmax fits held-out labels best.
  double sharpness = 1;

  // The score of each fitted row when its fold was held out. Empty for a single row.
  Outputs held_out;
};

PathFit FitAlongPath(const ScoreProblem& problem, absl::Span<const int> rows, Workers& workers);

struct Folds {
  std::vector<std::vector<int>> fitted;
  std::vector<std::vector<int>> held_out;
};

// The rows of one vertex stay in one fold, since they would give each other away. That is unless
// all are at one vertex. There are no folds for a single row, and none is empty.
Folds SplitIntoFolds(const ScoreProblem& problem, absl::Span<const int> rows);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_PENALTY_PATH_H_
