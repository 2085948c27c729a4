#include "search/internal/cells/cell_point.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "search/internal/budget.h"
#include "search/internal/joined_sets.h"

namespace polydisc::internal {
namespace {

// Along a chain of terms the exact values can grow without end. One with more bits is cut short.
constexpr int64_t kMostExactBits = 2048;

// A free unknown tries this many digits for one that meets its negative terms.
constexpr Digit kDigitsToTry = 8;

// Each digit that is cut adds a cell, and few of them matter, so one round cuts at most this many.
constexpr int64_t kMostDigitsCut = 4;

class PointBuilder {
 public:
  PointBuilder(const CellPart& part, const std::vector<int>& choice, double log2_slack,
               int precision)
      : part_(part),
        levels_(part.sum().levels),
        choice_(choice),
        log2_slack_(log2_slack),
        precision_(precision),
        total_(part.sum(), part.prices()),
        point_(part.unknowns()),
        is_set_(part.unknowns()),
        open_of_(part.unknowns()) {
    for (const CellPart::Table& table : part.tables()) {
      const Priced& entry = part.EntryOf(table, choice);
      if (entry.size().is_closed()) {
        total_.Add(table.term, entry);
        continue;
      }
      for (const int i : table.scope) open_of_[i].push_back(static_cast<int>(open_.size()));
      open_.push_back({&table, &part.sum().terms[table.term], entry.size(), table.scope.size()});
    }
  }

  CellPoint Build() && {
    std::vector<int> free;
    for (int k = 0; k < std::ssize(open_); ++k) {
      if (open_[k].unset == 1) ready_.push_back(k);
    }
    for (int i = 0; i < part_.unknowns(); ++i) {
      if (CellOf(i).is_point() || open_of_[i].empty()) {
        Set(i, CellOf(i).Member(levels_));
      } else {
        free.push_back(i);
      }
    }
    std::ranges::stable_sort(ready_, std::greater(), [&](int k) { return open_[k].Log2(); });
    SolveReadyTerms();
    // A term can be solved for an unknown with a wide cell, given one with a narrow cell, but
    // seldom the other way round. So the narrowest is chosen freely.
    std::erase_if(free, [&](int i) { return is_set_[i]; });
    std::ranges::stable_sort(free, std::greater(), [&](int i) { return CellOf(i).level; });
    for (const int i : free) {
      if (!is_set_[i]) SetFreely(i);
      SolveReadyTerms();
    }
    std::vector<CellPart::Change> cuts = Cuts(EvaluateOpenTerms());
    return {std::move(point_), part_.fixed_loss() + total_.Value(), std::move(cuts)};
  }

 private:
  struct OpenTerm {
    double Log2() const { return term->Log2(size.exponent); }

    const CellPart::Table* table;
    const CellTerm* term;
    TermSize size;
    size_t unset;  // The number of its unknowns that have no value yet.
  };

  const Cell& CellOf(int unknown) const { return part_.cells(unknown)[choice_[unknown]]; }

  absl::InlinedVector<const Element*, 4> Values(const OpenTerm& open) const {
    absl::InlinedVector<const Element*, 4> values;
    for (const int i : open.table->scope) values.push_back(&point_[i]);
    return values;
  }

  void Set(int unknown, Element value) {
    point_[unknown] = std::move(value);
    is_set_[unknown] = true;
    for (const int k : open_of_[unknown]) {
      if (--open_[k].unset == 1) ready_.push_back(k);
    }
  }

  // The valuation up to which a root must be right, for its term to come within the slack.
  int PrecisionFor(const OpenTerm& open, const Cell& cell) const {
    const double step = levels_.field().step().ToDouble();
    const double levels = (open.Log2() - log2_slack_) / (open.term->Log2(0) - open.term->Log2(1));
    const double valuation = (static_cast<double>(cell.level) + std::max(levels, 0.0) + 2) * step;
    return static_cast<int>(std::clamp<double>(std::ceil(valuation), precision_, kMaxPrecision));
  }

  void SolveReadyTerms() {
    for (; next_ready_ < ready_.size(); ++next_ready_) {
      const OpenTerm& open = open_[ready_[next_ready_]];
      if (open.unset != 1 || open.term->is_negative()) continue;
      const Scope& scope = open.table->scope;
      const auto position = static_cast<int>(
          std::ranges::find_if(scope, [&](int i) { return !is_set_[i]; }) - scope.begin());
      const Cell& cell = CellOf(scope[position]);
      const auto precision = [&] { return PrecisionFor(open, cell); };
      std::optional<Element> root =
          open.term->Root(levels_, Values(open), position, cell, precision);
      if (!root) continue;
      if (root->Bits() > kMostExactBits) {
        Element shorter = levels_.field().Shorten(*root, precision());
        if (shorter.Bits() < root->Bits() && cell.Contains(levels_, shorter))
          root = std::move(shorter);
      }
      Set(scope[position], *std::move(root));
    }
  }

  void SetFreely(int unknown) {
    const auto is_unmet = [&](int k) {
      const OpenTerm& open = open_[k];
      return open.unset == 1 && open.term->is_negative() &&
             open.term->At(levels_, Values(open)) != TermSize{Kind::kExactly, open.size.exponent};
    };
    for (Digit skipped = 0; skipped < kDigitsToTry; ++skipped) {
      point_[unknown] = CellOf(unknown).Member(levels_, skipped);
      if (std::ranges::none_of(open_of_[unknown], is_unmet)) break;
    }
    Set(unknown, point_[unknown]);
  }

  // The number of digits to cut for a term with this size at the point, or 0 if it is met.
  int64_t DigitsToCut(const OpenTerm& open, const TermSize& size) const {
    const bool is_as_counted = size == TermSize{Kind::kExactly, open.size.exponent};
    if (open.term->is_negative()) return is_as_counted || open.Log2() <= log2_slack_ ? 0 : 1;
    if (size.kind == Kind::kZero || open.term->Log2(size.exponent) <= log2_slack_) return 0;
    if (open.size.kind != Kind::kAtMost)
      return open.size.kind == Kind::kAtLeast && is_as_counted ? 0 : 1;
    return std::min(size.exponent - open.size.exponent + 1, kMostDigitsCut);
  }

  // Adds them to the total, and returns the number of digits to cut for each unknown.
  std::vector<int64_t> EvaluateOpenTerms() {
    JoinedSets joined(part_.unknowns());
    std::vector<std::pair<int, int64_t>> unmet;
    for (const OpenTerm& open : open_) {
      const TermSize size = open.term->At(levels_, Values(open));
      total_.Add(open.table->term, part_.prices().Of(open.table->term, size));
      int last = -1;
      for (const int i : open.table->scope) {
        if (CellOf(i).is_point()) continue;
        if (last >= 0) joined.Join(i, last);
        last = i;
      }
      if (const int64_t digits = DigitsToCut(open, size); digits > 0)
        unmet.emplace_back(last, digits);
    }
    // The fewest digits that show one of its terms to be unmet are enough for a whole set.
    std::vector<int64_t> digits(part_.unknowns());
    for (const auto& [unknown, count] : unmet) {
      int64_t& own = digits[joined.Find(unknown)];
      own = own == 0 ? count : std::min(own, count);
    }
    for (int i = 0; i < part_.unknowns(); ++i) digits[i] = digits[joined.Find(i)];
    return digits;
  }

  // The new cells go first, the narrowest at the front. Among choices of equal cost the first is
  // taken, and a narrow cell is the likeliest to be met.
  std::vector<CellPart::Change> Cuts(const std::vector<int64_t>& digits) const {
    std::vector<CellPart::Change> cuts;
    for (int i = 0; i < part_.unknowns(); ++i) {
      if (digits[i] == 0) continue;
      CellPart::Change& change = cuts.emplace_back(CellPart::Change{i, {}, {}});
      change.cells.reserve(part_.cells(i).size() + digits[i]);
      change.cells.resize(digits[i] + 1, CellOf(i));
      change.sources.resize(digits[i] + 1, {choice_[i], true});
      for (int64_t k = digits[i]; k > 0; --k)
        change.cells[k] = change.cells[0].CutAround(levels_, point_[i]);
      for (int a = 0; a < std::ssize(part_.cells(i)); ++a) {
        if (a == choice_[i]) continue;
        change.cells.push_back(part_.cells(i)[a]);
        change.sources.push_back({a, false});
      }
    }
    return cuts;
  }

  using Kind = TermSize::Kind;

  const CellPart& part_;
  const Levels& levels_;
  const std::vector<int>& choice_;
  double log2_slack_;
  int precision_;
  ExactTotal total_;
  std::vector<Element> point_;
  std::vector<char> is_set_;
  std::vector<OpenTerm> open_;
  std::vector<Scope> open_of_;  // The open terms of each unknown.

  // The open terms that have come down to one unknown without a value, in that order.
  std::vector<int> ready_;
  size_t next_ready_ = 0;
};

}  // namespace

CellPoint PointInCells(const CellPart& part, const std::vector<int>& choice, double log2_slack,
                       int precision) {
  return PointBuilder(part, choice, log2_slack, precision).Build();
}

}  // namespace polydisc::internal
