#include "search/internal/affine/point_mean.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {
namespace {

struct Item {
  Element offset;  // From the first item of its branch.
  Real weight;
  int index;
  Digit digit;
};

// A fork of the trie whose branches are being visited. It holds the items from `first` to `end`,
// sorted by digit, and the branches before `next` are done.
//
// Let D be the distance between its branches, to the power. A mean in one branch has that branch's
// own loss, plus D times the weight of the others. That is (own loss - own weight * D) + the fork's
// weight * D. Only the bracket differs, so branches can be compared before the total is known.
struct Fork {
  size_t first;
  size_t end;
  size_t next;
  const Real* distance;  // D.
  Real weight;
  std::optional<Real> best;  // The least bracket so far.
  size_t winners;            // Where its best points start in Trie::winners_.
};

class Trie {
 public:
  Trie(const Field& field, const std::vector<WeightedPoint>& points, const Rational& power)
      : field_(field), power_(power) {
    if (field.is_q_p()) levels_.emplace(field);
    items_.reserve(points.size());
    for (int i = 0; i < std::ssize(points); ++i)
      items_.push_back({points[i].x, points[i].weight, i, 0});
  }

  // Walks the trie depth first without building it. forks_ is the path from the root.
  PointMean Solve() && {
    // The weight and the least loss of the branch that was just finished, and its winners' start.
    Real weight;
    Real loss;
    size_t start = 0;
    for (size_t first = 0, end = items_.size();;) {
      if (const Real* distance = Split(first, end)) {
        forks_.push_back({first, end, first, distance, 0, std::nullopt, winners_.size()});
      } else {
        start = winners_.size();
        weight = loss = 0;
        winners_.push_back(items_[first].index);
        for (size_t i = first; i < end; ++i) {
          weight += items_[i].weight;
          winners_.back() = std::min(winners_.back(), items_[i].index);
        }
        while (!forks_.empty() && Report(forks_.back(), weight, loss, start)) forks_.pop_back();
        if (forks_.empty()) break;
      }
      Fork& fork = forks_.back();
      first = fork.next;
      while (fork.next < fork.end && items_[fork.next].digit == items_[first].digit) ++fork.next;
      end = fork.next;
    }
    std::ranges::sort(winners_);
    return {std::move(winners_), is_exact_ ? std::move(loss) : Real::Undefined()};
  }

 private:
  // Gives a fork the result of its latest branch. If that was the last branch, returns true, and
  // the arguments become the result of the whole fork.
  bool Report(Fork& fork, Real& weight, Real& loss, size_t& start) {
    Real relative = loss - weight * *fork.distance;
    is_exact_ &= relative.is_exact();
    fork.weight += weight;
    const std::weak_ordering order = fork.best ? relative <=> *fork.best : std::weak_ordering::less;
    if (std::is_lt(order)) {
      fork.best = std::move(relative);
      winners_.erase(winners_.begin() + static_cast<int64_t>(fork.winners),
                     winners_.begin() + static_cast<int64_t>(start));
    } else if (std::is_gt(order)) {
      winners_.resize(start);
    }
    if (fork.next < fork.end) return false;
    loss = *fork.best + fork.weight * *fork.distance;
    weight = std::move(fork.weight);
    start = fork.winners;
    return true;
  }

  // Sorts the items by the first digit in which they differ, and returns the D of that fork.
  // Returns null if they are all equal.
  const Real* Split(size_t first, size_t end) {
    if (end - first == 1) return nullptr;
    const absl::Span<Item> items(&items_[first], end - first);
    const Element origin = items[0].offset;
    if (!origin.is_zero()) {
      for (Item& item : items) item.offset -= origin;
    }
    const Valuation v = levels_ ? FindPadicDigits(items) : FindDigits(items);
    if (v.is_infinite()) return nullptr;
    if (levels_ && field_.residue_field().size() == 2) {
      std::partition(items.begin(), items.end(), [](const Item& item) { return item.digit == 0; });
    } else {
      std::ranges::sort(items, {}, &Item::digit);
    }
    std::unique_ptr<Real>& distance = distances_[v.value()];
    if (!distance)
      distance = std::make_unique<Real>(Real::Power(field_.base(), -v.value() * power_));
    return distance.get();
  }

  // Returns the least valuation of an offset, and sets each item's digit to that of its offset
  // there. In between, `digit` holds the offset's level.
  Valuation FindPadicDigits(absl::Span<Item> items) const {
    int64_t least = kInfiniteLevel;
    for (Item& item : items) {
      const int64_t level = levels_->Of(item.offset);
      item.digit = static_cast<Digit>(level);
      least = std::min(least, level);
    }
    if (least == kInfiniteLevel) return Valuation::Infinity();
    for (Item& item : items)
      item.digit =
          item.digit == static_cast<Digit>(least) ? levels_->Leading(item.offset, least) : 0;
    return least;
  }

  // The same for any field. Its digits need not fit a word, so the distinct ones are numbered.
  Valuation FindDigits(absl::Span<Item> items) const {
    Valuation least = Valuation::Infinity();
    for (const Item& item : items) least = std::min(least, field_.Val(item.offset));
    if (least.is_infinite()) return least;
    absl::flat_hash_map<Element, Digit> numbers;
    for (Item& item : items)
      item.digit = numbers.try_emplace(field_.DigitAt(item.offset, least.value()), numbers.size())
                       .first->second;
    return least;
  }

  const Field& field_;

  const Rational& power_;
  std::optional<Levels> levels_;
  std::vector<Item> items_;
  std::vector<Fork> forks_;
  std::vector<int> winners_;
  bool is_exact_ = true;  // Whether every comparison was. If not, the best branch may have lost.
  absl::flat_hash_map<Rational, std::unique_ptr<Real>> distances_;
};

}  // namespace

PointMean FindPointMean(const Field& field, const std::vector<WeightedPoint>& points,
                        const Rational& power) {
  return Trie(field, points, power).Solve();
}

}  // namespace polydisc::internal
