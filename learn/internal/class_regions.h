// Given the value of a form at each row, finds the discs of those values that tell the classes
// apart, and says how well they do.
//
// The values are sorted into a trie by their digits. Each of its discs is kept whole; or all of its
// children get probabilities of their own; or a few do, and the others share one set. The choice is
// that with the most *evidence*: the logarithm of the probability that it gives to the labels,
// before it has seen them. So a split pays for each probability that it has to learn, and wrong
// labels make none.

#ifndef POLYDISC_LEARN_INTERNAL_CLASS_REGIONS_H_
#define POLYDISC_LEARN_INTERNAL_CLASS_REGIONS_H_

#include <cstdint>
#include <vector>

#include "learn/linear_classifier.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {

struct LabelledRows {
  // Requires positive weights.
  LabelledRows(std::vector<int> own_labels, std::vector<double> own_weights, int classes);

  std::vector<int> labels;
  std::vector<double> weights;
  std::vector<double> shares;  // Of the weight, for each class. None is 0.
};

struct ClassRegions {
  // Above that for giving every row the shares.
  double evidence = 0;

  // The level of the first digit in which values differ, and how many digits from there on are
  // used.
  int64_t first_level = 0;
  int digits = 0;

  // Only if they are asked for.
  std::vector<LinearClassifier::Region> regions = {};
  std::vector<double> otherwise = {};
};

// Uses up to that many digits.
ClassRegions FindClassRegions(const Levels& levels, const LabelledRows& rows,
                              const std::vector<Element>& values, int digits, bool with_regions);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_CLASS_REGIONS_H_
