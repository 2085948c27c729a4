// The plainest rival of the certified solver, for a sum of |f| on the unit polydisc of Q_p.
//
// It goes depth first. At each digit it tries every residue, evaluates the terms that are still 0
// from scratch in machine words, and drops the residue as soon as the others cost too much. The
// cheapest residues are searched first.

#ifndef POLYDISC_TOOLS_BENCHMARKS_PLAIN_SEARCH_H_
#define POLYDISC_TOOLS_BENCHMARKS_PLAIN_SEARCH_H_

#include <vector>

#include "functions/polynomial.h"

namespace polydisc::tools {

// The minimum, to within p^-20 and rounding. Requires integer coefficients, and p of 2, 3 or 5.
double PlainSearch(const std::vector<Polynomial>& polynomials, int unknowns);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_BENCHMARKS_PLAIN_SEARCH_H_
