#ifndef POLYDISC_FIELD_ELEMENT_H_
#define POLYDISC_FIELD_ELEMENT_H_

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <utility>

#include "field/rational.h"

namespace polydisc {

namespace internal {
class FieldModel;
struct ElementData;
}  // namespace internal

// An exact element of a Field. Most elements have endless digits with no pattern, so only those
// with a finite description are held: rationals for Q_p, polynomials over Q in alpha and p^(1/e)
// or in a generator for its extensions, and quotients of polynomials for Laurent series. These are
// closed under arithmetic, and come arbitrarily close to every element. There is no precision to
// run out of; a number known to N digits, such as a square root of 17 in Q_2, is a Disc.
//
// A Field makes elements and measures them. Two elements that meet in one operation must come from
// equal fields, except that the default zero belongs to all. Safe to share between threads.
class Element {
 public:
  // Zero.
  Element() = default;

  bool is_zero() const { return !data_ && rational_.is_zero(); }

  // Whether this is a rational number. F_q((t)) does not contain Q, and there it holds only for
  // zero.
  bool is_rational() const { return !data_; }

  // Requires is_rational().
  const Rational& rational() const { return rational_; }

  // Roughly the bits that it occupies: a measure of cost.
  int64_t Bits() const;

  // Text that ParseElement reads back: "-5/3", "1 + alpha*2^(1/2)", "1/(1 + t)".
  std::string ToString() const;

  // Requires a non-zero element.
  Element Inverse() const;

  // Zero requires a positive exponent: it belongs to every field, so 0^0 could not pick a field's
  // 1.
  Element Pow(int64_t exponent) const;

  Element operator-() const;
  Element& operator+=(const Element& b) {
    if (data_ || b.data_) return *this = Add(b);
    rational_ += b.rational_;
    return *this;
  }
  Element& operator-=(const Element& b) {
    if (data_ || b.data_) return *this = Add(-b);
    rational_ -= b.rational_;
    return *this;
  }
  Element& operator*=(const Element& b) {
    if (data_ || b.data_) return *this = Multiply(b);
    rational_ *= b.rational_;
    return *this;
  }
  // Requires a non-zero divisor.
  Element& operator/=(const Element& b) {
    if (data_ || b.data_) return *this = Multiply(b.Inverse());
    rational_ /= b.rational_;
    return *this;
  }

  // Adds a * b.
  void AddProduct(const Element& a, const Element& b) {
    if (data_ || a.data_ || b.data_) {
      *this += a * b;
    } else {
      rational_.AddProduct(a.rational_, b.rational_);
    }
  }

  friend Element operator+(Element a, const Element& b) { return std::move(a += b); }
  friend Element operator-(Element a, const Element& b) { return std::move(a -= b); }
  friend Element operator*(Element a, const Element& b) { return std::move(a *= b); }
  friend Element operator/(Element a, const Element& b) { return std::move(a /= b); }
  friend bool operator==(const Element& a, const Element& b) {
    return a.data_ || b.data_ ? (a - b).is_zero() : a.rational_ == b.rational_;
  }

  template <typename H>
  friend H AbslHashValue(H state, const Element& x) {
    return x.data_ ? H::combine(std::move(state), x.Fingerprint())
                   : H::combine(std::move(state), x.rational_);
  }

 private:
  friend class internal::FieldModel;

  Element Add(const Element& b) const;
  Element Multiply(const Element& b) const;
  uint64_t Fingerprint() const;

  Rational rational_;
  std::shared_ptr<const internal::ElementData> data_;  // Null exactly when is_rational().
};

std::ostream& operator<<(std::ostream& out, const Element& x);

}  // namespace polydisc

#endif  // POLYDISC_FIELD_ELEMENT_H_
