#include "search/internal/heuristics/optimism.h"

#include <algorithm>
#include <array>

#include "absl/status/statusor.h"
#include "field/internal/check.h"

namespace polydisc::internal {
namespace {

struct Interval {
  Real low;
  Real high;
};

Interval Everything() { return {-Real::Infinity(), Real::Infinity()}; }

Interval Hull(std::initializer_list<Real> values) {
  const auto [low, high] = std::minmax(values);
  return high.is_undefined() ? Everything() : Interval{low, high};
}

}  // namespace

template <>
struct Arithmetic<Interval> {
  using Plain = Arithmetic<Real>;

  static Interval Constant(const Program::Constant& c) { return {c.exact, c.exact}; }

  // Each function is monotone on either side of zero.
  static Interval Unary(const Program& program, Instruction step, const Interval& x) {
    const Real a = Plain::Unary(program, step, x.low);
    const Real b = Plain::Unary(program, step, x.high);
    if (x.low.sign() >= 0 || x.high.sign() < 0) return Hull({a, b});
    const Real middle = Plain::Unary(program, step, 0);
    return middle.is_finite() ? Hull({a, b, middle}) : Everything();
  }

  static void Binary(Op op, Interval& a, const Interval& b) {
    if (op == Op::kDivide && b.low.sign() < 0 && b.high.sign() >= 0) {
      a = Everything();
      return;
    }
    std::array<Real, 4> corners = {a.low, a.low, a.high, a.high};
    for (int i = 0; i < 4; ++i) Plain::Binary(op, corners[i], i % 2 == 0 ? b.low : b.high);
    a = Hull({corners[0], corners[1], corners[2], corners[3]});
  }
};

absl::StatusOr<Optimism> Optimism::Create(Evaluator& evaluator) {
  const Program& program = evaluator.objective().program();
  if (!program.functions.empty() || !program.outers.empty()) {
    return BadInput("'doo' cannot bound a caller's own function; give it the option delta");
  }
  return Optimism(evaluator);
}

Optimism::Optimism(Evaluator& evaluator)
    : evaluator_(&evaluator),
      kinds_(evaluator.objective().field()),
      start_levels_(evaluator.levels()) {
  const Program& program = evaluator.objective().program();
  for (const Polynomial& f : program.atoms) {
    variables_.push_back(f.Variables());
    std::erase_if(variables_.back(), [&](int i) { return !evaluator.position().can_move(i); });
  }
  if (!evaluator.is_sum()) return;
  sum_ = MatchSum(program);
  for (const auto& [weight, powers] : sum_->terms)
    term_kinds_.push_back(kinds_.Intern(weight, powers[0].second));
}

int64_t Optimism::Reach(int atom) const {
  int64_t reach = kInfiniteLevel;
  if (start_levels_[atom] == kInfiniteLevel) return reach;
  for (const int i : variables_[atom])
    reach = std::min(reach, start_levels_[atom] + evaluator_->position().depth(i));
  return reach;
}

Real Optimism::Bound(const Real& loss) const {
  if (sum_) {
    Tally delta;
    for (size_t k = 0; k < term_kinds_.size(); ++k) {
      if (const int64_t reach = Reach(sum_->terms[k].powers[0].first); reach != kInfiniteLevel)
        delta.Add(term_kinds_[k], reach);
    }
    return loss - delta.Total(kinds_);
  }
  const Field& field = evaluator_->objective().field();
  return Run<Interval>(
             evaluator_->objective().program(),
             [&](Instruction step) -> Interval {
               const int64_t level = evaluator_->levels()[step.index];
               const Magnitude size = Magnitude::FromValuation(
                   field.base(), level == kInfiniteLevel ? Valuation::Infinity()
                                                         : Valuation(level * field.step()));
               const Real value = step.op == Op::kAbs ? size.absolute() : size.RealValuation();
               if (level < Reach(step.index)) return {value, value};
               return step.op == Op::kAbs ? Interval{0, value} : Interval{value, Real::Infinity()};
             })
      .low;
}

}  // namespace polydisc::internal
