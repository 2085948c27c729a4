// The consequences of polynomial equations, by Groebner bases.
//
// The ideal of some polynomials is the set of all sums of polynomial multiples of them. Each member
// vanishes wherever they all do. A Groebner basis is a list of members such that the leading
// monomial of any member is a multiple of one of theirs. So dividing by it leaves the remainder 0
// exactly for members, and the remainders are a vector space in which linear algebra finds more.
//
// Take x^2 - y and x*y - 1. The powers 1, x, x^2 and x^3 have the remainders 1, x, y and 1. So
// x^3 - 1 is a member, and x is a cube root of 1 at every solution.
//
// The basis is found as in Faugere's F4: all the work of one degree is one sparse matrix.

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_IDEAL_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_IDEAL_H_

#include <optional>
#include <vector>

#include "search/internal/equations/arithmetic.h"

namespace polydisc::internal {

// The arithmetic and the effort must outlive it. What gives nothing has used up the effort.
class Ideal {
 public:
  static std::optional<Ideal> Of(const Coefficients& arithmetic, std::vector<Terms> generators,
                                 Effort& effort);

  // Each has the leading coefficient 1, and no term that another's leading monomial divides. They
  // are in the order of those monomials.
  const std::vector<Terms>& basis() const { return basis_; }

  // Whether 1 is a member. That is so exactly if there is no solution in the algebraic closure.
  bool has_one() const { return !basis_.empty() && DegreeOf(basis_[0]) == 0; }

  // As many as possible of these variables, such that no member has only them. Their number is the
  // dimension of the set of solutions, so there are none if it is finite. Requires !has_one(), and
  // that the basis has no other variables.
  std::vector<int> FreeVariables(const std::vector<int>& variables) const;

  std::optional<Terms> Remainder(Terms f) const;

  // A polynomial r of least degree such that r(values[0], values[1], ...) is a member. Requires
  // that there is one. `span` receives the remainders of the monomials before its leading one.
  std::optional<Terms> Relation(const std::vector<Terms>& values, Dependencies& span) const;

 private:
  Ideal(const Coefficients& arithmetic, Effort& effort)
      : arithmetic_(&arithmetic), effort_(&effort) {}

  // The remainders of the rows by the basis so far. With `echelon`, each is also reduced by those
  // before it, and gets the leading coefficient 1.
  std::optional<std::vector<Terms>> Reduce(const std::vector<Terms>& rows, bool echelon) const;

  const Coefficients* arithmetic_;
  Effort* effort_;
  std::vector<Terms> basis_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_IDEAL_H_
