// Where a value that drifts along a tree has been, given noisy sightings of it.

#ifndef POLYDISC_LEARN_INTERNAL_DRIFT_H_
#define POLYDISC_LEARN_INTERNAL_DRIFT_H_

#include <vector>

#include "learn/internal/class_chain.h"

namespace polydisc::internal {

struct Normal {
  double mean = 0;
  double variance = 0;
};

// What is known at a vertex, as a sum over sightings of 1 / variance and of value / variance.
struct Sighting {
  void Add(double value, double variance) {
    precision += 1 / variance;
    pull += value / variance;
  }
  Normal normal() const { return {pull / precision, 1 / precision}; }

  double precision = 0;
  double pull = 0;
};

// The value at each vertex, by one pass up and one down. An edge adds `rate` times its length to
// the variance, and nothing is assumed of the root. Requires one root and some sighting.
inline std::vector<Normal> SmoothDrift(const ChainTree& tree, double rate,
                                       std::vector<Sighting> seen) {
  std::vector<double> passed(tree.size());
  for (int v = tree.size(); v-- > 1;) {
    passed[v] = 1 / (1 + rate * tree.lengths[v] * seen[v].precision);
    seen[tree.parents[v]].precision += passed[v] * seen[v].precision;
    seen[tree.parents[v]].pull += passed[v] * seen[v].pull;
  }
  std::vector<Normal> values(tree.size(), seen[0].normal());
  for (int v = 1; v < tree.size(); ++v) {
    // Given its parent, a vertex is `passed` times that, plus a constant and this variance.
    const double own = rate * tree.lengths[v] * passed[v];
    const Normal& above = values[tree.parents[v]];
    values[v] = {passed[v] * above.mean + own * seen[v].pull,
                 own + passed[v] * passed[v] * above.variance};
  }
  return values;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_DRIFT_H_
