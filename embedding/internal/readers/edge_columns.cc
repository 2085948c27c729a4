#include "embedding/internal/readers/edge_columns.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

using Ends = std::pair<int, int>;

std::optional<int> ParentColumn(const Table& table) {
  return FindAny(table, {"parent", "parent id", "parent name", "parent tax id", "ancestor",
                         "hypernym", "broader", "parentNameUsageID", "parentTaxonID"});
}

std::optional<int> LengthColumn(const Table& table) {
  return FindAny(table, {"length", "branch length", "edge length", "distance", "weight"});
}

constexpr std::array<std::pair<const char*, const char*>, 9> kEndNames = {{{"source", "target"},
                                                                           {"from", "to"},
                                                                           {"src", "dst"},
                                                                           {"node1", "node2"},
                                                                           {"vertex1", "vertex2"},
                                                                           {"from node", "to node"},
                                                                           {"protein1", "protein2"},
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

// Whether a first row without known names is a header. An edge nearly always shares a cell with
// another, and its length is a number.
bool LooksLikeHeader(const Table& table) {
  if (table.rows() == 0) return false;
  if (table.header(0).empty() && table.columns() > 2) return true;
  if (LooksNumeric(table.header(0)) || LooksNumeric(table.header(1)))
    return CountsColumns(table, 0) && !LooksNumeric(table.cell(0, 0)) &&
           !LooksNumeric(table.cell(table.rows() - 1, 1));
  if (table.columns() > 2 && LooksNumeric(table.cell(0, 2))) return !LooksNumeric(table.header(2));
  const int width = std::min(table.columns(), 3);
  for (int row = 0; row < table.rows(); ++row) {
    for (int i = 0; i < width * width; ++i) {
      const absl::string_view cell = table.cell(row, i / width);
      if (!cell.empty() && cell == table.header(i % width)) return false;
    }
  }
  return true;
}

// For a first row that is neither a header nor an edge.
absl::Status RefuseStrayFirstRow(const Table& table) {
  const bool sizes =
      table.header(0).empty() && LooksNumeric(table.header(1)) && !CountsColumns(table, 1);
  const bool above_header =
      table.rows() > 0 &&
      std::ranges::any_of(absl::MakeSpan(kEndNames).first(3), [&](const auto& names) {
        return absl::EqualsIgnoreCase(table.cell(0, 0), names.first) &&
               absl::EqualsIgnoreCase(table.cell(0, 1), names.second);
      });
  if (!sizes && !above_header) return absl::OkStatus();
  return BadInput(table.Place(-1),
                  ": this seems to be neither the header nor an edge; put # before it");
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

absl::Status TwoReadings(const Table& table, int row, absl::string_view one,
                         absl::string_view other) {
  return BadInput(table.Place(row), ": this can be read in two ways. ", one, ". ", other);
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

// Of the first three free columns, the two with the most names in common. The other is a relation,
// a row's ID or a length. Numbers are shared by chance, so there the test is stricter.
absl::StatusOr<Ends> GuessEnds(const Table& table, const std::vector<int>& free, int first_row) {
  const Ends usual(free[0], free[1]);
  if (free.size() == 2 || table.has_header() == false) return usual;
  const Values a(table, free[0], first_row);
  const Values b(table, free[1], first_row);
  const Values c(table, free[2], first_row);
  const Ends outer(free[0], free[2]);
  const Ends last(free[1], free[2]);
  const auto doubt = [&](Ends other) {
    const auto reading = [&](Ends ends, const std::string& more) {
      return absl::StrCat("For edges from ", Quoted(table.cell(first_row, ends.first)), " to ",
                          Quoted(table.cell(first_row, ends.second)),
                          " and so on, give --edge-columns ", ends.first + 1, ",", ends.second + 1,
                          more);
    };
    return TwoReadings(table, first_row,
                       reading(usual, c.numeric ? absl::StrCat("[,", free[2] + 1, "]") : ""),
                       reading(other, free.size() > 3 ? absl::StrCat("[,", free[3] + 1, "]") : ""));
  };
  const std::array shared = {a.Shared(b), a.Shared(c), b.Shared(c)};
  const bool names_rows = first_row == 0 && FindAny(table, {"id", "edge id", "row id"}) == free[0];
  if (names_rows && shared[0] == 0 && (shared[2] > 0 || !c.numeric) && shared[1] == 0) return last;
  if (!c.numeric) {
    if (const auto most = std::ranges::max_element(shared); *most > 0)
      return std::array{usual, outer, last}[most - shared.begin()];
    if (b.all.size() < c.all.size()) return doubt(outer);
  } else if (!b.numeric && shared[0] == 0 && shared[1] > 0) {
    if (b.all.size() == 1) return outer;
    return doubt(outer);
  } else if (shared[2] > 0 && CountsRows(table, free[0], first_row)) {
    const bool is_id = first_row == 0 && absl::EndsWithIgnoreCase(table.header(free[0]), "id");
    if (is_id && shared[0] == 0) return last;
    if (is_id || (shared[0] == 0 && b.all.size() > 1) || (first_row < 0 && free.size() > 3))
      return doubt(last);
  }
  return usual;
}

// Whether every number is a second or a millisecond from 1980 to 2100, counted from 1970.
bool HoldsTimes(const Table& table, int column, int first_row) {
  for (int row = first_row; row < table.rows(); ++row) {
    double x = 0;
    if (!absl::SimpleAtod(table.cell(row, column), &x)) return false;
    if (!(x > 3.2e8 && x < 4.1e9) && !(x > 3.2e11 && x < 4.1e12)) return false;
  }
  return true;
}

// A number is a position, unless a header that is surely one has it as a name.
absl::StatusOr<int> GivenColumn(const Table& table, const std::string& name, bool has_header) {
  int number = 0;
  if (!absl::SimpleAtoi(name, &number) || (has_header && table.Find(name)))
    return table.Column(name);
  if (number >= 1 && number <= table.columns()) return number - 1;
  return BadInput("there is no column ", number, "; they count from 1 to ", table.columns());
}

// The columns that may be ends: not the length, nor the row names of R or pandas.
std::vector<int> FreeColumns(const Table& table, std::optional<int> length, bool has_header) {
  std::vector<int> free;
  for (int j = 0; j < table.columns(); ++j) {
    if (j != length || table.columns() == 2) free.push_back(j);
  }
  const auto holds_row_names = [&](int j) {
    const absl::string_view name = table.header(j);
    return name.empty() || name == "Unnamed: 0" ||
           ((name == "X" || name == "index" || name == "...1") && CountsRows(table, j));
  };
  while (has_header && free.size() > 2 && holds_row_names(free[0])) free.erase(free.begin());
  return free;
}

// For a third column that has no name, or only a number for one.
absl::Status TakeUnnamedLength(const Table& table, int column, EdgeColumns& found,
                               ReadContext& context) {
  if (table.has_header() != false && !Values(table, column, found.first_row).numeric)
    return absl::OkStatus();
  found.length = column;
  // A program that gives rows of three has said what they are.
  if (table.has_header() == false && context.dialect.empty()) return absl::OkStatus();
  if (HoldsTimes(table, column, found.first_row)) {
    return TwoReadings(
        table, found.first_row,
        absl::StrCat("If column ", column + 1, " holds times, as it seems to, give --unweighted"),
        absl::StrCat("If it holds lengths, give --edge-columns ", found.first + 1, ",",
                     found.second + 1, ",", column + 1));
  }
  context.notes.push_back(absl::StrCat(
      "column ", column + 1,
      " was taken as the lengths; if it holds times, counts or strengths, give --unweighted",
      CountsRows(table, found.first, found.first_row)
          ? ". If the first end only numbers the rows, give --edge-columns"
          : ""));
  return absl::OkStatus();
}

// Headers such as userId and movieId suggest two kinds of vertex, each numbered on its own.
void NoteTwoSides(const Table& table, const EdgeColumns& found, ReadContext& context) {
  const absl::string_view a = table.header(found.first);
  const absl::string_view b = table.header(found.second);
  const auto is_id = [](absl::string_view name) {
    return name.size() > 2 && absl::EndsWithIgnoreCase(name, "id");
  };
  if (context.options.bipartite || !is_id(a) || !is_id(b) || a.substr(0, 3) == b.substr(0, 3) ||
      Values(table, found.first, 0).Shared(Values(table, found.second, 0)) == 0)
    return;
  context.notes.push_back(absl::StrCat("an ID that is under both ", Quoted(a), " and ", Quoted(b),
                                       " was taken as one vertex; --bipartite keeps them apart"));
}

}  // namespace

bool NamesParents(const Table& table) { return table.columns() > 1 && ParentColumn(table); }
bool NamesEnds(const Table& table) { return NamedEnds(table).has_value(); }

bool IsWholeHeader(const Table& table) {
  return NamedEnds(table) == Ends(0, 1) && (table.columns() == 2 || LengthColumn(table));
}

absl::StatusOr<EdgeColumns> FindEdgeColumns(const Table& table, ReadContext& context) {
  if (table.columns() < 2)
    return BadInput(table.Place(-1),
                    ": an edge list needs two vertices in each row, and the same number of cells");
  const std::vector<std::string>& given = context.options.edge_columns;
  if (!given.empty() &&
      (given.size() < 2 || given.size() > 3 || given[0].empty() != given[1].empty()))
    return BadInput("--edge-columns takes two ends, and perhaps a length: A,B[,LENGTH]");
  const std::optional<Ends> named = NamedEnds(table);
  const std::optional<int> parent = ParentColumn(table);
  const bool known = table.has_header().value_or(
      named || parent || std::ranges::any_of(given, [](const std::string& name) {
        return !name.empty() && !LooksNumeric(name);
      }));
  if (!known && !table.has_header()) RETURN_IF_ERROR(RefuseStrayFirstRow(table));
  const bool has_header = known || (!table.has_header() && LooksLikeHeader(table));
  if (has_header && !known && !table.header(0).empty())
    context.notes.push_back(absl::StrCat(table.Place(-1), ": ", Quoted(table.header(0)), " and ",
                                         Quoted(table.header(1)),
                                         " were taken as a header, not as an edge"));
  EdgeColumns found{.length = has_header ? LengthColumn(table) : std::nullopt,
                    .first_row = has_header ? 0 : -1};
  if (given.size() == 3 && !given[2].empty()) {
    ASSIGN_OR_RETURN(found.length, GivenColumn(table, given[2], has_header));
  } else if (context.has_ends() && found.length && !context.options.unweighted) {
    context.notes.push_back(absl::StrCat(Quoted(table.header(*found.length)),
                                         " was ignored, since --edge-columns names no length"));
    found.length.reset();
  }
  const std::vector<int> free = FreeColumns(table, found.length, has_header);
  Ends ends;
  if (context.has_ends()) {
    ASSIGN_OR_RETURN(ends.first, GivenColumn(table, given[0], has_header));
    ASSIGN_OR_RETURN(ends.second, GivenColumn(table, given[1], has_header));
  } else if (parent || named) {
    ends = parent ? Ends(ChildColumn(table, *parent, free), *parent) : *named;
  } else if (ResemblesMatrix(table)) {
    return BadInput(table.Place(-1),
                    ": this has the diagonal of a distance matrix, but its rows and its columns do "
                    "not name the same points. If it is an edge list, give --edge-columns");
  } else {
    ASSIGN_OR_RETURN(ends, GuessEnds(table, free, found.first_row));
  }
  std::tie(found.first, found.second) = ends;
  found.are_parents = found.second == parent;
  if (context.options.unweighted || (table.columns() == 2 && given.empty())) found.length.reset();
  if (found.first == found.second || found.length == found.first || found.length == found.second)
    return BadInput("the two ends and the length must be different columns");
  // A program that gives rows of two needs no note that they have no lengths.
  if (table.has_header() == false && table.columns() == 2) context.options.unweighted = true;
  if (!given.empty() || found.are_parents) return found;

  if (!context.options.unweighted && free.size() > 2 && ends == Ends(free[0], free[1]) &&
      (!has_header || CountsColumns(table, free[0])))
    RETURN_IF_ERROR(TakeUnnamedLength(table, free[2], found, context));
  if (has_header && !named) NoteTwoSides(table, found, context);
  if (found.length && has_header && absl::EqualsIgnoreCase(table.header(*found.length), "weight") &&
      Values(table, *found.length, 0).all.size() > 1)
    context.notes.emplace_back(
        "the weights were taken as lengths, so a heavier edge is a longer one; --unweighted "
        "ignores them");
  if (!context.options.unweighted && free.size() > (found.length == free.back() ? 3 : 2))
    context.notes.emplace_back(
        "other columns than the two vertices and a length were ignored; --edge-columns chooses");
  return found;
}

}  // namespace polydisc::internal
