// What branch and bound does with each patch (patch.h).
//
// Each new patch has its origin tried as a point. It is finished if Hensel's lemma gives it a point
// where all its open terms are 0, since nothing that it answers for can be better. Any other waits
// for its turn, and is then split on its largest open term (patch_splitting.h). Among equal bounds,
// the patch whose open terms are smallest goes first, which leads down towards a zero.
//
// A patch with several terms and variables over a small prime field is not split here. It goes to
// words/word_search.h, which tries digits far faster.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_SEARCH_H_

#include <memory>
#include <optional>
#include <vector>

#include "search/internal/findings.h"
#include "search/internal/polynomial/patch.h"
#include "search/internal/polynomial/patch_splitting.h"

namespace polydisc::internal {

class PatchSearch {
 public:
  // The sum must outlive it, and it must outlive its tasks. An irrational zero is written out until
  // the loss is within `tolerance` of its limit, and at least to the valuation `precision`.
  PatchSearch(const FactoredSum& sum, Polydisc region, Real tolerance, int precision);

  // Drops a patch, finishes it, or queues it to be split. One that there was no time to make is set
  // aside.
  void Examine(std::optional<Patch> made, Findings& findings) const;

  // Keeps a point if it is in the region and the best so far.
  void Offer(std::vector<Element> point, Findings& findings) const;

 private:
  using SharedPatch = std::shared_ptr<const Patch>;

  void Queue(SharedPatch patch, std::optional<DigitsFrom> rest, Findings& findings) const;
  void Expand(const SharedPatch& patch, std::optional<DigitsFrom> rest, Findings& findings) const;
  int ChooseTerm(const Patch& patch, const Budget& budget) const;
  bool SuitsWords(const Patch& patch, int factor, bool has_cover) const;
  bool HandToWords(const SharedPatch& patch, Findings& findings) const;

  // The zero that Hensel's lemma gives for as many open terms as it can.
  std::vector<Element> Lift(const Patch& patch, const Budget& budget) const;

  const FactoredSum& sum_;
  Polydisc region_;
  Real tolerance_;
  int precision_;
  bool may_mix_;    // See FindCover.
  bool has_links_;  // See change_of_variables.h.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_PATCH_SEARCH_H_
