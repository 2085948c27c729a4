// Trees, means and traits on large data.

#include <cmath>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "embedding/embed.h"
#include "embedding/embedding_file.h"
#include "embedding/read_tree.h"
#include "field/support/files.h"
#include "learn/mean.h"
#include "learn/regression.h"
#include "learn/trait_model.h"
#include "tools/benchmarks/pairs.h"

namespace polydisc::tools {

namespace {

// A random binary tree with lengths of six decimals.
void AppendNewick(int first, int leaves, internal::Random& random, std::string& text) {
  if (leaves == 1) {
    absl::StrAppend(&text, "taxon", first);
  } else {
    const auto left = static_cast<int>(1 + random.Below(leaves - 1));
    text += '(';
    AppendNewick(first, left, random, text);
    text += ',';
    AppendNewick(first + left, leaves - left, random, text);
    text += ')';
  }
  absl::StrAppendFormat(&text, ":0.%06d", 1 + random.Below(999'999));
}

std::string RandomNewick(int leaves) {
  internal::Random random(1);
  std::string text;
  AppendNewick(0, leaves, random, text);
  return text + ';';
}

Embedding Embedded(const std::string& newick) { return Sure(Embed(Sure(ReadTree(newick)).tree)); }

enum class Stage { kEmbed, kEmbedAndSave, kOpen };

Body OnTree(int leaves, Stage stage) {
  return [=](benchmark::State& state) {
    const std::string text = RandomNewick(leaves);
    const ScratchFile file;
    if (stage == Stage::kOpen) POLYDISC_CHECK(SaveEmbedding(Embedded(text), file.path()).ok());
    const PeakMemory memory;
    while (state.KeepRunning()) {
      StartCold(state);
      const Embedding embedding =
          stage == Stage::kOpen ? Sure(LoadEmbedding(file.path())) : Embedded(text);
      if (stage == Stage::kEmbedAndSave) POLYDISC_CHECK(SaveEmbedding(embedding, file.path()).ok());
    }
    state.counters["bytes_per_vertex"] = memory.bytes() / (2 * leaves - 1);
  };
}

Body MeanOf(int points) {
  const Field field = Sure(PadicField::Create(3));
  const auto draw = [=] {
    internal::Random random(1);
    Rows rows(points);
    for (auto& row : rows)
      row.push_back(field.FromRational(random.Below(1'000'000'000'000'000'000)));
    return rows;
  };
  return Timed(draw, [field](const Rows& rows, benchmark::State& state) {
    StartCold(state);
    Sure(FrechetMean(field, rows));
  });
}

// Brownian motion on the tree, plus the effects of a number and of a category, plus noise.
Body TraitOn(int leaves, int columns = 3, bool clades = false) {
  const auto draw = [=] {
    internal::Random random(1);
    const auto uniform = [&] { return static_cast<double>(random.Below(1 << 20)) / (1 << 19) - 1; };
    const auto embedding = std::make_shared<const Embedding>(Embedded(RandomNewick(leaves)));
    const MetricTree& tree = embedding->tree();
    std::vector<Feature> features(columns);
    features[0].hierarchy = embedding;
    std::vector<double> motion(tree.size());
    std::vector<double> trait;
    for (int v = 1; v < tree.size(); ++v) {
      motion[v] = motion[tree.parent(v)] + uniform() * std::sqrt(tree.length(v).ToDouble());
      if (!tree.is_leaf(v)) continue;
      features[0].vertices.push_back(v);
      const double mass = features[1].numbers.emplace_back(uniform());
      const uint64_t habitat = random.Below(3);
      features[2].categories.push_back(absl::StrCat(habitat));
      trait.push_back(motion[v] + 2 * mass + (habitat == 0 ? 1 : 0) + uniform());
      for (int j = 4; j < columns; ++j)
        trait.back() += (j % 3) * features[j].numbers.emplace_back(uniform()) / 4;
      if (columns > 3)
        features[3].categories.push_back(
            absl::StrCat(clades ? (trait.size() - 1) * 200 / leaves : random.Below(200)));
    }
    return std::pair(features, trait);
  };
  return Timed(draw, [](const auto& data, benchmark::State& state) {
    StartCold(state);
    Sure(FitTraitModel(std::vector<std::string>(data.first.size()), data.first, data.second));
  });
}

// The 64-bit integers of a file that NumPy wrote.
std::vector<int64_t> WordsIn(const char* path) {
  const std::string bytes = Sure(internal::ReadFile(path));
  std::vector<int64_t> words(bytes.size() / sizeof(int64_t));
  std::memcpy(words.data(), bytes.data(), bytes.size());
  return words;
}

// Rows of 100 inputs and a target over Q_7, from an array as a caller would have them.
void RegressWords(const std::vector<int64_t>& words, benchmark::State& /*state*/) {
  const Field field = Sure(PadicField::Create(7));
  PackedRows x(100);
  PackedRows y(1);
  x.Reserve(static_cast<int>(words.size() / 101));
  std::vector<Element> row(101);
  for (auto word = words.begin(); word != words.end();) {
    for (Element& cell : row) cell = field.FromRational(*word++);
    x.Append({row.data(), 100});
    y.Append({&row[100], 1});
  }
  POLYDISC_CHECK(Sure(RegressPacked(field, x, y)).status == Status::kOptimal);
}

void MeasurePairs(const std::pair<Embedding, std::vector<int64_t>>& given,
                  benchmark::State& /*state*/) {
  const auto& [embedding, pairs] = given;
  std::vector<double> distances(pairs.size() / 2);
  for (size_t i = 0; i < distances.size(); ++i)
    distances[i] =
        embedding.Distance(static_cast<int>(pairs[2 * i]), static_cast<int>(pairs[2 * i + 1]))
            .ToDouble();
  benchmark::DoNotOptimize(distances);
}

}  // namespace

void RegisterDataBenchmarks() {
  for (const int size : {100'000, 1'000'000}) {
    Register(absl::StrCat("Embed/", size), OnTree(size, Stage::kEmbed));
    Register(absl::StrCat("Mean/", size), MeanOf(size));
  }
  for (const int leaves : {10'000, 30'000, 100'000})
    Register(absl::StrCat("Trait/", leaves), TraitOn(leaves));
  Register("Trait/10000/wide", TraitOn(10'000, 30));
  Register("Trait/10000/wide_clades", TraitOn(10'000, 30, /*clades=*/true));
  Register("EmbedAndSave/1000000", OnTree(1'000'000, Stage::kEmbedAndSave));
  Register("Open/1000000", OnTree(1'000'000, Stage::kOpen));
  // tools/compare.py makes the same calls from Python.
  if (const char* path = std::getenv("POLYDISC_WORDS")) {
    Register("Regress/given", Timed([path] { return WordsIn(path); }, RegressWords));
    Register("Distances/given",
             Timed([path] { return std::pair(Sure(LoadEmbedding("nouns.json")), WordsIn(path)); },
                   MeasurePairs));
  }
  // tools/compare.py gives the same file to ape.
  if (const char* path = std::getenv("POLYDISC_TREE")) {
    Register("Embed/given", [path](benchmark::State& state) {
      while (state.KeepRunning()) Sure(Embed(Sure(ReadTree(Sure(internal::ReadFile(path)))).tree));
    });
  }
}

}  // namespace polydisc::tools
