#include "field/sparse_rows.h"

#include <gtest/gtest.h>

#include <vector>

#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

TEST(SparseRows, HoldWhatTheDenseRowsDo) {
  const Field field = K("F_3((t))");
  internal::Random random(1);
  SparseRows sparse(5);
  const std::vector<Element> x = {
      field.One(), field.Monomial(1), field.Monomial(2), {}, field.Monomial(3)};
  for (int i = 0; i < 200; ++i) {
    // Columns repeat, in any order, and often cancel.
    std::vector<SparseRows::Entry> entries(random.Below(8));
    std::vector<Element> dense(5);
    for (auto& [column, value] : entries) {
      column = static_cast<int>(random.Below(5));
      dense[column] += value = field.FromDigit(random.Below(3));
    }
    sparse.Append(entries);
    sparse.Append(sparse.row(2 * i));
    const PackedRows packed = sparse.ToPacked();
    ASSERT_EQ(packed.row(2 * i + 1), dense);
    ASSERT_EQ(sparse.Dot(2 * i, x), packed.Dot(2 * i, x));
    ASSERT_EQ(SparseRows::Of(packed).entries(), sparse.entries());
  }
}

}  // namespace
}  // namespace polydisc
