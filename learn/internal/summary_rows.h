// Rows of a table that are no data: a spreadsheet's totals and means, and the header again where
// two files were joined.

#ifndef POLYDISC_LEARN_INTERNAL_SUMMARY_ROWS_H_
#define POLYDISC_LEARN_INTERNAL_SUMMARY_ROWS_H_

#include "absl/status/statusor.h"
#include "learn/data_table.h"

namespace polydisc::internal {

// The cell as a real number, or NaN.
double NumberIn(const DataTable& table, int row, int column);

// The table without such rows, and with a warning about them. A row is a summary if a label such as
// "Total" or "Mean" says so and its numbers agree. At an end of the table, a row that has only one
// of those two signs is an error.
absl::StatusOr<DataTable> WithoutSummaries(const DataTable& table);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_SUMMARY_ROWS_H_
