#include "learn/missing_values.h"

#include <algorithm>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/table.h"
#include "field/support/text.h"

namespace polydisc {
namespace {

using internal::BadInput;

constexpr size_t kGapsShown = 5;

bool StartsAsNumber(absl::string_view text) {
  return !text.empty() && absl::ascii_isdigit(text[text.size() > 1 && text[0] == '-' ? 1 : 0]);
}

bool SameNumber(absl::string_view a, absl::string_view b) {
  const auto value = [](absl::string_view text) {
    return *Rational::Parse(absl::StrReplaceAll(text, {{",", "."}}));
  };
  return StartsAsNumber(a) && StartsAsNumber(b) && (a[0] == '-') == (b[0] == '-') &&
         internal::LooksNumeric(a) && internal::LooksNumeric(b) && value(a) == value(b);
}

absl::Status WhyNot(absl::string_view cell, const NeededColumn& needed,
                    const MissingValues& missing) {
  if (!missing.Matches(cell)) return FindVertex(*needed.tree, cell).status();
  return internal::Trim(cell).empty() ? BadInput("the cell is empty")
                                      : BadInput(internal::Quoted(cell), " marks a missing value");
}

}  // namespace

bool MissingValues::Matches(absl::string_view cell) const {
  cell = internal::Trim(cell);
  return cell.empty() || std::ranges::any_of(marks, [&](const std::string& mark) {
           return cell == mark || SameNumber(mark, cell);
         });
}

absl::StatusOr<RowsWithoutGaps> FindGaps(const DataTable& table,
                                         const std::vector<NeededColumn>& needed,
                                         const MissingValues& missing) {
  // Most cells of a large table are numbers, and those need no look unless a mark is one.
  const bool numbers_count = std::ranges::any_of(missing.marks, StartsAsNumber);
  RowsWithoutGaps found;
  std::vector<std::string> reasons;
  for (int row = 0; row < table.rows(); ++row) {
    const auto gap = std::ranges::find_if(needed, [&](const NeededColumn& need) {
      const absl::string_view cell = table.cell(row, need.column);
      if (need.tree != nullptr) return !need.tree->Find(cell).has_value();
      if (need.may_be_empty && internal::Trim(cell).empty()) return false;
      return (numbers_count || !StartsAsNumber(cell)) && missing.Matches(cell);
    });
    if (gap == needed.end()) {
      found.rows.push_back(row);
    } else if (reasons.size() < kGapsShown) {
      const absl::Status why = WhyNot(table.cell(row, gap->column), *gap, missing);
      if (missing.strict) return table.At(row, gap->column, why);
      reasons.push_back(absl::StrCat("line ", table.line(row), ", column ",
                                     internal::Quoted(table.header(gap->column)), " (",
                                     why.message(), ")"));
    }
  }
  if (const size_t count = table.rows() - found.rows.size(); count > 0) {
    found.gaps = absl::StrCat(count, " of ", table.rows(), table.rows() == 1 ? " row: " : " rows: ",
                              absl::StrJoin(reasons, ", "), count > kGapsShown ? ", ..." : "");
  }
  return found;
}

absl::StatusOr<DataTable> CompleteRows(const DataTable& table,
                                       const std::vector<NeededColumn>& needed,
                                       const MissingValues& missing) {
  ASSIGN_OR_RETURN(const RowsWithoutGaps found, FindGaps(table, needed, missing));
  if (found.gaps.empty()) return table;
  if (found.rows.empty())
    return BadInput(table.name(), ": no row is left, since there are gaps in ", found.gaps);
  table.Warn("left out " + found.gaps);
  return table.Subset(found.rows);
}

}  // namespace polydisc
