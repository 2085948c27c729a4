#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_LINKS_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_LINKS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/read_context.h"
#include "embedding/metric_data.h"
#include "embedding/metric_tree.h"

namespace polydisc::internal {

// The vertices of a file, and its links from children to parents. A child may have several.
class Links {
 public:
  struct Link {
    int child;
    int parent;
    int line;
    std::optional<Rational> length = std::nullopt;
  };

  // The number of a name, which is added if it is new.
  int Intern(absl::string_view name);

  // The same, without adding it.
  std::optional<int> Find(absl::string_view name) const;

  // A vertex that cannot be found by its name, which may be empty.
  int AddVertex(std::string name) {
    names_.push_back(std::move(name));
    return static_cast<int>(names_.size()) - 1;
  }

  void AddLabel(int vertex, absl::string_view text) {
    if (!text.empty() && text != names_[vertex]) labels_.push_back({vertex, std::string(text)});
  }

  // A label that counts only if no other label has its text, so that a synonym hides nothing.
  void AddSynonym(int vertex, absl::string_view text) {
    if (!text.empty()) synonyms_.push_back({vertex, std::string(text)});
  }

  int size() const { return static_cast<int>(names_.size()); }

  void Reserve(size_t vertices) {
    numbers_.reserve(vertices);
    names_.reserve(vertices);
    links_.reserve(vertices);
  }

  // A root may be listed as its own parent, which is no link.
  void Add(Link link) {
    if (link.child != link.parent) links_.push_back(std::move(link));
  }

  // Drops each link that a longer path implies, and then keeps each vertex's first. Fails for a
  // cycle. `graph` is set if that drops more than implied links.
  absl::StatusOr<MetricTree> ToTree(ReadContext& context, std::optional<MetricData>& graph) &&;

  // A closure links each vertex to every one of its ancestors. This drops the implied links if the
  // options ask for that or a child-parent table is a closure, and notes if other links may be one.
  absl::Status ResolveClosure(ReadContext& context);

  // With every link as an edge.
  absl::StatusOr<MetricData> ToGraph(ReadContext& context) const;

 private:
  absl::Status DropImplied(ReadContext& context);
  void TurnIfUpsideDown(ReadContext& context);
  std::vector<MetricTree::Label> WithSynonyms(std::vector<MetricTree::Label> labels) const;

  absl::flat_hash_map<std::string, int> numbers_;
  std::vector<std::string> names_;
  std::vector<Link> links_;
  std::vector<MetricTree::Label> labels_;
  std::vector<MetricTree::Label> synonyms_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_LINKS_H_
