// Searches plan from estimates of work and never from the clock, so that an answer is the same on
// every machine. These print each estimate, and the measured time over it.

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/consensus/consensus.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/consensus/plane_bound.h"
#include "search/internal/words/dense_monomials.h"
#include "search/internal/words/sweep.h"
#include "tools/benchmarks/pairs.h"

namespace polydisc::tools {
namespace {

using internal::AffineProblem;
using internal::ReducedProblem;

// `run` does the work, and returns its estimate in nanoseconds.
void Compare(benchmark::State& state, const std::function<double()>& run) {
  double estimated = 0;
  const auto begun = std::chrono::steady_clock::now();
  while (state.KeepRunning()) estimated += run();
  const std::chrono::duration<double, std::nano> measured =
      std::chrono::steady_clock::now() - begun;
  state.counters["estimated_ms"] = estimated / 1e6 / static_cast<double>(state.iterations());
  state.counters["measured_over_estimated"] = measured.count() / estimated;
}

// Random squared rows of 30 bits, on one thread with no limit.
struct RandomRows {
  RandomRows(int p, int rows, int unknowns) : problem(Sure(PadicField::Create(p)), unknowns) {
    internal::Random random(1);
    std::vector<Element> row(unknowns + 1);
    for (int i = 0; i < rows; ++i) {
      for (Element& x : row) x = problem.levels().field().FromRational(random.Below(1 << 30));
      POLYDISC_CHECK(problem.AddRow(row, 1, 2).ok());
    }
    reduced = ReducedProblem::Of(problem, workers, budget);
  }

  AffineProblem problem;
  internal::Budget budget{{.seconds = 1e6}};
  internal::Workers workers{1};
  internal::Resources resources{budget, workers};
  std::optional<ReducedProblem> reduced;
};

Body Groups(int p, int rows, int unknowns, int distance) {
  return [=](benchmark::State& state) {
    RandomRows made(p, rows, unknowns);
    Compare(state, [&] {
      internal::GroupRows(made.reduced->Digits(), made.reduced->sloped_rows(), distance,
                          made.workers, made.budget);
      return internal::GroupingWork(*made.reduced, distance);
    });
  };
}

// The estimate is the one that would decide whether to give up.
Body WholeProof(int p, int rows, int unknowns) {
  return [=](benchmark::State& state) {
    RandomRows made(p, rows, unknowns);
    const std::vector<Element> guess = internal::FindPlane(*made.reduced, 1e8, made.resources);
    const double share =
        internal::PlaneBound::At(*made.reduced, internal::RowCosts::OfTerms(*made.reduced), guess,
                                 made.resources)
            ->ShareToMiss();
    Compare(state, [&] {
      Sure(internal::SolveAffine(made.problem, std::nullopt, made.resources));
      return internal::SearchWork(*made.reduced, share);
    });
  };
}

// Lists the points at which fewer than `misses` of some dense terms are not 0.
Body Sweeping(int p, int terms, int variables, int degree, int misses, bool may_sieve) {
  return [=](benchmark::State& state) {
    const internal::Packing packing(p, terms);
    const internal::DenseMonomials monomials(variables, degree);
    internal::PackedPolynomial f{{}, packing.Zeros(monomials.size())};
    internal::Random random(1);
    for (size_t i = 0; i < monomials.size(); ++i) {
      f.monomials.push_back(monomials[i]);
      packing.Fill(&f.coefficients[i * packing.words()], terms,
                   [&](int) { return static_cast<int>(random.Below(p)); });
    }
    Compare(state, [&] {
      internal::Sweep sweep(packing, variables, {f}, std::vector<internal::Cost>(terms, 1),
                            may_sieve);
      int64_t work = 0;
      sweep.Scan(
          0, sweep.size(), misses, [](internal::Cost, uint64_t, const uint64_t*) {}, work,
          INT64_MAX);
      return static_cast<double>(work);
    });
  };
}

}  // namespace

void RegisterWorkBenchmarks() {
  Register("Work/groups/p7_distance_3", Groups(7, 5000, 50, 3));
  Register("Work/groups/p7_distance_5", Groups(7, 2000, 100, 5));
  Register("Work/groups/p2_distance_7", Groups(2, 2000, 60, 7));
  Register("Work/groups/p409_distance_4", Groups(409, 2000, 30, 4));
  Register("Work/search/p2", WholeProof(2, 120, 26));
  Register("Work/search/p5", WholeProof(5, 120, 12));
  Register("Work/search/p11", WholeProof(11, 36, 9));
  struct Case {
    const char* name;
    int p, terms, variables, degree, misses;
  };
  for (const Case& one :
       {Case{"zeros_p2", 2, 44, 29, 2, 1}, Case{"cheap_p2", 2, 60, 29, 2, 10},
        Case{"cubic_zeros_p2", 2, 44, 29, 3, 1}, Case{"zeros_p3", 3, 30, 18, 2, 1},
        Case{"cheap_p3", 3, 54, 18, 2, 17}, Case{"cubic_zeros_p3", 3, 30, 18, 3, 1}}) {
    const auto body = [&](bool may_sieve) {
      return Sweeping(one.p, one.terms, one.variables, one.degree, one.misses, may_sieve);
    };
    Pair(absl::StrCat("Work/sieve/", one.name), body(false), body(true));
  }
}

}  // namespace polydisc::tools
