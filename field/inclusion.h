#ifndef POLYDISC_FIELD_INCLUSION_H_
#define POLYDISC_FIELD_INCLUSION_H_

#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "field/element.h"
#include "field/field.h"

namespace polydisc {

// The map from a field K into a larger field L, such as from Q_2 into Q_4(2^(1/2)). It keeps sums,
// products and valuations.
//
// The one choice to make is the image of K's alpha, since its polynomial has several roots in L. If
// the residue fields have q and Q elements, it is the root whose first digit is L's alpha to the
// power (Q - 1)/(q - 1). Conway polynomials are defined so that there is such a root. If there is
// none, it is the root with the least first digit.
//
// If either field has a generator, then K's generator or p^(1/e) needs an image too. It is the
// first root of its polynomial in L that is recognised as an exact element, or else the first of
// all.
class Inclusion {
 public:
  // Fails unless both are p-adic or both Laurent with one base, their digits are rationals or have
  // one prime p, and L's residue degree and ramification index are multiples of K's. With a
  // generator, L must also have a root of K's polynomial: Q_2(i) and Q_2(2^(1/2)) do not hold each
  // other.
  static absl::StatusOr<Inclusion> Create(const Field& from, const Field& to);

  const Field& from() const { return from_; }
  const Field& to() const { return to_; }

  // The image of x. This fails if x involves alpha or a generator whose image is computed digit by
  // digit, and not as an exact Element. That is so for the alpha of Q_4 in Q_16. Use MapUpTo there.
  absl::StatusOr<Element> Map(const Element& x) const;

  // The digits of the image of x below the valuation v.
  Element MapUpTo(const Element& x, const Rational& v) const;

 private:
  // The image of one of the numbers that K's elements are written in.
  struct Image {
    Element value;

    // Empty if the value is exact. Otherwise Newton's iteration on this polynomial, whose constant
    // term is first, leads from the value to the image.
    std::vector<Rational> minimal = {};
  };

  Inclusion(Field from, Field to) : from_(std::move(from)), to_(std::move(to)) {}

  std::optional<Image> RootOf(const std::vector<Rational>& minimal,
                              const Rational& valuation) const;
  Element Refine(const Image& image, const Rational& v) const;
  Element Substitute(const Element& x, const Element& alpha, const Element& theta) const;

  Field from_;
  Field to_;
  Image alpha_;
  std::optional<Image> theta_;  // Of the generator or p^(1/e), if either field has a generator.
};

}  // namespace polydisc

#endif  // POLYDISC_FIELD_INCLUSION_H_
