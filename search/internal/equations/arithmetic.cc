#include "search/internal/equations/arithmetic.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"

namespace polydisc::internal {

bool GradedOrder::operator()(const Monomial& a, const Monomial& b) const {
  if (a.degree() != b.degree()) return a.degree() < b.degree();
  return std::lexicographical_compare(a.powers().rbegin(), a.powers().rend(), b.powers().rbegin(),
                                      b.powers().rend(), std::greater());
}

std::optional<Monomial> Quotient(const Monomial& a, const Monomial& b) {
  for (const auto& [variable, exponent] : b.powers()) {
    if (a.exponent(variable) < exponent) return std::nullopt;
  }
  Monomial quotient = a;
  for (const auto& [variable, exponent] : b.powers())
    quotient = quotient.With(variable, a.exponent(variable) - exponent);
  return quotient;
}

Terms TermsOf(const Polynomial& f) {
  Terms terms = f.terms();
  std::ranges::sort(terms, GradedOrder(), &Polynomial::Term::monomial);
  return terms;
}

std::vector<int> VariablesOf(const std::vector<Terms>& system) {
  std::vector<int> variables;
  for (const Terms& f : system) {
    for (const Polynomial::Term& term : f) {
      for (const Monomial::Power& power : term.monomial.powers())
        variables.push_back(power.variable);
    }
  }
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

Terms Coefficients::Collect(Terms terms) const {
  std::ranges::sort(terms, GradedOrder(), &Polynomial::Term::monomial);
  const Element one = FromInteger(1);
  Terms sums;
  for (Polynomial::Term& term : terms) {
    if (!sums.empty() && sums.back().monomial == term.monomial) {
      AddProduct(sums.back().coefficient, one, term.coefficient);
    } else {
      sums.push_back(std::move(term));
    }
  }
  std::erase_if(sums, [](const Polynomial::Term& term) { return term.coefficient.is_zero(); });
  return sums;
}

Terms Coefficients::AddMultiple(Terms f, const Element& c, const Terms& g) const {
  Terms sum;
  sum.reserve(f.size() + g.size());
  auto next = f.begin();
  for (const auto& [monomial, coefficient] : g) {
    while (next != f.end() && GradedOrder()(next->monomial, monomial))
      sum.push_back(std::move(*next++));
    const bool shared = next != f.end() && next->monomial == monomial;
    sum.push_back(shared ? std::move(*next++) : Polynomial::Term{monomial, {}});
    AddProduct(sum.back().coefficient, c, coefficient);
    if (sum.back().coefficient.is_zero()) sum.pop_back();
  }
  std::move(next, f.end(), std::back_inserter(sum));
  return sum;
}

Terms Coefficients::Product(const Terms& f, const Terms& g) const {
  absl::flat_hash_map<Monomial, Element> sums;
  for (const auto& [a, c] : f) {
    for (const auto& [b, d] : g) AddProduct(sums[a * b], c, d);
  }
  Terms terms;
  terms.reserve(sums.size());
  for (auto& [monomial, c] : sums) terms.push_back({monomial, std::move(c)});
  return Collect(std::move(terms));
}

Terms Coefficients::Derivative(const Terms& f, int variable) const {
  Terms terms;
  for (const auto& [monomial, c] : f) {
    if (const int k = monomial.exponent(variable); k > 0)
      terms.push_back({monomial.With(variable, k - 1), Multiply(c, FromInteger(k))});
  }
  return Collect(std::move(terms));
}

Terms Coefficients::Evaluate(const Terms& f,
                             const std::vector<std::optional<Element>>& values) const {
  Terms terms = f;
  for (size_t t = 0; t < f.size(); ++t) {
    for (const auto& [i, exponent] : f[t].monomial.powers()) {
      if (i >= std::ssize(values) || !values[i]) continue;
      terms[t].monomial = terms[t].monomial.With(i, 0);
      Element square = *values[i];
      for (int rest = exponent; rest > 0; rest /= 2) {
        if (rest % 2 == 1) terms[t].coefficient = Multiply(terms[t].coefficient, square);
        if (rest > 1) square = Multiply(square, square);
      }
    }
  }
  return Collect(std::move(terms));
}

Terms Coefficients::Compose(const Terms& f, const std::vector<Terms>& values) const {
  std::vector<std::vector<Terms>> powers(values.size());
  Terms sum;
  for (const auto& [monomial, c] : f) {
    Terms product = {{{}, c}};
    for (const auto& [i, exponent] : monomial.powers()) {
      while (std::ssize(powers[i]) < exponent)
        powers[i].push_back(powers[i].empty() ? values[i] : Product(powers[i].back(), values[i]));
      product = Product(product, powers[i][exponent - 1]);
    }
    sum = AddMultiple(std::move(sum), FromInteger(1), product);
  }
  return sum;
}

Polynomial Compose(const Polynomial& f, const std::vector<Polynomial>& values) {
  std::vector<Terms> terms(values.size());
  std::ranges::transform(values, terms.begin(), TermsOf);
  return Polynomial(f.field(), ExactCoefficients(f.field()).Compose(f.terms(), terms));
}

int64_t Effort::Of(const Terms& f) { return f.empty() ? 1 : std::ssize(f) * Of(f[0].coefficient); }

std::optional<Terms> Dependencies::Add(Terms f, Terms label) {
  while (!f.empty()) {
    const auto row = rows_.find(f.back().monomial);
    if (row == rows_.end()) {
      // It is kept with the leading coefficient -1.
      const Element scale = arithmetic_.Negate(arithmetic_.Inverse(f.back().coefficient));
      rows_[f.back().monomial] = {arithmetic_.AddMultiple({}, scale, f),
                                  arithmetic_.AddMultiple({}, scale, label)};
      return std::nullopt;
    }
    const Element c = f.back().coefficient;
    f = arithmetic_.AddMultiple(std::move(f), c, row->second.first);
    label = arithmetic_.AddMultiple(std::move(label), c, row->second.second);
  }
  return label;
}

}  // namespace polydisc::internal
