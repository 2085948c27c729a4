#include "search/internal/sparse/sparse_problem.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "search/internal/certificate.h"
#include "search/internal/consensus/find_plane.h"

namespace polydisc::internal {

SparseProblem SparseProblem::Of(const AffineProblem& dense) {
  const int n = dense.unknowns();
  SparseProblem sparse(dense.levels().field(), n);
  sparse.kinds = dense.kinds();
  const SparseRows all = SparseRows::Of(dense.entries());
  std::vector<SparseRows::Entry> row;
  for (int i = 0; i < dense.rows(); ++i) {
    row.assign(all.row(i).begin(), all.row(i).end());
    if (dense.offset(i) != 0) {
      for (SparseRows::Entry& entry : row) entry.value *= dense.levels().Power(dense.offset(i));
    }
    Element constant;
    if (!row.empty() && row.back().column == n) {
      constant = std::move(row.back().value);
      row.pop_back();
    }
    sparse.Append(row, std::move(constant), dense.kind(i));
  }
  return sparse;
}

SparseProblem SparseProblem::Blank(int unknowns) const {
  SparseProblem blank(levels.field(), unknowns);
  blank.kinds = kinds;
  blank.price = price;
  blank.in_unit_polydisc = in_unit_polydisc;
  return blank;
}

absl::Status SparseProblem::AddRow(absl::Span<const SparseRows::Entry> row, Element constant,
                                   const Rational& weight, const Rational& power) {
  RETURN_IF_ERROR(levels.CheckLevel(constant));
  int64_t bits = constant.Bits();
  for (const SparseRows::Entry& entry : row) {
    RETURN_IF_ERROR(levels.CheckLevel(entry.value));
    bits += entry.value.Bits();
  }
  const int kind = kinds.Intern(weight, power);
  if (kinds.Log2Drop(kind) * static_cast<double>(bits + 64) > Real::kMaxBits)
    return LossPastLimit();
  Append(row, std::move(constant), kind);
  return absl::OkStatus();
}

void SparseProblem::Append(absl::Span<const SparseRows::Entry> row, Element constant, int kind) {
  slopes.Append(row);
  constants.push_back(std::move(constant));
  row_kinds.push_back(kind);
}

Real SparseProblem::LossOfRows(absl::Span<const Element> x, absl::Span<const int> some) const {
  TermCounts counts;
  for (const int i : some) {
    if (const int64_t level = levels.Of(Value(i, x)); level != kInfiniteLevel)
      counts.Add(row_kinds[i], level);
  }
  return counts.Total(kinds);
}

Real SparseProblem::Loss(absl::Span<const Element> x) const {
  std::vector<int> all(rows());
  std::iota(all.begin(), all.end(), 0);
  int priced = 0;
  for (int j = 0; j < unknowns(); ++j) priced += j != intercept && !x[j].is_zero() ? 1 : 0;
  return LossOfRows(x, all) + price * priced;
}

// With more than a quarter of the slopes set, the move of one unknown upsets too many rows to gain.
bool IsSparse(double entries, int rows, int unknowns) {
  return unknowns > kFewUnknowns && 4 * entries <= static_cast<double>(rows) * unknowns;
}

bool IsSparse(const AffineProblem& problem) {
  double entries = 0;
  for (int i = 0; i < problem.rows() && IsSparse(entries, problem.rows(), problem.unknowns());
       ++i) {
    const absl::Span<const int64_t> words = problem.entries().words(i);
    for (int j = 0; j < problem.unknowns(); ++j)
      entries += (words.empty() ? problem.entries().at(i, j).is_zero() : words[j] == 0) ? 0 : 1;
  }
  return IsSparse(entries, problem.rows(), problem.unknowns());
}

}  // namespace polydisc::internal
