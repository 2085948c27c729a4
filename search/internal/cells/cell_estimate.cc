#include "search/internal/cells/cell_estimate.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/internal/cells/bucket_bound.h"
#include "search/internal/joined_sets.h"

namespace polydisc::internal {
namespace {

// Costs are moved for as long as this many sweeps close this share of the gap, or drop a cell.
constexpr int kSweepsAtATime = 2;
constexpr double kLeastGainOfSweeps = 0.02;

// The nanoseconds that a sweep takes for each table, beside about two for each entry.
constexpr int64_t kSweepWorkOfTable = 60;

// The bound is said to lean on a cell whose marginal is above it by at most this share of the gap.
constexpr double kShareOfLeaning = 0.05;

// With more grains than this in the gap, the lowest of them is unlikely to hold a point.
constexpr int64_t kMostSteps = 8;

// The greatest common divisor of the costs, and so of the cost of every choice. It is 1 if all are
// 0.
int64_t GrainOf(const CostNetwork& network) {
  int64_t grain = 0;
  int64_t last = 0;
  for (const std::vector<int64_t>* costs : {&network.unary, &network.entries}) {
    for (const int64_t cost : *costs) {
      if (cost == 0 || cost == grain || cost == std::exchange(last, cost)) continue;
      if (grain == 0 || cost % grain != 0) grain = std::gcd(grain, cost);
    }
  }
  return std::max<int64_t>(grain, 1);
}

}  // namespace

CellEstimate::CellEstimate(CellPart& part, const Real& own_ceiling, const Findings& findings)
    : part_(part),
      own_ceiling_(own_ceiling),
      findings_(findings),
      costs_(part.AsNetwork()),
      is_dropped_(costs_.network.unary.size()) {}

int64_t CellEstimate::RoundedUp(int64_t cost) const {
  return (std::max<int64_t>(cost, 0) + grain_ - 1) / grain_ * grain_;
}

Real CellEstimate::ValueOf(int64_t cost) const {
  return costs_.offset + part_.prices().Value(RoundedUp(cost));
}

// Choices cost multiples of the grain. With the grain 10 and a ceiling at 25 or at 30, a better
// choice costs at most 20, so the cutoff is 21.
void CellEstimate::SetCutoff() {
  const CostScale& scale = part_.prices().scale();
  Cost cutoff = findings_.Cutoff(costs_.offset, scale);
  if (own_ceiling_.is_finite())
    cutoff = std::min(cutoff, scale.Above(own_ceiling_ - costs_.offset));
  cutoff_ = cutoff == 0 ? 0 : RoundedUp(static_cast<int64_t>(cutoff)) - grain_ + 1;
}

bool CellEstimate::DropCells() {
  SetCutoff();
  return DropByCutoff();
}

bool CellEstimate::DropByCutoff() {
  if (bound_.least >= cutoff_) return false;
  for (int i = 0; i < network().variables(); ++i) {
    bool is_left = false;
    for (int value = network().starts[i]; value < network().starts[i + 1]; ++value) {
      if (is_dropped_[value] == 0 && bound_.marginals[value] >= cutoff_) {
        is_dropped_[value] = 1;
        ++dropped_;
      }
      is_left |= is_dropped_[value] == 0;
    }
    if (!is_left) return false;
  }
  return true;
}

bool CellEstimate::Eliminate(double most_entries, int64_t& work) {
  std::optional<NetworkBound> exact = EliminateExactly(network(), most_entries, work);
  if (!exact) return false;
  bound_ = *std::move(exact);
  return true;
}

// Once cells are forbidden, a bound is only for the choices without them. The others reach the
// cutoff, so the bound for all is no higher than that.
void CellEstimate::MoveCosts(int64_t& work) {
  grain_ = GrainOf(network());
  SetCutoff();
  CostMoves& moves = moves_.emplace(network(), part_.Moved(costs_), part_.prices().most_moved());
  for (int64_t before = 0;; before = bound_.least) {
    for (int k = 0; k < kSweepsAtATime; ++k) moves.Sweep();
    work += (kSweepsAtATime + 1) *
            (2 * std::ssize(network().entries) + kSweepWorkOfTable * std::ssize(network().tables));
    bound_ = moves.Bound();
    const int dropped = dropped_;
    if (!DropByCutoff()) {
      bound_.least = cutoff_;
      return;
    }
    for (int value = 0; value < std::ssize(is_dropped_) && dropped_ > dropped; ++value) {
      if (is_dropped_[value] != 0) moves.Forbid(value);
    }
    const auto gap = static_cast<double>(cutoff_ - bound_.least);
    if (dropped_ == dropped &&
        static_cast<double>(bound_.least - before) <= kLeastGainOfSweeps * gap)
      break;
    if (findings_.budget().OutOfTime()) break;
  }
  part_.SetMoved(costs_, moves.moved());
  bound_.choice = moves.Choose();
}

void CellEstimate::UseMiniBuckets(double most_in_bucket, int64_t& work) {
  if (bound_.least >= cutoff_) return;
  NetworkBound other = EliminateInMiniBuckets(moves_->Network(), most_in_bucket, work);
  if (network().CostOf(other.choice) < network().CostOf(bound_.choice))
    bound_.choice = std::move(other.choice);
  bound_.least = std::max(bound_.least, other.least);
  for (size_t value = 0; value < other.marginals.size(); ++value)
    bound_.marginals[value] = std::max(bound_.marginals[value], other.marginals[value]);
}

Real CellEstimate::BoundOn(int unknown, const std::vector<bool>& cells) const {
  int64_t least = cutoff_;
  for (int a = 0; a < network().size(unknown); ++a) {
    if (cells[a]) least = std::min(least, bound_.marginals[network().starts[unknown] + a]);
  }
  return ValueOf(least);
}

std::optional<Real> CellEstimate::NextStep(const Real& bound) const {
  int64_t step = RoundedUp(bound_.least) + grain_;
  if ((cutoff_ - step) / grain_ >= kMostSteps) return std::nullopt;
  while (step < cutoff_ && ValueOf(step) <= bound) step += grain_;
  if (step >= cutoff_ || grain_ == 1) return std::nullopt;
  return ValueOf(step);
}

void CellEstimate::MixChoiceWith(const std::vector<Element>& point) {
  if (bound_.least >= cutoff_) return;
  std::vector<int>& choice = bound_.choice;
  std::vector<int> other = choice;
  for (int i = 0; i < network().variables(); ++i) {
    for (int a = 0; a < network().size(i) && network().size(i) > 1; ++a) {
      if (IsDropped(i, a) || !part_.cells(i)[a].Contains(part_.sum().levels, point[i])) continue;
      other[i] = a;
      break;
    }
  }
  JoinedSets sets(network().variables());
  std::vector<int64_t> extra(network().variables());  // What the point's cells cost more.
  for (const auto& [scope, start] : network().tables) {
    int last = -1;
    for (const int i : scope) {
      if (other[i] == choice[i]) continue;
      if (last >= 0) sets.Join(i, last);
      last = i;
    }
    if (last < 0) continue;
    extra[last] += network().entries[start + network().Index(scope, other)] -
                   network().entries[start + network().Index(scope, choice)];
  }
  std::vector<int64_t> of_set(network().variables());
  for (int i = 0; i < network().variables(); ++i) {
    const int64_t* const unary = &network().unary[network().starts[i]];
    of_set[sets.Find(i)] += extra[i] + unary[other[i]] - unary[choice[i]];
  }
  for (int i = 0; i < network().variables(); ++i) {
    if (of_set[sets.Find(i)] <= 0) choice[i] = other[i];
  }
}

std::vector<int> CellEstimate::WidestChoice() const {
  const auto room = kShareOfLeaning * static_cast<double>(cutoff_ - bound_.least);
  std::vector<int> widest = bound_.choice;
  for (int i = 0; i < network().variables(); ++i) {
    const Cells& cells = part_.cells(i);
    for (int a = 0; a < std::ssize(cells); ++a) {
      if (cells[a].level < cells[widest[i]].level && !IsDropped(i, a) &&
          static_cast<double>(bound_.marginals[network().starts[i] + a] - bound_.least) <= room)
        widest[i] = a;
    }
  }
  return widest;
}

std::vector<CellPart::Change> CellEstimate::WithDrops(std::vector<CellPart::Change> cuts) const {
  if (dropped_ == 0) return cuts;
  std::erase_if(cuts, [&](const CellPart::Change& cut) {
    return IsDropped(cut.unknown, cut.sources[0].cell);
  });
  std::vector<bool> is_cut(part_.unknowns());
  for (auto& [i, cells, sources] : cuts) {
    is_cut[i] = true;
    size_t kept = 0;
    for (size_t k = 0; k < cells.size(); ++k) {
      if (IsDropped(i, sources[k].cell)) continue;
      std::swap(cells[kept], cells[k]);
      sources[kept++] = sources[k];
    }
    cells.resize(kept);
    sources.resize(kept);
  }
  for (int i = 0; i < part_.unknowns(); ++i) {
    if (!is_cut[i] && std::count(&is_dropped_[network().starts[i]],
                                 is_dropped_.data() + network().starts[i + 1], 1) > 0)
      cuts.push_back(part_.Keeping(i, [&](int a) { return !IsDropped(i, a); }));
  }
  return cuts;
}

}  // namespace polydisc::internal
