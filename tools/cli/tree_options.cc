#include "tools/cli/tree_options.h"

#include <climits>

#include "absl/status/statusor.h"
#include "tools/cli/terminal.h"

namespace polydisc::tools {

Options TreeOptions() {
  return Under(
      "Reading a tree or a graph",
      {Option::Switch("--zero-negative", "Set negative lengths to 0"),
       Option::Number("--tolerance", "By how much rounded distances may be off"),
       Option::Integer("--tree", 1, INT_MAX, "Which tree of the file; the first by default"),
       Option::Text("--edge-columns", "A,B[,LENGTH]",
                    "A table's ends, the child first: headers, or numbers from 1"),
       Option::Switch("--unweighted", "Give each edge the length 1"),
       Option::Switch("--closure",
                      "Drop the edges that others imply, as in a list of all ancestors"),
       Option::Switch("--bipartite", "Keep the two ends apart, as 'left 1' and 'right 1'"),
       Option::Text("--relations", "A,B",
                    "Those of an OBO file that give parents; is_a by default")});
}

ReadTreeOptions TreeOptionsOf(const Arguments& arguments, const std::string& path) {
  return {.zero_negative_lengths = arguments.Has("--zero-negative"),
          .tree = static_cast<int>(arguments.Integer("--tree").value_or(1)),
          .tolerance = arguments.Number("--tolerance").value_or(0),
          .path = path,
          .edge_columns = arguments.List("--edge-columns"),
          .unweighted = arguments.Has("--unweighted"),
          .closure = arguments.Has("--closure"),
          .bipartite = arguments.Has("--bipartite"),
          .relations = arguments.List("--relations")};
}

Options EmbeddingOptions() {
  return Options{Option::Input("EMBEDDING", "A file that embed saved, or a tree").Required()} +
         TreeOptions();
}

absl::StatusOr<Embedding> EmbeddingAt(const std::string& path, const Arguments& arguments,
                                      Reading& reading, std::optional<uint64_t> spanning_seed) {
  absl::StatusOr<Embedding> embedding =
      LoadEmbedding(path, {TreeOptionsOf(arguments, path), Warn, &reading, spanning_seed});
  if (!reading.roles.empty())
    Note((path == "-" ? "stdin" : path) + ": read as " + reading.ToString());
  return embedding;
}

Json ToJson(const Reading& reading) {
  Json json = {{"format", reading.format}};
  for (const auto& [role, columns] : reading.roles) json[role] = columns;
  return json;
}

}  // namespace polydisc::tools
