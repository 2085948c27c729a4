// A table with a column for each rank.

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/readers/lineages.h"
#include "embedding/internal/readers/name_column.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

constexpr std::array kRanks = {
    "domain",     "superkingdom", "realm",     "kingdom",    "subkingdom", "superphylum",
    "phylum",     "division",     "subphylum", "superclass", "class",      "subclass",
    "infraclass", "superorder",   "order",     "suborder",   "infraorder", "superfamily",
    "family",     "subfamily",    "tribe",     "subtribe",   "genus",      "subgenus",
    "species",    "subspecies",   "variety",   "strain"};

// What stands before and after the rank in a header such as MSW05_Order, Family3 or genus_name.
std::optional<std::pair<std::string, std::string>> AffixesOf(absl::string_view header,
                                                             absl::string_view rank) {
  const std::string lower = absl::AsciiStrToLower(header);
  const size_t start = lower.rfind(rank.data(), std::string::npos, rank.size());
  if (start == std::string::npos || (start > 0 && absl::ascii_isalpha(lower[start - 1])))
    return std::nullopt;
  const std::string after = lower.substr(start + rank.size());
  if (absl::StripSuffix(after, "name").find_first_not_of("0123456789_. -") != std::string::npos)
    return std::nullopt;
  return std::pair(lower.substr(0, start), after);
}

// The columns of taxonomic ranks, highest first: those with plain headers, or else the most that
// have the same affixes. Failing that, those called level 1, level 2, ..., or rank 1 and so on.
std::vector<int> RankColumns(const Table& table) {
  std::vector<int> columns;
  std::map<std::pair<std::string, std::string>, std::vector<int>> by_affixes;
  for (const char* rank : kRanks) {
    if (const std::optional<int> column = FindAny(table, {rank})) columns.push_back(*column);
    for (int j = 0; j < table.columns(); ++j) {
      if (const auto affixes = AffixesOf(table.header(j), rank)) by_affixes[*affixes].push_back(j);
    }
  }
  if (columns.size() > 1) return columns;
  for (const auto& [affixes, group] : by_affixes) {
    if (group.size() > columns.size()) columns = group;
  }
  if (columns.size() > 1) return columns;
  columns.clear();
  for (int level = 0; level <= std::min(table.columns() + 100, 1000); ++level) {
    for (const char* word : {"level", "rank"}) {
      if (const std::optional<int> column = table.Find(absl::StrCat(word, level)))
        columns.push_back(*column);
    }
  }
  return columns;
}

// The column whose header says that it holds IDs. Or else the first, if it is no rank and has a
// different text in each row. Row names that are mere numbers are not IDs.
std::optional<int> IdColumn(const Table& table, const std::vector<int>& ranks) {
  if (const std::optional<int> named = FindAny(
          table,
          {"taxonID", "id", "asv", "asv id", "otu", "otu id", "feature id", "accession", "tax id"}))
    return named;
  const int first = table.header(0).empty() && CountsRows(table, 0) ? 1 : 0;
  if (std::ranges::count(ranks, first) > 0) return std::nullopt;
  absl::flat_hash_set<absl::string_view> seen;
  for (int row = 0; row < table.rows(); ++row) {
    if (LooksNumeric(table.cell(row, first)) || !seen.insert(table.cell(row, first)).second)
      return std::nullopt;
  }
  return first;
}

// A column of words between two ranks may be a rank with a name that is not known here.
absl::Status CheckNoRankIsLost(const Table& table, const std::vector<int>& ranks,
                               std::optional<int> id, std::optional<int> label) {
  const auto [first, last] = std::ranges::minmax(ranks);
  for (int j = first; j < last; ++j) {
    if (j == id || j == label || std::ranges::count(ranks, j) > 0) continue;
    for (int row = 0; row < table.rows(); ++row) {
      if (IsBlank(table.cell(row, j)) || LooksNumeric(table.cell(row, j))) continue;
      return BadInput(table.Place(-1), ": the column ", Quoted(table.header(j)),
                      " stands among the ranks, and may be one; --ranks A,B,C names them all");
    }
  }
  return absl::OkStatus();
}

// Merged cells and outlines leave a rank empty where it is that of the row above.
absl::Status CheckNotAsAbove(const Table& table, const std::vector<int>& ranks) {
  std::optional<size_t> top;
  for (int row = 0; row < table.rows(); ++row) {
    const size_t first =
        std::ranges::find_if(ranks, [&](int j) { return !table.cell(row, j).empty(); }) -
        ranks.begin();
    if (first == ranks.size()) continue;
    if (first > top.value_or(first))
      return BadInput(
          table.Place(row, ranks[*top]),
          ": this empty rank may be unknown, or be that of the row above; fill it in, or write NA");
    top = first;
  }
  return absl::OkStatus();
}

}  // namespace

std::optional<absl::StatusOr<MetricTree>> ReadLineageTable(const Table& table,
                                                           ReadContext& context) {
  if (table.has_header() == false) return std::nullopt;
  std::vector<int> columns;
  for (const std::string& name : context.options.ranks) {
    ASSIGN_OR_RETURN(columns.emplace_back(), GivenColumn(table, name));
  }
  const bool given = !columns.empty();
  if (!given) columns = RankColumns(table);
  // pandas gives these two headers to the ends of a matrix's entries, when it stacks them.
  const bool stacked = columns.size() == 2 && table.header(columns[0]) == "level_0";
  if (!given && (columns.size() < 2 || stacked)) return std::nullopt;
  const std::optional<int> id = IdColumn(table, columns);
  std::optional<int> label = FindAny(table, {"scientificName"});
  for (int j = 0; j < table.columns() && !label; ++j) {
    if (j != id && AffixesOf(table.header(j), "binomial")) label = j;
  }
  context.SetRole("ranks", table, columns);
  context.SetRole("ids", table, id ? std::vector{*id} : std::vector<int>());
  if (label) context.SetRole("names", table, {*label});
  if (!given) RETURN_IF_ERROR(CheckNoRankIsLost(table, columns, id, label));
  // A name with no ID is itself the leaf.
  const std::optional<int> leaf = id ? id : label;
  std::vector<int> used = columns;
  if (leaf) used.push_back(*leaf);
  std::vector<NameColumn> names;
  for (const int column : used) {
    ASSIGN_OR_RETURN(const NameColumn own, NameColumn::Of(table, column));
    names.push_back(own);
  }
  Lineages lineages(context.options.letter_case);
  RETURN_IF_ERROR(CheckNotAsAbove(table, columns));
  for (int row = 0; row < table.rows(); ++row) {
    std::vector<std::string> cells(columns.size() + 1);
    for (size_t k = 0; k < names.size(); ++k) cells[k] = names[k][row];
    const std::vector<absl::string_view> ranks(cells.begin(), cells.end() - 1);
    RETURN_IF_ERROR(lineages.Add(table.line(row), ranks, cells.back(),
                                 id && label ? table.cell(row, *label) : ""));
  }
  return std::move(lineages).Finish(context);
}

}  // namespace polydisc::internal
