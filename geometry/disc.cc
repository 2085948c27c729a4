#include "geometry/disc.h"

#include <algorithm>
#include <ostream>

#include "field/support/check.h"

namespace polydisc {

Disc Disc::FromValuative(const Field& field, const Element& center, Valuation v) {
  return FromRadius(field, center, Magnitude::FromValuation(field.base(), std::move(v)));
}

Disc Disc::FromAbsolute(const Field& field, const Element& center, const Real& r) {
  return FromRadius(field, center, Magnitude::FromAbsolute(field.base(), r));
}

Disc Disc::FromRadius(const Field& field, const Element& center, Magnitude radius) {
  // The elements of K in the disc share exactly the digits below its valuative radius.
  Element canonical =
      radius.is_zero() ? center : field.Truncate(center, radius.CeilValuation(field.step()));
  return {field, std::move(canonical), std::move(radius)};
}

bool Disc::is_rational() const {
  return is_point() || (radius_.has_valuation() && field_.InValueGroup(valuative_radius().value()));
}

Disc Disc::LargestRationalSubdisc() const {
  if (is_rational()) return *this;
  return {field_, center_,
          Magnitude::FromValuation(field_.base(), radius_.CeilValuation(field_.step()))};
}

Disc Disc::Child(const Element& digit) const {
  POLYDISC_CHECK(is_rational() && !is_point());
  const Rational& v = valuative_radius().value();
  return FromValuative(field_, center_ + digit * field_.Monomial(v), v + field_.step());
}

Element Disc::ShortCenter() const {
  if (is_point() || !field_.generator()) return center_;
  Element shorter = field_.Shorten(center_, radius_.CeilValuation(field_.step()));
  return shorter.Bits() < center_.Bits() ? shorter : center_;
}

std::string Disc::ToString() const {
  if (is_point()) return center_.ToString();
  const std::string center = ShortCenter().ToString();
  if (!radius_.has_valuation()) return "B_abs(" + center + "," + absolute_radius().ToString() + ")";
  return "B(" + center + "," + valuative_radius().ToString() + ")";
}

Disc Join(const Disc& a, const Disc& b) {
  return a.WithRadius(std::max({a.radius(), b.radius(), a.field().Abs(a.center() - b.center())}));
}

std::ostream& operator<<(std::ostream& out, const Disc& disc) { return out << disc.ToString(); }

}  // namespace polydisc
