#include "tools/benchmarks/pairs.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>

#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "learn/regression.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace polydisc::tools {

namespace {

// Only GNU's C library can be asked to. Elsewhere the figures for memory include what was freed.
void ReturnFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

double StatusBytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != key) {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

// Prints the usual table, and then the ratio of each pair.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Aggregate && run.aggregate_name != "median") continue;
      const auto rate = run.counters.find("items_per_second");
      seconds_[run.run_name.function_name] =
          rate != run.counters.end()
              ? 1 / rate->second.value
              : run.GetAdjustedRealTime() / benchmark::GetTimeUnitMultiplier(run.time_unit);
    }
  }

  void Finalize() override {
    for (const auto& [name, seconds] : seconds_) {
      const std::string stem(absl::StripSuffix(name, "/baseline"));
      if (const auto tuned = seconds_.find(stem + "/tuned"); tuned != seconds_.end()) {
        std::printf("%-32s baseline %10.3g s, tuned %10.3g s, ratio %.4g\n", stem.c_str(), seconds,
                    tuned->second, seconds / tuned->second);
      }
    }
  }

 private:
  std::map<std::string, double> seconds_;
};

}  // namespace

void Register(const std::string& name, const Body& body) {
  benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Unit(benchmark::kMillisecond);
}

DenseSum::DenseSum(int p, int rows, int variables, int degree, int exponent)
    : field(Sure(PadicField::Create(p))),
      unknowns(variables),
      power(exponent),
      objective(Objective::Constant(field, 0)) {
  internal::Random random(1);
  const ParametricModel dense = Sure(ParametricModel::OfDegree(field, unknowns, degree));
  std::vector<Element> coefficients(dense.parameters);
  for (int row = 0; row < rows; ++row) {
    for (Element& c : coefficients)
      c = field.FromRational(random.Below(*Rational(p).Pow(20).ToInt64()));
    objective +=
        Objective::Abs(polynomials.emplace_back(dense.AtParameters(coefficients))).Pow(power);
  }
}

void StartCold(benchmark::State& state) {
  state.PauseTiming();
  ReturnFreedMemory();
  state.ResumeTiming();
}

ScratchFile::ScratchFile() : path_(std::filesystem::temp_directory_path() / "polydisc-XXXXXX") {
  POLYDISC_CHECK(close(mkstemp(path_.data())) == 0);
}

PeakMemory::PeakMemory() {
  ReturnFreedMemory();
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak of this process.
  start_ = StatusBytes("VmRSS:");
}

double PeakMemory::bytes() const { return StatusBytes("VmHWM:") - start_; }

}  // namespace polydisc::tools

int main(int argc, char** argv) {
  // The table with its ratios is for the console. Google Benchmark prints any other format itself.
  const char* chosen = std::getenv("BENCHMARK_FORMAT");
  absl::string_view format = chosen != nullptr ? chosen : "console";
  for (int i = 1; i < argc; ++i) {
    if (absl::string_view flag = argv[i]; absl::ConsumePrefix(&flag, "--benchmark_format="))
      format = flag;
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  polydisc::tools::RegisterEvaluatorBenchmarks();
  polydisc::tools::RegisterSearchBenchmarks();
  polydisc::tools::RegisterDataBenchmarks();
  polydisc::tools::RegisterRegressionBenchmarks();
  polydisc::tools::RegisterSparseBenchmarks();
  polydisc::tools::RegisterWorkBenchmarks();
  polydisc::tools::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(format == "console" ? &reporter : nullptr);
}
