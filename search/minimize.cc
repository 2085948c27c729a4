#include "search/minimize.h"

#include <cmath>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/certified.h"
#include "search/internal/heuristics/heuristic.h"
#include "search/internal/monotone/monotone_solver.h"

namespace polydisc {

absl::StatusOr<Summary> Minimize(const Objective& objective, const MinimizeOptions& options) {
  using internal::BadInput;
  RETURN_IF_ERROR(internal::CheckSearch(objective.field(), objective.dimension(), options));
  if (options.method > Method::kCertified) return internal::RunHeuristic(objective, options);
  if (const std::optional<AbsoluteSum> sum = objective.AsAbsoluteSum())
    return internal::Certify(objective, *sum, options);
  const internal::Budget budget(options.limits, internal::kDefaultSeconds);
  absl::Status why_not = internal::CheckMonotone(objective);
  if (why_not.ok()) {
    absl::StatusOr<Summary> summary = internal::CertifyMonotone(objective, options);
    if (summary.ok() || options.method == Method::kCertified) return summary;
    why_not = summary.status();
  }
  if (options.method == Method::kCertified) {
    return BadInput("'certified' needs an objective that does not fall when an |f| rises, but ",
                    why_not.message(), "; use a heuristic, such as 'mcts'");
  }
  MinimizeOptions chosen = options;
  chosen.method = Method::kMcts;
  chosen.limits = budget.ForOneOf(1);
  ASSIGN_OR_RETURN(Summary summary, internal::RunHeuristic(objective, chosen));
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
  summary.why_no_proof = std::string(why_not.message());
  return summary;
}

}  // namespace polydisc
