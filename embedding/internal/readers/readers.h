// The reader of each tree format.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_READERS_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_READERS_H_

#include <optional>
#include <string>
#include <variant>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/readers/links.h"
#include "field/support/table.h"

namespace polydisc::internal {

// What a file holds, as it holds it.
using Contents = std::variant<MetricTree, Links, MetricData>;

absl::StatusOr<Contents> ReadNewick(absl::string_view text, size_t start, ReadContext& context);

// Where the commands of a NEXUS file start, if this is one.
std::optional<size_t> FindNexus(absl::string_view text);
absl::StatusOr<Contents> ReadNexus(absl::string_view text, size_t start, ReadContext& context);

bool IsObo(absl::string_view text);
absl::StatusOr<Links> ReadObo(absl::string_view text, ReadContext& context);

bool IsNcbiDump(absl::string_view text);
absl::StatusOr<Links> ReadNcbiDump(absl::string_view text, ReadContext& context);

bool IsEdgeTable(const Table& table);
absl::StatusOr<Links> ReadEdgeTable(const Table& table, ReadContext& context);

// An edge list may have comments, which start with # or %, and need not have a header.
std::string WithoutComments(absl::string_view text);
absl::StatusOr<Links> ReadEdgeList(const Table& table, ReadContext& context);

bool IsLineageTable(const Table& table);
absl::StatusOr<MetricTree> ReadLineageTable(const Table& table, ReadContext& context);

// Rows such as "f1 <tab> d__Bacteria; p__Firmicutes". Nothing if the text is not of this kind.
std::optional<absl::StatusOr<MetricTree>> ReadLineageStrings(absl::string_view text,
                                                             ReadContext& context);

bool IsMatrixTable(const Table& table);
absl::StatusOr<MetricData> ReadMatrixTable(const Table& table, ReadContext& context);
absl::StatusOr<MetricData> ReadPhylip(absl::string_view text, ReadContext& context);

// Whether it has a matrix's diagonal of zeros, though its names or its shape may be wrong.
bool ResemblesMatrix(const Table& table);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_READERS_H_
