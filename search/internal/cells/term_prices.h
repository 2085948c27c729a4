// The whole numbers that stand for the values of a sum's terms on cells. They are rounded down, so
// a sum of them is a lower bound (cost_scale.h). Unlike the costs there, they may be negative.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_TERM_PRICES_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_TERM_PRICES_H_

#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "search/internal/cells/cell_term.h"
#include "search/internal/cost_scale.h"

namespace polydisc::internal {

// A sum of terms of either sign.
struct CellSum {
  // Requires terms that CellTerm accepts.
  CellSum(const Field& field, const std::vector<AbsoluteTerm>& given);

  Levels levels;
  std::vector<CellTerm> terms;

  // Terms of one kind have the same weight and step, and so share their prices.
  std::vector<int> kinds;
};

// A term's size on some cells, and a cost that stands for no more than the term's least value
// there.
struct Priced {
  TermSize size() const { return {kind, exponent}; }

  int64_t cost = 0;
  int64_t exponent : 48 = 0;
  TermSize::Kind kind : 8 = TermSize::Kind::kUnknown;
  bool is_rounded : 1 = false;
};

// It may be shared between threads.
class TermPrices {
 public:
  // For some of the terms, which have `slots` unknowns between them, counted with repeats. No price
  // is above `largest`, which must be exact and positive. No negative term may be larger in size.
  TermPrices(const CellSum& sum, const Real& largest, size_t slots);

  Priced Of(int term, const TermSize& size) const;

  // What a cost stands for, exactly.
  Real Value(int64_t cost) const { return cost < 0 ? -scale_.Value(-cost) : scale_.Value(cost); }

  const CostScale& scale() const { return scale_; }
  double log2_largest() const { return log2_largest_; }

  // The most that cost_moves.h may move for one value, if sums are to fit a word.
  int64_t most_moved() const;

 private:
  const CellSum& sum_;
  CostScale scale_;
  double log2_largest_;

  // For a kind and an exponent, the cost and whether it is rounded.
  mutable std::mutex mutex_;
  mutable absl::flat_hash_map<std::pair<int, int64_t>, std::pair<int64_t, bool>> known_;
};

// Adds up the exact values of closed terms, in whole numbers as far as it can.
class ExactTotal {
 public:
  ExactTotal(const CellSum& sum, const TermPrices& prices) : sum_(sum), prices_(prices) {}

  void Add(int term, const Priced& closed);
  Real Value() const;

 private:
  const CellSum& sum_;
  const TermPrices& prices_;
  int64_t cost_ = 0;
  Real rest_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_TERM_PRICES_H_
