// Regression on long tables and on wide ones.

#include <array>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/support/files.h"
#include "learn/data_table.h"
#include "learn/regression.h"
#include "search/internal/consensus/find_plane.h"
#include "tools/benchmarks/pairs.h"
#include "tools/benchmarks/plain_consensus.h"

namespace polydisc::tools {

namespace {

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

constexpr int kDigits = 8;

// A plane and rows of 8 digits over Q_7. Each digit of a target is wrong this often in 100.
struct Wide {
  Wide(int rows, int features, int percent) : x(features), y(1), problem(field, features + 1) {
    internal::Random random(1);
    const auto draw = [&] { return field.FromRational(random.Below(5'764'801)); };
    plane.resize(features + 1);
    std::ranges::generate(plane, draw);
    for (int i = 0; i < rows; ++i) {
      std::vector<Element> row(features);
      std::ranges::generate(row, draw);
      x.Append(row);
      Element target = x.Dot(i, absl::MakeConstSpan(plane).first(features)) + plane.back();
      for (int k = 0; k < kDigits; ++k) {
        if (std::cmp_less(random.Below(100), percent))
          target += field.Monomial(k) * field.FromDigit(1 + random.Below(6));
      }
      y.Append({target});
      row.insert(row.end(), {field.One(), -target});
      POLYDISC_CHECK(problem.AddRow(row, 1, 2).ok());
      for (const Element& entry : row) words.push_back(*entry.rational().ToInt64());
    }
  }

  // Returns the plane.
  std::vector<Element> SaveAs(const std::string& path) const {
    std::string text;
    for (int j = 0; j < x.width(); ++j) absl::StrAppend(&text, "x", j, ",");
    text += "y\n";
    for (int i = 0; i < x.rows(); ++i) {
      for (const Element& cell : x.row(i)) absl::StrAppend(&text, cell.ToString(), ",");
      absl::StrAppend(&text, y.at(i, 0).ToString(), "\n");
    }
    POLYDISC_CHECK(internal::WriteFile(path, text).ok());
    return plane;
  }

  Field field = Sure(PadicField::Create(7));
  std::vector<Element> plane;
  PackedRows x;
  PackedRows y;

  // The same rows, as each of the two searches for the plane takes them.
  internal::AffineProblem problem;
  std::vector<int64_t> words;
};

// From a CSV file to the proof.
Body FoundAndProven(int rows, int percent, int threads) {
  return [=](benchmark::State& state) {
    const ScratchFile file;
    const std::string& path = file.path();
    const std::vector<Element> plane = Wide(rows, 100, percent).SaveAs(path);
    const Field field = Sure(PadicField::Create(7));
    std::vector<int> inputs(100);
    std::iota(inputs.begin(), inputs.end(), 0);
    const PeakMemory memory;
    while (state.KeepRunning()) {
      StartCold(state);
      const DataTable table = Sure(DataTable::Read(path, nullptr, threads));
      const Regression fit =
          Sure(RegressPacked(field, Sure(table.Packed(field, inputs)),
                             Sure(table.Packed(field, {100})), {.search = {.threads = threads}}));
      POLYDISC_CHECK(fit.status == Status::kOptimal && fit.fits[0].parameters == plane);
    }
    state.counters["peak_MB"] = memory.bytes() / 1e6;
  };
}

void FindPlainly(const Wide& wide, benchmark::State& /*state*/) {
  const std::vector<int64_t> plane =
      PlainConsensus(wide.words, static_cast<int>(wide.plane.size()), 7, kDigits);
  for (size_t j = 0; j < plane.size(); ++j) POLYDISC_CHECK(wide.plane[j].rational() == plane[j]);
}

void Find(const Wide& wide, benchmark::State& /*state*/) {
  internal::Budget budget({});
  internal::Workers workers(1);
  internal::Resources resources{budget, workers};
  const auto reduced = internal::ReducedProblem::Of(wide.problem, workers, budget);
  POLYDISC_CHECK(reduced && internal::FindPlane(*reduced, 1e11, resources) == wide.plane);
}

}  // namespace

void RegisterRegressionBenchmarks() {
  for (const int p : {2, 3, 409})
    Register(absl::StrCat("Regress/100000_rows_p", p), Certified(p, 100'000, 5, 1));
  Pair("Regress/200_rows", Timed([] { return Planted(3, 200, 2); }, AllPlanes),
       Certified(3, 200, 2, 1));
  Pair("Threads/regress", Certified(3, 100'000, 5, 1), Certified(3, 100'000, 5, 2));
  for (const int rows : {10'000, 30'000, 100'000})
    Register(absl::StrCat("Wide/", rows, "_rows"), FoundAndProven(rows, 1, 1));
  Pair("Threads/wide", FoundAndProven(100'000, 1, 1), FoundAndProven(100'000, 1, 2));
  Pair("Threads/noisy", FoundAndProven(20'000, 4, 1), FoundAndProven(20'000, 4, 2));
  for (const auto& [rows, percent] : {std::pair(100'000, 1), {10'000, 1}, {10'000, 5}}) {
    const auto make = [n = rows, noise = percent] { return Wide(n, 100, noise); };
    Pair(absl::StrCat("FindPlane/", rows, "_rows_", percent, "_percent"), Timed(make, FindPlainly),
         Timed(make, Find));
  }
}

}  // namespace polydisc::tools
