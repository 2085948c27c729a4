#include "learn/internal/rounded_numbers.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"

namespace polydisc::internal {
namespace {

// A number such as -12.50e+3, in its parts.
struct Decimal {
  bool has_point = false;
  int decimals = 0;
  int significant = 0;         // Digits, from the first that is not 0.
  absl::string_view exponent;  // With its letter.
};

std::optional<Decimal> ToDecimal(absl::string_view number) {
  absl::ConsumePrefix(&number, "-");
  Decimal parts;
  parts.exponent = number.substr(std::min(number.find_first_of("Ee"), number.size()));
  number.remove_suffix(parts.exponent.size());
  if (number.empty()) return std::nullopt;
  for (const char c : number) {
    if (c == '.' || c == ',') {
      parts.has_point = true;
      continue;
    }
    if (!absl::ascii_isdigit(c)) return std::nullopt;
    parts.decimals += parts.has_point ? 1 : 0;
    parts.significant += parts.significant > 0 || c != '0' ? 1 : 0;
  }
  return parts;
}

}  // namespace

bool IsShortenedInteger(absl::string_view number) {
  const std::optional<Decimal> parts = ToDecimal(number);
  int power = 0;
  if (!parts || parts->exponent.empty() || parts->significant == 0 ||
      !absl::SimpleAtoi(parts->exponent.substr(1), &power) || power <= parts->decimals)
    return false;
  // Programs write the plus. Spreadsheets write a capital, and R is exact up to 15 digits.
  if (parts->exponent[1] != '+') return parts->has_point && power >= 10;
  return parts->has_point || parts->exponent[0] == 'E' || power >= 15;
}

bool LooksRounded(absl::string_view number) {
  const std::optional<Decimal> parts = ToDecimal(number);
  if (!parts) return false;
  if (IsShortenedInteger(number)) return true;
  // NumPy's savetxt pads 3 to 3.000000000000000000e+00, which is exact while it is below 2^53.
  const absl::string_view digits = number.substr(0, number.size() - parts->exponent.size());
  const int padding =
      std::min(parts->decimals, static_cast<int>(digits.size() - 1 - digits.find_last_not_of('0')));
  int power = 0;
  if (!parts->exponent.empty() && !absl::SimpleAtoi(parts->exponent.substr(1), &power))
    return false;
  const int64_t whole_digits = int64_t{parts->significant} - parts->decimals + power;
  const int64_t decimals = int64_t{parts->decimals} - padding - power;
  return parts->has_point && (whole_digits >= 16 || parts->significant - padding >= 16 ||
                              (decimals >= 8 && parts->significant - padding >= 9));
}

void LongIntegers::AddLong(absl::string_view cell, int row) {
  absl::ConsumePrefix(&cell, "-");
  if (cell.size() <= kDigitsKept || cell[0] == '0' ||
      !std::ranges::all_of(cell, absl::ascii_isdigit))
    return;
  const size_t significant = cell.find_last_not_of('0') + 1;
  has_more_digits_ = significant > kDigitsKept;
  // A round number such as 10^20 is no sign of anything.
  if (significant + 1 < kDigitsKept) return;
  zeros_ += cell.size() - kDigitsKept;
  if (!row_) row_ = row;
}

std::optional<int> LongIntegers::rounded_row() const {
  constexpr size_t kFewestZeros = 3;  // Chance gives these once in a thousand columns.
  return !has_more_digits_ && zeros_ >= kFewestZeros ? row_ : std::nullopt;
}

}  // namespace polydisc::internal
