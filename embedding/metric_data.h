#ifndef POLYDISC_EMBEDDING_METRIC_DATA_H_
#define POLYDISC_EMBEDDING_METRIC_DATA_H_

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/metric_tree.h"
#include "field/rational.h"

namespace polydisc {

// Vertices and the true distances between them, which need not be those of a tree. They come from a
// graph, as the lengths of its shortest paths, or from a matrix. A name may be empty; the others
// must differ, where a space and an underscore match each other.
class MetricData {
 public:
  // An edge has no direction.
  struct Edge {
    int a;
    int b;
    Rational length = 1;
  };

  // Each fails for a negative length, one outside 10^-100 to 10^100 that is not 0, or a repeated
  // name. A graph may have repeated edges and loops, and be in several pieces.
  static absl::StatusOr<MetricData> OfGraph(std::vector<std::string> names,
                                            std::vector<Edge> edges);
  static absl::StatusOr<MetricData> OfTree(const MetricTree& tree);

  // The entries below the diagonal, row by row: d(1,0), d(2,0), d(2,1), and so on. They need not
  // obey the triangle inequality.
  static absl::StatusOr<MetricData> OfMatrix(std::vector<std::string> names,
                                             std::vector<Rational> distances);

  int size() const { return static_cast<int>(names_.size()); }
  const std::vector<std::string>& names() const { return names_; }

  // Further ways to call the vertices, which an embedding keeps.
  const std::vector<MetricTree::Label>& labels() const { return labels_; }
  void set_labels(std::vector<MetricTree::Label> labels) { labels_ = std::move(labels); }

  bool is_matrix() const { return is_matrix_; }

  // Of a graph.
  const std::vector<Edge>& edges() const { return edges_; }

  // Requires a matrix.
  Rational entry(int i, int j) const {
    if (i < j) std::swap(i, j);
    return i == j ? 0 : entries_[static_cast<size_t>(i) * (i - 1) / 2 + j];
  }

 private:
  MetricData() = default;

  std::vector<std::string> names_;
  std::vector<MetricTree::Label> labels_;
  bool is_matrix_ = false;
  std::vector<Edge> edges_;
  std::vector<Rational> entries_;
};

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_METRIC_DATA_H_
