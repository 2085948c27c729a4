// The keys of a saved embedding. A saved model holds its hierarchies in the same form.

#ifndef POLYDISC_EMBEDDING_INTERNAL_EMBEDDING_JSON_H_
#define POLYDISC_EMBEDDING_INTERNAL_EMBEDDING_JSON_H_

#include "absl/status/statusor.h"
#include "embedding/embedding.h"
#include "field/support/saved_file.h"

namespace polydisc::internal {

// Version 2 adds labels, and several coordinates. Version 3 adds the pieces of a graph.
inline constexpr Format kEmbeddingFormat = {"polydisc-embedding", 3};

// Adds the keys to `json`. The embedding must outlive the saver.
Json ToJson(const Embedding& embedding, FileSaver& saver, Json json = Json::object());

absl::StatusOr<Embedding> ToEmbedding(const Json& json, OpenedFile& file);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_EMBEDDING_JSON_H_
