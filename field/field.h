// The fields that the library computes in. docs/concepts.md is a gentler introduction.
//
// In the p-adic numbers Q_p, a number is small if a high power of the prime p divides it. The
// exponent of that power is its valuation val(x), and its absolute value is |x| = p^-val(x). Each
// number is a series of digits from 0 to p - 1, which starts at the place val(x) and may never end.
// Over Q_2:
//
//   12  = 2^2 + 2^3                  val = 2    |12|  = 1/4
//   1/3 = 1 + 2 + 2^3 + 2^5 + ...    val = 0    |1/3| = 1
//
// Laurent series are alike, with a variable t in the place of p and no carries between digits.
// Their digits come from a finite field in F_q((t)), and from the rationals in Q((t)).
//
// Write pi for p or t, so that val(pi) = 1. A field can be enlarged in two ways:
//   - More digits. The digits, with their arithmetic modulo higher places, form the residue field.
//     It can grow from F_p to F_q, where q = p^f and f is the residue degree. A digit is then a
//     polynomial in a generator alpha, with coefficients from 0 to p - 1. Q_4 has the digits 0, 1,
//     alpha and 1 + alpha.
//   - More places. Adjoining pi^(1/e) makes every multiple of 1/e a valuation. The integer e is the
//     ramification index, and those multiples are the value group. Q_2(2^(1/2)) has e = 2.
//
// Any finite extension of Q_p is Q_p[a]/(f) for an irreducible polynomial f, as Q_2(i) is for
// a^2 + 1. Its elements are written in a. It has its own e and f, and a uniformiser: an element of
// the valuation 1/e, which is 1 + i there. Below, pi^v then means that element to the power e * v.
// So pi^1 need not be p: (1 + i)^2 is 2i.

#ifndef POLYDISC_FIELD_FIELD_H_
#define POLYDISC_FIELD_FIELD_H_

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/base.h"
#include "field/element.h"
#include "field/magnitude.h"
#include "field/rational.h"
#include "field/residue_field.h"
#include "field/valuation.h"

namespace polydisc {

// One of these fields, called K throughout the library. Each element is a sum of terms d * pi^v,
// with d a digit and v in the value group, and |x| = b^-val(x) for the field's base b.
//
// Made by PadicField, LaurentField or ParseField. Immutable, and cheap to copy.
class Field {
 public:
  // "Q_2", "Q_4(2^(1/2))", "Q_2[a]/(a^2 + 2*a + 4)", "Q_2(i)", "F_4((t^(1/2)))", "Q((t))": what
  // ParseField reads.
  std::string name() const;

  // The a of Q_p[a]/(f). Nothing for any other field.
  std::optional<Element> generator() const;

  bool is_padic() const { return padic_; }

  // Whether this is Q_p itself, all of whose elements are held as rationals.
  bool is_q_p() const { return q_p_; }

  // False only for Q((t^(1/e))), where a disc has infinitely many children.
  bool has_finite_residue_field() const;

  // Requires has_finite_residue_field().
  const ResidueField& residue_field() const;

  // The ramification index e, a positive integer.
  const Rational& ramification() const;

  // 1/e: the least positive valuation, and the distance from one digit's place to the next.
  Rational step() const { return 1 / ramification(); }

  Base base() const { return base_; }

  // Whether v is the valuation of some element, that is, a multiple of 1/e.
  bool InValueGroup(const Rational& v) const { return v.IsClearedBy(ramification()); }

  // In F_q((t)), where p = 0, this reduces x modulo p, and requires a denominator prime to p.
  Element FromRational(const Rational& x) const;
  Element One() const { return FromRational(1); }

  // pi^v. Requires InValueGroup(v).
  Element Monomial(const Rational& v) const;

  // The digit with this number (see Digit), as an element. Requires a finite residue field that has
  // this digit.
  Element FromDigit(Digit digit) const;

  // The sum of FromDigit(digits[i]) * pi^(start + i/e). Requires InValueGroup(start).
  Element FromDigits(absl::Span<const Digit> digits, const Rational& start) const;

  // The place of the first non-zero digit; infinite for zero.
  Valuation Val(const Element& x) const;
  Magnitude Abs(const Element& x) const { return Magnitude::FromValuation(base_, Val(x)); }

  // The sum of the terms of x below the valuation v. Over Q_2, 1/3 truncated at 4 is 1 + 2 + 8. The
  // cost grows with the number of digits, so call CheckDigits first for a v that a user gave: it
  // returns an error if that number is past the limit.
  Element Truncate(const Element& x, const Rational& v) const;
  absl::Status CheckDigits(const Element& x, const Rational& v) const;

  // An element that has the digits of x below the valuation v, and is short. It is Truncate(x, v)
  // unless the field has a generator. There it is far quicker, and its coefficients are below about
  // p^v, but it may have further digits.
  Element Shorten(const Element& x, const Rational& v) const;

  // The digit of x at pi^v, or zero if v is not in the value group. If |x| <= 1, the digit at 0 is
  // called the residue of x.
  Element DigitAt(const Element& x, const Rational& v) const;

  // The number of a digit: the inverse of FromDigit.
  Digit ToDigit(const Element& digit) const;

  // The non-zero digits of x below the valuation v, as pairs of a valuation and a digit.
  std::vector<std::pair<Rational, Element>> Expand(const Element& x, const Rational& v) const;

  // Rational reconstruction: the simple fraction that agrees with x below the valuation v, if
  // there is one. The digits 1, 1, 0, 1, 0, 1, 0, 1 of Q_2 give 1/3.
  std::optional<Element> Reconstruct(const Element& x, const Rational& v) const;

  // The arithmetic behind this field. For the library's own use, and not part of its API.
  const internal::FieldModel& model() const { return *model_; }

  friend bool operator==(const Field& a, const Field& b);

 private:
  friend struct PadicField;
  friend struct LaurentField;

  Field(std::shared_ptr<const internal::FieldModel> model, bool padic, Base base);

  std::shared_ptr<const internal::FieldModel> model_;
  Base base_;
  bool padic_;
  bool q_p_;
  bool has_generator_;
};

// The p-adic fields, with |p| = 1/p.
struct PadicField {
  // Q_p by default. In general Q_q(p^(1/e)), for the ramification index e and the residue degree f,
  // where q = p^f. Fails unless p is prime, p^f < 2^63 and e * f <= 256.
  static absl::StatusOr<Field> Create(uint64_t p, int residue_degree = 1,
                                      const Rational& ramification = 1);

  // Q_p[a]/(f), from the coefficients of f with the constant term first. `generator` is how a is
  // written. Fails unless f is irreducible over Q_p, and then gives the degrees of its factors. The
  // limits are those above.
  static absl::StatusOr<Field> FromPolynomial(uint64_t p, std::vector<Rational> coefficients,
                                              const std::string& generator = "a");
};

// The fields of Laurent series, with |t| = 1/base. The default base is Euler's number, which has
// nothing to do with the ramification index e. That index may have any size.
struct LaurentField {
  // F_q((t^(1/e))), for a prime power q below 2^63.
  static absl::StatusOr<Field> Create(uint64_t q, const Rational& ramification = 1,
                                      Base base = Base::E());

  // Q((t^(1/e))).
  static absl::StatusOr<Field> OverRationals(const Rational& ramification = 1,
                                             Base base = Base::E());
};

std::ostream& operator<<(std::ostream& out, const Field& field);

}  // namespace polydisc

#endif  // POLYDISC_FIELD_FIELD_H_
