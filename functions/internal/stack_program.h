// An objective as a program for a stack machine. The polynomials in it are called its atoms. For
// example |f| + 3 * |g| has the atoms f and g, and the code
//
//   kAbs 0, kConstant 0, kAbs 1, kMultiply, kAdd
//
// Run is a template on the type of number, so the same program gives an exact value, a rounded one,
// a derivative (with Dual) or a range (with intervals). The caller supplies the atoms' values.

#ifndef POLYDISC_FUNCTIONS_INTERNAL_STACK_PROGRAM_H_
#define POLYDISC_FUNCTIONS_INTERNAL_STACK_PROGRAM_H_

#include <algorithm>
#include <cmath>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "functions/objective.h"

namespace polydisc::internal {

// The order matters: instructions are classified by comparing their Op.
enum class Op {
  // These push a value. The index is into `constants`, `atoms` or `functions`.
  kConstant,
  kAbs,
  kVal,
  kFunction,
  // These replace the top. The index is into `constants` for the exponent, or into `outers`.
  kPow,
  kRealAbs,
  kExp,
  kLog,
  kTanh,
  kSigmoid,
  kCompose,
  // These replace the top two.
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kMax,
  kMin,
};

struct Instruction {
  Op op;
  int index = 0;
};

struct Program {
  struct Constant {
    Real exact;
    double rounded;
  };

  explicit Program(Field k) : field(std::move(k)) {}

  // Appends another program, which leaves its value on top of this one's.
  void Append(const Program& other);
  void AppendConstant(Op op, Real value);

  // Whether it only has operations that Real does exactly.
  bool IsAlgebraic() const;

  Field field;
  int dimension = 0;
  std::vector<std::string> names;
  std::vector<Instruction> code;
  std::vector<Constant> constants;
  std::vector<Polynomial> atoms;  // One instruction uses each.
  std::vector<PolydiscFunction> functions;
  std::vector<RealFunction> outers;  // The functions given to Objective::Compose.
};

// An AbsoluteSum that names each polynomial by its index among a program's atoms.
struct SumOfAtoms {
  struct Term {
    Rational weight;
    absl::InlinedVector<std::pair<int, Rational>, 1> powers;
  };
  Rational constant;
  std::vector<Term> terms;
};

// The program as such a sum, if it is written as one.
std::optional<SumOfAtoms> MatchSum(const Program& program);
std::optional<AbsoluteSum> PlainSumOf(const Program& program);

// The same, with weights of either sign.
std::optional<AbsoluteSum> SignedSumOf(const Program& program);

// Whether it is a power of one polynomial, of degree 1 at most.
inline bool IsAffine(const AbsoluteTerm& term) {
  return term.factors.size() == 1 && term.factors[0].polynomial.degree() <= 1;
}

// What Run needs of a number type. This one is for Real, double and BigFloat.
template <typename N>
struct Arithmetic {
  static constexpr bool kExact = std::is_same_v<N, Real>;

  static N FromReal(const Real& x) {
    if constexpr (kExact) {
      return x;
    } else if constexpr (std::is_same_v<N, double>) {
      return x.ToDouble();
    } else {
      return N::FromReal(x);
    }
  }
  static N Constant(const Program::Constant& c) {
    if constexpr (std::is_same_v<N, double>) {
      return c.rounded;
    } else {
      return FromReal(c.exact);
    }
  }
  static N Pow(const N& x, const Rational& exponent) {
    using std::pow;
    if constexpr (kExact) {
      return x.Pow(exponent);
    } else {
      return exponent == 2 ? x * x : pow(x, FromReal(exponent));
    }
  }

  // Applies a caller's own function, which works in doubles.
  static N Call(const std::function<double(double)>& function, const N& x) {
    if constexpr (kExact) {
      return Real::Approximately(function(x.ToDouble()));
    } else if constexpr (std::is_same_v<N, double>) {
      return function(x);
    } else {
      return function(x.ToDouble());
    }
  }

  static N Unary(const Program& program, Instruction step, const N& x) {
    if (step.op == Op::kPow) return Pow(x, program.constants[step.index].exact.rational());
    if (step.op == Op::kRealAbs) return x <= 0 ? N(0) - x : x;  // Never a negative zero.
    if (step.op == Op::kCompose) return Call(program.outers[step.index].value, x);
    if constexpr (kExact) {
      if (step.op == Op::kExp) return Exp(x);
      if (step.op == Op::kLog) return Log(x);
      if (step.op == Op::kTanh && x.is_exact() && x.is_zero()) return 0;
      if (step.op == Op::kSigmoid && x == -Real::Infinity()) return 0;
      return Real::Approximately(Arithmetic<long double>::Smooth(step.op, x.ToLongDouble()));
    } else {
      return Smooth(step.op, x);
    }
  }

  static N Smooth(Op op, const N& x) {
    using std::exp, std::log, std::tanh;
    return op == Op::kExp    ? exp(x)
           : op == Op::kLog  ? log(x)
           : op == Op::kTanh ? tanh(x)
                             : 1 / (1 + exp(-x));
  }

  static void Binary(Op op, N& a, const N& b) {
    if (op == Op::kAdd) a += b;
    if (op == Op::kSubtract) a -= b;
    if (op == Op::kMultiply) a *= b;
    if (op == Op::kDivide) a /= b;
    if ((op == Op::kMax && b > a) || (op == Op::kMin && b < a)) a = b;
  }
};

// A value and its one-sided derivative.
template <typename N>
struct Dual {
  N value;
  N rate;
};

// The sum, product, quotient and chain rules.
template <typename N>
struct Arithmetic<Dual<N>> {
  using Plain = Arithmetic<N>;

  static Dual<N> Constant(const Program::Constant& c) { return {Plain::Constant(c), 0}; }

  static Dual<N> Unary(const Program& program, Instruction step, const Dual<N>& x) {
    N y = Plain::Unary(program, step, x.value);
    const auto outer_rate = [&]() -> N {
      switch (step.op) {
        case Op::kPow: {
          const Program::Constant& exponent = program.constants[step.index];
          return Plain::Constant(exponent) * Plain::Pow(x.value, exponent.exact.rational() - 1);
        }
        case Op::kRealAbs:
          return (x.value == 0 ? x.rate : x.value) < 0 ? -1 : 1;
        case Op::kExp:
          return y;
        case Op::kLog:
          return 1 / x.value;
        case Op::kTanh:
          return 1 - y * y;
        case Op::kSigmoid:
          return y * Plain::Unary(program, step, -x.value);
        default:
          return Plain::Call(program.outers[step.index].derivative, x.value);
      }
    };
    return {y, x.rate == 0 ? x.rate : outer_rate() * x.rate};
  }

  static void Binary(Op op, Dual<N>& a, const Dual<N>& b) {
    if (op == Op::kMultiply) {
      a.rate = a.rate * b.value + a.value * b.rate;
    } else if (op == Op::kDivide) {
      a.rate = (a.rate - a.value / b.value * b.rate) / b.value;
    } else if (op == Op::kAdd || op == Op::kSubtract || a.value == b.value) {
      Plain::Binary(op, a.rate, b.rate);
    } else if ((b.value > a.value) == (op == Op::kMax)) {
      a.rate = b.rate;
    }
    Plain::Binary(op, a.value, b.value);
  }
};

// Runs the program. `leaf(instruction)` gives the value of kAbs, kVal and kFunction.
template <typename N, typename Leaf>
N Run(const Program& program, const Leaf& leaf) {
  absl::InlinedVector<N, 8> stack;
  for (const Instruction& step : program.code) {
    if (step.op == Op::kConstant) {
      stack.push_back(Arithmetic<N>::Constant(program.constants[step.index]));
    } else if (step.op <= Op::kFunction) {
      stack.push_back(leaf(step));
    } else if (step.op <= Op::kCompose) {
      stack.back() = Arithmetic<N>::Unary(program, step, stack.back());
    } else {
      Arithmetic<N>::Binary(step.op, stack[stack.size() - 2], stack.back());
      stack.pop_back();
    }
  }
  return std::move(stack.back());
}

// Fails unless the caller's functions in the program all have their derivatives.
absl::Status CheckDifferentiable(const Program& program);

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_STACK_PROGRAM_H_
