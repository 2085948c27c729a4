#include "search/internal/cells/term_prices.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"

namespace polydisc::internal {
namespace {

// Costs may be moved up to this many times the largest term. More would round the terms further,
// and less would let an unknown with many terms pass on too little of them.
constexpr int64_t kMostMovedInTerms = 32;

// A slot is one unknown of one term. The amount that is moved for it counts in the table and in the
// unknown, and bounds add and subtract those. So sums are given room for 4 amounts for each slot.
constexpr int64_t kAmountsForSlot = 4;

// The unit of the costs is made to divide the weights of this many kinds.
constexpr size_t kMostKindsForUnit = 64;

CostScale ScaleFor(const CellSum& sum, const Real& largest, size_t slots) {
  std::vector<Real> weights;
  for (size_t t = 0; t < sum.terms.size() && weights.size() < kMostKindsForUnit; ++t) {
    if (sum.kinds[t] == std::ssize(weights)) weights.emplace_back(sum.terms[t].weight().Abs());
  }
  return {sum.levels.field().base(), largest, slots * kMostMovedInTerms * kAmountsForSlot, weights};
}

}  // namespace

CellSum::CellSum(const Field& field, const std::vector<AbsoluteTerm>& given) : levels(field) {
  absl::flat_hash_map<std::pair<Rational, Rational>, int> numbers;
  terms.reserve(given.size());
  for (const AbsoluteTerm& term : given) {
    const CellTerm& own = terms.emplace_back(field, term);
    kinds.push_back(numbers.try_emplace({own.weight(), own.step()}, numbers.size()).first->second);
  }
}

TermPrices::TermPrices(const CellSum& sum, const Real& largest, size_t slots)
    : sum_(sum), scale_(ScaleFor(sum, largest, slots)), log2_largest_(largest.Log2()) {}

int64_t TermPrices::most_moved() const {
  return static_cast<int64_t>(scale_.largest()) * kMostMovedInTerms;
}

Priced TermPrices::Of(int term, const TermSize& size) const {
  const CellTerm& own = sum_.terms[term];
  if (!size.has_exponent() || (size.kind == TermSize::Kind::kAtMost && !own.is_negative()))
    return {0, size.exponent, size.kind};
  const std::lock_guard lock(mutex_);
  const auto [place, is_new] = known_.try_emplace({sum_.kinds[term], size.exponent});
  auto& [cost, is_rounded] = place->second;
  if (is_new) {
    const Real value = own.Value(size.exponent, sum_.levels.field().base());
    const auto largest = static_cast<int64_t>(scale_.largest());
    cost = own.is_negative() ? -std::min(static_cast<int64_t>(scale_.Above(-value)), largest)
                             : static_cast<int64_t>(scale_.Below(value));
    // An irrational value is rounded with a wide margin, most of which a second step wins back.
    cost = std::min(cost + static_cast<int64_t>(scale_.Below(value - Value(cost))), largest);
    is_rounded = !value.is_exact() || Value(cost) != value;
  }
  return {cost, size.exponent, size.kind, is_rounded};
}

void ExactTotal::Add(int term, const Priced& closed) {
  if (closed.is_rounded) {
    rest_ += sum_.terms[term].Value(closed.exponent, sum_.levels.field().base());
  } else {
    cost_ += closed.cost;
  }
}

Real ExactTotal::Value() const { return cost_ == 0 ? rest_ : rest_ + prices_.Value(cost_); }

}  // namespace polydisc::internal
