#include "search/internal/monotone/monotone_bound.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

namespace polydisc::internal {
namespace {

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

class MonotoneBound : public ProgramBound {
 public:
  using ProgramBound::ProgramBound;

  Real Loss(const std::vector<Element>& point) const override {
    return encloser().Comparable(encloser().At(program(), point)).high();
  }

  // The other atoms are at most their suprema there. This value is computed afresh, so that a wrong
  // choice of needed atoms could leave a gap, but not make a false claim.
  Real AtZero(const OpenPart& open) const override {
    return AtZeroOf(open.part, open.outlook.needed).high();
  }

  Outlook Look(const Part& part) const override {
    std::vector<bool> is_open(program().atoms.size());
    for (const int atom : part.open_terms()) is_open[atom] = true;
    std::vector<OperandOnPart> operands(program().code.size());
    for (size_t i = 0; i < operands.size(); ++i) {
      const Instruction step = program().code[i];
      OperandOnPart& operand = operands[i];
      if (step.op == Op::kConstant) {
        operand.at_zero = operand.at_top = program().constants[step.index].exact;
      } else if (step.op <= Op::kVal) {
        operand.alone = operand.at_top = encloser().Atom(step.op, part.Supremum(step.index));
        operand.at_zero = is_open[step.index] ? encloser().Atom(step.op, 0) : operand.at_top;
        if (is_open[step.index]) operand.atom = step.index;
      } else if (step.op < Op::kAdd) {
        const OperandOnPart& x = operands[i - 1];
        operand.at_zero = operand.at_top = encloser().Unary(program(), step, x.at_zero);
        operand.atom = x.atom;
        if (x.atom < 0) continue;
        operand.at_top = encloser().Unary(program(), step, x.at_top);
        operand.alone = encloser().Unary(program(), step, x.alone);
      } else {
        operand = Combine(step.op, operands[starts()[i - 1] - 1], operands[i - 1], part);
      }
    }
    const OperandOnPart& whole = operands.back();
    Outlook outlook{encloser().Comparable(whole.at_zero).low(), 0, NeededAtoms(operands),
                    whole.atom};
    // Among equal bounds, the part whose values are nearest to the bound goes first.
    outlook.tie_break = outlook.bound.is_finite()
                            ? encloser().rounding().Add(whole.at_top, -whole.at_zero).high().Log2()
                            : whole.at_top.high().ToDouble();
    if (std::isnan(outlook.tie_break)) outlook.tie_break = HUGE_VAL;
    return outlook;
  }

 private:
  Enclosure AtZeroOf(const Part& part, const std::vector<int>& vanishing) const {
    std::vector<bool> vanishes(program().atoms.size());
    for (const int atom : vanishing) vanishes[atom] = true;
    const auto size = [&](int atom) { return vanishes[atom] ? 0 : part.Supremum(atom); };
    return encloser().Comparable(encloser().WithSizes(program(), size));
  }

  OperandOnPart Combine(Op op, const OperandOnPart& a, const OperandOnPart& b,
                        const Part& part) const {
    const Rounding& rounding = encloser().rounding();
    OperandOnPart operand{encloser().Binary(op, a.at_zero, b.at_zero), {}};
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
      const Enclosure moved = first ? encloser().Binary(op, own.at_top, other.at_zero)
                                    : encloser().Binary(op, other.at_zero, own.at_top);
      return rounding.IsAtMost(moved, operand.at_zero) && rounding.IsAtMost(operand.at_zero, moved);
    };
    operand.needs_first = !is_idle(a, b, true);
    operand.needs_second = !is_idle(b, a, false);
    const bool moves = a.atom >= 0 || b.atom >= 0;
    operand.at_top = moves ? encloser().Binary(op, a.at_top, b.at_top) : operand.at_zero;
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
      consider(a.atom, encloser().Binary(op, a.alone, operand.needs_second ? b.at_zero : b.at_top));
    if (operand.needs_second)
      consider(b.atom, encloser().Binary(op, operand.needs_first ? a.at_zero : a.at_top, b.alone));
    return operand;
  }

  std::vector<int> NeededAtoms(const std::vector<OperandOnPart>& operands) const {
    std::vector<int> needed;
    std::vector<int> pending(1, static_cast<int>(operands.size()) - 1);
    while (!pending.empty()) {
      const int i = pending.back();
      pending.pop_back();
      if (operands[i].atom < 0) continue;
      const Op op = program().code[i].op;
      if (op <= Op::kVal) needed.push_back(operands[i].atom);
      if (op > Op::kVal && operands[i].needs_second) pending.push_back(i - 1);
      if (op >= Op::kAdd && operands[i].needs_first) pending.push_back(starts()[i - 1] - 1);
    }
    return needed;
  }

  Real LeastWithSupremum(const Part& part, int atom) const override {
    std::vector<int> others = part.open_terms();
    std::erase(others, atom);
    return AtZeroOf(part, others).low();
  }
};

}  // namespace

std::unique_ptr<ProgramBound> MakeMonotoneBound(const Program& program, const Encloser& encloser,
                                                const Accuracy& accuracy, const Budget& budget) {
  return std::make_unique<MonotoneBound>(program, encloser, accuracy, budget);
}

}  // namespace polydisc::internal
