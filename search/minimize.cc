#include "search/minimize.h"

#include <cmath>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/affine/affine_problem.h"
#include "search/internal/certified.h"
#include "search/internal/heuristics/heuristic.h"
#include "search/internal/monotone/monotone_solver.h"
#include "search/internal/monotone/trend.h"

namespace polydisc {
namespace {

// The share of the time that ProveOrSearch keeps for a heuristic.
constexpr double kShareOfHeuristic = 0.25;

absl::StatusOr<Summary> RunTreeSearch(const Objective& objective, MinimizeOptions options,
                                      const internal::Budget& budget) {
  options.method = Method::kMcts;
  options.limits = budget.ForOneOf(1);
  return internal::RunHeuristic(objective, options);
}

absl::StatusOr<Summary> SearchWithoutProof(const Objective& objective,
                                           const MinimizeOptions& options,
                                           const internal::Budget& budget) {
  ASSIGN_OR_RETURN(Summary summary, RunTreeSearch(objective, options, budget));
  // The obvious answer: the centre of the region, to as many digits as the search was to find.
  Polydisc center = *summary.region;
  for (int i = 0; i < center.dimension(); ++i) {
    const Disc small =
        Disc::FromValuative(objective.field(), center[i].center(), options.precision);
    if (center[i].Contains(small)) center[i] = small;
  }
  if (const auto loss = objective.Evaluate(center); loss.ok() && *loss < summary.loss) {
    summary.minimizer = std::move(center);
    summary.loss = *loss;
  }
  return summary;
}

// The proof may say little of an objective that is not monotone or has very many unknowns, and then
// leads to no good point. If it stays open, a heuristic looks for a better one.
absl::StatusOr<Summary> ProveOrSearch(const Objective& objective, const MinimizeOptions& options,
                                      const internal::Budget& budget) {
  MinimizeOptions shorter = options;
  shorter.limits.seconds = *budget.ForOneOf(1).seconds * (1 - kShareOfHeuristic);
  bool goes_on = true;
  if (options.observer)
    shorter.observer = [&](const Progress& now) { return goes_on = options.observer(now); };
  ASSIGN_OR_RETURN(Summary summary, internal::CertifyExpression(objective, shorter));
  if (summary.status != Status::kBudgetExhausted || !goes_on || budget.OutOfTime()) return summary;
  MinimizeOptions rest = options;
  rest.start = summary.region;
  rest.observer = nullptr;
  const absl::StatusOr<Summary> found = RunTreeSearch(objective, rest, budget);
  if (!found.ok()) return summary;
  const Polydisc point = Polydisc::Point(objective.field(), found->minimizer.center());
  if (const auto loss = objective.Evaluate(point);
      loss.ok() && *loss < summary.loss && *loss > *summary.lower_bound) {
    summary.minimizer = point;
    summary.loss = *loss;
  }
  return summary;
}

}  // namespace

absl::StatusOr<Summary> Minimize(const Objective& objective, const MinimizeOptions& options) {
  RETURN_IF_ERROR(internal::CheckSearch(objective.field(), objective.dimension(), options));
  if (options.method > Method::kCertified) return internal::RunHeuristic(objective, options);
  if (const std::optional<AbsoluteSum> sum = objective.AsAbsoluteSum())
    return internal::Certify(objective, *sum, options);
  const internal::Budget budget(options.limits, internal::kDefaultSeconds);
  absl::Status why_not = internal::CheckBoundable(objective);
  if (why_not.ok()) {
    const bool may_search = options.method == Method::kAuto &&
                            options.limits.checkpoint == nullptr &&
                            !internal::SignedSumOf(objective.program()) &&
                            (objective.dimension() > internal::kMostDenseUnknowns ||
                             !internal::IsMonotone(objective.program()));
    absl::StatusOr<Summary> summary = may_search ? ProveOrSearch(objective, options, budget)
                                                 : internal::CertifyExpression(objective, options);
    if (summary.ok() || options.method == Method::kCertified) return summary;
    why_not = summary.status();
  }
  if (options.method == Method::kCertified) {
    return internal::BadInput("'certified' can prove nothing here, since ", why_not.message(),
                              "; use a heuristic, such as 'mcts'");
  }
  ASSIGN_OR_RETURN(Summary summary, SearchWithoutProof(objective, options, budget));
  summary.why_no_proof = std::string(why_not.message());
  return summary;
}

}  // namespace polydisc
