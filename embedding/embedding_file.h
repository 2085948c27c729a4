// Embeddings in files, as the command line saves and opens them. docs/formats.md has the format.
// The path "-" is stdin or stdout.

#ifndef POLYDISC_EMBEDDING_EMBEDDING_FILE_H_
#define POLYDISC_EMBEDDING_EMBEDDING_FILE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/embedding.h"
#include "embedding/read_tree.h"
#include "field/warnings.h"

namespace polydisc {

// Writes the whole file or leaves the earlier one as it was. It needs almost no further memory.
absl::Status SaveEmbedding(const Embedding& embedding, const std::string& path);

struct OpenEmbeddingOptions {
  // For a file that holds a tree, and not a saved embedding.
  ReadTreeOptions tree = {};

  // Gets the file's notes.
  WarningHandler warn = nullptr;

  // If set, it receives how the file was read.
  Reading* reading = nullptr;

  // If set, a list of edges that is no tree becomes its SpanningTrees. With `spans_hierarchies`, so
  // does a hierarchy with several parents or several roots.
  std::optional<uint64_t> spanning_seed = std::nullopt;
  bool spans_hierarchies = false;
};

// Opens a file that any release has saved, and checks that the discs of a tree have its distances.
// It also takes a tree file, which it embeds with the root at the largest disc.
absl::StatusOr<Embedding> LoadEmbedding(const std::string& path,
                                        const OpenEmbeddingOptions& options = {});

// The same, but a file that holds a graph and no tree gives that graph.
using EmbeddingOrGraph = std::variant<Embedding, MetricFile>;
absl::StatusOr<EmbeddingOrGraph> LoadEmbeddingOrGraph(const std::string& path,
                                                      const OpenEmbeddingOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_EMBEDDING_EMBEDDING_FILE_H_
