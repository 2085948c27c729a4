#include "search/internal/equations/place.h"

#include <algorithm>

#include "field/internal/field_model.h"

namespace polydisc::internal {

int64_t Place::LeastLevel(const Polynomial& f) const {
  int64_t least = kInfiniteLevel;
  for (const Polynomial::Term& term : f.terms()) least = std::min(least, Level(term.coefficient));
  return least;
}

Terms Place::Reduce(const Polynomial& f) const {
  const int64_t least = LeastLevel(f);
  Terms terms;
  for (const auto& [monomial, c] : f.terms()) {
    if (Level(c) == least) terms.push_back({monomial, Leading(c, least)});
  }
  return Collect(std::move(terms));
}

Polynomial Place::LiftTerms(const Field& field, Terms f) const {
  for (Polynomial::Term& term : f) term.coefficient = Lift(term.coefficient);
  return Polynomial(field, std::move(f));
}

Element FieldPlace::Held(Digit digit) { return FieldModel::Wrap(Rational(digit)); }

Terms FieldPlace::TermsOf(const Reduction& reduction) {
  Terms terms;
  terms.reserve(reduction.terms.size());
  for (const auto& [monomial, digit] : reduction.terms) terms.push_back({monomial, Held(digit)});
  std::ranges::sort(terms, GradedOrder(), &Polynomial::Term::monomial);
  return terms;
}

Reduction FieldPlace::ReductionOf(const Terms& f) {
  Reduction reduction;
  for (const auto& [monomial, digit] : f) reduction.terms.emplace_back(monomial, NumberOf(digit));
  std::ranges::sort(reduction.terms, std::less(), [](const auto& term) { return term.first; });
  return reduction;
}

Element FieldPlace::FromInteger(int64_t n) const {
  const Digit size = static_cast<uint64_t>(std::abs(n)) % residues_.prime();
  return Held(n < 0 && size != 0 ? residues_.prime() - size : size);
}

void FieldPlace::AddProduct(Element& sum, const Element& a, const Element& b) const {
  sum = Held(residues_.Add(NumberOf(sum), residues_.Multiply(NumberOf(a), NumberOf(b))));
}

Element FieldPlace::Lift(const Element& digit) const {
  return NearestLift(levels_.field(), NumberOf(digit));
}

std::vector<Element> FieldPlace::Roots(const Terms& f) const {
  std::vector<Element> roots;
  for (const Digit root : ReductionOf(f).Roots(residues_)) roots.push_back(Held(root));
  return roots;
}

std::optional<std::vector<Terms>> FieldPlace::Factors(const Terms& f) const {
  const auto found = FactorReduction(residues_, ReductionOf(f));
  if (!found) return std::nullopt;
  std::vector<Terms> factors;
  for (const auto& [factor, multiplicity] : *found) factors.push_back(TermsOf(factor));
  return factors;
}

}  // namespace polydisc::internal
