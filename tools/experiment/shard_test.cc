#include "tools/experiment/shard.h"

#include <gtest/gtest.h>

#include <fstream>
#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace polydisc::tools {
namespace {

std::string ShardUnder(const std::string& assignments, bool has_terminal = true) {
  const std::map<std::string, std::string> variables =
      absl::StrSplit(assignments, absl::ByAnyChar(" ="));
  const absl::StatusOr<Shard> shard = ShardFromLauncher(
      [&](const char* name) {
        return variables.contains(name) ? variables.at(name).c_str() : nullptr;
      },
      has_terminal);
  return shard.ok() ? absl::StrCat(shard->index, "/", shard->count) : "refused";
}

TEST(Shard, IsTheRankOfTheInnermostLauncher) {
  EXPECT_EQ(ShardUnder("PMI_RANK=2 PMI_SIZE=3"), "2/3");
  EXPECT_EQ(ShardUnder("SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4"), "1/4");
  EXPECT_EQ(ShardUnder("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 PMI_RANK=5 PMI_SIZE=8"), "5/8");
  EXPECT_EQ(ShardUnder("SLURM_PROCID=0 SLURM_NTASKS=4"), "0/1");
  EXPECT_EQ(ShardUnder("PMI_RANK=3 PMI_SIZE=3"), "refused");
}

TEST(Shard, IsTheWholeInAnInteractiveShell) {
  const std::string shell = "SLURM_PTY_PORT=1 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4";
  EXPECT_EQ(ShardUnder(shell), "0/1");
  EXPECT_EQ(ShardUnder(shell + " PMI_RANK=0 PMI_SIZE=4"), "0/1");
  EXPECT_EQ(ShardUnder(shell + " PMI_RANK=1 PMI_SIZE=2 MPI_LOCALNRANKS=2"), "1/2");
  EXPECT_EQ(ShardUnder(shell + " OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2"), "1/2");
  EXPECT_EQ(ShardUnder(shell, /*has_terminal=*/false), "0/4");  // A rank of a second srun.
}

std::string Array(int first, int last, int count, int id) {
  return absl::StrCat("SLURM_ARRAY_TASK_MIN=", first, " SLURM_ARRAY_TASK_MAX=", last,
                      " SLURM_ARRAY_TASK_COUNT=", count, " SLURM_ARRAY_TASK_ID=", id);
}

TEST(Shard, FollowsThePlaceInAWholeJobArray) {
  EXPECT_EQ(ShardUnder(Array(0, 2, 3, 1)), "1/3");
  EXPECT_EQ(ShardUnder(Array(1, 3, 3, 2) + " SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2"), "3/6");
  for (const std::string& part : {Array(3, 4, 2, 3), Array(5, 5, 1, 5), Array(1, 7, 3, 4)})
    EXPECT_EQ(ShardUnder(part), "refused") << part;
}

TEST(Shard, IsRefusedIfItsArrayWasLargerBefore) {
  const std::string stem = testing::TempDir() + "/proof";
  std::ofstream(stem + ".shard-7-of-16.json").put('\n');
  EXPECT_FALSE(CheckSameCount({0, 2, "SLURM_ARRAY_TASK_ID"}, stem + ".json").ok());
  EXPECT_TRUE(CheckSameCount({0, 16, "SLURM_ARRAY_TASK_ID"}, stem + ".json").ok());
  EXPECT_TRUE(CheckSameCount({0, 2, "PMI_RANK"}, stem + ".json").ok());
}

}  // namespace
}  // namespace polydisc::tools
