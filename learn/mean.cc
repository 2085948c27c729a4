#include "learn/mean.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "geometry/convex_hull.h"
#include "search/internal/affine/point_mean.h"

namespace polydisc {
namespace {

using internal::BadInput;

absl::Status CheckOptions(size_t count, const MeanOptions& options) {
  if (count == 0) return BadInput("a mean needs at least one point");
  if (options.power.sign() <= 0 || options.power > internal::kMaxPower)
    return BadInput("the power must be positive, and within the limit of ", internal::kMaxPower);
  if (options.weights.empty()) return absl::OkStatus();
  if (options.weights.size() != count)
    return BadInput("there are ", count, " points but ", options.weights.size(), " weights");
  if (std::ranges::min(options.weights).sign() < 0) return BadInput("a weight is negative");
  return std::ranges::max(options.weights).is_zero() ? BadInput("all the weights are zero")
                                                     : absl::OkStatus();
}

Rational WeightOf(const MeanOptions& options, size_t i) {
  return options.weights.empty() ? 1 : options.weights[i];
}

// A node of a subtree of H^1, parents first, with the weight that sits on it.
struct Mass {
  int parent;
  Rational radius;
  Rational weight;
};

// A point on the edge above a node.
struct Balance {
  int node = 0;
  Rational radius;
  Rational loss;
  bool unique = true;
};

// The loss is convex along the tree, so walk down from the top for as long as it falls.
absl::StatusOr<Balance> FindBalance(const std::vector<Mass>& masses, const Rational& power) {
  if (power != 1 && power != 2)
    return BadInput("under d_H the power is 2 for the mean or 1 for the median, not ",
                    power.ToString());
  const int n = static_cast<int>(masses.size());
  std::vector<Rational> weights(n);  // At and below each node.
  std::vector<Rational> moments(n);  // The same, times the radius.
  Rational squares;
  for (int i = n; i-- > 0;) {
    weights[i] += masses[i].weight;
    moments[i] += masses[i].weight * masses[i].radius;
    squares += masses[i].weight * (masses[i].radius - masses[0].radius).Pow(2);
    if (i == 0) continue;
    weights[masses[i].parent] += weights[i];
    moments[masses[i].parent] += moments[i];
  }
  const Rational& total = weights[0];
  Balance balance{0, masses[0].radius, 0, true};
  Rational distances = moments[0] - total * balance.radius;
  for (int i = 1; i < n; ++i) {
    if (masses[i].parent != balance.node || balance.radius != masses[balance.node].radius) continue;
    const Rational below = moments[i] - weights[i] * balance.radius;
    Rational step = masses[i].radius - balance.radius;
    if (power == 2) {
      step = std::min(step, (2 * below - distances) / total);
    } else if (2 * weights[i] <= total) {
      balance.unique &= 2 * weights[i] < total;
      step = 0;
    }
    if (step.sign() <= 0) continue;
    squares += step * (2 * (distances - 2 * below) + step * total);
    distances += step * (total - 2 * weights[i]);
    balance = {i, balance.radius + step, 0, true};
  }
  balance.loss = power == 2 ? squares : distances;
  return balance;
}

absl::StatusOr<Balance> BalanceOf(const DigitTree& discs, const std::vector<int>& nodes,
                                  const MeanOptions& options) {
  RETURN_IF_ERROR(CheckOptions(nodes.size(), options));
  std::vector<Mass> masses;
  masses.reserve(discs.size());
  for (int i = 0; i < discs.size(); ++i)
    masses.push_back({discs.node(i).parent, discs.node(i).radius, 0});
  for (size_t i = 0; i < nodes.size(); ++i) masses[nodes[i]].weight += WeightOf(options, i);
  return FindBalance(masses, options.power);
}

Disc DiscAt(const DigitTree& discs, const Balance& balance) {
  return Disc::FromValuative(discs.field(), discs.disc(balance.node).center(), balance.radius);
}

Rational DistanceTo(const DigitTree& discs, const Balance& balance, int node) {
  const Rational& fork =
      std::min(discs.node(discs.Join(node, balance.node)).radius, balance.radius);
  return discs.node(node).radius + balance.radius - 2 * fork;
}

}  // namespace

absl::StatusOr<Mean> FrechetMean(const Field& field, absl::Span<const std::vector<Element>> points,
                                 const MeanOptions& options) {
  RETURN_IF_ERROR(CheckOptions(points.size(), options));
  Mean mean;
  for (size_t j = 0; j < points[0].size(); ++j) {
    std::vector<internal::WeightedPoint> column;
    column.reserve(points.size());
    for (size_t i = 0; i < points.size(); ++i) {
      if (points[i].size() != points[0].size())
        return BadInput("point ", i + 1, " does not have ", points[0].size(), " coordinates");
      if (Rational weight = WeightOf(options, i); !weight.is_zero())
        column.push_back({points[i][j], std::move(weight)});
    }
    const internal::PointMean best = internal::FindPointMean(field, column, options.power);
    mean.point.push_back(column[best.best[0]].x);
    mean.loss += best.loss;
    mean.ties.emplace_back();
    for (const int i : best.best) mean.ties.back().push_back(column[i].x);
  }
  if (!mean.loss.is_exact())
    return BadInput("the loss is past the limit of 2^27 bits; lower the power");
  return mean;
}

absl::StatusOr<DiscMean> FrechetMean(absl::Span<const Polydisc> polydiscs,
                                     const MeanOptions& options) {
  RETURN_IF_ERROR(CheckOptions(polydiscs.size(), options));
  DiscMean mean{polydiscs[0], 0, true};
  for (int j = 0; j < polydiscs[0].dimension(); ++j) {
    std::vector<Disc> column;
    for (size_t i = 0; i < polydiscs.size(); ++i) {
      if (polydiscs[i].dimension() != polydiscs[0].dimension())
        return BadInput("polydisc ", i + 1, " does not have ", polydiscs[0].dimension(),
                        " coordinates");
      const Disc& disc = column.emplace_back(polydiscs[i][j]);
      if (disc.is_point() || !disc.radius().has_valuation()) {
        return BadInput("polydisc ", i + 1, " has ", disc.ToString(),
                        ", but under d_H each disc needs a finite, rational valuative radius");
      }
    }
    const HullTree hull(column);
    std::vector<Mass> masses;
    masses.reserve(hull.vertices().size());
    for (int v = 0; v < std::ssize(hull.vertices()); ++v)
      masses.push_back({hull.parent(v), hull.vertices()[v].valuative_radius().value(), 0});
    for (int i = 0; i < std::ssize(column); ++i)
      masses[hull.vertex_of(i)].weight += WeightOf(options, i);
    ASSIGN_OR_RETURN(const Balance balance, FindBalance(masses, options.power));
    mean.polydisc[j] = Disc::FromValuative(column[0].field(),
                                           hull.vertices()[balance.node].center(), balance.radius);
    mean.loss += balance.loss;
    mean.unique &= balance.unique;
  }
  return mean;
}

absl::StatusOr<TreeMean> FrechetMean(const Embedding& embedding, absl::Span<const int> vertices,
                                     const MeanOptions& options) {
  TreeMean result{{Polydisc::Gauss(embedding.field(), embedding.dimension()), 0}, 0, 0};
  std::vector<Balance> balances;
  for (int k = 0; k < embedding.dimension(); ++k) {
    const auto& [discs, node_of] = embedding.coordinate(k);
    std::vector<int> nodes;
    for (const int v : vertices) {
      if (v < 0 || v >= embedding.size()) return BadInput("the tree has no vertex ", v);
      nodes.push_back(node_of[v]);
    }
    ASSIGN_OR_RETURN(balances.emplace_back(), BalanceOf(discs, nodes, options));
    result.mean.polydisc[k] = DiscAt(discs, balances[k]);
    result.mean.loss += balances[k].loss / embedding.scale().Pow(options.power == 2 ? 2 : 1);
    result.mean.unique &= balances[k].unique;
  }
  const auto distance = [&](int v) -> Rational {
    Rational largest;
    for (int k = 0; k < embedding.dimension(); ++k) {
      const auto& [discs, node_of] = embedding.coordinate(k);
      largest = std::max(largest, DistanceTo(discs, balances[k], node_of[v]));
    }
    return largest / embedding.scale();
  };
  const MetricTree& tree = embedding.tree();
  if (!embedding.is_tree()) {
    result.height = distance(result.vertex = vertices[0]);
    for (int v = 0; v < tree.size(); ++v) {
      if (!tree.name(v).empty() && distance(v) < result.height)
        result.height = distance(result.vertex = v);
    }
    return result;
  }
  // Go down from the root along the edges that lead nearer, and then to a named twin if there is
  // one.
  Rational remaining = distance(0);
  for (int v = 1; v < tree.size() && remaining.sign() > 0; ++v) {
    if (distance(tree.parent(v)) != remaining || distance(v) != (remaining - tree.length(v)).Abs())
      continue;
    remaining -= tree.length(v);
    result.vertex = v;
  }
  result.height = -remaining;
  for (int v = result.vertex;
       v < tree.size() && remaining.is_zero() && tree.name(result.vertex).empty(); ++v) {
    if (embedding.node(v) == embedding.node(result.vertex) && !tree.name(v).empty())
      result.vertex = v;
  }
  return result;
}

}  // namespace polydisc
