// Regression on tags, beside plain coordinate descent. The real data is Princeton University's
// WordNet.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "field/internal/flint.h"
#include "learn/regression.h"
#include "search/internal/sparse/annealer.h"
#include "tools/benchmarks/pairs.h"
#include "tools/benchmarks/plain_descent.h"

namespace polydisc::tools {
namespace {

constexpr const char* kWordNet = "/usr/share/wordnet/data.noun";

// Each side takes this many random orders, since the loss of one descent is mostly luck.
int Seeds(size_t rows) { return std::max(3, static_cast<int>(100'000 / rows)); }

struct Tagged {
  int64_t p = 2;
  int columns = 0;
  std::vector<std::vector<int>> rows = {};
  std::vector<int64_t> targets = {};
};

struct Noun {
  int parent = 0;  // Its first hypernym.
  std::set<std::string> words;
};

std::map<int, Noun> ReadNouns() {
  std::map<int, Noun> nouns;
  std::ifstream file(kWordNet);
  for (std::string line; std::getline(file, line);) {
    if (line[0] == ' ') continue;
    Noun& noun = nouns[std::stoi(line)];
    const size_t bar = line.find(" | ");
    if (const size_t mark = line.find(" @"); mark < bar)
      noun.parent = std::stoi(line.substr(mark + 3));
    std::string gloss = absl::AsciiStrToLower(line.substr(bar));
    std::ranges::replace_if(gloss, [](char c) { return !absl::ascii_isalpha(c); }, ' ');
    for (std::string& word : std::vector<std::string>(absl::StrSplit(gloss, ' '))) {
      if (word.size() >= 3) noun.words.insert(std::move(word));
    }
  }
  return nouns;
}

// Some of the nouns below `top`. The inputs are the words that define at least `least` of them. The
// target is the path from `top`, with a digit for each of its first four steps.
Tagged Definitions(int top, size_t count, int least) {
  const std::map<int, Noun> nouns = ReadNouns();
  std::vector<std::vector<int>> paths;  // From the noun up.
  for (const auto& [number, noun] : nouns) {
    std::vector<int> path = {number};
    while (path.back() != top && path.back() != 0) path.push_back(nouns.at(path.back()).parent);
    if (path.back() == top && path.size() > 2) paths.push_back(path);
  }
  paths = internal::Random(1).Sample(paths, count);
  Tagged data;
  std::map<std::string, int> uses;
  std::map<int, int> children;
  std::map<int, int> digits;
  for (const std::vector<int>& path : paths) {
    for (const std::string& word : nouns.at(path[0]).words) ++uses[word];
    for (size_t k = path.size() - 2; k > 0 && k + 5 >= path.size(); --k) {
      if (!digits.contains(path[k])) digits[path[k]] = ++children[path[k + 1]];
      data.p = std::max<int64_t>(data.p, digits[path[k]]);
    }
  }
  data.p = static_cast<int64_t>(n_nextprime(data.p, 1));
  std::map<std::string, int> columns;
  for (const auto& [word, rows] : uses) {
    if (rows >= least) columns[word] = data.columns++;
  }
  for (const std::vector<int>& path : paths) {
    data.rows.emplace_back();
    for (const std::string& word : nouns.at(path[0]).words) {
      if (columns.contains(word)) data.rows.back().push_back(columns[word]);
    }
    int64_t target = 0;
    for (size_t k = std::max<size_t>(path.size(), 6) - 5; k + 1 < path.size(); ++k)
      target = target * data.p + digits[path[k]];
    data.targets.push_back(target);
  }
  return data;
}

// As many rows as tags, with ten tags in each. Half are drawn evenly and half by Zipf's law. The
// first tag sets the target in two rows of three.
Tagged MadeUp(int size) {
  Tagged data{53, size};
  internal::Random random(1);
  for (int i = 0; i < size; ++i) {
    std::set<int> tags;
    while (tags.size() < 10) {
      const double even = static_cast<double>(random.Below(1 << 30)) / (1 << 30);
      tags.insert(static_cast<int>(tags.size() % 2 == 0 ? std::pow(size, even) - 1 : size * even));
    }
    data.rows.emplace_back(tags.begin(), tags.end());
    data.targets.push_back(static_cast<int64_t>(
        internal::Random::Mix(random.Below(3) > 0 ? *tags.begin() : random.Next()) % 2809));
  }
  return data;
}

// The same rows as the library takes them.
struct Sparse {
  explicit Sparse(const Tagged& data)
      : field(Sure(PadicField::Create(data.p))),
        x(data.columns),
        y(1),
        problem(field, data.columns + 1) {
    problem.intercept = data.columns;
    for (size_t i = 0; i < data.rows.size(); ++i) {
      std::vector<SparseRows::Entry> row;
      for (const int j : data.rows[i]) row.push_back({j, field.One()});
      x.Append(row);
      y.Append({field.FromRational(data.targets[i])});
      row.push_back({data.columns, field.One()});
      POLYDISC_CHECK(problem.AddRow(row, field.FromRational(-data.targets[i]), 1, 1).ok());
    }
  }

  Field field;
  SparseRows x;
  PackedRows y;
  internal::SparseProblem problem;
};

void DescendPlainly(const Tagged& data, benchmark::State& state) {
  double total = 0;
  const int seeds = Seeds(data.rows.size());
  for (int seed = 0; seed < seeds; ++seed)
    total += PlainDescent(data.rows, data.targets, data.columns, data.p, seed);
  state.counters["loss"] = total / seeds;
}

// The first descent, and then rounds until this many times its work is done.
auto Anneal(double times) {
  return [times](const Sparse& data, benchmark::State& state) {
    double total = 0;
    const int seeds = Seeds(data.problem.rows());
    for (int seed = 0; seed < seeds; ++seed) {
      internal::Budget budget({});
      internal::Annealer annealer(data.problem, seed);
      annealer.Start(budget);
      const double most_work = times * annealer.work();
      while (annealer.Anneal(most_work, budget)) continue;
      state.PauseTiming();
      total += data.problem.Loss(annealer.best()).ToDouble();
      state.ResumeTiming();
    }
    state.counters["loss"] = total / seeds;
  };
}

// The whole call, for 20 sweeps.
void FitBriefly(const Sparse& data, benchmark::State& state) {
  StartCold(state);
  const Regression fit =
      Sure(RegressSparse(data.field, data.x, data.y,
                         {.power = 1, .search = {.limits = {.seconds = 600, .nodes = 20}}}));
  state.counters["loss"] = fit.loss.ToDouble();
}

}  // namespace

void RegisterSparseBenchmarks() {
  for (const int size : {10'000, 100'000})
    Register(absl::StrCat("Sparse/", 10 * size, "_entries"),
             Timed([size] { return Sparse(MadeUp(size)); }, FitBriefly));
  if (!std::ifstream(kWordNet)) return;
  constexpr int kArtifact = 21939;
  constexpr int kAct = 30358;
  constexpr int kEntity = 1740;
  for (const auto& [top, rows, least] : {std::tuple(kArtifact, 1200, 8),
                                         {kAct, 2500, 6},
                                         {kArtifact, 5200, 5},
                                         {kEntity, 80'000, 2}}) {
    const auto make = [a = top, b = rows, c = least] { return Definitions(a, b, c); };
    const auto sparse = [make] { return Sparse(make()); };
    const std::string name = absl::StrCat("Descent/", rows, "_rows");
    Pair(name, Timed(make, DescendPlainly), Timed(sparse, Anneal(1)));
    Register(name + "/longer", Timed(sparse, Anneal(10)));
  }
}

}  // namespace polydisc::tools
