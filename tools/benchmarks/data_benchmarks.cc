// Trees, means and regression on large data.

#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "embedding/embed.h"
#include "embedding/read_tree.h"
#include "learn/mean.h"
#include "learn/regression.h"
#include "tools/benchmarks/pairs.h"
#include "tools/internal/files.h"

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

Body ReadAndEmbed(int leaves) {
  return [leaves](benchmark::State& state) {
    internal::Random random(1);
    std::string text;
    AppendNewick(0, leaves, random, text);
    text += ';';
    const PeakMemory memory;
    while (state.KeepRunning()) {
      StartCold(state);
      Sure(Embed(Sure(ReadTree(text)).tree));
    }
    state.counters["bytes_per_vertex"] = memory.bytes() / (2 * leaves - 1);
  };
}

struct Data {
  Field field;
  Rows x = {};
  Rows y = {};
};

// Rows of 10 digits. Of their targets 70% lie on one plane, and the others are noise.
Data Planted(int p, int rows, int features) {
  Data data{Sure(PadicField::Create(p))};
  internal::Random random(1);
  const auto draw = [&] {
    return data.field.FromRational(
        random.Below(*std::min(Rational(p).Pow(10), Rational(10).Pow(18)).ToInt64()));
  };
  std::vector<Element> slopes(features);
  std::ranges::generate(slopes, draw);
  const Polynomial plane = Polynomial::Affine(data.field, slopes, draw());
  for (int row = 0; row < rows; ++row) {
    std::ranges::generate(data.x.emplace_back(features), draw);
    data.y.push_back({random.Below(10) < 3 ? draw() : plane(data.x.back())});
  }
  return data;
}

Body Certified(int p, int rows, int features, int threads) {
  return Timed([=] { return Planted(p, rows, features); },
               [=](const Data& data, benchmark::State& state) {
                 const Regression fit =
                     Sure(Regress(data.field, data.x, data.y,
                                  {.search = {.limits = {.seconds = 600}, .threads = threads}}));
                 POLYDISC_CHECK(fit.status == Status::kOptimal);
                 state.counters["loss"] = fit.loss.ToDouble();
               });
}

// The known method for two features over Q_3: the plane through each three rows, by Cramer's rule
// in machine words, which is dropped as soon as its loss passes the best so far.
void AllPlanes(const Data& data, benchmark::State& state) {
  using Row = std::array<int64_t, 3>;
  std::vector<Row> rows(data.x.size());
  for (size_t i = 0; i < data.x.size(); ++i)
    rows[i] = {*data.x[i][0].rational().ToInt64(), *data.x[i][1].rational().ToInt64(),
               *data.y[i][0].rational().ToInt64()};
  const auto squared_size = [](__int128_t wide) {
    constexpr int64_t kModulus = 4052555153018976267;  // 3^39.
    auto n = static_cast<int64_t>(wide == static_cast<int64_t>(wide) ? wide : wide % kModulus);
    double size = n == 0 ? 0 : 1;
    for (; n != 0 && n % 3 == 0; n /= 3) size /= 9;
    return size;
  };
  const auto minus = [](const Row& a, const Row& b) {
    return Row{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  };
  double best = HUGE_VAL;
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      for (size_t k = 0; k < j; ++k) {
        const Row u = minus(rows[j], rows[i]);
        const Row v = minus(rows[k], rows[i]);
        const Row normal = {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2],
                            u[0] * v[1] - u[1] * v[0]};
        if (normal[2] == 0) continue;
        const double scale = 1 / squared_size(normal[2]);
        double loss = 0;
        for (size_t r = 0; r < rows.size() && loss < best; ++r) {
          const Row w = minus(rows[r], rows[i]);
          loss += scale * squared_size(__int128_t{normal[0]} * w[0] + __int128_t{normal[1]} * w[1] +
                                       __int128_t{normal[2]} * w[2]);
        }
        best = std::min(best, loss);
      }
    }
  }
  state.counters["loss"] = best;
}

Body MeanOf(int points) {
  return Timed([points] { return Planted(409, points, 1); },
               [field = Sure(PadicField::Create(3))](const Data& data, benchmark::State& state) {
                 StartCold(state);
                 Sure(FrechetMean(field, data.x));
               });
}

}  // namespace

void RegisterDataBenchmarks() {
  for (const int size : {100'000, 1'000'000}) {
    Register(absl::StrCat("Embed/", size), ReadAndEmbed(size));
    Register(absl::StrCat("Mean/", size), MeanOf(size));
  }
  // tools/compare.py gives the same file to ape.
  if (const char* path = std::getenv("POLYDISC_TREE")) {
    Register("Embed/given", [path](benchmark::State& state) {
      while (state.KeepRunning()) Sure(Embed(Sure(ReadTree(Sure(ReadFile(path)))).tree));
    });
  }
  for (const int p : {2, 3, 409})
    Register(absl::StrCat("Regress/100000_rows_p", p), Certified(p, 100'000, 5, 1));
  Pair("Regress/200_rows", Timed([] { return Planted(3, 200, 2); }, AllPlanes),
       Certified(3, 200, 2, 1));
  Pair("Threads/regress", Certified(3, 100'000, 5, 1), Certified(3, 100'000, 5, 2));
}

}  // namespace polydisc::tools
