// The options for reading a tree, which every command that takes one has.

#ifndef POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_

#include <string>

#include "embedding/embedding_file.h"
#include "tools/cli/command.h"
#include "tools/cli/report_json.h"

namespace polydisc::tools {

Options TreeOptions();
ReadTreeOptions TreeOptionsOf(const Arguments& arguments, const std::string& path);

// The positional EMBEDDING, with those options.
Options EmbeddingOptions();

// For LoadEmbedding, whose remarks become notes.
OpenEmbeddingOptions OpenOptionsOf(const Arguments& arguments, const std::string& path,
                                   Reading& reading);

// If the reader had columns to choose, a note says which.
void NoteReading(const std::string& path, const Reading& reading);

Json ToJson(const Reading& reading);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_TREE_OPTIONS_H_
