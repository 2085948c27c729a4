// Vectors over a small prime field F_p, packed so that one instruction works on many entries.
//
// An entry is called a lane, and is one bit for p = 2 and one byte for an odd p. The searches give
// each term of the sum one lane, which holds the value of its reduction (word_sum.h) at some choice
// of digits. Where the lane is not 0, the term has its full size, which is the lane's weight. So
// the weights of a vector's non-zero lanes add up to a lower bound for that choice. For p = 2 and
// 64 terms of one weight, that takes one count of bits.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/cost_scale.h"

namespace polydisc::internal {

// The sum of two digits has to fit a byte.
inline constexpr uint64_t kLargestPackedPrime = 127;

// The shape of some vectors, and their arithmetic. A vector is words() words, with unused lanes 0.
// A table is several vectors end to end.
class Packing {
 public:
  Packing(int p, int lanes);

  int p() const { return p_; }
  int lanes() const { return lanes_; }
  size_t words() const { return words_; }

  // The lanes are handled in groups of this many: a word of bits, or 32 bytes.
  int group_size() const { return p_ == 2 ? 64 : 32; }
  size_t groups() const { return p_ == 2 ? words_ : words_ / 4; }

  std::vector<uint64_t> Zeros(size_t vectors = 1) const {
    return std::vector<uint64_t>(vectors * words_);
  }

  int Get(const uint64_t* vector, int lane) const {
    if (p_ == 2) return static_cast<int>(vector[lane >> 6] >> (lane & 63)) & 1;
    return reinterpret_cast<const uint8_t*>(vector)[lane];
  }

  // Requires that the lane is 0.
  void Put(uint64_t* vector, int lane, int digit) const {
    if (p_ == 2) {
      vector[lane >> 6] |= static_cast<uint64_t>(digit) << (lane & 63);
    } else {
      reinterpret_cast<uint8_t*>(vector)[lane] = static_cast<uint8_t>(digit);
    }
  }

  // Puts digit_of(lane) in each of the first lanes, which must be 0.
  template <typename DigitOf>
  void Fill(uint64_t* vector, int lanes, const DigitOf& digit_of) const {
    for (int lane = 0; lane < lanes && p_ != 2; ++lane) Put(vector, lane, digit_of(lane));
    // A word is made in a register, since each store would wait for the last.
    for (int first = 0; first < lanes && p_ == 2; first += 64) {
      uint64_t word = 0;
      for (int lane = std::min(lanes, first + 64); lane-- > first;)
        word = 2 * word + digit_of(lane);
      vector[first / 64] |= word;
    }
  }

  // to = a + factor * b, for a factor from 0 to p - 1. `to` may be `a`.
  void AddMultiple(uint64_t* to, const uint64_t* a, int factor, const uint64_t* b) const {
    if (p_ != 2) return AddOddMultiple(to, a, factor, b);
    const uint64_t mask = 0 - static_cast<uint64_t>(factor);
    for (size_t i = 0; i < words_; ++i) to[i] = a[i] ^ (mask & b[i]);
  }

  // Makes one lane of `vector` 0, by adding a multiple of a vector that has 1 there.
  void Clear(uint64_t* vector, int lane, const uint64_t* with) const {
    if (const int digit = Get(vector, lane)) AddMultiple(vector, vector, p_ - digit, with);
  }

  // Scales a vector so that one lane, which must not be 0, is 1.
  void MakeOne(uint64_t* vector, int lane) const;

  // Turns the coefficients of a polynomial into its values at all p^variables points, in place.
  // Entry a_0 + a_1 * p + ... starts as the coefficient of binomial(y_0, a_0) * binomial(y_1, a_1)
  // * ..., and is read only if the a add up to at most `degree`. It ends as the value at y = a.
  //
  // In that basis the coefficients are the finite differences at 0, so additions alone give the
  // values.
  void Tabulate(uint64_t* table, int variables, int degree) const;

  // Makes each lane of a table 0 where that of another is. The others stay non-zero. That stands in
  // for their product, of which only the zeros matter.
  void KeepZeros(uint64_t* table, const uint64_t* other, size_t vectors) const;

 private:
  void AddOddMultiple(uint64_t* to, const uint64_t* a, int factor, const uint64_t* b) const;

  int p_;
  int lanes_;
  size_t words_;
};

// Finds the vectors that cost less than a cutoff. A vector costs the weights of its non-zero lanes.
//
// Lanes of about one weight form a band, which is priced by counting its non-zero lanes. That never
// overstates the cost, so it rules most vectors out safely. The rest are priced lane by lane,
// unless the bands were exact.
class CostFilter {
 public:
  // Some lanes of one group, as a set of bits, and the least of their weights.
  struct Band {
    size_t group;
    uint64_t lanes;
    Cost weight;
  };

  // Lanes past the weights cost nothing. It is quickest if the heaviest come first.
  CostFilter(const Packing& packing, absl::Span<const Cost> weights);

  // The first i from `first` on for which base + table[i] costs less than the cutoff, with that
  // cost; or else `end`.
  size_t Find(const uint64_t* base, const uint64_t* table, size_t first, size_t end, Cost cutoff,
              Cost& cost) const;

 private:
  Packing packing_;
  std::vector<Cost> weights_;
  std::vector<Band> bands_;
  bool bands_are_exact_ = true;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_H_
