// Linear algebra over the residue field F_q, in machine words.

#ifndef POLYDISC_SEARCH_INTERNAL_CODES_RESIDUE_VECTORS_H_
#define POLYDISC_SEARCH_INTERNAL_CODES_RESIDUE_VECTORS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "field/residue_field.h"
#include "search/internal/words/packed.h"

namespace polydisc::internal {

// Inverts each digit that is not 0, at the cost of one inversion in all.
void InvertAll(const ResidueField& field, absl::Span<Digit> digits);

// Some vectors of one length, which start as 0. An entry is called a lane. It is a bit or a byte
// over a small prime field, and a word otherwise.
class ResidueVectors {
 public:
  ResidueVectors(const ResidueField& field, int count, int lanes);

  Digit Get(int vector, int lane) const {
    const uint64_t* words = &table_[vector * words_];
    return packing_ ? packing_->Get(words, lane) : words[lane];
  }

  std::vector<Digit> Digits(int vector) const;

  // For each of these vectors, the sum of each lane times its digit of u.
  std::vector<Digit> Dots(absl::Span<const int> vectors, absl::Span<const Digit> u) const;

  // Requires that the lane is 0.
  void Put(int vector, int lane, Digit digit) {
    uint64_t* words = &table_[vector * words_];
    if (packing_) return packing_->Put(words, lane, static_cast<int>(digit));
    words[lane] = digit;
  }

  // Puts a digit in each lane of a vector that is 0.
  void PutAll(int vector, absl::Span<const Digit> digits);

  // Puts lane j of a vector of `source` into this lane of vector j, for every j.
  void PutAcross(int lane, const ResidueVectors& source, int from);

  // Adds a multiple of a vector of `source`, which has the same length and may be this.
  void AddMultiple(int to, Digit factor, const ResidueVectors& source, int from);

  // Roughly the nanoseconds that AddMultiple takes.
  static double Work(const ResidueField& field, int lanes);

 private:
  bool has_bytes() const { return packing_ && packing_->p() != 2; }
  uint8_t* Bytes(int vector) { return reinterpret_cast<uint8_t*>(&table_[vector * words_]); }
  const uint8_t* Bytes(int vector) const {
    return reinterpret_cast<const uint8_t*>(&table_[vector * words_]);
  }

  const ResidueField* field_;
  int lanes_;
  std::optional<Packing> packing_;
  size_t words_;
  std::vector<uint64_t> table_;
};

// The vectors on which some linear forms are 0. It starts as all of F_q^n.
class ResidueKernel {
 public:
  ResidueKernel(const ResidueField& field, int unknowns);

  // Keeps the vectors on which this form is 0 too. False if it was 0 on all of them already.
  bool Add(absl::Span<const Digit> form);

  // A basis. Each of its vectors is 1 at its own free unknown, and 0 at the other free ones.
  const std::vector<std::vector<Digit>>& directions() const { return directions_; }
  const std::vector<int>& free_unknowns() const { return free_; }

 private:
  const ResidueField& field_;
  std::vector<std::vector<Digit>> directions_;
  std::vector<int> free_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CODES_RESIDUE_VECTORS_H_
