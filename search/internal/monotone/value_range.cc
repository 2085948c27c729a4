#include "search/internal/monotone/value_range.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/functional/function_ref.h"

namespace polydisc::internal {
namespace {

// An end that could not be computed is moved out to infinity.
ValueRange Between(Enclosure low, Enclosure high, bool may_be_undefined) {
  may_be_undefined |= low.is_undefined() || high.is_undefined();
  return {low.is_undefined() ? -Real::Infinity() : std::move(low),
          high.is_undefined() ? Real::Infinity() : std::move(high), may_be_undefined};
}

ValueRange EmptyRange() { return {Real::Infinity(), Real::Infinity(), true, true}; }

ValueRange Negative(const ValueRange& x) {
  return {-x.high, -x.low, x.may_be_undefined, x.is_empty};
}

bool IsSingle(const ValueRange& x) { return x.low.low() == x.high.high(); }
bool HasZero(const ValueRange& x) { return x.low.low().sign() <= 0 && x.high.high().sign() >= 0; }
bool IsUnbounded(const ValueRange& x) {
  return !x.low.low().is_finite() || !x.high.high().is_finite();
}

class RangeArithmetic {
 public:
  RangeArithmetic(const Program& program, const Encloser& encloser)
      : program_(program), encloser_(encloser), rounding_(encloser.rounding()) {}

  ValueRange Atom(Op op, ValueRange size) const {
    if (op == Op::kAbs) return size;
    const auto val = [&](const Real& x) {
      return x.is_finite() ? encloser_.Atom(op, x) : -Real::Infinity();
    };
    return Between(val(size.high.high()), val(size.low.low()), false);
  }

  ValueRange Unary(Instruction step, ValueRange x) const {
    const Rational exponent =
        step.op == Op::kPow ? program_.constants[step.index].exact.rational() : 1;
    if (exponent.is_zero()) return {Real(1), Real(1), x.may_be_undefined};
    if (x.is_empty) return x;
    if (step.op == Op::kLog || !exponent.is_integer()) {
      if (x.high.high().sign() < 0) return EmptyRange();
      x.may_be_undefined |= x.sign() <= 0;
      if (x.sign() <= 0) x.low = Real(0);
    } else if (step.op == Op::kRealAbs || (exponent / 2).is_integer()) {
      if (x.sign() < 0) x = Negative(x);
      if (x.sign() == 0) x = {Real(0), rounding_.Max(-x.low, x.high), x.may_be_undefined};
    }
    const auto rising = [&](const Enclosure& end) {
      return step.op == Op::kPow ? rounding_.Pow(end, exponent.Abs())
                                 : encloser_.Unary(program_, step, end);
    };
    const Enclosure low = rising(x.low);
    x = Between(low, IsSingle(x) ? low : rising(x.high), x.may_be_undefined);
    return exponent.sign() < 0 ? Inverse(x) : x;
  }

  ValueRange Binary(Op op, const ValueRange& a, const ValueRange& b) const {
    if (op == Op::kMin && (a.may_be_undefined || b.may_be_undefined)) {
      // An undefined value compares above all others, so the lesser is then the other operand.
      if (a.is_empty && b.is_empty) return a;
      return Between(a.is_empty   ? b.low
                     : b.is_empty ? a.low
                                  : rounding_.Min(a.low, b.low),
                     Real::Infinity(), true);
    }
    if (a.is_empty || b.is_empty) return EmptyRange();
    if (op == Op::kSubtract) return Binary(Op::kAdd, a, Negative(b));
    if (op == Op::kDivide) return Product(a, Inverse(b));
    if (op == Op::kMultiply) return Product(a, b);
    const auto reaches_opposite_infinity = [](const ValueRange& up, const ValueRange& down) {
      return up.high.high() == Real::Infinity() && down.low.low() == -Real::Infinity();
    };
    const bool cancels = op == Op::kAdd && IsUnbounded(a) &&
                         (reaches_opposite_infinity(a, b) || reaches_opposite_infinity(b, a));
    if (cancels && IsSingle(a) && IsSingle(b)) return EmptyRange();
    return Between(encloser_.Binary(op, a.low, b.low), encloser_.Binary(op, a.high, b.high),
                   cancels || a.may_be_undefined || b.may_be_undefined);
  }

 private:
  // 1/0 is plus infinity, which is the limit only from above.
  ValueRange Inverse(const ValueRange& x) const {
    if (x.sign() <= 0 && x.high.high().sign() >= 0)
      return {-Real::Infinity(), Real::Infinity(), x.may_be_undefined};
    return Between(rounding_.Inverse(x.high), rounding_.Inverse(x.low), x.may_be_undefined);
  }

  // 0 times infinity is undefined, and the products near that corner lie between the other corners.
  ValueRange Product(const ValueRange& a, const ValueRange& b) const {
    const bool cancels = (IsUnbounded(b) && HasZero(a)) || (IsUnbounded(a) && HasZero(b));
    if (cancels && IsSingle(a) && IsSingle(b)) return EmptyRange();
    const bool may_be_undefined = cancels || a.may_be_undefined || b.may_be_undefined;
    const auto times = [&](const Enclosure& x, const Enclosure& y) -> Enclosure {
      const auto is_zero = [](const Enclosure& z) { return z.is_point() && z.low().is_zero(); };
      return is_zero(x) || is_zero(y) ? Real(0) : rounding_.Multiply(x, y);
    };
    if (a.sign() > 0 && b.sign() > 0)
      return Between(times(a.low, b.low), times(a.high, b.high), may_be_undefined);
    Enclosure low = times(a.low, b.low);
    Enclosure high = low;
    for (const Enclosure& corner :
         {times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)}) {
      low = rounding_.Min(low, corner);
      high = rounding_.Max(high, corner);
    }
    return Between(std::move(low), std::move(high), may_be_undefined);
  }

  const Program& program_;
  const Encloser& encloser_;
  const Rounding& rounding_;
};

// A range in floating point.
struct Extent {
  explicit Extent(const ValueRange& x)
      : low(x.low.low().ToLongDouble()), high(x.high.high().ToLongDouble()) {
    if (!IsSingle(x)) width = (x.high.high() - x.low.low()).ToLongDouble();
  }
  long double size() const { return std::max(std::abs(low), std::abs(high)); }
  long double least_size() const { return low > 0 ? low : high < 0 ? -high : 0; }

  long double low;
  long double high;
  long double width = 0;
};

// About how far each of two operands can move the result.
std::array<long double, 2> Reaches(Op op, const Extent& a, const Extent& b) {
  const auto times = [](long double x, long double y) { return x == 0 || y == 0 ? 0 : x * y; };
  if (op == Op::kMultiply) return {times(a.width, b.size()), times(b.width, a.size())};
  if (op == Op::kDivide) {
    const long double steepness = 1 / b.least_size();
    return {times(a.width, steepness),
            times(times(b.width, a.size()), times(steepness, 1 / b.size()))};
  }
  if (op == Op::kMax) return {a.high <= b.low ? 0 : a.width, b.high <= a.low ? 0 : b.width};
  if (op == Op::kMin) return {a.low >= b.high ? 0 : a.width, b.low >= a.high ? 0 : b.width};
  return {a.width, b.width};
}

}  // namespace

Real ValueRange::Least(const Encloser& encloser) const {
  return is_empty ? Real::Infinity() : encloser.Comparable(low).low();
}

Real ValueRange::Most(const Encloser& encloser) const {
  return may_be_undefined ? Real::Infinity() : encloser.Comparable(high).high();
}

std::vector<ValueRange> RangesOf(const Program& program, const Encloser& encloser,
                                 absl::FunctionRef<ValueRange(int)> size_of_atom) {
  const RangeArithmetic arithmetic(program, encloser);
  std::vector<ValueRange> ranges;
  ranges.reserve(program.code.size());
  std::vector<size_t> stack;
  for (const Instruction step : program.code) {
    if (step.op == Op::kConstant) {
      const Real& constant = program.constants[step.index].exact;
      ranges.push_back(Between(constant, constant, false));
    } else if (step.op <= Op::kVal) {
      const ValueRange size = size_of_atom(step.index);
      ranges.push_back(arithmetic.Atom(step.op, Between(size.low, size.high, false)));
    } else {
      stack.pop_back();
      ranges.push_back(step.op < Op::kAdd
                           ? arithmetic.Unary(step, ranges.back())
                           : arithmetic.Binary(step.op, ranges[stack.back()], ranges.back()));
      if (step.op >= Op::kAdd) stack.pop_back();
    }
    stack.push_back(ranges.size() - 1);
  }
  return ranges;
}

std::vector<Pull> PullsOf(const Program& program, const std::vector<int>& starts,
                          const std::vector<ValueRange>& ranges) {
  std::vector<Pull> of_atoms(program.atoms.size());
  std::vector<Pull> pulls(program.code.size());
  pulls.back() = {1, 1};
  for (size_t i = pulls.size(); i-- > 0;) {
    const Instruction step = program.code[i];
    const auto [direction, share] = pulls[i];
    if (step.op == Op::kConstant) continue;
    if (step.op <= Op::kVal) {
      of_atoms[step.index] = {step.op == Op::kVal ? -direction : direction, share};
      continue;
    }
    const ValueRange& b = ranges[i - 1];
    if (step.op < Op::kAdd) {
      const Rational exponent =
          step.op == Op::kPow ? program.constants[step.index].exact.rational() : 1;
      const bool is_even = step.op == Op::kRealAbs || (exponent / 2).is_integer();
      pulls[i - 1] = {direction * exponent.sign() * (is_even ? b.sign() : 1), share};
      continue;
    }
    const size_t first = starts[i - 1] - 1;
    const ValueRange& a = ranges[first];
    const bool multiplies = step.op == Op::kMultiply || step.op == Op::kDivide;
    const int turns = step.op == Op::kSubtract || step.op == Op::kDivide ? -1 : 1;
    const std::array<long double, 2> reaches = Reaches(step.op, Extent(a), Extent(b));
    const auto share_of = [&, whole = share](long double reach) {
      const long double part = reach == 0 ? 0 : reach / (reaches[0] + reaches[1]);
      return std::isnan(part) ? whole : whole * static_cast<double>(part);
    };
    pulls[first] = {direction * (multiplies ? b.sign() : 1), share_of(reaches[0])};
    pulls[i - 1] = {direction * turns * (multiplies ? a.sign() : 1), share_of(reaches[1])};
  }
  return of_atoms;
}

}  // namespace polydisc::internal
