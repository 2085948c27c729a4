// eval and minimize.

#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "field/status_macros.h"
#include "search/internal/budget.h"
#include "search/minimize.h"
#include "tools/cli/checkpoint_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/watchdog.h"

namespace polydisc::tools {

namespace {

absl::StatusOr<std::string> Eval(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  ASSIGN_OR_RETURN(const Polydisc at,
                   PolydiscOf(arguments, "--at", objective.field(), objective.dimension()));
  ASSIGN_OR_RETURN(const Real value, objective.Evaluate(at));
  if (!arguments.Has("--json")) {
    if (objective.dimension() > 1 && !arguments.Has("--variables"))
      Note("the unknowns are " + absl::StrJoin(objective.variables(), ", "));
    return Describe(value) + "\n";
  }
  Json json;
  SetReal(json, "value", value);
  json["variables"] = objective.variables();
  json["at"] = ToJson(at);
  return Dump(json);
}

absl::StatusOr<std::string> MinimizeAndReport(const Arguments& arguments,
                                              const Objective& objective,
                                              const MinimizeOptions& options) {
  Limits limits = options.limits;
  if (!limits.seconds && options.method <= Method::kCertified)
    limits.seconds = internal::kDefaultSeconds;
  const Watchdog watchdog(limits);
  ASSIGN_OR_RETURN(const Summary summary, Minimize(objective, options));
  if (!arguments.Has("--json")) return summary.BriefReport(objective.variables());
  Json json = {{"variables", objective.variables()}, {"minimizer", ToJson(summary.minimizer)}};
  SetReal(json, "loss", summary.loss);
  SetReal(json, "lower_bound", summary.lower_bound);
  json["status"] = std::string(StatusName(summary.status));
  json["attained"] = summary.attained;
  json["points_only"] = summary.is_for_points_only;
  json["region"] = summary.region ? ToJson(*summary.region) : Json("K^n");
  json["method"] = std::string(MethodName(summary.method));
  json["evaluations"] = summary.evaluations;
  json["steps"] = summary.steps;
  json["stopped_by"] = summary.stopped_by.empty() ? Json() : Json(summary.stopped_by);
  json["why_no_proof"] = summary.why_no_proof.empty() ? Json() : Json(summary.why_no_proof);
  return Dump(json);
}

absl::StatusOr<std::string> RunMinimize(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  ProgressLine line;
  ASSIGN_OR_RETURN(MinimizeOptions options,
                   SearchOf(arguments, objective.field(), objective.dimension(), line));
  return WithCheckpoint(arguments, options.limits,
                        [&] { return MinimizeAndReport(arguments, objective, options); });
}

}  // namespace

Command EvalCommand() {
  return {"eval", "Evaluate an objective on a polydisc, exactly",
          "polydisc eval --field Q_2 '|x^2 - 1|' --at 'B(1,3)'",
          ObjectiveOptions() +
              Options{Option::Text("--at", "POLYDISC",
                                   "Such as 'B(0,0),B(1,2)'; one disc stands for every coordinate")
                          .Required(),
                      JsonOption()},
          Eval};
}

Command MinimizeCommand() {
  return {"minimize", "Minimise an objective, with a proven lower bound where it can",
          "polydisc minimize --field Q_2 '|x^2 - 17| + |x*y - 1|'",
          ObjectiveOptions() + SearchOptions() + CheckpointFlags() + Options{JsonOption()},
          RunMinimize};
}

}  // namespace polydisc::tools
