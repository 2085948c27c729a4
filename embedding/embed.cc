#include "embedding/embed.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/internal/tree_layout.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::Skeleton;

// What a tree asks of a field.
struct Needs {
  uint64_t residues = 0;
  int widest = 0;  // A point that needs them.
  Rational ramification = 1;

  // The first inner edge whose length the given field lacks: its ends and its length.
  int from = -1;
  int to = -1;
  Rational length;

  Rational
      first_branch;  // The distance from the root to a branch point, on its first child's side.
};

Needs Measure(const Skeleton& skeleton, bool rooted, const std::optional<Field>& field) {
  Needs needs;
  const auto directions_below = [&](int point) {
    return skeleton.neighbours(point).size() - (rooted && point == 0 ? 0 : 1);
  };
  const auto is_branch = [&](int point) {
    return !skeleton.neighbours(point).empty() && directions_below(point) >= 2;
  };
  // Follows an edge through the vertices of degree 2.
  const auto follow = [&](int from, int to) {
    Rational length = skeleton.Length(from, to);
    while (!is_branch(to) && skeleton.neighbours(to).size() == 2) {
      from = std::exchange(to, skeleton.neighbours(to)[skeleton.neighbours(to)[0] == from ? 1 : 0]);
      length += skeleton.Length(from, to);
    }
    return std::pair(to, std::move(length));
  };
  for (int point = 0; point < skeleton.size(); ++point) {
    if (!is_branch(point)) continue;
    if (directions_below(point) > needs.residues) {
      needs.residues = directions_below(point);
      needs.widest = point;
    }
    if (point == 0) continue;
    const auto [end, length] = follow(point, skeleton.neighbours(point)[0]);
    if (!is_branch(end) && !(rooted && end == 0)) continue;
    if (!length.IsClearedBy(needs.ramification))
      needs.ramification = Lcm(needs.ramification, length.denominator());
    if (field && needs.from < 0 && !field->InValueGroup(length))
      std::tie(needs.from, needs.to, needs.length) = std::tuple(end, point, length);
  }
  if (rooted || is_branch(0)) return needs;
  // The first side goes inwards and any second outwards, unless the root turns out to be rational.
  for (size_t side = skeleton.neighbours(0).size(); side-- > 0;) {
    const auto [end, length] = follow(0, skeleton.neighbours(0)[side]);
    if (is_branch(end)) needs.first_branch = side == 0 ? length : -length;
  }
  return needs;
}

absl::Status Check(const MetricTree& tree, const Skeleton& skeleton, const Needs& needs,
                   const Field& field, const Rational& scale) {
  const uint64_t q = internal::ResidueCount(field);
  if (needs.residues <= q && needs.from < 0) return absl::OkStatus();
  const absl::StatusOr<Field> larger =
      internal::SmallestField(field, needs.residues, needs.ramification);
  std::string advice = larger.ok() ? "the smallest extension that would do is " + larger->name()
                                   : "no extension within the limits would do";
  if (needs.residues > q) {
    return BadInput(tree.Describe(skeleton.vertex(needs.widest)), " has degree ",
                    skeleton.neighbours(needs.widest).size(), ", which needs ", needs.residues,
                    " residues, and ", field.name(), " has ", q, "; ", advice);
  }
  const Rational factor = Lcm(needs.ramification, field.ramification()) / field.ramification();
  return BadInput("the inner edge from ", tree.Describe(skeleton.vertex(needs.from)), " to ",
                  tree.Describe(skeleton.vertex(needs.to)), " has length ", needs.length.ToString(),
                  ", which is no valuation of ", field.name(), "; ", advice, ", or use the scale ",
                  (scale * factor).ToString());
}

}  // namespace

absl::Status CheckEmbeddable(const MetricTree& tree, const Field& field, const Rational& scale) {
  ASSIGN_OR_RETURN(const Skeleton skeleton, Skeleton::Of(tree, scale));
  return Check(tree, skeleton, Measure(skeleton, /*rooted=*/false, field), field, scale);
}

absl::StatusOr<Embedding> Embed(MetricTree tree, const EmbedOptions& options) {
  ASSIGN_OR_RETURN(Skeleton skeleton, Skeleton::Of(tree, options.scale));
  const Needs needs = Measure(skeleton, options.rooted, options.field);
  if (options.field) RETURN_IF_ERROR(Check(tree, skeleton, needs, *options.field, options.scale));
  ASSIGN_OR_RETURN(const Field field,
                   options.field
                       ? *options.field
                       : internal::SmallestField(std::nullopt, needs.residues, needs.ramification));
  // The root's radius is the least from 0 up that puts the branch points on rational discs.
  const Rational radius =
      (needs.first_branch * field.ramification()).Ceil() * field.step() - needs.first_branch;
  internal::Layout layout{{{-1, 0, radius}}, std::vector<int>(skeleton.size(), -1)};
  layout.node_of_point[0] = 0;
  layout.HangAll(skeleton, internal::ResidueCount(field), field.ramification());
  return std::move(layout).Finish(std::move(tree), std::move(skeleton), field, options.scale);
}

absl::StatusOr<LeafPoints> EmbedAsPoints(const MetricTree& tree, const EmbedOptions& options,
                                         const Rational& tolerance) {
  ASSIGN_OR_RETURN(const Embedding embedding,
                   Embed(tree, {.field = options.field, .scale = options.scale, .rooted = true}));
  LeafPoints result{embedding.field(), {}, {}};
  for (int v = 0; v < tree.size(); ++v) {
    if (tree.is_leaf(v)) result.leaves.push_back(v);
  }
  const auto depth = [&](int v) {
    return embedding.discs().node(embedding.node(v)).radius / options.scale;
  };
  const auto [highest, lowest] = std::ranges::minmax(result.leaves, {}, depth);
  if (depth(lowest) - depth(highest) > tolerance) {
    return BadInput("the tree is not ultrametric: ", tree.Describe(highest), " has depth ",
                    depth(highest).ToString(), ", and ", tree.Describe(lowest), " has depth ",
                    depth(lowest).ToString(), "; a tolerance (--tolerance) of ",
                    (depth(lowest) - depth(highest)).ToDouble(), " or more would accept that");
  }
  for (const int leaf : result.leaves) result.points.push_back(embedding.disc(leaf).center());
  return result;
}

}  // namespace polydisc
