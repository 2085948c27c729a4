#include "search/internal/sparse/line_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// Each level of the recursion gains at most half as much as the one before.
constexpr size_t kDeepestNesting = 48;

// A gain below this share of the sums that make it may be rounding, and is a tie.
constexpr double kTie = 1e-12;

}  // namespace

LineSearch::LineSearch(const Levels& levels, double log2_drop, uint64_t seed)
    : levels_(levels),
      residues_(levels.field().residue_field()),
      log2_drop_(log2_drop),
      one_(levels.field().One()),
      random_(seed),
      scratch_(kDeepestNesting + 1) {
  for (int depth = 0; depth < std::ssize(shares_); ++depth) shares_[depth] = FarShare(depth);
  // Quantiles of Gumbel's distribution. Add such noise to each of some gains, and the odds that
  // each comes out highest are exp(gain).
  for (size_t k = 0; k < luck_.size(); ++k)
    luck_[k] = static_cast<float>(
        -std::log(-std::log((static_cast<double>(k) + 0.5) / static_cast<double>(luck_.size()))));
}

// Kept well within the range of a double, also when multiplied by a size.
double LineSearch::FarShare(int64_t depth) const {
  return std::exp2(std::clamp(-static_cast<double>(depth) * log2_drop_, -500.0, 500.0));
}

void LineSearch::CountVotes(absl::Span<Row> rows, std::vector<Tally>& tallies) {
  const size_t mask = std::bit_ceil(2 * std::min<uint64_t>(rows.size(), residues_.size())) - 1;
  if (slots_.size() <= mask) slots_.resize(mask + 1);
  std::fill_n(slots_.begin(), mask + 1, -1);
  tallies.clear();
  for (int i = 0; i < std::ssize(rows); ++i) {
    const Digit vote = rows[i].vote;
    size_t slot = (residues_.size() <= mask ? vote : Random::Mix(vote)) & mask;
    while (slots_[slot] >= 0 && tallies[slots_[slot]].vote != vote) slot = (slot + 1) & mask;
    if (slots_[slot] < 0) {
      slots_[slot] = static_cast<int>(tallies.size());
      tallies.push_back({vote, -1, 0, 0});
    }
    Tally& tally = tallies[slots_[slot]];
    rows[i].next = std::exchange(tally.first, i);
    tally.size += rows[i].size;
  }
}

LineSearch::Step LineSearch::Follow(absl::Span<const Row> rows, const Tally& tally,
                                    size_t nesting) {
  const Row& first = rows[tally.first];
  Step best{-*first.value, tally.size * Share(first.depth)};
  if (*first.slope != one_) best.step /= *first.slope;
  if (first.next < 0) return best;

  Scratch& scratch = scratch_[nesting];
  scratch.values.clear();
  scratch.rows.clear();
  for (int i = first.next; i >= 0; i = rows[i].next)
    scratch.values.emplace_back(*rows[i].value).AddProduct(*rows[i].slope, best.step);
  Options options{.held = first.size};
  const Element* value = scratch.values.data();
  for (int i = first.next; i >= 0; i = rows[i].next, ++value) {
    if (value->is_zero()) {
      options.held += rows[i].size;
      continue;
    }
    const int64_t level = levels_.Of(*value);
    Row row = rows[i];
    row.value = value;
    row.depth = static_cast<int>(level);
    row.vote = residues_.Negate(levels_.Leading(*value, level));
    if (*row.slope != one_) {
      const int64_t own = levels_.Of(*row.slope);
      row.depth -= static_cast<int>(own);
      row.vote = residues_.Multiply(row.vote, residues_.Inverse(levels_.Leading(*row.slope, own)));
    }
    best.gain -= row.size * Share(row.depth);
    scratch.rows.push_back(row);
  }
  if (nesting == kDeepestNesting) return best;
  const Step further = Search(absl::MakeSpan(scratch.rows), options, nesting + 1);
  best.step += further.step;
  best.gain += further.gain;
  return best;
}

LineSearch::Step LineSearch::Search(absl::Span<Row> rows, const Options& options, size_t nesting) {
  std::vector<Tally>& tallies = scratch_[nesting].tallies;
  Step best;
  double best_score = Luck(options.temperature);
  int depth = INT32_MAX;
  for (const Row& row : rows) depth = std::min(depth, row.depth);
  while (!rows.empty() && depth <= options.highest) {
    // The rows of this depth go to the front. The others would all rise to it.
    size_t here = 0;
    int next_depth = INT32_MAX;
    double size_here = 0;
    double size_of_others = options.held;
    double cost_of_others = 0;
    for (Row& row : rows) {
      if (row.depth == depth) {
        size_here += row.size;
        std::swap(row, rows[here++]);
      } else {
        next_depth = std::min(next_depth, row.depth);
        size_of_others += row.size;
        cost_of_others += row.size * Share(row.depth);
      }
    }
    const double share = Share(depth);
    const double harm = share * size_of_others - cost_of_others + options.toll;
    const double tie = kTie * (share * (size_here + size_of_others) + options.toll);
    const auto hope = [&](const Tally& tally) { return share * tally.size - harm + tally.luck; };
    // The most luck that the table holds is 6.2 times the temperature.
    if (depth >= options.lowest &&
        share * size_here - harm + 7 * options.temperature > best_score + tie) {
      CountVotes(rows.first(here), tallies);
      for (Tally& tally : tallies) tally.luck = Luck(options.temperature);
      std::erase_if(tallies, [&](const Tally& tally) { return hope(tally) <= best_score + tie; });
      std::ranges::sort(tallies, std::greater(),
                        [&](const Tally& tally) { return std::pair(hope(tally), tally.first); });
      for (const Tally& tally : tallies) {
        if (hope(tally) <= best_score + tie) break;
        Step own = Follow(rows, tally, nesting);
        own.gain -= harm;
        if (own.gain + tally.luck <= best_score + tie) continue;
        best_score = own.gain + tally.luck;
        best = std::move(own);
      }
    }
    rows.remove_prefix(here);
    depth = next_depth;
    // No later step can gain more than the rows that are left cost.
    if (options.temperature == 0 && cost_of_others <= best_score) break;
  }
  return best;
}

}  // namespace polydisc::internal
