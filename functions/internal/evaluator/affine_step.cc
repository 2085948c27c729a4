#include "functions/internal/evaluator/affine_step.h"

#include "field/support/instruction_sets.h"

// Highway includes this file once for each instruction set, and one is chosen at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "functions/internal/evaluator/affine_step.cc"
#include <hwy/foreach_target.h>

// This must come after.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace polydisc::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Exact for x below 2^53. The true quotient is at least 1/modulus short of the next integer, and
// rounding moves it by less than that, so the floor is right.
template <typename V>
HWY_INLINE V Remainder(V x, V modulus) {
  return hn::NegMulAdd(hn::Floor(hn::Div(x, modulus)), modulus, x);
}

size_t Step(const AffineStep& step) {
  const hn::CappedTag<double, kAffineLanes> d;
  const size_t rows = step.rows;
  const size_t columns = step.columns;
  const double* HWY_RESTRICT from = step.from;
  double* HWY_RESTRICT to = step.to;
  double* HWY_RESTRICT column = step.column;
  const auto p = hn::Set(d, step.p);
  const auto modulus = hn::Set(d, step.modulus);
  const auto digit = hn::Set(d, step.digit);
  const auto move_key = hn::Set(d, step.key);
  const auto level_span = hn::Set(d, step.level_span);
  const auto digit_span = hn::Set(d, step.digit_span);
  const auto per_digit_span = hn::Set(d, 1 / step.digit_span);
  const auto one = hn::Set(d, 1);
  size_t candidates = 0;
  for (size_t i = 0; i < rows; i += hn::Lanes(d)) {
    const auto slope = hn::LoadU(d, column + i);
    const auto constant = Remainder(
        hn::MulAdd(digit, slope, hn::LoadU(d, from + AffineFrame::kConstant * rows + i)), modulus);
    const auto rises = hn::Eq(hn::LoadU(d, from + AffineFrame::kKey * rows + i), move_key);
    const auto level = hn::Add(hn::LoadU(d, from + AffineFrame::kLevel * rows + i),
                               hn::IfThenElseZero(rises, one));
    const auto unit =
        hn::Mul(hn::LoadU(d, from + AffineFrame::kUnit * rows + i), hn::IfThenElse(rises, p, one));
    hn::StoreU(Remainder(hn::Mul(slope, p), modulus), d, column + i);
    hn::StoreU(slope, d, to + AffineFrame::kOldColumn * rows + i);
    hn::StoreU(constant, d, to + AffineFrame::kConstant * rows + i);
    hn::StoreU(level, d, to + AffineFrame::kLevel * rows + i);
    hn::StoreU(unit, d, to + AffineFrame::kUnit * rows + i);

    // A child raises the row only if exactly one slope is as large as the row. So find the two
    // least ranks, and subtract the row's level: only the first may then be below level_span.
    auto first = hn::Set(d, 1e300);
    auto second = first;
    for (size_t j = 0; j < columns; ++j) {
      const auto rank =
          hn::Add(hn::LoadU(d, step.ranks + j * rows + i), hn::Set(d, step.depths[j]));
      second = hn::Min(second, hn::Max(first, rank));
      first = hn::Min(first, rank);
    }
    first = hn::NegMulAdd(level, level_span, first);
    second = hn::NegMulAdd(level, level_span, second);
    const auto has_key = hn::And(hn::Lt(first, level_span), hn::Ge(second, level_span));
    auto key = hn::Neg(one);
    if (!hn::AllFalse(d, has_key)) {
      // The digit that cancels the constant's leading digit is -constant/slope modulo p. The rank
      // splits into `base`, which names the column, and the factor -1/u.
      const auto base = hn::Mul(hn::Floor(hn::Mul(first, per_digit_span)), digit_span);
      const auto cancelling = Remainder(hn::Mul(hn::Div(constant, unit), hn::Sub(first, base)), p);
      key = hn::IfThenElse(has_key, hn::Add(base, cancelling), key);
      const auto numbers = hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<double>(i)));
      hn::StoreU(hn::Compress(numbers, has_key), d,
                 to + AffineFrame::kCandidates * rows + candidates);
      candidates += hn::CountTrue(d, has_key);
    }
    hn::StoreU(key, d, to + AffineFrame::kKey * rows + i);
  }
  return candidates;
}

}  // namespace polydisc::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polydisc::internal {

size_t RunAffineStep(const AffineStep& step) { return POLYDISC_KERNEL(Step)(step); }

}  // namespace polydisc::internal
#endif
