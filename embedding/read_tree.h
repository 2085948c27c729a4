#ifndef POLYDISC_EMBEDDING_READ_TREE_H_
#define POLYDISC_EMBEDDING_READ_TREE_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/metric_data.h"
#include "embedding/metric_tree.h"
#include "field/cells.h"

namespace polydisc {

struct ReadTreeOptions {
  // Neighbour joining can give negative lengths. They are an error unless this sets them to 0.
  bool zero_negative_lengths = false;

  // Which tree of a file with several, from 1. With 0, such a file is refused.
  int tree = 0;

  // By how much rounded distances of a matrix may fail to be a tree metric. A tree is then fitted
  // to them, and a note gives the largest change.
  Rational tolerance = 0;

  // Where the bytes came from, if that was a file. NCBI's nodes.dmp takes its labels from the
  // names.dmp and merged.dmp beside it.
  std::string path = {};

  // The columns of a table's two ends, and then of its lengths if it has any: each a header, or a
  // number from 1. In a tree the first is the child. If the first two are empty, the table must
  // show them.
  std::vector<std::string> edge_columns = {};

  // Gives each edge the length 1.
  bool unweighted = false;

  // Drops each edge that a longer path implies, as in a table of every ancestor of each vertex.
  bool closure = false;

  // Keeps the two ends of a table's edges apart, as "left 1" and "right 1".
  bool bipartite = false;

  // The relations of an OBO ontology that lead to a parent. By default only is_a.
  std::vector<std::string> relations = {};

  // The columns of a lineage table's ranks, from the highest down. By default its header shows
  // them.
  std::vector<std::string> ranks = {};

  // Such as "windows-1252". A byte-order mark overrules it, and by default text is UTF-8.
  std::string encoding = {};

  // Each of the rest says what a file means that could mean two things, and is otherwise refused.

  // Makes a tree of a hierarchy with several parents. Of those that no longer path implies, each
  // vertex keeps its first.
  bool first_parent = false;

  // Puts several roots under a new one, at the distance 1.
  bool join_roots = false;

  // The length of an edge that has none, where others have one.
  std::optional<Rational> missing_length = std::nullopt;

  // Whether a table's first row names its columns.
  std::optional<bool> header = std::nullopt;

  // Whether a 0 in a matrix means that there is no edge, and not that there is no distance.
  std::optional<bool> adjacency = std::nullopt;

  LetterCase letter_case = LetterCase::kByRule;

  // Whether the file only adds to an embedding, so that a parent needs no row of its own.
  bool extends = false;
};

// How a file was read, for a report.
struct Reading {
  struct Role {
    // "child", "parent", "ends", "length", "names", "ranks", "lineage", "ids" or "relations".
    std::string name;

    // Headers, or "column 3" where there is none. Empty if nothing has this role.
    std::vector<std::string> columns;
  };

  // Such as "edge list (ends: source, target; length: none)".
  std::string ToString() const;

  // As in a TreeFile, or more exactly, such as "Matrix Market edge list".
  std::string format;
  std::vector<Role> roles = {};
};

struct TreeFile {
  MetricTree tree;

  // "Newick", "NEXUS", "child-parent table", "lineage table", "distance matrix", "OBO", "NCBI
  // taxonomy" or "edge list".
  std::string format;

  // What else a report should say, a sentence each. None of it is a doubt about the file.
  std::vector<std::string> notes;

  // If first_parent made some vertex lose a parent: the graph with all of them.
  std::optional<MetricData> graph = std::nullopt;

  Reading reading = {};
};

// Reads the bytes of a tree file in any of the formats of docs/formats.md, which it tells by their
// content. Lengths are exact: 0.1 is 1/10. An error names its line. The depth of the tree is not
// limited. A file that could be meant in two ways is refused, with the option for each. So is
// one that holds a graph but no tree.
absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options = {});

struct MetricFile {
  MetricData data;
  std::string format;
  std::vector<std::string> notes;
  Reading reading = {};

  // From ReadTreeOrGraph: the error that ReadTree gives.
  absl::Status why_no_tree = {};
};

// Reads the same files without making a tree of them. Every parent is kept, and a
// matrix need not be a tree metric.
absl::StatusOr<MetricFile> ReadMetricData(std::string bytes, const ReadTreeOptions& options = {});

// A tree if the file holds one, and otherwise its graph.
using TreeOrGraph = std::variant<TreeFile, MetricFile>;
absl::StatusOr<TreeOrGraph> ReadTreeOrGraph(std::string bytes, const ReadTreeOptions& options = {});

// As ReadMetricData, from a program's own table.
absl::StatusOr<MetricFile> ReadMetricCells(Cells cells, const ReadTreeOptions& options = {});

// From the file at options.path, where "-" is stdin. An error starts with its name.
absl::StatusOr<TreeFile> OpenTree(const ReadTreeOptions& options);
absl::StatusOr<MetricFile> OpenMetricData(const ReadTreeOptions& options);
absl::StatusOr<TreeOrGraph> OpenTreeOrGraph(const ReadTreeOptions& options);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_READ_TREE_H_
