#include "embedding/internal/readers/other_formats.h"

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/readers/lines.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// LGL has a line "# a" above the neighbours of each vertex a, which would pass for a comment. Some
// such vertex is a neighbour of an earlier one.
bool IsLgl(absl::string_view text) {
  if (!absl::StartsWith(text, "# ")) return false;
  absl::flat_hash_set<absl::string_view> neighbours;
  Lines lines(text);
  for (absl::string_view line; lines.Next(line);) {
    line = Trim(line);
    if (!absl::ConsumePrefix(&line, "# ")) {
      neighbours.insert(line.substr(0, line.find(' ')));
    } else if (line.find_first_of(" \t,;") != absl::string_view::npos) {
      return false;
    } else if (neighbours.contains(line)) {
      return true;
    }
  }
  return false;
}

}  // namespace

absl::Status RefuseKnownFormat(absl::string_view text) {
  text = Trim(text);
  const auto has = [&](absl::string_view words) { return absl::StrContains(text, words); };
  const auto by_biopython = [](const char* title, const char* name) {
    return BadInput(
        "this is ", title,
        ", which is not read. Biopython makes Newick of it: Bio.Phylo.convert('FILE', '", name,
        "', 'tree.nwk', 'newick')");
  };
  const auto by_networkx = [](const char* title, const char* name) {
    return BadInput("this is ", title, ", which is not read. NetworkX makes an edge list of it:\n",
                    "  graph = networkx.read_", name, "('FILE')\n",
                    "  networkx.to_pandas_edgelist(graph).to_csv('edges.csv', index=False)");
  };
  if (IsLgl(text))
    return BadInput(
        "this is LGL, which is not read. `awk '/^#/ {a = $2; next} {print a, $0}' FILE` makes an "
        "edge list of it");
  Lines lines(text);
  for (absl::string_view line; lines.number() < 20 && lines.Next(line);) {
    if (absl::StartsWithIgnoreCase(line, "*vertices")) return by_networkx("Pajek", "pajek");
    if ((absl::StartsWith(line, "p edge ") && has("\ne ")) ||
        (absl::StartsWith(line, "p sp ") && has("\na ")))
      return BadInput(
          "this is DIMACS, which is not read. `sed -n 's/^[ae] //p' FILE` makes an edge list of "
          "it");
    if (absl::ConsumePrefix(&line, "graph") &&
        absl::StartsWith(Trim(text.substr(line.data() - text.data(), 20)), "[") && has("node") &&
        absl::EndsWith(text, "]"))
      return by_networkx("GML", "gml");
  }
  if (absl::StartsWith(text, "<")) {
    if (has("<graphml")) return by_networkx("GraphML", "graphml");
    if (has("<gexf")) return by_networkx("GEXF", "gexf");
    if (has("<phyloxml") || has(":phyloxml")) return by_biopython("phyloXML", "phyloxml");
    if (has("<nexml") || has(":nexml")) return by_biopython("NeXML", "nexml");
    if (has("owl:Ontology") || has("<Ontology"))
      return BadInput(
          "this is an OWL ontology, which is not read. `robot convert --input FILE --output "
          "terms.obo` makes OBO of it");
  }
  if (absl::StartsWith(text, "{") && !has("\"polydisc-")) {
    if (has("\"placements\""))
      return BadInput(
          "this is jplace, which is not read. `gappa examine graft --jplace-path FILE` makes "
          "Newick of it");
    if (has("\"node_attrs\"") || (has("\"tree\"") && has("\"meta\"")))
      return BadInput(
          "this is Auspice JSON, which is not read. Open it in Auspice, whose \"Download data\" "
          "gives the tree as Newick");
  }
  return absl::OkStatus();
}

}  // namespace polydisc::internal
