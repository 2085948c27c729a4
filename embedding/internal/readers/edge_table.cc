// Tables with a row for each edge: from a child to its parent, or between any two vertices.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "embedding/internal/readers/edge_columns.h"
#include "embedding/internal/readers/name_column.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

using AcceptedTaxa = absl::flat_hash_map<std::string, std::string>;

// In Darwin Core, a synonym is a row that points to the accepted taxon, or to another synonym.
// Returns the accepted taxon of each.
absl::StatusOr<AcceptedTaxa> FindSynonyms(const Table& table, const NameColumn& ids) {
  AcceptedTaxa accepted;
  const std::optional<int> column = FindAny(table, {"acceptedNameUsageID"});
  if (!column) return accepted;
  ASSIGN_OR_RETURN(const NameColumn targets, NameColumn::Of(table, *column));
  for (int row = 0; row < table.rows(); ++row) {
    if (!IsBlank(targets[row]) && targets[row] != ids[row]) accepted[ids[row]] = targets[row];
  }
  for (int row = 0; row < table.rows(); ++row) {
    std::vector<std::string*> chain;
    for (auto next = accepted.find(ids[row]); next != accepted.end();
         next = accepted.find(next->second)) {
      chain.push_back(&next->second);
      if (chain.size() > accepted.size())
        return BadInput(table.Place(row), ": the synonyms from here on point round in a cycle");
    }
    for (std::string* target : chain) *target = *chain.back();
  }
  return accepted;
}

// The further names of a child.
std::vector<int> LabelColumns(const Table& table, const EdgeColumns& columns) {
  std::vector<int> labels;
  for (const char* name : {"scientificName", "canonicalName", "name", "label", "id"}) {
    const std::optional<int> column = FindAny(table, {name});
    if (column && column != columns.first && column != columns.second) labels.push_back(*column);
  }
  return labels;
}

void Describe(const Table& table, const EdgeColumns& columns, const std::vector<int>& labels,
              ReadContext& context) {
  const bool has_header = columns.first_row == 0;
  context.format = columns.are_parents ? "child-parent table" : "edge list";
  if (columns.are_parents) {
    context.SetRole("child", table, {columns.first});
    context.SetRole("parent", table, {columns.second});
  } else {
    context.SetRole("ends", table, {columns.first, columns.second}, has_header);
  }
  context.SetRole("length", table,
                  columns.length ? std::vector{*columns.length} : std::vector<int>(), has_header);
  if (!labels.empty()) context.SetRole("names", table, labels);
  const int row_names = columns.first > 0 && table.header(0).empty() ? 1 : 0;
  if (columns.are_parents && context.options.edge_columns.empty() &&
      table.columns() > row_names + (columns.length ? 3 : 2) + std::ssize(labels))
    context.notes.push_back(
        absl::StrCat("the children are in the column ", Quoted(table.header(columns.first)),
                     ", and other columns than their parents, lengths and names were ignored"));
}

}  // namespace

absl::StatusOr<Links> ReadEdgeTable(const Table& table, ReadContext& context) {
  ASSIGN_OR_RETURN(const EdgeColumns columns, FindEdgeColumns(table, context));
  if (columns.first_row == table.rows()) return BadInput("the table has no rows");
  const std::vector<int> labels =
      columns.are_parents ? LabelColumns(table, columns) : std::vector<int>();
  Describe(table, columns, labels, context);
  ASSIGN_OR_RETURN(const NameColumn firsts,
                   NameColumn::Of(table, columns.first, columns.first_row));
  ASSIGN_OR_RETURN(const NameColumn seconds,
                   NameColumn::Of(table, columns.second, columns.first_row));
  std::vector<NameColumn> label_names;
  for (const int column : labels) {
    if (auto names = NameColumn::Of(table, column); names.ok()) label_names.push_back(*names);
  }
  ASSIGN_OR_RETURN(const AcceptedTaxa accepted,
                   columns.are_parents ? FindSynonyms(table, firsts) : AcceptedTaxa());

  // NA or - means that there is no parent, unless it has a row of its own. Among the ends of plain
  // edges it could be Namibia, so there only an empty cell is no vertex.
  const bool of_tree = columns.are_parents || !context.any_graph;
  absl::flat_hash_set<std::string> marks_in_use;
  for (int row = columns.first_row; row < table.rows() && of_tree; ++row) {
    if (IsBlank(table.cell(row, columns.first))) marks_in_use.insert(firsts[row]);
  }
  Links links;
  std::optional<int> row_with_mark;
  const bool two_sides = context.options.bipartite;
  for (int row = columns.first_row; row < table.rows(); ++row) {
    const std::string first = firsts[row];
    std::string second = seconds[row];
    if (accepted.contains(first)) continue;
    if (const auto taxon = accepted.find(second); taxon != accepted.end()) second = taxon->second;
    if (first.empty() && columns.are_parents)
      return BadInput(table.Place(row, columns.first), ": the cell is empty");
    if (of_tree && IsBlank(second) && !marks_in_use.contains(second)) second.clear();
    if (!row_with_mark &&
        ((!first.empty() && IsMissing(first)) || (!second.empty() && IsMissing(second))))
      row_with_mark = row;
    const int a = first.empty() ? -1 : links.Intern(two_sides ? "left " + first : first);
    const int b = second.empty() ? -1 : links.Intern(two_sides ? "right " + second : second);
    for (const NameColumn& names : label_names) {
      if (!IsBlank(names[row])) links.AddLabel(a, names[row]);
    }
    if (a < 0 || b < 0 || a == b) continue;
    Links::Link link{a, b, table.line(row)};
    if (columns.length && !IsBlank(table.cell(row, *columns.length))) {
      ASSIGN_OR_RETURN(link.length, table.Number(row, *columns.length));
      RETURN_IF_ERROR(
          context.CheckLength(*link.length, [&] { return table.Place(row, *columns.length); }));
    }
    links.Add(std::move(link));
  }
  if (links.size() == 0)
    return BadInput(accepted.empty() ? "there are no vertices" : "every row is a synonym");
  if (row_with_mark)
    context.notes.push_back(table.Place(*row_with_mark) +
                            ": a name such as NA was taken as a vertex, not as a missing value");
  size_t orphans = 0;
  for (int row = 0; row < table.rows() && !accepted.empty(); ++row) {
    const auto taxon = accepted.find(firsts[row]);
    if (taxon == accepted.end()) continue;
    if (const std::optional<int> vertex = links.Find(taxon->second)) {
      for (const NameColumn& names : label_names) links.AddSynonym(*vertex, names[row]);
      links.AddSynonym(*vertex, firsts[row]);
    } else {
      ++orphans;
    }
  }
  context.NoteCount("synonyms, which are further names of their accepted taxa",
                    accepted.size() - std::min(orphans, accepted.size()));
  context.NoteCount("synonyms of taxa that the file lacks, which were left out", orphans);
  return links;
}

}  // namespace polydisc::internal
