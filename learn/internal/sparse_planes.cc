#include "learn/internal/sparse_planes.h"

#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/fit_results.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/sparse/sparse_solver.h"

namespace polydisc::internal {
namespace {

absl::StatusOr<SparseProblem> ResidualsOf(const Field& field, const SparseRows& inputs,
                                          const PackedRows& targets, int column,
                                          const RegressOptions& options) {
  SparseProblem problem(field, inputs.width() + (options.intercept ? 1 : 0));
  problem.price = options.price;
  if (options.intercept) problem.intercept = inputs.width();
  std::vector<SparseRows::Entry> row;
  for (int i = 0; i < inputs.rows(); ++i) {
    row.assign(inputs.row(i).begin(), inputs.row(i).end());
    if (options.intercept) row.push_back({problem.intercept, field.One()});
    if (const absl::Status added =
            problem.AddRow(row, -targets.at(i, column), WeightOf(options, i), *options.power);
        !added.ok())
      return At(absl::StrCat("row ", i + 1), added);
  }
  return problem;
}

// It is found exactly where that is quick.
bool IsRankDeficient(const SparseProblem& problem, const Budget& budget) {
  constexpr double kMostCells = 2e6;
  const int n = problem.unknowns();
  if (n > problem.rows()) return true;
  if (n > kMostDenseUnknowns || static_cast<double>(n) * problem.rows() > kMostCells) return false;
  const PackedRows slopes = problem.slopes.ToPacked();
  AffineProblem dense(problem.levels.field(), n);
  for (int i = 0; i < slopes.rows(); ++i) {
    std::vector<Element> row = slopes.row(i);
    row.emplace_back();
    if (budget.OutOfTime() || !dense.AddRow(row, 1, 1).ok()) return false;
  }
  return !DependentUnknowns(dense, budget).value_or(std::vector<int>()).empty();
}

}  // namespace

absl::StatusOr<Regression> FitSparsePlanes(const Field& field, const SparseRows& inputs,
                                           const PackedRows& targets,
                                           const RegressOptions& options) {
  const MinimizeOptions& search = options.search;
  RETURN_IF_ERROR(CheckSearch(field, inputs.width() + (options.intercept ? 1 : 0), search));
  Budget budget(search.limits, kDefaultSeconds);
  Workers workers(search.threads);
  Regression result;
  result.lower_bound = 0;
  result.region = search.start;
  for (int column = 0; column < targets.width(); ++column) {
    ASSIGN_OR_RETURN(const SparseProblem problem,
                     ResidualsOf(field, inputs, targets, column, options));
    if (column == 0 && !search.start) {
      budget.LendTime(0.1, [&](const Budget& share) {
        result.rank_deficient = IsRankDeficient(problem, share);
      });
    }
    absl::StatusOr<Certificate> found;
    budget.LendTime(1.0 / targets.width(), [&](Budget& share) {
      Resources resources{share, workers, search.seed};
      ReportCoefficients(field, search, resources);
      found = SolveSparse(problem, search.start, resources);
      if (!share.stopped_by().empty()) result.stopped_by = share.stopped_by();
    });
    RETURN_IF_ERROR(found.status());
    const std::vector<Element>& point = found->point;
    Regression::Fit& fit = result.fits.emplace_back(
        Regression::Fit{point,
                        Polynomial::Affine(field, absl::MakeConstSpan(point).first(inputs.width()),
                                           options.intercept ? point.back() : Element()),
                        {}});
    fit.agreement.reserve(problem.rows());
    for (int i = 0; i < problem.rows(); ++i)
      fit.agreement.push_back(field.Val(problem.Value(i, point)));
    result.loss += found->loss;
    *result.lower_bound += found->lower_bound;
  }
  RETURN_IF_ERROR(SetStatus(field, search, result));
  return result;
}

}  // namespace polydisc::internal
