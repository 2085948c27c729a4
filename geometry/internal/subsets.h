#ifndef POLYDISC_GEOMETRY_INTERNAL_SUBSETS_H_
#define POLYDISC_GEOMETRY_INTERNAL_SUBSETS_H_

#include <numeric>
#include <vector>

namespace polydisc::internal {

// {0, ..., size - 1}.
inline std::vector<int> FirstSubset(int size) {
  std::vector<int> subset(size);
  std::iota(subset.begin(), subset.end(), 0);
  return subset;
}

// Steps an increasing list to the next subset of {0, ..., n - 1} of its size, in dictionary order.
// Returns false after the last.
inline bool NextSubset(std::vector<int>& subset, int n) {
  const int size = static_cast<int>(subset.size());
  for (int i = size - 1; i >= 0; --i) {
    if (subset[i] == n - size + i) continue;
    std::iota(subset.begin() + i, subset.end(), subset[i] + 1);
    return true;
  }
  return false;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_GEOMETRY_INTERNAL_SUBSETS_H_
