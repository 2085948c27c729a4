// The search for a minimum over parts that are made of cells (cell_part.h). It suits a sum with
// many unknowns, of which each term has a few, and its cost grows with the width of the graph of
// terms rather than with the number of unknowns. Weights may have either sign.
//
// A part goes through rounds:
//   1. Its pieces, but for the largest, are minimised apart, each by a search of its own.
//   2. Its tables give a bound, and a choice of cells that costs little. That is the best choice if
//      the graph is narrow (bucket_bound.h). Otherwise the bound comes from cost_moves.h.
//   3. A point is built in the chosen cells (cell_point.h), and offered.
//   4. Each cell whose marginal reaches the ceiling is dropped.
//   5. The chosen cells are cut where the point costs more than the tables said.
// When a round gains too little, the cells of one unknown are shared between two new parts.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SEARCH_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "search/internal/cells/cell_part.h"
#include "search/internal/certificate.h"
#include "search/internal/findings.h"

namespace polydisc::internal {

// Minimises a sum of some terms in another way, on a polydisc and to a tolerance.
using SolveDensely = std::function<absl::StatusOr<Certificate>(
    const std::vector<AbsoluteTerm>&, const Polydisc&, const Real&, Resources&)>;

class CellSearch {
 public:
  // The parts' sum must be made from `terms`. Each term may be off by `slack` in the answer.
  // `dense` is given small pieces with positive weights, unless it is null. The search and the
  // terms must outlive the tasks.
  CellSearch(const std::vector<AbsoluteTerm>& terms, Real slack, int precision, SolveDensely dense,
             int64_t memory_bytes);

  // Accounts for every point of a part.
  void Start(CellPart part, Findings& findings) const;

  // The work that all its tasks have done, in units of about a nanosecond.
  int64_t work() const { return work_; }

 private:
  class Visit;

  const std::vector<AbsoluteTerm>& terms_;
  Real slack_;
  double log2_slack_;
  int precision_;
  SolveDensely dense_;
  double scale_of_elimination_;
  mutable std::atomic<int64_t> work_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_SEARCH_H_
