#ifndef POLYDISC_GEOMETRY_DISC_H_
#define POLYDISC_GEOMETRY_DISC_H_

#include <iosfwd>
#include <string>
#include <utility>

#include "field/field.h"

namespace polydisc {

// A closed disc {z : |z - a| <= r} with its centre a in K, taken in the algebraic closure of K: a
// point of the tree B^1. It also stands for a number that is known to some digits.
//
// Any element of a disc is a centre of it. This class keeps the canonical one, the digits of a
// that all elements share, so equal discs compare and hash equal. Discs that meet in one operation
// must have equal fields.
class Disc {
 public:
  // B_H(center, v) = {z : val(z - center) >= v}. An infinite v gives a point.
  static Disc FromValuative(const Field& field, const Element& center, Valuation v);

  // B_B(center, r). Requires a finite r >= 0.
  static Disc FromAbsolute(const Field& field, const Element& center, const Real& r);

  static Disc FromRadius(const Field& field, const Element& center, Magnitude radius);
  static Disc Point(const Field& field, const Element& x) {
    return FromValuative(field, x, Valuation::Infinity());
  }

  // The closed unit disc.
  static Disc Gauss(const Field& field) { return FromValuative(field, {}, 0); }

  const Field& field() const { return field_; }
  const Element& center() const { return center_; }
  const Magnitude& radius() const { return radius_; }

  // Requires radius().has_valuation(), which only FromAbsolute and geodesics of d_B can break.
  const Valuation& valuative_radius() const { return radius_.valuation(); }
  Real absolute_radius() const { return radius_.absolute(); }

  bool is_point() const { return radius_.is_zero(); }

  // Whether the radius is the absolute value of an element of K. Points are rational.
  bool is_rational() const;

  bool Contains(const Element& x) const { return field_.Abs(x - center_) <= radius_; }
  bool Contains(const Disc& other) const {
    return other.radius_ <= radius_ && Contains(other.center_);
  }

  // The disc of another radius around the canonical centre.
  Disc WithRadius(Magnitude radius) const { return FromRadius(field_, center_, std::move(radius)); }

  // The largest rational disc inside this one. It has the same elements of K.
  Disc LargestRationalSubdisc() const;

  // The next smaller rational disc whose next digit is the given one. Requires a rational disc that
  // is not a point.
  Disc Child(const Element& digit) const;

  // "B(3,2)" with the valuative radius, a bare element for a point, and "B_abs(3,3/4)" with the
  // absolute radius if the valuative one is not rational.
  std::string ToString() const;

  friend bool operator==(const Disc& a, const Disc& b) {
    return a.radius_ == b.radius_ && a.center_ == b.center_;
  }

  template <typename H>
  friend H AbslHashValue(H state, const Disc& disc) {
    const bool plain = disc.radius_.has_valuation() && !disc.is_point();
    return H::combine(std::move(state), disc.center_, plain ? disc.valuative_radius().value() : 0);
  }

 private:
  Disc(Field field, Element center, Magnitude radius)
      : field_(std::move(field)), center_(std::move(center)), radius_(std::move(radius)) {}

  Field field_;
  Element center_;
  Magnitude radius_;
};

// The smallest disc that contains both.
Disc Join(const Disc& a, const Disc& b);

std::ostream& operator<<(std::ostream& out, const Disc& disc);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_DISC_H_
