// Tables with a row for each edge: from a child to its parent, or between any two vertices.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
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

void Describe(const Table& table, const EdgeColumns& columns, ReadContext& context) {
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
  if (!columns.labels.empty()) context.SetRole("names", table, columns.labels);
}

// NA could be Namibia. So a mark for a missing value is a name if it has a row of its own, which in
// a plain list of edges is a row with no other end.
absl::flat_hash_set<std::string> MarksThatAreNames(const Table& table, const EdgeColumns& columns) {
  absl::flat_hash_set<std::string> marks;
  for (int row = columns.first_row; row < table.rows(); ++row) {
    const absl::string_view first = table.cell(row, columns.first);
    if (!first.empty() && IsBlank(first) &&
        (columns.are_parents || table.cell(row, columns.second).empty()))
      marks.emplace(first);
  }
  return marks;
}

}  // namespace

absl::StatusOr<Links> ReadEdgeTable(const Table& table, ReadContext& context) {
  ASSIGN_OR_RETURN(const EdgeColumns columns, FindEdgeColumns(table, context));
  Describe(table, columns, context);
  ASSIGN_OR_RETURN(const NameColumn firsts,
                   NameColumn::Of(table, columns.first, columns.first_row));
  ASSIGN_OR_RETURN(const NameColumn seconds,
                   NameColumn::Of(table, columns.second, columns.first_row));
  std::vector<NameColumn> label_names;
  for (const int column : columns.labels) {
    if (auto names = NameColumn::Of(table, column); names.ok()) label_names.push_back(*names);
  }
  ASSIGN_OR_RETURN(const AcceptedTaxa accepted,
                   columns.are_parents ? FindSynonyms(table, firsts) : AcceptedTaxa());

  const absl::flat_hash_set<std::string> names_in_use = MarksThatAreNames(table, columns);
  const auto is_mark = [&](const std::string& name) {
    return !name.empty() && IsBlank(name) && !names_in_use.contains(name);
  };
  Links links(context.options.letter_case);
  const bool two_sides = context.options.bipartite;
  for (int row = columns.first_row; row < table.rows(); ++row) {
    const std::string first = firsts[row];
    std::string second = seconds[row];
    // Files that were joined end to end repeat their header.
    const bool repeats_header = columns.first_row == 0 && first == table.header(columns.first) &&
                                second == table.header(columns.second) && !LooksNumeric(first);
    if (accepted.contains(first) || repeats_header) continue;
    if (const auto taxon = accepted.find(second); taxon != accepted.end()) second = taxon->second;
    if (first.empty() && columns.are_parents)
      return BadInput(table.Place(row, columns.first), ": the cell is empty");
    if (is_mark(second) && (columns.are_parents || context.has_ends())) second.clear();
    if (is_mark(first) || is_mark(second)) {
      return BadInput(table.Place(row), ": ", Quoted(is_mark(first) ? first : second),
                      " may be a missing value or a name. Leave the cell empty, or else give the "
                      "name a row of its own, with nothing beside it");
    }
    const int line = table.line(row);
    const int a = first.empty() ? -1 : links.Intern(two_sides ? "left " + first : first, line);
    const int b = second.empty() ? -1
                                 : links.Intern(two_sides ? "right " + second : second, line,
                                                /*has_row=*/!columns.are_parents);
    for (const NameColumn& names : label_names) {
      if (!IsBlank(names[row])) links.AddLabel(a, names[row]);
    }
    if (a < 0 || b < 0 || a == b) continue;
    Links::Link link{a, b, line};
    if (columns.length && !IsBlank(table.cell(row, *columns.length))) {
      ASSIGN_OR_RETURN(link.length, table.Number(row, *columns.length));
      RETURN_IF_ERROR(
          context.CheckLength(*link.length, [&] { return table.Place(row, *columns.length); }));
    }
    links.Add(std::move(link));
  }
  if (links.size() == 0)
    return BadInput(accepted.empty() ? "there are no vertices" : "every row is a synonym");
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
