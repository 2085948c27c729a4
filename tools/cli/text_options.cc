#include "tools/cli/text_options.h"

#include "absl/status/statusor.h"
#include "field/support/files.h"

namespace polydisc::tools {

Option EncodingOption() {
  return Option::Text("--encoding", "NAME",
                      "Of the files that are read, such as windows-1252; UTF-8 by default");
}

Options TextOptions() {
  return Under("Text",
               {EncodingOption(), Option::Choice("--case", {"keep", "ignore"},
                                                 "Whether letter case tells two names apart")});
}

LetterCase LetterCaseOf(const Arguments& arguments) {
  if (!arguments.Has("--case")) return LetterCase::kByRule;
  return arguments.Text("--case") == "keep" ? LetterCase::kKeep : LetterCase::kIgnore;
}

absl::StatusOr<std::string> TextAt(const std::string& path, const Arguments& arguments) {
  return internal::InputFile(path).RestAsText(arguments.Text("--encoding"));
}

}  // namespace polydisc::tools
