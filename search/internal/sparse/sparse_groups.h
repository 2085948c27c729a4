// A lower bound for a sparse problem, and exact answers for its small parts.
//
// Split the rows into groups, and let each group choose its own values for all the unknowns. That
// can only lower the loss, so the groups' own minima add up to a bound. Rows that share an unknown
// go in one group, since nothing is lost if groups share none. But an intercept is in every row,
// and would join them all. So one such unknown, the *hub*, joins nothing. With a column of
// categories there is a group for each, and its own coefficient makes up for any intercept, so the
// bound is reached.
//
// A group with few unknowns goes to affine/affine_solver.h. Any other starts with a weak bound of
// the same kind: its rows that have equal slopes differ only by their constants, and the least that
// those cost together is a mean (affine/point_mean.h).

#ifndef POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_GROUPS_H_
#define POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_GROUPS_H_

#include <optional>
#include <vector>

#include "search/internal/certificate.h"
#include "search/internal/sparse/sparse_problem.h"

namespace polydisc::internal {

class SparseGroups {
 public:
  // The problem must outlive it. Groups that there is no time for have the bound 0.
  SparseGroups(const SparseProblem& problem, const Budget& budget);

  // No point has a lower loss.
  Real LowerBound() const;

  // Solves the groups that have up to kFewUnknowns unknowns, with a few nodes for each, unless the
  // point reaches their bound already. Raises the bound, and makes the point better where it can.
  void SolveSmall(std::vector<Element>& point, Resources& resources);

  // The same for as many unknowns as the affine solver takes, with all of the budget. If it can
  // take the whole problem, it gets that.
  void SolveLarge(std::vector<Element>& point, Resources& resources);

  // Whether SolveLarge is worth its time.
  bool has_large() const;

 private:
  struct Group {
    std::vector<int> rows;
    std::vector<int> unknowns;  // Without the hub.
    Real bound;
    bool is_solved = false;  // Whether the bound is its own minimum.
  };

  Real BoundOfEqualRows(const std::vector<int>& rows, const Budget& budget) const;
  void BoundByOnePrice(const std::vector<Element>& point, Resources& resources);
  Real LossOf(const Group& group, const std::vector<Element>& point) const;
  bool Fits(const Group& group) const;

  // Over these unknowns, with the group's others as they are in the point and no price.
  std::optional<Certificate> Solve(const Group& group, const std::vector<int>& unknowns,
                                   const std::vector<Element>& point, Resources& resources) const;

  // With the price. Moves the point if that lowers the group's loss, and returns a bound.
  Real Improve(const Group& group, bool with_hub, std::vector<Element>& point,
               Resources& resources) const;

  // Returns the hub of the group's own best point, if the given hub keeps it from its bound.
  std::optional<Element> Settle(Group& group, std::vector<Element>& point, Resources& resources);

  const SparseProblem& problem_;
  int hub_ = -1;
  std::vector<Group> groups_;
  Group whole_;
  Real bound_without_price_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_SPARSE_SPARSE_GROUPS_H_
