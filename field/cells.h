#ifndef POLYDISC_FIELD_CELLS_H_
#define POLYDISC_FIELD_CELLS_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace polydisc {

// A table of text that a program holds, such as a data frame or an array. It is read as a CSV file
// of it would be (see docs/formats.md), and messages give the lines of that file.
struct Cells {
  // Empty if the columns have no names. A first name that is empty marks a column of row names.
  std::vector<std::string> header;

  // A short row ends in empty cells.
  std::vector<std::vector<std::string>> rows;
};

// What to make of two names in a table that differ only in their letter case or their width.
enum class LetterCase {
  kByRule,  // They are one where the table shows that, and are otherwise refused.
  kKeep,
  kIgnore,
};

// What people and programs write in a cell that has no value: NA, NaN, null, ? and the like.
const std::vector<std::string>& MissingMarks();

// Whether the cell is empty, or is one of those marks.
bool IsMissing(absl::string_view cell);

}  // namespace polydisc

#endif  // POLYDISC_FIELD_CELLS_H_
