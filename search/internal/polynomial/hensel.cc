#include "search/internal/polynomial/hensel.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

// Zeros are lifted to this many bits at least, so that fractions of half as many are recognised.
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
HenselSystem Choose(const Patch& patch, const std::vector<int>& terms, const Admits& admits) {
  HenselSystem system;
  Span span(patch.sum().levels.field().residue_field(), patch.sum().dimension);
  for (const int t : terms) {
    const auto& powers = patch.sum().terms[t].powers;
    if (std::ranges::any_of(powers, [&](const auto& power) {
          return std::ranges::count(system.factors, power.first) > 0;
        }))
      continue;
    const auto usable = std::ranges::find_if(powers, [&](const auto& power) {
      const Patch::Local* local = patch.open_factor(power.first);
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

// The zero in the patch's coordinates, to this many digits, and whether it is exact. Each round
// solves the linear approximation, which doubles the digits that are right.
std::pair<std::vector<Element>, bool> Newton(const Patch& patch, const HenselSystem& system,
                                             int64_t digits, const Budget& budget) {
  const Levels& levels = patch.sum().levels;
  const Field& field = levels.field();
  const int n = patch.sum().dimension;
  std::vector<std::vector<Polynomial>> rows;  // The gradient of each factor, and then the factor.
  bool affine = true;
  for (const int factor : system.factors) {
    const Polynomial& f = patch.open_factor(factor)->polynomial;
    affine &= f.degree() == 1;
    rows.emplace_back();
    for (int i = 0; i < n; ++i) rows.back().push_back(f.Derivative(i));
    rows.back().push_back(f);
  }
  std::vector<Element> y(n);
  for (int64_t known = 1;; known = std::min(2 * known, digits)) {
    const Rational end = known * field.step();
    Echelon step(levels, n, Echelon::Over::kIntegers);
    for (const std::vector<Polynomial>& polynomials : rows) {
      std::vector<Element> row;
      row.reserve(polynomials.size());
      for (const Polynomial& f : polynomials)
        row.push_back(affine ? f(y) : field.Truncate(f(y), end));
      step.Add(row);
    }
    if (affine) return {step.point(), true};
    for (int i = 0; i < n; ++i) y[i] = field.Truncate(y[i] + step.point()[i], end);
    if (known == digits || budget.OutOfTime()) return {y, false};
  }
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

HenselSystem FindHenselSystem(const Patch& patch, std::vector<int> terms) {
  std::ranges::stable_sort(terms, {}, [&](int t) { return -patch.Log2Supremum(t); });
  // Independent hyperplanes always meet. Other reductions are tried at 0 alone.
  HenselSystem linear = Choose(patch, terms, [](const Reduction& r) { return r.degree() == 1; });
  if (linear.covers_all) return linear;
  HenselSystem at_zero =
      Choose(patch, terms, [](const Reduction& r) { return r.terms[0].first.degree() == 1; });
  return at_zero.covers_all || at_zero.factors.size() > linear.factors.size() ? at_zero : linear;
}

std::vector<Element> LiftZero(const Patch& patch, const HenselSystem& system, const Real& tolerance,
                              int precision, const Budget& budget) {
  const FactoredSum& sum = patch.sum();
  const Field& field = sum.levels.field();
  const double digit_bits = field.base().Log2() * field.step().ToDouble();
  double least_power = 1;
  for (const int t : patch.open_terms()) {
    for (const auto& [factor, power] : sum.terms[t].powers)
      least_power = std::min(least_power, power.ToDouble());
  }
  int64_t widest = 0;
  for (int i = 0; i < sum.dimension; ++i) widest = std::min(widest, patch.Radius(i));
  const double needed =
      std::min(field.is_q_p() ? 1e6 : 4000,
               std::max((patch.log2_open() - tolerance.Log2()) / least_power / digit_bits + 2,
                        precision * field.ramification().ToDouble() - static_cast<double>(widest)));
  const double for_fractions = (field.is_padic() ? kReconstructionBits : kReconstructionBits / 4) /
                               std::log2(field.residue_field().size());
  const auto digits = static_cast<int64_t>(std::ceil(std::max(needed, for_fractions)));
  const auto [y, exact] = Newton(patch, system, digits, budget);
  std::vector<Element> x = patch.At(y);
  if (exact || budget.OutOfTime()) return x;

  const auto is_zero = [&](const std::vector<Element>& point) {
    return std::ranges::all_of(system.factors,
                               [&](int factor) { return sum.factors[factor](point).is_zero(); });
  };
  if (is_zero(x)) return x;
  const int64_t tried = field.is_padic() ? digits : std::min(digits, kFractionDigits);
  const auto known = [&](int i) {
    return patch.Radius(i) == kInfiniteLevel ? kInfiniteLevel : patch.Radius(i) + tried;
  };
  if (const auto simple = Reconstruct(field, x, known); simple && is_zero(*simple)) return *simple;
  // On a variety of positive dimension, it is the patch's own coordinates that have simple values.
  if (const auto simple = Reconstruct(field, y, [tried](int) { return tried; });
      simple && is_zero(patch.At(*simple)))
    return patch.At(*simple);

  // The zero is irrational. Cut it to the fewest digits that keep the loss low enough.
  const Real enough = system.covers_all ? patch.bound() + tolerance : sum.Loss(x);
  const auto first = static_cast<int64_t>(precision * field.ramification().ToDouble());
  for (int64_t level = first; level < first + digits + patch.depth() && !budget.OutOfTime();
       level += 1 + (level - first) / 4) {
    std::vector<Element> shorter = x;
    for (int i = 0; i < sum.dimension; ++i) {
      if (patch.Radius(i) != kInfiniteLevel)
        shorter[i] = field.Truncate(x[i], std::max(level, patch.Radius(i)) * field.step());
    }
    if (sum.Loss(shorter) <= enough) return shorter;
  }
  return x;
}

std::optional<std::vector<Element>> GuessPoint(const Patch& patch) {
  return Reconstruct(patch.sum().levels.field(),
                     patch.At(std::vector<Element>(patch.sum().dimension)),
                     [&](int i) { return patch.Radius(i); });
}

}  // namespace polydisc::internal
