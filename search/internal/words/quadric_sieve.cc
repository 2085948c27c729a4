#include "search/internal/words/quadric_sieve.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "search/internal/words/packed_kernels.h"

namespace polydisc::internal {
namespace {

// In nanoseconds, measured with AVX-512: one plane of a block, and the rest of a block.
constexpr double kWorkOfPlane = 22;
constexpr double kWorkOfBlock = 30;

// The plain sweep takes about twice this for a block.
constexpr double kMostWorkOfBlock = 3000;

uint8_t Nibble(uint64_t terms, int plane) { return (terms >> (4 * plane)) & 15; }

}  // namespace

QuadricSieve::QuadricSieve(int variables, size_t words, absl::Span<const Cost> weights)
    : variables_(variables),
      words_(words),
      weights_(weights.begin(), weights.end()),
      constants_(words),
      coefficients_(words * variables * variables) {
  weights_.resize(64);
}

void QuadricSieve::Add(int i, int j, const uint64_t* coefficients) {
  for (size_t w = 0; w < words_; ++w) {
    (i < 0 ? constants_[w] : Coefficient(i, j, w)) ^= coefficients[w];
    if (i != j) Coefficient(j, i, w) ^= coefficients[w];
  }
}

int64_t QuadricSieve::Prepare(Cost cutoff) {
  if (cutoff == cutoff_) return work_;
  cutoff_ = cutoff;
  work_ = 0;
  if (cutoff == 0 || cutoff >= kEndlessCost) return 0;
  // Costs are counted in a unit that makes the cutoff fit a byte. They are rounded down and it is
  // rounded up, so no cheap point is lost. The first weight is taken if it can be, since it is
  // exact.
  const Cost finest = (cutoff + 254) / 255;
  const Cost unit = weights_[0] <= finest ? finest : weights_[0] / (weights_[0] / finest);
  threshold_ = static_cast<uint8_t>((cutoff + unit - 1) / unit);
  const auto rounded = [&](int term) { return std::min<Cost>(weights_[term] / unit, 255); };
  // The chance of each total so far, if each term vanishes at half the points.
  std::vector<double> chances(threshold_);
  chances[0] = 1;
  double least = kMostWorkOfBlock;
  for (int term = 0; term < 4 * kMostPlanes; ++term) {
    for (size_t total = chances.size(); total-- > 0;)
      chances[total] =
          (chances[total] + (total >= rounded(term) ? chances[total - rounded(term)] : 0)) / 2;
    if (term % 8 != 7) continue;
    const int planes = (term + 1) / 4;
    const double survivors =
        (1 << kBlockDigits) * std::accumulate(chances.begin(), chances.end(), 0.0);
    const double work = kWorkOfBlock + kWorkOfPlane * planes + kWorkOfSurvivor * survivors;
    if (work >= least) continue;
    least = work;
    planes_ = planes;
    work_ = static_cast<int64_t>(kWorkOfBlock + kWorkOfPlane * planes);
  }
  costs_.resize(size_t{256} * planes_);
  for (size_t k = 0; k < costs_.size(); ++k) {
    Cost sum = 0;
    for (int bit = 0; bit < 4; ++bit)
      sum += ((k ^ (k >> 4)) >> bit & 1) * rounded(static_cast<int>(k / 256 * 4) + bit);
    costs_[k] = static_cast<uint8_t>(std::min<Cost>(sum, 255));
  }
  return work_;
}

void QuadricSieve::MakeTables() {
  tabulated_ = planes_;
  std::vector<uint64_t> values(1 << kBlockDigits);
  const auto tabulate_linear = [](uint64_t* to, int digits, const auto& slope) {
    to[0] = 0;
    for (int i = 0; i < digits; ++i) {
      for (int y = 0; y < 1 << i; ++y) to[(1 << i) + y] = to[y] ^ slope(i);
    }
  };
  for (int i = 0; i < kBlockDigits; ++i) {
    uint64_t* const upper = &values[size_t{1} << i];
    tabulate_linear(upper, i, [&](int j) { return Coefficient(i, j); });
    for (int y = 0; y < 1 << i; ++y) upper[y] ^= values[y] ^ Coefficient(i, i);
  }
  table_.resize(values.size() * planes_);
  uint8_t* next = table_.data();
  for (size_t b = 0; b < 64; ++b) {
    for (int plane = 0; plane < planes_; ++plane) {
      for (size_t a = 0; a < 64; ++a) *next++ = Nibble(values[64 * b + a], plane);
    }
  }
  flips_.assign(state_words() * variables_, 0);
  for (int i = kBlockDigits; i < variables_; ++i) {
    uint64_t* const flip = &flips_[i * state_words()];
    tabulate_linear(&values[0], 6, [&](int j) { return Coefficient(i, j); });
    tabulate_linear(&values[64], 6, [&](int j) { return Coefficient(i, 6 + j); });
    auto* bytes = reinterpret_cast<uint8_t*>(flip);
    for (int plane = 0; plane < planes_; ++plane) {
      // B is kept times 16, which is the place of its costs.
      for (int k = 0; k < 128; ++k) *bytes++ = Nibble(values[k], plane) << (k < 64 ? 0 : 4);
    }
    for (int j = kBlockDigits; j < variables_; ++j)
      flip[16 * planes_ + j] = j == i ? 0 : Coefficient(i, j);
  }
}

void QuadricSieve::Evaluate(uint64_t point, std::vector<uint64_t>& values) {
  for (size_t w = 0; w < words_; ++w) {
    uint64_t sum = constants_[w];
    for (uint64_t rest = point; rest != 0; rest &= rest - 1) {
      const uint64_t* const row = &Coefficient(std::countr_zero(rest), 0, w);
      for (uint64_t others = rest; others != 0; others &= others - 1)
        sum ^= row[std::countr_zero(others) * words_];
    }
    values[w] = sum;
  }
}

void QuadricSieve::Scan(uint64_t first_block, uint64_t end_block,
                        absl::FunctionRef<void(uint64_t, const uint64_t*)> visit) {
  if (tabulated_ != planes_) MakeTables();
  std::vector<uint64_t> state(state_words());
  for (int i = kBlockDigits; i < variables_; ++i) state[16 * planes_ + i] = Coefficient(i, i);
  SieveRun run{planes_,       threshold_,   table_.data(), costs_.data(),
               flips_.data(), state.data(), state.size(),  constants_[0]};
  std::vector<uint64_t> values(words_);
  std::array<uint64_t, 64> survivors = {};
  while (SieveBlocks(run, first_block, end_block, survivors.data())) {
    for (uint64_t b = 0; b < 64; ++b) {
      for (; survivors[b] != 0; survivors[b] &= survivors[b] - 1) {
        const uint64_t point =
            (run.block << kBlockDigits) + 64 * b + std::countr_zero(survivors[b]);
        Evaluate(point, values);
        visit(point, values.data());
      }
    }
    first_block = run.block + 1;
  }
}

}  // namespace polydisc::internal
