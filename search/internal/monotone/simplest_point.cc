#include "search/internal/monotone/simplest_point.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace polydisc::internal {
namespace {

// Each try evaluates the whole objective, so more coordinates than this are only shortened
// together.
constexpr size_t kMostToShortenAlone = 500;

// On a logarithmic scale. A power of p in the denominator only says where the digits start.
double Complexity(const Field& field, const Element& x) {
  if (x.is_zero()) return -1;
  if (!field.is_q_p()) return static_cast<double>(x.Bits());
  const Rational& r = x.rational();
  const uint64_t p = field.residue_field().prime();
  const Rational whole = r * Rational(p).Pow(std::max<int64_t>(0, -r.Order(p)));
  const double height = r.numerator().Log2() + r.denominator().Log2();
  return (whole.is_integer() ? height : 2 * height) + (r.sign() < 0 ? 1e-9 : 0);
}

// Of x and a few numbers that have its digits below the valuation v.
Element SimplestNear(const Field& field, const Element& x, const Rational& v) {
  Element best = x;
  const auto offer = [&](const Element& y) {
    if (Complexity(field, y) < Complexity(field, best) && field.Val(y - x) >= v) best = y;
  };
  offer(field.Shorten(x, v));
  offer(-field.Shorten(-x, v));
  if (const std::optional<Element> fraction = field.Reconstruct(x, v)) offer(*fraction);
  return best;
}

}  // namespace

std::vector<Element> SimplestPoint(
    const Field& field, std::vector<Element> point,
    const std::function<bool(const std::vector<Element>&)>& is_as_good, const Budget& budget) {
  const double digit_bits = std::log2(field.residue_field().size());
  // Keeps the fewest digits of the coordinates from `begin` to `end` that will do.
  const auto shorten = [&](size_t begin, size_t end) {
    std::optional<Rational> first;
    double digits = 0;
    for (size_t i = begin; i < end; ++i) {
      if (point[i].is_zero()) continue;
      const Rational v = field.Val(point[i]).value();
      first = std::min(first.value_or(v), v);
      digits = std::max(digits, 2 + 2 * static_cast<double>(point[i].Bits()) / digit_bits);
    }
    const auto cut = [&](int64_t count) {
      std::vector<Element> shorter = point;
      for (size_t i = begin; i < end; ++i)
        shorter[i] = SimplestNear(field, point[i], *first + count * field.step());
      return shorter;
    };
    std::vector<std::vector<Element>> candidates;
    for (int64_t count = 0;
         first && static_cast<double>(count) <= std::min(digits, 4096.0) && !budget.OutOfTime();
         count += 1 + count / 32) {
      std::vector<Element> shorter = cut(count);
      if (shorter != point && (candidates.empty() || shorter != candidates.back()))
        candidates.push_back(std::move(shorter));
    }
    // Each try evaluates the whole objective. If a cut will do, so as a rule will one that keeps
    // more digits. So this tries the longest, and then halves the range.
    size_t low = 0;
    for (size_t high = candidates.size(), next = high - 1; low < high && !budget.OutOfTime();
         next = (low + high) / 2) {
      if (is_as_good(candidates[next])) {
        point = candidates[next];
        high = next;
      } else {
        low = next + 1;
      }
    }
  };
  if (point.size() > 1) shorten(0, point.size());
  for (size_t i = 0; i < point.size() && point.size() <= kMostToShortenAlone; ++i)
    shorten(i, i + 1);
  return point;
}

}  // namespace polydisc::internal
