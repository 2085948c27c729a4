// Bounds a cost network by dynamic programming: the bucket elimination of Dechter.
//
// To eliminate a variable, add up the tables that have it, which are its bucket. Then keep the
// least entry for each choice of the other variables in them. That is one new table without the
// variable, and the least cost of the network is unchanged. On a chain or a tree no sum has more
// than two variables. A second pass, in the opposite order, gives every marginal and a best choice.
//
// On a wide graph the sums grow too large. A bucket is then cut into mini-buckets (Dechter and
// Rish), each of which picks its own value for the variable. That can only lower the cost, so the
// results are bounds. Costs are first moved among the mini-buckets until they agree on how good
// each value is, which raises the bound (Ihler, Flerova, Dechter and Otten).

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_BUCKET_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_BUCKET_BOUND_H_

#include <cstdint>
#include <optional>

#include "search/internal/cells/cost_network.h"

namespace polydisc::internal {

// The least cost, the marginals and a best choice, all exact. It gives nothing if the sums would
// have more than `most_entries` in all. Both functions add the entries that they handle to `work`.
std::optional<NetworkBound> EliminateExactly(const CostNetwork& network, double most_entries,
                                             int64_t& work);

// No sum has more than `most_in_bucket` entries, unless a table of the network has.
NetworkBound EliminateInMiniBuckets(const CostNetwork& network, double most_in_bucket,
                                    int64_t& work);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_BUCKET_BOUND_H_
