// Discs of a valued field K (see field/field.h), and the tree that they form. docs/concepts.md has
// pictures.
//
// The disc B(a,v) is the set of all z with val(z - a) >= v: the numbers whose digits below the
// place v are those of a. Its radius can be given in two units. The valuative radius is v, which
// grows as the disc shrinks. The absolute radius is b^-v, where b is the field's base. Over Q_2,
// B(3,2) holds the numbers that are 3 mod 4, and its absolute radius is 1/4.
//
// Two discs are either nested or disjoint, so the discs form a tree, called B^1. Fixing one more
// digit leads to a child: B(3,2) has the children B(3,3) and B(7,3). An element of K is a disc of
// absolute radius 0, called a point, at the end of an endless branch.
//
// A disc is "rational" if its radius is the absolute value of an element of K. Over Q_2 that means
// an integer v, or a point. The other, "irrational" discs fill the edges of the tree: B(0,1/2) lies
// between B(0,0) and B(0,1). It holds the same elements of Q_2 as B(0,1), yet it is a different
// disc, because z ranges over the algebraic closure of K, and only B(0,1/2) holds 2^(1/2).

#ifndef POLYDISC_GEOMETRY_DISC_H_
#define POLYDISC_GEOMETRY_DISC_H_

#include <iosfwd>
#include <string>
#include <utility>

#include "field/field.h"

namespace polydisc {

// A closed disc with a centre in K. It also stands for a number that is known to some digits.
//
// Any element of a disc is a centre of it. This class keeps the canonical one, which has only the
// digits that all elements share: B(7,2) over Q_2 is held as B(3,2). So equal discs compare and
// hash equal. Discs that meet in one operation must have equal fields.
class Disc {
 public:
  // {z : val(z - center) >= v}. An infinite v gives a point.
  static Disc FromValuative(const Field& field, const Element& center, Valuation v);

  // {z : |z - center| <= r}. Requires a finite r >= 0.
  static Disc FromAbsolute(const Field& field, const Element& center, const Real& r);

  static Disc FromRadius(const Field& field, const Element& center, Magnitude radius);
  static Disc Point(const Field& field, const Element& x) {
    return FromValuative(field, x, Valuation::Infinity());
  }

  // The unit disc B(0,0) = {z : |z| <= 1}, also called the Gauss point of the tree.
  static Disc Gauss(const Field& field) { return FromValuative(field, {}, 0); }

  const Field& field() const { return field_; }
  const Element& center() const { return center_; }
  const Magnitude& radius() const { return radius_; }

  // The centre that is printed. It is center(), unless the field has a generator: a sum of digits
  // can have far longer coefficients there than another element of the disc.
  Element ShortCenter() const;

  // Requires radius().has_valuation(). That fails only for an absolute radius that is no rational
  // power of the base, such as 3/4 over Q_2. FromAbsolute and moves in the metric d_B make those.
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

  // The child that has `digit` at the first place which this disc leaves open. Over Q_2, child 1 of
  // B(3,2) is B(3 + 1*2^2, 3). Requires a rational disc that is not a point.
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

// The smallest disc that contains both: their lowest common ancestor in the tree. Over Q_2, the
// join of the points 1 and 5 is B(1,2).
Disc Join(const Disc& a, const Disc& b);

std::ostream& operator<<(std::ostream& out, const Disc& disc);

}  // namespace polydisc

#endif  // POLYDISC_GEOMETRY_DISC_H_
