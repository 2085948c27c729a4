#include "geometry/extension.h"

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

// The digit of the smaller field that maps to this digit of the larger one, if there is one.
std::optional<Element> DigitBelow(const Inclusion& inclusion, const Element& digit) {
  const Field& to = inclusion.to();
  if (!to.has_finite_residue_field()) return digit;
  // The inclusion fixes F_p, so both digits have the same minimal polynomial over F_p. That is the
  // product of x - c over the conjugates c = digit, digit^p, digit^(p^2), .... Try each of its
  // roots in the smaller field.
  const ResidueField& residues = to.residue_field();
  const Digit first = to.ToDigit(digit);
  std::vector<Digit> minimal = {1};
  Digit conjugate = first;
  do {
    minimal.insert(minimal.begin(), 0);
    for (size_t i = 0; i + 1 < minimal.size(); ++i) {
      minimal[i] = residues.Subtract(minimal[i], residues.Multiply(conjugate, minimal[i + 1]));
    }
    conjugate = residues.Pow(conjugate, residues.prime());
  } while (conjugate != first);
  for (const Digit root : inclusion.from().residue_field().Roots(minimal)) {
    Element candidate = inclusion.from().FromDigit(root);
    if (inclusion.MapUpTo(candidate, to.step()) == digit) return candidate;
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<Disc> Extend(const Inclusion& inclusion, const Disc& disc) {
  const Field& to = inclusion.to();
  if (disc.is_point()) {
    ASSIGN_OR_RETURN(const Element image, inclusion.Map(disc.center()));
    return Disc::Point(to, image);
  }
  return Disc::FromRadius(
      to, inclusion.MapUpTo(disc.center(), disc.radius().CeilValuation(to.step())), disc.radius());
}

std::optional<Disc> Restrict(const Inclusion& inclusion, const Disc& disc) {
  const Field& from = inclusion.from();
  const Field& to = inclusion.to();
  const Rational end = disc.radius().CeilValuation(to.step());
  // Build a centre in the smaller field digit by digit. Each round cancels the leading digit of the
  // difference. If the smaller field lacks that place or that digit, none of its elements is
  // closer.
  for (Element center;;) {
    const Element rest = disc.center() - inclusion.MapUpTo(center, end);
    const Valuation v = to.Val(rest);
    if (v >= end) return Disc::FromRadius(from, center, disc.radius());
    if (!from.InValueGroup(v.value())) return std::nullopt;
    // The smaller field's pi^v need not be the larger one's.
    const Element place = inclusion.MapUpTo(from.Monomial(v.value()), v.value() + to.step());
    const std::optional<Element> digit = DigitBelow(inclusion, to.DigitAt(rest / place, 0));
    if (!digit) return std::nullopt;
    center += *digit * from.Monomial(v.value());
  }
}

absl::StatusOr<std::vector<Direction>> NewDirections(const Inclusion& inclusion, const Disc& disc) {
  if (disc.is_point() || (!disc.field().has_finite_residue_field() && disc.is_rational()))
    return std::vector<Direction>();
  ASSIGN_OR_RETURN(const Disc extended, Extend(inclusion, disc));
  ASSIGN_OR_RETURN(std::vector<Direction> directions, DirectionsAt(extended));
  ASSIGN_OR_RETURN(const std::vector<Direction> old, DirectionsAt(disc));
  // Take a step along each old direction, and see which direction that is over the larger field.
  absl::flat_hash_set<Element> taken;
  const Magnitude inner = disc.radius() * Magnitude::FromValuation(disc.field().base(), 1);
  for (const Direction& direction : old) {
    if (direction.is_outward()) continue;
    ASSIGN_OR_RETURN(
        const Disc beyond,
        Extend(inclusion, Disc::FromRadius(disc.field(), direction.Center(disc), inner)));
    taken.insert(Direction::Between(extended, beyond).digit());
  }
  std::erase_if(directions,
                [&](const Direction& d) { return d.is_outward() || taken.contains(d.digit()); });
  return directions;
}

}  // namespace polydisc
