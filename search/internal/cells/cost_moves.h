// Bounds a cost network by moving costs between its tables and its variables, which is known as
// soft arc consistency or message passing. It takes time in proportion to the entries, on any
// graph.
//
// Take some amount off each entry of a table in which x has the value a, and add it to the cost of
// that value. No choice of values changes its cost. But the least entries of the tables and of the
// variables add up to a bound, and that may rise. The amounts are chosen as in Kolmogorov's
// sequential reweighted message passing. The bound is then computed afresh from them, so it is true
// whatever they are.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_COST_MOVES_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_COST_MOVES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "search/internal/cells/cost_network.h"

namespace polydisc::internal {

class CostMoves {
 public:
  // `moved` has the amounts to start from, for each value of each variable of each table in turn.
  // None is above `limit` in size, now or later, which the caller must choose so that sums fit. The
  // network must outlive this.
  CostMoves(const CostNetwork& network, std::vector<int64_t> moved, int64_t limit);

  // Moves costs along the variables in their order, and then back.
  void Sweep();

  // Leaves out all choices with this value, which the later bounds then say nothing about. Requires
  // that its variable keeps another.
  void Forbid(int value);

  // It has no choice.
  NetworkBound Bound() const;

  // Takes the variables in turn, each at its best value beside those before it. Then it changes one
  // value at a time for as long as that lowers the cost.
  std::vector<int> Choose() const;

  // The network with the costs where they are now.
  CostNetwork Network() const;

  const std::vector<int64_t>& moved() const { return moved_; }

 private:
  // One variable of one table.
  struct Slot {
    int table;
    int position;
    int start;        // Of the table's amounts, in moved_.
    int own;          // Of this variable's.
    bool has_before;  // Whether the table has a variable before this one,
    bool has_after;   // and one after it.

    // For a table on two variables: its entries, and where the other's amounts are and how many.
    const int64_t* entries = nullptr;
    int other = 0;
    int others = 0;
  };

  // Calls visit(index, values, cost) for the entries of a table, with the amounts taken off.
  template <typename Visit>
  void ForEachEntry(const Slot& slot, const Visit& visit) const;

  // For each value of the slot's variable, the table's least entry with its own amounts put back.
  void LeastEntries(const Slot& slot, int size, int64_t* least) const;
  void LeastOfManyVariables(const Slot& slot, int size, int64_t* least) const;

  void MoveAt(int variable, bool forward, int64_t* costs);
  void CostsOfValues(int variable, int64_t* costs) const;
  int BestValue(int variable, const int64_t* costs) const;

  const CostNetwork& network_;
  std::vector<int64_t> moved_;
  int64_t limit_;
  std::vector<char> is_forbidden_;
  std::vector<Slot> slots_;  // Those of variable i start at slot_starts_[i].
  std::vector<int> slot_starts_;
  int most_values_ = 1;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_COST_MOVES_H_
