// Takes apart the stack program of an objective (functions/internal/stack_program.h). An operand is
// a subexpression: the run of instructions that ends with its last operation.

#ifndef POLYDISC_SEARCH_INTERNAL_MONOTONE_OPERANDS_H_
#define POLYDISC_SEARCH_INTERNAL_MONOTONE_OPERANDS_H_

#include <vector>

#include "absl/types/span.h"
#include "functions/internal/stack_program.h"

namespace polydisc::internal {

// The same function, in which each atom has a variable. The others have become constants.
Program FoldConstantAtoms(const Program& program);

// For each instruction, where the operand that it ends begins.
std::vector<int> OperandStarts(const Program& program);

// The instructions from `first` to `last`, both included, with only the atoms that they use.
Program Slice(const Program& program, int first, int last);

// The operands that a chain of kAdd, kMax or kMin at the top joins, or else the whole. An operand
// that is subtracted is given with its sign changed.
std::vector<Program> Operands(const Program& program, Op op);
Program Joined(absl::Span<const Program> operands, Op op);
Program Negated(Program program);

// Those of its atoms, in order.
std::vector<int> VariablesOf(const Program& program);

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_MONOTONE_OPERANDS_H_
