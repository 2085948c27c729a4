#include "search/internal/cells/cell_fork.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// What the choice costs in a table beyond its least entry counts this many times as much as the
// table's size. With 10, a grid of 256 unknowns took over 1,500 rounds, and with 1,000 it took 55.
constexpr double kWeightOfExcess = 1000;

// That is so only if the bound accounts for this share of the choice's cost. Otherwise the choice
// is a poor guide, and following it made colourings take 2.5 times as long.
constexpr double kShareOfCloseBound = 0.8;

// The choice costs more than the bound says in some tables, and only there can the bound rise. So
// this takes an unknown of those, with many large tables and few cells.
std::optional<int> UnknownToFork(const CellEstimate& estimate) {
  const CostNetwork& network = estimate.network();
  const CostNetwork moved = estimate.MovedNetwork();
  const std::vector<int>& choice = estimate.choice();
  const double excess_weight = estimate.ShareOfChoice() >= kShareOfCloseBound ? kWeightOfExcess : 0;
  std::vector<int> left(network.variables());
  std::vector<double> weights(network.variables(), 1);
  for (int i = 0; i < network.variables(); ++i) {
    const int64_t* const unary = &moved.unary[network.starts[i]];
    int64_t least = unary[choice[i]];
    for (int a = 0; a < network.size(i); ++a) {
      if (estimate.IsDropped(i, a)) continue;
      least = std::min(least, unary[a]);
      ++left[i];
    }
    weights[i] += excess_weight * static_cast<double>(unary[choice[i]] - least);
  }
  for (const auto& [scope, start] : network.tables) {
    if (std::ranges::count_if(scope, [&](int i) { return left[i] > 1; }) < 2) continue;
    const size_t count = network.Entries(scope);
    const int64_t size = std::ranges::max(absl::MakeConstSpan(&network.entries[start], count));
    const int64_t excess = moved.entries[start + network.Index(scope, choice)] -
                           std::ranges::min(absl::MakeConstSpan(&moved.entries[start], count));
    for (const int i : scope) {
      weights[i] +=
          static_cast<double>(size) + excess_weight * static_cast<double>(std::min(excess, size));
    }
  }
  for (int i = 0; i < network.variables(); ++i) weights[i] = left[i] > 1 ? weights[i] / left[i] : 0;
  const auto best = std::ranges::max_element(weights);
  if (*best == 0) return std::nullopt;
  return static_cast<int>(best - weights.begin());
}

// Whether no cost changes when these two cells swap places, in each unknown that has both.
bool SwapChangesNothing(const CellPart& part, const CostNetwork& network, const Cell& a,
                        const Cell& b) {
  std::vector<int> images(network.unary.size());  // Of each value, among those of its variable.
  for (int i = 0; i < network.variables(); ++i) {
    const Cells& cells = part.cells(i);
    int* const image = &images[network.starts[i]];
    std::iota(image, image + cells.size(), 0);
    const auto first = std::ranges::find(cells, a) - cells.begin();
    const auto second = std::ranges::find(cells, b) - cells.begin();
    if (first == std::ssize(cells) || second == std::ssize(cells)) continue;
    std::swap(image[first], image[second]);
    if (network.unary[network.starts[i] + first] != network.unary[network.starts[i] + second])
      return false;
  }
  for (const auto& [scope, start] : network.tables) {
    for (size_t index = 0, count = network.Entries(scope); index < count; ++index) {
      size_t image = 0;
      for (size_t k = scope.size(), rest = index, step = 1; k-- > 0;) {
        const size_t size = network.size(scope[k]);
        image += images[network.starts[scope[k]] + rest % size] * step;
        rest /= size;
        step *= size;
      }
      if (network.entries[start + index] != network.entries[start + image]) return false;
    }
  }
  return true;
}

}  // namespace

// The cells are parted at the first digit in which they differ.
std::optional<CellFork> ChooseFork(const CellPart& part, const CellEstimate& estimate) {
  const std::optional<int> unknown = UnknownToFork(estimate);
  if (!unknown) return std::nullopt;
  const Cells& cells = part.cells(*unknown);
  int chosen = estimate.choice()[*unknown];
  while (estimate.IsDropped(*unknown, chosen))
    chosen = (chosen + 1) % static_cast<int>(cells.size());
  std::vector<int64_t> shared(cells.size(),
                              kInfiniteLevel);  // The digits that each has of the chosen.
  for (int a = 0; a < std::ssize(cells); ++a) {
    if (a == chosen || estimate.IsDropped(*unknown, a)) continue;
    shared[a] = cells[a].is_far() || cells[chosen].is_far()
                    ? INT64_MIN
                    : std::min({part.sum().levels.Of(cells[a].center - cells[chosen].center),
                                cells[a].level, cells[chosen].level});
  }
  const int64_t fewest = std::ranges::min(shared);
  // Equal costs show equal losses only if the tables are exact.
  const bool may_swap = part.IsExact();
  CellFork fork{*unknown, {}};
  for (int a = 0; a < std::ssize(cells); ++a) {
    const bool is_left = !estimate.IsDropped(*unknown, a);
    fork.sides[1].push_back(is_left && shared[a] > fewest);
    fork.sides[0].push_back(
        is_left && shared[a] == fewest &&
        !(may_swap && SwapChangesNothing(part, estimate.network(), cells[chosen], cells[a])));
  }
  return fork;
}

}  // namespace polydisc::internal
