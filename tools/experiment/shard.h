// Which part of an experiment this process does, when a cluster runs several copies of it.

#ifndef POLYDISC_TOOLS_EXPERIMENT_SHARD_H_
#define POLYDISC_TOOLS_EXPERIMENT_SHARD_H_

#include <functional>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace polydisc::tools {

// The problems whose numbers are `index` modulo `count`.
struct Shard {
  int index = 0;
  int count = 1;
  std::string source = {};  // The launcher that decided it, if one did.
};

// Reads "i/n".
absl::StatusOr<Shard> ParseShard(const std::string& text);

// The shard that Open MPI, MPICH or Slurm gives this process, or else the whole. In a job array
// each job takes a part, and its ranks share that. `variable` is std::getenv, or a stand-in for it,
// and `has_terminal` says whether the process has a controlling terminal.
absl::StatusOr<Shard> ShardFromLauncher(const std::function<const char*(const char*)>& variable,
                                        bool has_terminal);

// Some jobs of an array that are submitted again look like a smaller array. So this fails for a job
// if shards of the file at `path` were written by another number of processes.
absl::Status CheckSameCount(const Shard& shard, const std::string& path);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_EXPERIMENT_SHARD_H_
