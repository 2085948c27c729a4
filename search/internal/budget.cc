#include "search/internal/budget.h"

#include <algorithm>
#include <cmath>

#include "absl/status/status.h"
#include "field/support/check.h"

namespace polydisc::internal {

absl::Status CheckSearch(const Field& field, int dimension, const MinimizeOptions& options) {
  if (!field.has_finite_residue_field()) {
    return BadInput("search needs a finite residue field: in ", field.name(),
                    " every disc has infinitely many children");
  }
  if (options.precision < 1 || options.precision * field.ramification() > kMaxPrecision) {
    return BadInput("the precision must be at least 1, and within the limit of ", kMaxPrecision,
                    " digits of ", field.name());
  }
  if (options.start) {
    if (options.start->dimension() != dimension) {
      return BadInput("the start has ", options.start->dimension(),
                      " coordinates, but the objective has ", dimension, " variables");
    }
    for (const Disc& disc : *options.start) {
      if (disc.field() != field) return BadInput("the start is not over ", field.name());
      if (!disc.is_point() &&
          disc.radius().CeilValuation(field.step()).Abs() * field.ramification() > kMaxPrecision) {
        return BadInput("the radius of the start is past the limit of ", kMaxPrecision, " digits");
      }
    }
  }
  if (options.steps && (*options.steps < 0 || *options.steps > 1'000'000))
    return BadInput("the steps must be from 0 to the limit of 1000000");
  if (options.simulations && *options.simulations < 1)
    return BadInput("there must be at least 1 simulation");
  if (options.degree < 1 || options.degree > std::max(dimension, 1)) {
    return BadInput("the degree must be from 1 to the number of variables, ", dimension, ", not ",
                    options.degree);
  }
  if (!std::isfinite(options.exploration) || options.exploration < 0)
    return BadInput("the exploration constant must be finite and not negative");
  const Limits& limits = options.limits;
  if (!(limits.seconds.value_or(0) >= 0) || limits.nodes.value_or(0) < 0 || limits.memory_bytes < 0)
    return BadInput("a limit cannot be negative");
  if (options.threads < 0 || options.threads > 1024)
    return BadInput("the threads must be from 0 to the limit of 1024");
  return absl::OkStatus();
}

Budget::Budget(const Limits& limits, std::optional<double> default_seconds)
    : limits_(limits), start_(WallSeconds()) {
  if (!limits_.seconds) limits_.seconds = default_seconds;
  // Runs that share a proof must start it alike, whatever time each has.
  planned_ = ledger() != nullptr ? kDefaultSeconds : limits_.seconds.value_or(kDefaultSeconds);
}

Limits Budget::ForOneOf(size_t runs) const {
  Limits limits = limits_;
  limits.checkpoint = nullptr;
  if (limits.seconds)
    limits.seconds = std::max(0.0, *limits.seconds - Elapsed()) / static_cast<double>(runs);
  return limits;
}

bool Budget::OutOfTime() const {
  return (limits_.stop != nullptr && limits_.stop->load()) ||
         (limits_.seconds && Elapsed() + reserved_ >= *limits_.seconds);
}

bool Budget::Exhausted() {
  if (limits_.nodes && nodes_ >= *limits_.nodes) Stop("node limit");
  if (OutOfTime())
    Stop(limits_.stop != nullptr && limits_.stop->load() ? "interrupted" : "time limit");
  return !stopped_by_.empty();
}

void Budget::Stop(const std::string& reason) {
  if (stopped_by_.empty()) stopped_by_ = reason;
}

bool Budget::TimeToReport() {
  if (Elapsed() < next_report_) return false;
  next_report_ = Elapsed() + 0.1;
  return true;
}

}  // namespace polydisc::internal
