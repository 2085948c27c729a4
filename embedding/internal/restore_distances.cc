// The grown tree is hung from one old vertex, the anchor. The old distances then fix the depth of
// each old vertex, and of each fork between old vertices. Any other vertex on the way to an old one
// keeps its depth as far as those allow, and the edges to new leaves keep their lengths.

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/embed.h"
#include "field/support/check.h"

namespace polydisc {

absl::StatusOr<MetricTree> RestoreOldDistances(const Embedding& old, const MetricTree& grown,
                                               const Rational& tolerance) {
  if (!old.is_tree()) return internal::BadInput("the old embedding is not that of a tree");
  const int n = grown.size();
  std::vector<int> witness(n, -1);  // An old vertex at or below each.
  std::vector<std::optional<Rational>> depths(n);
  int anchor = -1;
  int top = -1;
  for (int u = 0; u < old.tree().size(); ++u) {
    const std::optional<int> v =
        old.tree().name(u).empty() ? std::nullopt : grown.Find(old.tree().name(u));
    if (!v) continue;
    if (anchor < 0) std::tie(anchor, top) = std::pair(u, *v);
    witness[*v] = u;
    depths[*v] = old.Distance(anchor, u);
  }
  if (anchor < 0) return grown;

  // From the anchor up to the root the edges turn round. An edge is known by its lower end in
  // `grown`.
  std::vector<int> order;
  std::vector<int> above(n, -2);
  for (int v = top, last = -1; v >= 0; last = std::exchange(v, grown.parent(v))) {
    above[v] = last;
    order.push_back(v);
  }
  for (int v = 0; v < n; ++v) {
    if (above[v] != -2) continue;
    above[v] = grown.parent(v);
    order.push_back(v);
  }
  const auto edge_of = [&](int v) { return std::max(v, above[v]); };
  std::vector<Rational> given(n);
  for (int i = 1; i < n; ++i)
    given[order[i]] = given[above[order[i]]] + grown.length(edge_of(order[i]));

  std::vector<Rational> deepest(
      n);  // That a vertex may be, without passing the fixed one below it.
  for (int i = n; i-- > 1;) {
    const int v = order[i];
    const int up = above[v];
    if (witness[v] < 0) continue;
    if (depths[v]) deepest[v] = *depths[v];
    if (witness[up] < 0) {
      witness[up] = witness[v];
      deepest[up] = deepest[v];
    } else if (!depths[up]) {
      depths[up] = (old.Distance(anchor, witness[v]) + old.Distance(anchor, witness[up]) -
                    old.Distance(witness[v], witness[up])) /
                   2;
    }
  }
  std::vector<MetricTree::Vertex> vertices(n);
  for (int v = 0; v < n; ++v) vertices[v] = {grown.parent(v), grown.length(v), grown.name(v)};
  for (int i = 1; i < n; ++i) {
    const int v = order[i];
    if (witness[v] < 0) continue;
    const Rational& start = *depths[above[v]];
    depths[v] = std::max(start, depths[v].value_or(std::min(given[v], deepest[v])));
    if (const Rational change = (*depths[v] - given[v]).Abs(); change > tolerance) {
      return internal::BadInput("the distance from ", grown.Describe(top), " to ",
                                grown.Describe(v), " changes by ", change.ToDouble(),
                                " in the grown tree, which is more than the tolerance");
    }
    vertices[edge_of(v)].length = *depths[v] - start;
  }
  return MetricTree::CreateLabelled(std::move(vertices), grown.labels());
}

}  // namespace polydisc
