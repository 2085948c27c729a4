#include "tools/cli/checkpoint_options.h"

#include <cstdlib>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/checkpoint.h"
#include "tools/cli/terminal.h"

namespace polydisc::tools {

absl::StatusOr<Shard> ShardOf(const Arguments& arguments, const std::string& path) {
  if (arguments.Has("--shard")) return ParseShard(arguments.Text("--shard"));
  ASSIGN_OR_RETURN(
      Shard shard,
      ShardFromLauncher([](const char* name) { return std::getenv(name); }, HasTerminal()));
  RETURN_IF_ERROR(CheckSameCount(shard, path));
  if (shard.count > 1) {
    Warn(absl::StrCat("doing shard ", shard.index, "/", shard.count, ", from ", shard.source,
                      "; --shard 0/1 does all of the work"));
  }
  return shard;
}

Options CheckpointFlags() {
  return Under(
      "Long proofs",
      {Option::Text("--checkpoint", "FILE",
                    "Save the proof there, and go on from it and from any shards"),

       Option::Text("--shard", "i/n", "Do that share of the proof. mpirun and Slurm set it")});
}

absl::StatusOr<std::string> WithCheckpoint(
    const Arguments& arguments, Limits& limits,
    const std::function<absl::StatusOr<std::string>()>& run) {
  if (!arguments.Has("--checkpoint")) {
    if (!arguments.Has("--shard")) return run();
    return internal::BadInput("--shard needs --checkpoint FILE");
  }
  if (arguments.Text("--checkpoint") == arguments.Text("-o"))
    return internal::BadInput("--checkpoint and -o name the same file");
  ASSIGN_OR_RETURN(const Shard shard, ShardOf(arguments, arguments.Text("--checkpoint")));
  const CheckpointOptions options{.shard = shard.index, .shards = shard.count, .warn = Warn};

  ASSIGN_OR_RETURN(const auto checkpoint,
                   Checkpoint::Open(arguments.Text("--checkpoint"), options));
  limits.checkpoint = checkpoint->ledger();
  absl::StatusOr<std::string> report = run();
  limits.checkpoint = nullptr;
  const absl::Status saved = checkpoint->Close();
  // The answer is still good, and may have taken days.
  if (!saved.ok() && report.ok()) RETURN_IF_ERROR(Print(*report));
  RETURN_IF_ERROR(saved);
  return report;
}

}  // namespace polydisc::tools
