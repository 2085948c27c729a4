#ifndef POLYDISC_FIELD_SUPPORT_RANDOM_H_
#define POLYDISC_FIELD_SUPPORT_RANDOM_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace polydisc::internal {

// Seeded random numbers that are the same with every compiler and standard library, which those of
// Abseil and the standard distributions are not. The generator is SplitMix64.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(Mix(seed)) {}

  // A bijection on words that scatters nearby ones.
  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
  }

  uint64_t Next() { return Mix(state_ += 0x9e3779b97f4a7c15U); }

  // From 0 to n - 1.
  uint64_t Below(uint64_t n) {
    return static_cast<uint64_t>((static_cast<__uint128_t>(Next()) * n) >> 64);
  }

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

  // That many distinct items, or all. They are drawn to the front of `items`.
  template <typename T>
  std::vector<T> Sample(std::vector<T>& items, size_t count) {
    count = std::min(count, items.size());
    for (size_t k = 0; k < count; ++k) std::swap(items[k], items[k + Below(items.size() - k)]);
    return {items.begin(), items.begin() + static_cast<int64_t>(count)};
  }

  // A fold for each row, with sizes that differ by at most 1.
  std::vector<int> Folds(int rows, int folds) {
    std::vector<int> fold_of(rows);
    for (int row = 0; row < rows; ++row) fold_of[row] = row % folds;
    Shuffle(fold_of);
    return fold_of;
  }

  // A fold for each row, which is the same for rows of one group. Groups are numbers from 0 up.
  std::vector<int> FoldsOfGroups(std::vector<int> groups, int folds) {
    std::vector<int> places;
    int count = 0;
    for (int& group : groups) {
      if (std::cmp_greater_equal(group, places.size())) places.resize(group + 1, -1);
      if (places[group] < 0) places[group] = count++;
      group = places[group];
    }
    const std::vector<int> fold_of = Folds(count, folds);
    for (int& group : groups) group = fold_of[group];
    return groups;
  }

 private:
  uint64_t state_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_RANDOM_H_
