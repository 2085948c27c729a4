// What the benchmarks share. Each file registers its own, and `Pair` names them for the report.

#ifndef POLYDISC_TOOLS_BENCHMARKS_PAIRS_H_
#define POLYDISC_TOOLS_BENCHMARKS_PAIRS_H_

#include <benchmark/benchmark.h>

#include <cstdio>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "field/support/check.h"
#include "field/support/random.h"
#include "functions/objective.h"

namespace polydisc::tools {

using Body = std::function<void(benchmark::State&)>;

// Registers one benchmark, timed by the wall clock.
void Register(const std::string& name, const Body& body);

// Registers NAME/baseline and NAME/tuned. If they count items, the ratio is of the time for each.
inline void Pair(const std::string& name, const Body& baseline, const Body& tuned) {
  Register(name + "/baseline", baseline);
  Register(name + "/tuned", tuned);
}

// A body that times `work` on what `prepare` returns, and reports the most memory that it added.
template <typename Prepare, typename Work>
Body Timed(const Prepare& prepare, const Work& work);

template <typename T>
T Sure(absl::StatusOr<T> result) {
  POLYDISC_CHECK(result.ok());
  return *std::move(result);
}

// The sum of |f|^power over dense polynomials with coefficients of 20 random digits.
struct DenseSum {
  DenseSum(int p, int rows, int unknowns, int degree, int power);

  Field field;
  int unknowns;
  int power;
  std::vector<Polynomial> polynomials;
  Objective objective;
};

// Returns freed memory to the system, off the clock, so that each round pays for fresh pages as a
// single run does, whatever its size.
void StartCold(benchmark::State& state);

// A path in the system's temporary folder. Its file is removed at the end.
class ScratchFile {
 public:
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { std::remove(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// The peak of resident memory since it was made, less what was resident then. Linux only.
class PeakMemory {
 public:
  PeakMemory();
  double bytes() const;

 private:
  double start_;
};

template <typename Prepare, typename Work>
Body Timed(const Prepare& prepare, const Work& work) {
  return [=](benchmark::State& state) {
    const auto input = prepare();
    const PeakMemory memory;
    while (state.KeepRunning()) work(input, state);
    state.counters["peak_MB"] = memory.bytes() / 1e6;
  };
}

void RegisterEvaluatorBenchmarks();
void RegisterSearchBenchmarks();
void RegisterDataBenchmarks();
void RegisterRegressionBenchmarks();
void RegisterSparseBenchmarks();
void RegisterWorkBenchmarks();

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_BENCHMARKS_PAIRS_H_
