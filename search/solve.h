// Whether polynomial equations have a solution over K, and all of their solutions.
//
// Yes and no are both proven, and no tolerance stands in for either. Over Q_5, x^2 = 5^41 has no
// solution although x = 0 comes within 5^-41 of one. docs/solve.md has the method.

#ifndef POLYDISC_SEARCH_SOLVE_H_
#define POLYDISC_SEARCH_SOLVE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "functions/disc_polynomial.h"
#include "search/options.h"
#include "search/solution.h"

namespace polydisc {

struct SolveOptions {
  // Whether the equations are homogeneous, and a solution is any point but 0, up to a common
  // factor. Each is then scaled so that the first of its largest coordinates is 1.
  bool projective = false;

  // Whether to isolate every solution, and not stop at the first.
  bool all = false;

  // Where to look. By default all of K^n. With `projective` it must hold the scaled solution.
  std::optional<Polydisc> start = std::nullopt;

  // The valuative radius of the discs that are not points. They are smaller if the proof needs
  // that, and larger if the coefficients have too few digits.
  int precision = 20;

  // The time is 20 seconds by default. A node is one part of the region.
  Limits limits = {};

  // 0 for one on each core. The answer does not depend on it.
  int threads = 1;
  uint64_t seed = 1;
};

// Solves f = 0 for each f, in that many variables. If coefficients are discs, each answer holds for
// every choice of them. Fails for an infinite residue field, or an equation that does not fit the
// field, the dimension or `projective`.
absl::StatusOr<Solutions> Solve(const Field& field, int dimension,
                                const std::vector<DiscPolynomial>& equations,
                                const SolveOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_SOLVE_H_
