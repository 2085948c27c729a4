// The options that describe a field, an objective and a search, which several commands share.

#ifndef POLYDISC_TOOLS_CLI_SEARCH_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_SEARCH_OPTIONS_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "functions/objective.h"
#include "search/options.h"
#include "tools/cli/command.h"
#include "tools/cli/terminal.h"
#include "tools/cli/text_options.h"

namespace polydisc::tools {

Option JsonOption();
Option SeedOption();
Option ThreadsOption();
inline uint64_t SeedOf(const Arguments& arguments) {
  return arguments.Integer("--seed").value_or(1);
}
inline int ThreadsOf(const Arguments& arguments) {
  return static_cast<int>(arguments.Integer("--threads").value_or(0));
}

Option MemoryOption();

// From --time-limit, --node-limit and --memory-limit. From then on, Ctrl-C ends a search.
Limits LimitsOf(const Arguments& arguments);

// --field and --base.
Options FieldOptions(bool required = true);
absl::StatusOr<Field> FieldOf(const Arguments& arguments);

// An argument's text, or with "@file" or "-" that of a file or of stdin.
absl::StatusOr<std::string> ExpressionOf(const Arguments& arguments, const std::string& name);

// Those of the field, with OBJECTIVE and --variables.
Options ObjectiveOptions();
absl::StatusOr<Objective> ObjectiveOf(const Arguments& arguments);

absl::StatusOr<Polydisc> PolydiscOf(const Arguments& arguments, const std::string& name,
                                    const Field& field, int dimension);

// All of MinimizeOptions. A command that has a --degree of its own gives the search's another name.
Options SearchOptions(const std::string& degree = "--degree");

// The search shows its progress on the line, and stops at Ctrl-C.
absl::StatusOr<MinimizeOptions> SearchOf(const Arguments& arguments, const Field& field,
                                         int dimension, ProgressLine& line,
                                         const std::string& degree = "--degree");

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_SEARCH_OPTIONS_H_
