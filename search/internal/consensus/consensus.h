// The solver for many rows that mostly agree on one plane, as in a regression with outliers.
//
// A row is a . x + c, and a *plane* is a point x: the coefficients of a regression. A row *agrees*
// with a digit of x if its value at x is 0 to that digit.
//
// The solver guesses the plane (find_plane.h), and proves a bound from groups of rows
// (plane_bound.h). Both take time linear in the rows, and with little noise polynomial in the
// unknowns, where branch and bound takes exponential time. It is not complete: where it leaves a
// gap, branch and bound goes on from its point and its bound, unless that has no hope either.

#ifndef POLYDISC_SEARCH_INTERNAL_CONSENSUS_CONSENSUS_H_
#define POLYDISC_SEARCH_INTERNAL_CONSENSUS_CONSENSUS_H_

#include <optional>
#include <string>

#include "search/internal/affine/affine_problem.h"
#include "search/internal/certificate.h"
#include "search/internal/consensus/reduced_problem.h"

namespace polydisc::internal {

struct Consensus {
  Certificate certificate;  // Over all of K^n.
  int rank = 0;             // Of the slopes.

  // Why no search would close the gap in time, for a person to read. Empty if one might.
  std::string hopeless;
};

// Estimates in nanoseconds, which decide what is tried and when a proof is given up. The first is
// for branch and bound to rule out the digits that miss less than this share of the rows, and errs
// on the low side. The second is for groups of this distance from all the rows.
double SearchWork(const ReducedProblem& reduced, double share);
double GroupingWork(const ReducedProblem& reduced, int distance);

// Whether the problem is large enough that branch and bound alone would be slower.
bool SuitsConsensus(const AffineProblem& problem);

// Nothing if the rows differ in their powers, or if a number is past the limit on size.
std::optional<Consensus> SeekConsensus(const ReducedProblem& reduced, Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CONSENSUS_CONSENSUS_H_
