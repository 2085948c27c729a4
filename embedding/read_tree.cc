#include "embedding/read_tree.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <variant>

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

// What a table holds if its header or its shape says so. Nothing if it can only be a list of edges.
std::optional<absl::StatusOr<Contents>> ReadKnownTable(const Table& table, ReadContext& context) {
  if (context.has_ends()) return std::nullopt;
  // The points of a matrix may have any names, such as node1 and node2.
  if (!internal::IsSurelyMatrix(table)) {
    if (internal::NamesParents(table)) return internal::ReadEdgeTable(table, context);
    if (context.takes_edges() && internal::NamesEnds(table)) return std::nullopt;
    if (auto tree = internal::ReadLineageTable(table, context)) return *std::move(tree);
  }
  if (auto matrix = internal::ReadMatrixTable(table, context)) return *std::move(matrix);
  return std::nullopt;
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
  std::string place = "line 1";
  if (!internal::IsGraphDialect(text)) {
    const std::vector<std::string> earlier = context.notes;
    const absl::StatusOr<Table> table = Table::Parse(text, context.notes);
    if (auto contents = table.ok() ? ReadKnownTable(*table, context) : std::nullopt)
      return *std::move(contents);
    context.notes = earlier;
    if (!context.has_ends() && !(table.ok() && internal::NamesEnds(*table))) {
      if (auto tree = internal::ReadLineageStrings(text, context)) return *std::move(tree);
    }
    if (!context.takes_edges()) RETURN_IF_ERROR(table.status());
    if (table.ok()) place = table->Place(-1);
  }
  if (context.takes_edges()) return internal::ReadEdgeList(text, context);
  return BadInput(place,
                  ": this is neither Newick nor NEXUS, and as a table its header is not known. It "
                  "needs the columns child and parent, or --edge-columns CHILD,PARENT; "
                  "or ranks such as kingdom and phylum, or level1 and level2; or the names of the "
                  "points of a square matrix. `embed --dimension` takes any list of edges");
}

absl::StatusOr<Contents> ReadBytes(std::string bytes, ReadContext& context) {
  ASSIGN_OR_RETURN(const std::string text, internal::DecodeText(std::move(bytes), context.notes));
  return ReadText(text, context);
}

absl::StatusOr<Contents> ReadCells(Cells cells, ReadContext& context) {
  ASSIGN_OR_RETURN(const Table table, Table::Of(std::move(cells)));
  if (auto contents = ReadKnownTable(table, context)) return *std::move(contents);
  if (table.has_header() == true && !context.has_ends() && !internal::NamesEnds(table)) {
    std::string text;
    for (int row = -1; row < table.rows(); ++row) {
      for (int j = 0; j < table.columns(); ++j)
        absl::StrAppend(&text, table.cell(row, j), j + 1 < table.columns() ? "\t" : "\n");
    }
    if (auto tree = internal::ReadLineageStrings(text, context)) return *std::move(tree);
  }
  return internal::ReadEdgeTable(table, context);
}

absl::StatusOr<MetricFile> ToMetricFile(Contents contents, ReadContext& context) {
  absl::StatusOr<MetricData> data;
  if (const auto* tree = std::get_if<MetricTree>(&contents)) {
    data = MetricData::OfTree(*tree);
  } else if (auto* links = std::get_if<internal::Links>(&contents)) {
    RETURN_IF_ERROR(links->ResolveClosure(context));
    data = links->ToGraph(context);
  } else {
    data = std::get<MetricData>(std::move(contents));
    internal::NoteFalseZeros(*data, context);
  }
  RETURN_IF_ERROR(data.status());
  Reading reading = context.Finish();
  return MetricFile{*std::move(data), context.format, std::move(context.notes), std::move(reading)};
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

absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options};
  ASSIGN_OR_RETURN(Contents contents, ReadBytes(std::move(bytes), context));
  absl::StatusOr<MetricTree> tree;
  std::optional<MetricData> graph;
  if (const auto* matrix = std::get_if<MetricData>(&contents)) {
    tree = internal::TreeOf(*matrix, options.tolerance, context.notes);
  } else if (auto* links = std::get_if<internal::Links>(&contents)) {
    tree = std::move(*links).ToTree(context, graph);
  } else {
    tree = std::get<MetricTree>(std::move(contents));
  }
  RETURN_IF_ERROR(tree.status());
  Reading reading = context.Finish();
  return TreeFile{*std::move(tree), context.format, std::move(context.notes), std::move(graph),
                  std::move(reading)};
}

absl::StatusOr<MetricFile> ReadMetricData(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options, /*any_graph=*/true};
  ASSIGN_OR_RETURN(Contents contents, ReadBytes(std::move(bytes), context));
  return ToMetricFile(std::move(contents), context);
}

absl::StatusOr<MetricFile> ReadMetricCells(Cells cells, const ReadTreeOptions& options) {
  ReadContext context{options, /*any_graph=*/true};
  ASSIGN_OR_RETURN(Contents contents, ReadCells(std::move(cells), context));
  return ToMetricFile(std::move(contents), context);
}

absl::StatusOr<TreeFile> OpenTree(const ReadTreeOptions& options) {
  return ReadAtPath(options, ReadTree);
}

absl::StatusOr<MetricFile> OpenMetricData(const ReadTreeOptions& options) {
  return ReadAtPath(options, ReadMetricData);
}

}  // namespace polydisc
