#include "search/internal/polynomial/patch.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "search/internal/factor.h"

namespace polydisc::internal {

FactoredSum FactoredSum::Of(const Field& field, int dimension,
                            const std::vector<AbsoluteTerm>& terms) {
  FactoredSum sum{Levels(field), dimension, {}, {}};
  absl::flat_hash_map<std::string, int> numbers;
  for (const AbsoluteTerm& given : terms) {
    Term& term = sum.terms.emplace_back();
    term.weight = given.weight;
    for (const auto& [f, power] : given.factors) {
      // The supremum on the Gauss point is multiplicative, so it tells the constant that is left.
      const Polydisc gauss = Polydisc::Gauss(field, dimension);
      Magnitude constant = f.Abs(gauss);
      for (const auto& [part, exponent] : Factor(f)) {
        std::vector<Polynomial::Term> monic =
            (part * part.terms().back().coefficient.Inverse()).terms();
        std::vector<Element> coefficients;
        coefficients.reserve(monic.size());
        for (const Polynomial::Term& t : monic) coefficients.push_back(t.coefficient);
        sum.levels.ClearDenominators(absl::MakeSpan(coefficients));
        for (size_t i = 0; i < monic.size(); ++i) monic[i].coefficient = coefficients[i];
        const Polynomial g = field.is_padic() ? Polynomial(field, std::move(monic)) : part;
        constant = constant * g.Abs(gauss).Pow(-exponent);
        const auto [entry, added] = numbers.try_emplace(g.ToString(), sum.factors.size());
        if (added) sum.factors.push_back(g);
        term.powers.emplace_back(entry->second, power * exponent);
      }
      term.weight *= constant.Pow(power).absolute();
    }
  }
  return sum;
}

Real FactoredSum::Value(const Term& term, absl::Span<const int64_t> factor_levels) const {
  Rational total;
  for (const auto& [factor, power] : term.powers) {
    if (factor_levels[factor] == kInfiniteLevel) return 0;
    total.AddProduct(power, factor_levels[factor]);
  }
  return term.weight * Real::Power(levels.field().base(), -total / levels.field().ramification());
}

Real FactoredSum::Loss(absl::Span<const Element> x) const {
  std::vector<int64_t> factor_levels;
  factor_levels.reserve(factors.size());
  for (const Polynomial& f : factors) factor_levels.push_back(levels.Of(f(x)));
  Real loss;
  for (const Term& term : terms) loss += Value(term, factor_levels);
  return loss;
}

Patch::Patch(const FactoredSum& sum, const Polydisc& region)
    : sum_(&sum), factors_(sum.factors.size()), factor_levels_(sum.factors.size()) {
  const Field& field = sum.levels.field();
  std::vector<Element> scales;
  for (int i = 0; i < sum.dimension; ++i) {
    scales.push_back(region[i].is_point()
                         ? Element()
                         : field.Monomial(region[i].radius().CeilValuation(field.step())));
    x_.push_back(std::make_shared<const Polynomial>(
        Polynomial::Variable(field, i).Shift(i, region[i].center(), scales[i])));
  }
  for (int k = 0; k < std::ssize(sum.factors); ++k) {
    Polynomial f = sum.factors[k];
    for (const int i : f.Variables()) f = f.Shift(i, region[i].center(), scales[i]);
    SetFactor(k, std::move(f));
  }
  for (int t = 0; t < std::ssize(sum.terms); ++t) {
    const auto vanishes = [this](const auto& power) {
      return factor_levels_[power.first] == kInfiniteLevel;
    };
    if (std::ranges::none_of(sum.terms[t].powers, vanishes)) open_terms_.push_back(t);
  }
  CloseTerms();
}

void Patch::SetFactor(int factor, Polynomial f) {
  const Levels& levels = sum_->levels;
  absl::InlinedVector<int64_t, 32> term_levels;
  for (const Polynomial::Term& term : f.terms()) term_levels.push_back(levels.Of(term.coefficient));
  const int64_t least = f.is_zero() ? kInfiniteLevel : std::ranges::min(term_levels);
  factor_levels_[factor] = f.is_zero() ? least : factor_levels_[factor] + least;
  Reduction reduction;
  for (size_t i = 0; i < term_levels.size(); ++i) {
    if (term_levels[i] == least)
      reduction.terms.emplace_back(f.terms()[i].monomial,
                                   levels.Leading(f.terms()[i].coefficient, least));
  }
  factors_[factor] = nullptr;
  if (f.is_zero() || reduction.degree() == 0) return;
  if (least != 0) f = std::move(f) * levels.Power(-least);
  factors_[factor] = std::make_shared<const Local>(Local{std::move(f), std::move(reduction)});
}

double Patch::Log2Supremum(int term) const {
  const Field& field = sum_->levels.field();
  double total = 0;
  for (const auto& [factor, power] : sum_->terms[term].powers)
    total += power.ToDouble() * static_cast<double>(factor_levels_[factor]);
  return sum_->terms[term].weight.Log2() -
         total / field.ramification().ToDouble() * field.base().Log2();
}

void Patch::CloseTerms() {
  log2_open_ = -HUGE_VAL;
  std::erase_if(open_terms_, [this](int t) {
    const FactoredSum::Term& term = sum_->terms[t];
    if (std::ranges::none_of(
            term.powers, [this](const auto& power) { return factors_[power.first] != nullptr; })) {
      bound_ += sum_->Value(term, factor_levels_);
      return true;
    }
    const auto [low, high] = std::minmax({log2_open_, Log2Supremum(t)});
    log2_open_ = high + std::log2(1 + std::exp2(low - high));
    return false;
  });
}

std::vector<Element> Patch::At(absl::Span<const Element> y) const {
  std::vector<Element> x;
  x.reserve(x_.size());
  for (const auto& coordinate : x_) x.push_back((*coordinate)(y));
  return x;
}

int64_t Patch::Radius(int i) const {
  int64_t radius = kInfiniteLevel;
  for (const Polynomial::Term& term : x_[i]->terms()) {
    if (term.monomial.degree() == 1) radius = std::min(radius, sum_->levels.Of(term.coefficient));
  }
  return radius;
}

std::optional<Real> Patch::LossAtOrigin(double log2_room) const {
  Patch at_origin = *this;
  for (size_t k = 0; k < factors_.size(); ++k) {
    if (factors_[k] == nullptr) continue;
    const int64_t level = sum_->levels.Of(factors_[k]->polynomial.constant_term());
    at_origin.factor_levels_[k] = level == kInfiniteLevel ? level : factor_levels_[k] + level;
  }
  for (const int t : open_terms_) {
    if (at_origin.Log2Supremum(t) > log2_room + 1e-3) return std::nullopt;
  }
  for (const int t : open_terms_)
    at_origin.bound_ += sum_->Value(sum_->terms[t], at_origin.factor_levels_);
  return at_origin.bound_;
}

Patch Patch::Restrict(int j, Digit digit, absl::Span<const std::pair<int, Digit>> slopes) const {
  const Field& field = sum_->levels.field();
  const Element constant = field.FromDigit(digit);
  const Element pi = sum_->levels.Power(1);
  std::vector<Polynomial::Term> terms = {{{}, constant}, {Monomial::Of(j), pi}};
  for (const auto& [other, slope] : slopes)
    terms.push_back({Monomial::Of(other), field.FromDigit(slope)});
  const Polynomial replacement(field, std::move(terms));
  const auto moved = [&](const Polynomial& f) {
    return slopes.empty() ? f.Shift(j, constant, pi) : f.Substitute(j, replacement);
  };
  Patch child = *this;
  ++child.depth_;
  for (auto& coordinate : child.x_) {
    if (coordinate->DegreeIn(j) > 0)
      coordinate = std::make_shared<const Polynomial>(moved(*coordinate));
  }
  for (int k = 0; k < std::ssize(factors_); ++k) {
    if (factors_[k] != nullptr && factors_[k]->polynomial.DegreeIn(j) > 0)
      child.SetFactor(k, moved(factors_[k]->polynomial));
  }
  child.CloseTerms();
  return child;
}

Patch Patch::Pin(int factor) const {
  Patch child = *this;
  ++child.depth_;
  child.factors_[factor] = nullptr;
  child.CloseTerms();
  return child;
}

int64_t Patch::Bytes() const {
  auto bytes = static_cast<int64_t>(400 + 24 * factors_.size() + 300 * x_.size());
  for (const auto& factor : factors_) {
    if (factor == nullptr) continue;
    const std::vector<Polynomial::Term>& terms = factor->polynomial.terms();
    bytes +=
        200 + std::ssize(terms) *
                  (160 + (terms.front().coefficient.Bits() + terms.back().coefficient.Bits()) / 8);
  }
  return bytes;
}

}  // namespace polydisc::internal
