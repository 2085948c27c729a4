#ifndef POLYDISC_EMBEDDING_READ_TREE_H_
#define POLYDISC_EMBEDDING_READ_TREE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/metric_data.h"
#include "embedding/metric_tree.h"
#include "field/cells.h"

namespace polydisc {

struct ReadTreeOptions {
  // Neighbour joining can give negative lengths. They are an error unless this sets them to 0.
  bool zero_negative_lengths = false;

  // Which tree of a file with several, from 1.
  int tree = 1;

  // By how much rounded distances of a matrix may fail to be a tree metric. A tree is then fitted
  // to them, and a note gives the largest change.
  Rational tolerance = 0;

  // Where the bytes came from, if that was a file. NCBI's nodes.dmp takes its labels from the
  // names.dmp and merged.dmp beside it.
  std::string path = {};

  // The columns of a table's two ends, and then of its lengths if it has any: each a header, or a
  // number from 1. In a tree the first is the child. If the first two are empty, they are guessed.
  std::vector<std::string> edge_columns = {};

  // Gives each edge the length 1.
  bool unweighted = false;

  // Drops each edge that a longer path implies, as in a table of every ancestor of each vertex.
  bool closure = false;

  // Keeps the two ends of a table's edges apart, as "left 1" and "right 1".
  bool bipartite = false;

  // The relations of an OBO ontology that lead to a parent. By default only is_a.
  std::vector<std::string> relations = {};
};

// How a file was read, so that a person can see a wrong guess.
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

  // What was assumed or left out, a sentence each.
  std::vector<std::string> notes;

  // If some vertex lost a second parent: the graph with all of them.
  std::optional<MetricData> graph = std::nullopt;

  Reading reading = {};
};

// Reads the bytes of a tree file in any of the formats of docs/formats.md, which it tells by their
// content. Lengths are exact: 0.1 is 1/10. An error names its line. The depth of the tree is not
// limited. A file that could be meant in two ways is refused, with the option for each.
absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options = {});

struct MetricFile {
  MetricData data;
  std::string format;
  std::vector<std::string> notes;
  Reading reading = {};
};

// Reads the same files, and edge lists, without making a tree of them. Every parent is kept, and a
// matrix need not be a tree metric.
absl::StatusOr<MetricFile> ReadMetricData(std::string bytes, const ReadTreeOptions& options = {});

// The same from a program's own table.
absl::StatusOr<MetricFile> ReadMetricCells(Cells cells, const ReadTreeOptions& options = {});

// The same from the file at options.path, where "-" is stdin. An error starts with its name.
absl::StatusOr<TreeFile> OpenTree(const ReadTreeOptions& options);
absl::StatusOr<MetricFile> OpenMetricData(const ReadTreeOptions& options);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_READ_TREE_H_
