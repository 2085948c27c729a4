// An embedding of a graph that suits learning on its vertices. Each coordinate is a random spanning
// tree, and so keeps some edges exactly and cuts the others. Distances only grow, and by far more
// than in FitEmbedding, but neighbours stay neighbours in many of the trees, and it takes linear
// time.

#ifndef POLYDISC_EMBEDDING_SPANNING_TREES_H_
#define POLYDISC_EMBEDDING_SPANNING_TREES_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "embedding/embedding.h"
#include "embedding/metric_data.h"

namespace polydisc {

// Enough for a classifier: twice as many gain it little. docs/classes.md has the figures.
inline constexpr int kSpanningTrees = 32;

// From 1 to 64 trees; one if the graph has no cycle. Short edges, and those between vertices with
// few neighbours, are the likeliest to be kept. Pieces of the graph are put far apart. Fails for a
// matrix.
//
// If the edges all lead away from one root, or all towards it, the result is that tree. Otherwise
// it has the graph's vertices in their order.
absl::StatusOr<Embedding> SpanningTrees(const MetricData& graph, int trees = kSpanningTrees,
                                        uint64_t seed = 1);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_SPANNING_TREES_H_
