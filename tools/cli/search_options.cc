#include "tools/cli/search_options.h"

#include <climits>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/saved_file.h"
#include "field/support/text.h"
#include "functions/parse.h"
#include "geometry/parse.h"

namespace polydisc::tools {

using internal::At;
using internal::BadInput;

Option JsonOption() { return Option::Switch("--json", "Print one JSON object"); }

Option SeedOption() {
  return Option::Integer("--seed", 0, INT64_MAX, "For random choices; 1 by default");
}

Option ThreadsOption() {
  return Option::Integer(
      "--threads", 0, 1024,
      "By default one for each core that it may use. The answer does not depend on it");
}

Option MemoryOption() {
  return Option::Integer("--memory-limit", 1, 1 << 30,
                         "MiB for the search's trees and queues; 1024 by default");
}

Limits LimitsOf(const Arguments& arguments) {
  Limits limits;
  if (const auto seconds = arguments.Number("--time-limit")) limits.seconds = seconds->ToDouble();
  limits.nodes = arguments.Integer("--node-limit");
  if (const auto mebibytes = arguments.Integer("--memory-limit"))
    limits.memory_bytes = *mebibytes << 20;
  limits.stop = CatchInterrupt();
  return limits;
}

Options FieldOptions(bool required) {
  Option field = Option::Text(
      "--field", "K", "Q_2, Q_4, Q_2(i), Q_2[a]/(a^3 - 2), F_2((t)), F_4((t^(1/2))), Q((t)), ...");
  field.required = required;
  return {field, Option::Text("--base", "B",
                              "For Laurent series, |t| = 1/B: an integer, or e by default")};
}

absl::StatusOr<Field> FieldOf(const Arguments& arguments) {
  if (!arguments.Has("--field")) return BadInput("--field is missing, as in --field Q_2");
  absl::StatusOr<Field> field =
      internal::FieldWithBase(arguments.Text("--field"), arguments.Text("--base"));
  RETURN_IF_ERROR(At("--field", field.status()));
  return field;
}

absl::StatusOr<std::string> ExpressionOf(const Arguments& arguments, const std::string& name) {
  std::string text = arguments.Text(name);
  if (text != "-" && !absl::StartsWith(text, "@")) return text;
  const std::string path(absl::StripPrefix(text, "@"));
  RETURN_IF_ERROR(internal::CheckSpared(path, arguments.Text("-o")));
  ASSIGN_OR_RETURN(text, TextAt(path, arguments));
  RETURN_IF_ERROR(At(internal::FileName(path), internal::CheckAllDecoded(text)));
  return text;
}

Options ObjectiveOptions() {
  return FieldOptions() +
         Options{Option::Text("OBJECTIVE", "",
                              "Such as '3*|x^2 - 1| + |x*y - 3|^2'; @FILE reads it from a file")
                     .Required(),
                 Option::Text("--variables", "x,y",
                              "The unknowns, in order; by default all names, x2 before x10"),
                 EncodingOption()};
}

absl::StatusOr<Objective> ObjectiveOf(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const std::string text, ExpressionOf(arguments, "OBJECTIVE"));
  absl::StatusOr<Objective> objective = ParseObjective(field, text, arguments.List("--variables"));
  if (text != arguments.Text("OBJECTIVE"))
    RETURN_IF_ERROR(At(internal::FileName(arguments.Text("OBJECTIVE")), objective.status()));
  return objective;
}

absl::StatusOr<Polydisc> PolydiscOf(const Arguments& arguments, const std::string& name,
                                    const Field& field, int dimension) {
  ASSIGN_OR_RETURN(const std::string text, ExpressionOf(arguments, name));
  absl::StatusOr<Polydisc> polydisc = ParsePolydisc(field, text, dimension);
  RETURN_IF_ERROR(At(name, polydisc.status()));
  return polydisc;
}

Options SearchOptions(const std::string& degree) {
  std::vector<std::string> methods;
  for (int i = 0; i <= static_cast<int>(Method::kModifiedUct); ++i)
    methods.emplace_back(MethodName(static_cast<Method>(i)));
  return Options{SeedOption(), ThreadsOption()} +
         Under("The search",
               {Option::Choice("--method", methods, "The optimiser"),
                Option::Text("--start", "POLYDISC",
                             "Where to search, such as 'B(0,-2)' or 'B(0,0),B(1,2)'"),
                Option::Integer("--precision", 1, 100'000, "Digits; 20 by default"),
                Option::Number("--time-limit",
                               "Seconds; 20 by default, and none for a heuristic that is named"),
                Option::Integer("--node-limit", 1, INT64_MAX,
                                "Nodes of certified, or evaluations of a heuristic"),
                MemoryOption()}) +
         Under(
             "Heuristic methods",
             {Option::Integer(
                  "--steps", 0, 1'000'000,
                  "Descents of a heuristic, or expansions of doo; lifts the limit on depth"),
              Option::Integer(degree, 1, INT_MAX, "Coordinates refined in each step; 1 by default"),
              Option::Choice("--ties", {"random", "first"}, "How ties are broken"),
              Option::Choice("--metric", {"absolute", "hyperbolic"}, "For gradients")}) +
         Under("Tree searches, such as mcts",
               {Option::Integer("--simulations", 1, INT_MAX,
                                "For each step of a tree search; by default 10 for each child"),
                Option::Number("--exploration", "The exploration constant; 1.41 by default"),
                Option::Choice("--reward", {"adaptive", "scaled", "plain"},
                               "What a simulation earns"),
                Option::Choice("--final-child", {"mean", "visits", "best"},
                               "Where a tree search moves"),
                Option::Switch("--fresh-tree", "Forget the subtree after each step")});
}

absl::StatusOr<MinimizeOptions> SearchOf(const Arguments& arguments, const Field& field,
                                         int dimension, ProgressLine& line,
                                         const std::string& degree) {
  MinimizeOptions options;
  ASSIGN_OR_RETURN(options.method, ParseMethod(arguments.Text("--method", "auto")));
  if (arguments.Has("--start")) {
    ASSIGN_OR_RETURN(options.start, PolydiscOf(arguments, "--start", field, dimension));
  }
  options.precision =
      static_cast<int>(arguments.Integer("--precision").value_or(options.precision));
  options.steps = arguments.Integer("--steps");
  options.degree = static_cast<int>(arguments.Integer(degree).value_or(options.degree));
  options.simulations = arguments.Integer("--simulations");
  if (const auto exploration = arguments.Number("--exploration"))
    options.exploration = exploration->ToDouble();
  if (arguments.Text("--reward") == "plain") options.reward = Reward::kPlain;
  if (arguments.Text("--reward") == "scaled") options.reward = Reward::kScaled;
  if (arguments.Text("--final-child") == "visits") options.final_child = FinalChild::kVisits;
  if (arguments.Text("--final-child") == "best") options.final_child = FinalChild::kBestLoss;
  options.keep_subtree = !arguments.Has("--fresh-tree");
  if (arguments.Text("--ties") == "first") options.ties = TieBreak::kFirst;
  if (arguments.Text("--metric") == "hyperbolic") options.metric = Metric::kHyperbolic;
  options.limits = LimitsOf(arguments);
  options.seed = SeedOf(arguments);
  options.threads = ThreadsOf(arguments);
  if (line.enabled()) {
    options.observer = [&line](const Progress& progress) {
      if (!line.due()) return true;
      std::string text =
          absl::StrCat(progress.evaluations, " evaluations, loss ", progress.loss.ToDecimal());
      if (progress.lower_bound)
        absl::StrAppend(&text, ", gap ", (progress.loss - *progress.lower_bound).ToDecimal(3));
      line.Show(text);
      return true;
    };
  }
  return options;
}

}  // namespace polydisc::tools
