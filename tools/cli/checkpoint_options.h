// The options that save a proof, and that share work among the processes of a cluster.

#ifndef POLYDISC_TOOLS_CLI_CHECKPOINT_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_CHECKPOINT_OPTIONS_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "search/options.h"
#include "tools/cli/command.h"
#include "tools/experiment/shard.h"

namespace polydisc::tools {

// From --shard, or else from the launcher. The shards' files are named after `path`.
absl::StatusOr<Shard> ShardOf(const Arguments& arguments, const std::string& path);

// --checkpoint and --shard.
Options CheckpointFlags();

// Calls run() with the checkpoint that the options ask for, if they do, in the limits.
absl::StatusOr<std::string> WithCheckpoint(const Arguments& arguments, Limits& limits,
                                           const std::function<absl::StatusOr<std::string>()>& run);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_CHECKPOINT_OPTIONS_H_
