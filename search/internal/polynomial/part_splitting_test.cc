#include "search/internal/polynomial/part_splitting.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

Digit ValueAt(const ResidueField& field, const Reduction& f, const std::vector<Digit>& y) {
  Digit sum = 0;
  for (auto [monomial, digit] : f.terms) {
    for (const auto& [i, exponent] : monomial.powers())
      digit = field.Multiply(digit, field.Pow(y[i], exponent));
    sum = field.Add(sum, digit);
  }
  return sum;
}

// Powers and products of affine forms, norms from extensions, and plain polynomials. All have a
// multiple of pi added, so that they do not factor over the field itself.
Polynomial SingularPolynomial(const Field& field, Random& random, int n) {
  const auto any = [&](int degree) { return RandomPolynomial(field, random, n, degree); };
  const auto constant = [&] {
    return Polynomial::Constant(field, RandomInteger(field, random, 1));
  };
  Polynomial f = any(2);
  switch (random.Below(7)) {
    case 0:
      f = any(1).Pow(2) * (random.Below(2) == 0 ? any(1) : constant());
      break;
    case 1:
      f = any(1).Pow(2) - constant() * any(1).Pow(2);
      break;
    case 2:
      f = any(2).Pow(2) - constant() * any(2).Pow(2);
      break;
    case 3:
      f = any(1).Pow(3) - constant() * any(1).Pow(3);
      break;
    default:
      break;
  }
  return f + any(2) * field.Monomial(field.step());
}

// Whether a child, which is the part itself or its points on one hyperplane, holds the digits y.
// Its map tells: y is in it if the coordinate that was refined can be solved for.
bool Holds(const Part& child, const std::vector<Element>& y) {
  const Field& field = child.sum().levels.field();
  const std::vector<Element> x = child.At(y);
  for (size_t i = 0; i < y.size(); ++i) {
    if (field.Val(x[i] - y[i]) < field.step()) return false;
  }
  return true;
}

// The promise of part_splitting.h. A child answers for a point if every factor that it has closed
// at its full size is not 0 there.
TEST(Split, EveryPointIsInAChildThatChargesItNoMoreThanItsLoss) {
  Random random(1);
  int by_resultants = 0;
  int by_factors = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    const auto [name, n] = std::vector<std::pair<const char*, int>>{
        {"Q_37", 2}, {"Q_7", 3}, {"Q_37", 2}, {"Q_2", 3}, {"Q_9", 3}, {"Q_3", 1}}[round % 6];
    const Field field = K(name);
    std::vector<AbsoluteTerm> terms(1 + random.Below(3));
    for (AbsoluteTerm& term : terms) {
      term.factors = {{random.Below(8) == 0 ? RandomPolynomial(field, random, n, 1)
                                            : SingularPolynomial(field, random, n)}};
    }
    if (std::ranges::any_of(terms,
                            [](const auto& t) { return t.factors[0].polynomial.degree() < 1; }))
      continue;
    const FactoredSum sum = FactoredSum::Of(field, n, terms, Budget({}));
    const Budget budget({});
    const Part part = *Part::Of(sum, Polydisc::Gauss(field, n), budget);
    if (part.open_terms().empty()) continue;
    const int factor = EasiestFactor(part, part.open_terms()[0], true);
    const std::optional<Cover> cover = FindCover(part, factor, true);
    Split split = cover ? SplitByCover(part, *cover, budget) : Split{{}, FirstDigits(part, factor)};
    while (split.rest) {
      Split more = SplitByDigits(part, *split.rest, budget);
      split.children.insert(split.children.end(), more.children.begin(), more.children.end());
      split.rest = more.rest;
    }
    const Reduction& reduction = part.open_factor(factor)->reduction;
    if (cover && reduction.degree() > 1 && reduction.Variables().size() > 1)
      ++(cover->pins.size() > 1 ? by_resultants : by_factors);

    for (const std::vector<Digit>& digits : AllDigits(field.residue_field().size(), n)) {
      std::vector<int> vanishing;
      for (int k = 0; k < std::ssize(sum.factors); ++k) {
        const Part::Local* local = part.open_factor(k);
        if (local != nullptr && ValueAt(field.residue_field(), local->reduction, digits) == 0)
          vanishing.push_back(k);
      }
      std::vector<Element> y;
      y.reserve(n);
      for (const Digit digit : digits) y.push_back(field.FromDigit(digit));
      ASSERT_TRUE(std::ranges::any_of(
          split.children.rbegin(), split.children.rend(),
          [&](const std::optional<Part>& made) {
            const Part& child = *made;
            return Holds(child, y) && (vanishing.empty() || child.bound() <= LossAt(terms, y)) &&
                   std::ranges::none_of(vanishing, [&](int k) {
                     return child.open_factor(k) == nullptr && child.level(k) == part.level(k);
                   });
          }))
          << "round " << round << ", " << Show(terms);
    }
  }
  EXPECT_GT(by_resultants, 5);
  EXPECT_GT(by_factors, 20);
}

// Polynomials in many variables are first tried on a few. A factor may vanish on those, or be
// constant.
TEST(FactorReduction, FindsTheFactorsOfAProductInManyVariables) {
  Random random(3);
  for (int round = 0; round < Rounds(40); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_2" : "Q_3");
    const Levels levels(field);
    const auto reduce = [&](const Polynomial& f) {
      return Reduction::Of(levels, f, LeastLevel(levels, f));
    };
    const Polynomial a = RandomPolynomial(field, random, 20, 1 + round % 3 / 2);
    const Polynomial b = RandomPolynomial(field, random, round % 4 == 0 ? 20 : 2, 1);
    if (reduce(a).degree() == 0 || reduce(b).degree() == 0) continue;
    int factors = 0;
    const auto found = FactorReduction(field.residue_field(), reduce(a * b));
    for (const auto& [factor, multiplicity] : found.value()) factors += multiplicity;
    EXPECT_GE(factors, 2) << round;
  }
}

// With six variables or more, a lattice is put in all at once.
TEST(Part, KeepsItsFactorsSizesOnALattice) {
  Random random(1);
  const Budget budget({});
  for (int round = 0; round < Rounds(20); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_3" : "F_2((t))");
    constexpr int kUnknowns = 7;
    const FactoredSum sum = FactoredSum::Of(
        field, kUnknowns, HardTerms(field, random, kUnknowns, 3, 2 + round / 2 % 2), budget);
    std::vector<Congruence> steps;
    steps.reserve(size_t{2} * kUnknowns);
    for (int k = 0; k < 2 * kUnknowns; ++k)
      steps.push_back({k % (kUnknowns - round % 3), random.Below(field.residue_field().size())});
    const Part part = Part::Of(sum, Polydisc::Gauss(field, kUnknowns), budget)
                          ->Restrict(Lattice::Where(field, kUnknowns, steps), budget)
                          .value();
    std::vector<Element> y(kUnknowns);
    for (Element& x : y) x = RandomInteger(field, random, 3);
    for (int k = 0; k < std::ssize(sum.factors); ++k) {
      const Element value = sum.factors[k](part.At(y));
      if (const Part::Local* open = part.open_factor(k)) {
        ASSERT_EQ(value, open->polynomial(y) * sum.levels.Power(part.level(k))) << round;
      } else {
        ASSERT_EQ(sum.levels.Of(value), part.level(k)) << round;
      }
    }
  }
}

}  // namespace
}  // namespace polydisc::internal
