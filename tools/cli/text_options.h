// The options for the text of every file that a command reads.

#ifndef POLYDISC_TOOLS_CLI_TEXT_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_TEXT_OPTIONS_H_

#include <string>

#include "absl/status/statusor.h"
#include "field/cells.h"
#include "tools/cli/command.h"

namespace polydisc::tools {

Option EncodingOption();

// --encoding and --case.
Options TextOptions();
LetterCase LetterCaseOf(const Arguments& arguments);

// The text of a file, or of stdin for "-".
absl::StatusOr<std::string> TextAt(const std::string& path, const Arguments& arguments);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_TEXT_OPTIONS_H_
