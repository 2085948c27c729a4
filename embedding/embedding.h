#ifndef POLYDISC_EMBEDDING_EMBEDDING_H_
#define POLYDISC_EMBEDDING_EMBEDDING_H_

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/digit_tree.h"
#include "embedding/metric_tree.h"
#include "geometry/metric.h"
#include "geometry/polydisc.h"

namespace polydisc {

// A polydisc for each vertex of a tree or a graph. Each coordinate is a tree of discs, so this
// places the vertices in several trees at once. Their distance is the largest of their distances
// d_H in the coordinates, over scale(). (d_H is the length of the path between two discs, measured
// in valuative radii.)
//
// A tree needs one coordinate, in which Embed keeps every distance exactly. One cannot keep the
// distances of a square abcd, but two can. One is the path from a to c, with b and d both at its
// middle. The other is the path from b to d, with a and c at its middle. FitEmbedding finds such
// trees.
//
// Immutable, and cheap to copy.
class Embedding {
 public:
  struct Coordinate {
    DigitTree discs;
    std::vector<int> nodes;  // The disc of each vertex. Vertices at distance 0 share one.
  };

  // Of a tree, from its parts as a file holds them. Fails unless they are an isometry.
  static absl::StatusOr<Embedding> Create(MetricTree tree, DigitTree discs, std::vector<int> nodes,
                                          Rational scale);

  // Of vertices with no tree among them. A name may be empty. Fails if the parts do not fit.
  // `pieces` is empty, or has a number for each vertex, the same for those that a path joins.
  static absl::StatusOr<Embedding> OfCoordinates(std::vector<std::string> names,
                                                 std::vector<Coordinate> coordinates,
                                                 Rational scale = 1,
                                                 std::vector<MetricTree::Label> labels = {},
                                                 std::vector<int> pieces = {});

  int size() const { return tree().size(); }
  int dimension() const { return static_cast<int>(parts_->coordinates.size()); }
  const Field& field() const { return discs().field(); }
  const Rational& scale() const { return parts_->scale; }
  Norm norm() const { return Norm::LInfinity(); }
  const Coordinate& coordinate(int k) const { return parts_->coordinates[k]; }
  Polydisc polydisc(int vertex) const;

  // Of the first coordinate, which is a tree's only one.
  const DigitTree& discs() const { return coordinate(0).discs; }
  int node(int vertex) const { return coordinate(0).nodes[vertex]; }
  Disc disc(int vertex) const { return discs().disc(node(vertex)); }

  // Whether this is an isometry of tree(). If not, tree() only holds the names and labels of the
  // vertices, and its edges mean nothing.
  bool is_tree() const { return is_tree_; }
  const MetricTree& tree() const { return parts_->tree; }

  // Each is empty if the vertex has none. Of several labels this is the first.
  const std::string& name(int vertex) const { return tree().name(vertex); }
  absl::string_view label(int vertex) const { return tree().label(vertex); }

  // The vertex of that name or label. The second form gives an error that suggests one.
  std::optional<int> Find(absl::string_view name) const { return tree().Find(name); }
  absl::StatusOr<int> Vertex(absl::string_view name) const { return FindVertex(tree(), name); }

  // Whether a path joined them in the graph that was fitted. If not, their discs are far apart, but
  // their distance means nothing.
  bool Connected(int a, int b) const { return pieces().empty() || pieces()[a] == pieces()[b]; }
  const std::vector<int>& pieces() const { return parts_->pieces; }

  // From the discs, in the units of the tree or the graph.
  Rational Distance(int a, int b) const;
  std::vector<Rational> CoordinateDistances(int a, int b) const;

  // The nearest other leaves of a tree, nearest first. With no tree, the nearest other vertices
  // that have names and are connected to it, which takes linear time.
  std::vector<int> Nearest(int vertex, int count) const;

  // The lowest common ancestor: the vertex whose disc lies between theirs and the root's. Of
  // several that zero-length edges join, the highest. Requires a tree.
  int CommonAncestor(int a, int b) const;

  // One coordinate as an embedded tree, so that whatever takes a tree can take it. A tree gives
  // itself. Otherwise the leaves have the names of the vertices.
  Embedding TreeOf(int k) const;

  // The same vertices and discs, with is_tree() false.
  Embedding WithoutTree() const {
    Embedding copy = *this;
    copy.is_tree_ = false;
    return copy;
  }

 private:
  friend struct EmbeddingParts;

  struct Parts {
    MetricTree tree;
    std::vector<Coordinate> coordinates;
    Rational scale;
    std::vector<int> pieces = {};
  };

  // What leads from a tree's discs back to its vertices. It is made when it is first needed.
  struct Index;
  const Index& index() const;

  Embedding(MetricTree tree, DigitTree discs, std::vector<int> nodes, Rational scale);
  explicit Embedding(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {}

  std::vector<int> WalkToLeaves(int vertex, int count) const;

  std::shared_ptr<const Parts> parts_;
  std::shared_ptr<Index> index_;
  bool is_tree_ = false;
};

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_EMBEDDING_H_
