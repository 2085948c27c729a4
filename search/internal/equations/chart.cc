#include "search/internal/equations/chart.h"

#include <algorithm>
#include <climits>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "search/internal/polynomial/change_of_variables.h"
#include "search/internal/words/dense_monomials.h"

namespace polydisc::internal {
namespace {

// Narrowing by a polynomial that is not linear can raise the degree. Past these sizes a step costs
// more than going through digits.
constexpr int kHighestNarrowedDegree = 40;
constexpr double kMostNarrowedTerms = 20'000;

// The degree in the first n variables.
int DegreeAmong(const Monomial& monomial, int n) {
  int degree = 0;
  for (const auto& [i, exponent] : monomial.powers()) degree += i < n ? exponent : 0;
  return degree;
}

// Gives the variable i of each term the exponent exponent_of(d), where d is the term's degree in
// the first n variables. The variables before `smaller` are then multiplied by pi.
template <typename ExponentOf>
Polynomial Regrade(const Place& place, const Polynomial& f, int n, int i, int smaller,
                   const ExponentOf& exponent_of) {
  Terms terms = f.terms();
  for (auto& [monomial, c] : terms) {
    monomial = monomial.With(i, exponent_of(DegreeAmong(monomial, n)));
    c *= place.Power(DegreeAmong(monomial, smaller));
  }
  return Polynomial(f.field(), std::move(terms));
}

// A variable from `first` on that h has only in a term of degree 1, the leading one if it can be.
std::optional<int> LoneVariable(const Terms& h, int first) {
  for (auto term = h.rbegin(); term != h.rend(); ++term) {
    if (term->monomial.degree() != 1) continue;
    const int x = term->monomial.powers()[0].variable;
    const auto has_it = [x](const Polynomial::Term& t) { return t.monomial.exponent(x) > 0; };
    if (x >= first && std::ranges::count_if(h, has_it) == 1) return x;
  }
  return std::nullopt;
}

}  // namespace

Chart Chart::At(const std::vector<Polynomial>& values) const {
  Chart moved = *this;
  for (Polynomial& f : moved.equations) f = Compose(f, values);
  for (Polynomial& f : moved.coordinates) f = Compose(f, values);
  return moved;
}

std::vector<Polynomial> Identity(const Field& field, int n) {
  std::vector<Polynomial> variables;
  variables.reserve(n);
  for (int i = 0; i < n; ++i) variables.push_back(Polynomial::Variable(field, i));
  return variables;
}

std::vector<Chart> ChartsOfSpace(const Place& place, const Field& field,
                                 const std::vector<Polynomial>& equations, int n) {
  std::vector<Chart> charts = {{n, equations, Identity(field, n)}};
  charts[0].coordinates.push_back(Polynomial::Constant(field, field.One()));
  // In chart i, X_i = 1 is the first of the largest, and the variable i stands for t/pi.
  for (int i = 0; i < n; ++i) {
    Chart chart{n, {}, {}};
    for (const Polynomial& f : equations) {
      int top = 0;
      for (const Polynomial::Term& term : f.terms())
        top = std::max(top, DegreeAmong(term.monomial, n));
      chart.equations.push_back(Regrade(place, f, n, i, i + 1, [top](int d) { return top - d; }));
    }
    for (const Polynomial& x : charts[0].coordinates)
      chart.coordinates.push_back(Regrade(place, x, n, i, i + 1, [](int d) { return 1 - d; }));
    charts.push_back(std::move(chart));
  }
  return charts;
}

std::vector<Chart> BlowUp(const Place& place, const Chart& chart) {
  const int n = chart.dimension;
  // If the lowest terms of two equations are alike, their difference can be divided further.
  std::vector<Polynomial> equations;
  for (Polynomial f : chart.equations) {
    for (size_t k = 0; k < equations.size() && !f.is_zero();) {
      const Polynomial::Term& lowest = equations[k++].terms()[0];
      if (lowest.monomial != f.terms()[0].monomial) continue;
      f = f - equations[k - 1] * (f.terms()[0].coefficient / lowest.coefficient);
      k = 0;
    }
    if (!f.is_zero()) equations.push_back(std::move(f));
  }
  std::vector<Chart> charts(n, {n, {}, {}});
  for (int i = 0; i < n; ++i) {
    for (const Polynomial& f : equations) {
      int least = INT_MAX;
      for (const Polynomial::Term& term : f.terms())
        least = std::min(least, DegreeAmong(term.monomial, n));
      charts[i].equations.push_back(
          Regrade(place, f, n, i, i, [least](int d) { return d - least; }));
    }
    for (const Polynomial& x : chart.coordinates)
      charts[i].coordinates.push_back(Regrade(place, x, n, i, i, [](int d) { return d; }));
  }
  return charts;
}

std::optional<Chart> Narrow(const Place& place, Chart chart, const Locus& locus) {
  const Field field = chart.coordinates[0].field();
  const Element pi = place.Power(1);
  for (const Terms& digits : locus) {
    const Polynomial h = place.LiftTerms(field, digits);
    const std::optional<int> lone =
        LoneVariable(digits, h.degree() == 1 ? 0 : chart.dimension - chart.links);
    if (!lone) {
      const int u = chart.dimension++;
      ++chart.links;
      for (Polynomial& f : chart.equations) f = Rewrite(f, h, u).Shift(u, {}, pi);
      chart.equations.push_back(h - Polynomial::Variable(field, u) * pi);
      continue;
    }
    const Polynomial x = Polynomial::Variable(field, *lone);
    const Polynomial value = x + (x * pi - h) * h.Coefficient(Monomial::Of(*lone)).Inverse();
    for (std::vector<Polynomial>* list : {&chart.equations, &chart.coordinates}) {
      for (Polynomial& f : *list) {
        const int degree = f.degree() + f.DegreeIn(*lone) * (h.degree() - 1);
        if (h.degree() > 1 && (degree > kHighestNarrowedDegree ||
                               DenseMonomials::Count(chart.dimension, degree) > kMostNarrowedTerms))
          return std::nullopt;
        if (!f.is_zero()) f = f.Substitute(*lone, value);
      }
    }
  }
  return chart;
}

std::optional<std::vector<Polynomial>> Recombine(const Place& place,
                                                 std::vector<Polynomial> equations,
                                                 const std::vector<Terms>& reductions) {
  absl::flat_hash_set<Monomial> leads;
  for (const Terms& reduction : reductions) leads.insert(reduction.back().monomial);
  if (leads.size() == reductions.size()) return std::nullopt;
  // Each equation loses the leading monomials of those before it, exactly and not only modulo pi.
  std::vector<Monomial> pivots(equations.size());
  for (size_t k = 0; k < equations.size(); ++k) {
    Polynomial& f = equations[k];
    for (size_t j = 0; j < k; ++j) {
      const Element c = f.Coefficient(pivots[j]);
      if (!equations[j].is_zero() && !c.is_zero())
        f = f - equations[j] * (c / equations[j].Coefficient(pivots[j]));
    }
    if (f.is_zero()) continue;
    pivots[k] = place.Reduce(f).back().monomial;
    // Whole numbers with no common factor keep the later arithmetic cheap.
    Rational common;
    for (const Polynomial::Term& term : f.terms())
      common = term.coefficient.is_rational() ? Gcd(common, term.coefficient.rational()) : common;
    f = f *
        (common.is_zero() ? f.Coefficient(pivots[k]) : f.field().FromRational(common)).Inverse();
  }
  return equations;
}

}  // namespace polydisc::internal
