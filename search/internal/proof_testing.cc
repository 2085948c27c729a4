#include "search/internal/proof_testing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "field/support/first_numbers.h"
#include "search/internal/words/dense_monomials.h"

namespace polydisc::internal {
namespace {

// The loss at x, and the part of it that digits from the valuation `known` on cannot change.
std::pair<Real, Real> LossAndSettled(const std::vector<AbsoluteTerm>& terms,
                                     const std::vector<Element>& x, const Rational& known) {
  std::pair<Real, Real> sums;
  for (const AbsoluteTerm& term : terms) {
    Real value = term.weight;
    bool settled = true;
    for (const auto& [f, power] : term.factors) {
      const Magnitude size = f.field().Abs(f(x));
      value *= size.Pow(power).absolute();
      settled &= size.valuation() < known;
    }
    sums.first += value;
    if (settled) sums.second += value;
  }
  return sums;
}

}  // namespace

int Rounds(int usual) { return usual * TestMultiplier(); }

std::vector<std::vector<Digit>> AllDigits(uint64_t q, int count) {
  std::vector<std::vector<Digit>> all(1, std::vector<Digit>(count));
  for (int i = 0; i < count; ++i) {
    for (size_t k = 0, end = all.size() * (q - 1); k < end; ++k) {
      all.push_back(std::vector(all[k]));
      ++all.back()[i];
    }
  }
  return all;
}

Element RandomInteger(const Field& field, Random& random, int digits) {
  std::vector<Digit> all(digits);
  for (Digit& digit : all) digit = random.Below(field.residue_field().size());
  return field.FromDigits(all, 0);
}

Polynomial RandomPolynomial(const Field& field, Random& random, int unknowns, int degree,
                            int sparseness) {
  const DenseMonomials monomials(unknowns, degree);
  while (true) {
    std::vector<Polynomial::Term> terms;
    for (size_t i = 0; i < monomials.size(); ++i) {
      if (i == 0 || random.Below(sparseness) == 0)
        terms.push_back({monomials[i], RandomInteger(field, random, 3)});
    }
    if (Polynomial f(field, std::move(terms)); f.degree() > 0) return f;
  }
}

std::vector<AbsoluteTerm> HardTerms(const Field& field, Random& random, int unknowns, int terms,
                                    int degree) {
  const auto one_in = [&](int n) { return random.Below(n) == 0; };
  const auto pi_to = [&](uint64_t level) { return field.Monomial(level * field.step()); };
  const int sparseness = one_in(3) ? unknowns : 1;
  const bool planted = one_in(3);
  const bool mixed = one_in(3);
  const bool products = degree > 1 && one_in(4);
  std::vector<Polynomial> shared;
  for (int i = one_in(2) ? 1 + static_cast<int>(random.Below(unknowns)) : 0; i > 0; --i)
    shared.push_back(RandomPolynomial(field, random, unknowns, degree, sparseness));
  std::vector<Element> zero(unknowns);
  for (Element& x : zero) x = RandomInteger(field, random, 3);
  const auto draw = [&] {
    Polynomial f = RandomPolynomial(field, random, unknowns, one_in(4) ? 1 : degree, sparseness);
    if (!shared.empty()) {
      const Polynomial near = shared[random.Below(shared.size())] + f * pi_to(1);
      if (near.degree() > 0) f = near;
    }
    if (planted) f = f + Polynomial::Constant(field, pi_to(random.Below(12)) - f(zero));
    return mixed && one_in(3) ? f * pi_to(1 + random.Below(2)) : f;
  };
  std::vector<AbsoluteTerm> sum(terms);
  for (AbsoluteTerm& term : sum) {
    if (mixed) term.weight = Rational(1 + static_cast<int>(random.Below(20)), 3);
    for (int k = products && one_in(2) ? 2 : 1; k > 0; --k)
      term.factors.push_back({draw(), !mixed || one_in(2) ? Rational(1)
                                      : one_in(8)         ? Rational(1, 2)
                                                          : 2});
  }
  return sum;
}

std::vector<AbsoluteTerm> SparseTerms(const Field& field, Random& random, int unknowns, int terms) {
  const auto one_in = [&](int n) { return random.Below(n) == 0; };
  const bool is_signed = one_in(2);
  const bool only_differences = one_in(6);
  const bool is_affine = only_differences || one_in(2);
  const bool has_powers = one_in(4);
  const int digits = one_in(3) ? 1 : 2;
  const auto constant = [&] {
    return Polynomial::Constant(field, RandomInteger(field, random, digits));
  };
  const auto x = [&](int i) { return Polynomial::Variable(field, i); };
  std::vector<AbsoluteTerm> sum;
  std::vector<int> order = FirstNumbers(unknowns);
  for (int t = 0; t < std::max(terms, unknowns); ++t) {
    random.Shuffle(order);
    std::swap(order[0], *std::ranges::find(order, t % unknowns));
    Polynomial f = x(order[0]) - x(order[1]) - (one_in(2) ? constant() : Polynomial(field));
    if (!only_differences && one_in(2)) {
      f = RandomPolynomial(field, random, 1 + static_cast<int>(random.Below(3)), is_affine ? 1 : 2,
                           2)
              .Renumber(order);
      if (f.DegreeIn(order[0]) < 1) f = f + x(order[0]);
    }
    AbsoluteTerm& term = sum.emplace_back(AbsoluteTerm{Rational(one_in(2) ? 2 : 1, 2), {{f}}});
    if (is_signed && one_in(2)) term.weight = -term.weight;
    if (has_powers && one_in(3)) term.factors[0].power = one_in(3) ? Rational(1, 2) : 2;
    if (!is_affine && one_in(8)) term.factors.push_back({x(order[2]) - constant()});
  }
  const int64_t heavy = one_in(2) ? 1 : 1 + static_cast<int64_t>(random.Below(6));
  for (int i = 0; i < unknowns && !only_differences; ++i) {
    for (uint64_t k = random.Below(3); k > 0; --k) {
      const Element slope = field.Monomial(one_in(6) ? field.step() : 0);
      sum.push_back({one_in(8) ? 1 : heavy, {{x(i) * slope - constant()}}});
    }
  }
  return sum;
}

Real LeastOnGrid(const std::vector<AbsoluteTerm>& terms, int unknowns,
                 const std::vector<Element>& values) {
  // Floating point finds the best point, from a table for each term. Its loss is then exact.
  std::vector<std::vector<int>> scopes;
  std::vector<std::vector<double>> tables;
  std::vector<Element> x(unknowns);
  for (const AbsoluteTerm& term : terms) {
    std::set<int> own;
    for (const AbsoluteTerm::Factor& factor : term.factors)
      for (const int i : factor.polynomial.Variables()) own.insert(i);
    const std::vector<int>& scope = scopes.emplace_back(own.begin(), own.end());
    std::vector<double>& table = tables.emplace_back(std::pow(values.size(), scope.size()));
    for (size_t index = 0; index < table.size(); ++index) {
      for (size_t k = scope.size(), rest = index; k-- > 0; rest /= values.size())
        x[scope[k]] = values[rest % values.size()];
      table[index] = LossAt({term}, x).ToDouble();
    }
  }
  double least = HUGE_VAL;
  for (const std::vector<Digit>& choice : AllDigits(values.size(), unknowns)) {
    double loss = 0;
    for (size_t t = 0; t < terms.size(); ++t) {
      size_t index = 0;
      for (const int i : scopes[t]) index = index * values.size() + choice[i];
      loss += tables[t][index];
    }
    if (loss >= least) continue;
    least = loss;
    for (int i = 0; i < unknowns; ++i) x[i] = values[choice[i]];
  }
  return LossAt(terms, x);
}

Objective AnyExpression(const std::vector<Objective>& leaves, Random& random, int depth) {
  const auto constant = [&] {
    return Objective::Constant(leaves[0].field(),
                               Rational(static_cast<int64_t>(random.Below(8)) - 2, 3));
  };
  if (depth == 0) return random.Below(4) == 0 ? constant() : leaves[random.Below(leaves.size())];
  const Objective a = AnyExpression(leaves, random, depth - 1);
  const Objective b = AnyExpression(leaves, random, static_cast<int>(random.Below(depth)));
  const std::array<Rational, 8> powers = {
      2, 3, -1, -2, 0, Rational(1, 2), Rational(-1, 2), Rational(3, 2)};
  switch (random.Below(16)) {
    case 0:
      return a - b;
    case 1:
      return a / b;
    case 2:
      return b / a;
    case 3:
      return -a;
    case 4:
      return Abs(a);
    case 5:
      return Log(a);
    case 6:
      return Exp(Tanh(a));
    case 7:
      return random.Below(2) == 0 ? Sigmoid(a) : Tanh(a);
    case 8:
      return a.Pow(powers[random.Below(powers.size())]);
    case 9:
      return Min(a, b);
    case 10:
    case 11:
      return Max(b, a);
    case 12:
    case 13:
      return a * b;
    default:
      return a + b;
  }
}

Real LossAt(const std::vector<AbsoluteTerm>& terms, const std::vector<Element>& x) {
  return LossAndSettled(terms, x, 0).first;
}

std::string Show(const std::vector<AbsoluteTerm>& terms) {
  std::string text = terms[0].factors[0].polynomial.field().name() + ": 0";
  for (const AbsoluteTerm& term : terms) {
    absl::StrAppend(&text, " + ", term.weight.ToString());
    for (const auto& [f, power] : term.factors)
      absl::StrAppend(&text, "*|", f.ToString(), "|^(", power.ToString(), ")");
  }
  return text;
}

Real LeastByExhaustion(const std::vector<AbsoluteTerm>& terms, int unknowns, int most_points) {
  struct Prefix {
    std::vector<Element> x;
    Real settled;
  };
  const Field& field = terms[0].factors[0].polynomial.field();
  const std::vector<std::vector<Digit>> digits = AllDigits(field.residue_field().size(), unknowns);
  Real least = Real::Infinity();
  std::vector<Prefix> prefixes = {{std::vector<Element>(unknowns), 0}};
  for (int level = 0; level < 12 && !prefixes.empty(); ++level) {
    most_points -= static_cast<int>(prefixes.size() * digits.size());
    if (most_points < 0 && level > 0) break;
    const Element scale = field.Monomial(level * field.step());
    std::vector<Prefix> longer;
    for (const Prefix& prefix : prefixes) {
      for (const std::vector<Digit>& next : digits) {
        std::vector<Element> x = prefix.x;
        for (int i = 0; i < unknowns; ++i) x[i] += field.FromDigit(next[i]) * scale;
        auto [loss, settled] = LossAndSettled(terms, x, (level + 1) * field.step());
        least = std::min(least, loss);
        if (settled < least) longer.push_back({std::move(x), std::move(settled)});
      }
    }
    std::erase_if(longer, [&](const Prefix& prefix) { return prefix.settled >= least; });
    prefixes = std::move(longer);
  }
  return least;
}

}  // namespace polydisc::internal
