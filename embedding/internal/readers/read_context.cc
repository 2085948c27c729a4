#include "embedding/internal/readers/read_context.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {

absl::Status ReadContext::NegativeLength(const std::string& place, const Rational& length) {
  return BadInput(place, ": the length ", length.ToDouble(),
                  " is negative; the option to zero negative lengths (--zero-negative) accepts it, "
                  "and --unweighted ignores all lengths");
}

void ReadContext::FillLengths(const std::vector<bool>& has_length,
                              std::vector<MetricTree::Vertex>& vertices) {
  size_t edges = 0;
  size_t missing = 0;
  for (size_t v = 0; v < vertices.size(); ++v) {
    edges += vertices[v].parent >= 0 ? 1 : 0;
    missing += vertices[v].parent >= 0 && !has_length[v] ? 1 : 0;
  }
  if (MissingLength(missing, edges, "tree") == 0) return;
  for (MetricTree::Vertex& vertex : vertices) vertex.length = 1;
}

Rational ReadContext::MissingLength(size_t missing, size_t edges, absl::string_view whole) {
  if (missing == 0) return 0;
  if (options.unweighted) return 1;
  notes.push_back(
      missing < edges
          ? absl::StrCat(missing, " of ", edges, " edges have no length, and were given length 0")
          : absl::StrCat("the ", whole, " has no lengths, so each edge has length 1"));
  return missing < edges ? 0 : 1;
}

absl::Status ReadContext::CheckCount(int trees) {
  if (trees == 0) return BadInput("the file has no tree");
  if (options.tree < 1 || options.tree > trees)
    return BadInput("there is no tree ", options.tree, "; the file has ", trees);
  if (trees > 1)
    notes.push_back(
        absl::StrCat("the file has ", trees, " trees, and tree ", options.tree, " was taken"));
  return absl::OkStatus();
}

void ReadContext::NoteCount(absl::string_view what, size_t count) {
  if (count > 0) notes.push_back(absl::StrCat(what, ": ", count));
}

void ReadContext::SetRole(const char* role, const Table& table, const std::vector<int>& columns,
                          bool has_header) {
  roles.push_back({role, {}});
  for (const int j : columns) {
    roles.back().columns.push_back(has_header && !table.header(j).empty()
                                       ? std::string(table.header(j))
                                       : absl::StrCat("column ", j + 1));
  }
}

Reading ReadContext::Finish() {
  NoteCount("negative lengths that were set to 0", zeroed);
  for (std::string& note : IdleOptions(options, format)) notes.push_back(std::move(note));
  return {dialect + format, std::move(roles)};
}

std::vector<std::string> IdleOptions(const ReadTreeOptions& options, const std::string& format) {
  const bool no_table = format != "edge list" && format != "child-parent table";
  const bool no_edges = format == "distance matrix" || format == "saved embedding";
  std::vector<std::string> notes;
  for (const auto& [name, idle] :
       {std::pair("--edge-columns", !options.edge_columns.empty() && no_table),
        {"--bipartite", options.bipartite && no_table},
        {"--unweighted", options.unweighted && no_edges},
        {"--closure", options.closure && no_edges},
        {"--relations", !options.relations.empty() && format != "OBO"}}) {
    if (idle) notes.push_back(absl::StrCat(name, " has no effect on this format: ", format));
  }
  return notes;
}

bool CountsRows(const Table& table, int column, int first_row) {
  const int start = first_row < table.rows() && table.cell(first_row, column) == "0" ? 0 : 1;
  for (int row = first_row; row < table.rows(); ++row) {
    if (table.cell(row, column) != absl::StrCat(start + row - first_row)) return false;
  }
  return true;
}

bool CountsColumns(const Table& table, int first) {
  const auto number = [&](int j) {
    return absl::StripPrefix(absl::StripPrefix(table.header(j), "V"), "X");
  };
  for (int j = first; j < table.columns(); ++j) {
    if (number(j) != absl::StrCat(j - first + (number(first) == "0" ? 0 : 1))) return false;
  }
  return true;
}

std::optional<int> FindAny(const Table& table, std::initializer_list<const char*> names) {
  if (table.has_header() == false) return std::nullopt;
  for (const char* name : names) {
    if (const std::optional<int> column = table.Find(name)) return column;
    for (int column = 0; column < table.columns(); ++column) {
      const absl::string_view header = table.header(column);
      const size_t prefix = header.find_last_of(":/");
      if (prefix != absl::string_view::npos &&
          (header[prefix] == ':' || absl::StartsWith(header, "http")) &&
          absl::EqualsIgnoreCase(header.substr(prefix + 1), absl::StrReplaceAll(name, {{" ", ""}})))
        return column;
    }
  }
  return std::nullopt;
}

void JoinRoots(const std::vector<int>& roots, std::vector<MetricTree::Vertex>& vertices,
               ReadContext& context) {
  if (roots.size() == 1) return;
  context.notes.push_back(absl::StrCat(roots.size(), " roots were joined under a new one, from ",
                                       Quoted(vertices[roots[0]].name), " to ",
                                       Quoted(vertices[roots.back()].name)));
  for (const int root : roots) {
    vertices[root].parent = static_cast<int>(vertices.size());
    if (vertices[root].length.is_zero()) vertices[root].length = 1;
  }
  vertices.emplace_back();
}

}  // namespace polydisc::internal
