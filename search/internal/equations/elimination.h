// Solves exact equations by algebra over K, where no number of digits would settle them.
//
// If the solutions in the algebraic closure are finitely many, a linear form u takes a different
// value at each. Those values are the simple roots of one polynomial m, and each coordinate is a
// polynomial in u. So the solutions in K^n are the roots of m in K, singular and large ones alike.
// For x^2 = 2 and (x - y)^2 = 0, m is u^2 - 2, and x = y = u.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ELIMINATION_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ELIMINATION_H_

#include <optional>
#include <vector>

#include "search/internal/equations/ideal.h"
#include "search/internal/equations/zero_proof.h"

namespace polydisc::internal {

// Those polynomials, in x_0.
struct Shape {
  Polynomial minimal;
  std::vector<Polynomial> coordinates;
};

// Requires finitely many solutions in the algebraic closure. In characteristic p it leaves out some
// that are not in K^n. Nothing if the effort runs out.
std::optional<Shape> FindShape(const Field& field, int dimension, Ideal ideal, Effort& effort);

// The ideal of some equations. `exact` must be the arithmetic of their field.
std::optional<Ideal> IdealOf(const ExactCoefficients& exact,
                             const std::vector<Polynomial>& equations, Effort& effort);

struct Eliminated {
  std::vector<Solution> solutions;

  // Whether they are all. That needs finitely many solutions in the algebraic closure.
  bool complete = false;

  // If there are infinitely many: a Groebner basis. It has the same solutions, and none at infinity
  // but their limits.
  std::vector<Polynomial> basis = {};
};

// Requires a system with no parameters. If it has infinitely many solutions in the algebraic
// closure, this looks for one in K^n where they meet a slice through each guess, and among the
// singular ones.
Eliminated SolveByElimination(const System& system, int precision,
                              const std::vector<std::vector<Element>>& guesses, Effort& effort);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ELIMINATION_H_
