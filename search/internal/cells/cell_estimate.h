// What the tables of one part (cell_part.h) show in one round of the search: a bound, a good choice
// of cells, and the cells that hold no point below the ceiling.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_ESTIMATE_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_ESTIMATE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "search/internal/cells/cell_part.h"
#include "search/internal/cells/cost_moves.h"
#include "search/internal/findings.h"

namespace polydisc::internal {

class CellEstimate {
 public:
  // Another part answers for the points whose loss is at least `own_ceiling`, which may be
  // infinite. The arguments must outlive the estimate, and the part's cells must stay as they are.
  CellEstimate(CellPart& part, const Real& own_ceiling, const Findings& findings);

  const CostNetwork& network() const { return costs_.network; }

  // Each of these finds a bound, and adds the work that it took. The first is exact, and does
  // nothing if it would take more than `most_entries`. The last goes on from the second.
  bool Eliminate(double most_entries, int64_t& work);
  void MoveCosts(int64_t& work);
  void UseMiniBuckets(double most_in_bucket, int64_t& work);

  // Drops the cells whose marginals reach the ceiling as it is now. Returns false if no choice is
  // left.
  bool DropCells();
  bool IsDropped(int unknown, int cell) const {
    return is_dropped_[network().starts[unknown] + cell] != 0;
  }
  int dropped() const { return dropped_; }

  // No point of the part has a lower loss, and none in these cells of one unknown.
  Real Bound() const { return ValueOf(bound_.least); }
  Real BoundOn(int unknown, const std::vector<bool>& cells) const;

  // Every choice costs a multiple of one amount, the grain. This is the first such value above a
  // bound of the part, if it is below the ceiling by no more than a few grains.
  std::optional<Real> NextStep(const Real& bound) const;

  const std::vector<int>& choice() const { return bound_.choice; }

  // The bound over the cost of the choice, both counted from the tables' least entries.
  double ShareOfChoice() const {
    return static_cast<double>(bound_.least) / static_cast<double>(1 + network().CostOf(choice()));
  }

  // Changes the choice to the cells of a point, in each connected set of unknowns where the two
  // differ and the point's cost no more. Good parts of both are kept in this way.
  void MixChoiceWith(const std::vector<Element>& point);

  // For each unknown, the widest of the cells that the bound leans on.
  std::vector<int> WidestChoice() const;

  // The network with its costs where they were last moved.
  CostNetwork MovedNetwork() const { return moves_ ? moves_->Network() : network(); }

  // The cuts without the cells that are dropped, and a change for each other unknown that has some.
  std::vector<CellPart::Change> WithDrops(std::vector<CellPart::Change> cuts) const;

 private:
  Real ValueOf(int64_t cost) const;
  int64_t RoundedUp(int64_t cost) const;
  void SetCutoff();
  bool DropByCutoff();

  CellPart& part_;
  const Real& own_ceiling_;
  const Findings& findings_;
  CellPart::Costs costs_;
  NetworkBound bound_;
  int64_t grain_ = 1;
  int64_t cutoff_ = 0;  // A choice that costs this much holds no point below the ceiling.
  std::vector<char> is_dropped_;
  int dropped_ = 0;
  std::optional<CostMoves> moves_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_ESTIMATE_H_
