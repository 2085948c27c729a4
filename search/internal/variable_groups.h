// Sorts the summands of a problem into groups that share no variable. Each group can be minimised
// alone, in its own variables. In |x| + |y*z| + |z - 1|, the last two summands are one group.

#ifndef POLYDISC_SEARCH_INTERNAL_VARIABLE_GROUPS_H_
#define POLYDISC_SEARCH_INTERNAL_VARIABLE_GROUPS_H_

#include <optional>
#include <utility>
#include <vector>

#include "functions/polynomial.h"
#include "geometry/polydisc.h"

namespace polydisc::internal {

// Some of a problem's variables, numbered afresh from 0.
class OwnVariables {
 public:
  // They must be in rising order.
  explicit OwnVariables(std::vector<int> variables) : variables_(std::move(variables)) {}

  int size() const { return static_cast<int>(variables_.size()); }

  // Requires that f has no other variable.
  Polynomial Renumber(const Polynomial& f) const;

  // The discs of these variables, if there is a region.
  std::optional<Polydisc> Project(const std::optional<Polydisc>& region) const;

  // A point of the whole problem, with these variables set to `own`.
  std::vector<Element> Place(const std::vector<Element>& own, std::vector<Element> whole) const;

 private:
  std::vector<int> variables_;
};

struct VariableGroup {
  OwnVariables variables;
  std::vector<int> summands;  // In rising order.
};

// The finest such groups, given the variables of each summand. A summand with none is in no group.
// Those with the fewest variables come first, so that a hard one does not take their time.
std::vector<VariableGroup> GroupByVariables(int dimension,
                                            const std::vector<std::vector<int>>& variables);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_VARIABLE_GROUPS_H_
