// Proves that no plane is much better than a given one, from groups of rows.
//
// Any other point is the given one plus pi^t * u, for an integer t, which may be negative, and a
// vector u whose first digits are not all 0. So it first differs at digit t. A row *misses* digit t
// if its value is not 0 to that digit, and pays for the first digit that it misses (row_costs.h). A
// row's *depth* is that digit at the given point. At the other point:
//
// - A row of lower depth than t costs what it did.
// - A row of higher depth misses digit t unless its slopes are 0 on u. In each group of such rows,
//   at least the group's distance miss (see row_groups.h).
// - A row of depth t misses digit t unless u cancels its leading digit. So such rows make groups
// with their leading digits as constants, which bound how many still miss.
//
// The sum of the three bounds the loss of all points that first differ at t. If that reaches the
// given loss for each t, the given point is a minimiser. For instance, if 90 rows are 0 at the
// given point and 10 miss digit 0, then groups of the 90 whose distances add up to 10 are a proof.
//
// Only the depths of rows need trying as t. Past the last depth no row can gain. Any other t takes
// the bound of the next depth: the same rows cost what they did, and the same groups miss an
// earlier digit, which costs more. That holds for a group with constants too, since its constants
// are 0 at the earlier digit, and its distance covers the direction (u, 0) as well as (u, 1).
//
// A row is *free* if its miss at the given point costs nothing. It cannot gain, so its depth need
// not be tried. It counts as agreeing, and its group counts only for the digits before that depth.

#ifndef POLYDISC_SEARCH_INTERNAL_CONSENSUS_PLANE_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_CONSENSUS_PLANE_BOUND_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "search/internal/certificate.h"
#include "search/internal/codes/row_groups.h"
#include "search/internal/consensus/row_costs.h"

namespace polydisc::internal {

// No group of a larger distance can be built in any time limit that people give.
inline constexpr int kLargestDistance = 32;

class PlaneBound {
 public:
  // The point is in the reduced problem's unknowns. Rows without slopes pay the problem's own
  // terms, so with any other costs there must be none. Nothing if there are no costs, or if a
  // number is past the limit on size.
  static std::optional<PlaneBound> At(const ReducedProblem& reduced,
                                      std::unique_ptr<const RowCosts> costs,
                                      const std::vector<Element>& point, Resources& resources);

  const Real& loss() const { return loss_; }

  // No point of K^n has a lower loss. It uses groups of up to this distance, each of which counts
  // as a node. It is at most loss(), and is true even if the time runs out.
  Real Prove(int distance) const;

  // The estimates below are for the costs of the problem's own terms.

  // An estimate of the share of the rows that groups must show every other point to miss.
  double ShareToMiss() const;

  // An estimate of what groups of this distance would show, over what a proof needs. So from 1 up
  // they should close the gap.
  double Prospect(int distance) const;

 private:
  // The rows of one depth.
  struct Stage {
    int64_t depth;
    size_t begin;  // In by_depth_. All rows from here on agree with the earlier digits.
    size_t end;

    // For estimates only: the loss of the rows from `begin` on, and what it would be if all missed
    // this digit. The unit is what that miss costs a typical row.
    double loss = 0;
    double full = 0;
  };

  // A group of rows, which counts for the digits before `until`.
  struct Group {
    RowGroup rows;
    int64_t until;
  };

  PlaneBound(const ReducedProblem& reduced, std::unique_ptr<const RowCosts> costs,
             Resources& resources)
      : reduced_(reduced), costs_(std::move(costs)), resources_(resources) {}

  void FindStages();
  std::vector<Group> MakeGroups(size_t begin, size_t end, absl::Span<const Digit> constants,
                                int distance) const;
  Real CostAt(int64_t depth, const std::vector<Group>& groups) const;

  const ReducedProblem& reduced_;
  std::unique_ptr<const RowCosts> costs_;
  Resources& resources_;
  Real loss_;
  Real constant_;  // The loss of the rows without slopes.
  std::vector<Residual> residuals_;
  std::vector<int64_t> paid_depths_;  // The same depths, but infinite where the miss is free.
  std::vector<int> by_depth_;         // In the order of those.
  std::vector<Stage> stages_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_CONSENSUS_PLANE_BOUND_H_
