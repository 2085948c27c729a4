// The options that pick the columns of a table.

#ifndef POLYDISC_TOOLS_CLI_TABLE_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_TABLE_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/embedding_file.h"
#include "learn/missing_values.h"
#include "tools/cli/command.h"

namespace polydisc::tools {

// With --encoding and --case.
absl::StatusOr<DataTable> TableAt(const std::string& path, const Arguments& arguments,
                                  int threads = 1);

// A line for a report, if the count is not 0.
std::string RowsLeftOut(int count);

// --columns; and --hierarchy, with the options for reading its tree.
Option ColumnsOption();
Options HierarchyOptions();

// --missing, --not-missing and --strict.
Options MissingOptions();
MissingValues MissingOf(const Arguments& arguments);

// The rows that have a value in each of these columns.
absl::StatusOr<DataTable> RowsWith(const Arguments& arguments, const DataTable& table,
                                   const std::vector<int>& columns,
                                   const std::vector<int>& more_columns);

// Those that --columns names, or else all but the ones that are taken.
absl::StatusOr<std::vector<int>> InputsOf(const Arguments& arguments, const DataTable& table,
                                          std::vector<int> taken);

struct Hierarchy {
  int column;
  Embedding embedding;
  Reading reading;
};

// Reads the tree of each --hierarchy COLUMN=TREE. With a seed, that of an input may be a graph.
absl::StatusOr<std::vector<Hierarchy>> HierarchiesOf(
    const Arguments& arguments, const DataTable& table,
    std::optional<uint64_t> spanning_seed = std::nullopt);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_TABLE_OPTIONS_H_
