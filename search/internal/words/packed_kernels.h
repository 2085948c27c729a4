// The loops behind packed.h, compiled for each instruction set and chosen at run time. Lengths are
// in words.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_KERNELS_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "search/internal/words/packed.h"

namespace polydisc::internal {

// to = a + factor * b, for an odd p.
void AddBytes(int p, uint64_t* to, const uint64_t* a, int factor, const uint64_t* b, size_t words);

void TabulateWords(int p, uint64_t* table, size_t vector_words, int variables, int degree);

void KeepZeroLanes(int p, uint64_t* table, const uint64_t* other, size_t words);

struct CheapSearch {
  int p;
  size_t words;  // Of one vector.
  absl::Span<const CostFilter::Band> bands;
  const uint64_t* base;
  const uint64_t* table;
  size_t end;
  Cost cutoff;
};

// CostFilter::Find, at the weights of the bands.
size_t FindCheap(const CheapSearch& search, size_t first, Cost& cost);

inline constexpr int kMostPlanes = 16;

// A QuadricSieve at one block. quadric_sieve.h defines the terms, and the layout of the arrays.
struct SieveRun {
  int planes;  // An even number.
  uint8_t threshold;
  const uint8_t* table;
  const uint8_t* costs;
  const uint64_t* flips;
  uint64_t* state;
  size_t state_words;
  uint64_t constant;
  uint64_t block = 0;
};

// Moves to the first of these blocks that has survivors, and sets their bits in 64 words. False if
// there is none.
bool SieveBlocks(SieveRun& run, uint64_t first, uint64_t end, uint64_t* survivors);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_KERNELS_H_
