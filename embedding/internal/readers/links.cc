#include "embedding/internal/readers/links.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/parents_first.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

constexpr int64_t kMaxSearchSteps = 1'000'000'000;

// The links by child.
class Ancestry {
 public:
  using Edge = const Links::Link*;

  Ancestry(const std::vector<std::string>& vertices, const std::vector<Links::Link>& links)
      : names(vertices), edges(vertices.size()) {
    for (const Links::Link& link : links) edges[link.child].push_back(&link);
  }

  // Gives each vertex its longest distance from a root, and returns the vertices parents first.
  absl::StatusOr<std::vector<int>> Sort() {
    constexpr int kUnseen = -1;
    constexpr int kOnPath = -2;
    heights_.assign(names.size(), kUnseen);
    std::vector<int> order;
    std::vector<std::pair<int, size_t>> path;  // A vertex, and its next edge.
    for (int start = 0; start < std::ssize(names); ++start) {
      if (heights_[start] == kUnseen) path.emplace_back(start, 0);
      while (!path.empty()) {
        auto& [v, next] = path.back();
        heights_[v] = kOnPath;
        if (next < edges[v].size()) {
          const Edge edge = edges[v][next++];
          if (heights_[edge->parent] == kOnPath) return Cycle(path, edge);
          if (heights_[edge->parent] == kUnseen) path.emplace_back(edge->parent, 0);
          continue;
        }
        heights_[v] = 0;
        for (const Edge edge : edges[v])
          heights_[v] = std::max(heights_[v], heights_[edge->parent] + 1);
        order.push_back(v);
        path.pop_back();
      }
    }
    marks_.assign(names.size(), -1);
    return order;
  }

  // Drops the edges of v that repeat or that its other parents imply. Its ancestors come first.
  absl::Status DropImplied(int v) {
    if (edges[v].size() < 2) return absl::OkStatus();
    int lowest = heights_[v];
    std::vector<int> pending;
    for (const Edge edge : edges[v]) {
      lowest = std::min(lowest, heights_[edge->parent]);
      pending.push_back(edge->parent);
    }
    while (!pending.empty()) {
      const int u = pending.back();
      pending.pop_back();
      for (const Edge edge : edges[u]) {
        if (++steps_ > kMaxSearchSteps)
          return BadInput(
              "finding the implied edges is past the limit of 10^9 steps; give each vertex one "
              "parent");
        if (heights_[edge->parent] >= lowest && std::exchange(marks_[edge->parent], v) != v)
          pending.push_back(edge->parent);
      }
    }
    edges[v].erase(std::remove_if(edges[v].begin(), edges[v].end(),
                                  [&](const Edge edge) {
                                    return std::exchange(marks_[edge->parent], v) == v;
                                  }),
                   edges[v].end());
    return absl::OkStatus();
  }

  // In a closure, the parents of a vertex's parent are its parents too. Returns how many links are
  // implied in that way, and how many fail that test. An implied link needs no test of its own, so
  // the parents with the most parents go first.
  std::pair<size_t, size_t> CountImpliedAndOpen() {
    std::vector<int> parent_of(names.size(), -1);
    std::vector<int> implied_for(names.size(), -1);
    size_t implied = 0;
    size_t open = 0;
    for (int v = 0; v < std::ssize(names); ++v) {
      std::ranges::stable_sort(edges[v], std::greater<>(),
                               [&](const Edge edge) { return edges[edge->parent].size(); });
      for (const Edge edge : edges[v]) parent_of[edge->parent] = v;
      for (const Edge edge : edges[v]) {
        if (implied_for[edge->parent] == v) continue;
        const auto& above = edges[edge->parent];
        if (std::ranges::any_of(above, [&](const Edge up) { return parent_of[up->parent] != v; })) {
          ++open;
          continue;
        }
        for (const Edge up : above)
          implied += std::exchange(implied_for[up->parent], v) != v ? 1 : 0;
      }
    }
    return {implied, open};
  }

  const std::vector<std::string>& names;
  std::vector<absl::InlinedVector<Edge, 1>> edges;

 private:
  absl::Status Cycle(const std::vector<std::pair<int, size_t>>& path, Edge closing) const {
    std::vector<std::string> shown;
    for (auto stop = std::ranges::find(path, closing->parent, &std::pair<int, size_t>::first);
         stop != path.end() && shown.size() < 8; ++stop) {
      shown.push_back(Quoted(names[stop->first]));
    }
    return BadInput("line ", closing->line, ": this edge closes a cycle through ",
                    absl::StrJoin(shown, ", "));
  }

  std::vector<int> heights_;
  std::vector<int> marks_;
  int64_t steps_ = 0;
};

// The links that a tree has no room for, if this end of each is the child.
size_t CountSecondParents(const std::vector<Links::Link>& links, int vertices,
                          int Links::Link::* child) {
  std::vector<bool> has_parent(vertices);
  for (const Links::Link& link : links) has_parent[link.*child] = true;
  return links.size() - std::ranges::count(has_parent, true);
}

}  // namespace

int Links::Intern(absl::string_view name) {
  const auto [entry, added] = numbers_.try_emplace(NameKey(name), names_.size());
  if (added) names_.emplace_back(name);
  return entry->second;
}

std::optional<int> Links::Find(absl::string_view name) const {
  const auto entry = numbers_.find(NameKey(name));
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

absl::Status Links::DropImplied(ReadContext& context) {
  Ancestry graph(names_, links_);
  ASSIGN_OR_RETURN(const std::vector<int> order, graph.Sort());
  std::vector<bool> kept(links_.size());
  for (const int v : order) {
    RETURN_IF_ERROR(graph.DropImplied(v));
    for (const Link* link : graph.edges[v]) kept[link - links_.data()] = true;
  }
  context.NoteCount(
      "edges that repeat or that others imply, and were dropped",
      std::erase_if(links_, [&](const Link& link) { return !kept[&link - links_.data()]; }));
  return absl::OkStatus();
}

absl::Status Links::ResolveClosure(ReadContext& context) {
  if (context.options.closure) return DropImplied(context);
  const bool of_parents = context.format == "child-parent table";
  if (context.has_ends() || (!of_parents && context.format != "edge list")) return absl::OkStatus();
  // Lengths that differ say how far each ancestor is, so a shortcut is either harmless or meant.
  if (std::ranges::any_of(links_,
                          [&](const Link& link) { return link.length != links_[0].length; }))
    return absl::OkStatus();
  const auto [implied, open] = Ancestry(names_, links_).CountImpliedAndOpen();
  if (implied > 0 && open == 0 && of_parents) {
    context.notes.emplace_back(
        "the table lists every ancestor of each vertex, so it stands for their hierarchy; to keep "
        "every edge, give --edge-columns");
    return DropImplied(context);
  }
  // Published closures lack a few rows. A list of all pairs is one, but is meant as it stands.
  constexpr size_t kImpliedForEachGap = 20;
  if (implied > kImpliedForEachGap * open && 2 * links_.size() != names_.size() * (size() - 1)) {
    context.notes.push_back(absl::StrCat(
        "this looks like a list of every ancestor of each vertex, since others imply ", implied,
        " of its ", links_.size(), " edges. All were kept; --closure reads it as the hierarchy"));
  }
  return absl::OkStatus();
}

// A list of edges does not say which end is the child. The ends that the user has given are
// swapped only if that makes a tree.
void Links::TurnIfUpsideDown(ReadContext& context) {
  const size_t turned = CountSecondParents(links_, size(), &Link::parent);
  if (turned >= CountSecondParents(links_, size(), &Link::child) ||
      (context.has_ends() && turned > 0))
    return;
  for (Link& link : links_) std::swap(link.child, link.parent);
  context.notes.emplace_back("the second end of each edge was taken as the child");
}

absl::StatusOr<MetricTree> Links::ToTree(ReadContext& context,
                                         std::optional<MetricData>& graph) && {
  numbers_ = {};
  if (CountSecondParents(links_, size(), &Link::child) > 0) {
    // The true distances are those that ReadMetricData would give.
    ReadContext unheard = context;
    Links whole = *this;
    RETURN_IF_ERROR(whole.ResolveClosure(unheard));
    if (absl::StatusOr<MetricData> all = whole.ToGraph(unheard); all.ok()) graph = *std::move(all);
  }
  RETURN_IF_ERROR(DropImplied(context));
  if (context.format == "edge list") TurnIfUpsideDown(context);
  if (const size_t lost = CountSecondParents(links_, size(), &Link::child); lost > 0) {
    context.notes.push_back(absl::StrCat("edges to a second or later parent, which were dropped: ",
                                         lost, " (`embed --dimension` keeps them)"));
  } else {
    graph.reset();
  }
  std::vector<MetricTree::Vertex> vertices(size());
  std::vector<bool> has_length(size());
  for (const Link& link : links_) {
    if (vertices[link.child].parent >= 0) continue;
    vertices[link.child] = {link.parent, link.length.value_or(0)};
    has_length[link.child] = link.length.has_value();
  }
  std::vector<int> roots;
  for (int v = 0; v < size(); ++v) {
    vertices[v].name = std::move(names_[v]);
    if (vertices[v].parent < 0) roots.push_back(v);
  }
  context.FillLengths(has_length, vertices);
  JoinRoots(roots, vertices, context);
  const std::vector<int> numbers = PutParentsFirst(vertices);
  std::vector<MetricTree::Label> labels = WithSynonyms(std::move(labels_));
  for (MetricTree::Label& label : labels) label.vertex = numbers[label.vertex];
  return MetricTree::CreateLabelled(std::move(vertices), std::move(labels));
}

std::vector<MetricTree::Label> Links::WithSynonyms(std::vector<MetricTree::Label> labels) const {
  if (synonyms_.empty()) return labels;
  absl::flat_hash_set<std::string> free;
  for (const MetricTree::Label& synonym : synonyms_) free.insert(NameKey(synonym.text));
  for (const MetricTree::Label& label : labels) free.erase(NameKey(label.text));
  for (const MetricTree::Label& synonym : synonyms_) {
    if (free.contains(NameKey(synonym.text))) labels.push_back(synonym);
  }
  return labels;
}

absl::StatusOr<MetricData> Links::ToGraph(ReadContext& context) const {
  const auto missing = std::ranges::count_if(links_, [](const Link& link) { return !link.length; });
  const Rational otherwise = context.MissingLength(missing, links_.size(), "graph");
  std::vector<MetricData::Edge> edges;
  edges.reserve(links_.size());
  for (const Link& link : links_) {
    edges.push_back({link.parent, link.child, link.length.value_or(otherwise)});
    if (context.format == "edge list") std::swap(edges.back().a, edges.back().b);
  }
  ASSIGN_OR_RETURN(MetricData graph, MetricData::OfGraph(names_, std::move(edges)));
  graph.set_labels(WithSynonyms(labels_));
  return graph;
}

}  // namespace polydisc::internal
