// The table of effects of a trait.

#ifndef POLYDISC_LEARN_INTERNAL_TRAIT_EFFECTS_H_
#define POLYDISC_LEARN_INTERNAL_TRAIT_EFFECTS_H_

#include <string>
#include <vector>

#include "absl/types/span.h"
#include "learn/internal/trait_likelihood.h"
#include "learn/internal/trait_parts.h"
#include "learn/trait_model.h"

namespace polydisc::internal {

// The columns of the design that get an effect, in the order of the features. A column of
// categories has one for each that these rows have, but the first. `without` receives the features
// that get none: those that are `is_cut`, and then the widest, until a few rows are left over to
// find the variances.
std::vector<int> ColumnsWithEffects(const TraitParts& parts, const std::vector<bool>& is_cut,
                                    absl::Span<const int> rows, std::vector<int>& without);

// Sets the fit's effects, notes, variances and likelihood, in the units of the data.
void DescribeEffects(const TraitParts& parts, absl::Span<const std::string> names,
                     const LeastSquares& least, absl::Span<const int> without, TraitFit& fit);

}  // namespace polydisc::internal

#endif  // POLYDISC_LEARN_INTERNAL_TRAIT_EFFECTS_H_
