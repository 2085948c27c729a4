#include "search/internal/cells/walk_order.h"

#include <utility>

#include "search/internal/cells/cell_term.h"

namespace polydisc::internal {
namespace {

constexpr int kLeastUnknownsToWalk = 4096;

// On a graph with more links than this for each unknown, such as a grid, a walk does not keep
// neighbours together, and the user's order is likely to be better for moving costs.
constexpr double kMostLinksToWalk = 1.25;

}  // namespace

std::optional<WalkOrder> WalkOrder::For(const std::vector<AbsoluteTerm>& terms, int dimension) {
  if (dimension < kLeastUnknownsToWalk) return std::nullopt;
  std::vector<Scope> scopes;
  std::vector<Scope> terms_of(dimension);
  size_t links = 0;
  for (int t = 0; t < std::ssize(terms); ++t) {
    for (const int i : scopes.emplace_back(UnknownsOf(terms[t]))) terms_of[i].push_back(t);
    links += scopes.back().size() - 1;
  }
  if (static_cast<double>(links) > kMostLinksToWalk * dimension) return std::nullopt;
  WalkOrder order;
  order.numbers_.assign(dimension, -1);
  std::vector<bool> is_taken(terms.size());
  std::vector<int> pending;
  for (int i = dimension; i-- > 0;) pending.push_back(i);
  while (!pending.empty()) {
    const int i = pending.back();
    pending.pop_back();
    if (order.numbers_[i] >= 0) continue;
    order.numbers_[i] = static_cast<int>(order.unknowns_.size());
    order.unknowns_.push_back(i);
    for (const int t : terms_of[i]) {
      if (is_taken[t]) continue;
      is_taken[t] = true;
      order.terms_.push_back(t);
      pending.insert(pending.end(), scopes[t].begin(), scopes[t].end());
    }
  }
  return order;
}

std::vector<AbsoluteTerm> WalkOrder::Renumber(const std::vector<AbsoluteTerm>& terms) const {
  std::vector<AbsoluteTerm> renumbered;
  renumbered.reserve(terms.size());
  for (const int t : terms_) {
    AbsoluteTerm& own = renumbered.emplace_back(AbsoluteTerm{terms[t].weight, {}});
    for (const auto& [f, power] : terms[t].factors)
      own.factors.push_back({f.Renumber(numbers_), power});
  }
  return renumbered;
}

}  // namespace polydisc::internal
