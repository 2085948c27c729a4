// The entry to the method `certified`, which finds a minimum together with a lower bound that
// proves it. docs/certified.md has the argument, and docs/concepts.md the terms.
//
// The objective is a sum of terms such as 3 * |f|^2 * |g|, for polynomials f and g. Terms that
// share no variable, directly or through other terms, are minimised apart: |x*y - 1| + |y| + |z -
// 2| is one problem in x and y, and one in z. A group in which each term is a power of one affine
// polynomial goes to affine/affine_solver.h or sparse/sparse_solver.h, and any other to
// polynomial/polynomial_solver.h. Where each term has few variables, cells/cell_solver.h may take
// the group instead, and hand its small pieces to those solvers.

#ifndef POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_
#define POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "functions/internal/stack_program.h"
#include "functions/objective.h"
#include "search/internal/cells/cell_solver.h"
#include "search/internal/certificate.h"
#include "search/summary.h"

namespace polydisc::internal {

// `sum` is the objective as a sum of terms. Requires options that CheckSearch accepts.
absl::StatusOr<Summary> Certify(const Objective& objective, const AbsoluteSum& sum,
                                const MinimizeOptions& options);

// The same for a sum that is part of a larger problem. Without a region it searches all of K^n.
absl::StatusOr<Certificate> SolveSum(const Field& field, int dimension, const AbsoluteSum& sum,
                                     const std::optional<Polydisc>& region, const Real& tolerance,
                                     int precision, Resources& resources);

// SolveByCells, with the dense solvers for its small pieces. It checks the limits on size.
absl::StatusOr<Certificate> SolveSumByCells(CellProblem problem, Resources& resources);

// The slopes of an affine polynomial, and then its constant.
std::vector<Element> RowOf(const Polynomial& f, int dimension);

// For polynomials in one variable, none of them zero: a disc outside which no |f| is lower than it
// is anywhere inside.
Disc DiscOfRoots(const Field& field, const std::vector<Polynomial>& polynomials);

// Fails if a search for these polynomials in the region would pass a limit on size.
absl::Status CheckPolynomials(const std::vector<Polynomial>& polynomials, const Polydisc& region,
                              int precision);
absl::Status CheckConnected(size_t variables);

// Passes a search's reports on to the options' observer, if there is one, which may stop it. The
// objective and the options must outlive the search.
void ReportToObserver(const Objective& objective, const MinimizeOptions& options, bool with_bound,
                      Resources& resources);

// Sets the status of a result, and says what stopped it. `gap` is its loss less its bound, and
// `in_region` is as in Certificate.
void Conclude(const Real& gap, const Real& tolerance, bool in_region, Budget& budget,
              Summary& summary);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CERTIFIED_H_
