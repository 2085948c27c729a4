#ifndef POLYDISC_FIELD_REAL_H_
#define POLYDISC_FIELD_REAL_H_

#include <compare>
#include <concepts>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "field/base.h"
#include "field/rational.h"

namespace polydisc {

// A real number that is exact wherever it can be: a loss, a distance or an absolute radius. These
// are built from absolute values b^-v, and doubles would soon round away a small term beside a
// large one, or underflow.
//
// Whatever +, -, * and / make from rationals and rational powers of one base is held exactly, so
// 2^(1/2) * 2^(1/2) is the rational 2, and 1 + 2^-1200 exceeds 1. Comparisons try floating point
// first and raise the precision until they can tell. Other results, such as a logarithm, are held
// as a long double and say so in is_exact().
//
// Infinity (the valuation of zero) is exact. An undefined value, such as 0/0, compares above all
// others, so that a minimiser never prefers it. A rounded result that overflows is undefined too.
class Real {
 public:
  // Zero.
  Real() = default;
  Real(Rational x) : rational_(std::move(x)) {}  // NOLINT(google-explicit-constructor)
  template <std::integral Int>
  Real(Int n) : rational_(n) {}  // NOLINT(google-explicit-constructor)

  // base^exponent. Undefined if an integer base would give more than kMaxBits bits.
  static Real Power(Base base, const Rational& exponent);
  static constexpr double kMaxBits = 1 << 27;

  // A value that is known only approximately. Infinities stay exact, and NaN is undefined.
  static Real Approximately(long double x);
  static Real Infinity();
  static Real Undefined();

  bool is_exact() const;
  bool is_finite() const;
  bool is_undefined() const;
  bool is_zero() const { return form_ ? sign() == 0 : rational_.is_zero(); }
  bool is_rational() const { return !form_; }

  // Requires is_rational().
  const Rational& rational() const;

  // -1, 0 or 1. An undefined value has 1.
  int sign() const;

  // The r for which this is exactly base^r, if there is one.
  std::optional<Rational> ExponentOf(Base base) const;

  // Rounded; 0 or infinite outside the type's range.
  long double ToLongDouble() const;
  double ToDouble() const;

  // log2 of the size, which cannot underflow. Minus infinity for zero.
  double Log2() const;

  // "3/4", "1 + 1/2*2^(1/2)", "e^(-2)", "inf" or "undefined"; a decimal if it is not exact.
  std::string ToString() const;

  // Rounded to significant digits, at any scale: "0.25", "5.80771e-362".
  std::string ToDecimal(int digits = 6) const;

  Real Abs() const { return sign() < 0 ? -*this : *this; }

  // Exact for a root of a power of the base or of a perfect power. Also for an integer exponent n,
  // except that a sum of k terms is rounded if k * |n| > 4,096. Undefined past kMaxBits.
  Real Pow(const Rational& exponent) const;

  Real operator-() const { return *this * -1; }
  Real& operator+=(const Real& b);
  Real& operator*=(const Real& b);
  Real& operator-=(const Real& b) { return *this += -b; }
  // A non-zero number over zero is infinite.
  Real& operator/=(const Real& b) { return *this *= b.Inverse(); }
  friend Real operator+(Real a, const Real& b) { return std::move(a += b); }
  friend Real operator-(Real a, const Real& b) { return std::move(a -= b); }
  friend Real operator*(Real a, const Real& b) { return std::move(a *= b); }
  friend Real operator/(Real a, const Real& b) { return std::move(a /= b); }

  friend bool operator==(const Real& a, const Real& b) { return a.Compare(b) == 0; }
  friend std::weak_ordering operator<=>(const Real& a, const Real& b) { return a.Compare(b) <=> 0; }

 private:
  struct Form;

  static Real FromForm(Form form);
  Form ToForm(Base base) const;
  std::optional<Base> CommonBase(const Real& b) const;
  Real Inverse() const;
  int Compare(const Real& b) const;

  Rational rational_;
  std::shared_ptr<const Form> form_;  // Null for a rational.
};

// Exp is exact for a rational x, and Log for a rational power of e. Other results are rounded.
Real Exp(const Real& x);
Real Log(const Real& x);

std::ostream& operator<<(std::ostream& out, const Real& x);

}  // namespace polydisc

#endif  // POLYDISC_FIELD_REAL_H_
