// Makes a table of a file of edges. Beside plain tables with comments, there are three dialects:
//
//   Matrix Market    %%MatrixMarket matrix coordinate ...   then "rows columns entries"
//   KONECT           % bip unweighted                       then "% edges left right"
//   NetworkX         a b {'weight': 4}

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/edge_columns.h"
#include "embedding/internal/readers/lines.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

using Words = std::vector<std::string>;

Words WordsOf(absl::string_view line, absl::string_view separators = " \t,;") {
  return absl::StrSplit(line, absl::ByAnyChar(separators), absl::SkipWhitespace());
}

bool IsComment(absl::string_view line) {
  return absl::StartsWith(line, "#") || absl::StartsWith(line, "%");
}

// The words of the comment that names a dialect, in lower case. Nothing if there is none. A title
// may stand above it.
Words Banner(absl::string_view text) {
  Lines lines(Trim(text));
  for (absl::string_view line; lines.number() < 3 && lines.Next(line);) {
    line = Trim(line);
    if (!absl::StartsWith(line, "%")) continue;
    Words words = WordsOf(absl::AsciiStrToLower(line.substr(0, 200)), "% \t,;");
    if (words.size() > 1 && (words[0] == "matrixmarket" || words[0] == "bip" || words[0] == "sym" ||
                             words[0] == "asym"))
      return words;
  }
  return {};
}

bool EndsInData(absl::string_view line) {
  return absl::EndsWith(line = Trim(line), "}") &&
         (absl::EndsWith(line, "{}") || absl::StrContains(line, "{'") ||
          absl::StrContains(line, "{\""));
}

// Matrix Market and KONECT, whose rows are numbers.
absl::StatusOr<Table> NumberedEdges(absl::string_view text, const Words& banner,
                                    ReadContext& context) {
  const bool market = banner[0] == "matrixmarket";
  const auto says = [&](const char* word) { return std::ranges::count(banner, word) > 0; };
  if (market && !says("coordinate"))
    return BadInput(
        "of Matrix Market, only the coordinate format is read; save a dense matrix as CSV");
  Cells cells;
  std::vector<int> numbers;
  Words sizes;  // Matrix Market: rows, columns, entries. KONECT: entries, rows, columns.
  Lines lines(text);
  bool started = false;
  for (absl::string_view line; lines.Next(line);) {
    const bool comment = IsComment(line = Trim(line));
    started = started || comment;
    Words words = WordsOf(line, "% \t,;");
    if (words.empty() || !started) continue;
    if (sizes.empty() && cells.rows.empty() && comment != market && words.size() == 3 &&
        std::ranges::all_of(words, LooksNumeric)) {
      sizes = std::move(words);
    } else if (!comment) {
      if (!cells.rows.empty() && words.size() != cells.rows[0].size())
        return BadInput("line ", lines.number(), " has ", words.size(),
                        " numbers, and the entries above it have ", cells.rows[0].size());
      cells.rows.push_back(std::move(words));
      numbers.push_back(lines.number());
    }
  }
  context.dialect = market ? "Matrix Market " : "KONECT ";
  context.options.bipartite |=
      banner[0] == "bip" || (market && !sizes.empty() && sizes[0] != sizes[1]);
  context.options.unweighted |=
      (says("pattern") || says("unweighted")) && context.options.edge_columns.empty();
  if (context.options.bipartite)
    context.notes.emplace_back(
        "the graph has two sides, whose vertices are called as 'left 1' and 'right 1' are");
  if (!sizes.empty() && sizes[market ? 2 : 0] != absl::StrCat(cells.rows.size())) {
    const std::string why = absl::StrCat("the file declares ", sizes[market ? 2 : 0],
                                         " entries, and has ", cells.rows.size());
    if (market) return BadInput(why, "; it may have been cut short");
    context.notes.push_back(why);
  }
  for (size_t i = 0; i < cells.rows.size() && market && !sizes.empty(); ++i) {
    for (size_t j = 0; j < std::min<size_t>(2, cells.rows[i].size()); ++j) {
      int64_t index = 0;
      if (int64_t most = 0; !absl::SimpleAtoi(cells.rows[i][j], &index) ||
                            !absl::SimpleAtoi(sizes[j], &most) || index < 0 || index > most)
        return BadInput("line ", numbers[i], ": ", Quoted(cells.rows[i][j]), " is not among the ",
                        sizes[j], j == 0 ? " rows" : " columns");
    }
  }
  if (int64_t declared = 0; market && !context.options.bipartite && !sizes.empty() &&
                            absl::SimpleAtoi(sizes[0], &declared)) {
    absl::flat_hash_set<absl::string_view> seen;
    for (const Words& row : cells.rows)
      seen.insert(row.begin(), row.begin() + std::min<int64_t>(2, std::ssize(row)));
    context.NoteCount("vertices with no edge, which were left out",
                      std::max<int64_t>(0, declared - std::ssize(seen)));
  }
  return Table::Of(std::move(cells), numbers);
}

// The value of a key in a dict as Python prints it, where NumPy's numbers are like np.float64(4.0).
std::optional<std::string> ValueOf(absl::string_view data, const std::string& key) {
  const size_t start = std::min(data.find("'" + key + "':"), data.find('"' + key + "\":"));
  if (start == absl::string_view::npos) return std::nullopt;
  data.remove_prefix(start + key.size() + 3);
  data = data.substr(0, data.find_first_of(",}"));
  if (const size_t open = data.find('('); open != absl::string_view::npos && data.back() == ')')
    data = data.substr(open + 1, data.size() - open - 2);
  const Words words = WordsOf(data, " '\"");
  return words.size() == 1 ? words[0] : std::string(data);
}

// In NetworkX, an edge without a weight has the weight 1.
absl::StatusOr<Table> NetworkXEdges(absl::string_view text, ReadContext& context) {
  const std::vector<std::string>& given = context.options.edge_columns;
  const std::string key = given.size() == 3 ? given[2] : "weight";
  Cells cells{{"source", "target", key}, {}};
  std::vector<int> numbers = {1};
  size_t without = 0;
  bool other_keys = false;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    if (Trim(line).empty() || IsComment(line) || (lines.number() == 1 && !EndsInData(line)))
      continue;
    const absl::string_view ends = line.substr(0, line.find('{'));
    const char separator = ends.empty() ? ' ' : ends.back();
    Words row =
        WordsOf(ends, absl::StrContains("\t,;", separator) ? std::string(1, separator) : " \t");
    if (row.size() != 2)
      return BadInput("line ", lines.number(),
                      ": expected two vertices, and then their data in braces");
    if (ends.size() < line.size() && !EndsInData(line))
      return BadInput("line ", lines.number(), ": this brace is never closed");
    const std::optional<std::string> value = ValueOf(line.substr(ends.size()), key);
    without += value ? 0 : 1;
    other_keys = other_keys || absl::StrContains(line.substr(ends.size()), ':');
    row.push_back(value.value_or("1"));
    cells.rows.push_back(std::move(row));
    numbers.push_back(lines.number());
  }
  context.dialect = "NetworkX ";
  if (without < cells.rows.size()) {
    context.NoteCount(absl::StrCat("edges without a ", Quoted(key), ", which have length 1"),
                      without);
    return Table::Of(std::move(cells), numbers);
  }
  if (given.size() == 3) return BadInput("no edge has the key ", Quoted(key));
  if (other_keys)
    context.notes.emplace_back(
        "no edge has the key 'weight'; --edge-columns 1,2,KEY names another");
  cells.header.pop_back();
  for (Words& row : cells.rows) row.pop_back();
  return Table::Of(std::move(cells), numbers);
}

// Comments become blank lines, but for the last one above the edges if it is their header.
std::string WithoutComments(absl::string_view text, ReadContext& context) {
  std::string kept;
  absl::string_view header;
  size_t header_place = 0;
  size_t among_edges = 0;
  bool started = false;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line); kept += '\n') {
    if (IsComment(line)) {
      among_edges += started ? 1 : 0;
      header = line.substr(1);
      header_place = kept.size();
      continue;
    }
    kept.append(line.data(), line.size());
    if (Trim(line).empty() || std::exchange(started, true) || header.empty()) continue;
    std::vector<std::string> notes;
    const absl::StatusOr<Table> top = Table::Parse(absl::StrCat(header, "\n", line), notes);
    const std::string first = context.has_ends() ? context.options.edge_columns[0] : "0";
    if (top.ok() && top->rows() == 1 && !top->cell(0, top->columns() - 1).empty() &&
        (IsWholeHeader(*top) || (!LooksNumeric(first) && top->Find(first))))
      kept.insert(header_place, header.data(), header.size());
  }
  context.NoteCount(
      "lines among the edges that start with # or %, and were taken as comments (a name in quotes "
      "may start so)",
      among_edges);
  return kept;
}

absl::StatusOr<Table> PlainEdges(absl::string_view text, ReadContext& context) {
  std::string edges = WithoutComments(text, context);
  std::vector<std::string> notes;
  absl::StatusOr<Table> table = Table::Parse(edges, notes);
  if (!table.ok() || table->columns() < 2) {
    // Spaces separate cells only if they split every line alike, which a title spoils.
    const size_t start = std::min(edges.find_first_not_of(" \t\n"), edges.size());
    const size_t length = edges.find('\n', start) - start;
    const std::string title = edges.substr(start, length);
    std::vector<std::string> later = {Quoted(title) + " was taken as a title"};
    absl::StatusOr<Table> below = Table::Parse(edges.erase(start, length), later);
    if (below.ok() && below->columns() >= 2 && std::ranges::any_of(title, absl::ascii_isalpha)) {
      table = std::move(below);
      notes = std::move(later);
    }
  }
  context.notes.insert(context.notes.end(), notes.begin(), notes.end());
  return table;
}

}  // namespace

bool IsGraphDialect(absl::string_view text) {
  Lines lines(text);
  int rows = 0;
  for (absl::string_view line; rows < 2 && lines.Next(line);) {
    if (Trim(line).empty() || IsComment(line)) continue;
    // A title may come first, but so does the header of a table that has a column of dicts.
    if (EndsInData(line) && (rows == 0 || WordsOf(line.substr(0, line.find('{')), " ").size() == 2))
      return true;
    ++rows;
  }
  return !Banner(text).empty();
}

absl::StatusOr<Links> ReadEdgeList(absl::string_view text, ReadContext& context) {
  const Words banner = Banner(text);
  ASSIGN_OR_RETURN(const Table table, !banner.empty()        ? NumberedEdges(text, banner, context)
                                      : IsGraphDialect(text) ? NetworkXEdges(text, context)
                                                             : PlainEdges(text, context));
  return ReadEdgeTable(table, context);
}

}  // namespace polydisc::internal
