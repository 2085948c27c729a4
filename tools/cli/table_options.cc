#include "tools/cli/table_options.h"

#include <algorithm>
#include <utility>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "tools/cli/markup.h"
#include "tools/cli/terminal.h"
#include "tools/cli/text_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {

using internal::BadInput;

absl::StatusOr<DataTable> TableAt(const std::string& path, const Arguments& arguments,
                                  int threads) {
  return DataTable::Read(path, Warn, threads,
                         {arguments.Text("--encoding"), LetterCaseOf(arguments), Note});
}

std::string RowsLeftOut(int count) { return count == 0 ? "" : Count(count, "row") + " left out\n"; }

absl::StatusOr<std::vector<int>> InputsOf(const Arguments& arguments, const DataTable& table,
                                          std::vector<int> taken) {
  if (!arguments.Has("--columns")) {
    // Row names that --hierarchy =TREE reads need no note.
    for (const std::string& value : arguments.All("--hierarchy")) {
      if (value[0] == '=') taken.push_back(table.Find("").value_or(-1));
    }
    return table.OtherColumns(taken);
  }
  ASSIGN_OR_RETURN(std::vector<int> columns, table.Columns(arguments.List("--columns")));
  for (const int j : columns) {
    if (std::ranges::count(columns, j) + std::ranges::count(taken, j) > 1)
      return BadInput("the column ", internal::Quoted(table.header(j)), " is used twice");
  }
  return columns;
}

Option ColumnsOption() {
  return Option::Text("--columns", "A,B", "The columns of inputs; by default all others");
}

Options MissingOptions() {
  return Under("Gaps in the table",
               {Option::Text("--missing", "A,B",
                             "The marks for a missing value; by default NA, ?, NaN, null and the "
                             "like. Numbers are added to those")
                    .Repeated(),
                Option::Text("--not-missing", "A,B",
                             "Values that only look like such marks, as NA or -999 may")
                    .Repeated(),
                Option::Switch("--strict", "A missing value or an unknown name is an error")});
}

MissingValues MissingOf(const Arguments& arguments) {
  MissingValues missing{.strict = arguments.Has("--strict"),
                        .values = arguments.List("--not-missing")};
  const std::vector<std::string> given = arguments.List("--missing");
  if (!std::ranges::all_of(given, internal::LooksNumeric)) missing.marks.clear();
  missing.marks.insert(missing.marks.end(), given.begin(), given.end());
  return missing;
}

absl::StatusOr<DataTable> RowsWith(const Arguments& arguments, const DataTable& table,
                                   const std::vector<int>& columns,
                                   const std::vector<int>& more_columns) {
  std::vector<NeededColumn> needed;
  for (const std::vector<int>* list : {&columns, &more_columns}) {
    for (const int column : *list) needed.push_back({column});
  }
  return CompleteRows(table, needed, MissingOf(arguments));
}

Options HierarchyOptions() {
  return Options{
             Option::Text("--hierarchy", "COLUMN=TREE",
                          "The column names vertices of this tree or saved embedding; =TREE is for "
                          "row names. classify also takes a graph, and the target's own hierarchy")
                 .Repeated()} +
         TreeOptions();
}

absl::StatusOr<std::vector<Hierarchy>> HierarchiesOf(const Arguments& arguments,
                                                     const DataTable& table,
                                                     std::optional<uint64_t> spanning_seed) {
  std::vector<Hierarchy> hierarchies;
  for (const std::string& value : arguments.All("--hierarchy")) {
    const size_t equals = value.find('=');
    if (equals == std::string::npos)
      return BadInput("--hierarchy takes COLUMN=TREE, not ", internal::Quoted(value));
    const std::string path = value.substr(equals + 1);
    RETURN_IF_ERROR(internal::CheckSpared(path, arguments.Text("-o")));
    ASSIGN_OR_RETURN(const int column, table.Column(value.substr(0, equals)));
    if (std::ranges::count(hierarchies, column, &Hierarchy::column) > 0)
      return BadInput("--hierarchy names the column ", internal::Quoted(value.substr(0, equals)),
                      " twice");
    Reading reading;
    OpenEmbeddingOptions options = OpenOptionsOf(arguments, path, reading);
    if (table.Find(arguments.Text("--target")) != column) options.spanning_seed = spanning_seed;
    options.spans_hierarchies = !arguments.Has("--trait");
    ASSIGN_OR_RETURN(const Embedding embedding, LoadEmbedding(path, options));
    NoteReading(path, reading);
    hierarchies.push_back({column, embedding, reading});
  }
  return hierarchies;
}

}  // namespace polydisc::tools
