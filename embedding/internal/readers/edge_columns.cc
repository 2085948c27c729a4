#include "embedding/internal/readers/edge_columns.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

using Ends = std::pair<int, int>;

std::optional<int> ParentColumn(const Table& table) {
  const std::optional<int> column =
      FindAny(table, {"parent", "parent id", "parent name", "parent tax id", "ancestor", "hypernym",
                      "broader", "parentNameUsageID", "parentTaxonID"});
  if (column != 1 || table.columns() < 3 || FindAny(table, {"child"})) return column;
  // In "elm hypernym tree" the word is no header but a relation, as it is in the rows below.
  for (int row = 0; row < table.rows(); ++row) {
    if (table.cell(row, 1) == table.header(1) && table.cell(row, 0) != table.header(0))
      return std::nullopt;
  }
  return column;
}

std::optional<int> LengthColumn(const Table& table) {
  return FindAny(table, {"length", "branch length", "edge length", "distance", "dist", "brlen"});
}

constexpr std::array<std::pair<const char*, const char*>, 6> kEndNames = {{{"source", "target"},
                                                                           {"from", "to"},
                                                                           {"src", "dst"},
                                                                           {"from node", "to node"},
                                                                           {"head", "tail"},
                                                                           {"subject", "object"}}};

std::optional<Ends> NamedEnds(const Table& table) {
  for (const auto& [first, second] : kEndNames) {
    for (const std::string suffix : {"", " id"}) {
      if (const auto a = table.Find(first + suffix), b = table.Find(second + suffix); a && b)
        return Ends(*a, *b);
    }
  }
  return std::nullopt;
}

// Whether this header and the next are alike but for one letter or digit, which goes up by one: as
// u and v, node1 and node2, or gene_a and gene_b.
bool StartsPair(const Table& table, int column) {
  const absl::string_view a = table.header(column);
  const absl::string_view b = table.header(column + 1);
  if (a.size() != b.size() || a == b) return false;
  const size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  return b[at] == a[at] + 1 && a.substr(at + 1) == b.substr(at + 1);
}

// The distinct cells of a column.
struct Values {
  Values(const Table& table, int column, int first_row) {
    for (int row = first_row; row < table.rows(); ++row) {
      const absl::string_view cell = table.cell(row, column);
      if (!IsBlank(cell) && all.insert(absl::StripSuffix(cell, ".0")).second)
        numeric = numeric && LooksNumeric(cell);
    }
  }

  int64_t Shared(const Values& other) const {
    return std::ranges::count_if(all, [&](absl::string_view x) { return other.all.contains(x); });
  }

  absl::flat_hash_set<absl::string_view> all;
  bool numeric = true;
};

bool OccursBelow(const Table& table, absl::string_view name) {
  for (int row = 0; row < table.rows() && !name.empty(); ++row) {
    for (int j = 0; j < std::min(table.columns(), 3); ++j) {
      if (table.cell(row, j) == name) return true;
    }
  }
  return false;
}

// Whether the first row gives the number of vertices and then of edges, as some programs write it.
bool CouldGiveSizes(const Table& table) {
  if (table.rows() < 2 || table.header(1) != absl::StrCat(table.rows())) return false;
  Values vertices(table, 0, 0);
  vertices.all.merge(Values(table, 1, 0).all);
  return table.header(0) == absl::StrCat(vertices.all.size());
}

// For a first row with none of the known headers. It is an edge if it has a number, or a name that
// occurs again. It is a header if it has words above numbers, or a pair such as id1 and id2.
absl::StatusOr<bool> IsHeader(const Table& table) {
  const auto doubt = [&](const char* why) {
    return BadInput(table.Place(-1), ": ", Quoted(table.header(0)), " and ",
                    Quoted(table.header(1)), " may be an edge, or ", why,
                    "; give --no-header or --header");
  };
  if (table.rows() == 0) return false;
  if (table.header(0).empty() && table.columns() > 2) {
    if (!LooksNumeric(table.header(1)) || CountsColumns(table, 1)) return true;
    return BadInput(table.Place(-1), ": this is neither a header nor an edge; put # before it");
  }
  if (table.header(0) == "0" && CountsColumns(table, 0)) {
    if (!Values(table, 0, 0).numeric && !OccursBelow(table, "0") && !OccursBelow(table, "1"))
      return true;
    // As an edge between two vertices that have others, it changes their distances.
    if (table.separator() == ',' && OccursBelow(table, "0") && OccursBelow(table, "1"))
      return doubt("the header that pandas gives to columns with no names");
  }
  if (CouldGiveSizes(table)) return doubt("a header with the numbers of vertices and of edges");
  const int width = std::min(table.columns(), 3);
  for (int j = 0; j < width; ++j) {
    if (LooksNumeric(table.header(j)) || OccursBelow(table, table.header(j))) return false;
  }
  for (int j = 0; j < table.columns(); ++j) {
    if (!LooksNumeric(table.header(j)) && LooksNumeric(table.cell(0, j)) &&
        Values(table, j, 0).numeric)
      return true;
  }
  return StartsPair(table, 0) ? absl::StatusOr<bool>(true) : doubt("a header");
}

// The column that says it is the child's; or else, of an id and a name, the one that holds the
// parents.
int ChildColumn(const Table& table, int parent, const std::vector<int>& free) {
  if (const auto named =
          FindAny(table, {"child", "child id", "child name", "descendant", "hyponym", "narrower"}))
    return *named;
  std::vector<int> candidates;
  for (const char* name : {"taxonID", "node", "node id", "id", "tax id", "name", "label"}) {
    if (const std::optional<int> column = FindAny(table, {name})) candidates.push_back(*column);
  }
  if (candidates.empty()) return free[free[0] == parent ? 1 : 0];
  if (candidates.size() == 1) return candidates[0];
  const Values parents(table, parent, 0);
  return std::ranges::max(candidates, {},
                          [&](int column) { return parents.Shared(Values(table, column, 0)); });
}

// The option that names these columns. A header also serves a frame, whose columns count otherwise.
std::string OptionFor(const Table& table, bool has_header, const std::vector<int>& columns) {
  return "--edge-columns " + absl::StrJoin(columns, ",", [&](std::string* out, int j) {
           const absl::string_view name = has_header ? table.header(j) : "";
           const bool is_word = !name.empty() && absl::ascii_isalpha(name[0]) &&
                                name.find_first_of(" ,;'\"()") == absl::string_view::npos;
           absl::StrAppend(out, is_word ? std::string(name) : absl::StrCat(j + 1));
         });
}

// The ends of a table whose header does not name them, among the `free` columns.
absl::StatusOr<Ends> UnnamedEnds(const Table& table, const std::vector<int>& free, int first_row,
                                 const ReadContext& context) {
  const bool has_header = first_row == 0;
  for (size_t k = 0; k + 1 < free.size() && has_header; ++k) {
    if (free[k + 1] == free[k] + 1 && StartsPair(table, free[k])) return Ends(free[k], free[k + 1]);
  }
  const Ends usual(free[0], free[1]);
  if (table.has_header() == false || (free.size() == 2 && !has_header)) return usual;
  const Values a(table, free[0], first_row);
  const Values b(table, free[1], first_row);
  const auto option = [&](Ends ends) {
    return OptionFor(table, has_header, {ends.first, ends.second});
  };
  if (free.size() == 2) {
    if (!a.numeric || !b.numeric || a.Shared(b) == 0 || context.options.bipartite) return usual;
    return BadInput("some numbers are under both ", Quoted(table.header(free[0])), " and ",
                    Quoted(table.header(free[1])), ". If each is one vertex, give ", option(usual),
                    "[,LENGTH]. If the columns number two kinds of thing, give --bipartite");
  }
  // In "elm is_a tree", the words of the relation are no vertices, and the other two columns meet.
  const Values c(table, free[2], first_row);
  const std::array meet = {b.Shared(c) > 0, a.Shared(c) > 0, a.Shared(b) > 0};
  const std::array others = {Ends(free[1], free[2]), Ends(free[0], free[2]), usual};
  const size_t relation = std::ranges::find(meet, true) - meet.begin();
  if (std::ranges::count(meet, true) == 1 && !std::array{a.numeric, b.numeric, c.numeric}[relation])
    return others[relation];
  if (c.numeric && a.numeric == b.numeric && !(has_header && a.numeric)) return usual;
  return BadInput(
      table.Place(first_row), ": nothing says which two of ",
      Quoted(table.cell(first_row, free[0])), ", ", Quoted(table.cell(first_row, free[1])), " and ",
      Quoted(table.cell(first_row, free[2])), " are the ends of the edge. Give ", option(others[2]),
      " or ", option(others[1]), " or ", option(others[0]), ", and then the column of any length");
}

// The columns that may be ends: not the length, nor the row names of R or pandas.
std::vector<int> FreeColumns(const Table& table, std::optional<int> length, bool has_header) {
  std::vector<int> free;
  for (int j = 0; j < table.columns(); ++j) {
    if (j != length) free.push_back(j);
  }
  const auto holds_row_names = [&](int j) {
    const absl::string_view name = table.header(j);
    return name.empty() || name == "Unnamed: 0" ||
           ((name == "X" || name == "index" || name == "...1") && CountsRows(table, j));
  };
  while (has_header && free.size() > 2 && holds_row_names(free[0])) free.erase(free.begin());
  return free;
}

std::vector<int> LabelColumns(const Table& table, const EdgeColumns& found) {
  std::vector<int> labels;
  for (const char* name : {"scientificName", "canonicalName", "name", "label", "id"}) {
    const std::optional<int> column = FindAny(table, {name});
    if (column && column != found.first && column != found.second) labels.push_back(*column);
  }
  return labels;
}

// Numbers beside the ends may be lengths, or times, counts or strengths. Even a weight is a length
// to some programs, and the opposite to others.
absl::Status CheckNoLengthIsLost(const Table& table, const std::vector<int>& free,
                                 const EdgeColumns& found) {
  const bool has_header = found.first_row == 0;
  for (const int j : free) {
    const std::string header = has_header ? Folded(table.header(j)) : "";
    if (j == found.first || j == found.second || std::ranges::count(found.labels, j) > 0 ||
        header.ends_with("id") || header == "relation" || header == "rank" || header == "level")
      continue;
    for (int row = found.first_row; row < table.rows(); ++row) {
      const absl::string_view cell = table.cell(row, j);
      if (!LooksNumeric(cell.substr(0, cell.find(' '))) || cell == "1" || cell == "1.0") continue;
      return BadInput(table.Place(row), ": ",
                      header.empty() ? absl::StrCat("column ", j + 1) : Quoted(table.header(j)),
                      " has numbers. If they are lengths, give ",
                      OptionFor(table, has_header, {found.first, found.second, j}),
                      ". If they are anything else, such as times or strengths, give --unweighted");
    }
  }
  return absl::OkStatus();
}

}  // namespace

bool NamesEdges(const Table& table) {
  return (table.columns() > 1 && ParentColumn(table)) || NamedEnds(table);
}

bool IsWholeHeader(const Table& table) {
  if (table.columns() < 2 || (table.columns() > 3 && !LengthColumn(table))) return false;
  return NamedEnds(table) == Ends(0, 1) || ParentColumn(table).value_or(2) < 2 ||
         (table.header(0).size() > 2 && !LooksNumeric(table.header(0)) && StartsPair(table, 0) &&
          !OccursBelow(table, table.header(1)));
}

absl::StatusOr<EdgeColumns> FindEdgeColumns(const Table& table, ReadContext& context) {
  if (table.columns() < 2)
    return BadInput(table.Place(-1),
                    ": an edge list needs two vertices in each row, and the same number of cells");
  const std::vector<std::string>& given = context.options.edge_columns;
  if (!given.empty() &&
      (given.size() < 2 || given.size() > 3 || given[0].empty() != given[1].empty()))
    return BadInput("--edge-columns takes two ends, and perhaps a length: A,B[,LENGTH]");
  std::optional<bool> header = table.has_header() ? table.has_header() : context.options.header;
  const std::optional<Ends> named = header == false ? std::nullopt : NamedEnds(table);
  const int parent = header == false ? -1 : ParentColumn(table).value_or(-1);
  const auto is_name = [](const std::string& text) { return !text.empty() && !LooksNumeric(text); };
  if (!header && (named || parent >= 0 || std::ranges::any_of(given, is_name))) header = true;
  if (!context.has_ends() && !named && parent < 0 && ResemblesMatrix(table))
    return BadInput(table.Place(-1),
                    ": this has the diagonal of a distance matrix, but its rows and its columns do "
                    "not name the same points. If it is an edge list, give --edge-columns");
  ASSIGN_OR_RETURN(const bool has_header, header ? *header : IsHeader(table));
  EdgeColumns found{.first_row = has_header ? 0 : -1};
  if (found.first_row == table.rows()) return BadInput("the table has no rows");
  if (given.size() == 3 && !given[2].empty()) {
    ASSIGN_OR_RETURN(found.length, GivenColumn(table, given[2], has_header));
  } else if (has_header && !context.has_ends()) {
    found.length = LengthColumn(table);
  }
  const std::vector<int> free = FreeColumns(table, found.length, has_header);
  if (free.size() < 2)
    return BadInput(table.Place(-1), ": an edge needs two ends beside its length");
  Ends ends;
  if (context.has_ends()) {
    ASSIGN_OR_RETURN(ends.first, GivenColumn(table, given[0], has_header));
    ASSIGN_OR_RETURN(ends.second, GivenColumn(table, given[1], has_header));
  } else if (parent >= 0 || named) {
    ends = parent >= 0 ? Ends(ChildColumn(table, parent, free), parent) : *named;
  } else {
    ASSIGN_OR_RETURN(ends, UnnamedEnds(table, free, found.first_row, context));
  }
  std::tie(found.first, found.second) = ends;
  found.are_parents = found.second == parent;
  if (found.are_parents) found.labels = LabelColumns(table, found);
  // A program that gives rows of three has said what they are.
  if (table.has_header() == false && context.dialect.empty() && given.empty() && free.size() > 2)
    found.length = 2;
  if (context.options.unweighted) found.length.reset();
  if (found.first == found.second || found.length == found.first || found.length == found.second)
    return BadInput("the two ends and the length must be different columns");
  const bool is_darwin_core = FindAny(table, {"parentNameUsageID", "parentTaxonID"}).has_value();
  if (!found.length && !context.has_ends() && !context.options.unweighted && !is_darwin_core)
    RETURN_IF_ERROR(CheckNoLengthIsLost(table, free, found));
  return found;
}

}  // namespace polydisc::internal
