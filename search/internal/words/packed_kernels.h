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

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_PACKED_KERNELS_H_
