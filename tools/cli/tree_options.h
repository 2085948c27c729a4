// The options for reading a tree, which every command that takes one has.

#ifndef POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "embedding/embedding_file.h"
#include "tools/cli/command.h"
#include "tools/cli/report_json.h"

namespace polydisc::tools {

Options TreeOptions();
ReadTreeOptions TreeOptionsOf(const Arguments& arguments, const std::string& path);

// The positional EMBEDDING, with those options.
Options EmbeddingOptions();

// A saved embedding or a tree, with a warning for what had to be assumed. If the reader had columns
// to choose, a note on stderr says which. With a seed, a graph becomes its spanning trees.
absl::StatusOr<Embedding> EmbeddingAt(const std::string& path, const Arguments& arguments,
                                      Reading& reading,
                                      std::optional<uint64_t> spanning_seed = std::nullopt);

Json ToJson(const Reading& reading);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_
