// The bound for a plain sum: the terms that are closed on a part, with all the open ones at 0.
//
// A part is split on its largest open term. Among equal bounds, the part whose open terms are
// smallest goes first, which leads down towards a zero.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SUM_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SUM_BOUND_H_

#include <vector>

#include "search/internal/polynomial/minimum_search.h"

namespace polydisc::internal {

class SumBound : public PartBound {
 public:
  // The sum must outlive it.
  SumBound(const FactoredSum& sum, Accuracy accuracy);

  Real Loss(const std::vector<Element>& point) const override { return sum_.Loss(point); }
  Outlook Look(const Part& part) const override {
    return {part.bound(), part.log2_open(), part.open_terms()};
  }
  bool OriginMayBeat(const Part& part, const Real& loss) const override;
  Real AtZero(const OpenPart& open) const override { return open.outlook.bound; }
  std::vector<Element> Lift(const Part& part, const HenselSystem& system, const Real& limit,
                            const Budget& budget) const override;
  Plan Choose(const OpenPart& open, Findings& findings) const override;

 private:
  int ChooseTerm(const Part& part, const Budget& budget) const;
  bool SuitsWords(const Part& part, int factor, bool has_cover) const;

  const FactoredSum& sum_;
  Accuracy accuracy_;
  bool may_mix_;    // See FindCover.
  bool has_links_;  // See change_of_variables.h.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_SUM_BOUND_H_
