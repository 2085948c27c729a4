#include "search/internal/polynomial/change_of_variables.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "search/internal/equations/arithmetic.h"
#include "search/internal/factoring.h"
#include "search/internal/polynomial/reduction.h"

namespace polydisc::internal {
namespace {

constexpr int kMostNewVariables = 3;
constexpr size_t kMostCandidates = 24;
constexpr size_t kMostTerms = 2000;
constexpr int kHighestDegree = 40;

// The symbols that it takes to write f.
int64_t Length(const Polynomial& f) {
  int64_t length = 0;
  for (const Polynomial::Term& term : f.terms()) length += 1 + term.monomial.degree();
  return length;
}

Polynomial LiftDigits(const Field& field, const Reduction& reduction) {
  std::vector<Polynomial::Term> terms;
  terms.reserve(reduction.terms.size());
  for (const auto& [monomial, digit] : reduction.terms)
    terms.push_back({monomial, NearestLift(field, digit)});
  return Polynomial(field, std::move(terms));
}

// A reduction tells only the first digit of h. If f = c * h^e + d * h^(e - 1) + ... with a constant
// c, then h + d / (e * c) is a better root: it completes the power, as one completes a square.
Polynomial CompletePower(const Polynomial& f, Polynomial h, int u) {
  const Field& field = f.field();
  for (int round = 0; round < 8 && h.degree() > 1; ++round) {
    const Polynomial rewritten = Rewrite(f, h, u);
    int e = rewritten.DegreeIn(u);
    while (e > 1 && rewritten.Coefficient(Monomial::Of(u, e)).is_zero()) --e;
    const Element scale =
        field.FromRational(e) * rewritten.Coefficient(Monomial::Of(u, std::max(e, 0)));
    std::vector<Polynomial::Term> d;
    for (const auto& [monomial, c] : rewritten.terms()) {
      if (monomial.exponent(u) == e - 1) d.push_back({monomial.With(u, 0), c});
    }
    if (e < 2 || scale.is_zero() || d.empty()) break;
    h = h + Polynomial(field, std::move(d)) * scale.Inverse();
  }
  return h;
}

// Polynomials of which f may hold a power. A poor guess costs only the time to try it.
std::vector<Polynomial> Candidates(const Levels& levels, const Polynomial& f, int u,
                                   const Budget& budget) {
  std::vector<Polynomial> found;
  if (f.degree() < 4 || f.degree() > kHighestDegree || f.terms().size() > kMostTerms) return found;
  const Field& field = levels.field();
  const Reduction reduction = Reduction::Of(levels, f, LeastLevel(levels, f));
  if (reduction.degree() > 1) {
    for (const auto& [factor, multiplicity] :
         FactorReduction(field.residue_field(), reduction)
             .value_or(std::vector<std::pair<Reduction, int>>())) {
      if (factor.degree() < 2) continue;
      if (multiplicity > 1) {
        found.push_back(LiftDigits(field, factor));
        found.push_back(CompletePower(f, found.back(), u));
      }
      for (const Reduction& part : ConjugateParts(field.residue_field(), factor))
        found.push_back(LiftDigits(field, part));
    }
  }
  // If f is h^2 * r plus something without one of the variables, h divides that derivative.
  for (const int variable : f.Variables()) {
    if (budget.OutOfTime() || found.size() > kMostCandidates) break;
    for (PolynomialPower& factor : Factor(f.Derivative(variable)))
      found.push_back(std::move(factor.polynomial));
  }
  std::erase_if(found, [&](const Polynomial& h) {
    return h.degree() < 2 || 2 * h.degree() > f.degree() || h.Variables().size() < 2;
  });
  return found;
}

// The candidate that makes the factors shortest. It is scaled so that its values are in O. The
// bound needs that, since u ranges only over O and must be able to equal it.
std::optional<Polynomial> BestCandidate(const FactoredSum& sum, size_t factors,
                                        const Budget& budget) {
  const int u = sum.dimension;
  std::optional<Polynomial> best;
  int64_t best_gain = 0;
  size_t tried = 0;
  for (size_t k = 0; k < factors && tried < kMostCandidates; ++k) {
    for (const Polynomial& h : Candidates(sum.levels, sum.factors[k], u, budget)) {
      ++tried;
      int64_t gain = 0;
      bool has_power = false;
      for (size_t other = 0; other < factors && !budget.OutOfTime(); ++other) {
        const Polynomial rewritten = Rewrite(sum.factors[other], h, u);
        gain += std::max<int64_t>(0, Length(sum.factors[other]) - Length(rewritten));
        has_power |= rewritten.DegreeIn(u) > 1;
      }
      if (!has_power || gain <= best_gain) continue;
      best_gain = gain;
      best = h * sum.levels.Power(-LeastLevel(sum.levels, h));
    }
  }
  return best;
}

}  // namespace

Polynomial Rewrite(const Polynomial& f, const Polynomial& h, int u) {
  const Polynomial::Term& lead =
      *std::ranges::max_element(h.terms(), GradedOrder(), &Polynomial::Term::monomial);
  const Polynomial replacement =
      (Polynomial::Variable(f.field(), u) - h + Polynomial(f.field(), {lead})) *
      lead.coefficient.Inverse();
  std::map<Monomial, Element, GradedOrder> left;
  for (const auto& [monomial, c] : f.terms()) left.emplace(monomial, c);
  std::vector<Polynomial::Term> done;
  for (size_t work = 0; !left.empty(); work += replacement.terms().size()) {
    if (work > 100 * kMostTerms) return f;
    auto top = left.extract(std::prev(left.end()));
    if (top.mapped().is_zero()) continue;
    if (const std::optional<Monomial> rest = Quotient(top.key(), lead.monomial)) {
      for (const auto& [monomial, c] : replacement.terms())
        left[monomial * *rest].AddProduct(c, top.mapped());
    } else {
      done.push_back({top.key(), std::move(top.mapped())});
    }
  }
  return Polynomial(f.field(), std::move(done));
}

std::optional<FactoredSum> ChangeVariables(const FactoredSum& sum, const Budget& budget) {
  // A link should cost more than the other terms can gain when u moves away from what it stands
  // for. A factor with a power up to 1 changes by about |change of u|^power at most, so the link
  // gets the least power and far more than the total weight. No bound rests on this choice.
  Real link_weight;
  Rational link_power = 1;
  for (const FactoredSum::Term& term : sum.terms) {
    link_weight = std::max(link_weight, term.weight * (1024 * sum.terms.size()));
    for (const auto& [factor, power] : term.powers) link_power = std::min(link_power, power);
  }
  FactoredSum changed = sum;
  while (changed.dimension < sum.dimension + kMostNewVariables) {
    const std::optional<Polynomial> h = BestCandidate(changed, sum.factors.size(), budget);
    if (!h) break;
    const int u = changed.dimension++;
    for (size_t k = 0; k < sum.factors.size(); ++k) {
      Polynomial rewritten = Rewrite(changed.factors[k], *h, u);
      if (Length(rewritten) < Length(changed.factors[k])) changed.factors[k] = std::move(rewritten);
    }
    changed.terms.push_back(
        {link_weight, {{static_cast<int>(changed.factors.size()), link_power}}, /*is_link=*/true});
    changed.factors.push_back(Polynomial::Variable(h->field(), u) - *h);
  }
  if (changed.dimension == sum.dimension) return std::nullopt;
  return changed;
}

}  // namespace polydisc::internal
