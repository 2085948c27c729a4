#include "tools/experiment/shard.h"

#include <climits>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc::tools {
namespace {

using internal::BadInput;
using Environment = std::function<const char*(const char*)>;

constexpr const char* kArrayIndex = "SLURM_ARRAY_TASK_ID";
constexpr const char* kAdvice =
    "give each job its shard from 0, as in --shard $SLURM_ARRAY_TASK_ID/16";

std::optional<int> Number(const Environment& variable, const char* name) {
  int number = 0;
  const char* text = variable(name);
  if (text == nullptr || !absl::SimpleAtoi(text, &number)) return std::nullopt;
  return number;
}

absl::StatusOr<Shard> RankOf(const Environment& variable, bool has_terminal) {
  // `srun --pty` starts one shell, which has the variables of a rank although no other rank runs
  // what is typed there. MPICH's own launcher, which sets MPI_LOCALNRANKS, may be run from it. So
  // may another srun, whose ranks inherit the shell's port but not its terminal.
  const bool in_shell = variable("SLURM_PTY_PORT") != nullptr && has_terminal;
  const bool trust_pmi = !in_shell || variable("MPI_LOCALNRANKS") != nullptr;
  const struct {
    const char* rank;
    const char* size;
    bool trusted;
  } launchers[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true},
                   {"PMI_RANK", "PMI_SIZE", trust_pmi},
                   // Only srun sets this size, so a plain run in a batch script does all the work.
                   {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", !in_shell}};
  for (const auto& [rank, size, trusted] : launchers) {
    if (!trusted || variable(rank) == nullptr || variable(size) == nullptr) continue;
    absl::StatusOr<Shard> shard = ParseShard(absl::StrCat(variable(rank), "/", variable(size)));
    if (!shard.ok()) return BadInput(rank, " and ", size, " name no rank; give --shard i/n");
    shard->source = rank;
    return shard;
  }
  return Shard();
}

absl::StatusOr<Shard> PlaceInArray(const Environment& variable) {
  const std::optional<int> id = Number(variable, kArrayIndex);
  if (!id) return Shard();
  const int count = Number(variable, "SLURM_ARRAY_TASK_COUNT").value_or(0);
  const int64_t first = Number(variable, "SLURM_ARRAY_TASK_MIN").value_or(0);
  const int64_t last = Number(variable, "SLURM_ARRAY_TASK_MAX").value_or(-1);
  // Any other array may be some jobs of a larger one, whose size it cannot know.
  if (count < 1 || (first != 0 && first != 1) || last - first != count - 1 || *id < first ||
      *id > last)
    return BadInput(
        "this job array does not count from 0 or 1 in steps of 1, so it may be part of a larger "
        "one; ",
        kAdvice);
  return Shard{static_cast<int>(*id - first), count, kArrayIndex};
}

}  // namespace

absl::StatusOr<Shard> ParseShard(const std::string& text) {
  Shard shard;
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits('/', 1));
  if (!absl::SimpleAtoi(parts.first, &shard.index) ||
      !absl::SimpleAtoi(parts.second, &shard.count) || shard.index < 0 ||
      shard.index >= shard.count) {
    return BadInput("--shard takes i/n with i from 0 to n - 1, not '", text, "'");
  }
  return shard;
}

absl::StatusOr<Shard> ShardFromLauncher(const Environment& variable, bool has_terminal) {
  ASSIGN_OR_RETURN(Shard job, PlaceInArray(variable));
  ASSIGN_OR_RETURN(Shard rank, RankOf(variable, has_terminal));
  if (job.source.empty()) return rank;
  if (rank.count == 1) return job;
  if (job.count > INT_MAX / rank.count) return BadInput("the ranks are past the limit of 2^31");
  return Shard{job.index * rank.count + rank.index, job.count * rank.count,
               absl::StrCat(job.source, " and ", rank.source)};
}

absl::Status CheckSameCount(const Shard& shard, const std::string& path) {
  if (!absl::StartsWith(shard.source, kArrayIndex)) return absl::OkStatus();
  const std::filesystem::path stem = absl::StrCat(absl::StripSuffix(path, ".json"), ".shard-");
  std::error_code error;
  for (std::filesystem::directory_iterator each(stem.has_parent_path() ? stem.parent_path() : ".",
                                                error);
       !error && each != std::filesystem::directory_iterator(); each.increment(error)) {
    const std::string name = each->path().filename().string();
    if (absl::StartsWith(name, stem.filename().string()) && absl::EndsWith(name, ".json") &&
        !absl::EndsWith(name, absl::StrCat("-of-", shard.count, ".json")))
      return BadInput("this job array makes ", shard.count, " shards, but ", name,
                      " is from another number of them; ", kAdvice);
  }
  return absl::OkStatus();
}

}  // namespace polydisc::tools
