// Decides which columns of a table are the ends of its edges, and which is their length. The
// options say so, or the header does. Without either, only two columns of names, or two names with
// a relation, can be read in just one way. Any other table is refused, with the option for each
// way.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_EDGE_COLUMNS_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_EDGE_COLUMNS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/internal/readers/read_context.h"
#include "field/support/table.h"

namespace polydisc::internal {

// Whether the header has a column of parents, or a pair such as source and target.
bool NamesEdges(const Table& table);

// Whether it starts with the two ends, and is no longer than a header. A comment in prose is not
// so.
bool IsWholeHeader(const Table& table);

struct EdgeColumns {
  int first = 0;
  int second = 1;
  std::optional<int> length = std::nullopt;
  std::vector<int> labels = {};  // Further names of a child.
  int first_row = 0;             // -1 if the table has no header.
  bool are_parents = false;      // Whether the second end is known to be the parent of the first.
};

absl::StatusOr<EdgeColumns> FindEdgeColumns(const Table& table, ReadContext& context);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_EDGE_COLUMNS_H_
