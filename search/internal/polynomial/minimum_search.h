// The search for a minimum over parts (part_search.h), given a bound. sum_bound.h has the bound for
// plain sums, and monotone/program_bound.h those for other objectives.
//
// Each new part has its origin tried as a point. It is finished if Hensel's lemma gives it a point
// where the terms that its bound needs are 0, since nothing that it answers for can be better. Any
// other is split on one open term (part_splitting.h), or goes to words/word_search.h, which tries
// digits far faster.

#ifndef POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_MINIMUM_SEARCH_H_
#define POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_MINIMUM_SEARCH_H_

#include <memory>
#include <optional>
#include <vector>

#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/part_search.h"

namespace polydisc::internal {

// An irrational zero is written out until the loss is within `tolerance` of its limit, and at least
// to the valuation `precision`.
struct Accuracy {
  Real tolerance;
  int precision;
};

// How to cut a part. No proof rests on the choice, except on `fatal` and `bound_of_rest`.
struct Plan {
  int factor = -1;  // The open factor to split on, by the cover or else by digits.
  std::optional<Cover> cover = std::nullopt;

  // Whether words should take over. They search the sum of the open terms, unless `fatal` has some:
  // a point at which one of those has its supremum is then known not to beat the ceiling.
  bool in_words = false;
  std::vector<int> fatal = {};

  // If set, those points are not ruled out, but have this bound. They are searched later.
  std::optional<Real> bound_of_rest = std::nullopt;
};

// All that the search knows of an objective. Its terms are those that the parts keep track of.
class PartBound {
 public:
  virtual ~PartBound() = default;

  // The loss at a point, or an exact number just above it.
  virtual Real Loss(const std::vector<Element>& point) const = 0;

  virtual Outlook Look(const Part& part) const = 0;

  // False only if the part's origin is not worth trying against this loss.
  virtual bool OriginMayBeat(const Part& part, const Real& loss) const = 0;

  // A number that is at least the loss wherever the needed terms are 0 on the part.
  virtual Real AtZero(const OpenPart& open) const = 0;

  // The common zero of a system, to enough digits that the loss is near its limit there.
  virtual std::vector<Element> Lift(const Part& part, const HenselSystem& system, const Real& limit,
                                    const Budget& budget) const = 0;

  virtual Plan Choose(const OpenPart& open, Findings& findings) const = 0;
};

class MinimumSearch : public PartSearch {
 public:
  // The bound must outlive the search's tasks.
  MinimumSearch(const PartBound& bound, Polydisc region, Accuracy accuracy);

  // Keeps a point if it is in the region and the best so far.
  void Offer(std::vector<Element> point, Findings& findings) const;

 private:
  Outlook Look(const Part& part, int /*steps*/) const override { return bound_.Look(part); }
  bool Settle(const SharedPart& open, Findings& findings) const override;
  void Divide(const SharedPart& open, Findings& findings) const override;
  SharedPart Postpone(const SharedPart& open) const override;
  void Guess(const OpenPart& open, Findings& findings) const override;
  void TryOrigin(const Part& part, const Lattice& lattice, Findings& findings) const override;

  bool TakeSumInWords(const SharedPart& open, Findings& findings) const;

  // The zero that Hensel's lemma gives for as many of these terms as it can.
  std::vector<Element> LiftSome(const Part& part, const std::vector<int>& terms,
                                const Budget& budget) const;

  const PartBound& bound_;
  Polydisc region_;
  Accuracy accuracy_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_POLYNOMIAL_MINIMUM_SEARCH_H_
