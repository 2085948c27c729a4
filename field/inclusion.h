#ifndef POLYDISC_FIELD_INCLUSION_H_
#define POLYDISC_FIELD_INCLUSION_H_

#include "absl/status/statusor.h"
#include "field/element.h"
#include "field/field.h"

namespace polydisc {

// The inclusion of a field K in an extension L, such as Q_2 in Q_4(2^(1/2)). It keeps valuations.
// K's alpha goes to the root of its polynomial that Conway's compatibility rule names, or else to
// the first root.
class Inclusion {
 public:
  // Fails unless both are p-adic or both Laurent with one base, and L's residue degree and
  // ramification index are multiples of K's.
  static absl::StatusOr<Inclusion> Create(const Field& from, const Field& to);

  const Field& from() const { return from_; }
  const Field& to() const { return to_; }

  // The image of x. This fails in one case: between two p-adic fields of different residue degrees
  // above 1, the image of alpha is not among L's exact elements. MapUpTo works there.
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
