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

absl::StatusOr<Links> ReadEdgeTable(const Table& table, ReadContext& context);

// An edge list may have comments, which start with # or %, and need not have a header. Matrix
// Market, KONECT and NetworkX each have a dialect of it that is no plain table.
bool IsGraphDialect(absl::string_view text);
absl::StatusOr<Links> ReadEdgeList(absl::string_view text, ReadContext& context);

// Each of these gives nothing for a file of another kind.
std::optional<absl::StatusOr<MetricTree>> ReadLineageTable(const Table& table,
                                                           ReadContext& context);
std::optional<absl::StatusOr<MetricTree>> ReadLineageStrings(absl::string_view text,
                                                             ReadContext& context);
std::optional<absl::StatusOr<MetricTree>> ReadLineagePaths(absl::string_view text,
                                                           ReadContext& context);
std::optional<absl::StatusOr<Contents>> ReadMatrixTable(const Table& table, ReadContext& context);

absl::StatusOr<MetricData> ReadPhylip(absl::string_view text, ReadContext& context);

// Whether it has a matrix's diagonal of zeros: with its shape, or though its names or its shape may
// be wrong.
bool IsSurelyMatrix(const Table& table);
bool ResemblesMatrix(const Table& table);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_READERS_H_
