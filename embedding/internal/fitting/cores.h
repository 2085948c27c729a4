// Takes off the parts of a graph that need no fitting.
//
// A vertex with one neighbour is at the same extra distance from everything. Hung by its edge in
// each tree, it adds that to each distance, and so to their largest: it is exact. Taking such
// vertices off, again and again, leaves the *core* of each piece of the graph. Of WordNet's 82,115
// nouns it leaves about a tenth. A vertex at distance 0 from another is hung from it in the same
// way.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_CORES_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_CORES_H_

#include <vector>

#include "embedding/metric_data.h"

namespace polydisc::internal {

struct Hung {
  int vertex;
  int from;
  Rational length;
};

struct Core {
  std::vector<int> vertices;
  std::vector<MetricData::Edge> edges = {};  // By places in `vertices`.

  // For each vertex: how many hang from it, itself included, and their mean distance from it.
  std::vector<double> masses = {};
  std::vector<double> reaches = {};
};

struct Cores {
  // For each vertex, the number of the core that it is in or hangs from.
  std::vector<int> PieceOfEach(int vertices) const;

  std::vector<Core> cores;  // That of a tree is its first vertex.
  std::vector<Hung> hung;   // Each comes after the one that it hangs from.
};

// The `kept` vertices, if any are given, stay in their cores.
Cores FindCores(const MetricData& data, const std::vector<bool>& kept = {});

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_CORES_H_
