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
#include "absl/status/status.h"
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
  if (!sizes.empty() && sizes[market ? 2 : 0] != absl::StrCat(cells.rows.size()))
    return BadInput("the file declares ", sizes[market ? 2 : 0], " entries, and has ",
                    cells.rows.size(), "; it may have been cut short");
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

// Whether a dict as Python prints it has a number among its values.
bool HasNumber(absl::string_view data) {
  for (size_t colon = data.find("': "); colon != absl::string_view::npos;
       colon = data.find("': ", colon + 1)) {
    const absl::string_view value = data.substr(colon + 3);
    if (absl::ascii_isdigit(value[0]) || value[0] == '-' || absl::StartsWith(value, "np."))
      return true;
  }
  return false;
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

// In NetworkX, the weight of an edge is its length.
absl::StatusOr<Table> NetworkXEdges(absl::string_view text, ReadContext& context) {
  const std::vector<std::string>& given = context.options.edge_columns;
  const std::string key = given.size() == 3 ? given[2] : "weight";
  Cells cells{{"source", "target", key}, {}};
  std::vector<int> numbers = {1};
  bool has_key = false;
  int with_number = 0;  // The first line with one.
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
    has_key = has_key || value;
    if (with_number == 0 && HasNumber(line.substr(ends.size()))) with_number = lines.number();
    row.push_back(value.value_or(""));
    cells.rows.push_back(std::move(row));
    numbers.push_back(lines.number());
  }
  context.dialect = "NetworkX ";
  if (!has_key && given.size() == 3) return BadInput("no edge has the key ", Quoted(key));
  if (!has_key && with_number > 0 && !context.options.unweighted && !context.has_ends())
    return BadInput(
        "line ", with_number,
        ": this edge has a number, and none has the key 'weight'. --edge-columns 1,2,KEY "
        "names the key of the lengths, and --unweighted ignores it");
  if (has_key && given.empty()) context.options.edge_columns = {"", "", key};
  return Table::Of(std::move(cells), numbers);
}

// Comments become blank lines, but for the last one above the edges if it is their header.
std::string WithoutComments(absl::string_view text, const ReadContext& context) {
  std::string kept;
  absl::string_view header;
  size_t header_place = 0;
  bool started = false;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line); kept += '\n') {
    if (IsComment(line)) {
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
        context.options.header != false &&
        (IsWholeHeader(*top) || (!LooksNumeric(first) && top->Find(first))))
      kept.insert(header_place, header.data(), header.size());
  }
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

// Fails for a title, or a comment with no space after its mark, that could be an edge instead: one
// with the width of a row, and with a name that the edges have or that is a hashtag.
absl::Status CheckNoEdgeIsLost(absl::string_view text, const Table& table, const Links& links) {
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    const bool comment = IsComment(line);
    if (lines.number() == table.line(-1) || (!comment && lines.number() > table.line(-1))) continue;
    const Words words =
        WordsOf(line, table.separator() == ' ' ? " \t" : std::string(1, table.separator()));
    if (words.size() < 2 || std::ssize(words) > table.columns() + (comment ? 0 : 1)) continue;
    const auto is_vertex = [&](absl::string_view word) {
      word = Trim(word);
      return (word.size() > 1 && word[0] == '#') || (!LooksNumeric(word) && links.Find(word));
    };
    if (comment ? line.size() > 1 && line[1] != ' ' && line[1] != '\t' && is_vertex(words[1])
                : std::ranges::any_of(words, is_vertex))
      return BadInput(
          "line ", lines.number(), ": ", Quoted(line), " may be an edge or a ",
          comment ? "comment" : "title",
          ". Start a comment with # and a space. An edge needs a cell in each column, and "
          "quotes around a name that starts with # or %");
  }
  return absl::OkStatus();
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
  if (IsGraphDialect(text)) {
    const Words banner = Banner(text);
    ASSIGN_OR_RETURN(const Table table, banner.empty() ? NetworkXEdges(text, context)
                                                       : NumberedEdges(text, banner, context));
    return ReadEdgeTable(table, context);
  }
  ASSIGN_OR_RETURN(const Table table, PlainEdges(text, context));
  ASSIGN_OR_RETURN(Links links, ReadEdgeTable(table, context));
  RETURN_IF_ERROR(CheckNoEdgeIsLost(text, table, links));
  return links;
}

}  // namespace polydisc::internal
