// Rows of floats, laid out for vector instructions.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_ROWS_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_ROWS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
namespace polydisc::internal {

// Sums go through this many partial sums, however wide the processor's vectors are. So they round
// in the same way everywhere.
inline constexpr int kBlock = 16;

// Each row starts on a cache line, and has a block of 0 after it, which vector loops may run into.
class Rows {
 public:
  Rows(int rows, int size) : Rows(Unset(rows, size)) { std::fill_n((*this)[0], entries(), 0); }

  // Only that block is set.
  static Rows Unset(int rows, int size) {
    Rows made(rows, static_cast<size_t>(size + 2 * kBlock - 1) / kBlock);
    for (int row = 0; row < rows; ++row) std::fill(made[row] + size, made[row + 1], 0);
    return made;
  }

  Rows(Rows&&) = default;
  Rows(const Rows& other) : Rows(other.rows_, other.blocks_in_row_) {
    std::copy_n(other[0], entries(), (*this)[0]);
  }

  float* operator[](int row) {
    return reinterpret_cast<float*>(blocks_.get() + row * blocks_in_row_);
  }
  const float* operator[](int row) const {
    return reinterpret_cast<const float*>(blocks_.get() + row * blocks_in_row_);
  }

 private:
  struct alignas(sizeof(float) * kBlock) Block {
    std::array<float, kBlock> entries;
  };

  Rows(int rows, size_t blocks_in_row)
      : rows_(rows), blocks_in_row_(blocks_in_row), blocks_(new Block[rows * blocks_in_row]) {}
  size_t entries() const { return rows_ * blocks_in_row_ * kBlock; }

  int rows_;
  size_t blocks_in_row_;
  std::unique_ptr<Block[]> blocks_;  // NOLINT(modernize-avoid-c-arrays): a vector would set them.
};

// Raises each entry of a row to that of another, where that is larger.
inline void Raise(float* __restrict row, const float* __restrict other, int size) {
  for (int first = 0; first < size; first += kBlock) {
    for (int i = 0; i < kBlock; ++i)
      row[first + i] = row[first + i] > other[first + i] ? row[first + i] : other[first + i];
  }
}

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_ROWS_H_
