#include "learn/missing_values.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "learn/internal/spellings.h"
#include "learn/internal/summary_rows.h"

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
  if (!missing.Matches(cell)) {
    return needed.tree != nullptr
               ? FindVertex(*needed.tree, cell).status()
               : BadInput("the model has not seen the category ", internal::Quoted(cell));
  }
  return internal::Trim(cell).empty() ? BadInput("the cell is empty")
                                      : BadInput(internal::Quoted(cell), " marks a missing value");
}

bool IsAmong(const std::vector<std::string>& list, absl::string_view cell) {
  return std::ranges::any_of(
      list, [&](const std::string& item) { return cell == item || SameNumber(item, cell); });
}

// True of each spelling of a likely mark, and of few other cells.
bool MayBeMark(absl::string_view cell) {
  const size_t first = std::ranges::find_if(cell, absl::ascii_isdigit) - cell.begin();
  if (cell.size() < 3 || first == cell.size() || cell[first] != '9') return false;
  const absl::string_view digits = cell.substr(first, cell.find_last_of('9') + 1 - first);
  const absl::string_view rest = cell.substr(first + digits.size());
  return digits.find_first_not_of("9,.' ") == absl::string_view::npos &&
         (rest.empty() || !absl::ascii_isdigit(rest[0]));
}

absl::Status CheckNoMark(const DataTable& table, int column, const MissingValues& missing) {
  std::vector<double> numbers(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    const absl::string_view cell = table.cell(row, column);
    numbers[row] =
        MayBeMark(cell) && missing.Matches(cell) ? NAN : internal::NumberIn(table, row, column);
  }
  const std::optional<size_t> row = FindLikelyMark(numbers, missing);
  if (!row) return absl::OkStatus();
  const std::string mark = absl::StrFormat("%.15g", numbers[*row]);
  return table.At(static_cast<int>(*row), column,
                  BadInput(mark, " may mark a missing value; --missing ", mark,
                           " makes it a gap, and --not-missing ", mark, " a value"));
}

}  // namespace

bool MissingValues::Matches(absl::string_view cell) const {
  cell = internal::Trim(cell);
  return cell.empty() || (IsAmong(marks, cell) && !IsAmong(values, cell));
}

// A mark is all nines, and is the least or the greatest of its column. It is twice the size of any
// other number of its sign; or it repeats, and no other number comes near it. Among a few numbers a
// positive one must be fifty times as large, since most true values are positive.
std::optional<size_t> FindLikelyMark(absl::Span<const double> numbers,
                                     const MissingValues& missing) {
  constexpr int kFewOthers = 4;
  for (const double sign : {-1, 1}) {
    double largest = 0;
    for (const double x : numbers) largest = std::fmax(largest, sign * x);
    if (largest < (sign < 0 ? 99 : 999) || largest > 1e12) continue;
    const std::string mark = absl::StrFormat("%.15g", sign * largest);
    if (mark.find_first_not_of("-.9") != std::string::npos || IsAmong(missing.values, mark))
      continue;
    double next = 0;
    int others = 0;
    for (const double x : numbers) {
      if (!(sign * x < largest)) continue;
      next = std::max(next, sign * x);
      ++others;
    }
    const bool repeats = std::ranges::count(numbers, sign * largest) > 1;
    const double apart = sign > 0 && others < kFewOthers ? 0.02 : repeats ? 0.9 : 0.5;
    if ((sign < 0 || others > 0) && next < apart * largest)
      return std::ranges::find(numbers, sign * largest) - numbers.begin();
  }
  return std::nullopt;
}

absl::StatusOr<RowsWithoutGaps> FindGaps(const DataTable& table,
                                         const std::vector<NeededColumn>& needed,
                                         const MissingValues& missing) {
  // Most cells of a large table are numbers, and those need no look unless a mark is one.
  const bool numbers_count = std::ranges::any_of(missing.marks, StartsAsNumber);
  RowsWithoutGaps found;
  std::vector<std::string> reasons;
  std::vector<char> may_have_marks(table.columns());
  std::map<int, internal::Speller> spellers;
  for (const NeededColumn& need : needed) {
    if (need.categories != nullptr)
      spellers.try_emplace(need.column, *need.categories, table.letter_case());
  }
  for (int row = 0; row < table.rows(); ++row) {
    const auto gap = std::ranges::find_if(needed, [&](const NeededColumn& need) {
      const absl::string_view cell = table.cell(row, need.column);
      if (need.tree != nullptr) return !need.tree->Find(cell).has_value();
      if (need.categories != nullptr) return !spellers.at(need.column).Find(cell);
      if (need.may_be_empty && internal::Trim(cell).empty()) return false;
      if (!need.may_be_empty && MayBeMark(cell)) may_have_marks[need.column] = 1;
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
  for (int column = 0; column < table.columns(); ++column) {
    if (may_have_marks[column] != 0) RETURN_IF_ERROR(CheckNoMark(table, column, missing));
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
  ASSIGN_OR_RETURN(DataTable data, internal::WithoutSummaries(table));
  ASSIGN_OR_RETURN(const RowsWithoutGaps found, FindGaps(data, needed, missing));
  if (found.gaps.empty()) return data;
  if (found.rows.empty())
    return BadInput(table.name(), ": no row is left, since there are gaps in ", found.gaps);
  table.Warn("left out " + found.gaps);
  return data.Subset(found.rows);
}

}  // namespace polydisc
