#include "tools/experiment/experiment_summary.h"

#include <gtest/gtest.h>

#include "absl/strings/match.h"
#include "search/minimize.h"
#include "tools/cli/shell_testing.h"

namespace polydisc::tools {

namespace {

Json WithoutTimes(Json json) {
  for (Json& trial : json["trials"]) trial.erase("seconds");
  for (Json& ranking : json["summary"]) {
    for (Json& row : ranking["rows"]) row.erase("seconds");
  }
  return json;
}

TEST(Rank, GivesTiedOptimisersTheBetterRank) {
  Results results{{{"simulations"}, 2}};
  results.trials[0] = {{3}, {1}, {1}, {0}, {4}, {4}};
  results.trials[1] = {{0}, {0}, {5}, {0}, {0}, {0}};
  const Ranking ranking = Rank(results)[0];
  EXPECT_EQ(ranking.name, "simulations-mcts/solving");
  EXPECT_EQ(ranking.rows[0].rank, 2);
  EXPECT_EQ(ranking.rows[0].rank_error, 1);
  EXPECT_EQ(ranking.rows[1].rank, 1);
  EXPECT_EQ(ranking.rows[2].rank, 2);
}

TEST(Problems, OfSolvingAndInterpolationHaveTheMinimumZero) {
  int count = 0;
  for (const Configuration& configuration : Plan{{"solving", "interpolation"}}.Configurations()) {
    const Objective objective = configuration.Sample(7);
    const Summary summary =
        Minimize(objective, {.start = Polydisc::Gauss(objective.field(), configuration.variables)})
            .value();
    EXPECT_LT(summary.loss, Rational(1, 100'000)) << configuration.name();
    ++count;
  }
  EXPECT_EQ(count, 27 + 12);
}

TEST(Experiment, ShardsAndResumedRunsEqualTheSingleRun) {
  const Shell shell;
  const std::string run = "polydisc experiment solving branching --samples 1 ";
  const auto saved = [&](const std::string& name) {
    return WithoutTimes(Json::parse(shell.Out("cat " + name)));
  };
  shell.Out(run + "--threads 1 -o whole.json --tables whole");
  EXPECT_EQ(shell.Out("ls whole.*"), "whole.csv\nwhole.json\nwhole.md\nwhole.tex\n");
  shell.Out(run + "--shard 0/3 -o r.json");
  shell.Out("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=3 " + run + "-o r.json");
  EXPECT_TRUE(absl::StrContains(shell.Run("polydisc experiment merge r.shard-* -o part.json").out,
                                "18 of 27"));
  shell.Out("SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3 " + run + "-o r.json");
  shell.Out("polydisc experiment merge r.shard-* -o r.json");
  EXPECT_EQ(saved("r.json"), saved("whole.json"));

  const Json first = Json::parse(shell.Out("cat part.json"))["trials"][0];
  shell.Out(run + "--threads 2 -o part.json");
  EXPECT_EQ(saved("part.json"), saved("whole.json"));
  EXPECT_EQ(Json::parse(shell.Out("cat part.json"))["trials"][0],
            first);  // With its times: it did not run again.
  EXPECT_EQ(shell.Run(run + "--seed 2 -o part.json").code, 2);
}

}  // namespace

}  // namespace polydisc::tools
