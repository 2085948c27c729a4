// Extension to a grown tree. Both trees are rooted at one vertex that they share. Going up from the
// named vertices, each point of the grown tree that lies between them gets its old disc, or a new
// one on an old edge. The rest is then hung from those, as in a first embedding.

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/embed.h"
#include "embedding/internal/tree_layout.h"
#include "field/inclusion.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

using internal::BadInput;
using internal::Layout;
using internal::Skeleton;

class Matcher {
 public:
  Matcher(const Embedding& old, const MetricTree& grown, const Skeleton& skeleton)
      : old_(old),
        grown_(grown),
        skeleton_(skeleton),
        layout_{{}, std::vector<int>(skeleton.size(), -1)},
        witness_(skeleton.size(), -1) {
    for (int i = 0; i < old.discs().size(); ++i) layout_.nodes.push_back(old.discs().node(i));
  }

  absl::StatusOr<Layout> Run() && {
    for (int v = 0; v < old_.tree().size(); ++v) {
      if (old_.tree().name(v).empty()) continue;
      const std::optional<int> match = grown_.Find(old_.tree().name(v));
      if (!match) return BadInput("the grown tree has no vertex '", old_.tree().name(v), "'");
      if (anchor_ < 0) anchor_ = v;
      RETURN_IF_ERROR(Assign(skeleton_.point(*match), old_.node(v), v));
    }
    if (anchor_ < 0) return BadInput("the old tree has no names to match the grown one by");
    RootOldTree();
    const int root = skeleton_.point(*grown_.Find(old_.tree().name(anchor_)));
    std::vector<std::pair<int, int>> order = {
        {root, -1}};  // Points, each after the next towards the root.
    for (size_t i = 0; i < order.size(); ++i) {
      const auto [point, from] = order[i];
      for (const int other : skeleton_.neighbours(point)) {
        if (other != from) order.emplace_back(other, point);
      }
    }
    for (size_t i = order.size(); i-- > 1;) {
      const auto [point, next] = order[i];
      if (layout_.node_of_point[point] < 0) continue;
      ASSIGN_OR_RETURN(const int node, Walk(layout_.node_of_point[point],
                                            skeleton_.Length(point, next), witness_[point]));
      RETURN_IF_ERROR(Assign(next, node, witness_[point]));
    }
    return std::move(layout_);
  }

 private:
  // The two old vertices, or one of them and the anchor, have another distance in the grown tree.
  absl::Status Changed(int a, int b) const {
    const auto pairs = {std::pair(a, b), std::pair(a, anchor_), std::pair(b, anchor_)};
    const Embedding plain = *Embed(grown_);
    for (const auto& [x, y] : pairs) {
      const Rational now =
          plain.Distance(*grown_.Find(old_.tree().name(x)), *grown_.Find(old_.tree().name(y)));
      if (now == old_.Distance(x, y)) continue;
      return BadInput("the distance from '", old_.tree().name(x), "' to '", old_.tree().name(y),
                      "' was ", old_.Distance(x, y).ToString(), ", and is ", now.ToString(),
                      " in the grown tree, a change of ", (now - old_.Distance(x, y)).ToDouble(),
                      "; a tolerance (--tolerance) accepts rounded lengths");
    }
    return BadInput("the grown tree changes the distances around '", old_.tree().name(a), "'");
  }

  absl::Status Assign(int point, int node, int witness) {
    if (layout_.node_of_point[point] >= 0)
      return layout_.node_of_point[point] == node ? absl::OkStatus()
                                                  : Changed(witness, witness_[point]);
    if (const auto [entry, added] = owners_.try_emplace(node, witness); !added)
      return Changed(witness, entry->second);
    layout_.node_of_point[point] = node;
    witness_[point] = witness;
    return absl::OkStatus();
  }

  void RootOldTree() {
    for (const DigitTree::Node& node : layout_.nodes) towards_anchor_.push_back(node.parent);
    int below = -1;
    for (int node = old_.node(anchor_); node >= 0; node = layout_.nodes[node].parent)
      towards_anchor_[node] = std::exchange(below, node);
    walked_by_.assign(layout_.nodes.size(), -1);
  }

  // The disc at this distance towards the anchor, which may be a new one on an old edge.
  absl::StatusOr<int> Walk(int node, Rational length, int witness) {
    std::vector<DigitTree::Node>& nodes = layout_.nodes;
    while (!length.is_zero()) {
      const int next = towards_anchor_[node];
      if (next < 0) return Changed(witness, anchor_);
      if (walked_by_[node] >= 0) return Changed(witness, walked_by_[node]);
      walked_by_[node] = witness;
      const Rational edge = (nodes[next].radius - nodes[node].radius).Abs();
      if (length < edge) {
        const bool upwards = nodes[node].parent == next;
        const int lower = upwards ? node : next;
        const int middle = static_cast<int>(nodes.size());
        nodes.push_back({nodes[lower].parent, nodes[lower].digit,
                         nodes[node].radius + (upwards ? -length : length)});
        nodes[lower].parent = towards_anchor_[node] = middle;
        nodes[lower].digit = 0;
        towards_anchor_.push_back(next);
        walked_by_.push_back(-1);
        return middle;
      }
      length -= edge;
      node = next;
    }
    return node;
  }

  const Embedding& old_;
  const MetricTree& grown_;
  const Skeleton& skeleton_;
  Layout layout_;
  int anchor_ = -1;                       // A named vertex of the old tree.
  std::vector<int> witness_;              // For each placed point, an old vertex at or beyond it.
  absl::flat_hash_map<int, int> owners_;  // The same for each disc that a point has.
  std::vector<int> towards_anchor_;
  std::vector<int> walked_by_;
};

// The most digits that a disc needs, once all the new neighbours are there.
uint64_t ResiduesNeeded(const Layout& layout, const Skeleton& skeleton) {
  std::vector<uint64_t> degrees(layout.nodes.size());
  for (size_t i = 0; i < layout.nodes.size(); ++i) {
    if (layout.nodes[i].parent < 0) continue;
    ++degrees[i];
    ++degrees[layout.nodes[i].parent];
  }
  uint64_t most = 1;
  for (int point = 0; point < skeleton.size(); ++point) {
    const int node = layout.node_of_point[point];
    const auto fresh = std::ranges::count_if(skeleton.neighbours(point), [&](int other) {
      return node < 0 || layout.node_of_point[other] < 0;
    });
    most = std::max(most, fresh + (node < 0 ? 0 : degrees[node]));
  }
  return most - 1;
}

}  // namespace

absl::StatusOr<Embedding> Extend(const Embedding& old, MetricTree grown,
                                 const std::optional<Field>& field) {
  if (!old.is_tree()) return internal::BadInput("the old embedding is not that of a tree");
  ASSIGN_OR_RETURN(Skeleton skeleton, Skeleton::Of(grown, old.scale()));
  ASSIGN_OR_RETURN(Layout layout, Matcher(old, grown, skeleton).Run());
  const Field start = field.value_or(old.field());
  ASSIGN_OR_RETURN(const Field wide,
                   internal::SmallestField(start, ResiduesNeeded(layout, skeleton), 1));
  ASSIGN_OR_RETURN(const Inclusion inclusion, Inclusion::Create(old.field(), wide));
  RETURN_IF_ERROR(internal::MapDigits(inclusion, layout.nodes));
  layout.HangAll(skeleton, internal::ResidueCount(wide), wide.ramification());
  Rational ramification = wide.ramification();
  for (const DigitTree::Node& node : layout.nodes) {
    if (node.digit != 0)
      ramification = Lcm(ramification, layout.nodes[node.parent].radius.denominator());
  }
  ASSIGN_OR_RETURN(const Field final, internal::SmallestField(wide, 0, ramification));
  if (field && final != *field) {
    RETURN_IF_ERROR(CheckEmbeddable(grown, *field, old.scale()));
    return BadInput("with the old vertices unmoved, the grown tree needs ", final.name(), ", not ",
                    field->name());
  }
  return std::move(layout).Finish(std::move(grown), std::move(skeleton), final, old.scale());
}

}  // namespace polydisc
