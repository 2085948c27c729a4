#include "search/internal/words/sweep.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// A block has enough points to pay for putting its high digits into every monomial, unless one more
// digit would take it out of the cache.
constexpr size_t kBlockWords = 2048;
constexpr size_t kPointsPerMonomial = 8;
constexpr size_t kLargestBlockWords = size_t{1} << 16;

// A sieve that takes this many times the plain sweep's work has met terms that are not like random
// ones, and is given up. It has a leeway, in nanoseconds, for setting up.
constexpr double kMostWorkOfSieve = 2;
constexpr double kLeewayOfSieve = 1e6;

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

Sweep::Sweep(const Packing& packing, int variables, std::vector<PackedPolynomial> factors,
             absl::Span<const Cost> weights, bool may_sieve)
    : packing_(packing),
      weights_(weights.begin(), weights.end()),
      filter_(packing, weights),
      powers_({1}),
      place_(variables),
      digits_(variables) {
  for (int i = 0; i < variables; ++i) powers_.push_back(powers_.back() * packing.p());
  const size_t enough =
      std::max(kBlockWords / packing.words(), kPointsPerMonomial * factors[0].monomials.size());
  while (low_ < variables && powers_[low_] < enough &&
         powers_[low_ + 1] * packing.words() <= kLargestBlockWords)
    ++low_;
  std::iota(place_.begin(), place_.end(), 0);
  if (low_ < variables) OrderVariables(factors);
  if (may_sieve && factors.size() == 1 && high_lanes_.empty() &&
      PointSieve::Suits(packing.p(), variables))
    sieve_.emplace(packing, factors[0].monomials, factors[0].coefficients.data(), place_, weights);
  given_ = std::move(factors);
}

void Sweep::CompileAll() {
  for (const PackedPolynomial& factor : given_) factors_.push_back(Compile(factor));
  blocks_are_parallel_ =
      factors_.size() == 1 && std::ranges::all_of(factors_[0].entries, [](const Entry& entry) {
        return entry.slot == 0 || entry.high.degree() == 0;
      });
}

// In nanoseconds, for each group of lanes: half of one to tabulate a point, and a third to price
// it.
double Sweep::WorkOfPoint() const {
  const auto groups = static_cast<double>(packing_.groups());
  return groups / 2 + (groups + 1) / 3;
}

// Gives the highest places to the variables of the term that needs the fewest, and so on. Then as
// many terms as possible are settled by few high digits.
void Sweep::OrderVariables(const std::vector<PackedPolynomial>& factors) {
  const int variables = static_cast<int>(place_.size());
  std::vector<uint64_t> used(weights_.size());  // By each lane, as a set of bits.
  uint64_t in_all = 0;  // The variables that every lane has, which in dense terms soon is all.
  for (const PackedPolynomial& factor : factors) {
    for (size_t i = 0; i < factor.monomials.size(); ++i) {
      uint64_t own = 0;
      for (const auto& [variable, exponent] : factor.monomials[i].powers())
        own |= uint64_t{1} << variable;
      if ((own & ~in_all) == 0) continue;
      in_all = UINT64_MAX;
      for (int lane = 0; lane < std::ssize(used); ++lane) {
        used[lane] |= own * (packing_.Get(&factor.coefficients[i * packing_.words()], lane) != 0);
        in_all &= used[lane];
      }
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
  std::vector<int> sums = {0};
  for (int place = 0; place < low_; ++place) {
    const size_t lower = sums.size();
    for (int digit = 1; digit < p && digit <= factor.low_degree; ++digit) {
      for (size_t i = 0; i < lower; ++i) {
        if (sums[i] + digit > factor.low_degree) continue;
        sums.push_back(sums[i] + digit);
        factor.slots.push_back(factor.slots[i] + digit * powers_[place]);
      }
    }
  }
  return factor;
}

void Sweep::Evaluate(bool whole_block, std::vector<uint64_t>& values, int64_t& work) {
  const Packing packing = packing_;  // A copy, which the stores below cannot alias.
  const int p = packing.p();
  const size_t words = packing.words();
  const size_t points = whole_block ? powers_[low_] : 1;
  for (const Factor& factor : factors_) {
    std::vector<uint64_t>& table = &factor == factors_.data() ? values : scratch_;
    if (table.size() < points * words) table.resize(points * words);
    for (const size_t slot : factor.slots) {
      if (slot >= points) break;
      std::fill_n(&table[slot * words], words, 0);
    }
    for (const Entry& entry : factor.entries) {
      if (entry.slot >= points) break;
      auto multiple = static_cast<uint32_t>(entry.factor);
      for (const auto& [place, exponent] : entry.high.powers()) {
        for (int e = 0; e < exponent; ++e) {
          multiple *= digits_[place];
          if (multiple >= 1 << 24) multiple %= p;
        }
      }
      if (multiple >= static_cast<uint32_t>(p)) multiple %= p;
      uint64_t* const slot = &table[entry.slot * words];
      if (p == 2 || multiple != 0)
        packing.AddMultiple(slot, slot, static_cast<int>(multiple),
                            &factor.coefficients[entry.source]);
      work += 4;
    }
    if (whole_block) packing.Tabulate(table.data(), low_, factor.low_degree);
    if (&table == &scratch_) packing.KeepZeros(values.data(), scratch_.data(), points);
    work += static_cast<int64_t>(points * packing.groups() / 2) + 20;
  }
}

int Sweep::FreeDigits(Cost cutoff) const {
  Cost cost = 0;
  for (const auto& [lowest, lane] : high_lanes_) {
    if (packing_.Get(first_.data(), lane) != 0) cost += weights_[lane];
    // The lanes so far use no digit below this place.
    if (cost >= cutoff) return lowest;
  }
  return -1;
}

uint64_t Sweep::Sift(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink,
                     int64_t& work, int64_t most_work) {
  const uint64_t each = sieve_->points_in_bundle();
  const std::vector<uint64_t> zeros = packing_.Zeros();
  const auto visit = [&](uint64_t point, const uint64_t* values) {
    Cost cost = 0;
    if (point >= begin && point < end &&
        filter_.Find(zeros.data(), values, 0, 1, cutoff, cost) == 0)
      sink(cost, point, values);
  };
  const int64_t before = work;
  const uint64_t reached =
      each * sieve_->Scan(begin / each, (end - 1) / each + 1, visit, work, most_work);
  sieve_excess_ += static_cast<double>(work - before) -
                   kMostWorkOfSieve * WorkOfPoint() * static_cast<double>(reached - begin);
  if (sieve_excess_ > kLeewayOfSieve) sieve_.reset();
  return reached;
}

uint64_t Sweep::Scan(uint64_t begin, uint64_t end, const Cost& cutoff, PointSink sink,
                     int64_t& work, int64_t most_work) {
  const uint64_t block = powers_[low_];
  std::vector<uint64_t> offset = packing_.Zeros();  // The values are this plus the table's.
  std::vector<uint64_t> values = packing_.Zeros();
  end = std::min(end, size());
  while (begin < end) {
    if (sieve_ && sieve_->Prepare(cutoff) < WorkOfPoint()) {
      begin = Sift(begin, end, cutoff, sink, work, most_work);
      if (work >= most_work) break;
      continue;
    }
    if (factors_.empty()) CompileAll();
    uint64_t rest = begin / block;
    for (size_t place = low_; place < digits_.size(); ++place, rest /= packing_.p())
      digits_[place] = static_cast<int>(rest % packing_.p());
    if (blocks_are_parallel_ || !high_lanes_.empty()) Evaluate(/*whole_block=*/false, first_, work);
    work += std::ssize(high_lanes_) + 50;
    if (const int free = FreeDigits(cutoff); free >= 0) {
      begin += powers_[free] - begin % powers_[free];
    } else {
      if (table_.empty() || !blocks_are_parallel_) Evaluate(/*whole_block=*/true, table_, work);
      if (blocks_are_parallel_)
        packing_.AddMultiple(offset.data(), first_.data(), packing_.p() - 1, table_.data());
      const uint64_t start = begin - begin % block;
      const uint64_t last = std::min(block, end - start);
      Cost cost = 0;
      for (size_t i = begin - start;
           (i = filter_.Find(offset.data(), table_.data(), i, last, cutoff, cost)) < last; ++i) {
        packing_.AddMultiple(values.data(), offset.data(), 1, &table_[i * packing_.words()]);
        sink(cost, start + i, values.data());
        work += 20;
      }
      work += static_cast<int64_t>(block * (packing_.groups() + 1) / 3);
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
