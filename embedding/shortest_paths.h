// Exact distances in a graph, with no embedding: the lengths of its shortest paths.

#ifndef POLYDISC_EMBEDDING_SHORTEST_PATHS_H_
#define POLYDISC_EMBEDDING_SHORTEST_PATHS_H_

#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "embedding/metric_data.h"
#include "field/rational.h"

namespace polydisc {

// For each pair of vertices, their distance, or nothing if no path joins them. Requires a graph,
// and not a matrix.
std::vector<std::optional<Rational>> ShortestDistances(const MetricData& graph,
                                                       absl::Span<const std::pair<int, int>> pairs);

// The nearest other vertices that have names, nearest first, each with its distance. Requires a
// graph.
std::vector<std::pair<int, Rational>> NearestVertices(const MetricData& graph, int vertex,
                                                      int count);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_SHORTEST_PATHS_H_
