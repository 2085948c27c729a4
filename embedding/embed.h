#ifndef POLYDISC_EMBEDDING_EMBED_H_
#define POLYDISC_EMBEDDING_EMBED_H_

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/embedding.h"

namespace polydisc {

struct EmbedOptions {
  // By default the smallest F_q((t^(1/e))) that will do.
  std::optional<Field> field = std::nullopt;

  // Lengths are multiplied by this, so that 0.1 can be a valuation of Q_p.
  Rational scale = 1;

  // Whether the root must get the largest disc, so that a vertex's disc contains its descendants'.
  // That can take a larger field. Otherwise the root gets it whenever the field allows.
  bool rooted = false;
};

// Whether Embed can use this field, unless `rooted` is set. Once zero-length edges are contracted,
// no vertex may have over q + 1 edges, for q possible digits. The scaled distances between vertices
// with 3 or more edges must be valuations. The error names the vertex or edge at fault, and the
// smallest extension that would do.
absl::Status CheckEmbeddable(const MetricTree& tree, const Field& field, const Rational& scale = 1);

// Gives each vertex a disc, so that the distances d_H (see geometry/metric.h) are those of the tree
// times the scale. Takes linear time and memory.
absl::StatusOr<Embedding> Embed(MetricTree tree, const EmbedOptions& options = {});

// Embeds a grown tree, with the old vertices unmoved. The trees are matched by their names: the
// grown one must have all of the old ones, at their old distances. It may be rooted elsewhere, and
// branch from the middle of an old edge. By default the field is the smallest extension that will
// do.
absl::StatusOr<Embedding> Extend(const Embedding& old, MetricTree grown,
                                 const std::optional<Field>& field = std::nullopt);

// For a grown tree whose lengths were rounded: the same tree with its lengths moved so that the old
// vertices have exactly their old distances, as Extend needs. Fails if that would move a vertex by
// more than the tolerance.
absl::StatusOr<MetricTree> RestoreOldDistances(const Embedding& old, const MetricTree& grown,
                                               const Rational& tolerance);

// The leaves of a tree as points of K, if all have one depth: val(x - y) is the depth of the common
// ancestor, times the scale.
struct LeafPoints {
  Field field;
  std::vector<int> leaves;
  std::vector<Element> points;
};

// Fails if the depths of two leaves differ by more than the tolerance, which rounded lengths need.
absl::StatusOr<LeafPoints> EmbedAsPoints(const MetricTree& tree, const EmbedOptions& options = {},
                                         const Rational& tolerance = 0);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_EMBED_H_
