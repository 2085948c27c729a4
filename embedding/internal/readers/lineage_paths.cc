// Lineages with arrows between their ranks, as shops write their categories:
//
//   Home > Kitchen > Pots          a path on each line
//   674 - Home > Kitchen > Pots    Google's form, in which the number is a name of the last rank
//   sku,category                   a table with a column of paths
//
// A name may have commas, as in "Food, Beverages & Tobacco". In a table no space follows a comma.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/lineages.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

struct Path {
  int line;
  absl::string_view text;
  absl::string_view id = {};
};

bool HasArrow(absl::string_view text) {
  const size_t arrow = text.find('>');
  return arrow != absl::string_view::npos && arrow > 0 && text[arrow - 1] != '-' &&
         text[arrow - 1] != '=' && !absl::StrContains(text, '<');
}

// Whether a line with a path has other cells too.
bool HasCells(absl::string_view line) {
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    if (line[i] == '\t' || (absl::StrContains(",;|", line[i]) && line[i + 1] != ' ')) return true;
  }
  return false;
}

// The first column with an arrow has the paths, and a first column before it their IDs.
absl::StatusOr<std::vector<Path>> PathsOfTable(const Table& table, ReadContext& context) {
  std::optional<int> column;
  for (int j = 0; j < table.columns() && !column; ++j) {
    for (int row = -1; row < table.rows() && !column; ++row) {
      if (HasArrow(table.cell(row, j))) column = j;
    }
  }
  if (!column) return BadInput("no cell of the table has a path such as Home > Kitchen");
  const int id = table.header(0).empty() && *column > 1 ? 1 : 0;
  const bool has_header = context.options.header.value_or(
      !HasArrow(table.header(*column)) && !LooksNumeric(table.header(id)) &&
      (table.rows() == 0 || !absl::StartsWith(table.cell(0, *column), table.header(*column))));
  context.SetRole("lineage", table, {*column}, has_header);
  context.SetRole("ids", table, id < *column ? std::vector{id} : std::vector<int>(), has_header);
  std::vector<Path> paths;
  for (int row = has_header ? 0 : -1; row < table.rows(); ++row)
    paths.push_back(
        {table.line(row), table.cell(row, *column), id < *column ? table.cell(row, id) : ""});
  return paths;
}

absl::StatusOr<MetricTree> TreeOfPaths(const std::vector<Path>& paths, const char* arrow,
                                       ReadContext& context) {
  Lineages lineages(context.options.letter_case);
  absl::flat_hash_set<absl::string_view> tops;
  std::vector<std::pair<int, absl::string_view>> seconds;
  size_t depth = 0;
  for (auto [line, text, id] : paths) {
    const size_t digits = std::ranges::find_if_not(text, absl::ascii_isdigit) - text.begin();
    const size_t mark = digits == 0                       ? 0
                        : text.substr(digits, 3) == " - " ? 3
                        : text.substr(digits, 2) == ". "  ? 2
                                                          : 0;
    const bool numbered = mark > 0;
    const std::vector<absl::string_view> ranks =
        absl::StrSplit(numbered ? text.substr(digits + mark) : text, arrow);
    if (std::ranges::any_of(ranks, HasArrow))
      return BadInput("line ", line,
                      ": a '>' without a space on each side may be an arrow or part of a name; add "
                      "the spaces, or remove it");
    tops.insert(Trim(ranks[0]));
    depth = std::max(depth, ranks.size());
    if (ranks.size() > 1) seconds.emplace_back(line, Trim(ranks[1]));
    RETURN_IF_ERROR(lineages.Add(line, ranks, id, numbered ? text.substr(0, digits) : ""));
  }
  for (const auto& [line, name] : seconds) {
    if (depth == 2 && tops.contains(name))
      return BadInput("line ", line, ": ", Quoted(name),
                      " both starts a path and ends one. If each line is one edge, write it as a "
                      "table with the header parent,child");
  }
  return std::move(lineages).Finish(context);
}

}  // namespace

std::optional<absl::StatusOr<MetricTree>> ReadLineagePaths(absl::string_view text,
                                                           ReadContext& context) {
  if (!absl::StrContains(text, '>')) return std::nullopt;
  std::vector<Path> paths;
  size_t with_arrow = 0;
  size_t with_cells = 0;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    line = Trim(line);
    if (line.find_first_not_of(",;") == absl::string_view::npos || line[0] == '#') continue;
    // A spreadsheet puts quotes around a path that has a comma.
    if (line.size() > 1 && line[0] == '"' && line.find('"', 1) == line.size() - 1)
      line = line.substr(1, line.size() - 2);
    paths.push_back({lines.number(), line});
    with_arrow += HasArrow(line) ? 1 : 0;
    with_cells += HasCells(line) ? 1 : 0;
  }
  // Only the highest rank has no arrow. Where few lines have one, it is part of a name.
  if (3 * with_arrow < paths.size() || with_arrow == 0) return std::nullopt;
  const char* arrow = absl::StrContains(text, " > ") ? " > " : ">";
  if (2 * with_cells <= paths.size()) {
    const absl::string_view first = paths[0].text;
    const auto is_below = [&](const Path& path) {
      return path.text != first &&
             absl::StrContains(path.text, first.substr(first.find_last_of(' ') + 1));
    };
    if (!context.options.header && !HasArrow(first) && std::ranges::none_of(paths, is_below))
      return BadInput("line ", paths[0].line, ": ", Quoted(first),
                      " may be a header or a category; give --header or --no-header");
    if (context.options.header == true) paths.erase(paths.begin());
    return TreeOfPaths(paths, arrow, context);
  }
  ASSIGN_OR_RETURN(const Table table, Table::Parse(text, context.notes));
  ASSIGN_OR_RETURN(paths, PathsOfTable(table, context));
  return TreeOfPaths(paths, arrow, context);
}

}  // namespace polydisc::internal
