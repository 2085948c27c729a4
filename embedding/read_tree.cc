#include "embedding/read_tree.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <variant>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/fitting/matrix_tree.h"
#include "embedding/internal/readers/false_zeros.h"
#include "embedding/internal/readers/newick_scanner.h"
#include "embedding/internal/readers/other_formats.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::Contents;
using internal::ReadContext;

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

absl::StatusOr<Contents> ReadEdges(absl::string_view text, ReadContext& context) {
  std::string edges = internal::WithoutComments(text);
  std::vector<std::string> notes;
  absl::StatusOr<internal::Table> table = internal::Table::Parse(edges, notes);
  if (!table.ok() || table->columns() < 2) {
    // Spaces separate cells only if they split every line alike, which a title spoils.
    const size_t start = internal::Trim(edges).data() - edges.data();
    const size_t length = edges.find('\n', start) - start;
    const std::string title = edges.substr(start, length);
    std::vector<std::string> later = {internal::Quoted(title) + " was taken as a title"};
    absl::StatusOr<internal::Table> below =
        internal::Table::Parse(edges.erase(start, length), later);
    if (below.ok() && below->columns() >= 2 && std::ranges::any_of(title, absl::ascii_isalpha)) {
      table = std::move(below);
      notes = std::move(later);
    }
  }
  RETURN_IF_ERROR(table.status());
  context.notes.insert(context.notes.end(), notes.begin(), notes.end());
  return internal::ReadEdgeList(*table, context);
}

absl::StatusOr<Contents> ReadContents(absl::string_view text, bool any_graph, ReadContext& context,
                                      std::string& format) {
  const absl::string_view trimmed = internal::Trim(text);
  if (trimmed.empty()) return BadInput("the file is empty");
  RETURN_IF_ERROR(internal::RefuseKnownFormat(text));
  if (const std::optional<size_t> start = internal::FindNexus(text)) {
    format = "NEXUS";
    return internal::ReadNexus(text, *start, context);
  }
  if (internal::IsObo(text) || internal::IsNcbiDump(text)) {
    RETURN_IF_ERROR(context.CheckCount(1));
    format = internal::IsObo(text) ? "OBO" : "NCBI taxonomy";
    return format == "OBO" ? internal::ReadObo(text, context)
                           : internal::ReadNcbiDump(text, context);
  }
  if (const std::optional<size_t> start = FindNewick(text)) {
    format = "Newick";
    if (*start > 0) context.notes.emplace_back("the text above the tree was taken as a title");
    return internal::ReadNewick(text, *start, context);
  }
  RETURN_IF_ERROR(context.CheckCount(1));
  format = "distance matrix";
  if (std::ranges::all_of(internal::Trim(trimmed.substr(0, trimmed.find('\n'))),
                          absl::ascii_isdigit))
    return internal::ReadPhylip(text, context);
  if (trimmed[0] == '<' || trimmed[0] == '{')
    return BadInput(
        "line 1: this is XML or JSON; a tree file is Newick, NEXUS, OBO, a table or a matrix");
  const std::vector<std::string> earlier = context.notes;
  const absl::StatusOr<internal::Table> table = internal::Table::Parse(text, context.notes);
  if (table.ok() && internal::IsEdgeTable(*table)) {
    format = "child-parent table";
    return internal::ReadEdgeTable(*table, context);
  }
  if (table.ok() && internal::IsLineageTable(*table)) {
    format = "lineage table";
    return internal::ReadLineageTable(*table, context);
  }
  if (table.ok() && internal::IsMatrixTable(*table))
    return internal::ReadMatrixTable(*table, context);
  context.notes = earlier;
  if (std::optional<absl::StatusOr<MetricTree>> tree =
          internal::ReadLineageStrings(text, context)) {
    format = "lineage table";
    return *std::move(tree);
  }
  if (any_graph) {
    format = "edge list";
    return ReadEdges(text, context);
  }
  RETURN_IF_ERROR(table.status());
  return BadInput(table->Place(-1),
                  ": this is neither Newick nor NEXUS, and as a table its header is not known. It "
                  "needs the columns child and parent; "
                  "or ranks such as kingdom and phylum, or level1 and level2; or the names of the "
                  "points of a square matrix. `embed --dimension` takes any list of edges");
}

absl::StatusOr<Contents> ReadBytes(std::string bytes, bool any_graph, ReadContext& context,
                                   std::string& format) {
  ASSIGN_OR_RETURN(const std::string text, internal::DecodeText(std::move(bytes), context.notes));
  absl::StatusOr<Contents> contents = ReadContents(text, any_graph, context, format);
  if (context.zeroed > 0)
    context.notes.push_back(absl::StrCat("negative lengths that were set to 0: ", context.zeroed));
  return contents;
}

}  // namespace

absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options, {}};
  std::string format;
  ASSIGN_OR_RETURN(Contents contents,
                   ReadBytes(std::move(bytes), /*any_graph=*/false, context, format));
  if (auto* tree = std::get_if<MetricTree>(&contents))
    return TreeFile{std::move(*tree), std::move(format), std::move(context.notes)};
  if (const auto* matrix = std::get_if<MetricData>(&contents)) {
    ASSIGN_OR_RETURN(MetricTree tree, internal::TreeOf(*matrix, options.tolerance, context.notes));
    return TreeFile{std::move(tree), std::move(format), std::move(context.notes)};
  }
  auto& links = std::get<internal::Links>(contents);
  absl::StatusOr<MetricData> graph;
  if (ReadContext unheard{options, {}}; links.HasSeveralParents()) graph = links.ToGraph(unheard);
  bool lost_parents = false;
  ASSIGN_OR_RETURN(MetricTree tree, std::move(links).ToTree(context, lost_parents));
  TreeFile file{std::move(tree), std::move(format), std::move(context.notes)};
  if (lost_parents && graph.ok()) file.graph = *std::move(graph);
  return file;
}

absl::StatusOr<MetricFile> ReadMetricData(std::string bytes, const ReadTreeOptions& options) {
  ReadContext context{options, {}};
  std::string format;
  ASSIGN_OR_RETURN(Contents contents,
                   ReadBytes(std::move(bytes), /*any_graph=*/true, context, format));
  absl::StatusOr<MetricData> data;
  if (const auto* tree = std::get_if<MetricTree>(&contents)) {
    data = MetricData::OfTree(*tree);
  } else if (const auto* links = std::get_if<internal::Links>(&contents)) {
    data = links->ToGraph(context);
  } else {
    data = std::get<MetricData>(std::move(contents));
  }
  RETURN_IF_ERROR(data.status());
  if (const auto warning = internal::FalseZeroWarning(*data)) context.notes.push_back(*warning);
  return MetricFile{*std::move(data), std::move(format), std::move(context.notes)};
}

}  // namespace polydisc
