// The JSON of --json. Exact numbers are strings.

#ifndef POLYDISC_TOOLS_CLI_REPORT_JSON_H_
#define POLYDISC_TOOLS_CLI_REPORT_JSON_H_

#include <optional>
#include <string>

#include "field/real.h"
#include "field/support/saved_file.h"
#include "geometry/polydisc.h"

namespace polydisc::tools {

using internal::Dump;
using internal::Json;
using internal::ToStrings;

// An answer is JSON with --json, and otherwise text.
struct Answer {
  Json json;
  std::string text;
};

// The object as text, with the notes and warnings so far under "notes".
std::string DumpWithNotes(Json json);

Json ToJson(const Disc& disc);
Json ToJson(const Polydisc& polydisc);

// Sets KEY, which is null unless the number is rational or infinite, KEY_float and KEY_text.
void SetReal(Json& json, const std::string& key, const std::optional<Real>& x);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_REPORT_JSON_H_
