#ifndef POLYDISC_EMBEDDING_READ_TREE_H_
#define POLYDISC_EMBEDDING_READ_TREE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/metric_tree.h"

namespace polydisc {

struct ReadTreeOptions {
  // Neighbour joining can give negative lengths. They are an error unless this sets them to 0.
  bool zero_negative_lengths = false;

  // Which tree of a file with several, from 1.
  int tree = 1;

  // By how much rounded distances of a matrix may fail to be a tree metric. A note then gives the
  // largest change that making them one took.
  Rational tolerance = 0;
};

struct TreeFile {
  MetricTree tree;

  // "Newick", "NEXUS", "child-parent table", "lineage table" or "distance matrix".
  std::string format;

  // What was assumed or left out, a sentence each.
  std::vector<std::string> notes;
};

// Reads the bytes of a tree file in any of the formats of docs/formats.md, which it tells by their
// content. Lengths are exact: 0.1 is 1/10. An error names its line. The depth of the tree is not
// limited.
absl::StatusOr<TreeFile> ReadTree(std::string bytes, const ReadTreeOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_READ_TREE_H_
