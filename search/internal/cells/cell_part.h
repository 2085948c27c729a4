// One part of the region in the search on cells: the points at which each unknown is in one of its
// cells (cell.h). For each term it keeps a table of the term's size and least cost on each choice
// of cells for its unknowns. A choice of one cell for every unknown costs no more than the loss at
// any of its points, so the least cost of a choice is a bound.
//
// A term that has one value all over the part is dropped, and that value is kept exactly. The terms
// that are left may then fall into pieces that can be minimised apart.

#ifndef POLYDISC_SEARCH_INTERNAL_CELLS_CELL_PART_H_
#define POLYDISC_SEARCH_INTERNAL_CELLS_CELL_PART_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/budget.h"
#include "search/internal/cells/cost_network.h"
#include "search/internal/cells/term_prices.h"

namespace polydisc::internal {

// The entries of a table. A copy shares them, so a fork pays only for the tables that it changes.
class PricedEntries {
 public:
  PricedEntries() = default;

  // Makes new entries in the place of the old, to be filled in before any copy is made.
  absl::Span<Priced> Renew(size_t count) {
    entries_ = std::make_shared<Priced[]>(size_ = count);  // NOLINT(modernize-avoid-c-arrays)
    return {entries_.get(), count};
  }

  size_t size() const { return size_; }
  const Priced* begin() const { return entries_.get(); }
  const Priced* end() const { return begin() + size_; }
  const Priced& operator[](size_t i) const { return begin()[i]; }

 private:
  std::shared_ptr<Priced[]> entries_;  // NOLINT(modernize-avoid-c-arrays)
  size_t size_ = 0;
};

class CellPart {
 public:
  struct Table {
    int term;
    Scope scope;            // The part's numbers for the term's unknowns.
    PricedEntries entries;  // The last unknown changes fastest.

    // What cost_moves.h last moved to each cell of each of those unknowns, or empty. It only saves
    // time.
    std::vector<int64_t> moved = {};
  };

  // The new cells of one unknown. Each lies within an old one.
  struct Change {
    struct Source {
      int cell;
      bool is_smaller;
    };
    int unknown;
    Cells cells;
    std::vector<Source> sources;
  };

  // The tables as a cost network, whose values are the cells. A choice stands for `offset` plus the
  // value of its cost, and no cost is negative.
  struct Costs {
    CostNetwork network;
    Real offset;
    std::vector<int> tables;  // For each table of the network, one of the part's that went into it.
  };

  // Some tables that share no unknown with the others, apart from those whose value cannot matter.
  struct Piece;

  // A table with more entries would take longer to fill than to fork on one of its unknowns.
  static constexpr double kMostEntries = 1 << 14;

  // The sum must outlive the part. No table may be too large, and no negative term may have an
  // unknown with a far cell.
  CellPart(const CellSum& sum, std::vector<Cells> cells);

  const CellSum& sum() const { return *sum_; }
  const TermPrices& prices() const { return *prices_; }
  int unknowns() const { return static_cast<int>(cells_.size()); }
  const Cells& cells(int unknown) const { return cells_[unknown]; }
  const std::vector<Table>& tables() const { return tables_; }

  // The unknowns that some table has, in increasing order.
  std::vector<int> UnknownsOfTables() const;

  // The terms that have no table add up to at least `fixed_bound` all over the part, and to at most
  // `fixed_loss`. The bound is not exact if a number was too large to hold.
  const Real& fixed_bound() const { return fixed_bound_; }
  const Real& fixed_loss() const { return fixed_loss_; }

  // Whether each entry stands for exactly the term's value, all over its cells.
  bool IsExact() const;

  const Priced& EntryOf(const Table& table, const std::vector<int>& choice) const;

  // Gives some unknowns new cells. It leaves out any change that would make a table too large.
  // Returns whether it made one. Once the time is up, entries keep what was known on the old cells.
  bool Apply(std::vector<Change> changes, const Budget& budget);

  // The change that keeps those of an unknown's cells for which keep(number) holds.
  template <typename Keep>
  Change Keeping(int unknown, const Keep& keep) const {
    Change change{unknown, {}, {}};
    for (int a = 0; a < std::ssize(cells_[unknown]); ++a) {
      if (!keep(a)) continue;
      change.cells.push_back(cells_[unknown][a]);
      change.sources.push_back({a, false});
    }
    return change;
  }

  // Drops the terms that have one value, and suits the prices to those that are left and to the
  // best loss so far.
  void Simplify(const Real& best_loss);

  // Takes out all the pieces but the largest, and returns them, the smallest first. The part means
  // nothing until each has been given to Settle.
  std::vector<Piece> TakePieces();

  // Fixes the unknowns of a piece at one of its points. `bound` must hold on all of the piece.
  void Settle(const Piece& piece, const std::vector<Element>& point, const Real& loss,
              const Real& bound);

  Costs AsNetwork() const;

  // The amounts that were last moved, in the order of CostMoves.
  std::vector<int64_t> Moved(const Costs& costs) const;
  void SetMoved(const Costs& costs, const std::vector<int64_t>& moved);

  void Describe(Digest& digest) const;
  int64_t Bytes() const;

 private:
  CellPart(const CellSum& sum, std::shared_ptr<const TermPrices> prices)
      : sum_(&sum), prices_(std::move(prices)) {}

  // `changes` has one for each unknown, or null. The cells are still the old ones.
  void Rewrite(Table& table, const std::vector<const Change*>& changes, bool looks_again);

  void Reprice(const Real& best_loss);

  // Whether the table's term can depend on where in the part this unknown is.
  bool Ties(const Table& table, int unknown) const;

  // Calls visit(place in Table::moved, count) for each unknown of a table that has several cells.
  template <typename Visit>
  void ForEachRunOfAmounts(const Table& table, const Visit& visit) const;

  const CellSum* sum_;
  std::shared_ptr<const TermPrices> prices_;
  std::vector<Cells> cells_;
  std::vector<Table> tables_;  // Those with equal scopes are side by side.
  Real fixed_bound_;
  Real fixed_loss_;
  bool may_be_rounded_ = false;
};

struct CellPart::Piece {
  CellPart part;

  // For each of its unknowns, the number in the whole, or -1 if it is not the piece's to choose.
  std::vector<int> unknowns;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CELLS_CELL_PART_H_
