#include "field/cells.h"

#include <algorithm>

#include "absl/strings/string_view.h"

namespace polydisc {

const std::vector<std::string>& MissingMarks() {
  static const auto* const marks =
      new std::vector<std::string>{"NA",   "N/A",  "n/a", "#N/A",    "<NA>",    "NaN",   "nan",
                                   "NULL", "null", "?",   "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"};
  return *marks;
}

bool IsMissing(absl::string_view cell) {
  return cell.empty() || std::ranges::count(MissingMarks(), cell) > 0;
}

}  // namespace polydisc
