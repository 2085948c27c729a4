#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_FALSE_ZEROS_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_FALSE_ZEROS_H_

#include <optional>
#include <string>

#include "embedding/metric_data.h"

namespace polydisc::internal {

// A warning, if a matrix has two points at distance 0 whose rows differ. A fit puts the two in one
// place, so an adjacency matrix, where 0 means "no edge", would shrink to a point.
std::optional<std::string> FalseZeroWarning(const MetricData& data);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_FALSE_ZEROS_H_
