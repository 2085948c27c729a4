#include "embedding/internal/readers/name_column.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// The digits of a whole number in the notation of floating point, or of integers.
std::optional<std::string> WholeNumber(absl::string_view cell) {
  const absl::string_view whole = absl::StripSuffix(cell, ".0");
  const absl::string_view digits = absl::StripPrefix(whole, "-");
  if (!digits.empty() && std::ranges::all_of(digits, absl::ascii_isdigit))
    return std::string(whole);
  if (double size = 0;
      !absl::StrContains(cell, '+') || !absl::SimpleAtod(cell, &size) || !(std::abs(size) < 1e300))
    return std::nullopt;
  const absl::StatusOr<Rational> x = Rational::Parse(cell);
  return x.ok() && x->is_integer() ? std::optional(x->ToString()) : std::nullopt;
}

}  // namespace

absl::StatusOr<NameColumn> NameColumn::Of(const Table& table, int column, int first_row) {
  NameColumn names(table, column);
  std::optional<int> rounded;
  for (int row = first_row; row < table.rows(); ++row) {
    const absl::string_view cell = Trim(table.cell(row, column));
    if (std::ranges::all_of(cell, absl::ascii_isdigit)) continue;
    const std::optional<std::string> whole = WholeNumber(cell);
    if (!whole && absl::StrContains(cell, '.') && LooksNumeric(cell))
      return NameColumn(table, column);
    if (!whole || *whole == cell) continue;
    names.holds_floats_ = true;
    // A double holds the integers below 2^53. A spreadsheet or a single float keeps 6 to 9 digits.
    const bool shortened = absl::StrContains(cell, '+') && cell.size() >= 11 && cell.size() <= 14;
    if (const double size = std::abs(Rational::Parse(*whole).value_or(0).ToDouble());
        !rounded && size >= (shortened ? 0x1p24 : 0x1p53))
      rounded = row;
  }
  if (!rounded) return names;
  return BadInput(table.Place(*rounded, column), ": the float ", table.cell(*rounded, column),
                  " is too large to be a name, since it may have lost its last digits");
}

std::string NameColumn::operator[](int row) const {
  const std::string cell(Trim(table_->cell(row, column_)));
  return holds_floats_ ? WholeNumber(cell).value_or(cell) : cell;
}

}  // namespace polydisc::internal
