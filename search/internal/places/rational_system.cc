#include "search/internal/places/rational_system.h"

#include <algorithm>
#include <utility>

#include "field/support/first_numbers.h"
#include "search/internal/equations/chart.h"
#include "search/internal/words/dense_monomials.h"

namespace polydisc::internal {
namespace {

// Slices have coefficients up to this size. It is small, since the work grows with their digits.
constexpr int kLargestSlope = 9;

// Past this degree a slanted slice has too many terms, so one along the axes is taken.
constexpr int kHighestSlantedDegree = 12;

constexpr double kMostTermsMade = 200'000;

}  // namespace

RationalSystem RationalSystem::Simplified() const {
  std::vector<Polynomial> left = equations;
  std::vector<int> kept = FirstNumbers(dimension);
  for (;;) {
    std::erase_if(left, [](const Polynomial& f) { return f.is_zero(); });
    const auto linear = std::ranges::find(left, 1, &Polynomial::degree);
    if (linear == left.end()) break;
    // Putting a sum in the place of x^k makes about this many terms. The variable with fewest goes.
    const std::vector<int> variables = linear->Variables();
    const auto growth = [&](int x) {
      double terms = 0;
      for (const Polynomial& f : left) {
        for (const Polynomial::Term& term : f.terms())
          terms += DenseMonomials::Count(static_cast<int>(linear->terms().size()) - 1,
                                         term.monomial.exponent(x));
      }
      return terms;
    };
    const int x = std::ranges::min(variables, {}, growth);
    if (growth(x) > kMostTermsMade) break;
    const Polynomial value =
        Polynomial::Variable(field, x) - *linear * linear->Coefficient(Monomial::Of(x)).Inverse();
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
  const bool slanted = std::ranges::all_of(
      equations, [](const Polynomial& f) { return f.degree() <= kHighestSlantedDegree; });
  std::vector<Polynomial> values = Identity(field, variables);
  while (std::ssize(values) < dimension) {
    const auto draw = [&] {
      return Number(static_cast<int>(random.Below(2 * kLargestSlope + 1)) - kLargestSlope);
    };
    Polynomial value = draw();
    for (int i = 0; i < variables && slanted; ++i) value = value + draw() * values[i];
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
