// The notation of numbers in a table: decimal marks, marks for thousands, and dates.

#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

// With the minus of a word processor, and the full-width digits of an East Asian keyboard, in
// ASCII.
std::string InAscii(absl::string_view text) {
  const bool has_minus =
      absl::ConsumePrefix(&text, "\u2212") || absl::ConsumePrefix(&text, "\u2013");
  const bool is_wide = absl::StartsWith(text, "\xef\xbc");
  return absl::StrCat(has_minus ? "-" : "", is_wide ? Folded(text) : text);
}

bool AllDigits(absl::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

// Whether the text is like 12,345,678 with this mark, and so could be one integer.
bool IsGrouped(absl::string_view text, absl::string_view mark) {
  if (!absl::ConsumePrefix(&text, "-")) absl::ConsumePrefix(&text, "+");
  const std::vector<absl::string_view> groups = absl::StrSplit(text, mark);
  return groups.size() > 1 && std::ranges::all_of(groups, AllDigits) && groups[0].size() <= 3 &&
         groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](absl::string_view group) { return group.size() == 3; });
}

bool IsDate(absl::string_view text) {
  const size_t first = text.find_first_of("-/");
  if (text.size() > 10 || first == absl::string_view::npos) return false;
  const std::vector<absl::string_view> parts = absl::StrSplit(text, text[first]);
  return parts.size() == 3 && std::ranges::all_of(parts, AllDigits);
}

bool IsPlainDecimal(absl::string_view text, char mark) {
  return std::ranges::count(text, mark) == 1 && !absl::StrContains(text, mark == '.' ? ',' : '.') &&
         LooksNumeric(text);
}

}  // namespace

bool LooksNumeric(absl::string_view cell) {
  const std::string text = InAscii(Trim(cell));
  return text.size() < 200 && text.find_first_not_of("0123456789+-.,eE/") == std::string::npos &&
         Rational::Parse(absl::StrReplaceAll(text, {{",", "."}})).ok();
}

void Table::FindDecimalMark(bool may_have_commas) {
  decimal_marks_.resize(columns_);
  if (!absl::StrContains(text_, '.') && !(may_have_commas && absl::StrContains(text_, ','))) return;
  for (int column = 0; column < columns_; ++column) {
    const auto shows = [&](absl::string_view mark, absl::string_view other) {
      for (int row = 0; row < rows(); ++row) {
        const std::string plain = InAscii(Trim(cell(row, column)));
        const absl::string_view text = plain;
        if (IsPlainDecimal(text, mark[0]) && !IsGrouped(text, mark)) return true;
        const bool marked_twice =
            std::ranges::count(text, other[0]) + std::ranges::count(text, mark[0]) > 1;
        if (marked_twice && IsGrouped(text.substr(0, text.find(mark)), other)) return true;
      }
      return false;
    };
    if (const bool point = shows(".", ","); point != shows(",", "."))
      decimal_marks_[column] = point ? '.' : ',';
  }
}

absl::StatusOr<std::string> Table::NumberText(int row, int column) const {
  const std::string plain = InAscii(Trim(cell(row, column)));
  const absl::string_view text = plain;
  if (text.empty()) return BadInput(Place(row, column), ": the cell is empty");
  if (IsDate(text))
    return BadInput(Place(row, column), ": ", Quoted(text),
                    " looks like a date, which a spreadsheet may have made of a fraction");
  if (const size_t dash = text.find('-'); dash != absl::string_view::npos &&
                                          AllDigits(text.substr(0, dash)) &&
                                          AllDigits(text.substr(dash + 1)))
    return BadInput(Place(row, column), ": ", Quoted(text), " looks like a date or a range");
  if (text[0] == '(' && text.back() == ')' &&
      text.find_first_not_of("0123456789.,' ", 1) == text.size() - 1)
    return BadInput(
        Place(row, column), ": ", Quoted(text),
        " may be negative, as accounts write it; write it with a minus, or without the brackets");
  if (std::ranges::all_of(text,
                          [](char c) { return absl::ascii_isdigit(c) || c == '-' || c == '/'; }))
    return std::string(text);
  for (const absl::string_view mark : {" ", "\u00a0", "\u202f", "'"}) {
    if (IsGrouped(text.substr(0, text.find_first_of(".,")), mark))
      return absl::StrReplaceAll(text, {{mark, ""}, {",", "."}});
  }
  for (const auto& [mark, other] : {std::pair(",", "."), std::pair(".", ",")}) {
    const absl::string_view whole = text.substr(0, text.find(other));
    if (!IsGrouped(whole, mark)) continue;
    const bool certain = whole.size() < text.size() || std::ranges::count(whole, mark[0]) > 1 ||
                         decimal_marks_[column] == other[0];
    if (certain) return absl::StrReplaceAll(text, {{mark, ""}, {other, "."}});
    // A column that does not show its decimal mark has that of the other columns, if they agree.
    // If none shows one, it is the comma between semicolons, and otherwise the point.
    const auto shown = [&](char c) { return std::ranges::count(decimal_marks_, c) > 0; };
    const bool is_usual = (separator_ == ';') == (mark[0] == ',');
    const bool is_decimal = decimal_marks_[column] == mark[0] || (separator_ == ',' && is_usual) ||
                            (!shown(other[0]) && (shown(mark[0]) || is_usual));
    if (!is_decimal) {
      return BadInput(Place(row, column), ": ", Quoted(text),
                      " could be a decimal or an integer with its thousands marked; write it "
                      "without the mark, or as a fraction");
    }
  }
  return IsPlainDecimal(text, ',') ? absl::StrReplaceAll(text, {{",", "."}}) : std::string(text);
}

absl::StatusOr<Rational> Table::Number(int row, int column) const {
  ASSIGN_OR_RETURN(const std::string text, NumberText(row, column));
  absl::StatusOr<Rational> number = Rational::Parse(text);
  return number.ok() ? std::move(number) : At(Place(row, column), number.status());
}

}  // namespace polydisc::internal
