// A finite problem in whole numbers, known as a cost function network. Each variable takes one of a
// few values. The cost of a choice of values is the sum of one entry for each variable, and one
// from each of some tables on several variables. bucket_bound.h and cost_moves.h bound the least
// cost.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_COST_NETWORK_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_COST_NETWORK_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"

namespace polydisc::internal {

using Scope = absl::InlinedVector<int, 4>;

// Steps through the entries of a table whose variables have these sizes, the last changing fastest.
inline void NextChoice(const Scope& sizes, Scope& values) {
  for (size_t k = sizes.size(); k-- > 0;) {
    if (++values[k] < sizes[k]) return;
    values[k] = 0;
  }
}

struct CostNetwork {
  // Its scope lists two or more variables in rising order, each with two or more values. Its
  // entries are in the order of their values, with the last variable changing fastest.
  struct Table {
    Scope scope;
    size_t start;  // In `entries`.
  };

  int variables() const { return static_cast<int>(starts.size()) - 1; }
  int size(int variable) const { return starts[variable + 1] - starts[variable]; }

  size_t Entries(absl::Span<const int> scope) const {
    size_t count = 1;
    for (const int variable : scope) count *= size(variable);
    return count;
  }

  // Where a choice of values for all the variables is, in a table with this scope.
  size_t Index(absl::Span<const int> scope, const std::vector<int>& choice) const {
    size_t index = 0;
    for (const int variable : scope) index = index * size(variable) + choice[variable];
    return index;
  }

  int64_t CostOf(const std::vector<int>& choice) const {
    int64_t cost = 0;
    for (int i = 0; i < variables(); ++i) cost += unary[starts[i] + choice[i]];
    for (const Table& table : tables) cost += entries[table.start + Index(table.scope, choice)];
    return cost;
  }

  // The value a of variable i has the number starts[i] + a, and its own cost is in `unary` there.
  std::vector<int> starts = {0};
  std::vector<int64_t> unary;
  std::vector<Table> tables;
  std::vector<int64_t> entries;
};

struct NetworkBound {
  // No choice costs less.
  int64_t least = 0;

  // The same for the choices that have one value, for each value by its number. The least cost of
  // those is called the value's marginal.
  std::vector<int64_t> marginals;

  // A choice that is likely to cost little.
  std::vector<int> choice;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_COST_NETWORK_H_
