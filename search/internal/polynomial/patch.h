// A node of branch and bound for a sum of products of absolute polynomials.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "functions/objective.h"
#include "search/internal/levels.h"
#include "search/internal/polynomial/reduction.h"

namespace polydisc::internal {

// The sum, with each distinct factor held once.
struct FactoredSum {
  struct Term {
    Real weight;
    std::vector<std::pair<int, Rational>> powers;  // Of factors, by number.
  };

  static FactoredSum Of(const Field& field, int dimension, const std::vector<AbsoluteTerm>& terms);

  // The value of a term whose factors have these levels.
  Real Value(const Term& term, absl::Span<const int64_t> factor_levels) const;
  Real Loss(absl::Span<const Element> x) const;

  Levels levels;
  int dimension;
  std::vector<Polynomial> factors;
  std::vector<Term> terms;
};

// The image of the integral points y under an affine map x(y), with the sum's factors on it.
//
// A factor is open while it can still fall below its supremum there. Otherwise it is constant on
// the patch, or it has been pinned: charged its supremum everywhere, which is exact on the points
// that this patch is responsible for. A term without open factors is part of the bound.
class Patch {
 public:
  // A factor on the patch, divided by the power of pi that makes its largest coefficient a unit.
  struct Local {
    Polynomial polynomial;
    Reduction reduction;
  };

  Patch(const FactoredSum& sum, const Polydisc& region);

  const FactoredSum& sum() const { return *sum_; }
  const Real& bound() const { return bound_; }
  int depth() const { return depth_; }

  // The terms that have an open factor, and log2 of the supremum of one and of their sum.
  const std::vector<int>& open_terms() const { return open_terms_; }
  double Log2Supremum(int term) const;
  double log2_open() const { return log2_open_; }

  // Null unless the factor is open.
  const Local* open_factor(int factor) const { return factors_[factor].get(); }

  std::vector<Element> At(absl::Span<const Element> y) const;

  // The level to which coordinate i of x is the same all over the patch.
  int64_t Radius(int i) const;

  // What the patch charges at y = 0, unless that is surely more than 2^log2_room above the bound.
  std::optional<Real> LossAtOrigin(double log2_room) const;

  // The part where y_j is `digit` plus the sum of the slopes times the other y, modulo pi.
  Patch Restrict(int j, Digit digit, absl::Span<const std::pair<int, Digit>> slopes = {}) const;

  Patch Pin(int factor) const;

  int64_t Bytes() const;

 private:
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

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_H_
