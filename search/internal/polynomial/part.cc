#include "search/internal/polynomial/part.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// Shifting one variable at a time sorts the terms once for each. With many variables and a low
// degree it is quicker to multiply every term out, and sort once.
constexpr size_t kFewestToExpand = 6;
constexpr int kHighestDegreeToExpand = 3;

bool Mixes(const Polynomial& affine) {
  return affine.terms().size() > (affine.constant_term().is_zero() ? 1 : 2);
}

// f with each variable that has a replacement replaced. Nothing if it has none of those.
std::optional<Polynomial> Expanded(const Polynomial& f,
                                   const std::vector<const Polynomial*>& replacements) {
  bool changed = false;
  std::vector<Polynomial::Term> terms;
  for (const Polynomial::Term& term : f.terms()) {
    const size_t first = terms.size();
    terms.push_back(term);
    for (const auto& [j, exponent] : term.monomial.powers()) {
      if (replacements[j] == nullptr) continue;
      changed = true;
      const Element constant = replacements[j]->constant_term();
      const Element& scale = replacements[j]->terms().back().coefficient;
      for (int e = 0; e < exponent; ++e) {
        for (size_t k = terms.size(); k-- > first;) {
          if (!constant.is_zero()) {
            const Monomial& monomial = terms[k].monomial;
            terms.push_back(
                {monomial.With(j, monomial.exponent(j) - 1), terms[k].coefficient * constant});
          }
          terms[k].coefficient *= scale;
        }
      }
    }
  }
  return changed ? std::optional(Polynomial(f.field(), std::move(terms))) : std::nullopt;
}

}  // namespace

std::optional<Part> Part::Of(const FactoredSum& sum, const Polydisc& region, const Budget& budget) {
  Part part(sum);
  if (!part.Start(region, budget)) return std::nullopt;
  return part;
}

bool Part::Start(const Polydisc& region, const Budget& budget) {
  const FactoredSum& sum = *sum_;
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
    for (const int i : f.Variables()) {
      if (region[i].center().is_zero() && scales[i] == field.One()) continue;
      if (budget.OutOfTime()) return false;
      f = f.Shift(i, region[i].center(), scales[i]);
    }
    SetFactor(k, std::move(f));
  }
  for (int t = 0; t < std::ssize(sum.terms); ++t) {
    const auto vanishes = [this](const auto& power) {
      return factor_levels_[power.first] == kInfiniteLevel;
    };
    if (std::ranges::none_of(sum.terms[t].powers, vanishes)) open_terms_.push_back(t);
  }
  // A term with a factor that is 0 all over the region is gone, and its other factors go with it.
  std::vector<std::shared_ptr<const Local>> used(factors_.size());
  for (const int t : open_terms_) {
    for (const auto& [factor, power] : sum.terms[t].powers) used[factor] = factors_[factor];
  }
  factors_ = std::move(used);
  CloseTerms();
  return true;
}

void Part::SetFactor(int factor, Polynomial f) {
  const Levels& levels = sum_->levels;
  const int64_t least = LeastLevel(levels, f);
  factor_levels_[factor] = f.is_zero() ? least : factor_levels_[factor] + least;
  Reduction reduction = Reduction::Of(levels, f, least);
  const bool has_fallen =
      factors_[factor] != nullptr && (least > 0 || factors_[factor]->has_fallen);
  factors_[factor] = nullptr;
  if (f.is_zero() || reduction.degree() == 0) return;
  if (least != 0) f = std::move(f) * levels.Power(-least);
  factors_[factor] =
      std::make_shared<const Local>(Local{std::move(f), std::move(reduction), has_fallen});
}

double Part::Log2Supremum(int term) const {
  const Field& field = sum_->levels.field();
  double total = 0;
  for (const auto& [factor, power] : sum_->terms[term].powers)
    total += power.ToDouble() * static_cast<double>(factor_levels_[factor]);
  return sum_->terms[term].weight.Log2() -
         total / field.ramification().ToDouble() * field.base().Log2();
}

void Part::CloseTerms() {
  log2_open_ = -HUGE_VAL;
  std::erase_if(open_terms_, [this](int t) {
    const FactoredSum::Term& term = sum_->terms[t];
    if (std::ranges::none_of(
            term.powers, [this](const auto& power) { return factors_[power.first] != nullptr; })) {
      bound_ += Supremum(t);
      return true;
    }
    const auto [low, high] = std::minmax({log2_open_, Log2Supremum(t)});
    log2_open_ = high + std::log2(1 + std::exp2(low - high));
    return false;
  });
}

std::vector<Element> Part::At(absl::Span<const Element> y) const {
  std::vector<Element> x;
  x.reserve(x_.size());
  for (const auto& coordinate : x_) x.push_back((*coordinate)(y));
  return x;
}

int64_t Part::Radius(int i) const {
  int64_t radius = kInfiniteLevel;
  for (const Polynomial::Term& term : x_[i]->terms()) {
    if (term.monomial.degree() == 1) radius = std::min(radius, sum_->levels.Of(term.coefficient));
  }
  return radius;
}

std::optional<Real> Part::LossAtOrigin(double log2_room) const {
  Part at_origin = *this;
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

FactoredSum Part::OpenTerms() const {
  FactoredSum open{sum_->levels, sum_->dimension, {}, {}};
  std::vector<int> numbers(factors_.size());
  for (size_t k = 0; k < factors_.size(); ++k) {
    numbers[k] = static_cast<int>(open.factors.size());
    if (factors_[k] != nullptr) open.factors.push_back(factors_[k]->polynomial);
  }
  for (const int t : open_terms_) {
    open.terms.push_back({Supremum(t), {}, sum_->terms[t].is_link});
    for (const auto& [factor, power] : sum_->terms[t].powers) {
      if (factors_[factor] != nullptr)
        open.terms.back().powers.emplace_back(numbers[factor], power);
    }
  }
  return open;
}

std::optional<Part> Part::Substitute(absl::Span<const std::pair<int, Polynomial>> replacements,
                                     const Budget& budget) const {
  bool in_time = true;
  std::vector<const Polynomial*> of_variables;
  if (replacements.size() >= kFewestToExpand &&
      std::ranges::none_of(replacements, [](const auto& one) { return Mixes(one.second); })) {
    of_variables.resize(sum_->dimension);
    for (const auto& [j, replacement] : replacements) of_variables[j] = &replacement;
  }
  // Nothing if f has none of the variables.
  const auto moved = [&](const Polynomial& f) {
    std::optional<Polynomial> result;
    if (!of_variables.empty() && f.degree() <= kHighestDegreeToExpand) {
      in_time = in_time && !budget.OutOfTime();
      return in_time ? Expanded(f, of_variables) : result;
    }
    for (const auto& [j, replacement] : replacements) {
      const Polynomial& from = result ? *result : f;
      if (from.DegreeIn(j) <= 0) continue;
      in_time = in_time && !budget.OutOfTime();
      if (!in_time) break;
      const Element constant = replacement.constant_term();
      result = Mixes(replacement) ? from.Substitute(j, replacement)
                                  : from.Shift(j, constant, replacement.terms().back().coefficient);
    }
    return result;
  };
  Part child = *this;
  ++child.depth_;
  for (auto& coordinate : child.x_) {
    if (std::optional<Polynomial> f = moved(*coordinate))
      coordinate = std::make_shared<const Polynomial>(*std::move(f));
  }
  for (int k = 0; k < std::ssize(factors_) && in_time; ++k) {
    if (factors_[k] == nullptr) continue;
    if (std::optional<Polynomial> f = moved(factors_[k]->polynomial))
      child.SetFactor(k, *std::move(f));
  }
  if (!in_time) return std::nullopt;
  child.CloseTerms();
  return child;
}

std::optional<Part> Part::Restrict(const Congruence& congruence, const Budget& budget) const {
  const Field& field = sum_->levels.field();
  std::vector<Polynomial::Term> terms = {
      {{}, field.FromDigit(congruence.digit)},
      {Monomial::Of(congruence.variable), sum_->levels.Power(1)}};
  for (const auto& [other, slope] : congruence.slopes)
    terms.push_back({Monomial::Of(other), field.FromDigit(slope)});
  const std::pair replacement(congruence.variable, Polynomial(field, std::move(terms)));
  return Substitute({&replacement, 1}, budget);
}

std::optional<Part> Part::Restrict(const Lattice& lattice, const Budget& budget) const {
  const Field& field = sum_->levels.field();
  const int n = sum_->dimension;
  // Old y_i is made of the new y_j with j >= i alone. So from the last variable back, a replacement
  // never brings in one that is still to be replaced.
  std::vector<std::pair<int, Polynomial>> replacements;
  for (int i = n - 1; i >= 0; --i) {
    std::vector<Element> slopes(n);
    for (int j = i; j < n; ++j) slopes[j] = lattice.basis[j][i];
    if (slopes[i] != field.One())
      replacements.emplace_back(i, Polynomial::Affine(field, slopes, lattice.origin[i]));
  }
  std::optional<Part> child = Substitute(replacements, budget);
  for (int i = 0; i < n && child; ++i)
    child->depth_ += static_cast<int>(sum_->levels.Of(lattice.basis[i][i]));
  return child;
}

Part Part::Pin(int factor) const {
  Part child = *this;
  ++child.depth_;
  child.factors_[factor] = nullptr;
  child.CloseTerms();
  return child;
}

Part Part::WithOpenFactors(std::vector<Polynomial> factors) const {
  Part copy = *this;
  for (size_t k = 0; k < factors.size(); ++k) {
    if (factors[k].is_zero()) std::erase(copy.open_terms_, open_terms_[k]);
    copy.SetFactor(sum_->terms[open_terms_[k]].powers[0].first, std::move(factors[k]));
  }
  copy.CloseTerms();
  return copy;
}

void Part::Describe(Digest& digest) const {
  for (const auto& x : x_) digest.Add(x->ToString());
  digest.AddAll(factor_levels_);
  for (const auto& local : factors_) digest.Add(local ? local->polynomial.ToString() : "");
}

int64_t Part::Bytes() const {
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
