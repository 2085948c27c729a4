#ifndef POLYDISC_FIELD_INCLUSION_H_
#define POLYDISC_FIELD_INCLUSION_H_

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
class Inclusion {
 public:
  // Fails unless both are p-adic or both Laurent with one base, their digits are rationals or have
  // one prime p, and L's residue degree and ramification index are multiples of K's.
  static absl::StatusOr<Inclusion> Create(const Field& from, const Field& to);

  const Field& from() const { return from_; }
  const Field& to() const { return to_; }

  // The image of x. This fails in one case: x involves alpha, and the fields are p-adic with
  // different residue degrees, such as Q_4 and Q_16. The image of alpha is then computed digit by
  // digit, and not as an exact Element. Use MapUpTo there.
  absl::StatusOr<Element> Map(const Element& x) const;

  // The digits of the image of x below the valuation v.
  Element MapUpTo(const Element& x, const Rational& v) const;

 private:
  Inclusion(Field from, Field to);

  Element Substitute(const Element& x, const Element& alpha) const;

  Field from_;
  Field to_;
  Element alpha_;  // The image of K's alpha, or its first digit if that is not exact.
  bool exact_ = true;
};

}  // namespace polydisc

#endif  // POLYDISC_FIELD_INCLUSION_H_
