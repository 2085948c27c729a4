// Whole proofs against exhaustive search, on problems that are large enough to run in words.

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/polynomial/polynomial_solver.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

struct Settings {
  Limits limits = {};
  int threads = 1;

  // Short tasks make the search yield, and be rebuilt, at every point where it can.
  int64_t work_per_task = 2000;
};

struct Outcome {
  Certificate certificate;
  int64_t nodes;
};

constexpr int kPrecision = 12;

Outcome Prove(const std::vector<AbsoluteTerm>& terms, int n, const Settings& settings) {
  const Field& field = terms[0].factors[0].polynomial.field();
  Budget budget(settings.limits);
  Workers workers(settings.threads);
  Resources resources{
      .budget = budget, .workers = workers, .work_per_task = settings.work_per_task};
  AffineProblem problem(field, n);
  for (const AbsoluteTerm& term : terms) {
    const auto& [f, power] = term.factors[0];
    if (term.factors.size() > 1 || f.degree() > 1) break;
    std::vector<Element> row;
    row.reserve(n + 1);
    for (int i = 0; i < n; ++i) row.push_back(f.Coefficient(Monomial::Of(i)));
    row.push_back(f.constant_term());
    EXPECT_TRUE(problem.AddRow(row, term.weight, power).ok());
  }
  const Polydisc unit = Polydisc::Gauss(field, n);
  Certificate certificate =
      problem.rows() == std::ssize(terms)
          ? Ok(SolveAffine(problem, unit, resources)).certificate
          : Ok(SolvePolynomials(terms, unit, Tolerance(field, kPrecision), kPrecision, resources));
  EXPECT_TRUE(unit.Contains(Polydisc::Point(field, certificate.point)));
  EXPECT_EQ(certificate.loss, LossAt(terms, certificate.point));
  return {std::move(certificate), budget.nodes()};
}

// No bound is above a loss that exhaustive search or any other run reaches, wherever it stops.
void ExpectSound(const std::vector<AbsoluteTerm>& terms, int n, Random& random) {
  SCOPED_TRACE(Show(terms));
  const Real tolerance = Tolerance(terms[0].factors[0].polynomial.field(), kPrecision);
  Real least = LeastByExhaustion(terms, n, 2500);
  std::vector<Outcome> runs = {Prove(terms, n, {}), Prove(terms, n, {.work_per_task = 1 << 21}),
                               Prove(terms, n, {.limits = {.memory_bytes = 0}})};
  for (const Outcome& run : runs)
    EXPECT_LE(run.certificate.loss - run.certificate.lower_bound, tolerance);
  for (int cuts = 0; cuts < 2; ++cuts)
    runs.push_back(Prove(terms, n, {.limits = {.nodes = random.Below(runs[0].nodes)}}));
  for (const Outcome& run : runs) least = std::min(least, run.certificate.loss);
  for (const Outcome& run : runs) EXPECT_LE(run.certificate.lower_bound, least);
}

void ExpectSoundOn(const std::vector<std::pair<const char*, int>>& spaces, int degree, int rounds) {
  Random random(degree);
  for (int round = 0; round < Rounds(rounds) && !testing::Test::HasFailure(); ++round) {
    const auto [name, n] = spaces[round % spaces.size()];
    const int terms = n + 3 + static_cast<int>(random.Below(2 * n));
    ExpectSound(HardTerms(K(name), random, n, terms, degree), n, random);
  }
}

TEST(Proofs, OfAffineSumsHold) {
  ExpectSoundOn({{"Q_2", 5}, {"Q_3", 4}, {"Q_2", 9}, {"Q_5", 3}, {"Q_4", 3}, {"Q_11", 2}}, 1, 90);
}

// Each first digit of (x, y) lies on one line of each of three families, so all 49 tie, and only
// the later digits tell the best. It is rarely among those that are tried first.
TEST(Proofs, OfAffineSumsWithManyTiesHold) {
  Random random(6);
  const Field field = K("Q_7");
  for (int round = 0; round < Rounds(8) && !HasFailure(); ++round) {
    std::vector<AbsoluteTerm> terms;
    for (int i = 0; i < 21; ++i) {
      const Element constant =
          field.FromDigit(i / 3) + RandomInteger(field, random, 4) * field.Monomial(1);
      const std::vector slopes = {field.FromDigit(i % 3 == 0 ? 0 : 1),
                                  field.FromDigit(i % 3 == 1 ? 0 : 1)};
      terms.push_back({1, {{Polynomial::Affine(field, slopes, constant)}}});
    }
    ExpectSound(terms, 2, random);
  }
}

TEST(Proofs, OfQuadricsHold) {
  ExpectSoundOn({{"Q_2", 5}, {"Q_3", 4}, {"Q_2", 7}, {"Q_5", 3}, {"Q_4", 2}, {"Q_37", 2}}, 2, 90);
}

TEST(Proofs, OfCubicsAndOverSeriesHold) {
  ExpectSoundOn({{"Q_2", 4}, {"Q_3", 3}, {"F_2((t))", 3}, {"F_3((t))", 3}}, 3, 16);
}

// Powers of one curve, which take long enough for the easier problems to be tried.
TEST(Proofs, OfSingularSumsHold) {
  Random random(4);
  int long_runs = 0;
  for (int round = 0; round < Rounds(30) && !HasFailure(); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_3" : "Q_5");
    Polynomial h = RandomPolynomial(field, random, 2, 2);
    h = h - Polynomial::Constant(field, h({RandomInteger(field, random, 2), field.One()}));
    std::vector<AbsoluteTerm> terms;
    for (int i = 0; i <= round % 3 / 2; ++i) {
      const Element c = field.FromDigit(1 + random.Below(2)) * field.Monomial(9 + random.Below(3));
      terms.push_back({1 + i, {{h.Pow(2) - Polynomial::Constant(field, c)}}});
    }
    if (round % 4 == 0)
      terms.push_back({Rational(1, 1000), {{RandomPolynomial(field, random, 2, 1)}}});
    // A term with a surface of zeros hides the curve from the change of variables.
    const int n = round % 6 == 0 ? 3 : 2;
    if (n == 3) terms = {terms[0], {1, {{RandomPolynomial(field, random, 3, 2)}}}};
    ExpectSound(terms, n, random);
    long_runs += Prove(terms, n, {}).nodes > 256 ? 1 : 0;
  }
  EXPECT_GT(long_runs, 5);
}

// A square has an even valuation, so the first term is never below 7^-9. It is that at the point
// where both polynomials are made to vanish. The second has a surface of zeros there, so only the
// bound of each term alone closes the gap soon.
TEST(Proofs, OfASingularTermBesideASmoothOneHold) {
  Random random(7);
  const Field field = K("Q_7");
  for (int round = 0; round < Rounds(3) && !HasFailure(); ++round) {
    std::vector<Element> zero(4);
    for (Element& x : zero) x = RandomInteger(field, random, 2);
    const auto through_zero = [&](int unknowns) {
      const Polynomial f = RandomPolynomial(field, random, unknowns, 2);
      return f - Polynomial::Constant(field, f(zero));
    };
    const Polynomial square = through_zero(2).Pow(2);
    const std::vector<AbsoluteTerm> terms = {
        {1, {{square - Polynomial::Constant(field, field.Monomial(9))}}}, {1, {{through_zero(4)}}}};
    EXPECT_EQ(Prove(terms, 4, {.limits = {.nodes = 60'000}}).certificate.lower_bound,
              LossAt(terms, zero))
        << Show(terms);
  }
}

TEST(Proofs, DoNotDependOnThreads) {
  Random random(5);
  int64_t nodes = 0;
  for (int round = 0; round < 12; ++round) {
    const Field field = K(round % 3 == 0 ? "Q_4" : "Q_3");
    const std::vector<AbsoluteTerm> terms = HardTerms(field, random, 5, 14, 1 + round % 2);
    const Outcome one = Prove(terms, 5, {.limits = {.nodes = 3000}});
    const Outcome four = Prove(terms, 5, {.limits = {.nodes = 3000}, .threads = 4});
    EXPECT_EQ(one.certificate.point, four.certificate.point);
    EXPECT_EQ(one.certificate.lower_bound, four.certificate.lower_bound);
    EXPECT_EQ(one.nodes, four.nodes);
    nodes += one.nodes;
  }
  EXPECT_GT(nodes, 1000);
}

}  // namespace
}  // namespace polydisc::internal
