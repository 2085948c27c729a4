#include "embedding/metric_tree.h"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "embedding/internal/name_matching.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc {

namespace {

using internal::BadInput;

uint64_t HashOfName(absl::string_view name) {
  if (!absl::StrContains(name, ' ')) return absl::HashOf(name);
  std::string key(name);
  std::ranges::replace(key, ' ', '_');
  return absl::HashOf(absl::string_view(key));
}

// The slot of a hash table that holds this name, or the empty one where it belongs.
template <typename NameOf>
size_t Probe(const std::vector<int>& slots, absl::string_view name, const NameOf& name_of) {
  const size_t mask = slots.size() - 1;
  size_t slot = HashOfName(name) & mask;
  while (slots[slot] >= 0 && !internal::SameName(name_of(slots[slot]), name))
    slot = (slot + 1) & mask;
  return slot;
}

}  // namespace

void internal::VertexColumns::Reserve(size_t count) {
  parents.reserve(count);
  lengths.reserve(count);
  name_numbers.reserve(count);
  names.reserve(count + 1);
}

int internal::VertexColumns::Add(int parent) {
  parents.push_back(parent);
  lengths.emplace_back();
  name_numbers.push_back(0);
  return size() - 1;
}

void internal::VertexColumns::SetName(int v, std::string text) {
  name_numbers[v] = text.empty() ? 0 : static_cast<int>(names.size());
  if (!text.empty()) names.push_back(std::move(text));
}

struct MetricTree::LooseIndex {
  static constexpr int kSeveral = -1;

  std::once_flag made;
  absl::flat_hash_map<std::string, int> names;
  absl::flat_hash_map<std::string, int> labels;
};

MetricTree::MetricTree() : loose_(std::make_shared<LooseIndex>()) {}

absl::StatusOr<MetricTree> MetricTree::OfNames(std::vector<std::string> names,
                                               std::vector<Label> labels) {
  std::vector<Vertex> star;
  star.reserve(names.size());
  for (std::string& name : names) star.push_back({star.empty() ? -1 : 0, 0, std::move(name)});
  absl::StatusOr<MetricTree> tree = CreateLabelled(std::move(star), std::move(labels));
  if (!tree.ok()) return BadInput(tree.status().message());
  tree->only_names_ = true;
  return tree;
}

absl::StatusOr<MetricTree> MetricTree::Create(std::vector<Vertex> vertices) {
  return CreateLabelled(std::move(vertices), {});
}

absl::StatusOr<MetricTree> MetricTree::CreateLabelled(std::vector<Vertex> vertices,
                                                      std::vector<Label> labels) {
  internal::VertexColumns columns;
  columns.Reserve(vertices.size());
  for (Vertex& vertex : std::exchange(vertices, {})) {
    columns.SetName(columns.Add(vertex.parent), std::move(vertex.name));
    columns.lengths.back() = std::move(vertex.length);
  }
  return OfColumns(std::move(columns), std::move(labels));
}

absl::StatusOr<MetricTree> MetricTree::OfColumns(internal::VertexColumns vertices,
                                                 std::vector<Label> labels) {
  if (vertices.size() == 0) return BadInput("a tree needs a vertex");
  MetricTree tree;
  tree.vertices_ = std::move(vertices);
  tree.vertices_.lengths[0] = 0;
  tree.labels_ = std::move(labels);
  tree.is_leaf_.assign(tree.size(), true);
  for (int v = 0; v < tree.size(); ++v) {
    if (v == 0 ? tree.parent(v) != -1 : tree.parent(v) < 0 || tree.parent(v) >= v) {
      return BadInput("vertex ", v, " does not come after its parent, or the root is not first");
    }
    if (v > 0) tree.is_leaf_[tree.parent(v)] = false;
    if (tree.length(v).sign() < 0)
      return BadInput("vertex ", v, " has the negative length ", tree.length(v).ToString());
  }
  RETURN_IF_ERROR(tree.IndexNames());
  RETURN_IF_ERROR(tree.IndexLabels());
  return tree;
}

// A large table is not in the cache, and nor are the names that it leads to. So the slots are
// fetched a block ahead, and a byte of each hash spares most comparisons of names.
absl::Status MetricTree::IndexNames() {
  constexpr int kBlock = 64;
  slots_.assign(std::bit_ceil(2 * vertices_.names.size() - 1), -1);
  const size_t mask = slots_.size() - 1;
  std::vector<uint8_t> marks(slots_.size());
  std::vector<std::pair<int, uint64_t>> block;
  for (int first = 0; first < size(); first += kBlock) {
    block.clear();
    for (int v = first; v < std::min(size(), first + kBlock); ++v) {
      if (name(v).empty()) continue;
      const size_t slot = block.emplace_back(v, HashOfName(name(v))).second & mask;
      __builtin_prefetch(&slots_[slot]);
      __builtin_prefetch(&marks[slot]);
    }
    for (const auto& [v, hash] : block) {
      const auto mark = static_cast<uint8_t>(hash >> 56);
      size_t slot = hash & mask;
      for (; slots_[slot] >= 0; slot = (slot + 1) & mask) {
        if (marks[slot] == mark && internal::SameName(name(slots_[slot]), name(v)))
          return absl::AlreadyExistsError(absl::StrCat("the name '", name(v), "' is repeated"));
      }
      slots_[slot] = v;
      marks[slot] = mark;
    }
  }
  return absl::OkStatus();
}

absl::Status MetricTree::IndexLabels() {
  std::erase_if(labels_, [](const Label& label) { return label.text.empty(); });
  if (!std::ranges::is_sorted(labels_, {}, &Label::vertex))
    std::ranges::stable_sort(labels_, {}, &Label::vertex);
  label_slots_.assign(std::bit_ceil(2 * labels_.size() + 1), -1);
  is_shared_.resize(labels_.size());
  for (int i = 0; i < std::ssize(labels_); ++i) {
    const auto& [vertex, text] = labels_[i];
    if (vertex < 0 || vertex >= size()) return BadInput("the label '", text, "' is of no vertex");
    int& slot = label_slots_[LabelSlot(text)];
    if (slot < 0) slot = i;
    if (labels_[slot].vertex != vertex) is_shared_[slot] = true;
  }
  return absl::OkStatus();
}

size_t MetricTree::LabelSlot(absl::string_view text) const {
  return Probe(label_slots_, text, [&](int i) -> const std::string& { return labels_[i].text; });
}

absl::string_view MetricTree::label(int v) const {
  const auto first = std::ranges::lower_bound(labels_, v, {}, &Label::vertex);
  return first != labels_.end() && first->vertex == v ? first->text : absl::string_view();
}

size_t MetricTree::Slot(absl::string_view name) const {
  return Probe(slots_, name, [&](int v) -> const std::string& { return vertices_.name(v); });
}

int MetricTree::leaves() const {
  return static_cast<int>(std::count(is_leaf_.begin(), is_leaf_.end(), true));
}

std::optional<int> MetricTree::FindAsSpelled(absl::string_view name) const {
  if (const int v = slots_[Slot(name)]; v >= 0) return v;
  const int i = labels_.empty() ? -1 : label_slots_[LabelSlot(name)];
  return i < 0 || is_shared_[i] ? std::nullopt : std::optional(labels_[i].vertex);
}

std::optional<int> MetricTree::FindLoosely(absl::string_view name) const {
  if (const std::optional<int> v = FindAsSpelled(name)) return v;
  LooseIndex& index = *loose_;
  std::call_once(index.made, [&] {
    const auto add = [](absl::flat_hash_map<std::string, int>& known, const std::string& text,
                        int v) {
      if (text.empty()) return;
      int& entry = known.try_emplace(internal::Folded(text), v).first->second;
      if (entry != v) entry = LooseIndex::kSeveral;
    };
    for (int v = 0; v < size(); ++v) add(index.names, this->name(v), v);
    for (const auto& [v, text] : labels_) add(index.labels, text, v);
  });
  const std::string key = internal::Folded(name);
  for (const auto* known : {&index.names, &index.labels}) {
    if (const auto entry = known->find(key); entry != known->end())
      return entry->second == LooseIndex::kSeveral ? std::nullopt : std::optional(entry->second);
  }
  return std::nullopt;
}

std::optional<int> MetricTree::Find(absl::string_view name) const {
  if (const std::optional<int> v = FindAsSpelled(name)) return v;
  // pandas writes the ID 7 as 7.0 in a column that has a gap.
  if (const absl::string_view whole = absl::StripSuffix(name, ".0");
      std::ranges::all_of(whole, absl::ascii_isdigit))
    return FindAsSpelled(whole);
  if (absl::StartsWith(name, "mrca(") && absl::EndsWith(name, ")"))
    return only_names_ ? std::nullopt : FindCommonAncestor(name.substr(5, name.size() - 6));
  const std::optional<int> v = FindLoosely(name);
  return v || name.find_first_of(";|>") == absl::string_view::npos ? v : FindLineage(name);
}

// Parents come first, so of two vertices the later is no ancestor of the other.
std::optional<int> MetricTree::FindCommonAncestor(absl::string_view names) const {
  std::optional<int> ancestor;
  for (size_t start = 0, end = 0; end < names.size();) {
    end = std::min(names.find(',', end + 1), names.size());
    const absl::string_view one = internal::Trim(names.substr(start, end - start));
    std::optional<int> v = FindLoosely(one);
    if (!v && end < names.size() && one.size() < 1000)
      continue;  // The comma may be part of a name.
    if (!v) return std::nullopt;
    while (ancestor && v != ancestor)
      (v > ancestor ? v : ancestor) = parent(std::max(*v, *ancestor));
    ancestor = v;
    start = end + 1;
  }
  return ancestor;
}

std::vector<std::string> MetricTree::Handles() const {
  // The two nearest named vertices below each, under different children, and how many edges down
  // they are. With near ones, finding all handles takes time n log n however deep the tree is.
  using Named = std::pair<int, int>;
  std::vector<std::array<Named, 2>> below(size(), {Named(size(), -1), Named(size(), -1)});
  std::vector<std::string> handles(size());
  for (int v = size(); v-- > 0;) {
    const auto [first, second] = below[v];
    handles[v] = !name(v).empty() || second.second < 0
                     ? name(v)
                     : absl::StrCat("mrca(", name(first.second), ",", name(second.second), ")");
    const Named own = name(v).empty() ? Named(first.first + 1, first.second) : Named(1, v);
    if (v == 0 || own.second < 0) continue;
    std::array<Named, 2>& above = below[parent(v)];
    above = {std::min(above[0], own), std::min(above[1], std::max(above[0], own))};
  }
  return handles;
}

// Each rank must be below the one before it, or else the text is a list of names. With no edges to
// show that, it takes the prefixes or the arrows that only a lineage has.
std::optional<int> MetricTree::FindLineage(absl::string_view lineage) const {
  if (only_names_ && !absl::StrContains(lineage, "__") && !absl::StrContains(lineage, '>'))
    return std::nullopt;
  std::optional<int> above;
  for (absl::string_view rank : absl::StrSplit(lineage, absl::ByAnyChar(";|>"))) {
    rank = internal::Trim(rank);
    if (rank.empty() || internal::IsBarePrefix(rank)) continue;
    std::optional<int> own =
        above ? FindLoosely(absl::StrCat(name(*above), "/", rank)) : std::nullopt;
    if (!own) own = Find(rank);
    if (!own) return std::nullopt;
    int up = *own;
    while (above && up > *above) up = parent(up);
    if (above && up != *above && !only_names_) return std::nullopt;
    above = own;
  }
  return above;
}

std::string MetricTree::Describe(int v) const {
  if (!name(v).empty()) return absl::StrCat("'", name(v), "'");
  if (v == 0) return "the root";
  std::vector<int> branch(size(), -1);  // The child of v that each vertex is under.
  int first = -1;
  for (int u = v + 1; u < size(); ++u) {
    branch[u] = parent(u) == v ? u : branch[parent(u)];
    if (branch[u] < 0 || name(u).empty()) continue;
    if (first < 0) first = u;
    if (branch[u] != branch[first])
      return absl::StrCat("the common ancestor of '", name(first), "' and '", name(u), "'");
  }
  return first < 0 ? absl::StrCat("vertex ", v)
                   : absl::StrCat("an ancestor of '", name(first), "'");
}

MetricTree MetricTree::Simplified() const {
  std::vector<int> merged(size());  // The highest vertex at distance 0.
  std::vector<int> children(size());
  for (int v = 1; v < size(); ++v) {
    merged[v] = length(v).is_zero() ? merged[parent(v)] : v;
    if (merged[v] == v) ++children[merged[parent(v)]];
  }
  std::vector<Vertex> kept = {{-1, 0, name(0)}};
  std::vector<int> number(
      size());  // Of the vertex itself if it is kept, or else of the next above.
  std::vector<Rational> extra(size());  // The distance to that one.
  for (int v = 1; v < size(); ++v) {
    number[v] = number[parent(v)];
    extra[v] = extra[parent(v)] + length(v);
    if (merged[v] == v && children[v] != 1) {
      kept.push_back({number[v], std::exchange(extra[v], 0), name(v)});
      number[v] = static_cast<int>(kept.size()) - 1;
    } else if (extra[v].is_zero() && kept[number[v]].name.empty()) {
      kept[number[v]].name = name(v);
    }
  }
  std::vector<Label> labels;
  for (const auto& [v, text] : labels_) {
    if (extra[v].is_zero()) labels.push_back({number[v], text});
  }
  return *CreateLabelled(std::move(kept), std::move(labels));
}

absl::StatusOr<int> FindVertex(const MetricTree& tree, absl::string_view name) {
  if (const std::optional<int> vertex = tree.Find(name)) return *vertex;
  if (name.empty()) return BadInput("the name is empty");
  const std::string key = internal::Folded(name);
  std::vector<std::string> sharing;
  const auto look = [&](int v, const std::string& text) {
    if (sharing.size() < 5 && internal::Folded(text) == key)
      sharing.push_back(internal::Quoted(tree.name(v)));
  };
  for (int v = 0; v < tree.size(); ++v) look(v, tree.name(v));
  for (const auto& [v, text] : tree.labels()) look(v, text);
  if (!sharing.empty())
    return BadInput("several vertices are called ", internal::Quoted(name), "; give one of ",
                    absl::StrJoin(sharing, ", "));
  std::string hint;
  for (size_t i = 0; i < tree.labels().size() && hint.empty(); ++i) {
    if (absl::StartsWithIgnoreCase(internal::NameKey(tree.labels()[i].text),
                                   internal::NameKey(name)))
      hint = "; it has " + internal::Quoted(tree.labels()[i].text);
  }
  for (int v = 0; v < tree.size() && hint.empty(); ++v) {
    if (absl::StartsWithIgnoreCase(internal::NameKey(tree.name(v)), internal::NameKey(name)))
      hint = "; it has " + internal::Quoted(tree.name(v));
  }
  return BadInput("the tree has no ", internal::Quoted(name), hint);
}

}  // namespace polydisc
