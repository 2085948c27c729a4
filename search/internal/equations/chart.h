// Equations in coordinates of their own, and the changes of coordinates that keep their solutions.
//
// O is the ring of integers of K, such as Z_p, and pi is its uniformiser, such as p. A search digit
// by digit covers O^n, and K^n is larger. But each point of K^n is (X_1/t, ..., X_n/t) for some X
// and t in O, one of which is 1. So n + 1 copies of O^n cover it, which are called charts. In the
// chart with X_1 = 1, the equation x*y = 5 reads X_2 = 5 * t^2. Its points with t = 0 are at
// infinity, and are no solutions.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHART_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHART_H_

#include <optional>
#include <vector>

#include "search/internal/equations/residue_zeros.h"

namespace polydisc::internal {

// Polynomials in `dimension` variables, which range over O. Any later variable is a parameter: an
// unknown part of a coefficient that has only some digits. Narrow allows none.
struct Chart {
  int dimension = 0;
  std::vector<Polynomial> equations;

  // X_1, ..., X_n and then t.
  std::vector<Polynomial> coordinates;

  // How many of the last variables Narrow has added.
  int links = 0;

  // The same with values[i] in the place of variable i.
  Chart At(const std::vector<Polynomial>& values) const;
};

// x_0, ..., x_(n-1).
std::vector<Polynomial> Identity(const Field& field, int n);

// Disjoint charts that cover K^n. The first is O^n itself.
std::vector<Chart> ChartsOfSpace(const Place& place, const Field& field,
                                 const std::vector<Polynomial>& equations, int n);

// Charts that cover all of a chart but its origin, with the same kind of step as to infinity: in
// each, one variable is the largest, and the others are given by their ratios to it. That variable
// is not 0, so its powers can be divided out of the equations. This is called blowing up.
//
// A search near a singular solution goes on for ever, since points close to it come close to being
// solutions. Over Q_3, x^2 + y^2 = 0 becomes 1 + s^2 = 0 for s = y/x, which one digit refutes.
std::vector<Chart> BlowUp(const Place& place, const Chart& chart);

// The part of a chart whose first digits lie on a locus. For a polynomial h of the locus, h/pi is
// in O there, and becomes a variable. It is a new one, called a link, with one more equation.
// But it replaces a variable if h is linear, or has a link in a term of degree 1 and no other. So
// (x*y - 1)^2 = 7 * g becomes x*y - 1 = 7 * u and 7 * u^2 = g. Nothing if the polynomials grow too
// large.
std::optional<Chart> Narrow(const Place& place, Chart chart, const Locus& locus);

// Combinations of non-zero equations with the same solutions, whose reductions have distinct
// leading monomials. One that depends on the others becomes 0. The reductions of x + y and
// x + y + 5 * x^2 over Q_5 say one thing twice, and the difference adds that x^2 is 0 too. Nothing
// if the reductions are like that already.
std::optional<std::vector<Polynomial>> Recombine(const Place& place,
                                                 std::vector<Polynomial> equations,
                                                 const std::vector<Terms>& reductions);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_CHART_H_
