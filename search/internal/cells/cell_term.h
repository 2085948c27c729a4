// What one term of a sum does when each of its unknowns is in a cell (cell.h).
//
// Expand a polynomial f around the centres of the cells. The largest of its terms there gives the
// supremum of |f|, and those that tie for it are its reduction (polynomial/reduction.h). If the
// reduction has no zero among the digits that the cells allow, |f| has that size all over them.
// Over Q_5, x - y is 1 modulo 5 for x in 2 + 5*Z_5 and y in 1 + 5*Z_5, so its size is 1. It is also
// 1 if y has any first digit but 2.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_TERM_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_TERM_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "functions/objective.h"
#include "search/internal/cells/cell.h"
#include "search/internal/cells/cost_network.h"

namespace polydisc::internal {

// How large a term is on some cells, without its weight. CellTerm says what an exponent stands for.
struct TermSize {
  enum class Kind : uint8_t {
    kZero,     // It is 0 all over them.
    kExactly,  // It has the exponent's size all over them.
    kAtMost,
    kAtLeast,  // This and the next arise only where a cell is far.
    kUnknown,
  };

  // Whether smaller cells can tell no more.
  bool is_closed() const { return kind <= Kind::kExactly; }
  bool has_exponent() const { return kind != Kind::kZero && kind != Kind::kUnknown; }
  friend bool operator==(const TermSize&, const TermSize&) = default;

  Kind kind = Kind::kZero;
  int64_t exponent = 0;
};

// In rising order.
Scope UnknownsOf(const AbsoluteTerm& term);

class CellTerm {
 public:
  // The weight may be negative, and the term must have an unknown and be one that Fits.
  CellTerm(const Field& field, const AbsoluteTerm& term);

  // Whether its powers are simple enough and its degrees low enough.
  static bool Fits(const AbsoluteTerm& term);

  // Its unknowns in rising order. The functions below take cells and values in that order.
  const Scope& unknowns() const { return unknowns_; }

  const Rational& weight() const { return weight_; }
  bool is_negative() const { return weight_.sign() < 0; }

  // An exponent k stands for the size base^-(k * step).
  const Rational& step() const { return step_; }
  Real Value(int64_t exponent, Base base) const {
    return Real::Power(base, -step_ * exponent) * weight_;
  }
  double Log2(int64_t exponent) const {
    return log2_weight_ - static_cast<double>(exponent) * log2_step_;
  }

  TermSize On(const Levels& levels, absl::Span<const Cell* const> cells) const;
  TermSize At(const Levels& levels, absl::Span<const Element* const> values) const;

  // A value in the cell, for the unknown at `position`, that makes the term 0 beside the other
  // values. An irrational one is cut off at the valuation that `precision` gives.
  std::optional<Element> Root(const Levels& levels, absl::Span<const Element* const> values,
                              int position, const Cell& cell,
                              absl::FunctionRef<int()> precision) const;

 private:
  // The coefficient of y^shift in f(c + y) is the sum of coefficient * c^rest over the pieces with
  // that shift. Variables are numbered by their position.
  struct Piece {
    Monomial shift;
    Monomial rest;
    Element coefficient;
  };
  struct Factor {
    std::vector<Piece> pieces;  // In the order of their shifts, so those of f itself come first.
    int64_t power;              // In exponents for each level.
  };

  static TermSize FactorOn(const Factor& factor, const Levels& levels,
                           absl::Span<const Cell* const> cells);

  Scope unknowns_;
  Rational weight_;
  Rational step_;
  double log2_weight_;
  double log2_step_;
  absl::InlinedVector<Factor, 1> factors_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_TERM_H_
