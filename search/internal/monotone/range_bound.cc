#include "search/internal/monotone/range_bound.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "search/internal/monotone/value_range.h"

namespace polydisc::internal {
namespace {

// A pin (polynomial/part.h) counts a factor at its supremum even where it is smaller. That costs
// nothing if the objective rises with it. Any other factor is closed by going through digits.
class RangeBound : public ProgramBound {
 public:
  RangeBound(const Program& program, const Encloser& encloser, const Accuracy& accuracy,
             const Polydisc& region, const Budget& budget)
      : ProgramBound(program, encloser, accuracy, budget),
        may_pin_(atoms().factors.size(), true),
        may_be_pinned_(program.atoms.size()) {
    const std::vector<ValueRange> ranges = RangesOf(program, encloser, [&](int atom) {
      return ValueRange{Real(0), program.atoms[atom].Abs(region).absolute()};
    });
    const std::vector<Pull> pulls = PullsOf(program, starts(), ranges);
    for (size_t atom = 0; atom < pulls.size(); ++atom) {
      for (const auto& [factor, power] : atoms().terms[atom].powers)
        may_pin_[factor] = may_pin_[factor] && pulls[atom].direction > 0;
    }
    for (size_t atom = 0; atom < pulls.size(); ++atom) {
      for (const auto& [factor, power] : atoms().terms[atom].powers)
        may_be_pinned_[atom] = may_be_pinned_[atom] || may_pin_[factor];
    }
  }

  Real Loss(const std::vector<Element>& point) const override {
    const auto size = [&](int atom) {
      const Real own = program().field.Abs(program().atoms[atom](point)).absolute();
      return ValueRange{own, own};
    };
    return RangesOf(program(), encloser(), size).back().Most(encloser());
  }

  Outlook Look(const Part& part) const override {
    const std::vector<ValueRange> ranges = RangesOn(part, -1);
    const ValueRange& whole = ranges.back();
    Outlook outlook{whole.Least(encloser()), (whole.high.high() - whole.low.low()).Log2()};
    if (std::isnan(outlook.tie_break)) outlook.tie_break = HUGE_VAL;
    const std::vector<Pull> pulls = PullsOf(program(), starts(), ranges);
    // An atom that is closed by digits makes q parts, so it waits until it matters q times as much.
    const auto q = static_cast<double>(program().field.residue_field().size());
    const auto rank = [&](int atom) {
      return std::pair(pulls[atom].share / (pulls[atom].direction > 0 ? 1 : q),
                       part.Log2Supremum(atom));
    };
    for (const int atom : part.open_terms()) {
      if (pulls[atom].direction > 0 && pulls[atom].share > 0) outlook.needed.push_back(atom);
      if (outlook.next < 0 || rank(atom) > rank(outlook.next)) outlook.next = atom;
    }
    // With no open atom there is nothing left to split.
    outlook.is_reached =
        outlook.next < 0 || Reached(part, outlook.needed) <= outlook.bound + tolerance() / 4;
    return outlook;
  }

  Real AtZero(const OpenPart& open) const override {
    return Reached(open.part, open.outlook.needed);
  }

  Plan Choose(const OpenPart& open, Findings& findings) const override {
    Plan plan = ProgramBound::Choose(open, findings);
    if (plan.cover && !std::ranges::all_of(plan.cover->pins, [&](int f) { return may_pin_[f]; }))
      plan.cover.reset();
    return plan;
  }

 private:
  // The open atoms are in their ranges, apart from one that may be held at its supremum.
  std::vector<ValueRange> RangesOn(const Part& part, int held) const {
    std::vector<bool> moves(program().atoms.size());
    for (const int atom : part.open_terms()) moves[atom] = atom != held;
    return RangesOf(program(), encloser(), [&](int atom) {
      const Real top = part.Supremum(atom);
      return ValueRange{moves[atom] ? 0 : top, top};
    });
  }

  Real LeastWithSupremum(const Part& part, int atom) const override {
    return RangesOn(part, atom).back().Least(encloser());
  }

  // A number that is at least the loss where these atoms are 0. A pinned factor is counted at its
  // supremum, but may be smaller at that point, so its atom gets the whole range below.
  Real Reached(const Part& part, const std::vector<int>& vanishing) const {
    std::vector<bool> may_be_less = may_be_pinned_;
    std::vector<bool> vanishes(program().atoms.size());
    for (const int atom : part.open_terms()) may_be_less[atom] = true;
    for (const int atom : vanishing) vanishes[atom] = true;
    const auto size = [&](int atom) {
      const Real top = vanishes[atom] ? 0 : part.Supremum(atom);
      return ValueRange{may_be_less[atom] ? 0 : top, top};
    };
    return RangesOf(program(), encloser(), size).back().Most(encloser());
  }

  std::vector<bool> may_pin_;        // For each factor.
  std::vector<bool> may_be_pinned_;  // For each atom, whether it has such a factor.
};

}  // namespace

std::unique_ptr<ProgramBound> MakeRangeBound(const Program& program, const Encloser& encloser,
                                             const Accuracy& accuracy, const Polydisc& region,
                                             const Budget& budget) {
  return std::make_unique<RangeBound>(program, encloser, accuracy, region, budget);
}

}  // namespace polydisc::internal
