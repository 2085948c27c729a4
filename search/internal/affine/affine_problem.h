#ifndef POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PROBLEM_H_
#define POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PROBLEM_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "field/packed_rows.h"
#include "functions/internal/term_counts.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

// The solvers that hold every slope, 0 or not, take at most this many unknowns.
inline constexpr int kMostDenseUnknowns = 500;

// A sum of terms weight * |a . x + c|^power, to be minimised over x. Each a . x + c is called a
// row, and the entries of a are its slopes. In a regression, x is the coefficients and a row is the
// residual of one observation.
//
// A row is held with its denominators cleared, which is cheaper to compute with. Its kind is the
// number that TermKinds gives to its weight and power. valuation_levels.h defines levels.
class AffineProblem {
 public:
  AffineProblem(const Field& field, int unknowns)
      : levels_(field), kinds_(field), entries_(unknowns + 1) {}

  void Reserve(int rows) { entries_.Reserve(rows); }

  // `row` is a and then c. The term is that of `row` times a number of level `offset`. Fails past
  // the limit on valuations.
  absl::Status AddRow(absl::Span<const Element> row, const Rational& weight, const Rational& power,
                      int64_t offset = 0);

  // Adds the rows of another problem in the same unknowns.
  void AddRows(const AffineProblem& other);

  const Levels& levels() const { return levels_; }
  const TermKinds& kinds() const { return kinds_; }
  int unknowns() const { return entries_.width() - 1; }
  int rows() const { return static_cast<int>(row_kinds_.size()); }
  int kind(int i) const { return row_kinds_[i]; }

  // A multiple of each row that was given. Add offset(i) to its level to get that of the given row.
  const PackedRows& entries() const { return entries_; }
  int64_t offset(int i) const { return offsets_[i]; }

  // A point x as (x * d, d), with d its common denominator, so that a row's value is one dot
  // product of integers. `level` is that of d.
  struct Homogeneous {
    std::vector<Element> coordinates;
    int64_t level;
  };
  Homogeneous Homogenize(std::vector<Element> x) const;

  // The level of a row's value.
  int64_t LevelAt(int i, const Homogeneous& x) const;

  // The exact sum over some rows. Nothing, and sooner, if floating point puts it above the positive
  // `ceiling`. That is for passing over a poor point, and no bound may rest on it.
  std::optional<Real> Loss(const std::vector<Element>& x, absl::Span<const int> rows,
                           const std::optional<Real>& ceiling = std::nullopt) const;

  // 0, ..., rows() - 1.
  std::vector<int> AllRows() const;

 private:
  Levels levels_;
  TermKinds kinds_;
  PackedRows entries_;
  std::vector<int> row_kinds_;
  std::vector<int64_t> offsets_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_AFFINE_AFFINE_PROBLEM_H_
