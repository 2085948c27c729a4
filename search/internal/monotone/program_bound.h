// What the bounds for whole objectives share, in the search of polynomial/minimum_search.h. Each
// |f| of the objective, called an atom, is one term of the parts. monotone_bound.h is for
// objectives that cannot fall when an atom rises, and range_bound.h for all others.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_PROGRAM_BOUND_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_PROGRAM_BOUND_H_

#include <vector>

#include "absl/status/statusor.h"
#include "geometry/polydisc.h"
#include "search/internal/certificate.h"
#include "search/internal/monotone/enclosed_value.h"
#include "search/internal/polynomial/minimum_search.h"

namespace polydisc::internal {

class ProgramBound : public PartBound {
 public:
  // The program and the encloser must outlive it.
  ProgramBound(const Program& program, const Encloser& encloser, Accuracy accuracy,
               const Budget& budget);

  // `known` has a point of the region, and a bound that holds on it. In the result, the loss is
  // rounded up and the bound down.
  absl::StatusOr<Certificate> Search(const Polydisc& region, const Certificate& known,
                                     Resources& resources) const;

  bool OriginMayBeat(const Part& /*part*/, const Real& /*loss*/) const override { return true; }
  std::vector<Element> Lift(const Part& part, const HenselSystem& system, const Real& limit,
                            const Budget& budget) const override;
  Plan Choose(const OpenPart& open, Findings& findings) const override;

 protected:
  // A bound for the points of a part at which this open atom has its supremum.
  virtual Real LeastWithSupremum(const Part& part, int atom) const = 0;

  const Program& program() const { return program_; }
  const Encloser& encloser() const { return encloser_; }
  const Real& tolerance() const { return accuracy_.tolerance; }
  const std::vector<int>& starts() const { return starts_; }
  const FactoredSum& atoms() const { return atoms_; }

 private:
  void ChooseWords(const OpenPart& open, Findings& findings, Plan& plan) const;

  const Program& program_;
  const Encloser& encloser_;
  Accuracy accuracy_;
  std::vector<int> starts_;
  FactoredSum atoms_;
  bool may_mix_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_PROGRAM_BOUND_H_
