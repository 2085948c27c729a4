#include "search/internal/lattice.h"

#include "absl/types/span.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {

Lattice Lattice::Of(const Polydisc& polydisc) {
  Lattice lattice{polydisc.center(), {}};
  for (int i = 0; i < polydisc.dimension(); ++i) {
    if (polydisc[i].is_point()) continue;
    const Field& field = polydisc[i].field();
    lattice.basis.emplace_back(polydisc.dimension())[i] =
        field.Monomial(polydisc[i].radius().CeilValuation(field.step()));
  }
  return lattice;
}

Lattice Lattice::Where(const Field& field, int n, absl::Span<const Congruence> congruences) {
  Lattice lattice = Of(Polydisc::Gauss(field, n));
  lattice.Restrict(field, congruences);
  return lattice;
}

std::vector<Element> Lattice::At(absl::Span<const Element> y) const {
  std::vector<Element> x = origin;
  for (size_t k = 0; k < basis.size(); ++k) AddMultiple(x, y[k], basis[k]);
  return x;
}

void Lattice::Restrict(const Field& field, absl::Span<const Congruence> congruences) {
  const Element pi = field.Monomial(field.step());
  for (const auto& [variable, digit, slopes] : congruences) {
    AddMultiple(origin, field.FromDigit(digit), basis[variable]);
    for (const auto& [other, slope] : slopes)
      AddMultiple(basis[other], field.FromDigit(slope), basis[variable]);
    for (Element& x : basis[variable]) x *= pi;
  }
}

}  // namespace polydisc::internal
