#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_LINEAGES_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_LINEAGES_H_

#include <string>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "embedding/internal/readers/read_context.h"

namespace polydisc::internal {

// Builds a tree from lineages: lists of ranks from the highest down, such as Bacteria, Firmicutes,
// Bacilli. Each rank that is filled in is an edge of length 1.
class Lineages {
 public:
  // Under one parent, two ranks that differ only in their letter case are one, unless it is kept.
  explicit Lineages(LetterCase letter_case) : keeps_case_(letter_case == LetterCase::kKeep) {}

  // The row's ID, unless that is empty, is a leaf below its last rank. `label` is a further name of
  // the lowest vertex.
  absl::Status Add(int line, absl::Span<const absl::string_view> ranks, absl::string_view id,
                   absl::string_view label = "");

  absl::StatusOr<MetricTree> Finish(ReadContext& context) &&;

 private:
  int Below(int parent, int rank, absl::string_view name);

  bool keeps_case_;
  std::vector<MetricTree::Vertex> vertices_;
  std::vector<MetricTree::Label> labels_;
  std::vector<int> roots_;
  absl::flat_hash_map<std::tuple<int, int, std::string>, int>
      numbers_;  // By parent, rank and name.
  absl::flat_hash_map<std::string, int> uses_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_LINEAGES_H_
