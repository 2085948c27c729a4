#ifndef POLYDISC_FIELD_BASE_H_
#define POLYDISC_FIELD_BASE_H_

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>

namespace polydisc {

// The base b of an absolute value |x| = b^-val(x): an integer from 2 up, or Euler's number.
class Base {
 public:
  static constexpr Base E() { return Base(0); }

  // Requires b >= 2.
  static constexpr Base Integer(uint64_t b) { return Base(b); }

  bool is_e() const { return value_ == 0; }

  // Requires an integer base.
  uint64_t integer() const { return value_; }

  // The natural logarithm.
  long double Log() const { return is_e() ? 1.0L : std::log(static_cast<long double>(value_)); }

  double Log2() const {
    return is_e() ? std::numbers::log2e : std::log2(static_cast<double>(value_));
  }

  std::string ToString() const { return is_e() ? "e" : std::to_string(value_); }

  friend bool operator==(Base, Base) = default;

 private:
  explicit constexpr Base(uint64_t value) : value_(value) {}

  uint64_t value_;
};

}  // namespace polydisc

#endif  // POLYDISC_FIELD_BASE_H_
