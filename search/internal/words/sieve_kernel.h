// The loops behind point_sieve.h, which defines the terms. They are compiled for each instruction
// set.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_SIEVE_KERNEL_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_SIEVE_KERNEL_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace polydisc::internal {

inline constexpr int kTermsAtATime = 4;
inline constexpr int kMostSievedTerms = 64;

// The words of a vector over F_2. Over F_3 it has that many for the points where it is 1, and as
// many for those where it is -1.
constexpr size_t VectorWords(int p) { return p == 2 ? 8 : 4; }

// The middle digits that vary within a bundle, and the vectors that it therefore has. The first
// rows of a state are those of the monomials in these digits, in the order of counting.
constexpr int BundleDigits(int p) { return p == 2 ? 3 : 1; }
constexpr size_t BundleVectors(int p) { return p == 2 ? 8 : 3; }

// The polynomials of a slab, shifted to one choice of the middle digits.
struct SieveState {
  // Row `to` += row `from`.
  struct Step {
    uint32_t to;
    uint32_t from;
  };
  struct alignas(64) Line {
    std::array<uint64_t, 8> words;
  };

  // Makes that many rows of 0, with the middle digits at 0.
  void Clear(size_t rows) {
    lines.assign(rows * terms, {});
    digits.assign(shifts.size(), 0);
  }

  int p;
  int terms = 0;     // A multiple of kTermsAtATime.
  int too_many = 0;  // A point where this many terms are not 0 is ruled out.
  std::vector<std::vector<Step>> shifts = {};  // For each other middle variable.
  std::vector<int> digits = {};

  // A row takes as many lines as there are terms. Over F_2 each is one term's vector. Over F_3 the
  // row has every term's points of 1, and then every term's points of -1.
  std::vector<Line> lines = {};
};

// Adds a vector to the terms of a row whose bits are set in `plus`, and subtracts it from those in
// `minus`. Over F_3 the vector's points of 1 come first.
void AddToRow(SieveState& state, uint32_t row, uint64_t plus, uint64_t minus,
              const uint64_t* vector);

// The first of these bundles of the slab that has survivors, or else `end`. Sets their bits, vector
// after vector.
uint64_t FindSurvivors(SieveState& state, uint64_t first, uint64_t end, uint64_t* survivors);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_SIEVE_KERNEL_H_
