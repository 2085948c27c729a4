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

// A complete, discretely valued field K: Q_p or one of its extensions, or a field of Laurent
// series. Write pi for p or t. Then val(pi) = 1, the value group is Z/e, and |x| = b^-val(x).
//
// Each element is a sum of digits d * pi^v. The digits are the polynomials in alpha with
// coefficients from 0 to p - 1, or the rationals for Q((t)).
//
// Made by PadicField, LaurentField or ParseField. Immutable, and cheap to copy.
class Field {
 public:
  // "Q_2", "Q_4(2^(1/2))", "F_4((t^(1/2)))", "Q((t))": what ParseField reads.
  std::string name() const;

  bool is_padic() const { return padic_; }

  // Whether this is Q_p itself, all of whose elements are held as rationals.
  bool is_q_p() const { return q_p_; }

  // False only for Q((t^(1/e))), where a disc has infinitely many children.
  bool has_finite_residue_field() const;

  // Requires has_finite_residue_field().
  const ResidueField& residue_field() const;

  // The integer e.
  const Rational& ramification() const;

  // 1/e, the least positive valuation.
  Rational step() const { return 1 / ramification(); }

  Base base() const { return base_; }

  bool InValueGroup(const Rational& v) const { return v.IsClearedBy(ramification()); }

  // In characteristic p, requires a denominator that is prime to p.
  Element FromRational(const Rational& x) const;
  Element One() const { return FromRational(1); }

  // pi^v. Requires InValueGroup(v).
  Element Monomial(const Rational& v) const;

  // The representative of a residue. Requires a finite residue field that has this digit.
  Element FromDigit(Digit digit) const;

  // The sum of digits[i] * pi^(start + i/e).
  Element FromDigits(absl::Span<const Digit> digits, const Rational& start) const;

  Valuation Val(const Element& x) const;
  Magnitude Abs(const Element& x) const { return Magnitude::FromValuation(base_, Val(x)); }

  // The sum of the digits of x below the valuation v. The cost grows with the number of digits:
  // CheckDigits says whether that is within the limit.
  Element Truncate(const Element& x, const Rational& v) const;
  absl::Status CheckDigits(const Element& x, const Rational& v) const;

  // The digit of x at pi^v, which is its residue for an integral x and v = 0.
  Element DigitAt(const Element& x, const Rational& v) const;

  // The number of a digit: the inverse of FromDigit.
  Digit ToDigit(const Element& digit) const;

  // The non-zero digits of x below the valuation v, as pairs of a valuation and a digit.
  std::vector<std::pair<Rational, Element>> Expand(const Element& x, const Rational& v) const;

  // Rational reconstruction: the simple fraction that agrees with x below the valuation v, if
  // there is one. The digits 1, 1, 0, 1, 0, 1, 0, 1 of Q_2 give 1/3.
  std::optional<Element> Reconstruct(const Element& x, const Rational& v) const;

  // For the project's own layers.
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
};

// The p-adic fields, with |p| = 1/p.
struct PadicField {
  // The extension of Q_p of residue degree f, with p^(1/e) adjoined. The limits are p^f < 2^63 and
  // e * f <= 256.
  static absl::StatusOr<Field> Create(uint64_t p, int residue_degree = 1,
                                      const Rational& ramification = 1);
};

// The fields of Laurent series, with |t| = 1/base. The integer e may have any size.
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
