#include <algorithm>
#include <chrono>
#include <filesystem>
#include <mutex>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/workers.h"
#include "functions/parse.h"
#include "search/minimize.h"
#include "tools/cli/checkpoint_options.h"
#include "tools/cli/commands.h"
#include "tools/cli/search_options.h"
#include "tools/experiment/experiment_summary.h"
#include "tools/experiment/shard.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;
using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kSaveEvery(15);

Plan PlanOf(const Arguments& arguments) {
  Plan plan{AllSuites(), static_cast<int>(arguments.Integer("--samples").value_or(50)),
            SeedOf(arguments)};
  const std::vector<std::string> named = arguments.All("SUITE");
  if (!named.empty())
    std::erase_if(plan.suites,
                  [&](const std::string& suite) { return std::ranges::count(named, suite) == 0; });
  return plan;
}

absl::Status Merge(const std::string& path, Results& results) {
  ASSIGN_OR_RETURN(Results part, ReadResults(path));
  if (part.plan != results.plan)
    return BadInput(path, " holds an experiment with other suites, samples or seed");
  results.trials.merge(part.trials);
  return absl::OkStatus();
}

absl::Status Save(const Results& results, const std::string& path) {
  return path.empty() ? absl::OkStatus() : internal::WriteFile(path, Dump(ToJson(results), -1));
}

// Runs the shard's trials that are missing, and saves as it goes.
absl::Status Complete(Results& results, const Shard& shard, int threads, const std::string& path) {
  const Plan& plan = results.plan;
  const std::vector<Configuration> configurations = plan.Configurations();
  std::vector<int> missing;
  for (size_t number = shard.index; number < results.planned(); number += shard.count) {
    if (!results.trials.contains(static_cast<int>(number)))
      missing.push_back(static_cast<int>(number));
  }
  const size_t total = results.trials.size() + missing.size();
  const std::atomic<bool>* stop = CatchInterrupt();
  std::mutex mutex;
  absl::Status status;
  ProgressLine line;
  Clock::time_point saved = Clock::now();
  internal::Workers(threads).ForEach(missing.size(), [&](size_t k) {
    if (const std::lock_guard lock(mutex); !status.ok()) return;
    const Configuration& configuration = configurations[missing[k] / plan.samples];
    absl::StatusOr<Trial> trial = RunTrial(plan, configuration, missing[k] % plan.samples, stop);
    const std::lock_guard lock(mutex);
    status.Update(trial.status());
    if (!trial.ok()) return;
    results.trials[missing[k]] = *std::move(trial);
    if (line.due())
      line.Show(
          absl::StrCat(results.trials.size(), " of ", total, " problems: ", configuration.name()));
    if (path != "-" && Clock::now() > saved + kSaveEvery) {
      status.Update(Save(results, path));
      saved = Clock::now();
    }
  });
  RETURN_IF_ERROR(Save(results, path));
  if (!absl::IsCancelled(status)) return status;
  Warn(absl::StrCat(
      "interrupted after ", results.trials.size(), " of ", total, " problems",
      path.empty() ? "; with -o FILE a run can be resumed" : "; the same command resumes"));
  return absl::OkStatus();
}

// The paper's worked examples. The second sum is the one that its table was computed from.
absl::StatusOr<TextTable> Examples(uint64_t seed) {
  TextTable table{"examples",
                  {"objective over Q_2", "optimiser", "minimiser", "loss", "evaluations"}};
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
  for (const auto& [name, text] :
       {std::pair("|x^2 - 1|", "|x^2 - 1|"),
        std::pair("sum of |(z-x)(z-2x)(z-4x)|",
                  "|(z-1)(z-2)(z-4)| + |(z-2)(z-4)(z-8)| + |(z-4)(z-8)(z-16)|"),
        std::pair("sum of |(x-z)(x-2z)(x-4z)|",
                  "|(1-z)(1-2z)(1-4z)| + |(2-z)(2-2z)(2-4z)| + |(4-z)(4-2z)(4-4z)|")}) {
    ASSIGN_OR_RETURN(const Objective objective, ParseObjective(field, text));
    for (const Method method :
         {Method::kBestFirst, Method::kMcts, Method::kDoo, Method::kCertified}) {
      ASSIGN_OR_RETURN(const Summary summary, Minimize(objective, {.method = method,
                                                                   .steps = 20,
                                                                   .seed = seed,
                                                                   .ties = TieBreak::kFirst,
                                                                   .reward = Reward::kPlain}));
      table.rows.push_back({name, std::string(MethodName(method)), summary.minimizer.ToString(),
                            summary.loss.ToDecimal(3), absl::StrCat(summary.evaluations)});
    }
  }
  return table;
}

absl::StatusOr<std::string> Report(const Results& results, const Arguments& arguments) {
  const std::vector<Ranking> rankings = Rank(results);
  Json json = {{"problems", results.trials.size()},
               {"planned", results.planned()},
               {"summary", ToJson(rankings)}};
  std::vector<TextTable> tables;
  if (std::ranges::count(results.plan.suites, "examples") > 0) {
    ASSIGN_OR_RETURN(tables.emplace_back(), Examples(results.plan.seed));
    for (const std::vector<std::string>& row : tables[0].rows)
      json["examples"].push_back({{"objective", row[0]},
                                  {"optimiser", row[1]},
                                  {"minimizer", row[2]},
                                  {"loss_text", row[3]}});
  }
  for (const Ranking& ranking : rankings) tables.push_back(ranking.ToTable());
  std::string markdown;
  std::string latex;
  std::string csv;
  for (const TextTable& table : tables) {
    absl::StrAppend(&markdown, markdown.empty() ? "" : "\n", table.Markdown());
    latex += table.Latex();
    // One CSV file has one set of columns.
    if (table.header == tables.back().header) csv += table.CsvRows();
  }
  if (arguments.Has("--tables") && !tables.empty()) {
    csv.insert(0, TextTable{"table", {}, {tables.back().header}}.CsvRows());
    for (const auto& [ending, text] :
         {std::pair(".md", markdown), std::pair(".csv", csv), std::pair(".tex", latex)})
      RETURN_IF_ERROR(internal::WriteFile(arguments.Text("--tables") + ending, text));
  }
  if (results.trials.size() < results.planned())
    Note(absl::StrCat("these are ", results.trials.size(), " of ", results.planned(),
                      " problems: a shard is missing or unfinished"));
  if (arguments.Text("-o") == "-") return "";
  return arguments.Has("--json") ? DumpWithNotes(json) : markdown + TakeNotes();
}

absl::StatusOr<std::string> RunMerge(const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.All("RESULTS");
  ASSIGN_OR_RETURN(Results results, ReadResults(paths[0]));
  for (size_t i = 1; i < paths.size(); ++i) RETURN_IF_ERROR(Merge(paths[i], results));
  RETURN_IF_ERROR(Save(results, arguments.Text("-o")));
  return Report(results, arguments);
}

absl::StatusOr<std::string> RunExperiment(const Arguments& arguments) {
  if (arguments.Has("--tables"))
    RETURN_IF_ERROR(internal::CheckWritable(arguments.Text("--tables") + ".md"));
  ASSIGN_OR_RETURN(const Shard shard, ShardOf(arguments, arguments.Text("-o")));
  std::string path = arguments.Text("-o");
  if (shard.count > 1) {
    if (path.empty() || path == "-" || arguments.Has("--tables"))
      return BadInput("a shard needs -o FILE, and leaves --tables to `polydisc experiment merge`");
    path = absl::StrCat(absl::StripSuffix(path, ".json"), ".shard-", shard.index, "-of-",
                        shard.count, ".json");
  }
  Results results{PlanOf(arguments)};
  if (std::error_code error; std::filesystem::is_regular_file(path, error))
    RETURN_IF_ERROR(Merge(path, results));
  RETURN_IF_ERROR(Complete(results, shard, ThreadsOf(arguments), path));
  if (shard.count == 1) return Report(results, arguments);
  return arguments.Has("--json")
             ? Dump({{"problems", results.trials.size()}, {"file", path}})
             : absl::StrCat(Count(results.trials.size(), "problem"), " in ", path, "\n");
}

}  // namespace

Command ExperimentCommand() {
  const Options output = {Option::Output("Save the results as JSON; a run resumes from this file"),
                          Option::Text("--tables", "STEM", "Write STEM.md, STEM.csv and STEM.tex"),
                          JsonOption()};
  return {"experiment",
          "Run the paper's experiments",
          "polydisc experiment sums branching --samples 10 -o results.json",
          Options{Option::Choice("SUITE", AllSuites(), "By default all").Repeated(),
                  Option::Integer("--samples", 1, kMaxSamples,
                                  "Problems for each configuration; 50 by default"),
                  Option::Text("--shard", "i/n",
                               "Do one part of n, from 0; under mpirun or srun, the rank's"),
                  SeedOption(), ThreadsOption()} +
              output,
          RunExperiment,
          {{"merge", "Join the files of shards, and report on them",
            "polydisc experiment merge results.shard-*.json -o results.json",
            Options{Option::Input("RESULTS", "Files that experiment saved").Required().Repeated()} +
                output,
            RunMerge}}};
}

}  // namespace polydisc::tools
