#include "search/internal/monotone/trend.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/monotone/enclosed_value.h"

namespace polydisc::internal {
namespace {

struct Shape {
  // 1 if it is never negative, -1 if it is never positive, and otherwise 0.
  int sign() const { return range.low().sign() >= 0 ? 1 : range.high().sign() <= 0 ? -1 : 0; }
  bool is_never_zero() const {
    return zero_only_at_roots || range.low().sign() > 0 || range.high().sign() < 0;
  }

  int trend = 0;
  Enclosure range;

  // Whether it is non-zero wherever no f is 0.
  bool zero_only_at_roots = false;

  int atom = -1;  // One of its atoms, for a message.
};

class TrendFinder {
 public:
  explicit TrendFinder(const Program& program) : program_(program), encloser_(program, 1) {}

  absl::StatusOr<Trend> Find() const {
    std::vector<Shape> stack;
    for (const Instruction step : program_.code) {
      if (step.op == Op::kFunction || step.op == Op::kCompose)
        return BadInput("the objective has a caller's own function, of which nothing is known");
      if (step.op == Op::kConstant) {
        stack.push_back({0, program_.constants[step.index].exact});
      } else if (step.op == Op::kAbs) {
        stack.push_back({1, Enclosure::Between(0, Real::Infinity()), true, step.index});
      } else if (step.op == Op::kVal) {
        stack.push_back(
            {-1, Enclosure::Between(-Real::Infinity(), Real::Infinity()), false, step.index});
      } else if (step.op < Op::kAdd) {
        ASSIGN_OR_RETURN(stack.back(), Unary(step, stack.back()));
      } else {
        const Shape b = std::move(stack.back());
        stack.pop_back();
        ASSIGN_OR_RETURN(stack.back(), Binary(step.op, stack.back(), b));
      }
      const Enclosure& range = stack.back().range;
      if (stack.back().trend == 0 && (!range.low().is_finite() || !range.high().is_finite()))
        return BadInput("a constant in the objective is infinite, undefined or not exact");
    }
    return static_cast<Trend>(stack.back().trend);
  }

 private:
  std::string Name(const Shape& operand) const {
    if (operand.atom < 0) return "a constant";
    std::string text = program_.atoms[operand.atom].ToString(program_.names);
    if (text.size() > 40) text = text.substr(0, 37) + "...";
    return absl::StrCat("|", text, "|");
  }

  absl::Status Opposed(const Shape& a, const Shape& b) const {
    return BadInput(Name(a), " and ", Name(b), " move the objective in opposite directions");
  }

  absl::Status Unsigned(const char* use, const Shape& operand) const {
    return BadInput("the objective ", use, " an operand with ", Name(operand),
                    " that is not seen to be positive");
  }

  // 1/0 is plus infinity, which is the limit only from above.
  absl::StatusOr<Shape> Inverse(const Shape& x) const {
    if (!(x.sign() > 0 && x.is_never_zero()) && x.range.high().sign() >= 0)
      return Unsigned("divides by", x);
    return Shape{-x.trend, encloser_.rounding().Inverse(x.range), true, x.atom};
  }

  absl::StatusOr<Shape> Unary(Instruction step, Shape x) const {
    const Rational exponent =
        step.op == Op::kPow ? program_.constants[step.index].exact.rational() : 1;
    const bool even = step.op == Op::kRealAbs || (exponent / 2).is_integer();
    if (exponent.is_zero()) return Shape{0, Real(1)};
    if (step.op == Op::kLog && !(x.sign() > 0 && x.is_never_zero()))
      return Unsigned("takes the logarithm of", x);
    if (!exponent.is_integer() && x.sign() <= 0) return Unsigned("takes a root of", x);
    if (even && x.trend != 0 && x.sign() == 0)
      return Unsigned("takes the absolute value or an even power of", x);
    if (exponent.sign() < 0) {
      ASSIGN_OR_RETURN(const Shape inverse, Inverse(x));
      x.trend = inverse.trend;
    }
    if (even) x.trend *= x.sign();
    x.zero_only_at_roots = step.op == Op::kExp || step.op == Op::kSigmoid ||
                           (step.op != Op::kLog && x.is_never_zero());
    x.range = encloser_.Unary(program_, step, x.range);
    return x;
  }

  // The sizes of both factors must move one way. If they fall, one may be infinite at a root, and
  // the other must not be 0 there. A falling size is at its largest at the roots.
  absl::StatusOr<int> TrendOfProduct(const Shape& a, const Shape& b) const {
    if (a.trend == 0 && b.trend == 0) return 0;
    if (a.trend == 0 || b.trend == 0) {
      const Shape& constant = a.trend == 0 ? a : b;
      const Shape& other = a.trend == 0 ? b : a;
      const bool may_be_infinite = other.sign() * other.trend <= 0;
      if (constant.sign() == 0 || (may_be_infinite && !constant.is_never_zero()))
        return Unsigned("multiplies by", constant);
      return other.trend * constant.sign();
    }
    const int growth = a.trend * a.sign();
    for (const Shape* factor : {&a, &b}) {
      if (factor->sign() == 0 || (growth < 0 && !factor->is_never_zero()))
        return Unsigned("multiplies by", *factor);
    }
    if (growth != b.trend * b.sign()) return Opposed(a, b);
    return growth * a.sign() * b.sign();
  }

  absl::StatusOr<Shape> Binary(Op op, const Shape& a, Shape b) const {
    if (op == Op::kDivide) {
      ASSIGN_OR_RETURN(b, Inverse(b));
      op = Op::kMultiply;
    } else if (op == Op::kSubtract) {
      b.trend = -b.trend;
      b.range = -b.range;
      op = Op::kAdd;
    }
    Shape result{a.trend != 0 ? a.trend : b.trend, encloser_.Binary(op, a.range, b.range), false,
                 a.atom >= 0 ? a.atom : b.atom};
    if (op == Op::kMultiply) {
      ASSIGN_OR_RETURN(result.trend, TrendOfProduct(a, b));
      result.zero_only_at_roots = a.is_never_zero() && b.is_never_zero();
      return result;
    }
    if (a.trend * b.trend < 0) return Opposed(a, b);
    const bool away_from_zero = a.sign() != 0 && a.sign() == b.sign() &&
                                (op == Op::kAdd || (op == Op::kMax) == (a.sign() > 0));
    result.zero_only_at_roots = away_from_zero
                                    ? a.is_never_zero() || b.is_never_zero()
                                    : op != Op::kAdd && a.is_never_zero() && b.is_never_zero();
    return result;
  }

  const Program& program_;
  Encloser encloser_;
};

}  // namespace

absl::StatusOr<Trend> TrendOf(const Program& program) { return TrendFinder(program).Find(); }

}  // namespace polydisc::internal
