#include "embedding/internal/readers/links.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/parents_first.h"
#include "embedding/internal/readers/ancestry.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

// The links that a tree has no room for, if this end of each is the child.
size_t CountSecondParents(const std::vector<Links::Link>& links, int vertices,
                          int Links::Link::* child) {
  std::vector<bool> has_parent(vertices);
  for (const Links::Link& link : links) has_parent[link.*child] = true;
  return links.size() - std::ranges::count(has_parent, true);
}

}  // namespace

std::string Links::KeyOf(absl::string_view name) const {
  return letter_case_ == LetterCase::kKeep ? NameKey(name) : Folded(absl::StripSuffix(name, "."));
}

int Links::Intern(absl::string_view name, int line, bool has_row) {
  const auto [entry, added] = numbers_.try_emplace(KeyOf(name), size());
  const int v = entry->second;
  if (added) {
    names_.emplace_back(name);
    mentioned_on_.push_back(has_row ? kHasRow : line);
  } else if (has_row && std::exchange(mentioned_on_[v], kHasRow) != kHasRow) {
    if (!SameName(names_[v], name)) names_[v] = std::string(name);
  } else if (has_row && letter_case_ == LetterCase::kByRule && spellings_.ok() &&
             !SameName(names_[v], name)) {
    spellings_ = BadInput("line ", line, ": ", Quoted(name), " and ", Quoted(names_[v]),
                          " may be one vertex or two; give --case ignore or --case keep");
  }
  return v;
}

std::optional<int> Links::Find(absl::string_view name) const {
  const auto entry = numbers_.find(KeyOf(name));
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

std::vector<int> Links::Roots() const {
  std::vector<bool> has_parent(size());
  for (const Link& link : links_) has_parent[link.child] = true;
  std::vector<int> roots;
  for (int v = 0; v < size(); ++v) {
    if (!has_parent[v]) roots.push_back(v);
  }
  return roots;
}

absl::Status Links::Settle(ReadContext& context) {
  RETURN_IF_ERROR(spellings_);
  numbers_ = {};
  RETURN_IF_ERROR(FillLengths(context));
  RETURN_IF_ERROR(ResolveClosure(context));
  return ResolveRoots(context);
}

absl::Status Links::FillLengths(ReadContext& context) {
  const auto lacks = [](const Link& link) { return !link.length; };
  const auto first = std::ranges::find_if(links_, lacks);
  if (first == links_.end()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Rational length,
                   context.MissingLength(std::ranges::count_if(links_, lacks), links_.size(),
                                         absl::StrCat("line ", first->line)));
  for (Link& link : links_) {
    if (!link.length) link.length = length;
  }
  return absl::OkStatus();
}

// One parent with no row is the root. Beside another root it is more likely a slip of the pen.
absl::Status Links::ResolveRoots(ReadContext& context) {
  const bool of_parents = context.format != "edge list";
  if (!of_parents && !context.options.join_roots) return absl::OkStatus();
  if (!of_parents) TurnIfUpsideDown(context);
  const std::vector<int> roots = Roots();
  if (roots.size() < 2) return absl::OkStatus();
  if (context.options.join_roots) {
    context.NoteCount("roots, which were joined under a new one", roots.size());
    const int top = AddVertex("");
    for (const int root : roots) Add({root, top, 0, 1});
    return absl::OkStatus();
  }
  if (context.options.extends || context.options.bipartite) return absl::OkStatus();
  std::vector<int> children(size());
  for (const Link& link : links_) ++children[link.parent];
  // The likeliest slip has no row and few children, and comes late.
  const int stray = std::ranges::min(
      roots, {}, [&](int v) { return std::tuple(mentioned_on_[v] == kHasRow, children[v], -v); });
  if (mentioned_on_[stray] == kHasRow) return absl::OkStatus();
  return BadInput("line ", mentioned_on_[stray], ": the parent ", Quoted(names_[stray]),
                  " has no entry of its own, so it would be a root beside ",
                  Quoted(names_[roots[roots[0] == stray ? 1 : 0]]),
                  ". Mend it if it is misspelt; otherwise --join-roots puts the ", roots.size(),
                  " roots under a new one");
}

absl::Status Links::CheckNoCycle() const { return Ancestry(names_, links_).Sort().status(); }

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

// A closure links each vertex to every one of its ancestors. The implied links are dropped if the
// options ask for that, or if a child-parent table is a closure.
absl::Status Links::ResolveClosure(ReadContext& context) {
  if (context.options.closure) return DropImplied(context);
  const bool of_parents = context.format == "child-parent table";
  if (context.has_ends() || (!of_parents && context.format != "edge list") ||
      CountSecondParents(links_, size(), &Link::child) == 0)
    return absl::OkStatus();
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
  if (implied <= kImpliedForEachGap * open || 2 * links_.size() == names_.size() * (size() - 1))
    return absl::OkStatus();
  return BadInput("this may list every ancestor of each vertex, since others imply ", implied,
                  " of its ", links_.size(),
                  " edges. --closure reads it as their hierarchy, and --edge-columns A,B keeps "
                  "every edge");
}

// A list of edges does not say which end is the child. The ends that the user has given are
// swapped only if that makes a tree.
void Links::TurnIfUpsideDown(const ReadContext& context) {
  const size_t turned = CountSecondParents(links_, size(), &Link::parent);
  if (turned >= CountSecondParents(links_, size(), &Link::child) ||
      (context.has_ends() && turned > 0))
    return;
  for (Link& link : links_) std::swap(link.child, link.parent);
}

// Past one link for each vertex there is no tree, and the rest can stay.
void Links::DropRepeats() {
  absl::flat_hash_map<std::pair<int, int>, Rational> seen;
  std::erase_if(links_, [&](const Link& link) {
    if (std::ssize(seen) >= size()) return false;
    const auto [entry, added] =
        seen.try_emplace(std::minmax(link.child, link.parent), *link.length);
    return !added && entry->second == *link.length;
  });
}

absl::StatusOr<size_t> Links::KeepFirstParents(ReadContext& context) {
  RETURN_IF_ERROR(DropImplied(context));
  if (context.format == "edge list") TurnIfUpsideDown(context);
  std::vector<bool> has_parent(size());
  const size_t lost = std::erase_if(links_, [&](const Link& link) {
    const bool is_later = has_parent[link.child];
    has_parent[link.child] = true;
    return is_later;
  });
  context.NoteCount("edges to a second or later parent, which were dropped", lost);
  return lost;
}

absl::Status Links::CheckTree(const ReadContext& context) {
  if (CountSecondParents(links_, size(), &Link::child) > 0) DropRepeats();
  if (context.format == "edge list") TurnIfUpsideDown(context);
  std::vector<int> parents(size(), -1);
  for (const Link& link : links_) {
    const int first = std::exchange(parents[link.child], link.parent);
    if (first < 0) continue;
    const auto name = [&](int v) { return names_[v].empty() ? "a vertex" : Quoted(names_[v]); };
    return BadInput("line ", link.line, ": ", name(link.child), " lies below both ", name(first),
                    " and ", name(link.parent),
                    ", and this needs a tree. --first-parent keeps only the first parent of each "
                    "vertex; `embed` keeps them all");
  }
  if (context.format == "edge list") RETURN_IF_ERROR(CheckNoCycle());
  const std::vector<int> roots = Roots();
  if (roots.size() == 1) return absl::OkStatus();
  return BadInput("there are ", roots.size(), " roots, such as ", Quoted(names_[roots[0]]), " and ",
                  Quoted(names_[roots.back()]),
                  ", and this needs one tree. --join-roots puts them under a new one");
}

absl::StatusOr<MetricTree> Links::ToTree() && {
  std::vector<MetricTree::Vertex> vertices(size());
  for (Link& link : links_) vertices[link.child] = {link.parent, *std::move(link.length)};
  for (int v = 0; v < std::ssize(vertices); ++v) vertices[v].name = std::move(names_[v]);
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

absl::StatusOr<MetricData> Links::ToGraph(const ReadContext& context) const {
  std::vector<MetricData::Edge> edges;
  edges.reserve(links_.size());
  for (const Link& link : links_) {
    edges.push_back({link.parent, link.child, *link.length});
    if (context.format == "edge list") std::swap(edges.back().a, edges.back().b);
  }
  ASSIGN_OR_RETURN(MetricData graph, MetricData::OfGraph(names_, std::move(edges)));
  graph.set_labels(WithSynonyms(labels_));
  return graph;
}

}  // namespace polydisc::internal
