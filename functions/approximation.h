#ifndef POLYDISC_FUNCTIONS_APPROXIMATION_H_
#define POLYDISC_FUNCTIONS_APPROXIMATION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "functions/objective.h"

namespace polydisc {

// A real linear combination of absolute polynomials.
struct AbsoluteCombination {
  struct Term {
    Real weight;
    Polynomial polynomial;
  };
  std::vector<Term> terms;

  // Requires a term.
  Objective ToObjective(int dimension) const;
};

// The universal approximation theorem, made constructive: a combination that takes the given value
// on each of the polydiscs, exactly, with at most one term for each.
//
// The functions |x_j - a|, for the centres a, tell polydiscs apart, and their products are again
// absolute polynomials. Products are tried by increasing degree, and kept if they are independent
// of the earlier ones on these polydiscs. Fails if one polydisc has two values, or past 200 of
// them.
absl::StatusOr<AbsoluteCombination> Interpolate(absl::Span<const Polydisc> polydiscs,
                                                absl::Span<const Real> values);

}  // namespace polydisc

#endif  // POLYDISC_FUNCTIONS_APPROXIMATION_H_
