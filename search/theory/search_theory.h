// Facts about minima and about the optimisers, each as a check on random inputs.
// field/theory/statement.h says how a check is written and run, and docs/theory.md lists them.

#ifndef POLYDISC_SEARCH_THEORY_SEARCH_THEORY_H_
#define POLYDISC_SEARCH_THEORY_SEARCH_THEORY_H_

#include <functional>
#include <vector>

#include "field/theory/statement.h"
#include "geometry/polydisc.h"

namespace polydisc::internal {

// Where minima lie, and that certified answers and roots are right.
std::vector<Statement> MinimumStatements();

// That the heuristic methods converge: the two greedy descents, and DOO.
std::vector<Statement> OptimiserStatements();

// The rules and the answers of Solve, and those of SolveEverywhere.
std::vector<Statement> EquationStatements();
std::vector<Statement> PlaceStatements();

// Part of the statement on roots. Each disc holds its number of roots for every sampled choice of
// the coefficients, no root in K is outside them, and no smaller disc would do.
void InexactRootsHold(Trial& trial);

// Calls visit(x) for each point of a rational polydisc with `digits` more digits in each
// coordinate.
void ForEachPoint(const Polydisc& region, int digits,
                  const std::function<void(const std::vector<Element>&)>& visit);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_THEORY_SEARCH_THEORY_H_
