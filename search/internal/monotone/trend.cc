#include "search/internal/monotone/trend.h"

#include <utility>
#include <vector>

#include "search/internal/monotone/enclosed_value.h"
#include "search/internal/monotone/operands.h"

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
};

class TrendFinder {
 public:
  explicit TrendFinder(const Program& program) : program_(program), encloser_(program, 1) {}

  std::optional<Trend> Find() const {
    std::vector<Shape> stack;
    for (const Instruction step : program_.code) {
      if (step.op == Op::kFunction || step.op == Op::kCompose) return std::nullopt;
      if (step.op == Op::kConstant) {
        stack.push_back({0, program_.constants[step.index].exact});
      } else if (step.op == Op::kAbs) {
        stack.push_back({1, Enclosure::Between(0, Real::Infinity()), true});
      } else if (step.op == Op::kVal) {
        stack.push_back({-1, Enclosure::Between(-Real::Infinity(), Real::Infinity()), false});
      } else {
        const Shape last = std::move(stack.back());
        if (step.op >= Op::kAdd) stack.pop_back();
        std::optional<Shape> result =
            step.op < Op::kAdd ? Unary(step, last) : Binary(step.op, stack.back(), last);
        if (!result) return std::nullopt;
        stack.back() = *std::move(result);
      }
      const Enclosure& range = stack.back().range;
      if (stack.back().trend == 0 && (!range.low().is_finite() || !range.high().is_finite()))
        return std::nullopt;
    }
    return static_cast<Trend>(stack.back().trend);
  }

 private:
  // 1/0 is plus infinity, which is the limit only from above.
  std::optional<Shape> Inverse(const Shape& x) const {
    if (!(x.sign() > 0 && x.is_never_zero()) && x.range.high().sign() >= 0) return std::nullopt;
    return Shape{-x.trend, encloser_.rounding().Inverse(x.range), true};
  }

  std::optional<Shape> Unary(Instruction step, Shape x) const {
    const Rational exponent =
        step.op == Op::kPow ? program_.constants[step.index].exact.rational() : 1;
    const bool even = step.op == Op::kRealAbs || (exponent / 2).is_integer();
    if (exponent.is_zero()) return Shape{0, Real(1)};
    if (step.op == Op::kLog && !(x.sign() > 0 && x.is_never_zero())) return std::nullopt;
    if (!exponent.is_integer() && x.sign() <= 0) return std::nullopt;
    if (even && x.trend != 0 && x.sign() == 0) return std::nullopt;
    if (exponent.sign() < 0) {
      if (!Inverse(x)) return std::nullopt;
      x.trend = -x.trend;
    }
    if (even) x.trend *= x.sign();
    x.zero_only_at_roots = step.op == Op::kExp || step.op == Op::kSigmoid ||
                           (step.op != Op::kLog && x.is_never_zero());
    x.range = encloser_.Unary(program_, step, x.range);
    return x;
  }

  // The sizes of both factors must move one way. If they fall, one may be infinite at a root, and
  // the other must not be 0 there. A falling size is at its largest at the roots.
  std::optional<int> TrendOfProduct(const Shape& a, const Shape& b) const {
    if (a.trend == 0 && b.trend == 0) return 0;
    if (a.trend == 0 || b.trend == 0) {
      const Shape& constant = a.trend == 0 ? a : b;
      const Shape& other = a.trend == 0 ? b : a;
      const bool may_be_infinite = other.sign() * other.trend <= 0;
      if (constant.sign() == 0 || (may_be_infinite && !constant.is_never_zero()))
        return std::nullopt;
      return other.trend * constant.sign();
    }
    const int growth = a.trend * a.sign();
    for (const Shape* factor : {&a, &b}) {
      if (factor->sign() == 0 || (growth < 0 && !factor->is_never_zero())) return std::nullopt;
    }
    if (growth != b.trend * b.sign()) return std::nullopt;
    return growth * a.sign() * b.sign();
  }

  std::optional<Shape> Binary(Op op, const Shape& a, Shape b) const {
    if (op == Op::kDivide) {
      const std::optional<Shape> inverse = Inverse(b);
      if (!inverse) return std::nullopt;
      b = *inverse;
      op = Op::kMultiply;
    } else if (op == Op::kSubtract) {
      b.trend = -b.trend;
      b.range = -b.range;
      op = Op::kAdd;
    }
    Shape result{a.trend != 0 ? a.trend : b.trend, encloser_.Binary(op, a.range, b.range)};
    if (op == Op::kMultiply) {
      const std::optional<int> trend = TrendOfProduct(a, b);
      if (!trend) return std::nullopt;
      result.trend = *trend;
      result.zero_only_at_roots = a.is_never_zero() && b.is_never_zero();
      return result;
    }
    if (a.trend * b.trend < 0) return std::nullopt;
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

std::optional<Trend> TrendOf(const Program& program) { return TrendFinder(program).Find(); }

bool IsMonotone(const Program& program) {
  const auto is_constant = [](const Polynomial& f) { return f.degree() < 1; };
  const std::optional<Trend> trend = std::ranges::any_of(program.atoms, is_constant)
                                         ? TrendOf(FoldConstantAtoms(program))
                                         : TrendOf(program);
  return trend && *trend != Trend::kFalling;
}

}  // namespace polydisc::internal
