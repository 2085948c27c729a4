// Finds the best step along one direction, or with a temperature a random good one.
//
// A row that the direction changes has the value c + a * step, so one step, -c/a, makes it 0. That
// step's level is called the row's *depth*, and its leading digit is the row's *vote*. A step of
// level t leaves the rows of lower depth as large as they were. It makes each row of higher depth
// as large as a * pi^t. A row of depth t gets smaller if the step's digit is its vote. So the best
// step is found by counting votes, one depth at a time, in machine words. Only the rows that vote
// for a digit that might win need exact numbers: the search moves until one of them is 0, and goes
// on among those alone.
//
// Over Q_5, take the values 1, 6, 2 and 0, all with the slope 1. The first two vote for the digit
// 4, which gains up to 2, and the row that was 0 loses 1. The step -1 leaves 0, 5, 1 and -1.
//
// This is the mean of affine/point_mean.h, but with sizes in floating point, and with no work on
// the digits that cannot win. It only chooses moves, and no bound rests on it.

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_LINE_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_LINE_SEARCH_H_

#include <array>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

class LineSearch {
 public:
  // A row whose value is not 0.
  struct Row {
    int depth;
    int next;  // For the search's own use.
    Digit vote;
    double size;  // Of its term at depth 0.
    const Element* slope;
    const Element* value;
  };

  struct Options {
    // The sum of the sizes of the rows whose value is 0.
    double held = 0;

    // What any step but 0 costs besides.
    double toll = 0;

    // Above 0, a step that gains g is taken with odds of about exp(g / temperature) to staying.
    double temperature = 0;

    // Only steps with these levels are tried.
    int lowest = INT32_MIN;
    int highest = INT32_MAX;
  };

  struct Step {
    Element step;
    double gain = 0;
  };

  // Each level divides a term by 2^log2_drop. `levels` must outlive it.
  LineSearch(const Levels& levels, double log2_drop, uint64_t seed);

  // What a term is at this depth, as a share of its size.
  double Share(int64_t depth) const {
    return depth >= 0 && depth < std::ssize(shares_) ? shares_[depth] : FarShare(depth);
  }

  // Reorders the rows.
  Step Best(absl::Span<Row> rows, const Options& options) { return Search(rows, options, 0); }

 private:
  // The rows of one depth that vote for one digit, as a list through Row::next.
  struct Tally {
    Digit vote;
    int first;
    double size;
    double luck;  // The random part of its score.
  };

  // The memory of one level of the recursion.
  struct Scratch {
    std::vector<Tally> tallies;
    std::vector<Element> values;
    std::vector<Row> rows;
  };

  double FarShare(int64_t depth) const;
  double Luck(double temperature) {
    return temperature > 0 ? temperature * luck_[random_.Next() % luck_.size()] : 0;
  }
  Step Search(absl::Span<Row> rows, const Options& options, size_t nesting);
  void CountVotes(absl::Span<Row> rows, std::vector<Tally>& tallies);

  // The best step for the rows of a tally alone.
  Step Follow(absl::Span<const Row> rows, const Tally& tally, size_t nesting);

  const Levels& levels_;
  const ResidueField& residues_;
  double log2_drop_;
  Element one_;
  Random random_;
  std::array<double, 64> shares_;
  std::array<float, 256> luck_;
  std::vector<int> slots_;  // A hash table from a vote to its tally, or -1.
  std::vector<Scratch> scratch_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_LINE_SEARCH_H_
