// A way to reduce polynomials modulo a prime: the arithmetic of the residue field, and the way to
// it from the exact coefficients. A Field has one place. But a Field's prime is below 2^63, and the
// primes at which an equation over Q may have no solution have any size. So there is a second kind,
// in places/large_prime.h. valuation_levels.h defines levels.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_PLACE_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_PLACE_H_

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "field/support/random.h"
#include "search/internal/equations/arithmetic.h"
#include "search/internal/polynomial/reduction.h"

namespace polydisc::internal {

class Place : public Coefficients {
 public:
  // The number of digits and the prime that it is a power of. They only steer, so they are rounded.
  virtual double size() const = 0;
  virtual double characteristic() const = 0;

  // The level of a non-zero element, and its leading digit.
  virtual int64_t Level(const Element& x) const = 0;
  virtual Element Leading(const Element& x, int64_t level) const = 0;

  // pi^level.
  virtual Element Power(int64_t level) const = 0;

  // An element with this first digit. Over a prime field it is the integer nearest to 0.
  virtual Element Lift(const Element& digit) const = 0;

  virtual Element AnyDigit(Random& random) const = 0;

  // The distinct roots of a non-zero polynomial in at most one variable.
  virtual std::vector<Element> Roots(const Terms& f) const = 0;

  // The irreducible factors, each once. Nothing if the polynomial is too large.
  virtual std::optional<std::vector<Terms>> Factors(const Terms& f) const = 0;

  // The least level of a coefficient of a non-zero polynomial.
  int64_t LeastLevel(const Polynomial& f) const;

  // The reduction of a non-zero polynomial: see polynomial/reduction.h.
  Terms Reduce(const Polynomial& f) const;

  Polynomial LiftTerms(const Field& field, Terms f) const;
};

class FieldPlace : public Place {
 public:
  explicit FieldPlace(const Field& field) : levels_(field), residues_(field.residue_field()) {}

  const Levels& levels() const { return levels_; }

  // Between a digit as Coefficients holds it, and its number.
  static Digit NumberOf(const Element& digit) { return *digit.rational().ToInt64(); }
  static Element Held(Digit digit);
  static Terms TermsOf(const Reduction& reduction);
  static Reduction ReductionOf(const Terms& f);

  Element FromInteger(int64_t n) const override;
  void AddProduct(Element& sum, const Element& a, const Element& b) const override;
  Element Inverse(const Element& a) const override { return Held(residues_.Inverse(NumberOf(a))); }
  double size() const override { return static_cast<double>(residues_.size()); }
  double characteristic() const override { return static_cast<double>(residues_.prime()); }
  int64_t Level(const Element& x) const override { return levels_.Of(x); }
  Element Leading(const Element& x, int64_t level) const override {
    return Held(levels_.Leading(x, level));
  }
  Element Power(int64_t level) const override { return levels_.Power(level); }
  Element Lift(const Element& digit) const override;
  Element AnyDigit(Random& random) const override { return Held(random.Below(residues_.size())); }
  std::vector<Element> Roots(const Terms& f) const override;
  std::optional<std::vector<Terms>> Factors(const Terms& f) const override;

 private:
  Levels levels_;
  ResidueField residues_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_PLACE_H_
