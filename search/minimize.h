#ifndef POLYDISC_SEARCH_MINIMIZE_H_
#define POLYDISC_SEARCH_MINIMIZE_H_

#include "absl/status/statusor.h"
#include "functions/objective.h"
#include "search/options.h"
#include "search/summary.h"

namespace polydisc {

// Minimises an objective over a field with a finite residue field, such as Q_p.
//
//   ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
//   ASSIGN_OR_RETURN(const Objective loss, ParseObjective(field, "|x^2 - 17| + |x*y - 1|"));
//   ASSIGN_OR_RETURN(const Summary summary, Minimize(loss, {.precision = 30}));
//
// By default the answer is a point with a proven lower bound if the objective's form shows that it
// cannot fall when an |f| in it rises; docs/monotone.md lists the forms. Any other objective, such
// as one with a caller's own function, gets a heuristic answer, and Summary::why_no_proof says why.
// The same options give the same answer, unless a limit on time cuts the run short.
absl::StatusOr<Summary> Minimize(const Objective& objective, const MinimizeOptions& options = {});

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_MINIMIZE_H_
