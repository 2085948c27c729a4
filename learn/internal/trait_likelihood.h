// The variances and the effects that make a trait's rows most likely.
//
// The likelihood is the restricted one (REML): that of what is left once the effects are fitted,
// which does not make the variances too small. The scale of all variances has a closed form. That
// leaves the drift's share of the variance between species, and the specimens' variance beside
// that, to a search.

#ifndef POLYDISC_LEARN_INTERNAL_TRAIT_LIKELIHOOD_H_
#define POLYDISC_LEARN_INTERNAL_TRAIT_LIKELIHOOD_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "learn/internal/contrasts.h"

namespace polydisc::internal {

struct LeastSquares {
  // The covariance of the effects, over `scale`.
  Matrix Inverse() const;

  // Times `scale`. At the mean depth the drift has the share `lambda`, and the species the rest
  // of 1.
  Variances variances = {};
  double lambda = 0;
  double scale = 1;

  Products products = {};
  std::vector<int> columns = {};  // Of the design: those that the earlier ones do not explain.
  Vector effects = {};
  Matrix factor = {};   // Cholesky's, of the products of those columns and the trait.
  int freedom = 0;      // The rows less the effects and the intercept.
  double deviance = 0;  // -2 times the logarithm of the likelihood.
};

// `columns` are those of the design that get an effect. `extra` is as in Contrasts::At.
LeastSquares FitLeastSquares(const Contrasts& contrasts, const Design& design,
                             const std::vector<int>& columns, absl::Span<const double> extra,
                             std::optional<double> lambda);

// Effects that are pulled towards 0, which predict better. Each group of columns is held back by as
// much as makes the rows most likely, so one that does not help drops out.
struct ShrunkEffects {
  Vector penalties;  // For each column of the design but the trait.
  Vector effects;
  Matrix inverse;  // As above.
};

// Group g has the columns from starts[g] to starts[g + 1]. If `penalties` are given, they stay.
ShrunkEffects Shrink(const Products& products, int rows, absl::Span<const int> starts,
                     const Vector* penalties = nullptr);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TRAIT_LIKELIHOOD_H_
