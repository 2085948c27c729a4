// One part of the region in the polynomial solver, and what each factor of the sum does on it.
//
// A part is the set of points x(y), for an affine map x and all y with coordinates in O (see
// lattice.h for O and pi). On it each factor is pi^level * g(y), where g has coefficients in O and
// one of them has size 1. g modulo pi is the factor's reduction. The factor has the size of
// pi^level wherever its reduction is not 0, and is smaller elsewhere. So a factor whose reduction
// is a constant has one size all over the part, and is called closed. Any other is open.
//
// Take x^2 - 1 over Q_3. On the part x = 3y it is 9y^2 - 1, which is closed with size 1. On the
// part x = 1 + 3y it is 3 * (2y + 3y^2), which is open with level 1 and the reduction 2y.
//
// A factor can also be closed by pinning it. Take |x - 1| on the unit disc of Q_3. If x is 1 modulo
// 3 it may be smaller, so that digit gets a part of its own. For the other two digits it is
// exactly 1, so one copy of the whole part covers both, and counts the factor as 1. That is too
// high at the digit 1, but the copy does not answer for those points: its bound need not hold
// there.
//
// A part's bound is the sum of the terms that have no open factor. The others are taken as 0.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "search/internal/lattice.h"
#include "search/internal/ledger.h"
#include "search/internal/polynomial/factored_sum.h"
#include "search/internal/polynomial/reduction.h"

namespace polydisc::internal {

class Part {
 public:
  // The g of an open factor, and its reduction.
  struct Local {
    Polynomial polynomial;
    Reduction reduction;
    bool has_fallen;  // Whether the level is higher than on the first part.
  };

  // The points of K^n in the region. The sum must outlive the part. Rewriting large polynomials
  // takes long, so this and Restrict give nothing if the time runs out.
  static std::optional<Part> Of(const FactoredSum& sum, const Polydisc& region,
                                const Budget& budget);

  const FactoredSum& sum() const { return *sum_; }
  const Real& bound() const { return bound_; }
  int depth() const { return depth_; }

  // The terms that have an open factor, and log2 of the supremum of one and of their sum.
  const std::vector<int>& open_terms() const { return open_terms_; }
  double Log2Supremum(int term) const;
  double log2_open() const { return log2_open_; }
  Real Supremum(int term) const { return sum_->Value(sum_->terms[term], factor_levels_); }

  // Those terms as a sum in y, with their closed factors moved into the weights. At a point that
  // the part answers for, the loss is bound() plus that sum.
  FactoredSum OpenTerms() const;

  int64_t level(int factor) const { return factor_levels_[factor]; }

  // Null unless the factor is open.
  const Local* open_factor(int factor) const { return factors_[factor].get(); }

  std::vector<Element> At(absl::Span<const Element> y) const;

  // Coordinate i of x, as a polynomial in y.
  const Polynomial& coordinate(int i) const { return *x_[i]; }

  // Coordinate i of x is the same modulo pi^Radius(i) all over the part.
  int64_t Radius(int i) const;

  // The loss at y = 0, with each pinned factor counted at its supremum. Nothing if floating point
  // puts one open term above 2^log2_room there.
  std::optional<Real> LossAtOrigin(double log2_room) const;

  // The part where a congruence holds.
  std::optional<Part> Restrict(const Congruence& congruence, const Budget& budget) const;

  // The part where y is in a lattice. That must come from O^n by congruences whose slopes are on
  // later variables than their own.
  std::optional<Part> Restrict(const Lattice& lattice, const Budget& budget) const;

  // The copy that answers only for the points where this factor's reduction is not 0.
  Part Pin(int factor) const;

  // For a sum whose terms each have one factor of their own: the copy with these polynomials in y
  // in the place of its open factors, in order. A term whose new factor is 0 is gone.
  Part WithOpenFactors(std::vector<Polynomial> factors) const;

  // Adds its lattice, and which factors are open at which levels. Those show what is pinned.
  void Describe(Digest& digest) const;

  int64_t Bytes() const;

 private:
  explicit Part(const FactoredSum& sum)
      : sum_(&sum), factors_(sum.factors.size()), factor_levels_(sum.factors.size()) {}

  // Sets up a new part. Returns false if the time runs out.
  bool Start(const Polydisc& region, const Budget& budget);

  // Puts an affine polynomial in the place of a variable, for each of some variables in turn.
  std::optional<Part> Substitute(absl::Span<const std::pair<int, Polynomial>> replacements,
                                 const Budget& budget) const;

  // Records that a factor is now pi^level * f, for the level that it had. Moves any power of pi
  // that divides f into the level, and closes the factor if its reduction is a constant.
  void SetFactor(int factor, Polynomial f);
  void CloseTerms();

  const FactoredSum* sum_;
  std::vector<std::shared_ptr<const Polynomial>> x_;
  std::vector<std::shared_ptr<const Local>> factors_;
  std::vector<int64_t> factor_levels_;
  std::vector<int> open_terms_;
  Real bound_;
  double log2_open_ = 0;
  int depth_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PART_H_
