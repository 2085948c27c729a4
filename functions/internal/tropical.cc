#include "functions/internal/tropical.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {

Magnitude RadialTerm::On(const Polydisc& polydisc) const {
  Magnitude value = size;
  for (const Monomial::Power& power : monomial.powers())
    value = value * polydisc[power.variable].radius().Pow(power.exponent);
  return value;
}

std::vector<RadialTerm> RadialTerms(const DiscPolynomial& f, absl::Span<const Element> center) {
  std::map<Monomial, Magnitude> sizes;
  for (const DiscPolynomial::Part& part : f.parts()) {
    const Polynomial shifted = part.polynomial.Recenter(center);
    for (const Polynomial::Term& term : shifted.terms()) {
      const Magnitude size = part.size * f.field().Abs(term.coefficient);
      Magnitude& largest = sizes.emplace(term.monomial, size).first->second;
      largest = std::max(largest, size);
    }
  }
  std::vector<RadialTerm> terms;
  terms.reserve(sizes.size());
  for (const auto& [monomial, size] : sizes) terms.push_back({monomial, size});
  return terms;
}

std::vector<RadialTerm> LeadingTerms(const DiscPolynomial& f, const Tangent& tangent) {
  const Polydisc& at = tangent.at();
  std::vector<Element> center;
  center.reserve(at.dimension());
  for (int i = 0; i < at.dimension(); ++i) center.push_back(tangent.direction(i).Center(at[i]));
  std::vector<RadialTerm> terms = RadialTerms(f, center);
  Magnitude largest = f.field().Abs({});
  for (const RadialTerm& term : terms) largest = std::max(largest, term.On(at));
  std::erase_if(terms, [&](const RadialTerm& term) { return term.On(at) < largest; });
  return terms;
}

std::vector<Real> InTime(const RadialTerm& term, absl::Span<const Real> start,
                         absl::Span<const Real> velocity) {
  std::vector<Real> product = {term.size.absolute()};
  for (const auto& [i, exponent] : term.monomial.powers()) {
    for (int repeat = 0; repeat < exponent; ++repeat) {
      product.emplace_back();
      for (size_t k = product.size(); k-- > 0;)
        product[k] = product[k] * start[i] + (k > 0 ? product[k - 1] * velocity[i] : 0);
    }
  }
  while (!product.empty() && product.back().is_zero()) product.pop_back();
  return product;
}

}  // namespace polydisc::internal
