#include "search/internal/words/sieve_kernel.h"

#include <array>
#include <bit>

#include "field/support/instruction_sets.h"

// Highway includes this file once for each instruction set, and one is chosen at run time. Those
// whose width is not known when compiling are never chosen.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/internal/words/sieve_kernel.cc"
#include <hwy/foreach_target.h>

// This must come after.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace polydisc::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// to += from, for digits whose points of -1 are `to_minus` and `from_minus` words further on.
template <int kPrime, typename Tag>
HWY_INLINE void AddWords(Tag d, uint64_t* to, size_t to_minus, const uint64_t* from,
                         ptrdiff_t from_minus) {
  const auto a = hn::LoadU(d, to);
  const auto b = hn::LoadU(d, from);
  if constexpr (kPrime == 2) {
    hn::StoreU(hn::Xor(a, b), d, to);
  } else {
    const auto a_minus = hn::LoadU(d, to + to_minus);
    const auto b_minus = hn::LoadU(d, from + from_minus);
    const auto differ = hn::Xor(hn::Or(a, b_minus), hn::Or(a_minus, b));
    hn::StoreU(hn::Xor(hn::Or(a_minus, b_minus), differ), d, to);
    hn::StoreU(hn::Xor(hn::Or(a, b), differ), d, to + to_minus);
  }
}

template <int kPrime>
class Sieve {
 public:
  explicit Sieve(SieveState& state)
      : state_(state),
        rows_(reinterpret_cast<uint64_t*>(state.lines.data())),
        row_words_(size_t{8} * state.terms),
        plane_(kWords * state.terms) {}

  void AddToRow(uint32_t row, uint64_t plus, uint64_t minus, const uint64_t* vector) const {
    const VectorTag d;
    for (uint64_t rest = plus | minus; rest != 0; rest &= rest - 1) {
      const int term = std::countr_zero(rest);
      const auto flip = static_cast<ptrdiff_t>((minus >> term & 1) * kWords);
      for (size_t w = 0; w < kWords; w += hn::Lanes(d)) {
        AddWords<kPrime>(d, rows_ + row * row_words_ + term * kWords + w, plane_, vector + flip + w,
                         static_cast<ptrdiff_t>(kWords) - 2 * flip);
      }
    }
  }

  uint64_t Find(uint64_t first, uint64_t end, uint64_t* survivors) const {
    Seek(first);
    int* const digits = state_.digits.data();
    while (!Survive(survivors)) {
      if (++first == end) break;
      for (size_t j = 0; Shift(j), ++digits[j] == kPrime; ++j) digits[j] = 0;
    }
    return first;
  }

 private:
  static constexpr size_t kWords = VectorWords(kPrime);
  using VectorTag = hn::CappedTag<uint64_t, kWords>;
  using Bits = hn::Vec<VectorTag>;

  HWY_INLINE void Shift(size_t variable) const {
    const hn::CappedTag<uint64_t, 8> d;
    constexpr size_t kLanes = hn::MaxLanes(d);
    constexpr size_t kAtATime = kTermsAtATime * kWords;
    const size_t plane = plane_;  // Copies, which the stores below cannot alias.
    const size_t row_words = row_words_;
    uint64_t* const rows = rows_;
    for (const auto [to, from] : state_.shifts[variable]) {
      for (size_t w = 0; w < plane; w += kAtATime) {
#pragma GCC unroll 4
        for (size_t i = 0; i < kAtATime; i += kLanes) {
          AddWords<kPrime>(d, rows + to * row_words + w + i, plane, rows + from * row_words + w + i,
                           static_cast<ptrdiff_t>(plane));
        }
      }
    }
  }

  // Takes the digits below the highest that changes back to 0, from the lowest up, and then sets
  // them from the highest down.
  void Seek(uint64_t bundle) const {
    std::vector<int>& digits = state_.digits;
    std::array<int, 64> wanted = {};
    size_t changed = 0;
    for (size_t j = 0; j < digits.size(); ++j, bundle /= kPrime) {
      wanted[j] = static_cast<int>(bundle % kPrime);
      if (wanted[j] != digits[j]) changed = j + 1;
    }
    const auto turn = [&](size_t j, int digit) HWY_ATTR {
      for (; digits[j] != digit; digits[j] = (digits[j] + 1) % kPrime) Shift(j);
    };
    for (size_t j = 0; j + 1 < changed; ++j) turn(j, 0);
    for (size_t j = changed; j-- > 0;) turn(j, wanted[j]);
  }

  // The vectors of a bundle are judged this many at a time, which is what the registers hold.
  static constexpr size_t kAtOnce = kPrime == 2 ? 4 : 3;
  using Misses = std::array<Bits, kAtOnce>;

  // The points at which a term is not 0, from word `w` of each row on.
  template <size_t kFirst>
  HWY_INLINE Misses MissesAt(size_t w) const {
    const auto row = [&](size_t k, size_t plane = 0) HWY_ATTR {
      return hn::LoadU(VectorTag(), rows_ + k * row_words_ + plane + w);
    };
    if constexpr (kPrime == 2) {
      const auto c = [&](size_t k)
                         HWY_ATTR { return kFirst == 0 ? row(k) : hn::Xor(row(k), row(k + 4)); };
      const Bits one = hn::Xor(c(0), c(1));
      return {c(0), one, hn::Xor(c(0), c(2)), hn::Xor(one, hn::Xor(c(2), c(3)))};
    } else {
      // a + b*y + c*y^2 is 0 at y = 1 or -1 where a + c is -b or b.
      const Bits differ = hn::Xor(hn::Or(row(0), row(2, plane_)), hn::Or(row(0, plane_), row(2)));
      const Bits plus = hn::Xor(hn::Or(row(0, plane_), row(2, plane_)), differ);
      const Bits minus = hn::Xor(hn::Or(row(0), row(2)), differ);
      return {hn::Or(row(0), row(0, plane_)),
              hn::Or(hn::Xor(plus, row(1, plane_)), hn::Xor(minus, row(1))),
              hn::Or(hn::Xor(plus, row(1)), hn::Xor(minus, row(1, plane_)))};
    }
  }

  // Adds bits to one place of a counter for each point, and returns the carries.
  static HWY_INLINE Bits AddBits(Bits& place, Bits a, Bits b) {
    const Bits before = place;
    place = hn::Xor(before, hn::Xor(a, b));
    return hn::Or(hn::And(a, b), hn::And(hn::Or(a, b), before));
  }
  static HWY_INLINE Bits AddBit(Bits& place, Bits a) {
    const Bits carry = hn::And(place, a);
    place = hn::Xor(place, a);
    return carry;
  }

  template <size_t kFirst>
  HWY_INLINE Misses AddTwoTerms(size_t w, Misses& ones) const {
    Misses a = MissesAt<kFirst>(w);
    const Misses b = MissesAt<kFirst>(w + kWords);
#pragma GCC unroll 4
    for (size_t k = 0; k < kAtOnce; ++k) a[k] = AddBits(ones[k], a[k], b[k]);
    return a;
  }

  // A counter of six places starts at 64 - too_many, so that it overflows when it reaches that.
  template <size_t kFirst>
  HWY_INLINE Misses RuledOut(size_t first) const {
    Misses out = {};  // With braces, since on arm64 the array's constructor does not compile.
    out.fill(hn::Zero(VectorTag()));
    for (size_t w = first; w < plane_ && state_.too_many == 1; w += 2 * kWords) {
      const Misses a = MissesAt<kFirst>(w);
      const Misses b = MissesAt<kFirst>(w + kWords);
#pragma GCC unroll 4
      for (size_t k = 0; k < kAtOnce; ++k) out[k] = hn::Or(out[k], hn::Or(a[k], b[k]));
    }
    if (state_.too_many == 1) return out;
    std::array<Misses, 6> places = {};
#pragma GCC unroll 6
    for (int i = 0; i < 6; ++i)
      places[i].fill(
          hn::Set(VectorTag(), 0 - static_cast<uint64_t>((64 - state_.too_many) >> i & 1)));
    for (size_t w = first; w < plane_; w += 4 * kWords) {
      const Misses a = AddTwoTerms<kFirst>(w, places[0]);
      const Misses b = AddTwoTerms<kFirst>(w + 2 * kWords, places[0]);
#pragma GCC unroll 4
      for (size_t k = 0; k < kAtOnce; ++k) {
        const Bits eights = AddBit(places[2][k], AddBits(places[1][k], a[k], b[k]));
        const Bits carry = AddBit(places[4][k], AddBit(places[3][k], eights));
        out[k] = hn::Or(out[k], AddBit(places[5][k], carry));
      }
    }
    return out;
  }

  template <size_t kFirst = 0>
  HWY_INLINE bool Survive(uint64_t* survivors) const {
    // Over F_3 the last 13 bits of a vector are no points.
    constexpr uint64_t kAll = UINT64_MAX;
    static constexpr std::array<uint64_t, 8> kPoints = {
        kAll, kAll, kAll, kPrime == 2 ? kAll : kAll >> 13, kAll, kAll, kAll, kAll};
    const VectorTag d;
    Bits any = hn::Zero(d);
    for (size_t w = 0; w < kWords; w += hn::Lanes(d)) {
      const Misses out = RuledOut<kFirst>(w);
#pragma GCC unroll 4
      for (size_t k = 0; k < kAtOnce; ++k) {
        const Bits left = hn::AndNot(out[k], hn::LoadU(d, &kPoints[w]));
        hn::StoreU(left, d, survivors + (kFirst + k) * kWords + w);
        any = hn::Or(any, left);
      }
    }
    bool later = false;
    if constexpr (kFirst + kAtOnce < BundleVectors(kPrime))
      later = Survive<kFirst + kAtOnce>(survivors);
    return later || !hn::AllTrue(d, hn::Eq(any, hn::Zero(d)));
  }

  SieveState& state_;
  uint64_t* rows_;
  size_t row_words_;
  size_t plane_;  // The words of all terms' points of 1.
};

void AddToRowKernel(SieveState& state, uint32_t row, uint64_t plus, uint64_t minus,
                    const uint64_t* vector) {
  if (state.p == 2) return Sieve<2>(state).AddToRow(row, plus, minus, vector);
  Sieve<3>(state).AddToRow(row, plus, minus, vector);
}

uint64_t FindSurvivorsKernel(SieveState& state, uint64_t first, uint64_t end, uint64_t* survivors) {
  return state.p == 2 ? Sieve<2>(state).Find(first, end, survivors)
                      : Sieve<3>(state).Find(first, end, survivors);
}

}  // namespace polydisc::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polydisc::internal {

void AddToRow(SieveState& state, uint32_t row, uint64_t plus, uint64_t minus,
              const uint64_t* vector) {
  POLYDISC_KERNEL(AddToRowKernel)(state, row, plus, minus, vector);
}

uint64_t FindSurvivors(SieveState& state, uint64_t first, uint64_t end, uint64_t* survivors) {
  return POLYDISC_KERNEL(FindSurvivorsKernel)(state, first, end, survivors);
}

}  // namespace polydisc::internal
#endif
