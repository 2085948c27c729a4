// Extends a proof from the unit polydisc to all of K^n, for an objective that does not fall when
// one of its |f| rises. Those polynomials f are its atoms.
//
// The search needs a bounded region, so it runs on boxes: polydiscs around 0, first the unit one
// and then larger ones. What is outside a box is ruled out by easier problems, which are the same
// objective with atoms that are no larger. Over Q_5, take f = x*y - 1 where |x| >= 5 and |y| <=
// |x|. With x = 1/u and y = w/u, f is (w - u^2)/u^2, so |f| >= 25 * |w - u^2|. That is a polynomial
// on the polydisc |u| <= 1/5, |w| <= 1, which is called a chart, and the search can take it.
//
// docs/certified.md has the rules.

#ifndef POLYDISC_SEARCH_INTERNAL_WHOLE_SPACE_H_
#define POLYDISC_SEARCH_INTERNAL_WHOLE_SPACE_H_

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "functions/polynomial.h"
#include "search/internal/certificate.h"

namespace polydisc::internal {

// Some atoms, none of them zero, and where their variables may lie.
struct AtomsInRegion {
  std::vector<Polynomial> atoms;
  int dimension = 0;
  std::optional<Polydisc> region = std::nullopt;  // Empty for all of K^n.
};

// Minimises the objective with these atoms in the place of its own.
using SolveWithAtoms =
    absl::FunctionRef<absl::StatusOr<Certificate>(const AtomsInRegion&, Resources&)>;

// Minimises over K^n, or else sets Certificate::in_region. `floor` is the objective with every atom
// at 0. `solve` is called without a region only for affine atoms, and only if these are not all
// affine.
absl::StatusOr<Certificate> SolveOnWholeSpace(const std::vector<Polynomial>& atoms, int dimension,
                                              const Real& floor, const Real& tolerance,
                                              int precision, SolveWithAtoms solve,
                                              Resources& resources);

// The smallest polydisc that holds both the unit polydisc and the point.
Polydisc BoxAround(const Field& field, const std::vector<Element>& point);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WHOLE_SPACE_H_
