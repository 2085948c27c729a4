#include "learn/internal/twin_tips.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// For each vertex, the highest one at no distance from it. IQ-TREE and RAxML write a length of 0 as
// 10^-6 or a little more, so that counts as 0 in a tree that is far deeper.
std::vector<int> TopsOfGroups(const MetricTree& tree) {
  constexpr double kWrittenForZero = 2e-6;
  std::vector<double> depths(tree.size());
  for (int v = 1; v < tree.size(); ++v)
    depths[v] = depths[tree.parent(v)] + tree.length(v).ToDouble();
  const double longest = std::min(kWrittenForZero, std::ranges::max(depths) / 100);
  std::vector<int> tops(tree.size());
  for (int v = 1; v < tree.size(); ++v)
    tops[v] = tree.length(v).ToDouble() <= longest ? tops[tree.parent(v)] : v;
  return tops;
}

}  // namespace

Twins FindTwins(const MetricTree& tree, absl::Span<const int> vertices,
                absl::Span<const double> trait) {
  const std::vector<int> tops = TopsOfGroups(tree);
  Twins twins;
  bool some_differ = false;
  std::vector<int> first_rows(tree.size(), -1);
  for (int i = 0; i < std::ssize(trait); ++i) {
    if (std::isnan(trait[i])) continue;
    int& first = first_rows[tops[vertices[i]]];
    if (first < 0) first = i;
    if (vertices[first] == vertices[i]) continue;
    if (!twins.example) twins.example = {vertices[first], vertices[i]};
    some_differ = some_differ || trait[first] != trait[i];
  }
  if (!twins.example) return twins;

  // On a coarse scale twins often agree by chance, and are no copies. Such a value is in other
  // groups too, and some twins differ.
  absl::flat_hash_map<std::pair<int, double>, int> first_vertices;
  absl::flat_hash_map<double, int> groups_with;
  for (int i = 0; i < std::ssize(trait); ++i) {
    if (!std::isnan(trait[i]) &&
        first_vertices.try_emplace({tops[vertices[i]], trait[i]}, vertices[i]).second)
      ++groups_with[trait[i]];
  }
  for (int i = 0; i < std::ssize(trait); ++i) {
    if (!std::isnan(trait[i]) && first_vertices[{tops[vertices[i]], trait[i]}] != vertices[i] &&
        (!some_differ || groups_with[trait[i]] == 1))
      twins.copies.push_back(i);
  }
  return twins;
}

}  // namespace polydisc::internal
