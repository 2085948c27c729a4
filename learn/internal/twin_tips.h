// Tips of a tree that are at no distance from each other, as identical sequences of a virus are.
//
// Brownian motion gives such twins one value. So with no noise (lambda 1) the fit must explain any
// difference between them by its inputs alone, and finds effects that are not there. And if twins
// have the very same trait, the likelihood grows without end as the noise goes to 0.

#ifndef POLYDISC_LEARN_INTERNAL_TWIN_TIPS_H_
#define POLYDISC_LEARN_INTERNAL_TWIN_TIPS_H_

#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "embedding/metric_tree.h"

namespace polydisc::internal {

struct Twins {
  // Two different vertices at no distance, if there are any.
  std::optional<std::pair<int, int>> example;

  // The rows that only repeat the trait of an earlier twin.
  std::vector<int> copies;
};

// A row has a vertex and a trait. One whose trait is NaN does not count.
Twins FindTwins(const MetricTree& tree, absl::Span<const int> vertices,
                absl::Span<const double> trait);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TWIN_TIPS_H_
