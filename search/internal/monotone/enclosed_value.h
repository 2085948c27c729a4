// The value of a program from the sizes |f| of its atoms, with every rounding accounted for
// (field/internal/enclosure.h). Requires a program with no function of the caller's.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_ENCLOSED_VALUE_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_ENCLOSED_VALUE_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "field/internal/enclosure.h"
#include "functions/internal/stack_program.h"

namespace polydisc::internal {

class Encloser {
 public:
  // Rounding errors are far below the tolerance, for values up to 2^log2_size.
  Encloser(const Program& program, const Real& tolerance, double log2_size = 0);

  const Rounding& rounding() const { return rounding_; }

  // Of kAbs or kVal.
  Enclosure Atom(Op op, const Real& size) const;
  Enclosure Unary(const Program& program, Instruction step, const Enclosure& x) const;
  Enclosure Binary(Op op, const Enclosure& a, const Enclosure& b) const;

  // `leaf` gives the value of kAbs, kVal and kFunction.
  Enclosure Run(const Program& program, absl::FunctionRef<Enclosure(Instruction)> leaf) const;
  Enclosure WithSizes(const Program& program, absl::FunctionRef<Real(int)> size_of_atom) const;
  Enclosure At(const Program& program, absl::Span<const Element> point) const;

  // Real compares and adds exactly only among the powers of one base, such as 2^(1/2) and 2^(1/3).
  // This rounds a value of any other base, so that all its results can meet in one search.
  Enclosure Comparable(const Enclosure& x) const;

 private:
  Base field_base_;
  Rounding rounding_;
  Real sample_;  // An irrational power of the base that stays exact.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_ENCLOSED_VALUE_H_
