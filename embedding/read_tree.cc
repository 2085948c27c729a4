#include "embedding/read_tree.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <variant>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/fitting/matrix_tree.h"
#include "embedding/internal/readers/edge_columns.h"
#include "embedding/internal/readers/newick_scanner.h"
#include "embedding/internal/readers/other_formats.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::Contents;
using internal::ReadContext;
using internal::Table;

// Where a Newick tree starts, if one does within the first few lines.
std::optional<size_t> FindNewick(absl::string_view text) {
  size_t line = 0;
  for (int titles = 0; titles < 4 && line < text.size(); ++titles) {
    internal::NewickScanner scanner(text, line);
    if (scanner.Peek().value_or('(') == '(' &&
        (titles == 0 || absl::EndsWith(internal::Trim(text), ";")))
      return line;
    line = std::min(text.find('\n', scanner.position()), text.size()) + 1;
  }
  return std::nullopt;
}

// What a table holds if its header or its diagonal says so. Nothing if it may be a list of edges.
std::optional<absl::StatusOr<Contents>> ReadKnownTable(const Table& table, ReadContext& context) {
  // The points of a matrix may have any names, such as node1 and node2.
  if (!context.options.ranks.empty() || !internal::IsSurelyMatrix(table)) {
    if (internal::NamesEdges(table) && context.options.ranks.empty()) return std::nullopt;
    if (auto tree = internal::ReadLineageTable(table, context)) return *std::move(tree);
  }
  return internal::ReadMatrixTable(table, context);
}

// For a table that has a whole lineage in one cell.
std::optional<absl::StatusOr<MetricTree>> ReadLineageCells(absl::string_view text,
                                                           ReadContext& context) {
  auto tree = internal::ReadLineagePaths(text, context);
  return tree ? std::move(tree) : internal::ReadLineageStrings(text, context);
}

absl::StatusOr<Contents> ReadText(absl::string_view text, ReadContext& context) {
  const absl::string_view trimmed = internal::Trim(text);
  if (trimmed.empty()) return BadInput("the file is empty");
  RETURN_IF_ERROR(internal::RefuseKnownFormat(text));
  if (const std::optional<size_t> start = internal::FindNexus(text)) {
    context.format = "NEXUS";
    return internal::ReadNexus(text, *start, context);
  }
  if (internal::IsObo(text) || internal::IsNcbiDump(text)) {
    RETURN_IF_ERROR(context.CheckCount(1));
    return (internal::IsObo(text) ? internal::ReadObo : internal::ReadNcbiDump)(text, context);
  }
  if (const std::optional<size_t> start = FindNewick(text)) {
    context.format = "Newick";
    if (*start > 0) context.notes.emplace_back("the text above the tree was taken as a title");
    return internal::ReadNewick(text, *start, context);
  }
  RETURN_IF_ERROR(context.CheckCount(1));
  if (std::ranges::all_of(internal::Trim(trimmed.substr(0, trimmed.find('\n'))),
                          absl::ascii_isdigit))
    return internal::ReadPhylip(text, context);
  if (trimmed[0] == '<' || trimmed[0] == '{')
    return BadInput(
        "line 1: this is XML or JSON; a tree file is Newick, NEXUS, OBO, a table or a matrix");
  if (!internal::IsGraphDialect(text) && !context.has_ends()) {
    std::vector<std::string> notes;
    const absl::StatusOr<Table> table = Table::Parse(text, notes);
    std::optional<absl::StatusOr<Contents>> contents;
    if (table.ok()) contents = ReadKnownTable(*table, context);
    // Without comments, a list of edges needs no second reading.
    if (!contents && table.ok() && internal::NamesEdges(*table) && table->line(-1) == 1 &&
        text[0] != '#' && !absl::StrContains(text, "\n#") && !absl::StrContains(text, "\n%"))
      contents = internal::ReadEdgeTable(*table, context);
    if (contents) {
      context.notes.insert(context.notes.begin(), notes.begin(), notes.end());
      return *std::move(contents);
    }
    if (!table.ok() || !internal::NamesEdges(*table)) {
      if (auto tree = ReadLineageCells(text, context)) return *std::move(tree);
    }
  }
  return internal::ReadEdgeList(text, context);
}

template <typename Graph>
const std::vector<std::string>& NamesIn(const Graph& graph) {
  return graph.names();
}

std::vector<std::string> NamesIn(const MetricTree& tree) {
  std::vector<std::string> names(tree.size());
  for (int v = 0; v < tree.size(); ++v) names[v] = tree.name(v);
  return names;
}

// Fails for a name with bytes that did not decode. Those of a comment do no harm.
absl::Status CheckNamesDecoded(absl::string_view text, const std::vector<std::string>& names,
                               const std::vector<MetricTree::Label>& labels) {
  const auto check = [&](absl::string_view name) {
    absl::Status decoded = internal::CheckDecoded(name);
    if (decoded.ok()) return decoded;
    size_t at = text.find(name.substr(name.rfind('/') + 1));
    if (at == absl::string_view::npos) at = text.find(internal::kUndecoded);
    return internal::At(internal::PlaceIn(text, at), decoded);
  };
  for (const std::string& name : names) RETURN_IF_ERROR(check(name));
  for (const MetricTree::Label& label : labels) RETURN_IF_ERROR(check(label.text));
  return absl::OkStatus();
}

absl::StatusOr<Contents> ReadBytes(std::string bytes, ReadContext& context) {
  ASSIGN_OR_RETURN(const std::string text,
                   internal::DecodeText(std::move(bytes), context.options.encoding));
  absl::StatusOr<Contents> contents = ReadText(text, context);
  const size_t mark = absl::string_view(text).find(internal::kUndecoded);
  if (mark == absl::string_view::npos) return contents;
  if (!contents.ok()) {
    // In some encodings, half of a letter is a bracket or a bar in ASCII.
    if (absl::StrContains(contents.status().message(), "--encoding")) return contents;
    return BadInput(contents.status().message(), ". The bytes at ", internal::PlaceIn(text, mark),
                    " do not decode, so the file may need --encoding");
  }
  RETURN_IF_ERROR(std::visit(
      [&](const auto& own) { return CheckNamesDecoded(text, NamesIn(own), own.labels()); },
      *contents));
  return contents;
}

absl::StatusOr<Contents> ReadCells(Cells cells, ReadContext& context) {
  ASSIGN_OR_RETURN(const Table table, Table::Of(std::move(cells)));
  if (context.has_ends()) return internal::ReadEdgeTable(table, context);
  if (auto contents = ReadKnownTable(table, context)) return *std::move(contents);
  if (table.has_header() == true && !internal::NamesEdges(table)) {
    std::string text;
    for (int row = -1; row < table.rows(); ++row) {
      for (int j = 0; j < table.columns(); ++j)
        absl::StrAppend(&text, table.cell(row, j), j + 1 < table.columns() ? "\t" : "\n");
    }
    if (auto tree = ReadLineageCells(text, context)) return *std::move(tree);
  }
  return internal::ReadEdgeTable(table, context);
}

absl::StatusOr<MetricFile> AsFile(absl::StatusOr<MetricData> data, ReadContext& context) {
  RETURN_IF_ERROR(data.status());
  ASSIGN_OR_RETURN(Reading reading, context.Finish());
  return MetricFile{*std::move(data), context.format, std::move(context.notes), std::move(reading)};
}

absl::StatusOr<TreeFile> AsFile(absl::StatusOr<MetricTree> tree, ReadContext& context,
                                std::optional<MetricData> graph = std::nullopt) {
  RETURN_IF_ERROR(tree.status());
  ASSIGN_OR_RETURN(Reading reading, context.Finish());
  return TreeFile{*std::move(tree), context.format, std::move(context.notes), std::move(graph),
                  std::move(reading)};
}

absl::StatusOr<MetricFile> ToMetricFile(Contents contents, ReadContext& context) {
  if (const auto* tree = std::get_if<MetricTree>(&contents))
    return AsFile(MetricData::OfTree(*tree), context);
  auto* links = std::get_if<internal::Links>(&contents);
  if (links == nullptr) return AsFile(std::get<MetricData>(std::move(contents)), context);
  RETURN_IF_ERROR(links->Settle(context));
  if (context.options.first_parent) RETURN_IF_ERROR(links->KeepFirstParents(context).status());
  return AsFile(links->ToGraph(context), context);
}

absl::StatusOr<TreeOrGraph> ToTreeOrGraph(internal::Links links, ReadContext& context) {
  RETURN_IF_ERROR(links.Settle(context));
  if (context.format != "edge list") RETURN_IF_ERROR(links.CheckNoCycle());
  std::optional<MetricData> whole;
  if (context.options.first_parent) {
    absl::StatusOr<MetricData> all = links.ToGraph(context);
    ASSIGN_OR_RETURN(const size_t lost, links.KeepFirstParents(context));
    if (lost > 0 && all.ok()) whole = *std::move(all);
  }
  const absl::Status is_tree = links.CheckTree(context);
  if (is_tree.ok()) return AsFile(std::move(links).ToTree(), context, std::move(whole));
  ASSIGN_OR_RETURN(MetricFile file, AsFile(links.ToGraph(context), context));
  file.why_no_tree = is_tree;
  return file;
}

template <typename Read>
auto ReadAtPath(const ReadTreeOptions& options, Read read) -> decltype(read("", options)) {
  ASSIGN_OR_RETURN(std::string bytes, internal::ReadFile(options.path));
  auto file = read(std::move(bytes), options);
  RETURN_IF_ERROR(internal::At(internal::FileName(options.path), file.status()));
  return file;
}

}  // namespace

std::string Reading::ToString() const {
  std::string text;
  for (const auto& [name, columns] : roles)
    absl::StrAppend(&text, text.empty() ? " (" : "; ", name, ": ",
                    columns.empty() ? "none" : absl::StrJoin(columns, ", "));
  return absl::StrCat(format, text, text.empty() ? "" : ")");
}

absl::StatusOr<TreeOrGraph> ReadTreeOrGraph(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options};
  ASSIGN_OR_RETURN(Contents contents, ReadBytes(std::move(bytes), context));
  if (auto* links = std::get_if<internal::Links>(&contents))
    return ToTreeOrGraph(std::move(*links), context);
  if (const auto* matrix = std::get_if<MetricData>(&contents))
    return AsFile(internal::TreeOf(*matrix, options.tolerance, context.notes), context);
  return AsFile(std::get<MetricTree>(std::move(contents)), context);
}

absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options) {
  ASSIGN_OR_RETURN(TreeOrGraph file, ReadTreeOrGraph(std::move(bytes), options));
  if (const auto* graph = std::get_if<MetricFile>(&file)) return graph->why_no_tree;
  return std::get<TreeFile>(std::move(file));
}

absl::StatusOr<MetricFile> ReadMetricData(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options};
  ASSIGN_OR_RETURN(Contents contents, ReadBytes(std::move(bytes), context));
  return ToMetricFile(std::move(contents), context);
}

absl::StatusOr<MetricFile> ReadMetricCells(Cells cells, const ReadTreeOptions& options) {
  ReadContext context{options};
  ASSIGN_OR_RETURN(Contents contents, ReadCells(std::move(cells), context));
  return ToMetricFile(std::move(contents), context);
}

absl::StatusOr<TreeFile> OpenTree(const ReadTreeOptions& options) {
  return ReadAtPath(options, ReadTree);
}

absl::StatusOr<MetricFile> OpenMetricData(const ReadTreeOptions& options) {
  return ReadAtPath(options, ReadMetricData);
}

absl::StatusOr<TreeOrGraph> OpenTreeOrGraph(const ReadTreeOptions& options) {
  return ReadAtPath(options, ReadTreeOrGraph);
}

}  // namespace polydisc
