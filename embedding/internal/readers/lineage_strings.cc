// Tables in which one cell holds a whole lineage:
//
//   QIIME    f1 <tab> d__Bacteria; p__Firmicutes; g__ <tab> 0.99      under a header
//   GTDB     G1 <tab> d__Bacteria;p__Firmicutes
//   mothur   AB1 <tab> Bacteria(100);"Firmicutes"(98);               with confidences
//   SILVA    Bacteria;Firmicutes; <tab> 1672 <tab> phylum            a rank, and its number
//
// The semicolons would pass for separators, so these do not go through Table.

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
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

using Pieces = std::vector<absl::string_view>;

absl::string_view Unquoted(absl::string_view text) {
  text = Trim(text);
  return text.size() > 1 && text.front() == '"' && text.back() == '"'
             ? text.substr(1, text.size() - 2)
             : text;
}

// A space separates only the ID from the rest, since names have spaces. 0 separates nothing.
Pieces SplitRow(absl::string_view line, char separator) {
  Pieces cells;
  bool quoted = false;
  size_t start = 0;
  for (size_t i = 0; i < line.size() && (separator != ' ' || cells.empty()); ++i) {
    quoted = quoted != (line[i] == '"' && separator == ',');
    if (line[i] != separator || quoted) continue;
    cells.push_back(Unquoted(line.substr(start, i - start)));
    start = i + 1;
  }
  cells.push_back(Unquoted(line.substr(start)));
  return cells;
}

Pieces SplitLineage(absl::string_view cell) {
  Pieces ranks = absl::StrSplit(
      cell, absl::StrContains(cell, ';') || !absl::StrContains(cell, "__") ? ';' : '|');
  for (absl::string_view& rank : ranks) {
    rank = Trim(rank);
    const size_t open = rank.rfind('(');
    if (open != absl::string_view::npos && rank.back() == ')' &&
        LooksNumeric(rank.substr(open + 1, rank.size() - open - 2)))
      rank = rank.substr(0, open);
    rank = Unquoted(rank);
  }
  return ranks;
}

bool HasRankPrefix(absl::string_view text) { return absl::StrContains(text.substr(0, 6), "__"); }

// Beside a tab, any names with semicolons between them are a lineage. Elsewhere they could be the
// cells of a table, so it takes the prefixes or the closing semicolon that lineages have.
bool IsLineage(absl::string_view cell, char separator) {
  const Pieces ranks = SplitLineage(cell);
  if (ranks.size() < 2 || ranks[0].empty() || LooksNumeric(ranks[0]) || LooksNumeric(ranks[1]))
    return false;
  return separator == '\t' || HasRankPrefix(ranks[0]) ||
         (separator != 0 && ranks.size() > 2 && (ranks.back().empty() || separator == ','));
}

// The separator, and the column that has a lineage in at least half of the first rows.
std::optional<std::pair<char, size_t>> FindLineageColumn(absl::string_view text) {
  for (const char separator : {'\t', ',', ' ', '\0'}) {
    std::vector<int> counts;
    int rows = 0;
    Lines lines(text);
    for (absl::string_view line; rows < 200 && lines.Next(line);) {
      if (Trim(line).empty() || line[0] == '#') continue;
      ++rows;
      const Pieces cells = SplitRow(line, separator);
      if (separator != 0 &&
          (cells.size() < 2 || (separator != '\t' && absl::StrContains(cells[0], ';'))))
        continue;
      counts.resize(std::max(counts.size(), cells.size()));
      for (size_t j = 0; j < cells.size(); ++j) counts[j] += IsLineage(cells[j], separator) ? 1 : 0;
    }
    const auto best = std::ranges::max_element(counts);
    if (best != counts.end() && *best > 0 && 2 * *best >= rows - 2)
      return std::pair(separator, best - counts.begin());
  }
  return std::nullopt;
}

bool NamesLineageColumn(absl::string_view cell) {
  const std::string word = absl::AsciiStrToLower(cell);
  return !absl::StrContains(word, ';') && !HasRankPrefix(word) &&
         std::ranges::any_of(std::initializer_list<const char*>{"taxon", "lineage",
                                                                "classification", "path", "clade"},
                             [&](const char* part) { return absl::StrContains(word, part); });
}

bool NamesIdColumn(absl::string_view cell) {
  const std::string word =
      absl::StrReplaceAll(absl::AsciiStrToLower(cell), {{" ", ""}, {"_", ""}, {"-", ""}});
  return word == "featureid" || word == "id" || word == "otu" || word == "otuid" || word == "asv" ||
         word == "accession";
}

}  // namespace

std::optional<absl::StatusOr<MetricTree>> ReadLineageStrings(absl::string_view text,
                                                             ReadContext& context) {
  const std::optional<std::pair<char, size_t>> found = FindLineageColumn(text);
  if (!found) return std::nullopt;
  const auto [separator, column] = *found;
  Lineages lineages(context.options.letter_case);
  bool started = false;
  std::optional<size_t> id_column;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    if (line.find_first_not_of(" \t,;") == absl::string_view::npos || line[0] == '#') continue;
    const Pieces cells = SplitRow(line, separator);
    if (!started && cells.size() > column && NamesLineageColumn(cells[column])) {
      if (const auto named = std::ranges::find_if(cells, NamesIdColumn); named != cells.end())
        id_column = named - cells.begin();
      continue;
    }
    if (!started && cells.size() < 2 && !IsLineage(line, separator) && !HasRankPrefix(line)) {
      context.notes.push_back(
          absl::StrCat("line ", lines.number(), ": ", Quoted(line), " was taken as a title"));
      continue;
    }
    if (cells.size() <= column)
      return BadInput("line ", lines.number(), ": the row has no lineage in column ", column + 1);
    // R and pandas may put row numbers before the IDs, under an empty header.
    const size_t id_at = id_column.value_or(cells.size()) < cells.size() ? *id_column
                         : column > 1 && LooksNumeric(cells[0]) && !LooksNumeric(cells[1]) ? 1
                                                                                           : 0;
    const absl::string_view id = id_at == column ? "" : cells[id_at];
    if (!std::exchange(started, true)) {
      context.roles = {{"lineage", {absl::StrCat("column ", column + 1)}}, {"ids", {}}};
      if (!id.empty()) context.roles[1].columns.push_back(absl::StrCat("column ", id_at + 1));
    }
    const bool is_numbered_rank = column == 0 && cells.size() > 2 && LooksNumeric(cells[1]) &&
                                  !LooksNumeric(cells[2]) && absl::EndsWith(cells[0], ";");
    RETURN_IF_ERROR(lineages.Add(lines.number(), SplitLineage(cells[column]), id,
                                 is_numbered_rank ? cells[1] : ""));
  }
  return std::move(lineages).Finish(context);
}

}  // namespace polydisc::internal
