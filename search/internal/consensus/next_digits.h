// Finds a point of F_q^n at which most rows are 0: the next digit of each coefficient of a plane.
//
// A *trial* draws some rows, solves the first n independent ones, and counts how many of the others
// agree. It succeeds if none of the n is noisy. It also tries each way to overrule one of the n,
// which costs little more and lets one of them be noisy (Lee and Brickell). With 101 unknowns and
// 5% of noisy rows, that takes the chance of success from 0.6% to 3.6%.

#ifndef POLYDISC_SEARCH_INTERNAL_CONSENSUS_NEXT_DIGITS_H_
#define POLYDISC_SEARCH_INTERNAL_CONSENSUS_NEXT_DIGITS_H_

#include <vector>

#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/certificate.h"
#include "search/internal/codes/tableau.h"

namespace polydisc::internal {

struct NextDigits {
  std::vector<Digit> digits;
  bool beats_chance = false;

  // Whether some direction changes few of the rows, so that a sample of them could miss it.
  bool has_rare_direction = false;
};

// Requires rows with constants. Takes the work that it does, roughly in nanoseconds, from
// `allowance`, and makes only a few trials once that is gone. Each trial counts as a node. The
// first `forced` rows are made 0 at any price, as far as they are independent.
NextDigits FindNextDigits(const ResidueRows& table, absl::Span<const int> rows, int forced,
                          Random& random, double& allowance, Resources& resources);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CONSENSUS_NEXT_DIGITS_H_
