// Places new vertices in an embedding of several dimensions, one at a time and nearest first. Each
// is fitted to its distances to some old vertices, and hung from an old edge or disc in each
// coordinate. A vertex with one neighbour needs no fit.

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/fit.h"
#include "embedding/internal/fitting/clock.h"
#include "embedding/internal/fitting/cores.h"
#include "embedding/internal/fitting/distortion.h"
#include "embedding/internal/fitting/fit_core.h"
#include "embedding/internal/fitting/place_point.h"
#include "embedding/internal/parents_first.h"
#include "embedding/internal/tree_layout.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

// A new vertex is fitted to this many old ones, in as many sweeps as in fit_core.cc. Its hints are
// its nearest neighbours.
constexpr size_t kMostOldVertices = 1500;
constexpr int kSweepsOfNewVertex = 5;
constexpr size_t kNearNeighbours = 8;

// In the drafts' unit. A nearer pair weighs no more than this one, so that it does not outweigh
// all.
constexpr float kNearestPair = 1e-3F;

// What the rounding of floats may do to a distance.
constexpr float kRoundingError = 1e-5F;

constexpr Digit kNoDigitYet = UINT64_MAX;

// One coordinate as it grows: its exact discs, beside the draft in which places are sought.
class GrowingDiscs {
 public:
  // Radii are in the draft's unit times `radius_unit`.
  GrowingDiscs(const Embedding::Coordinate& old, double radius_unit)
      : radius_unit_(radius_unit), node_of_(old.nodes), exact_of_(FirstNumbers(old.discs.size())) {
    nodes_.reserve(old.discs.size());
    for (int i = 0; i < old.discs.size(); ++i) nodes_.push_back(old.discs.node(i));
  }

  DraftTree Draft(const std::vector<int>& points) const {
    std::vector<int> parents;
    std::vector<float> lengths;
    for (const DigitTree::Node& node : nodes_) {
      parents.push_back(node.parent);
      lengths.push_back(InDraft(node.radius - nodes_[std::max(node.parent, 0)].radius));
    }
    std::vector<int> held(points.size());
    for (size_t i = 0; i < points.size(); ++i) held[i] = node_of_[points[i]];
    return {std::move(parents), std::move(lengths), std::move(held)};
  }

  // A vertex's node in the draft.
  int node_of(int vertex) const { return node_of_[vertex]; }

  // Adds the next vertex, with its fork and its own radius rounded to the grid.
  void Hang(DraftTree& draft, const Hanging& hanging, const Rational& grid) {
    const auto rounded = [&](double radius) {
      return Rational::FromDouble(std::round(radius / grid.ToDouble())) * grid;
    };
    int node = hanging.place.node;
    const int below = exact_of_[node];
    const Rational bottom = nodes_[below].radius;
    Rational radius = hanging.place.height == 0
                          ? bottom
                          : rounded(bottom.ToDouble() - hanging.place.height * radius_unit_);
    int fork = below;
    const bool has_parent = draft.parent(node) >= 0;
    const bool at_parent = has_parent && radius <= nodes_[exact_of_[draft.parent(node)]].radius;
    const float height = has_parent && !at_parent && radius < bottom
                             ? std::min(InDraft(bottom - radius), draft.length(node))
                             : 0;
    if (at_parent) {
      node = draft.parent(node);
      fork = exact_of_[node];
    } else if (height > 0) {
      // The disc below has no digits between its parent's radius and its own, so it lies along 0.
      fork = static_cast<int>(nodes_.size());
      nodes_.push_back({nodes_[below].parent, nodes_[below].digit, std::move(radius)});
      nodes_[below].parent = fork;
      nodes_[below].digit = 0;
      exact_of_.push_back(fork);
    }
    AddBelow(draft, {node, height}, fork, rounded(hanging.length * radius_unit_));
  }

  // Adds the next vertex at exactly this distance d_H below another.
  void HangFrom(DraftTree& draft, int vertex, const Rational& length) {
    AddBelow(draft, {node_of_[vertex]}, exact_of_[node_of_[vertex]], length);
  }

  // Raises these to what the discs ask of a field.
  void AddNeeds(uint64_t& residues, Rational& ramification) const {
    std::vector<uint64_t> children(nodes_.size());
    for (const DigitTree::Node& node : nodes_) {
      if (node.parent < 0 || ++children[node.parent] < 2) continue;
      residues = std::max(residues, children[node.parent]);
      if (!nodes_[node.parent].radius.IsClearedBy(ramification))
        ramification = Lcm(ramification, nodes_[node.parent].radius.denominator());
    }
  }

  absl::StatusOr<Embedding::Coordinate> Finish(const Inclusion& inclusion) && {
    std::vector<int> fresh;
    for (int i = 0; i < std::ssize(nodes_); ++i) {
      if (nodes_[i].digit != kNoDigitYet) continue;
      fresh.push_back(i);
      nodes_[i].digit = 0;
    }
    RETURN_IF_ERROR(MapDigits(inclusion, nodes_));
    for (const int i : fresh) nodes_[i].digit = kNoDigitYet;
    absl::flat_hash_set<std::pair<int, Digit>> taken;
    for (const DigitTree::Node& node : nodes_) taken.emplace(node.parent, node.digit);
    std::vector<Digit> next(nodes_.size());
    for (const int i : fresh) {
      Digit& digit = next[nodes_[i].parent];
      while (taken.contains(std::pair(nodes_[i].parent, digit))) ++digit;
      nodes_[i].digit = digit++;
    }
    const std::vector<int> numbers = PutParentsFirst(nodes_);
    for (int& node : node_of_) node = numbers[exact_of_[node]];
    ASSIGN_OR_RETURN(DigitTree discs, DigitTree::Create(inclusion.to(), std::move(nodes_)));
    return Embedding::Coordinate{std::move(discs), std::move(node_of_)};
  }

 private:
  float InDraft(const Rational& length) const {
    return static_cast<float>(length.ToDouble() / radius_unit_);
  }

  void AddBelow(DraftTree& draft, DraftTree::Place place, int fork, const Rational& length) {
    if (length.is_zero() && place.height == 0) return node_of_.push_back(place.node);
    const int leaf = draft.Hang(place, InDraft(length));
    node_of_.push_back(length.is_zero() ? draft.parent(leaf) : leaf);
    exact_of_.push_back(length.is_zero() ? fork : static_cast<int>(nodes_.size()));
    if (!length.is_zero()) nodes_.push_back({fork, kNoDigitYet, nodes_[fork].radius + length});
  }

  double radius_unit_;
  std::vector<DigitTree::Node> nodes_;
  std::vector<int> node_of_;
  std::vector<int> exact_of_;  // For each node of the draft.
};

class Extender {
 public:
  Extender(const Embedding& old, const MetricData& more, const FitOptions& options)
      : old_(old),
        more_(more),
        options_(options),
        time_used_(StartClock(options)),
        random_(options.seed),
        pieces_(old.pieces()) {}

  absl::StatusOr<FittedEmbedding> Run() && {
    std::vector<bool> is_old(more_.size());
    for (int v = 0; v < more_.size(); ++v) {
      vertex_of_.push_back(more_.names()[v].empty() ? -1
                                                    : old_.Find(more_.names()[v]).value_or(-1));
      is_old[v] = vertex_of_[v] >= 0;
    }
    if (std::ranges::count(is_old, true) == 0)
      return BadInput(
          "none of its vertices is in the earlier embedding, so there is nothing to place them by");
    names_.reserve(old_.size());
    for (int v = 0; v < old_.size(); ++v) names_.push_back(old_.name(v));
    const Cores cores = FindCores(more_, is_old);
    MakeDrafts(is_old);
    for (const Core& core : cores.cores) RETURN_IF_ERROR(PlaceCore(core));
    for (const Hung& hung : cores.hung) {
      const NewPoint point = PointOf(hung.vertex, {{hung.from, hung.length.ToDouble()}});
      for (size_t k = 0; k < discs_.size(); ++k)
        discs_[k].HangFrom(drafts_[k], vertex_of_[hung.from], hung.length * old_.scale());
      Record(hung.vertex, hung.from, point);
    }
    return Finish();
  }

 private:
  using Neighbours = std::vector<std::pair<int, double>>;

  // The points of the drafts are the old vertices that a matrix has, or for a graph any.
  void MakeDrafts(const std::vector<bool>& is_old) {
    std::vector<int> pool = FirstNumbers(more_.is_matrix() ? more_.size() : old_.size());
    std::erase_if(pool,
                  [&](int v) { return more_.is_matrix() ? !is_old[v] : old_.name(v).empty(); });
    points_ = random_.Sample(pool, kMostOldVertices);
    std::vector<int> held = points_;
    for (int& v : held) v = more_.is_matrix() ? vertex_of_[v] : v;

    // Floats count in about the distance from a new vertex to its nearest neighbour.
    double sum = 0;
    int count = 0;
    const auto include = [&](double length) {
      if (length == 0 || std::isinf(length)) return;
      sum += length;
      ++count;
    };
    for (const MetricData::Edge& edge : more_.edges()) include(edge.length.ToDouble());
    for (int v = 0; v < more_.size() && more_.is_matrix(); ++v) {
      double nearest = HUGE_VAL;
      for (size_t i = 0; i < points_.size() && !is_old[v]; ++i)
        nearest = std::min(nearest, more_.entry(v, points_[i]).ToDouble());
      include(nearest);
    }
    unit_ = count == 0 ? 1 : sum / count;
    grid_ = PowerOfTenBelow(unit_ * old_.scale().ToDouble() / 100);
    // A finer grid would need a ramified field, which over Q_p is costly.
    if (old_.field().is_padic()) grid_ = old_.field().step();
    for (int k = 0; k < old_.dimension(); ++k)
      drafts_.push_back(
          discs_.emplace_back(old_.coordinate(k), unit_ * old_.scale().ToDouble()).Draft(held));
  }

  // The embedded distances from a vertex that is placed to the points.
  std::vector<float> Embedded(int vertex) const {
    const auto size = static_cast<int>(points_.size());
    Rows rows(2, size);
    for (size_t k = 0; k < drafts_.size(); ++k) {
      drafts_[k].Measure({discs_[k].node_of(vertex)}, rows[1]);
      Raise(rows[0], rows[1], size);
    }
    return {rows[0], rows[0] + size};
  }

  // In a graph, the way to a point is through one of the neighbours that are placed.
  NewPoint PointOf(int v, Neighbours neighbours) const {
    const size_t size = points_.size();
    NewPoint point{std::vector<float>(size), std::vector<float>(size), {}, 0};
    std::fill_n(point.distance.begin(), points_.size(), HUGE_VALF);
    for (const auto& [other, length] : neighbours) {
      const std::vector<float> onward = Embedded(vertex_of_[other]);
      for (size_t i = 0; i < points_.size(); ++i)
        point.distance[i] =
            std::min(point.distance[i], onward[i] + static_cast<float>(length / unit_));
    }
    for (size_t i = 0; i < points_.size(); ++i) {
      if (more_.is_matrix()) {
        neighbours.emplace_back(points_[i], more_.entry(v, points_[i]).ToDouble());
        point.distance[i] = static_cast<float>(neighbours.back().second / unit_);
      }
      point.weight[i] = 1 / std::max(point.distance[i], kNearestPair);
    }
    std::ranges::stable_sort(neighbours, {}, &std::pair<int, double>::second);
    neighbours.resize(std::min<size_t>(neighbours.size(), kNearNeighbours));
    point.nearest = static_cast<float>(neighbours[0].second / unit_);
    for (const GrowingDiscs& discs : discs_) {
      std::vector<int>& near = point.near.emplace_back();
      for (const auto& neighbour : neighbours)
        near.push_back(discs.node_of(vertex_of_[neighbour.first]));
    }
    return point;
  }

  // The vertex joins the piece of a neighbour that is placed.
  void Record(int v, int neighbour, const NewPoint& point) {
    if (!pieces_.empty()) pieces_.push_back(pieces_[vertex_of_[neighbour]]);
    vertex_of_[v] = static_cast<int>(names_.size());
    names_.push_back(more_.names()[v]);
    const std::vector<float> embedded = Embedded(vertex_of_[v]);
    for (size_t i = 0; i < points_.size() && !names_.back().empty(); ++i) {
      const bool rounding =
          std::abs(embedded[i] - point.distance[i]) <= kRoundingError * point.distance[i];
      distortion_.Add(rounding ? point.distance[i] : embedded[i], point.distance[i]);
    }
    if (options_.progress)
      options_.progress(static_cast<double>(std::ssize(names_) - old_.size()) / more_.size());
  }

  void Place(int v, const Neighbours& neighbours) {
    const NewPoint point = PointOf(v, neighbours);
    cut_short_ = cut_short_ || time_used_() >= 1;
    const std::vector<Hanging> hangings =
        PlacePoint(drafts_, point, 1, cut_short_ ? 0 : kSweepsOfNewVertex, random_);
    for (size_t k = 0; k < discs_.size(); ++k) discs_[k].Hang(drafts_[k], hangings[k], grid_);
    Record(v, neighbours.empty() ? points_[0] : neighbours[0].first, point);
  }

  // Each new vertex takes its turn by its distance from the old ones.
  absl::Status PlaceCore(const Core& core) {
    std::vector<Neighbours> around(core.vertices.size());
    for (const MetricData::Edge& edge : core.edges) {
      around[edge.a].emplace_back(edge.b, edge.length.ToDouble());
      around[edge.b].emplace_back(edge.a, edge.length.ToDouble());
    }
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
    for (int i = 0; i < std::ssize(core.vertices); ++i) {
      if (more_.is_matrix() || vertex_of_[core.vertices[i]] >= 0) waiting.emplace(0, i);
    }
    if (waiting.empty())
      return BadInput("no path joins ", Quoted(more_.names()[core.vertices[0]]),
                      " to a vertex of the earlier embedding");
    std::vector<bool> done(core.vertices.size());
    while (!waiting.empty()) {
      const auto [distance, i] = waiting.top();
      waiting.pop();
      if (done[i]) continue;
      done[i] = true;
      Neighbours placed;
      for (const auto& [j, length] : around[i]) {
        if (vertex_of_[core.vertices[j]] >= 0) {
          placed.emplace_back(core.vertices[j], length);
        } else {
          waiting.emplace(distance + length, j);
        }
      }
      if (vertex_of_[core.vertices[i]] < 0) Place(core.vertices[i], placed);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<FittedEmbedding> Finish() {
    uint64_t residues = 0;
    Rational ramification = old_.field().ramification();
    for (const GrowingDiscs& discs : discs_) discs.AddNeeds(residues, ramification);
    ASSIGN_OR_RETURN(const Field field, SmallestField(old_.field(), residues, ramification));
    ASSIGN_OR_RETURN(const Inclusion inclusion, Inclusion::Create(old_.field(), field));
    std::vector<MetricTree::Label> labels = old_.tree().labels();
    for (const auto& [v, text] : more_.labels()) {
      if (v < 0 || v >= more_.size()) return BadInput("a label is of no vertex");
      if (vertex_of_[v] >= old_.size()) labels.push_back({vertex_of_[v], text});
    }
    std::vector<Embedding::Coordinate> coordinates;
    for (GrowingDiscs& discs : discs_) {
      ASSIGN_OR_RETURN(Embedding::Coordinate own, std::move(discs).Finish(inclusion));
      coordinates.push_back(std::move(own));
    }
    ASSIGN_OR_RETURN(const Embedding embedding,
                     Embedding::OfCoordinates(std::move(names_), std::move(coordinates),
                                              old_.scale(), std::move(labels), std::move(pieces_)));
    return FittedEmbedding{embedding, distortion_.Result(points_.size() == kMostOldVertices), 1,
                           cut_short_};
  }

  const Embedding& old_;
  const MetricData& more_;
  const FitOptions& options_;
  std::function<double()> time_used_;
  Random random_;
  std::vector<int> pieces_;
  std::vector<int>
      vertex_of_;  // For each vertex of `more_`: its own in the embedding, or -1 so far.
  std::vector<std::string> names_;
  std::vector<int> points_;  // Vertices of `more_` if that is a matrix, and otherwise of `old_`.
  double unit_ = 1;
  Rational grid_;
  std::vector<GrowingDiscs> discs_;
  std::vector<DraftTree> drafts_;
  DistortionSum distortion_;
  bool cut_short_ = false;
};

}  // namespace
}  // namespace polydisc::internal

namespace polydisc {

absl::StatusOr<FittedEmbedding> Extend(const Embedding& old, const MetricData& more,
                                       const FitOptions& options) {
  return internal::Extender(old, more, options).Run();
}

}  // namespace polydisc
