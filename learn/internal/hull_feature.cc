#include "learn/internal/hull_feature.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "geometry/convex_hull.h"
#include "geometry/tangent.h"

namespace polydisc::internal {
namespace {

absl::Status CheckValues(const Feature& feature, const Field* field) {
  if (!feature.tags.empty()) return BadInput("tags are for classes, under the model 'trees'");
  if (feature.hierarchy && !feature.hierarchy->is_tree())
    return BadInput("a hierarchy must be a tree; take each coordinate with Embedding::TreeOf");
  for (const int v : feature.vertices) {
    if (v < 0 || v >= feature.hierarchy->tree().size())
      return BadInput("the hierarchy has no vertex ", v);
  }
  if (!std::ranges::all_of(feature.numbers, [](double x) { return std::abs(x) <= 1e150; }))
    return BadInput("a real number is past the limit of 10^150, or is not a number");
  for (const Disc& disc : feature.discs) {
    if (disc.field() != (field != nullptr ? *field : feature.discs[0].field()))
      return BadInput("a column's values are over different fields");
    if (!disc.radius().has_valuation())
      return BadInput(disc.ToString(), " has no rational valuative radius");
  }
  return absl::OkStatus();
}

Spanned SpanVertices(const Feature& feature) {
  const DigitTree& discs = feature.hierarchy->discs();
  std::vector<int> marks(discs.size());  // 2 for a row, and 1 for each child that leads to one.
  for (const int v : feature.vertices) marks[feature.hierarchy->node(v)] = 2;
  for (int i = discs.size(); i-- > 1;) marks[discs.node(i).parent] += marks[i] > 0 ? 1 : 0;
  Spanned spanned;
  spanned.hull.hierarchy = feature.hierarchy;
  std::vector<int> above(discs.size(), -1);  // The nearest hull node at or above each disc.
  for (int i = 0; i < discs.size(); ++i) {
    if (i > 0) above[i] = above[discs.node(i).parent];
    if (marks[i] < 2) continue;
    spanned.hull.parents.push_back(
        std::exchange(above[i], static_cast<int>(spanned.hull.nodes.size())));
    spanned.hull.nodes.push_back(i);
  }
  for (const int v : feature.vertices) spanned.rows.push_back(above[feature.hierarchy->node(v)]);
  return spanned;
}

Spanned SpanDiscs(const Feature& feature) {
  const HullTree tree(feature.discs);
  Spanned spanned;
  for (int i = 0; i < std::ssize(tree.vertices()); ++i) {
    const Disc& disc = tree.vertices()[i];
    spanned.hull.parents.push_back(tree.parent(i));
    if (!disc.is_point()) {
      spanned.hull.discs.push_back(disc);
      continue;
    }
    const Rational step = disc.field().step();
    const Rational radius =
        i == 0 ? 0 : ((HullRadius(spanned.hull, tree.parent(i)) / step).Floor() + 1) * step;
    spanned.hull.discs.push_back(Disc::FromValuative(disc.field(), disc.center(), radius));
  }
  for (int i = 0; i < std::ssize(feature.discs); ++i) spanned.rows.push_back(tree.vertex_of(i));
  return spanned;
}

Spanned SpanNumbers(const std::vector<double>& numbers) {
  Spanned spanned;
  DiscModel::Hull& hull = spanned.hull;
  hull.parents = {-1, 0};
  const auto count = static_cast<double>(numbers.size());
  for (const double x : numbers) hull.origin += x / count;
  double variance = 0;
  for (const double x : numbers) variance += (x - hull.origin) * (x - hull.origin) / count;
  const auto [least, most] = std::ranges::minmax(numbers);
  if (least == most) hull.origin = least;
  hull.unit = least < most && variance > 0 ? std::sqrt(variance) : 1;
  spanned.rows.assign(numbers.size(), 1);
  for (const double x : numbers) spanned.shares.push_back((x - hull.origin) / hull.unit);
  return spanned;
}

// The root, if the hull does not have it.
int NodeOfCategory(const DiscModel::Hull& hull, const std::string& category) {
  const auto found = std::ranges::lower_bound(hull.categories, category);
  if (found == hull.categories.end() || *found != category) return 0;
  return 1 + static_cast<int>(found - hull.categories.begin());
}

Spanned SpanCategories(const std::vector<std::string>& categories) {
  Spanned spanned;
  std::vector<std::string>& distinct = spanned.hull.categories = categories;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  spanned.hull.parents.push_back(-1);
  spanned.hull.parents.resize(distinct.size() + 1, 0);
  for (const std::string& category : categories)
    spanned.rows.push_back(NodeOfCategory(spanned.hull, category));
  return spanned;
}

// 1 if there is no edge.
Rational MeanLength(const DiscModel::Hull& hull) {
  const int n = static_cast<int>(hull.parents.size());
  Rational total;
  for (int i = 1; i < n; ++i) total += HullRadius(hull, i) - HullRadius(hull, hull.parents[i]);
  return n > 1 ? total / (n - 1) : Rational(1);
}

// For a value that meets the hull at `radius`, and lies `beyond` further down. The meeting may be
// above the root, which is then that much further away.
Exit ExitAt(const DiscModel::Hull& hull, int node, const Rational& radius, const Rational& beyond,
            const Rational& mean_length) {
  const Rational short_of_node = HullRadius(hull, node) - radius;
  Exit exit{node, 1, ((node == 0 ? beyond + short_of_node : beyond) / mean_length).ToDouble()};
  if (node == 0 || short_of_node.is_zero()) return exit;
  const Rational& top = HullRadius(hull, hull.parents[node]);
  exit.share = ((radius - top) / (HullRadius(hull, node) - top)).ToDouble();
  return exit;
}

std::vector<Exit> VertexExits(const DiscModel::Hull& hull, const Feature& feature) {
  const DigitTree& discs = hull.hierarchy->discs();
  std::vector<int> below(discs.size(), -1);  // For a disc on the hull, the next hull node down.
  for (int k = 0; k < std::ssize(hull.nodes); ++k) {
    for (int i = hull.nodes[k]; i >= 0 && below[i] < 0; i = discs.node(i).parent) below[i] = k;
  }
  std::vector<int> entry(discs.size());  // The nearest disc of the hull at or above each.
  for (int i = 0; i < discs.size(); ++i) entry[i] = below[i] >= 0 ? i : entry[discs.node(i).parent];
  std::vector<Exit> exits;
  const Rational mean_length = MeanLength(hull);
  for (const int v : feature.vertices) {
    const int own = hull.hierarchy->node(v);
    const Rational& radius = discs.node(entry[own]).radius;
    exits.push_back(
        ExitAt(hull, below[entry[own]], radius, discs.node(own).radius - radius, mean_length));
  }
  return exits;
}

std::vector<Exit> DiscExits(const DiscModel::Hull& hull, const Feature& feature) {
  absl::flat_hash_map<std::pair<int, Element>, int> children;
  for (int i = 1; i < std::ssize(hull.discs); ++i)
    children[{hull.parents[i],
              Direction::Between(hull.discs[hull.parents[i]], hull.discs[i]).digit()}] = i;
  std::vector<Exit> exits;
  const Rational mean_length = MeanLength(hull);
  for (const Disc& x : feature.discs) {
    int node = 0;
    while (hull.discs[node].Contains(x) && hull.discs[node] != x) {
      const auto child = children.find({node, Direction::Between(hull.discs[node], x).digit()});
      if (child == children.end()) break;
      node = child->second;
    }
    // A point would have a leaf one step down, had it been fitted.
    const Rational radius = Join(hull.discs[node], x).valuative_radius().value();
    const Rational beyond = x.is_point() ? x.field().step() : x.valuative_radius().value() - radius;
    exits.push_back(ExitAt(hull, node, radius, beyond, mean_length));
  }
  return exits;
}

std::vector<Exit> OrdinaryExits(const DiscModel::Hull& hull, const Feature& feature) {
  std::vector<Exit> exits;
  exits.reserve(feature.size());
  for (const double x : feature.numbers) exits.push_back({1, (x - hull.origin) / hull.unit});
  for (const std::string& category : feature.categories) {
    const int node = NodeOfCategory(hull, category);
    exits.push_back({node, 1, node == 0 ? 1.0 : 0.0});
  }
  return exits;
}

}  // namespace

absl::StatusOr<Spanned> SpanFeature(const Feature& feature) {
  RETURN_IF_ERROR(CheckValues(feature, nullptr));
  if (feature.kind() == ColumnKind::kNumbers) return SpanNumbers(feature.numbers);
  if (feature.kind() == ColumnKind::kCategories) return SpanCategories(feature.categories);
  return feature.hierarchy ? SpanVertices(feature) : SpanDiscs(feature);
}

bool IsOrdinary(const DiscModel::Hull& hull) {
  return hull.kind() == ColumnKind::kNumbers || hull.kind() == ColumnKind::kCategories;
}

std::vector<double> RelativeLengths(const DiscModel::Hull& hull) {
  std::vector<double> lengths(hull.parents.size(), 1);
  lengths[0] = 0;
  if (IsOrdinary(hull)) return lengths;
  const Rational mean = MeanLength(hull);
  for (int i = 1; i < std::ssize(lengths); ++i)
    lengths[i] = ((HullRadius(hull, i) - HullRadius(hull, hull.parents[i])) / mean).ToDouble();
  return lengths;
}

const Rational& HullRadius(const DiscModel::Hull& hull, int node) {
  return hull.hierarchy ? hull.hierarchy->discs().node(hull.nodes[node]).radius
                        : hull.discs[node].valuative_radius().value();
}

absl::StatusOr<std::vector<Exit>> FindExits(const DiscModel::Hull& hull, const Feature& feature) {
  if (feature.hierarchy != hull.hierarchy)
    return BadInput("a column does not have the model's own hierarchy");
  if (feature.size() == 0) return std::vector<Exit>();
  if (feature.kind() != hull.kind())
    return BadInput("a column is not of the kind that the model was fitted to");
  RETURN_IF_ERROR(CheckValues(feature, hull.discs.empty() ? nullptr : &hull.discs[0].field()));
  if (IsOrdinary(hull)) return OrdinaryExits(hull, feature);
  return hull.hierarchy ? VertexExits(hull, feature) : DiscExits(hull, feature);
}

}  // namespace polydisc::internal
