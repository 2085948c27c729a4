// Lays a tree out in H^1, by hanging its edges from discs that are already placed.

#ifndef POLYDISC_EMBEDDING_INTERNAL_TREE_LAYOUT_H_
#define POLYDISC_EMBEDDING_INTERNAL_TREE_LAYOUT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "embedding/embedding.h"
#include "field/inclusion.h"

namespace polydisc {

struct EmbeddingParts {
  // For parts that are an isometry by construction.
  static Embedding Assemble(MetricTree tree, DigitTree discs, std::vector<int> nodes,
                            Rational scale) {
    return {std::move(tree), std::move(discs), std::move(nodes), std::move(scale)};
  }
};

namespace internal {

// A tree without its root, and with its zero-length edges contracted.
class Skeleton {
 public:
  // Fails if the lengths have no common denominator of at most 4,096 bits.
  static absl::StatusOr<Skeleton> Of(const MetricTree& tree, const Rational& scale);

  int size() const { return static_cast<int>(first_.size()) - 2; }

  // A vertex's point, and the highest vertex of a point. The root's point is 0.
  int point(int vertex) const { return points_.empty() ? vertex : points_[vertex]; }
  int vertex(int point) const { return vertices_.empty() ? point : vertices_[point]; }

  // The parent in the tree first, and then the children.
  absl::Span<const int> neighbours(int point) const {
    return absl::MakeConstSpan(neighbours_)
        .subspan(first_[point], first_[point + 1] - first_[point]);
  }

  // The scaled length of the edge between two neighbours.
  Rational Length(int a, int b) const {
    const Rational& length = tree_->length(vertex(std::max(a, b)));
    return scale_ == 1 ? length : length * scale_;
  }

 private:
  const MetricTree* tree_ = nullptr;
  Rational scale_;

  // Both are empty if no edge has length 0, so that the points are the vertices.
  std::vector<int> points_;
  std::vector<int> vertices_;

  std::vector<int> first_;
  std::vector<int> neighbours_;
};

// Discs in any order, of which the one without a parent has the centre 0.
struct Layout {
  std::vector<DigitTree::Node> nodes;
  std::vector<int> node_of_point;  // -1 until the point is placed.

  // Places every other point. A neighbour goes inwards along a free digit. The outward direction is
  // used only at the largest disc, when `residues` digits are too few, or when that disc has no
  // branch point and a radius that is no multiple of 1/ramification.
  void HangAll(const Skeleton& skeleton, uint64_t residues, const Rational& ramification);

  absl::StatusOr<Embedding> Finish(MetricTree tree, Skeleton skeleton, const Field& field,
                                   const Rational& scale) &&;
};

// Renumbers the digits as those of a larger field.
absl::Status MapDigits(const Inclusion& inclusion, std::vector<DigitTree::Node>& nodes);

// The number of digits, which for Q((t)) has no limit.
uint64_t ResidueCount(const Field& field);

// The smallest extension with that many residues and a ramification index that is a multiple of the
// given one. Without a field, the smallest field of Laurent series.
absl::StatusOr<Field> SmallestField(const std::optional<Field>& field, uint64_t residues,
                                    const Rational& ramification);

}  // namespace internal
}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_INTERNAL_TREE_LAYOUT_H_
