// Real tables have gaps: a cell that says NA, or a species that the tree lacks. A fit leaves such
// rows out, and says so once.
//
//   ASSIGN_OR_RETURN(const DataTable rows, CompleteRows(table, {{trait}, {species, &tree}}));

#ifndef POLYDISC_LEARN_MISSING_VALUES_H_
#define POLYDISC_LEARN_MISSING_VALUES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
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
};

// A column in which a row needs a value; or, with a tree, the name of one of its vertices.
struct NeededColumn {
  int column;
  const MetricTree* tree = nullptr;

  // Whether an empty cell is a value, as it is in a column of tags.
  bool may_be_empty = false;
};

struct RowsWithoutGaps {
  std::vector<int> rows;

  // If there are others, how many, and what is wrong with the first few.
  std::string gaps;
};
absl::StatusOr<RowsWithoutGaps> FindGaps(const DataTable& table,
                                         const std::vector<NeededColumn>& needed,
                                         const MissingValues& missing = {});

// The rows without gaps, with a warning about the others. Fails if there are none.
absl::StatusOr<DataTable> CompleteRows(const DataTable& table,
                                       const std::vector<NeededColumn>& needed,
                                       const MissingValues& missing = {});

}  // namespace polydisc

#endif  // POLYDISC_LEARN_MISSING_VALUES_H_
