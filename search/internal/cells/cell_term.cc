#include "search/internal/cells/cell_term.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "search/internal/polynomial/reduction.h"
#include "search/roots.h"

namespace polydisc::internal {
namespace {

using Kind = TermSize::Kind;

// Levels stay below 2^32, so exponents fit the 48 bits of term_prices.h if the powers are multiples
// of one fraction and come to at most this many of it.
constexpr int64_t kMostStepsInPowers = 1 << 14;

// A term is written out around a centre only if that takes at most this many multiplications.
constexpr double kMostMultiplications = 1 << 14;

// With more digits than this, cutting them off one at a time is slower than factoring a reduction.
constexpr uint64_t kMostDigitsToCut = 16;

Rational CommonPower(const AbsoluteTerm& term) {
  Rational common = term.factors[0].power;
  for (size_t k = 1; k < term.factors.size(); ++k) common = Gcd(common, term.factors[k].power);
  return common;
}

// Adds coefficient * monomial to the sum, with value(i) in the place of variable i.
template <typename Value>
void AddMonomial(const Element& coefficient, const Monomial& monomial, const Value& value,
                 Element& sum) {
  const absl::Span<const Monomial::Power> powers = monomial.powers();
  if (monomial.degree() == 0) {
    sum += coefficient;
  } else if (monomial.degree() == 1) {
    sum.AddProduct(coefficient, value(powers[0].variable));
  } else {
    Element product = coefficient;
    for (const auto& [i, exponent] : powers)
      product *= exponent == 1 ? value(i) : value(i).Pow(exponent);
    sum += product;
  }
}

// Whether its monomials are all the products of some powers of each variable, as they are in a
// product of polynomials in one variable each.
bool HasShapeOfProduct(const Reduction& reduction, const std::vector<int>& variables) {
  double products = 1;
  for (const int i : variables) {
    Scope exponents;
    for (const auto& [monomial, digit] : reduction.terms) {
      if (std::ranges::count(exponents, monomial.exponent(i)) == 0)
        exponents.push_back(monomial.exponent(i));
    }
    products *= static_cast<double>(exponents.size());
  }
  return products == static_cast<double>(reduction.terms.size());
}

// False only if the reduction has no zero among the digits that the cells allow.
bool MayVanish(const ResidueField& field, const Reduction& reduction,
               absl::Span<const Cell* const> cells) {
  const std::vector<int> variables = reduction.Variables();
  if (reduction.terms.size() == 1)
    return std::ranges::any_of(variables, [&](int i) { return cells[i]->Allows(0); });
  if (variables.size() == 1) {
    return std::ranges::any_of(reduction.Roots(field),
                               [&](Digit root) { return cells[variables[0]]->Allows(root); });
  }
  if (field.size() <= kMostDigitsToCut || !HasShapeOfProduct(reduction, variables)) return true;
  const auto factors = FactorReduction(field, reduction);
  return !factors || std::ranges::any_of(*factors, [&](const auto& factor) {
    return factor.first.Variables().size() > 1 || MayVanish(field, factor.first, cells);
  });
}

// One of the largest terms of a polynomial around the centres of some cells.
struct LargeTerm {
  const Monomial* shift;
  Element coefficient;
  int64_t level;  // Of the coefficient.
};

// The same for the reduction that these terms make up, in the variables whose cells are not far.
bool MayVanish(const Levels& levels, absl::Span<const LargeTerm> terms,
               absl::Span<const Cell* const> cells) {
  const ResidueField& field = levels.field().residue_field();
  const auto digit = [&](const LargeTerm& term) {
    return levels.Leading(term.coefficient, term.level);
  };
  const Monomial& last = *terms.back().shift;
  if (last.degree() == 0) return false;
  if (const Cell& cell = *cells[last.powers()[0].variable]; last.degree() == 1 && !cell.is_far()) {
    // Most reductions are linear, and need no more than this.
    if (cell.without.empty() || (terms.size() > 1 && terms[terms.size() - 2].shift->degree() > 0))
      return true;
    return cell.Allows(terms.size() == 1 ? 0
                                         : field.Multiply(field.Negate(digit(terms[0])),
                                                          field.Inverse(digit(terms[1]))));
  }
  Reduction reduction;
  for (const LargeTerm& term : terms) {
    Monomial near = *term.shift;
    for (const Monomial::Power& power : term.shift->powers()) {
      if (cells[power.variable]->is_far()) near = near.With(power.variable, 0);
    }
    reduction.terms.emplace_back(std::move(near), digit(term));
  }
  std::ranges::sort(reduction.terms,
                    [](const auto& a, const auto& b) { return a.first < b.first; });
  return MayVanish(field, reduction, cells);
}

// The size of a product, given those of two factors.
TermSize Times(const TermSize& a, const TermSize& b) {
  if (a.kind == Kind::kZero || b.kind == Kind::kZero) return {};
  const auto [low, high] = std::minmax(a.kind, b.kind);
  if (high == Kind::kUnknown || (low == Kind::kAtMost && high == Kind::kAtLeast))
    return {Kind::kUnknown};
  return {high, a.exponent + b.exponent};
}

}  // namespace

Scope UnknownsOf(const AbsoluteTerm& term) {
  Scope unknowns;
  for (const AbsoluteTerm::Factor& factor : term.factors) {
    for (const Polynomial::Term& own : factor.polynomial.terms()) {
      for (const Monomial::Power& x : own.monomial.powers()) unknowns.push_back(x.variable);
    }
  }
  std::ranges::sort(unknowns);
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  return unknowns;
}

bool CellTerm::Fits(const AbsoluteTerm& term) {
  Rational powers = 0;
  double multiplications = 0;
  for (const auto& [f, power] : term.factors) {
    powers += power;
    for (const Polynomial::Term& own : f.terms()) {
      double shifts = 1;
      for (const Monomial::Power& x : own.monomial.powers()) shifts *= x.exponent + 1.0;
      multiplications += shifts * own.monomial.degree();
    }
  }
  return multiplications <= kMostMultiplications &&
         powers <= CommonPower(term) * kMostStepsInPowers;
}

CellTerm::CellTerm(const Field& field, const AbsoluteTerm& term)
    : unknowns_(UnknownsOf(term)),
      weight_(term.weight),
      step_(CommonPower(term)),
      log2_weight_(weight_.Log2()) {
  for (const auto& [f, power] : term.factors) {
    std::vector<Piece> pieces;
    pieces.reserve(f.terms().size() * (f.degree() + 1));
    for (const auto& [monomial, coefficient] : f.terms()) {
      const size_t first = pieces.size();
      pieces.push_back({{}, {}, coefficient});
      // The binomial theorem, for one variable at a time.
      for (const auto& [variable, n] : monomial.powers()) {
        const auto i =
            static_cast<int>(std::ranges::lower_bound(unknowns_, variable) - unknowns_.begin());
        for (size_t j = first, end = pieces.size(); j < end; ++j) {
          Rational binomial = n;
          for (int k = 1; k <= n; ++k) {
            pieces.push_back({pieces[j].shift.With(i, k), pieces[j].rest.With(i, n - k),
                              pieces[j].coefficient * field.FromRational(binomial)});
            if (k < n) binomial *= Rational(n - k, k + 1);
          }
          pieces[j].rest = pieces[j].rest.With(i, n);
        }
      }
    }
    std::ranges::sort(pieces, [](const Piece& a, const Piece& b) { return a.shift < b.shift; });
    factors_.push_back({std::move(pieces), power == step_ ? 1 : *(power / step_).ToInt64()});
  }
  if (field.ramification() != 1) step_ *= field.step();
  log2_step_ = step_.ToDouble() * field.base().Log2();
}

// A far cell is taken at its smallest size first. If the largest terms there have the highest power
// of its variable, they stay the largest as the variable grows, and |f| grows with them.
TermSize CellTerm::FactorOn(const Factor& factor, const Levels& levels,
                            absl::Span<const Cell* const> cells) {
  const auto center = [&](int i) -> const Element& { return cells[i]->center; };
  absl::InlinedVector<LargeTerm, 4> largest;
  int64_t least = kInfiniteLevel;
  Monomial far;  // The highest power of each far variable.
  for (auto piece = factor.pieces.begin(); piece != factor.pieces.end();) {
    const Monomial& shift = piece->shift;
    const bool moves = std::ranges::none_of(
        shift.powers(), [&](const Monomial::Power& x) { return cells[x.variable]->is_point(); });
    Element sum;
    for (; piece != factor.pieces.end() && piece->shift == shift; ++piece) {
      if (moves) AddMonomial(piece->coefficient, piece->rest, center, sum);
    }
    if (sum.is_zero()) continue;
    const int64_t own = levels.Of(sum);
    int64_t level = own;
    for (const auto& [i, exponent] : shift.powers()) {
      level += exponent * cells[i]->level;
      if (cells[i]->is_far() && exponent > far.exponent(i)) far = far.With(i, exponent);
    }
    if (level < least) largest.clear();
    least = std::min(least, level);
    if (level == least) largest.push_back({&shift, std::move(sum), own});
  }
  if (largest.empty()) return {};
  for (const auto& [i, exponent] : far.powers()) {
    for (const LargeTerm& term : largest) {
      if (term.shift->exponent(i) < exponent) return {Kind::kUnknown};
    }
  }
  const bool may_vanish = MayVanish(levels, largest, cells);
  if (far.degree() > 0 && may_vanish) return {Kind::kUnknown};
  return {far.degree() > 0 ? Kind::kAtLeast
          : may_vanish     ? Kind::kAtMost
                           : Kind::kExactly,
          least * factor.power};
}

TermSize CellTerm::On(const Levels& levels, absl::Span<const Cell* const> cells) const {
  TermSize size{Kind::kExactly};
  for (const Factor& factor : factors_) size = Times(size, FactorOn(factor, levels, cells));
  return size;
}

TermSize CellTerm::At(const Levels& levels, absl::Span<const Element* const> values) const {
  TermSize size{Kind::kExactly};
  for (const auto& [pieces, power] : factors_) {
    Element sum;
    for (const Piece& piece : pieces) {
      if (piece.shift.degree() > 0) break;
      AddMonomial(
          piece.coefficient, piece.rest, [&](int i) -> const Element& { return *values[i]; }, sum);
    }
    if (sum.is_zero()) return {};
    size.exponent += levels.Of(sum) * power;
  }
  return size;
}

std::optional<Element> CellTerm::Root(const Levels& levels, absl::Span<const Element* const> values,
                                      int position, const Cell& cell,
                                      absl::FunctionRef<int()> precision) const {
  const Element zero;
  const auto value = [&](int i) -> const Element& { return i == position ? zero : *values[i]; };
  for (const Factor& factor : factors_) {
    absl::InlinedVector<Element, 2> coefficients;
    for (const auto& [shift, rest, coefficient] : factor.pieces) {
      if (shift.degree() != shift.exponent(position)) continue;
      coefficients.resize(shift.degree() + 1);
      if (rest.exponent(position) == 0) AddMonomial(coefficient, rest, value, coefficients.back());
    }
    while (!coefficients.empty() && coefficients.back().is_zero()) coefficients.pop_back();
    if (coefficients.size() == 2) {
      Element root = -coefficients[0] / coefficients[1];
      if (cell.Contains(levels, root)) return root;
    } else if (coefficients.size() > 2) {
      const absl::StatusOr<std::vector<polydisc::Root>> roots =
          FindRoots(Polynomial::Univariate(levels.field(), coefficients), precision());
      for (const polydisc::Root& root : roots.value_or(std::vector<polydisc::Root>())) {
        if (cell.Contains(levels, root.disc.center())) return root.disc.center();
      }
    }
  }
  return std::nullopt;
}

}  // namespace polydisc::internal
