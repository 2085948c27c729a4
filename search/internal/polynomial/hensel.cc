#include "search/internal/polynomial/hensel.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

// A zero is computed to at least this many bits, or a quarter of that over a field of series. A
// fraction is recognised if its numerator and denominator each have about half as many.
constexpr double kReconstructionBits = 256;

// Rows over the residue field, kept in echelon form.
class Span {
 public:
  Span(const ResidueField& field, int dimension) : field_(field), dimension_(dimension) {}

  // Adds the gradient at 0 if it is independent of the earlier ones.
  bool AddGradient(const Reduction& reduction) {
    std::vector<Digit> row(dimension_);
    for (const auto& [monomial, digit] : reduction.terms) {
      if (monomial.degree() == 1) row[monomial.powers()[0].variable] = digit;
    }
    for (const auto& [pivot, earlier] : rows_) {
      const Digit factor = row[pivot];
      for (int i = 0; i < dimension_ && factor != 0; ++i) {
        row[i] = field_.Subtract(field_.Multiply(row[i], earlier[pivot]),
                                 field_.Multiply(factor, earlier[i]));
      }
    }
    const auto pivot = std::ranges::find_if(row, [](Digit d) { return d != 0; }) - row.begin();
    if (pivot < dimension_) rows_.emplace_back(pivot, std::move(row));
    return pivot < dimension_;
  }

 private:
  const ResidueField& field_;
  int dimension_;
  std::vector<std::pair<size_t, std::vector<Digit>>> rows_;
};

// Gives each term in turn one factor that `admits` allows, with a gradient that is independent of
// those taken so far. A term that shares a factor with an earlier one vanishes already.
template <typename Admits>
HenselSystem Choose(const Part& part, const std::vector<int>& terms, const Budget& budget,
                    const Admits& admits) {
  HenselSystem system;
  Span span(part.sum().levels.field().residue_field(), part.sum().dimension);
  for (const int t : terms) {
    // With few rows, elimination is quicker than reading the clock.
    if (system.factors.size() > 16 && budget.OutOfTime()) return {system.factors, false};
    const auto& powers = part.sum().terms[t].powers;
    if (std::ranges::any_of(powers, [&](const auto& power) {
          return std::ranges::count(system.factors, power.first) > 0;
        }))
      continue;
    const auto usable = std::ranges::find_if(powers, [&](const auto& power) {
      const Part::Local* local = part.open_factor(power.first);
      return local != nullptr && admits(local->reduction) && span.AddGradient(local->reduction);
    });
    if (usable == powers.end()) {
      system.covers_all = false;
    } else {
      system.factors.push_back(usable->first);
    }
  }
  return system;
}

// A solution of affine equations, each its slopes and then its constant, below the valuation `end`.
// Their slopes must be independent modulo pi. Then every pivot is a unit, and all numbers can be
// cut off at `end`, where exact fractions would grow with each step. It is 0 if the time runs out.
std::vector<Element> SolveModulo(const Levels& levels, std::vector<std::vector<Element>> rows,
                                 const Rational& end, const Budget& budget) {
  const Field& field = levels.field();
  const auto cut = [&](std::vector<Element>& row) {
    for (Element& x : row) x = field.Shorten(x, end);
  };
  std::vector<size_t> pivots;
  for (size_t k = 0; k < rows.size(); ++k) {
    if (budget.OutOfTime()) return std::vector<Element>(rows[0].size() - 1);
    std::vector<Element>& row = rows[k];
    for (size_t earlier = 0; earlier < k; ++earlier)
      AddMultiple(row, -field.Shorten(row[pivots[earlier]], end), rows[earlier]);
    cut(row);
    pivots.push_back(
        std::ranges::find_if(row, [&](const Element& x) { return levels.Of(x) == 0; }) -
        row.begin());
    const Element scale = field.Shorten(row[pivots[k]].Inverse(), end);
    for (Element& x : row) x *= scale;
    cut(row);
  }
  std::vector<Element> y(rows[0].size() - 1);
  for (size_t k = rows.size(); k-- > 0;)
    y[pivots[k]] = field.Shorten(-Dot(rows[k], y) - rows[k].back(), end);
  return y;
}

// Each coordinate as a simple fraction, given the level to which each is known.
template <typename Known>
std::optional<std::vector<Element>> Reconstruct(const Field& field, std::vector<Element> point,
                                                const Known& known) {
  for (int i = 0; i < std::ssize(point); ++i) {
    if (known(i) == kInfiniteLevel) continue;
    const Rational end = known(i) * field.step();
    std::optional<Element> simple = field.Reconstruct(point[i], end);
    if (!simple || field.Val(*simple - point[i]) < end) return std::nullopt;
    point[i] = *std::move(simple);
  }
  return point;
}

}  // namespace

HenselSystem FindHenselSystem(const Part& part, std::vector<int> terms, const Budget& budget) {
  std::ranges::stable_sort(terms, {}, [&](int t) { return -part.Log2Supremum(t); });
  // The lemma needs a common zero of the reductions, and two cases give one with no search. Linear
  // reductions with independent slopes always have one. And reductions whose lowest term has degree
  // 1 all vanish at 0.
  HenselSystem linear =
      Choose(part, terms, budget, [](const Reduction& r) { return r.degree() == 1; });
  if (linear.covers_all) return linear;
  HenselSystem at_zero = Choose(part, terms, budget,
                                [](const Reduction& r) { return r.terms[0].first.degree() == 1; });
  return at_zero.covers_all || at_zero.factors.size() > linear.factors.size() ? at_zero : linear;
}

// Each round solves the linear approximation, which doubles the digits that are right.
std::pair<std::vector<Element>, bool> Newton(const Part& part, const HenselSystem& system,
                                             int64_t digits, const Budget& budget) {
  const Levels& levels = part.sum().levels;
  const Field& field = levels.field();
  const int n = part.sum().dimension;
  std::vector<std::vector<Polynomial>> polynomials;  // Each factor's gradient, and then the factor.
  bool affine = true;
  for (const int factor : system.factors) {
    if (budget.OutOfTime()) return {std::vector<Element>(n), false};
    const Polynomial& f = part.open_factor(factor)->polynomial;
    affine &= f.degree() == 1;
    polynomials.emplace_back();
    for (int i = 0; i < n; ++i) polynomials.back().push_back(f.Derivative(i));
    polynomials.back().push_back(f);
  }
  std::vector<Element> y(n);
  const auto approximation = [&] {
    std::vector<std::vector<Element>> rows(polynomials.size());
    for (size_t k = 0; k < rows.size(); ++k) {
      for (const Polynomial& f : polynomials[k]) rows[k].push_back(f(y));
    }
    return rows;
  };
  if (affine) {
    Echelon echelon(levels, n, Echelon::Over::kIntegers);
    for (const std::vector<Element>& row : approximation()) {
      if (budget.OutOfTime()) return {y, false};
      echelon.Add(row);
    }
    return {echelon.point(), true};
  }
  for (int64_t known = 0; known < digits && !budget.OutOfTime();) {
    // The values are multiples of pi^known. With that divided out, the step needs only new digits.
    const int64_t more = std::clamp<int64_t>(known, 1, digits - known);
    const Element scale = levels.Power(known);
    std::vector<std::vector<Element>> rows = approximation();
    for (std::vector<Element>& row : rows) row.back() /= scale;
    AddMultiple(y, scale, SolveModulo(levels, std::move(rows), more * field.step(), budget));
    known += more;
  }
  return {y, false};
}

std::vector<Element> LiftZero(const Part& part, const HenselSystem& system, const Real& tolerance,
                              int precision, const Budget& budget,
                              const std::function<bool(const std::vector<Element>&)>& is_enough) {
  const FactoredSum& sum = part.sum();
  const Field& field = sum.levels.field();
  const double digit_bits = field.base().Log2() * field.step().ToDouble();
  double least_power = 1;
  for (const int t : part.open_terms()) {
    for (const auto& [factor, power] : sum.terms[t].powers)
      least_power = std::min(least_power, power.ToDouble());
  }
  int64_t widest = 0;
  for (int i = 0; i < sum.dimension; ++i) widest = std::min(widest, part.Radius(i));
  // Each further digit of the zero shrinks every open term that it makes vanish, by at least the
  // factor |pi|^least_power. So this many digits meet the tolerance and the precision.
  const double needed =
      std::min(field.is_q_p() ? 1e6 : 4000,
               std::max((part.log2_open() - tolerance.Log2()) / least_power / digit_bits + 2,
                        precision * field.ramification().ToDouble() - static_cast<double>(widest)));
  const double for_fractions = (field.is_padic() ? kReconstructionBits : kReconstructionBits / 4) /
                               std::log2(field.residue_field().size());
  const auto digits = static_cast<int64_t>(std::ceil(std::max(needed, for_fractions)));
  const auto [y, exact] = Newton(part, system, digits, budget);
  std::vector<Element> x = part.At(y);
  if (exact || budget.OutOfTime()) return x;

  const auto is_zero = [&](const std::vector<Element>& point) {
    return std::ranges::all_of(system.factors,
                               [&](int factor) { return sum.factors[factor](point).is_zero(); });
  };
  if (is_zero(x)) return x;
  const int64_t tried = field.is_padic() ? digits : std::min(digits, kFractionDigits);
  const auto known = [&](int i) {
    return part.Radius(i) == kInfiniteLevel ? kInfiniteLevel : part.Radius(i) + tried;
  };
  if (const auto simple = Reconstruct(field, x, known); simple && is_zero(*simple)) return *simple;
  // If the zeros form a curve or more, Newton's iteration has picked one of them, and it may be a
  // simple fraction in y although it is none in x.
  if (const auto simple = Reconstruct(field, y, [tried](int) { return tried; });
      simple && is_zero(part.At(*simple)))
    return part.At(*simple);

  // The zero is irrational. Cut it to the fewest digits that keep the loss low enough.
  const Real enough = system.covers_all ? part.bound() + tolerance : sum.Loss(x);
  const auto first = static_cast<int64_t>(precision * field.ramification().ToDouble());
  for (int64_t level = first; level < first + digits + part.depth() && !budget.OutOfTime();
       level += 1 + (level - first) / 4) {
    std::vector<Element> shorter = x;
    for (int i = 0; i < sum.dimension; ++i) {
      if (part.Radius(i) != kInfiniteLevel)
        shorter[i] = field.Shorten(x[i], std::max(level, part.Radius(i)) * field.step());
    }
    if (is_enough ? is_enough(shorter) : sum.Loss(shorter) <= enough) return shorter;
  }
  return x;
}

std::optional<std::vector<Element>> GuessPoint(const Part& part) {
  return Reconstruct(part.sum().levels.field(), part.At(std::vector<Element>(part.sum().dimension)),
                     [&](int i) { return part.Radius(i); });
}

std::optional<std::vector<Element>> GuessPoint(const Part& part, const Lattice& lattice) {
  const Levels& levels = part.sum().levels;
  const std::vector<Element> origin = part.At(lattice.origin);
  std::vector<int64_t> radii(origin.size(), kInfiniteLevel);
  for (std::vector<Element> y : lattice.basis) {
    AddMultiple(y, levels.field().One(), lattice.origin);
    const std::vector<Element> x = part.At(y);
    for (size_t i = 0; i < x.size(); ++i)
      radii[i] = std::min(radii[i], levels.Of(x[i] - origin[i]));
  }
  return Reconstruct(levels.field(), origin, [&](int i) { return radii[i]; });
}

}  // namespace polydisc::internal
