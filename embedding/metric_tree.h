#ifndef POLYDISC_EMBEDDING_METRIC_TREE_H_
#define POLYDISC_EMBEDDING_METRIC_TREE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/rational.h"

namespace polydisc {

namespace internal {

// How a tree holds its vertices. Half of them often have no name, and then take no string.
struct VertexColumns {
  int size() const { return static_cast<int>(parents.size()); }
  const std::string& name(int v) const { return names[name_numbers[v]]; }

  void Reserve(size_t count);
  int Add(int parent);  // With the length 0 and no name.
  void SetName(int v, std::string text);

  std::vector<int> parents;
  std::vector<Rational> lengths;
  std::vector<int> name_numbers;
  std::vector<std::string> names = {""};
};

}  // namespace internal

// A rooted tree with exact edge lengths and optional names. Vertex 0 is the root, and a parent
// comes before its children. In names, a space and an underscore match each other.
class MetricTree {
 public:
  struct Vertex {
    int parent = -1;
    Rational length = 0;  // Of the edge to the parent.
    std::string name = {};
  };

  // A further way to call a vertex, such as the Latin name of a taxon whose name is a number. A
  // vertex may have several, and several vertices may have the same.
  struct Label {
    int vertex;
    std::string text;
  };

  // Fails for a parent out of order, a negative length or a repeated name.
  static absl::StatusOr<MetricTree> Create(std::vector<Vertex> vertices);
  static absl::StatusOr<MetricTree> CreateLabelled(std::vector<Vertex> vertices,
                                                   std::vector<Label> labels);

  // Holds the names and labels of a graph's vertices, so that they can be found. Its edges mean
  // nothing.
  static absl::StatusOr<MetricTree> OfNames(std::vector<std::string> names,
                                            std::vector<Label> labels = {});

  int size() const { return vertices_.size(); }

  // -1 for the root.
  int parent(int v) const { return vertices_.parents[v]; }
  const Rational& length(int v) const { return vertices_.lengths[v]; }

  // Empty if it has none.
  const std::string& name(int v) const { return vertices_.name(v); }

  // Whether it has no children.
  bool is_leaf(int v) const { return is_leaf_[v]; }
  int leaves() const;

  // By vertex; and the first of one vertex, which is empty if it has none.
  const std::vector<Label>& labels() const { return labels_; }
  absl::string_view label(int v) const;

  // The vertex with this name, or else the only one with this label. Failing those, letter case,
  // width and the spelling of accents are ignored, if that leaves one vertex. A whole lineage, such
  // as "d__Bacteria; p__Firmicutes" or "Home > Kitchen", finds its last rank if each lies below the
  // one before. "mrca(dog,cat)" finds the most recent common ancestor of those.
  std::optional<int> Find(absl::string_view name) const;

  // For each vertex a text that finds it: its name, or else "mrca(a,b)". Empty if there is none.
  std::vector<std::string> Handles() const;

  // For a message: "'dog'", or "the common ancestor of 'dog' and 'cat'". Takes linear time.
  std::string Describe(int v) const;

  // The same metric space with its zero-length edges contracted, and without its vertices of degree
  // 2 other than the root. Those lose their names. Of the names of merged vertices, the first
  // stays.
  MetricTree Simplified() const;

 private:
  friend struct MetricTreeParts;

  // The names as internal::Folded gives them. It is made when it is first needed.
  struct LooseIndex;

  MetricTree();
  static absl::StatusOr<MetricTree> OfColumns(internal::VertexColumns vertices,
                                              std::vector<Label> labels);
  absl::Status IndexNames();
  absl::Status IndexLabels();

  // The slot that holds this name, or the empty one where it belongs.
  size_t Slot(absl::string_view name) const;
  size_t LabelSlot(absl::string_view text) const;
  std::optional<int> FindAsSpelled(absl::string_view name) const;
  std::optional<int> FindLoosely(absl::string_view name) const;
  std::optional<int> FindCommonAncestor(absl::string_view names) const;
  std::optional<int> FindLineage(absl::string_view lineage) const;

  internal::VertexColumns vertices_;
  std::vector<bool> is_leaf_;
  std::vector<int> slots_;  // A hash table of the named vertices, which a copy keeps valid.

  std::vector<Label> labels_;
  std::vector<int> label_slots_;  // The same for labels. It has the first with each text.
  std::vector<bool> is_shared_;   // For that label: whether another vertex has its text.

  std::shared_ptr<LooseIndex> loose_;
  bool only_names_ = false;
};

// The vertex of that name, or an error that suggests one.
absl::StatusOr<int> FindVertex(const MetricTree& tree, absl::string_view name);

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_METRIC_TREE_H_
