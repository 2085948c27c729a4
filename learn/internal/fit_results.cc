#include "learn/internal/fit_results.h"

#include "absl/status/status.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"

namespace polydisc::internal {

absl::Status CheckRegression(int rows, const PackedRows& targets, const RegressOptions& options) {
  if (rows != targets.rows())
    return BadInput("there are ", rows, " rows of inputs but ", targets.rows(), " of targets");
  if (rows == 0) return BadInput("there are no rows");
  if (targets.width() == 0) return BadInput("there is no target");
  if (options.power && (*options.power * 1000 < 1 || *options.power > kMaxPower))
    return BadInput("the power must be within the limits of 1/1000 and ", kMaxPower);
  if (!options.weights.empty() && std::ssize(options.weights) != rows)
    return BadInput("there are ", options.weights.size(), " weights for ", rows, " rows");
  for (size_t i = 0; i < options.weights.size(); ++i) {
    if (options.weights[i].sign() <= 0)
      return BadInput("the weight of row ", i + 1, " is not positive");
  }
  if (options.price.sign() < 0) return BadInput("the price cannot be negative");
  if (!options.price.is_zero() &&
      (!options.power || options.search.start || options.search.method > Method::kCertified))
    return BadInput("a price needs a finite power, and the method 'certified' with no start");
  return absl::OkStatus();
}

void ReportCoefficients(const Field& field, const MinimizeOptions& search, Resources& resources) {
  if (!search.observer) return;
  resources.report = [&field, &search, &budget = resources.budget](const Certificate& so_far) {
    const Progress progress{budget.nodes(), budget.nodes(), Polydisc::Point(field, so_far.point),
                            so_far.loss, so_far.lower_bound};
    if (!search.observer(progress)) budget.Stop("stopped by the observer");
  };
}

absl::Status SetStatus(const Field& field, const MinimizeOptions& search, Regression& regression) {
  if (!regression.loss.is_exact() || !regression.lower_bound.value_or(0).is_exact())
    return LossPastLimit();
  if (regression.lower_bound)
    regression.status =
        StatusOfGap(regression.loss - *regression.lower_bound, Tolerance(field, search.precision),
                    regression.region && !search.start);
  if (regression.status == Status::kOptimal) regression.stopped_by.clear();
  return absl::OkStatus();
}

}  // namespace polydisc::internal
