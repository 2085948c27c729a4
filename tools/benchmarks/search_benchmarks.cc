// Certified minimisation, threads, and growth with the size of a search.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "field/support/workers.h"
#include "functions/parse.h"
#include "search/internal/words/dense_monomials.h"
#include "search/minimize.h"
#include "search/roots.h"
#include "tools/benchmarks/pairs.h"
#include "tools/benchmarks/plain_search.h"
#include "tools/experiment/experiment.h"

namespace polydisc::tools {

namespace {

// Each edge of a random graph costs 1 unless its ends have different last digits.
Objective MaxCut(int vertices) {
  internal::Random random(1);
  std::string text = "0";
  for (int i = 0; i < vertices; ++i) {
    for (int j = 0; j < i; ++j)
      absl::StrAppend(&text,
                      random.Below(2) == 0 ? "" : absl::StrCat(" + |x", i, " - x", j, " - 1|"));
  }
  return Sure(ParseObjective(Sure(PadicField::Create(2)), text));
}

// Five problems of each configuration of one family. Reports the slowest, and how many stayed open.
void Family(Configuration::Family family, benchmark::State& state) {
  std::vector<Objective> objectives;
  for (const Configuration& configuration : AllConfigurations()) {
    for (int seed = 0; seed < 5 && configuration.family == family; ++seed)
      objectives.push_back(configuration.Sample(seed));
  }
  std::chrono::duration<double> slowest(0);
  double open = 0;
  while (state.KeepRunning()) {
    open = 0;
    for (const Objective& objective : objectives) {
      const auto begun = std::chrono::steady_clock::now();
      const Summary summary = Sure(Minimize(
          objective, {.start = Polydisc::Gauss(objective.field(), objective.dimension())}));
      slowest = std::max<std::chrono::duration<double>>(slowest,
                                                        std::chrono::steady_clock::now() - begun);
      open += summary.status == Status::kBudgetExhausted ? 1 : 0;
    }
  }
  state.counters.insert({{"problems", static_cast<double>(objectives.size())},
                         {"slowest_s", slowest.count()},
                         {"open", open}});
}

// On the unit polydisc, or else on all of K^n.
Body Certify(const std::function<Objective()>& make, int threads, bool everywhere = false) {
  return Timed(make, [=](const Objective& objective, benchmark::State& state) {
    MinimizeOptions options{.limits = {.seconds = 600}, .threads = threads};
    if (!everywhere) options.start = Polydisc::Gauss(objective.field(), objective.dimension());
    const Summary summary = Sure(Minimize(objective, options));
    POLYDISC_CHECK(summary.status != Status::kBudgetExhausted);
    state.counters["nodes"] = static_cast<double>(summary.evaluations);
  });
}

// Dense quadrics with coefficients of 20 digits. With `common_zero`, they vanish at a point of 8.
DenseSum Quadrics(int p, int terms, int unknowns, bool common_zero) {
  DenseSum sum(p, terms, unknowns, 2, 1);
  if (!common_zero) return sum;
  internal::Random random(2);
  std::vector<Element> zero(unknowns);
  for (Element& x : zero) x = sum.field.FromRational(random.Below(*Rational(p).Pow(8).ToInt64()));
  sum.objective = Objective::Constant(sum.field, 0);
  for (Polynomial& f : sum.polynomials) {
    f = f - Polynomial::Constant(sum.field, f(zero));
    sum.objective += Objective::Abs(f);
  }
  return sum;
}

// Over F_2((t)), with coefficients 0 and 1. They vanish where every unknown is 1, which is the last
// point of a sweep.
Objective QuadricsOverF2(int terms, int unknowns) {
  const Field field = Sure(LaurentField::Create(2, 1, Base::Integer(2)));
  internal::Random random(1);
  Objective sum = Objective::Constant(field, 0);
  for (int k = 0; k < terms; ++k) {
    std::vector<Polynomial::Term> monomials;
    for (int i = 0; i < unknowns; ++i) {
      for (int j = 0; j <= i; ++j)
        monomials.push_back({Monomial::Of(i) * Monomial::Of(j), field.FromDigit(random.Below(2))});
    }
    const Polynomial f = Polynomial(field, monomials).Recenter(std::vector(unknowns, field.One()));
    sum += Objective::Abs(f);
  }
  return sum;
}

// Dense cubics over Q_2, with coefficients of 20 digits.
Objective Cubics(int terms, int unknowns) {
  const Field field = Sure(PadicField::Create(2));
  const internal::DenseMonomials monomials(unknowns, 3);
  internal::Random random(1);
  Objective sum = Objective::Constant(field, 0);
  for (int k = 0; k < terms; ++k) {
    std::vector<Polynomial::Term> own;
    own.reserve(monomials.size());
    for (size_t i = 0; i < monomials.size(); ++i)
      own.push_back({monomials[i], field.FromRational(random.Below(1 << 20))});
    sum += Objective::Abs(Polynomial(field, std::move(own)));
  }
  return sum;
}

Objective Largest(const DenseSum& sum) {
  Objective largest = Objective::Abs(sum.polynomials[0]);
  for (size_t k = 1; k < sum.polynomials.size(); ++k)
    largest = Max(std::move(largest), Objective::Abs(sum.polynomials[k]));
  return largest;
}

// The plain search against the solver on one thread. The two must find the same minimum.
void BesidePlainSearch(const std::string& name, const std::function<DenseSum()>& make) {
  const Body plain = Timed(
      [make] {
        DenseSum sum = make();
        const double least =
            Sure(Minimize(sum.objective, {.start = Polydisc::Gauss(sum.field, sum.unknowns)}))
                .loss.ToDouble();
        return std::pair(std::move(sum), least);
      },
      [](const std::pair<DenseSum, double>& problem, benchmark::State&) {
        const auto& [sum, least] = problem;
        POLYDISC_CHECK(std::abs(PlainSearch(sum.polynomials, sum.unknowns) - least) < 2e-6);
      });
  Pair("Proof/" + name, plain, Certify([make] { return make().objective; }, 1));
}

Body Experiment(int threads) {
  return Timed([] { return Plan{{"sums"}, 2}; },
               [threads](const Plan& plan, benchmark::State&) {
                 const std::vector<Configuration> all = plan.Configurations();
                 internal::Workers(threads).ForEach(all.size() * plan.samples, [&](size_t k) {
                   Sure(RunTrial(plan, all[k / plan.samples], static_cast<int>(k % plan.samples)));
                 });
               });
}

Body Search(int rows, int unknowns, int precision, int simulations) {
  return Timed([=] { return DenseSum(5, rows, unknowns, 1, 2); },
               [=](const DenseSum& sum, benchmark::State& state) {
                 state.counters["steps"] =
                     static_cast<double>(Sure(Minimize(sum.objective, {.method = Method::kMcts,
                                                                       .precision = precision,
                                                                       .simulations = simulations}))
                                             .steps);
               });
}

}  // namespace

void RegisterSearchBenchmarks() {
  using enum Configuration::Family;
  for (const auto& [name, family] : {std::pair("solving", kSolving), std::pair("sums", kSums),
                                     std::pair("interpolation", kInterpolation)})
    Register(std::string("Certified/") + name, std::bind_front(Family, family));
  for (const int n : {14, 24, 28})
    Register(absl::StrCat("Certified/max_cut_", n),
             Certify([n] { return MaxCut(n); }, 1, /*everywhere=*/true));
  BesidePlainSearch("random_p3", [] { return Quadrics(3, 24, 8, false); });
  BesidePlainSearch("common_zero_p5", [] { return Quadrics(5, 8, 8, true); });
  BesidePlainSearch("common_zero_p2", [] { return Quadrics(2, 20, 14, true); });
  Register("Certified/sweep_p2", Certify([] { return Quadrics(2, 60, 30, false).objective; }, 1));
  Register("Everywhere/sweep_p2",
           Certify([] { return Quadrics(2, 60, 30, false).objective; }, 1, /*everywhere=*/true));
  Register("Everywhere/cubics_p2", Certify([] { return Cubics(52, 26); }, 1, /*everywhere=*/true));
  Register("Certified/common_zero_f2", Certify([] { return QuadricsOverF2(44, 32); }, 1));
  Register("Certified/cubics_p2", Certify([] { return Cubics(52, 26); }, 1));
  Register("Certified/sweep_p3", Certify([] { return Quadrics(3, 54, 18, false).objective; }, 1));
  Pair("Certified/sum_and_max", Certify([] { return Quadrics(3, 14, 10, false).objective; }, 1),
       Certify([] { return Largest(Quadrics(3, 14, 10, false)); }, 1));
  const auto quadrics = [] { return Quadrics(3, 60, 20, false).objective; };
  Pair("Threads/quadrics", Certify(quadrics, 1), Certify(quadrics, 2));
  for (const int n : {12, 13}) {
    const auto planes = [n] { return DenseSum(5, 120, n, 1, 2).objective; };
    Pair(absl::StrCat("Threads/planes_", n), Certify(planes, 1), Certify(planes, 2));
  }
  Pair("Threads/experiment", Experiment(1), Experiment(2));
  // tools/compare.py gives the same polynomial to PARI/GP.
  if (const char* polynomial = std::getenv("POLYDISC_POLYNOMIAL")) {
    Register(
        "Roots/given",
        Timed(
            [polynomial] { return Sure(ParsePolynomial(Sure(PadicField::Create(5)), polynomial)); },
            [](const Polynomial& f, benchmark::State& state) {
              state.counters["roots"] = static_cast<double>(Sure(FindRoots(f)).size());
            }));
  }
  Register("Scaling/usual", Search(60, 6, 20, 200));
  Register("Scaling/rows_x10", Search(600, 6, 20, 200));
  Register("Scaling/unknowns_x10", Search(60, 60, 20, 200));
  Register("Scaling/depth_x10", Search(60, 6, 200, 200));
  Register("Scaling/simulations_x10", Search(60, 6, 20, 2000));
}

}  // namespace polydisc::tools
