#include "search/internal/monotone/operands.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

void CopyInstruction(const Program& from, Instruction step, Program& to) {
  if (step.op == Op::kConstant || step.op == Op::kPow) {
    to.AppendConstant(step.op, from.constants[step.index].exact);
    return;
  }
  to.code.push_back({step.op, static_cast<int>(to.atoms.size())});
  if (step.op == Op::kAbs || step.op == Op::kVal) to.atoms.push_back(from.atoms[step.index]);
}

}  // namespace

Program FoldConstantAtoms(const Program& program) {
  Program folded(program.field);
  folded.dimension = program.dimension;
  folded.names = program.names;
  for (const Instruction step : program.code) {
    if ((step.op == Op::kAbs || step.op == Op::kVal) && program.atoms[step.index].degree() <= 0) {
      const Magnitude size = program.atoms[step.index].Abs({});
      folded.AppendConstant(Op::kConstant,
                            step.op == Op::kAbs ? size.absolute() : size.RealValuation());
    } else {
      CopyInstruction(program, step, folded);
    }
  }
  return folded;
}

std::vector<int> OperandStarts(const Program& program) {
  std::vector<int> starts(program.code.size());
  for (int i = 0; i < std::ssize(starts); ++i) {
    const Op op = program.code[i].op;
    starts[i] = op <= Op::kFunction ? i : op < Op::kAdd ? starts[i - 1] : starts[starts[i - 1] - 1];
  }
  return starts;
}

Program Slice(const Program& program, int first, int last) {
  Program operand(program.field);
  operand.dimension = program.dimension;
  for (int i = first; i <= last; ++i) CopyInstruction(program, program.code[i], operand);
  return operand;
}

Program Negated(Program program) {
  program.AppendConstant(Op::kConstant, -1);
  program.code.push_back({Op::kMultiply});
  return program;
}

std::vector<Program> Operands(const Program& program, Op op) {
  const std::vector<int> starts = OperandStarts(program);
  std::vector<Program> operands;
  // The ends of operands, and whether each is subtracted.
  std::vector<std::pair<int, bool>> pending(1, {static_cast<int>(starts.size()) - 1, false});
  while (!pending.empty()) {
    const auto [last, minus] = pending.back();
    pending.pop_back();
    const Op own = program.code[last].op;
    if (own == op || (op == Op::kAdd && own == Op::kSubtract)) {
      pending.emplace_back(last - 1, minus != (own == Op::kSubtract));
      pending.emplace_back(starts[last - 1] - 1, minus);
    } else {
      Program operand = Slice(program, starts[last], last);
      operands.push_back(minus ? Negated(std::move(operand)) : std::move(operand));
    }
  }
  return operands;
}

Program Joined(absl::Span<const Program> operands, Op op) {
  Program whole = operands[0];
  for (const Program& operand : operands.subspan(1)) {
    whole.Append(operand);
    whole.code.push_back({op});
  }
  return whole;
}

std::vector<int> VariablesOf(const Program& program) {
  std::vector<int> variables;
  for (const Polynomial& f : program.atoms) {
    for (const int i : f.Variables()) variables.push_back(i);
  }
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

}  // namespace polydisc::internal
