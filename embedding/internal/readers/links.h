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

  explicit Links(LetterCase letter_case = LetterCase::kKeep) : letter_case_(letter_case) {}

  // The number of a name, which is added if it is new. A name *has a row* where the file states it
  // as a vertex. As a parent it only refers to one, and may do so in another letter case.
  int Intern(absl::string_view name, int line, bool has_row = true);

  // The same, without adding it.
  std::optional<int> Find(absl::string_view name) const;

  // A vertex that cannot be found by its name, which may be empty.
  int AddVertex(std::string name) {
    names_.push_back(std::move(name));
    mentioned_on_.push_back(kHasRow);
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

  const std::vector<std::string>& names() const { return names_; }
  const std::vector<MetricTree::Label>& labels() const { return labels_; }

  void Reserve(size_t vertices) {
    numbers_.reserve(vertices);
    names_.reserve(vertices);
    links_.reserve(vertices);
  }

  // A root may be listed as its own parent, which is no link.
  void Add(Link link) {
    if (link.child != link.parent) links_.push_back(std::move(link));
  }

  // How many vertices have no parent.
  int CountRoots() const { return static_cast<int>(Roots().size()); }

  // Applies the options for lengths, closures and roots. Fails where the links could be meant in
  // two ways. It must come before the functions below.
  absl::Status Settle(ReadContext& context);

  // With every link as an edge.
  absl::StatusOr<MetricData> ToGraph(const ReadContext& context) const;

  // Fails if a child is its own ancestor.
  absl::Status CheckNoCycle() const;

  // Drops each link that a longer path implies, and then all but the first of each child. Returns
  // how many of the second kind there were.
  absl::StatusOr<size_t> KeepFirstParents(ReadContext& context);

  // Fails, with the options that would make one, unless the links are a tree. Only repeated links
  // are dropped, so they stay the same graph.
  absl::Status CheckTree(const ReadContext& context);

  // Requires that CheckTree has passed.
  absl::StatusOr<MetricTree> ToTree() &&;

 private:
  static constexpr int kHasRow = 0;

  std::string KeyOf(absl::string_view name) const;
  std::vector<int> Roots() const;
  absl::Status FillLengths(ReadContext& context);
  absl::Status ResolveClosure(ReadContext& context);
  absl::Status ResolveRoots(ReadContext& context);
  absl::Status DropImplied(ReadContext& context);
  void DropRepeats();
  void TurnIfUpsideDown(const ReadContext& context);
  std::vector<MetricTree::Label> WithSynonyms(std::vector<MetricTree::Label> labels) const;

  LetterCase letter_case_;
  absl::Status spellings_;  // Fails once two spellings of a name could be two vertices.
  absl::flat_hash_map<std::string, int> numbers_;
  std::vector<std::string> names_;
  std::vector<int> mentioned_on_;  // The first line of a vertex that has no row.
  std::vector<Link> links_;
  std::vector<MetricTree::Label> labels_;
  std::vector<MetricTree::Label> synonyms_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_LINKS_H_
