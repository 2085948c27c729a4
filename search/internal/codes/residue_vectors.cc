#include "search/internal/codes/residue_vectors.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "field/internal/flint.h"

// FLINT's other headers come after flint.h.
#include <flint/nmod.h>
#include <flint/nmod_vec.h>

namespace polydisc::internal {
namespace {

bool IsPacked(const ResidueField& field) {
  return field.degree() == 1 && field.prime() <= kLargestPackedPrime;
}

// to += factor * from, one word to a digit.
void AddDigits(const ResidueField& field, Digit* to, Digit factor, const Digit* from,
               size_t length) {
  if (field.degree() > 1) {
    for (size_t i = 0; i < length; ++i) to[i] = field.Add(to[i], field.Multiply(factor, from[i]));
    return;
  }
  nmod_t modulus;
  nmod_init(&modulus, field.prime());
  _nmod_vec_scalar_addmul_nmod(reinterpret_cast<ulong*>(to), reinterpret_cast<const ulong*>(from),
                               static_cast<slong>(length), factor, modulus);
}

Digit DotDigits(const ResidueField& field, absl::Span<const Digit> a, absl::Span<const Digit> b) {
  Digit sum = 0;
  // Products of two such digits have 40 bits, so millions can be added before one reduction.
  if (field.degree() == 1 && field.prime() < (1 << 20)) {
    for (size_t j = 0; j < b.size(); ++j) sum += a[j] * b[j];
    return sum % field.prime();
  }
  for (size_t j = 0; j < b.size(); ++j) {
    if (b[j] != 0) sum = field.Add(sum, field.Multiply(a[j], b[j]));
  }
  return sum;
}

}  // namespace

// The inverse of the product of all, times the product of all but one, is the inverse of that one.
void InvertAll(const ResidueField& field, absl::Span<Digit> digits) {
  std::vector<Digit> before(digits.size());
  Digit product = 1;
  for (size_t i = 0; i < digits.size(); ++i) {
    before[i] = product;
    if (digits[i] != 0) product = field.Multiply(product, digits[i]);
  }
  Digit inverse = field.Inverse(product);
  for (size_t i = digits.size(); i-- > 0;) {
    if (digits[i] == 0) continue;
    const Digit own = std::exchange(digits[i], field.Multiply(inverse, before[i]));
    inverse = field.Multiply(inverse, own);
  }
}

ResidueVectors::ResidueVectors(const ResidueField& field, int count, int lanes)
    : field_(&field), lanes_(lanes), words_(std::max(lanes, 1)) {
  if (IsPacked(field)) words_ = packing_.emplace(static_cast<int>(field.prime()), lanes).words();
  table_.resize(count * words_);
}

std::vector<Digit> ResidueVectors::Digits(int vector) const {
  std::vector<Digit> digits(lanes_);
  for (int lane = 0; lane < lanes_; ++lane) digits[lane] = Get(vector, lane);
  return digits;
}

std::vector<Digit> ResidueVectors::Dots(absl::Span<const int> vectors,
                                        absl::Span<const Digit> u) const {
  std::vector<Digit> sums(vectors.size());
  if (std::ranges::all_of(u, [](Digit digit) { return digit == 0; })) return sums;
  if (!has_bytes()) {
    for (size_t i = 0; i < vectors.size(); ++i) {
      const uint64_t* words = &table_[vectors[i] * words_];
      if (!packing_) sums[i] = DotDigits(*field_, {words, words_}, u);
      for (int lane = 0; packing_ && lane < lanes_; ++lane)
        sums[i] ^= packing_->Get(words, lane) & u[lane];
    }
    return sums;
  }
  // With short factors and whole groups of 32 bytes, the compiler uses vector instructions.
  std::vector<int16_t> factors(u.begin(), u.end());
  factors.resize(8 * words_);
  for (size_t i = 0; i < vectors.size(); ++i) {
    const uint8_t* bytes = Bytes(vectors[i]);
    for (size_t group = 0; group < factors.size(); group += 32) {
      int part = 0;
      for (size_t k = 0; k < 32; ++k) part += bytes[group + k] * factors[group + k];
      sums[i] += part;
    }
    sums[i] %= field_->prime();
  }
  return sums;
}

void ResidueVectors::PutAll(int vector, absl::Span<const Digit> digits) {
  if (has_bytes()) {
    std::ranges::copy(digits, Bytes(vector));
  } else {
    for (int lane = 0; lane < lanes_; ++lane) Put(vector, lane, digits[lane]);
  }
}

void ResidueVectors::PutAcross(int lane, const ResidueVectors& source, int from) {
  if (!has_bytes()) {
    for (int j = 0; j < source.lanes_; ++j) Put(j, lane, source.Get(from, j));
    return;
  }
  uint8_t* const to = Bytes(0) + lane;
  const uint8_t* const digits = source.Bytes(from);
  for (size_t j = 0, end = source.lanes_, stride = 8 * words_; j < end; ++j)
    to[j * stride] = digits[j];
}

void ResidueVectors::AddMultiple(int to, Digit factor, const ResidueVectors& source, int from) {
  if (factor == 0) return;
  uint64_t* sum = &table_[to * words_];
  const uint64_t* term = &source.table_[from * words_];
  if (packing_) return packing_->AddMultiple(sum, sum, static_cast<int>(factor), term);
  AddDigits(*field_, sum, factor, term, words_);
}

double ResidueVectors::Work(const ResidueField& field, int lanes) {
  if (field.size() == 2) return 6 + lanes / 128.0;
  if (IsPacked(field)) return 15 + lanes / 16.0;
  if (field.degree() == 1) return 20 + 1.5 * lanes;
  return lanes * (field.size() <= 256 ? 10.0 : 300.0);
}

ResidueKernel::ResidueKernel(const ResidueField& field, int unknowns)
    : field_(field), directions_(unknowns, std::vector<Digit>(unknowns)) {
  for (int j = 0; j < unknowns; ++j) {
    directions_[j][j] = 1;
    free_.push_back(j);
  }
}

bool ResidueKernel::Add(absl::Span<const Digit> form) {
  size_t pivot = 0;
  Digit slope = 0;
  while (pivot < directions_.size() && (slope = DotDigits(field_, form, directions_[pivot])) == 0)
    ++pivot;
  if (slope == 0) return false;
  const Digit scale = field_.Negate(field_.Inverse(slope));
  for (size_t k = pivot + 1; k < directions_.size(); ++k) {
    AddDigits(field_, directions_[k].data(),
              field_.Multiply(DotDigits(field_, form, directions_[k]), scale),
              directions_[pivot].data(), directions_[k].size());
  }
  directions_.erase(directions_.begin() + static_cast<int64_t>(pivot));
  free_.erase(free_.begin() + static_cast<int64_t>(pivot));
  return true;
}

}  // namespace polydisc::internal
