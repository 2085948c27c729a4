// Numbers the unknowns of a large sum in the order of a depth-first walk along its terms.
// Neighbours are then near each other in memory, which matters once the tables outgrow the
// processor's cache.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_WALK_ORDER_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_WALK_ORDER_H_

#include <optional>
#include <vector>

#include "functions/objective.h"

namespace polydisc::internal {

class WalkOrder {
 public:
  // Nothing unless there are many unknowns, and the graph of terms is nearly a tree.
  static std::optional<WalkOrder> For(const std::vector<AbsoluteTerm>& terms, int dimension);

  // The same terms in the new numbers, and in the order of the walk.
  std::vector<AbsoluteTerm> Renumber(const std::vector<AbsoluteTerm>& terms) const;

  // Puts one item for each unknown in the new order, or back in the old.
  template <typename Item>
  std::vector<Item> Reorder(const std::vector<Item>& items, bool back) const {
    std::vector<Item> reordered;
    reordered.reserve(items.size());
    for (const int i : back ? numbers_ : unknowns_) reordered.push_back(items[i]);
    return reordered;
  }

 private:
  WalkOrder() = default;

  std::vector<int> unknowns_;  // In the order of the walk.
  std::vector<int> numbers_;   // The new number of each.
  std::vector<int> terms_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_WALK_ORDER_H_
