// Real tables have gaps: a cell that says NA, or a species that the tree lacks. A fit leaves such
// rows out, and says so once.
//
//   ASSIGN_OR_RETURN(const DataTable rows, CompleteRows(table, {{trait}, {species, &tree}}));

#ifndef POLYDISC_LEARN_MISSING_VALUES_H_
#define POLYDISC_LEARN_MISSING_VALUES_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "embedding/metric_tree.h"
#include "field/cells.h"
#include "learn/data_table.h"

namespace polydisc {

struct MissingValues {
  // Whether the cell is empty or one of the marks. A mark that is a number stands for each spelling
  // of it, so -999 is also -999.00.
  bool Matches(absl::string_view cell) const;

  std::vector<std::string> marks = MissingMarks();

  // Makes the first gap an error.
  bool strict = false;

  // Cells that are values, whatever they look like: NA for Namibia, or a true -999.
  std::vector<std::string> values = {};
};

// Tables write numbers such as -999 and 9999 where they have no value. This finds one that stands
// apart from the rest of a column, and that `missing` does not account for.
std::optional<size_t> FindLikelyMark(absl::Span<const double> numbers,
                                     const MissingValues& missing);

// A column in which a row needs a value; or, with a tree, the name of one of its vertices.
struct NeededColumn {
  int column;
  const MetricTree* tree = nullptr;

  // Whether an empty cell is a value, as it is in a column of tags.
  bool may_be_empty = false;

  // If set, the cell must be one of these, in some spelling.
  const std::vector<std::string>* categories = nullptr;
};

struct RowsWithoutGaps {
  std::vector<int> rows;

  // If there are others, how many, and what is wrong with the first few.
  std::string gaps;
};

// Fails for a likely mark.
absl::StatusOr<RowsWithoutGaps> FindGaps(const DataTable& table,
                                         const std::vector<NeededColumn>& needed,
                                         const MissingValues& missing = {});

// The rows that a fit can use, with a warning about the others: those with gaps, totals of other
// rows, and repeats of the header. Fails if there are none, or if a row may be a total.
absl::StatusOr<DataTable> CompleteRows(const DataTable& table,
                                       const std::vector<NeededColumn>& needed,
                                       const MissingValues& missing = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_MISSING_VALUES_H_
