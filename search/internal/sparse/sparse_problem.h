// A sum of terms weight * |a . x + c|^power in which most slopes a are 0, plus a price for each
// unknown that is not 0. As in affine/affine_problem.h, each a . x + c is called a row.

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_PROBLEM_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_PROBLEM_H_

#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "field/sparse_rows.h"
#include "search/internal/affine/affine_problem.h"

namespace polydisc::internal {

struct SparseProblem {
  SparseProblem(const Field& field, int unknowns) : levels(field), kinds(field), slopes(unknowns) {}

  // The same rows.
  static SparseProblem Of(const AffineProblem& dense);

  // One with no rows yet, and the same kinds, price and region.
  SparseProblem Blank(int unknowns) const;

  int rows() const { return slopes.rows(); }
  int unknowns() const { return slopes.width(); }

  // Fails past the limits on valuations and on the size of a loss.
  absl::Status AddRow(absl::Span<const SparseRows::Entry> row, Element constant,
                      const Rational& weight, const Rational& power);

  // The same for a kind that it has, with no checks.
  void Append(absl::Span<const SparseRows::Entry> row, Element constant, int kind);

  Element Value(int row, absl::Span<const Element> x) const {
    return slopes.Dot(row, x) + constants[row];
  }

  // The exact sum of some rows' terms; and that of all, with the price.
  Real LossOfRows(absl::Span<const Element> x, absl::Span<const int> some) const;
  Real Loss(absl::Span<const Element> x) const;

  Levels levels;
  TermKinds kinds;
  SparseRows slopes;
  std::vector<Element> constants;
  std::vector<int> row_kinds;

  // What each unknown that is not 0 adds to the loss, apart from the intercept, if there is one.
  Rational price = 0;
  int intercept = -1;

  // Whether only points of the unit polydisc are allowed.
  bool in_unit_polydisc = false;
};

// Whether a problem with so many non-zero slopes is best solved as a sparse one.
bool IsSparse(double entries, int rows, int unknowns);
bool IsSparse(const AffineProblem& problem);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_PROBLEM_H_
