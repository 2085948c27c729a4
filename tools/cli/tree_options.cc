#include "tools/cli/tree_options.h"

#include <climits>

#include "field/support/files.h"
#include "tools/cli/terminal.h"
#include "tools/cli/text_options.h"

namespace polydisc::tools {

Options TreeOptions() {
  return Under("Reading a tree or a graph",
               {Option::Switch("--zero-negative", "Set negative lengths to 0"),
                Option::Number("--tolerance", "By how much rounded distances may be off"),
                Option::Integer("--tree", 1, INT_MAX,
                                "Which tree of the file; needed if it has several"),
                Option::Text("--edge-columns", "A,B[,LENGTH]",
                             "A table's ends, the child first: headers, or numbers from 1"),
                Option::Switch("--unweighted", "Give each edge the length 1"),
                Option::Switch("--closure",
                               "Drop the edges that others imply, as in a list of all ancestors"),
                Option::Switch("--bipartite", "Keep the two ends apart, as 'left 1' and 'right 1'"),
                Option::Text("--relations", "A,B",
                             "Those of an OBO file that give parents; is_a by default"),
                Option::Text("--ranks", "A,B",
                             "A lineage table's columns of ranks, from the highest down"),
                Option::Switch("--first-parent",
                               "Make a tree, in which each vertex keeps its first parent"),
                Option::Switch("--join-roots", "Put several roots under a new one"),
                Option::Number("--missing-length", "The length of each edge that has none"),
                Option::Switch("--header", "The first row names the columns"),
                Option::Switch("--no-header", "The first row is data"),
                Option::Choice("--matrix", {"distances", "adjacency"}, "What a matrix holds")}) +
         TextOptions();
}

ReadTreeOptions TreeOptionsOf(const Arguments& arguments, const std::string& path) {
  ReadTreeOptions options{.zero_negative_lengths = arguments.Has("--zero-negative"),
                          .tree = static_cast<int>(arguments.Integer("--tree").value_or(0)),
                          .tolerance = arguments.Number("--tolerance").value_or(0),
                          .path = path,
                          .edge_columns = arguments.List("--edge-columns"),
                          .unweighted = arguments.Has("--unweighted"),
                          .closure = arguments.Has("--closure"),
                          .bipartite = arguments.Has("--bipartite"),
                          .relations = arguments.List("--relations"),
                          .ranks = arguments.List("--ranks"),
                          .encoding = arguments.Text("--encoding"),
                          .first_parent = arguments.Has("--first-parent"),
                          .join_roots = arguments.Has("--join-roots"),
                          .missing_length = arguments.Number("--missing-length"),
                          .letter_case = LetterCaseOf(arguments),
                          .extends = arguments.Has("--extend")};
  if (arguments.Has("--header") != arguments.Has("--no-header"))
    options.header = arguments.Has("--header");
  if (arguments.Has("--matrix")) options.adjacency = arguments.Text("--matrix") == "adjacency";
  return options;
}

Options EmbeddingOptions() {
  return Options{Option::Input("EMBEDDING", "A file that embed saved, or one that it reads")
                     .Required()} +
         TreeOptions();
}

OpenEmbeddingOptions OpenOptionsOf(const Arguments& arguments, const std::string& path,
                                   Reading& reading) {
  return {TreeOptionsOf(arguments, path), Note, &reading};
}

void NoteReading(const std::string& path, const Reading& reading) {
  if (!reading.roles.empty()) Note(internal::FileName(path) + ": read as " + reading.ToString());
}

Json ToJson(const Reading& reading) {
  Json json = {{"format", reading.format}};
  for (const auto& [role, columns] : reading.roles) json[role] = columns;
  return json;
}

}  // namespace polydisc::tools
