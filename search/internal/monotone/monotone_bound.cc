#include "search/internal/monotone/monotone_bound.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "search/internal/branch_and_bound.h"
#include "search/internal/monotone/operands.h"
#include "search/internal/polynomial/minimum_search.h"
#include "search/internal/words/word_sum.h"

namespace polydisc::internal {
namespace {

// Fewer than 2^6 choices of digits are as quickly made exactly. Each zero that words find costs an
// exact part, so they should be expected to find at most 2^6 too.
constexpr double kLog2LeastForWords = 6;
constexpr double kLog2MostZeros = 6;

// A zero is not written out further than it takes to make the atoms as small as 2^-100,000.
constexpr double kLog2SmallestAtom = -1e5;

// Each atom is tried by evaluating the whole objective.
constexpr size_t kMostAtomsToTry = 256;

// An operand of the expression on a part.
struct OperandOnPart {
  // Its value with the open atoms at 0, and at their suprema.
  Enclosure at_zero;
  Enclosure at_top;

  // The needed atom that alone moves it furthest from at_zero, and its value then. -1 if it needs
  // none, and so has one value on the part.
  int atom = -1;
  Enclosure alone = {};

  // For an operation on two operands: whose atoms it needs.
  bool needs_first = true;
  bool needs_second = true;
};

// The atoms as the terms of a sum, which is what a Part keeps track of.
FactoredSum SumOfItsAtoms(const Program& program, const Budget& budget) {
  std::vector<AbsoluteTerm> terms(program.atoms.size());
  for (size_t t = 0; t < terms.size(); ++t) terms[t].factors.push_back({program.atoms[t]});
  return FactoredSum::Of(program.field, program.dimension, terms, budget);
}

class MonotoneBound : public PartBound {
 public:
  MonotoneBound(const Program& program, const Encloser& encloser, Accuracy accuracy,
                const Budget& budget)
      : program_(program),
        encloser_(encloser),
        accuracy_(std::move(accuracy)),
        starts_(OperandStarts(program)),
        atoms_(SumOfItsAtoms(program, budget)),
        may_mix_(MayMix(atoms_)) {}

  const FactoredSum& atoms() const { return atoms_; }

  Real Loss(const std::vector<Element>& point) const override {
    return encloser_.Comparable(encloser_.At(program_, point)).high();
  }

  bool OriginMayBeat(const Part& /*part*/, const Real& /*loss*/) const override { return true; }

  // The other atoms are at most their suprema there. This value is computed afresh, so that a wrong
  // choice of needed atoms could leave a gap, but not make a false claim.
  Real AtZero(const OpenPart& open) const override {
    return AtZeroOf(open.part, open.outlook.needed).high();
  }

  // How small the atoms must get depends on the functions around them, so it tries more digits
  // until the loss is near enough to its limit. No loss is near minus infinity.
  std::vector<Element> Lift(const Part& part, const HenselSystem& system, const Real& limit,
                            const Budget& budget) const override {
    const auto is_enough = [&](const std::vector<Element>& point) {
      return !limit.is_finite() || Loss(point) - limit <= accuracy_.tolerance / 2;
    };
    for (Real small = accuracy_.tolerance;; small = small.Pow(3)) {
      std::vector<Element> point =
          LiftZero(part, system, small, accuracy_.precision, budget, is_enough);
      if (is_enough(point) || small.Log2() < kLog2SmallestAtom || budget.OutOfTime()) return point;
    }
  }

  Plan Choose(const OpenPart& open, Findings& findings) const override {
    Plan plan{EasiestFactor(open.part, open.outlook.next, may_mix_)};
    plan.fatal = FatalAtoms(open.part, open.outlook, findings);
    plan.in_words = !plan.fatal.empty();
    // A cover closes one atom at a time, so it makes a part for each. With many atoms and few
    // variables, trying every digit makes fewer parts.
    const auto q = static_cast<double>(program_.field.residue_field().size());
    const auto count = static_cast<double>(open.outlook.needed.size());
    if (count < 8 + 2 * program_.dimension || std::pow(q, program_.dimension) > count * count)
      plan.cover = FindCover(open.part, plan.factor, may_mix_);
    return plan;
  }

  Outlook Look(const Part& part) const override {
    std::vector<bool> is_open(program_.atoms.size());
    for (const int atom : part.open_terms()) is_open[atom] = true;
    std::vector<OperandOnPart> operands(program_.code.size());
    for (size_t i = 0; i < operands.size(); ++i) {
      const Instruction step = program_.code[i];
      OperandOnPart& operand = operands[i];
      if (step.op == Op::kConstant) {
        operand.at_zero = operand.at_top = program_.constants[step.index].exact;
      } else if (step.op <= Op::kVal) {
        operand.alone = operand.at_top = encloser_.Atom(step.op, part.Supremum(step.index));
        operand.at_zero = is_open[step.index] ? encloser_.Atom(step.op, 0) : operand.at_top;
        if (is_open[step.index]) operand.atom = step.index;
      } else if (step.op < Op::kAdd) {
        const OperandOnPart& x = operands[i - 1];
        operand.at_zero = operand.at_top = encloser_.Unary(program_, step, x.at_zero);
        operand.atom = x.atom;
        if (x.atom < 0) continue;
        operand.at_top = encloser_.Unary(program_, step, x.at_top);
        operand.alone = encloser_.Unary(program_, step, x.alone);
      } else {
        operand = Combine(step.op, operands[starts_[i - 1] - 1], operands[i - 1], part);
      }
    }
    const OperandOnPart& whole = operands.back();
    Outlook outlook{encloser_.Comparable(whole.at_zero).low(), 0, NeededAtoms(operands),
                    whole.atom};
    // Among equal bounds, the part whose values are nearest to the bound goes first.
    outlook.tie_break = outlook.bound.is_finite()
                            ? encloser_.rounding().Add(whole.at_top, -whole.at_zero).high().Log2()
                            : whole.at_top.high().ToDouble();
    if (std::isnan(outlook.tie_break)) outlook.tie_break = HUGE_VAL;
    return outlook;
  }

 private:
  Enclosure AtZeroOf(const Part& part, const std::vector<int>& vanishing) const {
    std::vector<bool> vanishes(program_.atoms.size());
    for (const int atom : vanishing) vanishes[atom] = true;
    const auto size = [&](int atom) { return vanishes[atom] ? 0 : part.Supremum(atom); };
    return encloser_.Comparable(encloser_.WithSizes(program_, size));
  }

  OperandOnPart Combine(Op op, const OperandOnPart& a, const OperandOnPart& b,
                        const Part& part) const {
    const Rounding& rounding = encloser_.rounding();
    OperandOnPart operand{encloser_.Binary(op, a.at_zero, b.at_zero), {}};
    // Whether one operand cannot move the result, wherever it is in its range.
    const auto is_idle = [&](const OperandOnPart& own, const OperandOnPart& other, bool first) {
      if (own.atom < 0) return true;
      if (op == Op::kMax || op == Op::kMin) {
        return std::ranges::all_of(std::array{&own.at_zero, &own.at_top}, [&](const Enclosure* x) {
          return op == Op::kMax ? rounding.IsAtMost(*x, other.at_zero)
                                : rounding.IsAtMost(other.at_zero, *x);
        });
      }
      // Only 0 or an infinite value absorbs the other operand.
      if (operand.at_zero.low().is_finite() && !operand.at_zero.low().is_zero()) return false;
      const Enclosure moved = first ? encloser_.Binary(op, own.at_top, other.at_zero)
                                    : encloser_.Binary(op, other.at_zero, own.at_top);
      return rounding.IsAtMost(moved, operand.at_zero) && rounding.IsAtMost(operand.at_zero, moved);
    };
    operand.needs_first = !is_idle(a, b, true);
    operand.needs_second = !is_idle(b, a, false);
    const bool moves = a.atom >= 0 || b.atom >= 0;
    operand.at_top = moves ? encloser_.Binary(op, a.at_top, b.at_top) : operand.at_zero;
    // In a product, either operand is idle once the other is 0, but one of them must be made 0.
    // Taking the smaller keeps to the same one as the parts shrink.
    if (!operand.needs_first && !operand.needs_second && a.atom >= 0 && b.atom >= 0) {
      (part.Log2Supremum(a.atom) <= part.Log2Supremum(b.atom) ? operand.needs_first
                                                              : operand.needs_second) = true;
    }
    const auto consider = [&](int atom, Enclosure alone) {
      const auto reach = [&](int which, const Enclosure& x) {
        const double move = rounding.Add(x, -operand.at_zero).low().Log2();
        return std::pair(std::isnan(move) ? -HUGE_VAL : move, part.Log2Supremum(which));
      };
      if (operand.atom >= 0 && reach(atom, alone) <= reach(operand.atom, operand.alone)) return;
      operand.atom = atom;
      operand.alone = std::move(alone);
    };
    if (operand.needs_first)
      consider(a.atom, encloser_.Binary(op, a.alone, operand.needs_second ? b.at_zero : b.at_top));
    if (operand.needs_second)
      consider(b.atom, encloser_.Binary(op, operand.needs_first ? a.at_zero : a.at_top, b.alone));
    return operand;
  }

  std::vector<int> NeededAtoms(const std::vector<OperandOnPart>& operands) const {
    std::vector<int> needed;
    std::vector<int> pending(1, static_cast<int>(operands.size()) - 1);
    while (!pending.empty()) {
      const int i = pending.back();
      pending.pop_back();
      if (operands[i].atom < 0) continue;
      const Op op = program_.code[i].op;
      if (op <= Op::kVal) needed.push_back(operands[i].atom);
      if (op > Op::kVal && operands[i].needs_second) pending.push_back(i - 1);
      if (op >= Op::kAdd && operands[i].needs_first) pending.push_back(starts_[i - 1] - 1);
    }
    return needed;
  }

  // An open atom is fatal if the objective reaches the ceiling with it at its supremum, and the
  // other open ones at 0. In a maximum they mostly all are. Any better point is then a zero of all
  // their reductions, and words find those far sooner than splitting on one atom at a time.
  // Returns none if words would not help.
  std::vector<int> FatalAtoms(const Part& part, const Outlook& outlook, Findings& findings) const {
    const Field& field = program_.field;
    const double digits = std::log2(field.residue_field().size());
    if (program_.dimension * digits < kLog2LeastForWords || !WordSum::Fits(field, 1, 1, 1) ||
        outlook.needed.size() > kMostAtomsToTry || !outlook.bound.is_finite())
      return {};
    std::vector<int> fatal;
    bool linear = true;
    for (const int atom : outlook.needed) {
      std::vector<int> others = part.open_terms();
      std::erase(others, atom);
      const Real bound = AtZeroOf(part, others).low();
      if (!bound.is_exact() || !findings.Dismiss(bound)) continue;
      fatal.push_back(atom);
      linear &= part.open_factor(EasiestFactor(part, atom, may_mix_))->reduction.degree() == 1;
    }
    // Few atoms leave too many zeros, and linear ones are best split by their hyperplanes.
    if (linear ||
        static_cast<double>(program_.dimension - std::ssize(fatal)) * digits > kLog2MostZeros)
      return {};
    return fatal;
  }

  const Program& program_;
  const Encloser& encloser_;
  Accuracy accuracy_;
  std::vector<int> starts_;
  FactoredSum atoms_;
  bool may_mix_;
};

}  // namespace

absl::StatusOr<Certificate> SearchMonotone(const Program& program, const Encloser& encloser,
                                           const Polydisc& region, const Certificate& known,
                                           const Real& tolerance, int precision,
                                           Resources& resources) {
  const Accuracy accuracy{tolerance, precision};
  const MonotoneBound bound(program, encloser, accuracy, resources.budget);
  const auto parts = std::make_shared<const MinimumSearch>(bound, region, accuracy);
  BranchAndBound search(
      {known.point, bound.Loss(known.point)},
      [&](const std::vector<Element>& point) { return bound.Loss(point); }, tolerance, resources,
      known.lower_bound);
  search.Record(program.field, [&](Digest& digest) {
    digest.Add("program").Add(region.ToString());
    for (const Instruction step : program.code)
      digest.Add(std::to_string(static_cast<int>(step.op))).Add(std::to_string(step.index));
    for (const Program::Constant& constant : program.constants)
      digest.Add(constant.exact.ToString());
    for (const Polynomial& f : program.atoms) digest.Add(f.ToString());
  });
  search.Do([&](Findings& findings) {
    parts->Examine(Part::Of(bound.atoms(), region, resources.budget), 0, findings);
  });
  search.Run();
  return search.Finish();
}

}  // namespace polydisc::internal
