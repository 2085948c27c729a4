#include "search/internal/equations/elimination.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "field/support/first_numbers.h"
#include "search/internal/factoring.h"
#include "search/internal/valuation_levels.h"
#include "search/roots.h"

namespace polydisc::internal {
namespace {

// The singular points of the singular points are seldom needed, and each round squares the work.
constexpr int kRoundsOfSingularPoints = 2;

// The ideal with the same solutions that holds every polynomial which vanishes on them. By
// Seidenberg's lemma it is enough to add one in each variable that has no repeated root.
std::optional<Ideal> Radical(const ExactCoefficients& exact, const Field& field, int dimension,
                             std::optional<Ideal> ideal, Effort& effort) {
  for (int i = 0; i < dimension && ideal && !ideal->has_one(); ++i) {
    Dependencies span(exact);
    const std::optional<Terms> relation = ideal->Relation({exact.Variable(i)}, span);
    if (!relation) return std::nullopt;
    const Polynomial simple = WithoutRepeats(Polynomial(field, *relation));
    if (simple.degree() == DegreeOf(*relation)) continue;
    std::vector<Terms> generators = ideal->basis();
    generators.push_back(TermsOf(simple.Renumber({i})));
    ideal = Ideal::Of(exact, std::move(generators), effort);
  }
  return ideal;
}

// The shape for u = x_0 + c * x_1 + c^2 * x_2 + ..., if every coordinate is a polynomial in it.
std::optional<Shape> ShapeFor(const ExactCoefficients& exact, const Field& field, int dimension,
                              const Ideal& ideal, const Element& c) {
  Terms u;
  Element weight = field.One();
  for (int i = 0; i < dimension; ++i, weight *= c)
    u = exact.AddMultiple(u, weight, exact.Variable(i));
  Dependencies powers(exact);
  const std::optional<Terms> relation = ideal.Relation({u}, powers);
  if (!relation) return std::nullopt;
  Shape shape{WithoutRepeats(Polynomial(field, *relation)), {}};
  for (int i = 0; i < dimension; ++i) {
    std::optional<Terms> found = ideal.Remainder(exact.Variable(i));
    if (found) found = powers.Add(*std::move(found));
    if (!found) return std::nullopt;
    shape.coordinates.push_back(-Polynomial(field, *std::move(found)));
  }
  return shape;
}

// The value of g at a root, modulo pi^level. Requires LevelOfRoot(g, root, level) digits of it.
Element ValueAt(const Levels& levels, const Polynomial& g, const Disc& root, int64_t level) {
  if (root.is_point()) return g({root.center()});
  const Field& field = levels.field();
  const int64_t growth = std::min<int64_t>(0, levels.Of(root.center()));
  const std::vector<Element> coefficients = g.UnivariateCoefficients();
  Element value;
  for (auto k = std::ssize(coefficients); k-- > 0;) {
    const Rational end = (level - k * growth) * field.step();
    value = field.Shorten(value * root.center() + field.Shorten(coefficients[k], end), end);
  }
  return value;
}

// Moving z by d moves c * z^k by at most |c| * |d| * max(1, |z|)^(k - 1), if |d| <= 1.
int64_t LevelOfRoot(const Levels& levels, const Polynomial& g, const Disc& root, int64_t level) {
  const int64_t growth = std::min<int64_t>(0, levels.Of(root.center()));
  int64_t needed = 1;
  for (const auto& [monomial, c] : g.terms()) {
    if (monomial.degree() > 0)
      needed = std::max(needed, level - levels.Of(c) - (monomial.degree() - 1) * growth);
  }
  return needed;
}

// The solutions in the region. Nothing if they need more digits than FindRoots gives.
std::optional<std::vector<Solution>> SolutionsOf(const System& system, const Shape& shape,
                                                 int precision) {
  const Field& field = system.field;
  const Levels levels(field);
  const auto roots_to = [&](int64_t level) {
    return FindRoots(shape.minimal, static_cast<int>(*(level * field.step()).Ceil().ToInt64()));
  };
  const absl::StatusOr<std::vector<Root>> rough = roots_to(1);
  if (!rough.ok()) return std::nullopt;
  for (int64_t level = system.LevelFor(precision); level <= kMaxPrecision; level *= 2) {
    // Twice the digits are found, to recognise fractions by.
    int64_t needed = 1;
    for (const Root& root : *rough) {
      for (const Polynomial& g : shape.coordinates)
        needed = std::max(needed, LevelOfRoot(levels, g, root.disc, 2 * level));
    }
    const absl::StatusOr<std::vector<Root>> roots = roots_to(std::min<int64_t>(needed, 1 << 30));
    if (!roots.ok()) break;
    std::vector<Solution> solutions;
    absl::flat_hash_set<Polydisc> distinct;
    for (const Root& root : *roots) {
      std::vector<Element> point;
      std::vector<Disc> discs;
      for (const Polynomial& g : shape.coordinates) {
        point.push_back(ValueAt(levels, g, root.disc, 2 * level));
        discs.push_back(Disc::FromValuative(field, point.back(), level * field.step()));
      }
      const Solution solution{Polydisc(std::move(discs)), Solution::Proof::kElimination};
      distinct.insert(solution.polydisc);
      if (system.region && !system.region->Contains(solution.polydisc)) continue;
      const std::optional<Solution> exact =
          root.disc.is_point() ? ProveExact(system, point)
                               : ProveSimplest(system, point, 2 * level, solution.polydisc);
      solutions.push_back(exact.value_or(solution));
    }
    if (distinct.size() == roots->size()) return solutions;
  }
  return std::nullopt;
}

// The largest minors of the matrix of derivatives, which vanish where the gradients are dependent.
std::vector<Polynomial> Minors(const System& system, Effort& effort) {
  std::map<std::set<int>, Polynomial> minors = {
      {{}, Polynomial::Constant(system.field, system.field.One())}};
  for (const Polynomial& f : system.equations) {
    std::map<std::set<int>, Polynomial> larger;
    for (const auto& [columns, minor] : minors) {
      for (const int i : f.Variables()) {
        std::set<int> more = columns;
        if (!effort.Spend(16 * std::ssize(minor.terms()) * std::ssize(f.terms()))) return {};
        if (!more.insert(i).second) continue;
        const Polynomial product = minor * f.Derivative(i);
        Polynomial& sum = larger.try_emplace(more, system.field).first->second;
        sum = std::distance(more.find(i), more.end()) % 2 == 1 ? sum + product : sum - product;
      }
    }
    minors = std::move(larger);
  }
  std::vector<Polynomial> list;
  list.reserve(minors.size());
  for (auto& [columns, minor] : minors) list.push_back(std::move(minor));
  return list;
}

Eliminated EliminateAll(const System& system, int precision,
                        const std::vector<std::vector<Element>>& guesses, int rounds,
                        Effort& effort) {
  const Field& field = system.field;
  const ExactCoefficients exact(field);
  const std::optional<Ideal> ideal = IdealOf(exact, system.equations, effort);
  if (!ideal) return {};
  if (ideal->has_one()) return {{}, true};
  const std::vector<int> free = ideal->FreeVariables(FirstNumbers(system.dimension));
  if (free.empty()) {
    const std::optional<Shape> shape = FindShape(field, system.dimension, *ideal, effort);
    auto solutions = shape ? SolutionsOf(system, *shape, precision) : std::nullopt;
    return solutions ? Eliminated{*std::move(solutions), true} : Eliminated();
  }
  Eliminated result;
  for (const Terms& f : ideal->basis()) result.basis.emplace_back(field, f);
  // These have more equations, so their solutions are solutions.
  std::vector<System> smaller;
  for (const std::vector<Element>& guess : guesses) {
    smaller.push_back(system);
    for (const int i : free) {
      smaller.back().equations.push_back(Polynomial::Variable(field, i) -
                                         Polynomial::Constant(field, guess[i]));
    }
  }
  for (size_t k = 0; k < smaller.size() && result.solutions.empty(); ++k)
    result.solutions = EliminateAll(smaller[k], precision, {}, 0, effort).solutions;
  if (result.solutions.empty() && rounds > 0) {
    System singular = system;
    for (Polynomial& minor : Minors(system, effort)) singular.equations.push_back(std::move(minor));
    result.solutions = EliminateAll(singular, precision, guesses, rounds - 1, effort).solutions;
  }
  return result;
}

}  // namespace

std::optional<Ideal> IdealOf(const ExactCoefficients& exact,
                             const std::vector<Polynomial>& equations, Effort& effort) {
  std::vector<Terms> generators(equations.size());
  std::ranges::transform(equations, generators.begin(), TermsOf);
  return Ideal::Of(exact, std::move(generators), effort);
}

std::optional<Shape> FindShape(const Field& field, int dimension, Ideal ideal, Effort& effort) {
  const ExactCoefficients exact(field);
  // All but finitely many c will do, once the ideal has no repeats. Most ideals have none.
  for (uint64_t number = 0; !effort.is_spent(); ++number) {
    if (number == 2) {
      std::optional<Ideal> radical = Radical(exact, field, dimension, ideal, effort);
      if (!radical) break;
      ideal = *std::move(radical);
    }
    std::vector<Digit> digits;
    const uint64_t p = field.residue_field().prime();
    for (uint64_t rest = number; rest > 0; rest /= p) digits.push_back(rest % p);
    if (auto shape = ShapeFor(exact, field, dimension, ideal, field.FromDigits(digits, 0)))
      return shape;
  }
  return std::nullopt;
}

Eliminated SolveByElimination(const System& system, int precision,
                              const std::vector<std::vector<Element>>& guesses, Effort& effort) {
  return EliminateAll(system, precision, guesses, kRoundsOfSingularPoints, effort);
}

}  // namespace polydisc::internal
