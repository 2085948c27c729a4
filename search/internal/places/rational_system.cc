#include "search/internal/places/rational_system.h"

#include <algorithm>
#include <utility>

#include "field/support/first_numbers.h"
#include "search/internal/equations/chart.h"

namespace polydisc::internal {
namespace {

// Slices have coefficients up to this size. It is small, since the work grows with their digits.
constexpr int kLargestSlope = 9;

}  // namespace

RationalSystem RationalSystem::Simplified() const {
  std::vector<Polynomial> left = equations;
  std::vector<int> kept = FirstNumbers(dimension);
  for (;;) {
    std::erase_if(left, [](const Polynomial& f) { return f.is_zero(); });
    const auto linear = std::ranges::find(left, 1, &Polynomial::degree);
    if (linear == left.end()) break;
    const Polynomial::Term& last = linear->terms().back();
    const int x = last.monomial.powers()[0].variable;
    const Polynomial value = Polynomial::Variable(field, x) - *linear * last.coefficient.Inverse();
    for (Polynomial& f : left) f = f.Substitute(x, value);
    std::erase(kept, x);
  }
  std::erase_if(kept, [&](int i) {
    return !projective &&
           std::ranges::none_of(left, [i](const Polynomial& f) { return f.DegreeIn(i) > 0; });
  });
  std::vector<int> numbers(dimension);
  for (int k = 0; k < std::ssize(kept); ++k) numbers[kept[k]] = k;
  RationalSystem simpler{field, static_cast<int>(kept.size()), projective, {}};
  const ExactCoefficients exact(field);
  Dependencies span(exact);
  for (const Polynomial& f : left) {
    if (left.size() == 1 || !span.Add(TermsOf(f)))
      simpler.equations.push_back(Primitive(f.Renumber(numbers)));
  }
  return simpler;
}

RationalSystem RationalSystem::Slice(int variables, Random& random) const {
  RationalSystem slice{field, variables, false, equations};
  if (variables == dimension) return slice;
  std::vector<Polynomial> values = Identity(field, variables);
  while (std::ssize(values) < dimension) {
    const auto draw = [&] {
      return Number(static_cast<int>(random.Below(2 * kLargestSlope + 1)) - kLargestSlope);
    };
    Polynomial value = draw();
    for (int i = 0; i < variables; ++i) value = value + draw() * values[i];
    values.push_back(std::move(value));
  }
  if (projective) values.back() = Number(1);
  for (Polynomial& f : slice.equations) f = Compose(f, values);
  return slice;
}

Polynomial Primitive(const Polynomial& f) {
  Rational common;
  for (const Polynomial::Term& term : f.terms()) common = Gcd(common, term.coefficient.rational());
  return common == 1 ? f : f * f.field().FromRational(1 / common);
}

}  // namespace polydisc::internal
