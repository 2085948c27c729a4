// Tables with a row for each edge: from a child to its parent, or between any two vertices.

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

std::optional<int> ParentColumn(const Table& table) {
  return FindAny(table, {"parent", "parent id", "parent name", "parent tax id", "ancestor",
                         "hypernym", "broader", "parentNameUsageID", "parentTaxonID"});
}

// pandas writes the integers of a column with an empty cell as 1.0, 2.0 and so on.
absl::string_view NameAt(const Table& table, int row, int column) {
  const absl::string_view cell = Trim(table.cell(row, column));
  const absl::string_view whole = absl::StripSuffix(cell, ".0");
  return !whole.empty() && std::ranges::all_of(whole, absl::ascii_isdigit) ? whole : cell;
}

// The column that says it is the child's; or else, of an id and a name, the one that holds the
// parents.
int ChildColumn(const Table& table, int parent) {
  if (const auto named =
          FindAny(table, {"child", "child id", "child name", "descendant", "hyponym", "narrower"}))
    return *named;
  std::vector<int> candidates;
  for (const char* name : {"taxonID", "node", "node id", "id", "tax id", "name", "label"}) {
    if (const std::optional<int> column = FindAny(table, {name})) candidates.push_back(*column);
  }
  const bool row_names = table.columns() > 2 && table.header(0).empty();
  const int first = row_names ? 1 : 0;
  if (candidates.empty()) return parent == first ? first + 1 : first;
  absl::flat_hash_set<absl::string_view> parents;
  for (int row = 0; row < table.rows(); ++row) parents.insert(NameAt(table, row, parent));
  return std::ranges::max(candidates, {}, [&](int column) {
    int found = 0;
    for (int row = 0; row < table.rows(); ++row)
      found += parents.contains(NameAt(table, row, column)) ? 1 : 0;
    return found;
  });
}

bool IsMissing(absl::string_view cell) {
  return cell.empty() || cell == "NA" || cell == "NULL" || cell == "-";
}

std::optional<int> LengthColumn(const Table& table) {
  return FindAny(table, {"length", "branch length", "edge length", "distance", "weight"});
}

absl::StatusOr<std::optional<Rational>> LengthAt(const Table& table, int row,
                                                 std::optional<int> column, ReadContext& context) {
  if (!column || IsMissing(table.cell(row, *column))) return std::nullopt;
  ASSIGN_OR_RETURN(Rational length, table.Number(row, *column));
  RETURN_IF_ERROR(context.CheckLength(length, [&] { return table.Place(row, *column); }));
  return length;
}

// The columns of the two ends, if the header names them.
std::optional<std::pair<int, int>> NamedEnds(const Table& table) {
  for (const auto& [first, second] : {std::pair("source", "target"),
                                      {"from", "to"},
                                      {"src", "dst"},
                                      {"node1", "node2"},
                                      {"vertex1", "vertex2"},
                                      {"from node id", "to node id"},
                                      {"protein1", "protein2"}}) {
    if (table.Find(first) && table.Find(second))
      return std::pair(*table.Find(first), *table.Find(second));
  }
  return std::nullopt;
}

// Whether a first row without known names is a header. An edge nearly always shares a vertex with
// another, and its length is a number.
bool LooksLikeHeader(const Table& table) {
  if (table.rows() == 0 || LooksNumeric(table.header(0)) || LooksNumeric(table.header(1)))
    return false;
  if (table.columns() > 2 && LooksNumeric(table.cell(0, 2))) return !LooksNumeric(table.header(2));
  for (int row = 0; row < table.rows(); ++row) {
    for (const int i : {0, 1}) {
      if (table.cell(row, i) == table.header(0) || table.cell(row, i) == table.header(1))
        return false;
    }
  }
  return true;
}

}  // namespace

bool IsEdgeTable(const Table& table) { return table.columns() > 1 && ParentColumn(table); }

absl::StatusOr<Links> ReadEdgeTable(const Table& table, ReadContext& context) {
  const int parent_column = *ParentColumn(table);
  const int child_column = ChildColumn(table, parent_column);
  const std::optional<int> length_column = LengthColumn(table);
  if (table.rows() == 0) return BadInput("the table has no rows");
  std::vector<int> label_columns;
  for (const char* name : {"scientificName", "canonicalName", "name", "label", "id"}) {
    if (const std::optional<int> column = FindAny(table, {name}); column && column != child_column)
      label_columns.push_back(*column);
  }
  if (table.columns() > (length_column ? 3 : 2) + std::ssize(label_columns))
    context.notes.emplace_back(
        absl::StrCat("the children are in the column ", Quoted(table.header(child_column)),
                     ", and other columns than their parents, lengths and names were ignored"));
  // In Darwin Core, a synonym is a row that points to the accepted taxon. It is a label of that.
  const std::optional<int> accepted_column = FindAny(table, {"acceptedNameUsageID"});
  std::vector<int> synonyms;
  Links links;
  for (int row = 0; row < table.rows(); ++row) {
    const absl::string_view name = NameAt(table, row, child_column);
    if (name.empty()) return BadInput(table.Place(row, child_column), ": the cell is empty");
    if (accepted_column && !IsMissing(table.cell(row, *accepted_column)) &&
        NameAt(table, row, *accepted_column) != name) {
      synonyms.push_back(row);
      continue;
    }
    const int child = links.Intern(name);
    for (const int column : label_columns) {
      if (!IsMissing(table.cell(row, column))) links.AddLabel(child, NameAt(table, row, column));
    }
    if (IsMissing(table.cell(row, parent_column))) continue;
    const int parent = links.Intern(NameAt(table, row, parent_column));
    ASSIGN_OR_RETURN(std::optional<Rational> length, LengthAt(table, row, length_column, context));
    links.Add({child, parent, table.line(row), std::move(length)});
  }
  for (const int row : synonyms) {
    const std::optional<int> accepted = links.Find(NameAt(table, row, *accepted_column));
    if (!accepted) continue;
    for (const int column : label_columns) links.AddLabel(*accepted, table.cell(row, column));
    links.AddLabel(*accepted, NameAt(table, row, child_column));
  }
  if (std::ssize(synonyms) == table.rows()) return BadInput("every row is a synonym");
  if (!synonyms.empty())
    context.notes.push_back(absl::StrCat(
        "synonyms, which are further names of their accepted taxa: ", synonyms.size()));
  return links;
}

std::string WithoutComments(absl::string_view text) {
  std::string kept;
  bool sizes_follow = absl::StartsWith(text, "%%MatrixMarket");
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    const bool comment = absl::StartsWith(line, "#") || absl::StartsWith(line, "%");
    if (!comment && !std::exchange(sizes_follow, false)) kept.append(line.data(), line.size());
    kept += '\n';
  }
  return kept;
}

absl::StatusOr<Links> ReadEdgeList(const Table& table, ReadContext& context) {
  if (table.columns() < 2)
    return BadInput(table.Place(-1),
                    ": an edge list needs two vertices in each row, and the same number of cells");
  const std::optional<std::pair<int, int>> named = NamedEnds(table);
  if (!named && ResemblesMatrix(table))
    return BadInput(table.Place(-1),
                    ": this has the diagonal of a distance matrix, but its rows and its columns do "
                    "not name the same points. If it is an edge list, head it with from and to");
  const bool has_header = named || LooksLikeHeader(table);
  if (has_header && !named)
    context.notes.push_back(absl::StrCat(table.Place(-1), ": ", Quoted(table.header(0)), " and ",
                                         Quoted(table.header(1)),
                                         " were taken as a header, not as an edge"));
  const auto [first, second] = named.value_or(std::pair(0, 1));
  std::optional<int> length_column = has_header ? LengthColumn(table) : std::nullopt;
  if (!has_header && table.columns() > 2 && LooksNumeric(table.header(2))) length_column = 2;
  if (length_column && absl::EqualsIgnoreCase(table.header(*length_column), "weight"))
    context.notes.emplace_back(
        "the weights were taken as lengths, so a heavier edge is a longer one");
  if (table.columns() > (length_column ? 3 : 2))
    context.notes.emplace_back("other columns than the two vertices and a length were ignored");
  Links links;
  for (int row = has_header ? 0 : -1; row < table.rows(); ++row) {
    if (table.cell(row, first).empty())
      return BadInput(table.Place(row), ": the first vertex is missing");
    const int a = links.Intern(NameAt(table, row, first));
    if (table.cell(row, second).empty()) continue;  // A vertex alone.
    const int b = links.Intern(NameAt(table, row, second));
    ASSIGN_OR_RETURN(std::optional<Rational> length, LengthAt(table, row, length_column, context));
    links.Add({b, a, table.line(row), std::move(length)});
  }
  return links;
}

}  // namespace polydisc::internal
