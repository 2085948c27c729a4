#include "search/internal/words/packed_kernels.h"

#include <algorithm>
#include <array>

#include "field/support/instruction_sets.h"

// Highway includes this file once for each instruction set, and one is chosen at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/internal/words/packed_kernels.cc"
#include <hwy/foreach_target.h>

// This must come after.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace polydisc::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// No longer than a group, so that a step never reaches into the next vector of a table.
using ByteTag = hn::CappedTag<uint8_t, 32>;

HWY_INLINE uint8_t* BytesOf(uint64_t* words) { return reinterpret_cast<uint8_t*>(words); }
HWY_INLINE const uint8_t* BytesOf(const uint64_t* words) {
  return reinterpret_cast<const uint8_t*>(words);
}

// If the sum is below p, subtracting p wraps round to a larger byte.
template <typename V>
HWY_INLINE V AddDigits(V a, V b, V p) {
  const V sum = hn::Add(a, b);
  return hn::Min(sum, hn::Sub(sum, p));
}

// For a prime below 16, entry [p][a][b] is a * b modulo p. One shuffle of bytes looks up a vector.
alignas(16) constexpr auto kProducts = [] {
  std::array<std::array<std::array<uint8_t, 16>, 16>, 16> products = {};
  for (int p = 3; p < 16; ++p) {
    for (int k = 0; k < 256; ++k) products[p][k / 16][k % 16] = k / 16 * (k % 16) % p;
  }
  return products;
}();

void AddBytesKernel(int prime, uint64_t* to, const uint64_t* a, int factor, const uint64_t* b,
                    size_t words) {
  const ByteTag d;
  const auto p = hn::Set(d, static_cast<uint8_t>(prime));
  if (prime < 16 && hn::Lanes(d) >= 16) {
    const auto products = hn::LoadDup128(d, kProducts[prime][factor].data());
    for (size_t i = 0; i < 8 * words; i += hn::Lanes(d)) {
      const auto term = hn::TableLookupBytes(products, hn::LoadU(d, BytesOf(b) + i));
      hn::StoreU(AddDigits(hn::LoadU(d, BytesOf(a) + i), term, p), d, BytesOf(to) + i);
    }
    return;
  }
  for (size_t i = 0; i < 8 * words; i += hn::Lanes(d)) {
    auto sum = hn::LoadU(d, BytesOf(a) + i);
    auto doubled = hn::LoadU(d, BytesOf(b) + i);
    for (int rest = factor; rest != 0; rest >>= 1, doubled = AddDigits(doubled, doubled, p)) {
      if ((rest & 1) != 0) sum = AddDigits(sum, doubled, p);
    }
    hn::StoreU(sum, d, BytesOf(to) + i);
  }
}

// Turns p blocks from the finite differences at 0, up to order kOrder, into the values at 0, ...,
// p - 1. From one digit to the next, each difference grows by the one of the order above.
template <int kOrder>
HWY_INLINE void Integrate(int prime, uint8_t* table, size_t block) {
  const ByteTag d;
  const auto p = hn::Set(d, static_cast<uint8_t>(prime));
  for (uint8_t* at = table; at < table + block; at += hn::Lanes(d)) {
    auto value = hn::LoadU(d, at);
    auto first = kOrder > 0 ? hn::LoadU(d, at + block) : hn::Zero(d);
    const auto second = kOrder > 1 ? hn::LoadU(d, at + 2 * block) : hn::Zero(d);
    for (int digit = 1; digit < prime; ++digit) {
      if (kOrder > 0) value = AddDigits(value, first, p);
      if (kOrder > 1) first = AddDigits(first, second, p);
      hn::StoreU(value, d, at + digit * block);
    }
  }
}

// The same for any order. A running sum turns differences of one order into those of the next
// lower.
void IntegrateByPasses(int prime, uint8_t* table, size_t block, int order) {
  const ByteTag d;
  const auto p = hn::Set(d, static_cast<uint8_t>(prime));
  std::fill(table + (order + 1) * block, table + prime * block, 0);
  for (int j = order; j >= 0; --j) {
    for (uint8_t* at = table + j * block; at < table + (prime - 1) * block; at += hn::Lanes(d))
      hn::StoreU(AddDigits(hn::LoadU(d, at), hn::LoadU(d, at + block), p), d, at + block);
  }
}

// The table is p blocks, one for each digit of the last variable. Once the other variables are
// tabulated, block j holds the j-th finite difference at 0 along the last one.
void TabulateOdd(int p, uint8_t* table, size_t vector_bytes, int variables, int degree) {
  size_t block = vector_bytes;
  const int order = std::min(degree, p - 1);
  for (int done = 0; done < variables; ++done, block *= p) {
    for (int j = 1; j <= order && done > 0; ++j)
      TabulateOdd(p, table + j * block, vector_bytes, done, degree - j);
    if (order == 0) Integrate<0>(p, table, block);
    if (order == 1) Integrate<1>(p, table, block);
    if (order == 2) Integrate<2>(p, table, block);
    if (order > 2) IntegrateByPasses(p, table, block, order);
  }
}

// The same for p = 2, where a difference of degree 0 is one vector and needs no table.
void TabulateBinary(uint64_t* table, size_t vector_words, int variables, int degree) {
  const hn::ScalableTag<uint64_t> d;
  size_t block = vector_words;
  for (int done = 0; done < variables; ++done, block *= 2) {
    uint64_t* const to = table + block;
    size_t i = 0;
    if (degree == 1 && vector_words == 1) {
      const uint64_t difference = *to;
      for (; i + hn::Lanes(d) <= block; i += hn::Lanes(d))
        hn::StoreU(hn::Xor(hn::LoadU(d, table + i), hn::Set(d, difference)), d, to + i);
      for (; i < block; ++i) to[i] = table[i] ^ difference;
    } else if (degree == 0) {
      std::copy_n(table, block, to);
    } else {
      TabulateBinary(to, vector_words, done, degree - 1);
      for (; i + hn::Lanes(d) <= block; i += hn::Lanes(d))
        hn::StoreU(hn::Xor(hn::LoadU(d, table + i), hn::LoadU(d, to + i)), d, to + i);
      for (; i < block; ++i) to[i] ^= table[i];
    }
  }
}

void TabulateKernel(int p, uint64_t* table, size_t vector_words, int variables, int degree) {
  if (p == 2) {
    TabulateBinary(table, vector_words, variables, degree);
  } else {
    TabulateOdd(p, BytesOf(table), 8 * vector_words, variables, degree);
  }
}

void KeepZerosKernel(int p, uint64_t* table, const uint64_t* other, size_t words) {
  if (p == 2) {
    for (size_t i = 0; i < words; ++i) table[i] &= other[i];
    return;
  }
  const ByteTag d;
  for (size_t i = 0; i < 8 * words; i += hn::Lanes(d)) {
    hn::StoreU(hn::Min(hn::LoadU(d, BytesOf(table) + i), hn::LoadU(d, BytesOf(other) + i)), d,
               BytesOf(table) + i);
  }
}

// What one band charges for base + vector.
template <bool kBinary>
HWY_INLINE Cost Charge(int p, const CostFilter::Band& band, const uint64_t* base,
                       const uint64_t* vector) {
  if constexpr (kBinary) {
    return hwy::PopCount((base[band.group] ^ vector[band.group]) & band.lanes) * band.weight;
  } else {
    const ByteTag d;
    uint64_t zeros = 0;
    for (size_t i = 0; i < 32; i += hn::Lanes(d)) {
      const size_t at = 32 * band.group + i;
      const auto sum =
          AddDigits(hn::LoadU(d, BytesOf(base) + at), hn::LoadU(d, BytesOf(vector) + at),
                    hn::Set(d, static_cast<uint8_t>(p)));
      uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::Eq(sum, hn::Zero(d)), BytesOf(&bits));
      zeros |= bits << i;
    }
    return hwy::PopCount(~zeros & band.lanes) * band.weight;
  }
}

// The first kBands bands are summed with no branch. They rule out most vectors.
template <bool kBinary, size_t kBands>
size_t FindWithBands(const CheapSearch& search, size_t first, Cost& cost) {
  const auto [p, words, bands, base, table, end, cutoff] = search;
  std::array<CostFilter::Band, kBands> leading = {};
  std::copy_n(bands.begin(), std::min(kBands, bands.size()), leading.begin());
  const uint64_t* vector = table + first * words;
  for (size_t i = first; i < end; ++i, vector += words) {
    Cost sum = 0;
#pragma GCC unroll 4
    for (size_t b = 0; b < kBands; ++b) sum += Charge<kBinary>(p, leading[b], base, vector);
    if (HWY_LIKELY(sum >= cutoff)) continue;
    for (size_t b = kBands; b < bands.size() && sum < cutoff; ++b)
      sum += Charge<kBinary>(p, bands[b], base, vector);
    if (sum >= cutoff) continue;
    cost = sum;
    return i;
  }
  return end;
}

template <bool kBinary>
HWY_INLINE size_t FindInField(const CheapSearch& search, size_t first, Cost& cost) {
  switch (search.bands.size()) {
    case 0:
    case 1:
      return FindWithBands<kBinary, 1>(search, first, cost);
    case 2:
      return FindWithBands<kBinary, 2>(search, first, cost);
    case 3:
      return FindWithBands<kBinary, 3>(search, first, cost);
    default:
      return FindWithBands<kBinary, 4>(search, first, cost);
  }
}

size_t FindKernel(const CheapSearch& search, size_t first, Cost& cost) {
  return search.p == 2 ? FindInField<true>(search, first, cost)
                       : FindInField<false>(search, first, cost);
}

}  // namespace polydisc::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polydisc::internal {

void AddBytes(int p, uint64_t* to, const uint64_t* a, int factor, const uint64_t* b, size_t words) {
  POLYDISC_KERNEL(AddBytesKernel)(p, to, a, factor, b, words);
}

void TabulateWords(int p, uint64_t* table, size_t vector_words, int variables, int degree) {
  POLYDISC_KERNEL(TabulateKernel)(p, table, vector_words, variables, degree);
}

void KeepZeroLanes(int p, uint64_t* table, const uint64_t* other, size_t words) {
  POLYDISC_KERNEL(KeepZerosKernel)(p, table, other, words);
}

size_t FindCheap(const CheapSearch& search, size_t first, Cost& cost) {
  return POLYDISC_KERNEL(FindKernel)(search, first, cost);
}

}  // namespace polydisc::internal
#endif
