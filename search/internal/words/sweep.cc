#include "search/internal/words/sweep.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>
#include <utility>

namespace polydisc::internal {
namespace {

// A block has at least this many words, unless one more digit would take it out of the cache.
constexpr size_t kBlockWords = 4096;
constexpr size_t kLargestBlockWords = size_t{1} << 17;

// The c_j, modulo p, for which y^exponent is the sum of c_j * binomial(y, j) on 0, ..., p - 1.
// Multiplying by y takes binomial(y, j) to j * binomial(y, j) + (j + 1) * binomial(y, j + 1).
std::vector<int> InBinomials(int exponent, int p) {
  std::vector<int> c(std::min(exponent, p - 1) + 1);
  c[0] = 1;
  for (int e = 0; e < exponent; ++e) {
    for (size_t j = c.size() - 1; j > 0; --j) c[j] = static_cast<int>(j) * (c[j] + c[j - 1]) % p;
    c[0] = 0;
  }
  return c;
}

}  // namespace

Sweep::Sweep(const Packing& packing, int variables, const std::vector<PackedPolynomial>& factors,
             absl::Span<const Cost> weights)
    : packing_(packing),
      weights_(weights.begin(), weights.end()),
      filter_(packing, weights),
      powers_({1}),
      place_(variables),
      digits_(variables) {
  for (int i = 0; i < variables; ++i) powers_.push_back(powers_.back() * packing.p());
  while (low_ < variables && powers_[low_] * packing.words() < kBlockWords &&
         powers_[low_ + 1] * packing.words() <= kLargestBlockWords)
    ++low_;
  std::iota(place_.begin(), place_.end(), 0);
  if (low_ < variables) OrderVariables(factors);
  for (const PackedPolynomial& factor : factors) factors_.push_back(Compile(factor));
}

// Gives the highest places to the variables of the term that needs the fewest, and so on. Then as
// many terms as possible are settled by few high digits.
void Sweep::OrderVariables(const std::vector<PackedPolynomial>& factors) {
  const int variables = static_cast<int>(place_.size());
  std::vector<uint64_t> used(weights_.size());  // By each lane, as a set of bits.
  for (const PackedPolynomial& factor : factors) {
    for (size_t i = 0; i < factor.monomials.size(); ++i) {
      uint64_t own = 0;
      for (const auto& [variable, exponent] : factor.monomials[i].powers())
        own |= uint64_t{1} << variable;
      for (int lane = 0; lane < std::ssize(used); ++lane)
        used[lane] |= own * (packing_.Get(&factor.coefficients[i * packing_.words()], lane) != 0);
    }
  }
  uint64_t left = (uint64_t{1} << variables) - 1;
  for (int place = variables; left != 0;) {
    uint64_t fewest = left;
    for (const uint64_t own : used) {
      if ((own & left) != 0 && std::popcount(own & left) < std::popcount(fewest))
        fewest = own & left;
    }
    left &= ~fewest;
    for (; fewest != 0; fewest &= fewest - 1) place_[std::countr_zero(fewest)] = --place;
  }
  for (int lane = 0; lane < std::ssize(used); ++lane) {
    int lowest = variables;
    for (uint64_t own = used[lane]; own != 0; own &= own - 1)
      lowest = std::min(lowest, place_[std::countr_zero(own)]);
    if (lowest >= low_) high_lanes_.emplace_back(lowest, lane);
  }
  std::ranges::sort(high_lanes_, std::greater());
}

Sweep::Factor Sweep::Compile(const PackedPolynomial& polynomial) const {
  const int p = packing_.p();
  Factor factor{polynomial.coefficients, {}};
  std::vector<Entry>& entries = factor.entries;
  for (size_t i = 0; i < polynomial.monomials.size(); ++i) {
    Monomial high;
    for (const auto& [variable, exponent] : polynomial.monomials[i].powers()) {
      if (place_[variable] >= low_) high = high.With(place_[variable], exponent);
    }
    factor.low_degree =
        std::max(factor.low_degree, polynomial.monomials[i].degree() - high.degree());
    const size_t first = entries.size();
    entries.push_back({0, 1, i * packing_.words(), std::move(high)});
    for (const auto& [variable, exponent] : polynomial.monomials[i].powers()) {
      if (place_[variable] >= low_) continue;
      const uint64_t step = powers_[place_[variable]];
      const size_t end = entries.size();
      // Each entry so far stands for j = 1, whose coefficient is 1, and is copied for the other j.
      const std::vector<int> c = exponent > 1 ? InBinomials(exponent, p) : std::vector<int>();
      for (size_t e = first; e < end; ++e) {
        for (size_t j = 2; j < c.size(); ++j) {
          Entry copy = entries[e];
          copy.slot += j * step;
          copy.factor = copy.factor * c[j] % p;
          entries.push_back(std::move(copy));
        }
        entries[e].slot += step;
      }
    }
  }
  std::ranges::partition(entries, [](const Entry& entry) { return entry.slot == 0; });
  return factor;
}

void Sweep::Evaluate(size_t slots, int64_t& work) {
  const int p = packing_.p();
  for (const Factor& factor : factors_) {
    std::vector<uint64_t>& table = &factor == factors_.data() ? table_ : scratch_;
    table.assign(slots * packing_.words(), 0);
    for (const Entry& entry : factor.entries) {
      if (entry.slot >= slots) break;
      int multiple = entry.factor;
      for (const auto& [place, exponent] : entry.high.powers()) {
        for (int e = 0; e < exponent; ++e)
          multiple = p == 2 ? multiple & digits_[place] : multiple * digits_[place] % p;
      }
      uint64_t* slot = &table[entry.slot * packing_.words()];
      packing_.AddMultiple(slot, slot, multiple, &factor.coefficients[entry.source]);
      work += 4;
    }
    if (slots > 1) packing_.Tabulate(table.data(), low_, factor.low_degree);
    if (&table == &scratch_) packing_.KeepZeros(table_.data(), scratch_.data(), slots);
    work += static_cast<int64_t>(slots * packing_.groups());
  }
}

int Sweep::FreeDigits(Cost cutoff, int64_t& work) {
  if (high_lanes_.empty()) return -1;
  Evaluate(1, work);
  work += std::ssize(high_lanes_) + 50;
  Cost cost = 0;
  for (const auto& [lowest, lane] : high_lanes_) {
    if (packing_.Get(table_.data(), lane) != 0) cost += weights_[lane];
    // The lanes so far use no digit below this place.
    if (cost >= cutoff) return lowest;
  }
  return -1;
}

uint64_t Sweep::Scan(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink,
                     int64_t& work, int64_t most_work) {
  const uint64_t block = powers_[low_];
  const std::vector<uint64_t> zero = packing_.Zeros();
  end = std::min(end, size());
  while (begin < end) {
    for (size_t place = low_; place < digits_.size(); ++place)
      digits_[place] = static_cast<int>(begin / powers_[place] % packing_.p());
    if (const int free = FreeDigits(cutoff, work); free >= 0) {
      begin += powers_[free] - begin % powers_[free];
    } else {
      Evaluate(block, work);
      const uint64_t start = begin - begin % block;
      const uint64_t last = std::min(block, end - start);
      Cost cost = 0;
      for (size_t i = begin - start;
           (i = filter_.Find(zero.data(), table_.data(), i, last, cutoff, cost)) < last; ++i) {
        sink(cost, start + i, &table_[i * packing_.words()]);
        work += 20;
      }
      begin = start + block;
    }
    if (work >= most_work) break;
  }
  return std::min(begin, end);
}

std::vector<int> Sweep::Digits(uint64_t point) const {
  std::vector<int> digits;
  digits.reserve(place_.size());
  for (const int place : place_)
    digits.push_back(static_cast<int>(point / powers_[place] % packing_.p()));
  return digits;
}

}  // namespace polydisc::internal
