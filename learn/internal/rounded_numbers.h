// Signs that a spreadsheet or floating point has rounded a number.

#ifndef POLYDISC_LEARN_INTERNAL_ROUNDED_NUMBERS_H_
#define POLYDISC_LEARN_INTERNAL_ROUNDED_NUMBERS_H_

#include <cstddef>
#include <optional>

#include "absl/strings/string_view.h"

namespace polydisc::internal {

// Whether this is an integer whose last digits are not shown, such as 1.23457E+15. People type 1e6
// and 2.5e3, and R writes 1e+05, for numbers that are exact.
bool IsShortenedInteger(absl::string_view number);

// Whether it is that, or a decimal with as many digits as a spreadsheet shows, such as 0.333333333.
bool LooksRounded(absl::string_view number);

// A spreadsheet keeps 15 digits of an integer, and writes zeros for the rest. One number may end so
// by chance, so this looks at a whole column.
class LongIntegers {
 public:
  void Add(absl::string_view cell, int row) {
    if (cell.size() > kDigitsKept && !has_more_digits_) AddLong(cell, row);
  }

  // If the column has been through a spreadsheet, a row that shows it.
  std::optional<int> rounded_row() const;

 private:
  static constexpr size_t kDigitsKept = 15;

  void AddLong(absl::string_view cell, int row);

  bool has_more_digits_ = false;
  size_t zeros_ = 0;
  std::optional<int> row_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_ROUNDED_NUMBERS_H_
