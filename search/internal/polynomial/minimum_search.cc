#include "search/internal/polynomial/minimum_search.h"

#include <cmath>
#include <utility>

#include "search/internal/polynomial/part_words.h"

namespace polydisc::internal {
namespace {

// Tie-breaks are logarithms of sizes. This is far less than one level, so it only orders equals.
constexpr double kJustBehind = 1e-6;

std::vector<Element> OriginOf(const Part& part) {
  return part.At(std::vector<Element>(part.sum().dimension));
}

}  // namespace

MinimumSearch::MinimumSearch(const PartBound& bound, Polydisc region, Accuracy accuracy)
    : bound_(bound), region_(std::move(region)), accuracy_(std::move(accuracy)) {}

void MinimumSearch::Offer(std::vector<Element> point, Findings& findings) const {
  Real loss = bound_.Loss(point);
  if (loss < findings.best_loss() && region_.Contains(Polydisc::Point(region_[0].field(), point)))
    findings.Offer(std::move(point), std::move(loss));
}

bool MinimumSearch::Settle(const SharedPart& open, Findings& findings) const {
  const auto& [part, steps, outlook] = *open;
  if (bound_.OriginMayBeat(part, findings.best_loss())) {
    Offer(OriginOf(part), findings);
    if (findings.Dismiss(outlook.bound)) return true;
  }
  if (!outlook.is_reached) return false;
  HenselSystem system = FindHenselSystem(part, outlook.needed, findings.budget());
  if (!system.covers_all) return false;
  const Real reached = bound_.AtZero(*open);
  findings.Attain(
      reached, [&bound = bound_, open, system = std::move(system), reached](const Budget& budget) {
        return system.factors.empty() ? OriginOf(open->part)
                                      : bound.Lift(open->part, system, reached, budget);
      });
  // With rounding, the part's bound may be just below the new ceiling. A task that only sets the
  // part aside keeps that bound in the lower bound.
  if (!findings.Dismiss(outlook.bound))
    findings.Add(MakeTask(findings, {}, 0, [](Findings& later) { later.SetAside(); }),
                 outlook.bound);
  return true;
}

std::vector<Element> MinimumSearch::LiftSome(const Part& part, const std::vector<int>& terms,
                                             const Budget& budget) const {
  const HenselSystem system = FindHenselSystem(part, terms, budget);
  if (system.factors.empty()) return OriginOf(part);
  return LiftZero(part, system, accuracy_.tolerance, accuracy_.precision, budget);
}

void MinimumSearch::Guess(const OpenPart& open, Findings& findings) const {
  Offer(LiftSome(open.part, open.outlook.needed, findings.budget()), findings);
  if (const auto guess = GuessPoint(open.part)) Offer(*guess, findings);
}

void MinimumSearch::Divide(const SharedPart& open, Findings& findings) const {
  const Plan plan = bound_.Choose(*open, findings);
  if (plan.in_words && (plan.fatal.empty() ? TakeSumInWords(open, findings)
                                           : TakeZerosInWords(open, plan.fatal, findings))) {
    if (!plan.bound_of_rest) return;
    OpenPart rest = *open;
    rest.outlook.bound = *plan.bound_of_rest;
    return Queue(std::make_shared<const OpenPart>(std::move(rest)), std::nullopt, findings);
  }
  if (plan.cover) return TakeCover(*open, *plan.cover, findings);
  TakeDigits(open, FirstDigits(open->part, plan.factor), findings);
}

SharedPart MinimumSearch::Postpone(const SharedPart& open) const {
  OpenPart later = *open;
  later.outlook.tie_break += kJustBehind;
  return std::make_shared<const OpenPart>(std::move(later));
}

void MinimumSearch::TryOrigin(const Part& part, const Lattice& lattice, Findings& findings) const {
  Offer(part.At(lattice.origin), findings);
}

bool MinimumSearch::TakeSumInWords(const SharedPart& open, Findings& findings) const {
  const auto self = std::static_pointer_cast<const MinimumSearch>(shared_from_this());
  const auto resume = [self, open](const Lattice& lattice, const Real& bound, Findings& own) {
    // A word holds only so many digits, and they often run out at a common zero of the factors. If
    // that is a simple fraction, offering it may rule the lattice out before the
    // polynomials have to be rewritten on it.
    if (const auto guess = GuessPoint(open->part, lattice)) self->Offer(*guess, own);
    // Rewriting can take as long as a thousand tasks in words, so it waits for parts of lower
    // bound.
    auto rewrite = [self, open, lattice](Findings& later) {
      self->Examine(open->part.Restrict(lattice, later.budget()), open->steps + 1, later);
    };
    const auto entries = static_cast<int64_t>(lattice.origin.size() * (lattice.basis.size() + 1));
    const Digest region = own.NameRegion([&](Digest& name) {
      open->part.Describe(name);
      name.AddAll(lattice.origin);
      for (const std::vector<Element>& direction : lattice.basis) name.AddAll(direction);
    });
    own.Add(MakeTask(own, region, entries * int64_t{sizeof(Element)}, std::move(rewrite)), bound,
            -HUGE_VAL);
  };
  const auto lift = [self, open](const Lattice& lattice, const Budget& budget) {
    const std::optional<Part> smaller = open->part.Restrict(lattice, budget);
    return smaller ? self->LiftSome(*smaller, smaller->open_terms(), budget)
                   : open->part.At(lattice.origin);
  };
  return SearchPartInWords(open->part, resume, lift, findings);
}

}  // namespace polydisc::internal
