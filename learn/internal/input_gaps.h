// Sums out the inputs that a row lacks: each gets its expected value, and what is not known of it
// adds to the row's variance.
//
// Each real column drifts along the tree on its own, which says what a species' relatives expect of
// it. A species that is larger than they expect in one column is so in others too, so the surprises
// in the columns that it has correct the rest, through their correlations. A missing category takes
// its probabilities from a chain on the tree. The trait itself has no say in either.

#ifndef POLYDISC_LEARN_INTERNAL_INPUT_GAPS_H_
#define POLYDISC_LEARN_INTERNAL_INPUT_GAPS_H_

#include <vector>

#include "absl/types/span.h"
#include "learn/internal/trait_parts.h"

namespace polydisc::internal {

struct FilledRows {
  // The variance that its gaps add to a row, for these effects.
  double Doubt(int row, absl::Span<const double> effects) const;

  // The effects of a row's inputs.
  double Sum(int row, absl::Span<const double> effects) const;

  struct Gaps {
    std::vector<int> numbers;  // Columns of the design.
    Matrix covariance;
    std::vector<std::vector<SparseLists::Entry>>
        levels;  // The probabilities of each missing category.
  };

  Design design;           // The trait is left 0.
  std::vector<Gaps> gaps;  // By row. Empty if none has any.
};

// Fills the gaps of `rows` from the `known` ones: those that were fitted, or else the same rows.
// `tree` and the vertices of both are from TraitParts::Span.
FilledRows FillGaps(const TraitParts& parts, const ChainTree& tree, const TraitRows& known,
                    const TraitRows& rows);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_INPUT_GAPS_H_
