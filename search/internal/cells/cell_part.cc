#include "search/internal/cells/cell_part.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "field/support/check.h"
#include "search/internal/joined_sets.h"

namespace polydisc::internal {
namespace {

// New prices lose the amounts that were moved, so they wait until they would gain this many bits.
constexpr double kBitsForNewPrices = 8;

// Logarithms of sizes are right to far better than this.
constexpr double kErrorOfLog2 = 1e-6;

bool IsClosed(const CellPart::Table& table) {
  return std::ranges::all_of(table.entries, [](const Priced& x) { return x.size().is_closed(); });
}

}  // namespace

CellPart::CellPart(const CellSum& sum, std::vector<Cells> cells)
    : sum_(&sum), cells_(std::move(cells)) {
  tables_.reserve(sum.terms.size());
  for (int t = 0; t < std::ssize(sum.terms); ++t) {
    Table& table = tables_.emplace_back(Table{t, sum.terms[t].unknowns(), {}});
    Scope sizes;
    size_t count = 1;
    for (const int i : table.scope) {
      count *= sizes.emplace_back(cells_[i].size());
      POLYDISC_CHECK(count <= kMostEntries);
    }
    absl::InlinedVector<const Cell*, 4> own(sizes.size());
    Scope values(sizes.size());
    for (Priced& entry : table.entries.Renew(count)) {
      for (size_t k = 0; k < own.size(); ++k) own[k] = &cells_[table.scope[k]][values[k]];
      const TermSize size = sum.terms[t].On(sum.levels, own);
      entry = {0, size.exponent, size.kind};
      NextChoice(sizes, values);
    }
  }
  std::ranges::stable_sort(tables_, {}, &Table::scope);
  Reprice(Real::Infinity());
}

void CellPart::Reprice(const Real& best_loss) {
  may_be_rounded_ = false;
  size_t slots = 0;
  double log2_largest = -HUGE_VAL;
  double log2_negative = -HUGE_VAL;
  std::vector<std::pair<int, int64_t>> largest;  // The terms and exponents that may be.
  for (const Table& table : tables_) {
    slots += table.scope.size();
    int64_t least = kInfiniteLevel;
    for (const Priced& entry : table.entries) {
      may_be_rounded_ |= entry.is_rounded;
      if (entry.size().has_exponent()) least = std::min<int64_t>(least, entry.exponent);
    }
    if (least == kInfiniteLevel) continue;
    largest.emplace_back(table.term, least);
    const CellTerm& term = sum_->terms[table.term];
    log2_largest = std::max(log2_largest, term.Log2(least));
    if (term.is_negative()) log2_negative = std::max(log2_negative, term.Log2(least));
  }
  // An entry that passes the best loss, even with every negative term at its largest, rules a
  // choice out whatever its size. So it may be counted as less, and a heavy weight need not coarsen
  // the others.
  const Base base = sum_->levels.field().base();
  const double log2_enough = best_loss.is_finite() ? 2 + std::max((best_loss - fixed_bound_).Log2(),
                                                                  log2_negative + std::log2(slots))
                                                   : HUGE_VAL;
  const double digits = std::ceil(log2_enough / base.Log2());
  const bool is_capped =
      std::isfinite(digits) && digits * base.Log2() + kBitsForNewPrices < log2_largest;
  if (is_capped) {
    log2_largest = digits * base.Log2();
    largest.clear();
  }
  if (prices_) {
    const double fall = prices_->log2_largest() - log2_largest;
    if (!may_be_rounded_ || (fall > -kErrorOfLog2 && fall < kBitsForNewPrices)) return;
  }
  Real top = is_capped ? Real::Power(base, Rational::FromDouble(digits)) : largest.empty() ? 1 : 0;
  std::pair<int, int64_t> last(-1, 0);
  for (const auto& [t, exponent] : largest) {
    const CellTerm& term = sum_->terms[t];
    if (term.Log2(exponent) >= log2_largest - kErrorOfLog2 * (1 + std::abs(log2_largest)) &&
        std::exchange(last, {sum_->kinds[t], exponent}) != std::pair(sum_->kinds[t], exponent))
      top = std::max(top, term.Value(exponent, base).Abs());
  }
  if (!top.is_exact()) fixed_bound_ = fixed_loss_ = Real::Undefined();
  prices_ = std::make_shared<const TermPrices>(*sum_, top.is_exact() ? top : 1, slots);
  for (Table& table : tables_) {
    table.moved.clear();
    const PricedEntries old = table.entries;
    const Priced* from = old.begin();
    for (Priced& entry : table.entries.Renew(old.size())) {
      entry = prices_->Of(table.term, from++->size());
      may_be_rounded_ |= entry.is_rounded;
    }
  }
}

bool CellPart::IsExact() const {
  const auto is_exact = [](const Priced& x) { return x.size().is_closed() && !x.is_rounded; };
  return std::ranges::all_of(
      tables_, [&](const Table& table) { return std::ranges::all_of(table.entries, is_exact); });
}

const Priced& CellPart::EntryOf(const Table& table, const std::vector<int>& choice) const {
  size_t index = 0;
  for (const int i : table.scope) index = index * cells_[i].size() + choice[i];
  return table.entries[index];
}

bool CellPart::Apply(std::vector<Change> changes, const Budget& budget) {
  std::vector<const Change*> of_unknown(cells_.size());
  for (const Change& change : changes) of_unknown[change.unknown] = &change;
  for (const Table& table : tables_) {
    auto entries = static_cast<double>(table.entries.size());
    for (const int i : table.scope) {
      if (of_unknown[i] == nullptr) continue;
      const double growth =
          static_cast<double>(of_unknown[i]->cells.size()) / static_cast<double>(cells_[i].size());
      if (growth > 1 && entries * growth > kMostEntries) {
        of_unknown[i] = nullptr;
      } else if (growth > 1) {
        entries *= growth;
      }
    }
  }
  for (Table& table : tables_) {
    if (std::ranges::any_of(table.scope, [&](int i) { return of_unknown[i] != nullptr; }))
      Rewrite(table, of_unknown, !budget.OutOfTime());
  }
  bool changed = false;
  for (Change& change : changes) {
    if (of_unknown[change.unknown] == nullptr) continue;
    cells_[change.unknown] = std::move(change.cells);
    changed = true;
  }
  return changed;
}

// What holds on some cells holds on smaller ones, so only the entries that were open can change.
void CellPart::Rewrite(Table& table, const std::vector<const Change*>& changes, bool looks_again) {
  const Scope& scope = table.scope;
  const auto source = [&](int i, int a) {
    return changes[i] != nullptr ? changes[i]->sources[a] : Change::Source{a, false};
  };
  const auto new_cells = [&](int i) -> const Cells& {
    return changes[i] != nullptr ? changes[i]->cells : cells_[i];
  };
  Scope sizes;
  size_t count = 1;
  for (const int i : scope) count *= sizes.emplace_back(new_cells(i).size());
  const PricedEntries old = std::exchange(table.entries, {});
  const absl::Span<Priced> entries = table.entries.Renew(count);
  Scope values(scope.size());
  absl::InlinedVector<const Cell*, 4> own(scope.size());
  const int last = scope.back();
  sizes.pop_back();
  for (Priced* entry = entries.begin(); entry != entries.end(); NextChoice(sizes, values)) {
    size_t row = 0;
    bool row_is_smaller = false;
    for (size_t k = 0; k < sizes.size(); ++k) {
      const auto [cell, is_smaller] = source(scope[k], values[k]);
      row = (row + cell) * cells_[scope[k + 1]].size();
      row_is_smaller |= is_smaller;
      own[k] = &new_cells(scope[k])[values[k]];
    }
    const Cells& columns = new_cells(last);
    for (int a = 0; a < std::ssize(columns); ++a, ++entry) {
      const auto [cell, is_smaller] = source(last, a);
      *entry = old[row + cell];
      if (!looks_again || entry->size().is_closed() || !(row_is_smaller || is_smaller)) continue;
      own.back() = &columns[a];
      *entry = prices_->Of(table.term, sum_->terms[table.term].On(sum_->levels, own));
      may_be_rounded_ |= entry->is_rounded;
    }
  }
  if (table.moved.empty()) return;
  std::vector<int64_t> moved;
  moved.reserve(2 * table.moved.size());
  for (size_t k = 0, start = 0; k < scope.size(); start += cells_[scope[k++]].size()) {
    for (int a = 0; a < std::ssize(new_cells(scope[k])); ++a)
      moved.push_back(table.moved[start + source(scope[k], a).cell]);
  }
  table.moved = std::move(moved);
}

void CellPart::Simplify(const Real& best_loss) {
  ExactTotal dropped(*sum_, *prices_);
  const auto is_dropped = [&](const Table& table) {
    const TermSize first = table.entries[0].size();
    if (!first.is_closed() ||
        !std::ranges::all_of(table.entries, [&](const Priced& x) { return x.size() == first; }))
      return false;
    dropped.Add(table.term, table.entries[0]);
    return true;
  };
  if (std::erase_if(tables_, is_dropped) > 0) {
    const Real value = dropped.Value();
    fixed_bound_ += value;
    fixed_loss_ += value;
  }
  if (may_be_rounded_) Reprice(best_loss);
}

bool CellPart::Ties(const Table& table, int unknown) const {
  return cells_[unknown].size() > 1 || (!cells_[unknown][0].is_point() && !IsClosed(table));
}

std::vector<int> CellPart::UnknownsOfTables() const {
  std::vector<int> numbers;
  for (const Table& table : tables_)
    numbers.insert(numbers.end(), table.scope.begin(), table.scope.end());
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

std::vector<CellPart::Piece> CellPart::TakePieces() {
  // Each table that Simplify has left ties some unknown.
  JoinedSets sets(unknowns());
  std::vector<int> leaders(tables_.size(), -1);
  for (size_t t = 0; t < tables_.size(); ++t) {
    for (const int i : tables_[t].scope) {
      if (!Ties(tables_[t], i)) continue;
      if (leaders[t] >= 0) sets.Join(i, leaders[t]);
      leaders[t] = i;
    }
  }
  std::vector<size_t> counts(cells_.size());
  for (int& leader : leaders) ++counts[leader = sets.Find(leader)];
  const auto largest = std::ranges::max_element(counts) - counts.begin();
  if (counts[largest] == tables_.size()) return {};

  std::vector<Piece> pieces;
  std::vector<int> piece_of(cells_.size(), -1);
  std::vector<int> piece_leaders;
  std::vector<Table> all = std::exchange(tables_, {});
  for (size_t t = 0; t < all.size(); ++t) {
    int& piece = piece_of[leaders[t]];
    if (leaders[t] != largest && piece < 0) {
      piece = static_cast<int>(pieces.size());
      pieces.push_back({CellPart(*sum_, prices_), {}});
      pieces.back().part.tables_.reserve(counts[leaders[t]]);
      piece_leaders.push_back(leaders[t]);
    }
    (piece < 0 ? tables_ : pieces[piece].part.tables_).push_back(std::move(all[t]));
  }
  for (size_t k = 0; k < pieces.size(); ++k) {
    auto& [part, numbers] = pieces[k];
    part.may_be_rounded_ = may_be_rounded_;
    numbers = part.UnknownsOfTables();
    for (Table& table : part.tables_) {
      for (int& i : table.scope)
        i = static_cast<int>(std::ranges::lower_bound(numbers, i) - numbers.begin());
    }
    part.cells_.reserve(numbers.size());
    for (int& i : numbers) {
      part.cells_.push_back(cells_[i]);
      if (sets.Find(i) != piece_leaders[k]) i = -1;
    }
  }
  std::ranges::stable_sort(pieces, {}, [](const Piece& piece) { return piece.unknowns.size(); });
  return pieces;
}

// Another table may have one of these unknowns only if it has one cell, on which that table is
// closed. So the table holds as it is for the point.
void CellPart::Settle(const Piece& piece, const std::vector<Element>& point, const Real& loss,
                      const Real& bound) {
  for (size_t k = 0; k < point.size(); ++k) {
    if (piece.unknowns[k] >= 0) cells_[piece.unknowns[k]].assign(1, Cell::Point(point[k]));
  }
  fixed_loss_ += loss;
  fixed_bound_ += bound;
}

CellPart::Costs CellPart::AsNetwork() const {
  Costs costs;
  CostNetwork& network = costs.network;
  for (const Cells& own : cells_)
    network.starts.push_back(network.starts.back() + static_cast<int>(own.size()));
  network.unary.resize(network.starts.back());
  network.tables.reserve(tables_.size());
  int64_t constant = 0;
  for (int t = 0; t < std::ssize(tables_); ++t) {
    const PricedEntries& entries = tables_[t].entries;
    const int64_t least = std::ranges::min(entries, {}, &Priced::cost).cost;
    constant += least;
    if (std::ranges::all_of(entries, [&](const Priced& x) { return x.cost == least; })) continue;
    Scope scope;
    for (const int i : tables_[t].scope) {
      if (cells_[i].size() > 1) scope.push_back(i);
    }
    if (scope.size() > 1 && (network.tables.empty() || network.tables.back().scope != scope)) {
      network.tables.push_back({scope, network.entries.size()});
      network.entries.resize(network.entries.size() + entries.size());
      costs.tables.push_back(t);
    }
    int64_t* into = scope.size() > 1 ? &network.entries[network.tables.back().start]
                                     : &network.unary[network.starts[scope[0]]];
    for (const Priced& entry : entries) *into++ += entry.cost - least;
  }
  for (int i = 0; i < network.variables(); ++i) {
    const absl::Span<int64_t> own(&network.unary[network.starts[i]], network.size(i));
    const int64_t least = std::ranges::min(own);
    constant += least;
    for (int64_t& cost : own) cost -= least;
  }
  costs.offset = constant == 0 ? fixed_bound_ : fixed_bound_ + prices_->Value(constant);
  return costs;
}

template <typename Visit>
void CellPart::ForEachRunOfAmounts(const Table& table, const Visit& visit) const {
  size_t start = 0;
  for (const int i : table.scope) {
    if (cells_[i].size() > 1) visit(start, cells_[i].size());
    start += cells_[i].size();
  }
}

std::vector<int64_t> CellPart::Moved(const Costs& costs) const {
  std::vector<int64_t> moved;
  for (const int t : costs.tables) {
    const Table& table = tables_[t];
    ForEachRunOfAmounts(table, [&](size_t start, size_t count) {
      for (size_t a = 0; a < count; ++a)
        moved.push_back(table.moved.empty() ? 0 : table.moved[start + a]);
    });
  }
  return moved;
}

void CellPart::SetMoved(const Costs& costs, const std::vector<int64_t>& moved) {
  auto next = moved.begin();
  for (const int t : costs.tables) {
    Table& table = tables_[t];
    size_t size = 0;
    for (const int i : table.scope) size += cells_[i].size();
    table.moved.resize(size);
    ForEachRunOfAmounts(table, [&](size_t start, size_t count) {
      for (size_t a = 0; a < count; ++a) table.moved[start + a] = *next++;
    });
  }
}

void CellPart::Describe(Digest& digest) const {
  for (const Cells& own : cells_) {
    for (const Cell& cell : own) cell.Describe(digest);
    digest.Add("");
  }
}

int64_t CellPart::Bytes() const {
  size_t bytes = 0;
  for (const Cells& own : cells_) bytes += sizeof(Cells) + own.size() * sizeof(Cell);
  for (const Table& table : tables_) {
    bytes += sizeof(Table) + table.entries.size() * sizeof(Priced) +
             table.moved.size() * sizeof(int64_t);
  }
  return static_cast<int64_t>(bytes);
}

}  // namespace polydisc::internal
