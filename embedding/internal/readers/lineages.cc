#include "embedding/internal/readers/lineages.h"

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/parents_first.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {

int Lineages::Below(int parent, int rank, absl::string_view name) {
  const bool is_id = rank < 0;
  const auto [entry, added] = numbers_.try_emplace(
      std::tuple(parent, rank, is_id || keeps_case_ ? NameKey(name) : Folded(name)),
      vertices_.size());
  if (added) {
    if (parent < 0) roots_.push_back(entry->second);
    vertices_.push_back({parent, 1, std::string(name)});
    ++uses_[NameKey(name)];
  }
  return entry->second;
}

absl::Status Lineages::Add(int line, absl::Span<const absl::string_view> ranks,
                           absl::string_view id, absl::string_view label) {
  int lowest = -1;
  for (int rank = 0; rank < std::ssize(ranks); ++rank) {
    const absl::string_view name = Trim(ranks[rank]);
    if (IsBlank(name) || IsBarePrefix(name)) continue;
    lowest = Below(lowest, rank, name);
  }
  if (lowest < 0 && id.empty()) return BadInput("line ", line, ": the row has no rank");
  if (lowest < 0) lowest = Below(-1, 0, "Unassigned");
  if (!id.empty() && !SameName(id, vertices_[lowest].name)) lowest = Below(lowest, -1, id);
  if (!label.empty()) labels_.push_back({lowest, std::string(label)});
  return absl::OkStatus();
}

absl::StatusOr<MetricTree> Lineages::Finish(ReadContext& context) && {
  if (vertices_.empty()) return BadInput("the table has no rows");
  // Parents come first, so a parent's name is final by the time that its child needs it.
  int qualified = 0;
  for (MetricTree::Vertex& vertex : vertices_) {
    if (vertex.parent < 0 || uses_.at(NameKey(vertex.name)) == 1) continue;
    vertex.name = vertices_[vertex.parent].name + "/" + vertex.name;
    ++qualified;
  }
  context.format = "lineage table";
  context.NoteCount("names that occur in more than one lineage, and were written as parent/name",
                    qualified);
  // The highest rank is an edge like any other, from a root above all lineages.
  if (roots_.size() > 1) {
    for (const int root : roots_) vertices_[root].parent = static_cast<int>(vertices_.size());
    vertices_.emplace_back();
  }
  const std::vector<int> numbers = PutParentsFirst(vertices_);
  for (MetricTree::Label& label : labels_) label.vertex = numbers[label.vertex];
  absl::StatusOr<MetricTree> tree =
      MetricTree::CreateLabelled(std::move(vertices_), std::move(labels_));
  return tree.ok() ? std::move(tree)
                   : BadInput(tree.status().message(), " at two ranks under one parent");
}

}  // namespace polydisc::internal
