#include "tools/plot/pictures.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "geometry/children.h"
#include "geometry/convex_hull.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

constexpr size_t kMaxNodes = TreePicture::kMaxNodes;
constexpr const char* kRadiusAxis = "valuative radius";

double Position(const Disc& disc) { return disc.radius().RealValuation().ToDouble(); }

}  // namespace

absl::StatusOr<std::vector<SearchNode>> Landscape(const Objective& objective, const Polydisc& start,
                                                  int depth) {
  std::vector<int> movable;
  for (int i = 0; i < start.dimension(); ++i) {
    if (!start[i].is_point()) movable.push_back(i);
  }
  std::vector<SearchNode> nodes = {{start, -1, 0}};
  size_t first = 0;
  for (int level = 0; level < depth && !movable.empty(); ++level) {
    const int i = movable[level % movable.size()];
    for (const size_t end = nodes.size(); first < end; ++first) {
      ASSIGN_OR_RETURN(const Children children, Children::Of({nodes[first].polydisc[i]}));
      if (children.size() + nodes.size() > kMaxNodes)
        return BadInput("a depth of ", level + 1, " is past the limit of ", kMaxNodes,
                        " polydiscs in a picture");
      for (const Polydisc& child : children) {
        nodes.push_back({nodes[first].polydisc, static_cast<int>(first), 0});
        nodes.back().polydisc[i] = child[0];
      }
    }
  }
  for (SearchNode& node : nodes) {
    const absl::StatusOr<Real> loss = objective.Evaluate(node.polydisc);
    if (!loss.ok() && node.parent < 0) return loss.status();
    node.loss = loss.value_or(Real::Undefined());
  }
  return nodes;
}

TreePicture PictureOfSearch(const std::vector<SearchNode>& nodes, bool by_visits, bool merge) {
  const bool one_coordinate = nodes[0].polydisc.dimension() == 1;
  TreePicture picture{"", one_coordinate ? kRadiusAxis : "sum of the valuative radii",
                      by_visits ? "visits" : "loss", by_visits};
  absl::flat_hash_map<Polydisc, int> seen;
  std::vector<int> drawn;
  for (const SearchNode& node : nodes) {
    const int parent = node.parent < 0 ? -1 : drawn[node.parent];
    const int next = static_cast<int>(picture.nodes.size());
    drawn.push_back(merge ? seen.try_emplace(node.polydisc, next).first->second : next);
    if (drawn.back() == next) {
      double position = 0;
      for (const Disc& disc : node.polydisc) position += disc.is_point() ? 0 : Position(disc);
      const std::string name = node.polydisc.ToString();
      picture.nodes.push_back({parent, position, name,
                               absl::StrCat(name, ": loss ", node.loss.ToDecimal()),
                               by_visits ? Real(0) : node.loss});
    }
    TreePicture::Node& shown = picture.nodes[drawn.back()];
    if (by_visits) *shown.value += node.visits;
    if (parent != shown.parent && std::ranges::count(shown.other_parents, parent) == 0)
      shown.other_parents.push_back(parent);
  }
  return picture;
}

absl::StatusOr<TreePicture> PictureOfHull(const std::vector<Polydisc>& polydiscs,
                                          const std::vector<Real>& values) {
  const int dimension = polydiscs[0].dimension();
  if (2 * polydiscs.size() * dimension > kMaxNodes)
    return BadInput(polydiscs.size() * dimension, " discs are past the limit of ", kMaxNodes / 2,
                    " in a picture");
  TreePicture picture{"", dimension == 1
                              ? kRadiusAxis
                              : absl::StrCat(kRadiusAxis, "; one tree for each coordinate")};
  for (int i = 0; i < dimension; ++i) {
    std::vector<Disc> discs;
    discs.reserve(polydiscs.size());
    for (const Polydisc& polydisc : polydiscs) discs.push_back(polydisc[i]);
    const HullTree hull(discs);
    const int first = static_cast<int>(picture.nodes.size());
    for (int v = 0; v < std::ssize(hull.vertices()); ++v) {
      const std::string name = hull.vertices()[v].ToString();
      picture.nodes.push_back({v == 0 ? -1 : first + hull.parent(v), Position(hull.vertices()[v]),
                               name, name, std::nullopt, v == 0});
    }
    for (int k = 0; k < std::ssize(discs); ++k) {
      TreePicture::Node& node = picture.nodes[first + hull.vertex_of(k)];
      if (values.empty()) {
        node.marked = true;
      } else {
        node.value = values[k];
      }
    }
  }
  return picture;
}

absl::StatusOr<TreePicture> PictureOfGeodesic(const Geodesic& geodesic) {
  constexpr int kParts = 16;
  std::vector<Polydisc> stops;
  std::vector<Real> times;
  for (int k = 0; k <= kParts; ++k)
    stops.push_back(geodesic.At(times.emplace_back(Rational(k, kParts))));
  ASSIGN_OR_RETURN(TreePicture picture, PictureOfHull(stops, times));
  picture.legend = "time";
  picture.bright_is_high = true;
  return picture;
}

absl::StatusOr<TreePicture> PictureOfEmbedding(const Embedding& embedding, int top) {
  const MetricTree& tree = embedding.tree();
  std::vector<int> drawn(tree.size(), -1);
  std::vector<int> vertices;
  for (int v = top; v < tree.size(); ++v) {
    if (v != top && drawn[tree.parent(v)] < 0) continue;
    drawn[v] = static_cast<int>(vertices.size());
    vertices.push_back(v);
  }
  if (vertices.size() > kMaxNodes)
    return BadInput(vertices.size(), " vertices are past the limit of ", kMaxNodes,
                    " in a picture; choose a part with --below");
  TreePicture picture{"Embedding over " + embedding.field().name(), kRadiusAxis};
  for (const int v : vertices) {
    // A centre takes time in proportion to its depth, and a large picture has no room for it.
    const std::string disc = vertices.size() <= 1000 ? embedding.disc(v).ToString() : "";
    const std::string both = absl::StrCat(tree.name(v), tree.name(v).empty() ? "" : ": ", disc);
    picture.nodes.push_back(
        {v == top ? -1 : drawn[tree.parent(v)],
         embedding.discs().node(embedding.node(v)).radius.ToDouble(),
         tree.is_leaf(v) && !disc.empty() && disc.size() <= 36 ? both : tree.name(v), both,
         std::nullopt, !tree.name(v).empty()});
  }
  return picture;
}

absl::StatusOr<TreePicture> PictureOfAncestors(const ModelColumns& columns,
                                               const Model::Ancestors& found) {
  const MetricTree& tree = found.tree->tree();
  if (std::cmp_greater(tree.size(), kMaxNodes))
    return BadInput(tree.size(), " vertices are past the limit of ", kMaxNodes, " in a picture");
  const bool of_trait = columns.classes.empty();
  TreePicture picture{columns.targets[0] + " at each vertex",
                      "distance from the root",
                      of_trait ? columns.targets[0] : "",
                      /*bright_is_high=*/true,
                      {{}},
                      columns.classes};
  for (int v = 1; v < tree.size(); ++v)
    picture.nodes.push_back({tree.parent(v),
                             picture.nodes[tree.parent(v)].position + tree.length(v).ToDouble(),
                             tree.name(v)});
  for (size_t i = 0; i < found.vertices.size(); ++i) {
    TreePicture::Node& node = picture.nodes[found.vertices[i]];
    const std::string& prediction = found.predictions.targets[0][i];
    node.tooltip = absl::StrCat(found.names[i], ": ", prediction);
    if (of_trait) {
      ASSIGN_OR_RETURN(const Rational value, Rational::Parse(prediction));
      node.value = Real(value);
      absl::StrAppend(&node.tooltip, ", from ", found.predictions.intervals[i]->lower, " to ",
                      found.predictions.intervals[i]->upper);
    } else {
      node.series = static_cast<int>(std::ranges::find(columns.classes, prediction) -
                                     columns.classes.begin());
      absl::StrAppend(&node.tooltip, ", with probability ",
                      found.predictions.probabilities[i][node.series]);
    }
  }
  return picture;
}

absl::StatusOr<TreePicture> PictureOfCoordinates(const Embedding& embedding,
                                                 const std::vector<int>& vertices) {
  TreePicture picture{"Coordinates of an embedding over " + embedding.field().name(), kRadiusAxis};
  for (int k = 0; k < embedding.dimension(); ++k) {
    const auto& [discs, nodes] = embedding.coordinate(k);
    // A disc is drawn if it holds a vertex, which counts 2, or two of its children lead to one.
    std::vector<int> marks(discs.size());
    std::vector<std::string> names(discs.size());
    for (const int v : vertices) {
      marks[nodes[v]] = 2;
      std::string& own = names[nodes[v]];
      if (!embedding.name(v).empty())
        absl::StrAppend(&own, own.empty() ? "" : ", ", embedding.name(v));
    }
    for (int i = discs.size(); i-- > 1;) marks[discs.node(i).parent] += marks[i] > 0 ? 1 : 0;
    std::vector<int> above(discs.size(), -1);  // The nearest drawn disc at or above each.
    for (int i = 0; i < discs.size(); ++i) {
      if (i > 0) above[i] = above[discs.node(i).parent];
      if (marks[i] < 2) continue;
      const std::string label =
          above[i] >= 0
              ? names[i]
              : absl::StrCat("coordinate ", k + 1, names[i].empty() ? "" : ": ", names[i]);
      picture.nodes.push_back({std::exchange(above[i], static_cast<int>(picture.nodes.size())),
                               discs.node(i).radius.ToDouble(), label, label, std::nullopt,
                               !label.empty()});
    }
    if (picture.nodes.size() > kMaxNodes)
      return BadInput("the discs are past the limit of ", kMaxNodes,
                      " in a picture; choose some with --near");
  }
  return picture;
}

}  // namespace polydisc::tools
