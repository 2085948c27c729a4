#include "search/internal/cells/cost_moves.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// Nearly all that single changes can gain comes in the first few passes.
constexpr int kPassesOfChanges = 4;

}  // namespace

CostMoves::CostMoves(const CostNetwork& network, std::vector<int64_t> moved, int64_t limit)
    : network_(network),
      moved_(std::move(moved)),
      limit_(limit),
      is_forbidden_(network.unary.size()),
      slot_starts_(network.variables() + 2) {
  for (const CostNetwork::Table& table : network.tables) {
    for (const int i : table.scope) ++slot_starts_[i + 2];
  }
  std::partial_sum(slot_starts_.begin(), slot_starts_.end(), slot_starts_.begin());
  slots_.resize(slot_starts_.back());
  for (int t = 0, own = 0; t < std::ssize(network.tables); ++t) {
    const Scope& scope = network.tables[t].scope;
    for (int k = 0, start = own; k < std::ssize(scope); own += network.size(scope[k++])) {
      Slot& slot = slots_[slot_starts_[scope[k] + 1]++];
      slot = {t, k, start, own, k > 0, k + 1 < std::ssize(scope)};
      if (scope.size() > 2) continue;
      slot.entries = &network.entries[network.tables[t].start];
      slot.other = k == 0 ? start + network.size(scope[0]) : start;
      slot.others = network.size(scope[1 - k]);
    }
  }
  for (int i = 0; i < network.variables(); ++i)
    most_values_ = std::max(most_values_, network.size(i));
}

template <typename Visit>
void CostMoves::ForEachEntry(const Slot& slot, const Visit& visit) const {
  const auto& [scope, start] = network_.tables[slot.table];
  Scope values(scope.size());
  Scope sizes;
  for (const int i : scope) sizes.push_back(network_.size(i));
  for (size_t index = start, end = start + network_.Entries(scope); index < end; ++index) {
    int64_t cost = network_.entries[index];
    for (size_t k = 0, own = slot.start; k < scope.size(); own += network_.size(scope[k++]))
      cost -= moved_[own + values[k]];
    visit(index, values, cost);
    NextChoice(sizes, values);
  }
}

void CostMoves::LeastOfManyVariables(const Slot& slot, int size, int64_t* least) const {
  std::fill_n(least, size, INT64_MAX);
  ForEachEntry(slot, [&](size_t, const Scope& values, int64_t cost) {
    const int a = values[slot.position];
    least[a] = std::min(least[a], cost + moved_[slot.own + a]);
  });
}

inline void CostMoves::LeastEntries(const Slot& slot, int size, int64_t* least) const {
  if (slot.entries == nullptr) return LeastOfManyVariables(slot, size, least);
  const int64_t* const other = &moved_[slot.other];
  const ptrdiff_t count = slot.others;
  const ptrdiff_t step = slot.has_before ? size : 1;
  const ptrdiff_t next = slot.has_before ? 1 : count;
  const int64_t* entry = slot.entries;
  for (int a = 0; a < size; ++a, entry += next) {
    // A variable of a table has at least two values.
    int64_t best = std::min(entry[0] - other[0], entry[step] - other[1]);
    for (ptrdiff_t b = 2; b < count; ++b) best = std::min(best, entry[b * step] - other[b]);
    least[a] = best;
  }
}

void CostMoves::CostsOfValues(int variable, int64_t* costs) const {
  const int size = network_.size(variable);
  std::copy_n(&network_.unary[network_.starts[variable]], size, costs);
  for (int s = slot_starts_[variable]; s < slot_starts_[variable + 1]; ++s) {
    const int64_t* const moved = &moved_[slots_[s].own];
    for (int a = 0; a < size; ++a) costs[a] += moved[a];
  }
}

int CostMoves::BestValue(int variable, const int64_t* costs) const {
  int best = -1;
  for (int a = 0; a < network_.size(variable); ++a) {
    if (!is_forbidden_[network_.starts[variable] + a] && (best < 0 || costs[a] < costs[best]))
      best = a;
  }
  return best;
}

// The variable takes all that it can from the tables that lead to it, and shares it among those
// that lead on.
void CostMoves::MoveAt(int variable, bool forward, int64_t* costs) {
  const absl::Span<const Slot> slots(slots_.data() + slot_starts_[variable],
                                     slot_starts_[variable + 1] - slot_starts_[variable]);
  if (slots.empty()) return;
  const int size = network_.size(variable);
  const char* const is_forbidden = &is_forbidden_[network_.starts[variable]];
  const auto least_allowed = [&](const int64_t* of) {
    int64_t least = INT64_MAX;
    for (int a = 0; a < size; ++a)
      least = std::min(least, is_forbidden[a] != 0 ? INT64_MAX : of[a]);
    return least;
  };
  const int64_t limit = limit_;
  int64_t* const entries = costs + size;
  std::copy_n(&network_.unary[network_.starts[variable]], size, costs);
  int incoming = 0;
  int outgoing = 0;
  for (const Slot& slot : slots) {
    int64_t* const moved = &moved_[slot.own];
    outgoing += (forward ? slot.has_after : slot.has_before) ? 1 : 0;
    if (forward ? slot.has_before : slot.has_after) {
      ++incoming;
      LeastEntries(slot, size, entries);
      const int64_t least = least_allowed(entries);
      for (int a = 0; a < size; ++a)
        moved[a] = is_forbidden[a] != 0 ? -limit : std::min(entries[a] - least, limit);
    }
    for (int a = 0; a < size; ++a) costs[a] += moved[a];
  }
  if (outgoing == 0) return;
  const int64_t least = least_allowed(costs);
  for (int a = 0; a < size; ++a)
    costs[a] = is_forbidden[a] != 0 ? 0 : (costs[a] - least) / std::max(incoming, outgoing);
  for (const Slot& slot : slots) {
    if (!(forward ? slot.has_after : slot.has_before)) continue;
    int64_t* const moved = &moved_[slot.own];
    for (int a = 0; a < size; ++a) moved[a] = std::max(moved[a] - costs[a], -limit);
  }
}

void CostMoves::Sweep() {
  std::vector<int64_t> costs(size_t{2} * most_values_);
  for (int i = 0; i < network_.variables(); ++i) MoveAt(i, /*forward=*/true, costs.data());
  for (int i = network_.variables(); i-- > 0;) MoveAt(i, /*forward=*/false, costs.data());
}

// The value's entries get as high as they can, so that the tables' least entries are elsewhere.
void CostMoves::Forbid(int value) {
  if (std::exchange(is_forbidden_[value], true)) return;
  const auto variable =
      std::ranges::upper_bound(network_.starts, value) - network_.starts.begin() - 1;
  for (int s = slot_starts_[variable]; s < slot_starts_[variable + 1]; ++s)
    moved_[slots_[s].own + value - network_.starts[variable]] = -limit_;
}

// A choice with one value pays at least the least entry with that value in each of its variable's
// tables, and at least the least entry of every other table.
NetworkBound CostMoves::Bound() const {
  NetworkBound bound{0, std::vector<int64_t>(network_.unary.size()), {}};
  std::vector<int64_t> entries;
  for (int i = 0; i < network_.variables(); ++i) {
    const int size = network_.size(i);
    int64_t* const excess = &bound.marginals[network_.starts[i]];
    CostsOfValues(i, excess);
    int64_t own = excess[BestValue(i, excess)];
    bound.least += own;
    entries.resize(size);
    for (int s = slot_starts_[i]; s < slot_starts_[i + 1]; ++s) {
      LeastEntries(slots_[s], size, entries.data());
      for (int a = 0; a < size; ++a) excess[a] += entries[a] -= moved_[slots_[s].own + a];
      const int64_t least = std::ranges::min(entries);
      own += least;
      if (slots_[s].position == 0) bound.least += least;
    }
    for (int a = 0; a < size; ++a) excess[a] -= own;
  }
  for (size_t value = 0; value < bound.marginals.size(); ++value)
    bound.marginals[value] = bound.least + std::max<int64_t>(bound.marginals[value], 0);
  return bound;
}

std::vector<int> CostMoves::Choose() const {
  std::vector<int> choice(network_.variables());
  std::vector<int64_t> costs;
  for (int pass = 0, changes = 1; pass <= kPassesOfChanges && changes > 0; ++pass) {
    changes = pass == 0 ? 1 : 0;
    for (int i = 0; i < network_.variables(); ++i) {
      const auto unary = network_.unary.begin() + network_.starts[i];
      costs.assign(unary, unary + network_.size(i));
      for (int s = slot_starts_[i]; s < slot_starts_[i + 1]; ++s) {
        const Slot& slot = slots_[s];
        const auto& [scope, start] = network_.tables[slot.table];
        // What a table with later variables will cost is judged by what it has passed to this one.
        const bool is_known = pass > 0 || !slot.has_after;
        const size_t step = network_.Entries(absl::MakeConstSpan(scope).subspan(slot.position + 1));
        const size_t first = start + network_.Index(scope, choice) - choice[i] * step;
        for (size_t a = 0; a < costs.size(); ++a)
          costs[a] += is_known ? network_.entries[first + a * step] : moved_[slot.own + a];
      }
      const int best = BestValue(i, costs.data());
      if (pass > 0 && costs[best] == costs[choice[i]]) continue;
      choice[i] = best;
      ++changes;
    }
  }
  return choice;
}

CostNetwork CostMoves::Network() const {
  CostNetwork network = network_;
  for (int i = 0; i < network.variables(); ++i) CostsOfValues(i, &network.unary[network.starts[i]]);
  for (const Slot& slot : slots_) {
    if (slot.position == 0)
      ForEachEntry(slot, [&](size_t i, const Scope&, int64_t cost) { network.entries[i] = cost; });
  }
  return network;
}

}  // namespace polydisc::internal
