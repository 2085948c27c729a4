#ifndef POLYDISC_FUNCTIONS_MONOMIAL_H_
#define POLYDISC_FUNCTIONS_MONOMIAL_H_

#include <algorithm>
#include <compare>
#include <initializer_list>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"

namespace polydisc {

// A product of powers of the variables x_0, x_1, ..., held sparsely. Monomials are ordered by
// degree first, so a polynomial's constant term comes first and its linear terms next.
class Monomial {
 public:
  struct Power {
    int variable;
    int exponent;
    friend auto operator<=>(const Power&, const Power&) = default;
  };

  // The monomial 1.
  Monomial() = default;

  // From the exponent of each variable in turn. Requires that none is negative.
  static Monomial FromExponents(absl::Span<const int> exponents) {
    Monomial monomial;
    for (int i = 0; i < std::ssize(exponents); ++i) monomial.Set(i, exponents[i]);
    return monomial;
  }

  static Monomial Of(int variable, int exponent = 1) { return Monomial().With(variable, exponent); }

  int degree() const { return degree_; }

  // The positive powers, by increasing variable.
  absl::Span<const Power> powers() const { return powers_; }

  int exponent(int variable) const {
    for (const Power& power : powers_) {
      if (power.variable == variable) return power.exponent;
    }
    return 0;
  }

  // The same with one exponent replaced.
  Monomial With(int variable, int exponent) const {
    Monomial result = *this;
    result.Set(variable, exponent);
    return result;
  }

  friend Monomial operator*(Monomial a, const Monomial& b) {
    for (const Power& power : b.powers_)
      a.Set(power.variable, a.exponent(power.variable) + power.exponent);
    return a;
  }
  friend bool operator==(const Monomial& a, const Monomial& b) { return a.powers_ == b.powers_; }
  friend bool operator<(const Monomial& a, const Monomial& b) {
    return a.degree_ != b.degree_ ? a.degree_ < b.degree_ : a.powers_ < b.powers_;
  }

  template <typename H>
  friend H AbslHashValue(H state, const Monomial& monomial) {
    for (const Power& power : monomial.powers_)
      state = H::combine(std::move(state), power.variable, power.exponent);
    return H::combine(std::move(state), monomial.degree_);
  }

 private:
  void Set(int variable, int exponent) {
    auto* place = std::lower_bound(powers_.begin(), powers_.end(), Power{variable, 0});
    if (place != powers_.end() && place->variable == variable) {
      degree_ -= place->exponent;
      place = powers_.erase(place);
    }
    if (exponent > 0) powers_.insert(place, {variable, exponent});
    degree_ += exponent;
  }

  absl::InlinedVector<Power, 3> powers_;
  int degree_ = 0;
};

}  // namespace polydisc

#endif  // POLYDISC_FUNCTIONS_MONOMIAL_H_
