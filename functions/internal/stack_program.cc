#include "functions/internal/stack_program.h"

#include <optional>

#include "absl/status/status.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

template <typename T>
int Extend(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
  return static_cast<int>(list.size() - more.size());
}

bool IsOneTerm(const SumOfAtoms& sum) { return sum.terms.size() == 1 && sum.constant.is_zero(); }

void Scale(SumOfAtoms& sum, const Rational& factor) {
  sum.constant *= factor;
  for (SumOfAtoms::Term& term : sum.terms) term.weight *= factor;
  if (factor.is_zero()) sum.terms.clear();
}

// This and the next apply an operation to a sum in place. They return false if the result cannot be
// held as a SumOfAtoms, whose weights are rational and whose powers are positive.
bool RaiseToPower(SumOfAtoms& sum, const Rational& exponent) {
  if (exponent == 1) return true;
  if (!sum.terms.empty() && (!IsOneTerm(sum) || exponent.sign() <= 0)) return false;
  Rational& factor = sum.terms.empty() ? sum.constant : sum.terms[0].weight;
  if (factor.sign() < 0 && !exponent.is_integer()) return false;
  const Real power = Real(factor).Pow(exponent);
  if (!power.is_rational()) return false;
  factor = power.rational();
  for (SumOfAtoms::Term& term : sum.terms) {
    for (auto& entry : term.powers) entry.second *= exponent;
  }
  return true;
}

bool Combine(Op op, SumOfAtoms& a, SumOfAtoms b) {
  if (op == Op::kAdd || op == Op::kSubtract) {
    if (op == Op::kSubtract) Scale(b, -1);
    a.constant += b.constant;
    for (SumOfAtoms::Term& term : b.terms) a.terms.push_back(std::move(term));
    return true;
  }
  if (op == Op::kDivide && b.terms.empty() && !b.constant.is_zero()) {
    b.constant = 1 / b.constant;
  } else if (op != Op::kMultiply) {
    return false;
  }
  if (a.terms.empty()) std::swap(a, b);
  if (b.terms.empty()) {
    Scale(a, b.constant);
    return true;
  }
  if (!IsOneTerm(a) || !IsOneTerm(b)) return false;
  a.terms[0].weight *= b.terms[0].weight;
  for (auto& entry : b.terms[0].powers) a.terms[0].powers.push_back(std::move(entry));
  return true;
}

// Runs the program on symbolic sums in the place of numbers.
std::optional<SumOfAtoms> MatchSignedSum(const Program& program) {
  std::vector<SumOfAtoms> stack;
  for (const Instruction& step : program.code) {
    if (step.op == Op::kConstant && program.constants[step.index].exact.is_rational()) {
      stack.push_back({program.constants[step.index].exact.rational(), {}});
    } else if (step.op == Op::kAbs) {
      stack.push_back({0, {{1, {{step.index, 1}}}}});
    } else if (step.op == Op::kPow) {
      if (!RaiseToPower(stack.back(), program.constants[step.index].exact.rational()))
        return std::nullopt;
    } else if (step.op >= Op::kAdd &&
               Combine(step.op, stack[stack.size() - 2], std::move(stack.back()))) {
      stack.pop_back();
    } else {
      return std::nullopt;
    }
  }
  return std::move(stack.back());
}

std::optional<AbsoluteSum> WithPolynomials(const Program& program,
                                           const std::optional<SumOfAtoms>& match) {
  if (!match) return std::nullopt;
  AbsoluteSum sum{match->constant, {}};
  for (const auto& [weight, powers] : match->terms) {
    AbsoluteTerm& term = sum.terms.emplace_back();
    term.weight = weight;
    for (const auto& [atom, power] : powers) term.factors.push_back({program.atoms[atom], power});
  }
  return sum;
}

}  // namespace

void Program::Append(const Program& other) {
  if (&other == this) {
    Append(Program(other));
    return;
  }
  POLYDISC_CHECK(field == other.field);
  dimension = std::max(dimension, other.dimension);
  if (other.names.size() > names.size()) names = other.names;
  const int constant = Extend(constants, other.constants);
  const int atom = Extend(atoms, other.atoms);
  const int function = Extend(functions, other.functions);
  const int outer = Extend(outers, other.outers);
  for (Instruction step : other.code) {
    if (step.op == Op::kConstant || step.op == Op::kPow) step.index += constant;
    if (step.op == Op::kAbs || step.op == Op::kVal) step.index += atom;
    if (step.op == Op::kFunction) step.index += function;
    if (step.op == Op::kCompose) step.index += outer;
    code.push_back(step);
  }
}

void Program::AppendConstant(Op op, Real value) {
  code.push_back({op, static_cast<int>(constants.size())});
  const double rounded = value.ToDouble();
  constants.push_back({std::move(value), rounded});
}

bool Program::IsAlgebraic() const {
  return std::ranges::none_of(
      code, [](const Instruction& step) { return step.op >= Op::kExp && step.op <= Op::kCompose; });
}

std::optional<SumOfAtoms> MatchSum(const Program& program) {
  std::optional<SumOfAtoms> sum = MatchSignedSum(program);
  const auto is_negative = [](const SumOfAtoms::Term& term) { return term.weight.sign() < 0; };
  if (sum && std::ranges::any_of(sum->terms, is_negative)) sum.reset();
  return sum;
}

std::optional<AbsoluteSum> PlainSumOf(const Program& program) {
  return WithPolynomials(program, MatchSum(program));
}

std::optional<AbsoluteSum> SignedSumOf(const Program& program) {
  return WithPolynomials(program, MatchSignedSum(program));
}

absl::Status CheckDifferentiable(const Program& program) {
  const auto lacks = [](const auto& function) { return !function.derivative; };
  if (std::ranges::any_of(program.functions, lacks) || std::ranges::any_of(program.outers, lacks)) {
    return BadInput("the objective has a function that was given no derivative");
  }
  return absl::OkStatus();
}

}  // namespace polydisc::internal
