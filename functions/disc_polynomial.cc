#include "functions/disc_polynomial.h"

#include <algorithm>

namespace polydisc {

DiscPolynomial::DiscPolynomial(Polynomial f) {
  const Base base = f.field().base();
  parts_.push_back({std::move(f), Magnitude::FromValuation(base, 0)});
}

DiscPolynomial DiscPolynomial::FromTerms(const Field& field,
                                         const std::vector<std::pair<Monomial, Disc>>& terms) {
  std::vector<Polynomial::Term> centers;
  centers.reserve(terms.size());
  for (const auto& [monomial, disc] : terms) centers.push_back({monomial, disc.center()});
  DiscPolynomial f(Polynomial(field, std::move(centers)));
  for (const auto& [monomial, disc] : terms)
    f.AddUnknown(Polynomial(field, {{monomial, field.One()}}), disc.radius());
  return f;
}

void DiscPolynomial::AddUnknown(Polynomial f, Magnitude size) {
  if (!f.is_zero() && !size.is_zero()) parts_.push_back({std::move(f), std::move(size)});
}

Magnitude DiscPolynomial::Abs(const Polydisc& polydisc) const {
  Magnitude largest = field().Abs({});
  for (const Part& part : parts_)
    largest = std::max(largest, part.size * part.polynomial.Abs(polydisc));
  return largest;
}

}  // namespace polydisc
