#include "functions/pari.h"

#include <algorithm>
#include <map>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {

absl::StatusOr<std::string> ToPari(const Disc& disc) {
  const Field& field = disc.field();
  if (!field.has_finite_residue_field() || field.residue_field().degree() > 1 ||
      field.ramification() != 1)
    return internal::BadInput("PARI/GP's notation is for Q_p and F_p((t)), not ", field.name());
  const uint64_t p = field.residue_field().prime();
  const auto exact = [&](const Element& x) {
    return field.is_padic() ? x.ToString() : absl::StrCat("Mod(1, ", p, ")*(", x.ToString(), ")");
  };
  if (disc.is_point()) return exact(disc.center());
  const Rational known = disc.radius().CeilValuation(1) - (disc.is_rational() ? 0 : 1);
  const Element center = field.Truncate(disc.center(), known);
  return absl::StrCat(center.is_zero() && field.is_padic() ? "" : exact(center) + " + ", "O(",
                      field.is_padic() ? absl::StrCat(p) : "t", "^", known.ToString(), ")");
}

absl::StatusOr<std::string> ToPari(const DiscPolynomial& f, absl::Span<const std::string> names) {
  const Field& field = f.field();
  std::map<Monomial, Magnitude> radii;
  for (size_t k = 0; k < f.parts().size(); ++k) {
    for (const auto& [monomial, c] : f.parts()[k].polynomial.terms()) {
      Magnitude& radius = radii.try_emplace(monomial, field.Abs({})).first->second;
      if (k > 0) radius = std::max(radius, f.parts()[k].size * field.Abs(c));
    }
  }
  if (radii.empty()) return ToPari(Disc::Point(field, {}));
  // Any longer name could be one of GP's functions, and so could a capital, such as I or O. Only x
  // and y are sure to rank above the variable t of a series.
  const auto is_safe = [&](const std::string& name) {
    return field.is_padic() ? absl::ascii_islower(name[0]) &&
                                  name.find_first_not_of("0123456789", 1) == std::string::npos
                            : name == "x" || name == "y";
  };
  const std::vector<std::string> only = {"x"};
  if (!std::ranges::all_of(names, is_safe))
    names = names.size() == 1 ? absl::MakeSpan(only) : absl::Span<const std::string>();
  std::vector<std::string> terms;
  for (const auto& [monomial, radius] : radii) {
    const Element center = f.parts()[0].polynomial.Coefficient(monomial);
    ASSIGN_OR_RETURN(const std::string coefficient,
                     ToPari(Disc::FromRadius(field, center, radius)));
    const std::string power = Polynomial(field, {{monomial, field.One()}}).ToString(names);
    terms.push_back(absl::StrCat("(", coefficient, ")", monomial.degree() > 0 ? "*" + power : ""));
  }
  return absl::StrJoin(terms.rbegin(), terms.rend(), " + ");
}

}  // namespace polydisc
