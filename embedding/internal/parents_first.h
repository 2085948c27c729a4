#ifndef POLYDISC_EMBEDDING_INTERNAL_PARENTS_FIRST_H_
#define POLYDISC_EMBEDDING_INTERNAL_PARENTS_FIRST_H_

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>
#include <vector>

namespace polydisc::internal {

// Reorders the items of a forest, each with the index of its `parent` or -1, so that parents come
// first, and renumbers those indices. Returns each item's new index.
template <typename Item>
std::vector<int> PutParentsFirst(std::vector<Item>& items) {
  std::vector<int> numbers(items.size(), -1);
  if (std::ranges::all_of(items,
                          [&](const Item& item) { return item.parent < &item - items.data(); })) {
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  std::vector<int> chain;
  for (int i = 0; i < std::ssize(items); ++i) {
    for (int up = i; up >= 0 && numbers[up] < 0; up = items[up].parent) chain.push_back(up);
    for (; !chain.empty(); chain.pop_back()) {
      numbers[chain.back()] = static_cast<int>(sorted.size());
      Item& item = sorted.emplace_back(std::move(items[chain.back()]));
      if (item.parent >= 0) item.parent = numbers[item.parent];
    }
  }
  items = std::move(sorted);
  return numbers;
}

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_PARENTS_FIRST_H_
