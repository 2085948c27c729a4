// The rules of SolveEverywhere. They are about Q, so the trial's field plays no part.

#include <optional>
#include <vector>

#include "search/everywhere.h"
#include "search/internal/places/good_primes.h"
#include "search/internal/places/large_prime.h"
#include "search/internal/places/real_points.h"
#include "search/solve.h"
#include "search/theory/search_theory.h"

namespace polydisc::internal {
namespace {

// In the variables of the system, with small coefficients. It is homogeneous if the system is.
Polynomial SmallPolynomial(Trial& trial, const RationalSystem& system, int degree) {
  if (degree == 0) return system.Number(trial.Int(-3, 3));
  Polynomial f = system.projective ? system.Number(0) : system.Number(trial.Int(-3, 3));
  for (int i = 0; i < system.dimension; ++i) {
    if (degree == 1 || trial.OneIn(2))
      f = f + Polynomial::Variable(system.field, i) * SmallPolynomial(trial, system, degree - 1);
  }
  return f;
}

// One equation or two, whose reductions modulo p are squares or norms, so that they often have no
// solution over Q_p.
RationalSystem BadAt(Trial& trial, uint64_t p) {
  const int m = trial.OneIn(3) ? 2 : 1;
  const bool projective = trial.OneIn(2);
  RationalSystem system{Must(PadicField::Create(2)), m + (projective ? 2 : 1), projective, {}};
  if (trial.OneIn(5)) ++system.dimension;
  for (int k = 0; k < m; ++k) {
    const int half = m == 1 ? trial.Int(1, 2) : 1;
    const auto small = [&](int degree) { return SmallPolynomial(trial, system, degree); };
    system.equations.push_back(trial.Note(
        "equation", small(half).Pow(2) + small(half).Pow(2) * system.Number(trial.Int(0, 6)) +
                        small(2 * half) * system.Number(Rational(p).Pow(trial.Int(1, 3)))));
  }
  if (m == 1 && !projective && trial.OneIn(3)) {
    // y^k = f(x), where f is a constant times a k-th power modulo p.
    RationalSystem line = system;
    line.dimension = 1;
    const int k = trial.Int(3, 4);
    system.equations[0] = trial.Note(
        "instead", Polynomial::Variable(system.field, 1).Pow(k) -
                       SmallPolynomial(trial, line, 2).Pow(k) * system.Number(trial.Int(2, 5)) -
                       SmallPolynomial(trial, line, k) * system.Number(p));
  }
  trial.Note("projective", projective);
  return system.Simplified();
}

std::optional<bool> SolubleOver(uint64_t p, const RationalSystem& system) {
  const Field field = Must(PadicField::Create(p));
  std::vector<DiscPolynomial> equations;
  equations.reserve(system.equations.size());
  for (const Polynomial& f : system.equations) equations.emplace_back(Polynomial(field, f.terms()));
  return Must(Solve(field, system.dimension, equations,
                    {.projective = system.projective, .precision = 1, .limits = {.nodes = 300}}))
      .soluble;
}

// No prime that is called good, or is settled without a search, is one that a search refutes.
void GoodPrimesAreSoluble(Trial& trial) {
  const uint64_t bad = trial.Note("p", trial.Pick<uint64_t>({2, 3, 7, 29, 211, 1009, 1000003}));
  const RationalSystem system = BadAt(trial, bad);
  const Budget budget({});
  Effort effort(budget, 100'000'000);
  Random random(trial.Int(1, 1000));
  const std::optional<GoodPrimes> good = FindGoodPrimes(system, random, effort);
  trial.NonTrivialIf(good && SolubleOver(bad, system) == false);
  if (!good) return;
  for (const uint64_t p : std::vector<uint64_t>{bad, 2, 3, 5, 7, 11}) {
    if ((p > good->bound && good->multiple.Mod(p) != 0) || MeetsSmoothPoint(good->curve, p))
      HOLDS(SolubleOver(trial.Note("called good", p), system) != false);
  }
}

// The search for primes of any size agrees with Solve on those that both take.
void LargePrimesAgree(Trial& trial) {
  const uint64_t p =
      trial.Note("p", trial.Pick<uint64_t>({37, 1009, 1000003, 2305843009213693951}));
  const RationalSystem system = BadAt(trial, p);
  const Budget budget({});
  Effort effort(budget, 3'000'000);
  Random random(trial.Int(1, 1000));
  const std::optional<bool> large = IsSolubleAtLargePrime(system, p, random, effort);
  const std::optional<bool> usual = SolubleOver(p, system);
  trial.NonTrivialIf(large == false && usual == false);
  HOLDS(!large || !usual || large == usual);
}

// Let a and b vanish at one point. Then a^2 + b^2 + c has a real zero if the constant c is negative
// or 0, although it may be a tiny oval or a lone point. It has none if c is positive.
void RealPlaceIsRight(Trial& trial) {
  RationalSystem system{Must(PadicField::Create(2)), trial.Int(1, 3), false, {}};
  std::vector<Element> x(system.dimension);
  for (Element& c : x) c = system.field.FromRational({trial.Int(-9, 9), trial.Int(1, 3)});
  const auto through = [&](int degree) {
    const Polynomial f = SmallPolynomial(trial, system, degree);
    return f - Polynomial::Constant(system.field, f(x));
  };
  const int degree = trial.Int(1, 2);
  const Rational c(trial.Int(-1, 1), 1000);
  const Polynomial a = through(degree);
  const Polynomial f = a * a + through(degree).Pow(2) + system.Number(c);
  const Polynomial g = through(2);
  // With c < 0 only one equation is sure to have a solution.
  system.equations = {f};
  if (c.sign() >= 0 && trial.OneIn(2))
    system.equations = {f + g * system.Number(trial.Int(1, 3)), f - g};
  for (const Polynomial& equation : system.equations) trial.Note("equation", equation);
  const Budget budget({});
  Effort effort(budget, 3'000'000);
  Random random(trial.Int(1, 1000));
  const std::optional<bool> real = HasRealPoint(system, random, effort);
  trial.NonTrivialIf(real.has_value() && f.degree() > 0);
  HOLDS(!real || f.degree() < 1 || *real == (c.sign() <= 0));
}

// Hilbert's reciprocity law: a smooth conic has no point at an even number of places.
void ConicsObeyReciprocity(Trial& trial) {
  RationalSystem system{Must(PadicField::Create(2)), 3, true, {}};
  const std::vector<Rational> factors = {
      -1, 2, 3, 5, 7, 1009, Rational(2).Pow(89) - 1, Rational(2).Pow(127) - 1};
  Polynomial f = system.Number(0);
  for (int i = 0; i < 3; ++i) {
    Polynomial form = Polynomial::Variable(system.field, i);
    if (i < 2)
      form = form + Polynomial::Variable(system.field, i + 1) * system.Number(trial.Int(0, 3));
    f = f + form * form * system.Number(trial.Pick(factors) * factors[trial.Int(0, 5)]);
  }
  const Places places = Must(SolveEverywhere(3, {trial.Note("conic", f)}, {.projective = true}));
  trial.NonTrivialIf(places.soluble() == false);
  HOLDS(places.UndecidedAt().empty() && places.InsolubleAt().size() % 2 == 0);
}

}  // namespace

std::vector<Statement> PlaceStatements() {
  return {
      {"good-primes", "docs/solve.md", GoodPrimesAreSoluble},
      {"large-primes", "docs/solve.md", LargePrimesAgree},
      {"real-place", "docs/solve.md", RealPlaceIsRight},
      {"reciprocity", "docs/solve.md", ConicsObeyReciprocity},
  };
}

}  // namespace polydisc::internal
