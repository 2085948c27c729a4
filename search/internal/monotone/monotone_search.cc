#include "search/internal/monotone/monotone_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/monotone/program_parts.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/patch_splitting.h"
#include "search/internal/polynomial/patch_words.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {
namespace {

// Fewer than 2^6 choices of digits are as quickly made exactly. Each zero that words find costs an
// exact patch, so they should be expected to find at most 2^6 too.
constexpr double kLog2LeastForWords = 6;
constexpr double kLog2MostZeros = 6;

// Each atom is tried by evaluating the whole objective.
constexpr size_t kMostAtomsToTry = 256;

// A part of the expression on a patch.
struct PartOnPatch {
  // Its value with the open atoms at 0, and at their suprema.
  Enclosure at_zero;
  Enclosure at_top;

  // The needed atom that alone moves it furthest from at_zero, and its value then. -1 if it needs
  // none, and so has one value on the patch.
  int atom = -1;
  Enclosure alone = {};

  // For an operation on two parts: whose atoms it needs.
  bool needs_first = true;
  bool needs_second = true;
};

// What is known of the objective on a patch.
struct Outlook {
  Real bound;
  std::vector<int> needed;
  int next = -1;  // The atom to split on.
  double tie_break = 0;
};

// The atoms as the terms of a sum, which is what a Patch keeps track of.
FactoredSum SumOfItsAtoms(const Program& program, const Budget& budget) {
  std::vector<AbsoluteTerm> terms(program.atoms.size());
  for (size_t t = 0; t < terms.size(); ++t) terms[t].factors.push_back({program.atoms[t]});
  return FactoredSum::Of(program.field, program.dimension, terms, budget);
}

class MonotoneSearch {
 public:
  MonotoneSearch(const Program& program, const Encloser& encloser, const Polydisc& region,
                 const Real& tolerance, int precision, const Budget& budget)
      : program_(program),
        encloser_(encloser),
        region_(region),
        tolerance_(tolerance),
        precision_(precision),
        starts_(PartStarts(program)),
        atoms_(SumOfItsAtoms(program, budget)),
        may_mix_(MayMix(atoms_)) {}

  std::optional<Patch> Root(const Budget& budget) const {
    return Patch::Of(atoms_, region_, budget);
  }

  Real LossAt(const std::vector<Element>& point) const {
    return encloser_.Comparable(encloser_.At(program_, point)).high();
  }

  // Drops a patch, finishes it, or queues it to be split. One that there is no time for is set
  // aside.
  void Examine(std::optional<Patch> own, Findings& findings) const {
    if (!own || findings.budget().OutOfTime()) return findings.SetAside();
    findings.CountNode();
    const auto patch = std::make_shared<const Patch>(*std::move(own));
    const auto outlook = std::make_shared<const Outlook>(Look(*patch));
    if (findings.Dismiss(outlook->bound)) return;
    Offer(patch->At(std::vector<Element>(program_.dimension)), findings);
    const HenselSystem system = FindHenselSystem(*patch, outlook->needed, findings.budget());
    if (!system.covers_all) {
      Queue(patch, outlook, std::nullopt, findings);
      return;
    }
    // At the common zero the other atoms are at most their suprema. This value is computed afresh,
    // so that a wrong choice of needed atoms could leave a gap, but not make a false claim.
    const Real reached = AtZeroOf(*patch, outlook->needed).high();
    findings.Attain(reached, [this, patch, system, reached](const Budget& budget) {
      return Lift(*patch, system, reached, budget);
    });
    // Rounding may leave the bound just below that. It must go on counting.
    findings.Add(MakeTask(findings, 0, [](Findings& later) { later.SetAside(); }), outlook->bound);
  }

 private:
  void Offer(std::vector<Element> point, Findings& findings) const {
    Real loss = LossAt(point);
    if (loss < findings.best_loss() && region_.Contains(Polydisc::Point(program_.field, point)))
      findings.Offer(std::move(point), std::move(loss));
  }

  Enclosure AtZeroOf(const Patch& patch, const std::vector<int>& vanishing) const {
    std::vector<bool> vanishes(program_.atoms.size());
    for (const int atom : vanishing) vanishes[atom] = true;
    const auto size = [&](int atom) { return vanishes[atom] ? 0 : patch.Supremum(atom); };
    return encloser_.Comparable(encloser_.WithSizes(program_, size));
  }

  // How small the atoms must get depends on the functions around them, so it tries more digits
  // until the loss is near enough to its limit. No loss is near minus infinity.
  std::vector<Element> Lift(const Patch& patch, const HenselSystem& system, const Real& limit,
                            const Budget& budget) const {
    if (system.factors.empty()) return patch.At(std::vector<Element>(program_.dimension));
    const auto is_enough = [&](const std::vector<Element>& point) {
      return !limit.is_finite() || LossAt(point) - limit <= tolerance_ / 2;
    };
    for (Real small = tolerance_;; small = small.Pow(3)) {
      std::vector<Element> point = LiftZero(patch, system, small, precision_, budget, is_enough);
      if (is_enough(point) || small.Log2() < -1e5 || budget.OutOfTime()) return point;
    }
  }

  PartOnPatch Combine(Op op, const PartOnPatch& a, const PartOnPatch& b, const Patch& patch) const {
    const Rounding& rounding = encloser_.rounding();
    PartOnPatch part{encloser_.Binary(op, a.at_zero, b.at_zero), {}};
    // Whether one operand cannot move the result, wherever it is in its range.
    const auto is_idle = [&](const PartOnPatch& own, const PartOnPatch& other, bool first) {
      if (own.atom < 0) return true;
      if (op == Op::kMax || op == Op::kMin) {
        return std::ranges::all_of(std::array{&own.at_zero, &own.at_top}, [&](const Enclosure* x) {
          return op == Op::kMax ? rounding.IsAtMost(*x, other.at_zero)
                                : rounding.IsAtMost(other.at_zero, *x);
        });
      }
      // Only 0 or an infinite value absorbs the other operand.
      if (part.at_zero.low().is_finite() && !part.at_zero.low().is_zero()) return false;
      const Enclosure moved = first ? encloser_.Binary(op, own.at_top, other.at_zero)
                                    : encloser_.Binary(op, other.at_zero, own.at_top);
      return rounding.IsAtMost(moved, part.at_zero) && rounding.IsAtMost(part.at_zero, moved);
    };
    part.needs_first = !is_idle(a, b, true);
    part.needs_second = !is_idle(b, a, false);
    const bool moves = a.atom >= 0 || b.atom >= 0;
    part.at_top = moves ? encloser_.Binary(op, a.at_top, b.at_top) : part.at_zero;
    // Each is idle if the other is at 0, as in a product. One must then stay. Taking the smaller
    // keeps to the same one as the patches shrink.
    if (!part.needs_first && !part.needs_second && a.atom >= 0 && b.atom >= 0) {
      (patch.Log2Supremum(a.atom) <= patch.Log2Supremum(b.atom) ? part.needs_first
                                                                : part.needs_second) = true;
    }
    const auto consider = [&](int atom, Enclosure alone) {
      const auto reach = [&](int which, const Enclosure& x) {
        const double move = rounding.Add(x, -part.at_zero).low().Log2();
        return std::pair(std::isnan(move) ? -HUGE_VAL : move, patch.Log2Supremum(which));
      };
      if (part.atom >= 0 && reach(atom, alone) <= reach(part.atom, part.alone)) return;
      part.atom = atom;
      part.alone = std::move(alone);
    };
    if (part.needs_first)
      consider(a.atom, encloser_.Binary(op, a.alone, part.needs_second ? b.at_zero : b.at_top));
    if (part.needs_second)
      consider(b.atom, encloser_.Binary(op, part.needs_first ? a.at_zero : a.at_top, b.alone));
    return part;
  }

  Outlook Look(const Patch& patch) const {
    std::vector<bool> is_open(program_.atoms.size());
    for (const int atom : patch.open_terms()) is_open[atom] = true;
    std::vector<PartOnPatch> parts(program_.code.size());
    for (size_t i = 0; i < parts.size(); ++i) {
      const Instruction step = program_.code[i];
      PartOnPatch& part = parts[i];
      if (step.op == Op::kConstant) {
        part.at_zero = part.at_top = program_.constants[step.index].exact;
      } else if (step.op <= Op::kVal) {
        part.alone = part.at_top = encloser_.Atom(step.op, patch.Supremum(step.index));
        part.at_zero = is_open[step.index] ? encloser_.Atom(step.op, 0) : part.at_top;
        if (is_open[step.index]) part.atom = step.index;
      } else if (step.op < Op::kAdd) {
        const PartOnPatch& x = parts[i - 1];
        part.at_zero = part.at_top = encloser_.Unary(program_, step, x.at_zero);
        part.atom = x.atom;
        if (x.atom < 0) continue;
        part.at_top = encloser_.Unary(program_, step, x.at_top);
        part.alone = encloser_.Unary(program_, step, x.alone);
      } else {
        part = Combine(step.op, parts[starts_[i - 1] - 1], parts[i - 1], patch);
      }
    }
    const PartOnPatch& whole = parts.back();
    Outlook outlook{encloser_.Comparable(whole.at_zero).low(), NeededAtoms(parts), whole.atom};
    // Among equal bounds, the patch whose values are nearest to the bound goes first.
    outlook.tie_break = outlook.bound.is_finite()
                            ? encloser_.rounding().Add(whole.at_top, -whole.at_zero).high().Log2()
                            : whole.at_top.high().ToDouble();
    if (std::isnan(outlook.tie_break)) outlook.tie_break = HUGE_VAL;
    return outlook;
  }

  std::vector<int> NeededAtoms(const std::vector<PartOnPatch>& parts) const {
    std::vector<int> needed;
    std::vector<int> pending(1, static_cast<int>(parts.size()) - 1);
    while (!pending.empty()) {
      const int i = pending.back();
      pending.pop_back();
      if (parts[i].atom < 0) continue;
      const Op op = program_.code[i].op;
      if (op <= Op::kVal) needed.push_back(parts[i].atom);
      if (op > Op::kVal && parts[i].needs_second) pending.push_back(i - 1);
      if (op >= Op::kAdd && parts[i].needs_first) pending.push_back(starts_[i - 1] - 1);
    }
    return needed;
  }

  void Queue(const std::shared_ptr<const Patch>& patch,
             const std::shared_ptr<const Outlook>& outlook, std::optional<DigitsFrom> rest,
             Findings& findings) const {
    findings.Add(MakeTask(findings, patch->Bytes(),
                          [this, patch, outlook, rest](Findings& later) {
                            if (!rest && HandToWords(patch, *outlook, later)) return;
                            if (const auto left = Expand(*patch, *outlook, rest, later))
                              Queue(patch, outlook, left, later);
                          }),
                 outlook->bound, outlook->tie_break + (rest ? 1e-6 : 0));
  }

  // An open atom is fatal if the objective reaches the ceiling with it at its supremum, and the
  // other open ones at 0. In a maximum they mostly all are. Any better point is then a zero of all
  // their reductions, and words find those far sooner than splitting on one atom at a time.
  bool HandToWords(const std::shared_ptr<const Patch>& patch, const Outlook& outlook,
                   Findings& findings) const {
    const Field& field = program_.field;
    const double digits = std::log2(field.residue_field().size());
    if (program_.dimension * digits < kLog2LeastForWords || !WordSum::Fits(field, 1, 1, 1) ||
        outlook.needed.size() > kMostAtomsToTry || !outlook.bound.is_finite())
      return false;
    std::vector<int> fatal;
    bool linear = true;
    for (const int atom : outlook.needed) {
      std::vector<int> others = patch->open_terms();
      std::erase(others, atom);
      const Real bound = AtZeroOf(*patch, others).low();
      if (!bound.is_exact() || !findings.Dismiss(bound)) continue;
      fatal.push_back(atom);
      linear &= patch->open_factor(EasiestFactor(*patch, atom, may_mix_))->reduction.degree() == 1;
    }
    // Few atoms leave too many zeros, and linear ones are best split by their hyperplanes.
    if (linear ||
        static_cast<double>(program_.dimension - std::ssize(fatal)) * digits > kLog2MostZeros)
      return false;
    const auto resume = [this, patch](const Lattice& lattice, const Real& bound, Findings& own) {
      Offer(patch->At(lattice.origin), own);
      if (!own.Dismiss(bound)) Examine(patch->Restrict(lattice, own.budget()), own);
    };
    return FindZerosInWords(*patch, fatal, outlook.bound, resume, findings);
  }

  // Returns the digits that are still to be done, if there are any.
  std::optional<DigitsFrom> Expand(const Patch& patch, const Outlook& outlook,
                                   std::optional<DigitsFrom> rest, Findings& findings) const {
    if (findings.should_guess()) {
      const HenselSystem system = FindHenselSystem(patch, outlook.needed, findings.budget());
      if (!system.factors.empty())
        Offer(LiftZero(patch, system, tolerance_, precision_, findings.budget()), findings);
      if (const auto guess = GuessPoint(patch)) Offer(*guess, findings);
    }
    std::optional<Cover> cover;
    if (!rest) {
      const int factor = EasiestFactor(patch, outlook.next, may_mix_);
      // Covers pin the atoms one at a time. With many atoms, all digits make fewer patches.
      const auto q = static_cast<double>(program_.field.residue_field().size());
      const auto count = static_cast<double>(outlook.needed.size());
      if (count < 8 + 2 * program_.dimension || std::pow(q, program_.dimension) > count * count)
        cover = FindCover(patch, factor, may_mix_);
      rest = FirstDigits(patch, factor);
    }
    const Budget& budget = findings.budget();
    Split split = cover ? SplitByCover(patch, *cover, budget) : SplitByDigits(patch, *rest, budget);
    for (std::optional<Patch>& child : split.children) Examine(std::move(child), findings);
    return split.rest;
  }

  const Program& program_;
  const Encloser& encloser_;
  const Polydisc& region_;
  const Real& tolerance_;
  int precision_;
  std::vector<int> starts_;
  FactoredSum atoms_;
  bool may_mix_;
};

}  // namespace

absl::StatusOr<Certificate> SearchMonotone(const Program& program, const Encloser& encloser,
                                           const Polydisc& region, const Certificate& known,
                                           const Real& tolerance, int precision,
                                           Resources& resources) {
  const MonotoneSearch patches(program, encloser, region, tolerance, precision, resources.budget);
  BranchAndBound search(
      {known.point, patches.LossAt(known.point)},
      [&](const std::vector<Element>& point) { return patches.LossAt(point); }, tolerance,
      resources, known.lower_bound);
  search.Record(program.field, [&](Digest& digest) {
    digest.Add("program").Add(region.ToString());
    for (const Instruction step : program.code)
      digest.Add(std::to_string(static_cast<int>(step.op))).Add(std::to_string(step.index));
    for (const Program::Constant& constant : program.constants)
      digest.Add(constant.exact.ToString());
    for (const Polynomial& f : program.atoms) digest.Add(f.ToString());
  });
  search.Do([&](Findings& findings) { patches.Examine(patches.Root(resources.budget), findings); });
  search.Run();
  return search.Finish();
}

}  // namespace polydisc::internal
