#include "search/internal/polynomial/reduction.h"

#include <algorithm>
#include <list>

#include "absl/types/span.h"
#include "field/internal/residue_context.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

// Factoring takes milliseconds at these sizes, and grows quickly past them.
constexpr size_t kMostTermsToFactor = 2000;
constexpr int kHighestDegreeToFactor = 40;
constexpr size_t kVariablesInSample = 8;

// Each version of FLINT returns factors in its own order, and a search must not depend on that. So
// they are sorted by their terms, from the last.
bool IsEarlier(const Reduction& a, const Reduction& b) {
  return std::lexicographical_compare(a.terms.rbegin(), a.terms.rend(), b.terms.rbegin(),
                                      b.terms.rend());
}

// The ring's variables are `variables`, in order. Its field is the residue field, or else an
// extension of it if that is a prime field.
void ToFlint(const ResidueField& field, const Reduction& reduction,
             const std::vector<int>& variables, const fq_nmod_mpoly_ctx_struct* ring,
             FinitePolynomial& f) {
  FiniteElement c(ring->fqctx);
  std::vector<ulong> exponents(variables.size());
  for (const auto& [monomial, digit] : reduction.terms) {
    for (size_t i = 0; i < variables.size(); ++i) exponents[i] = monomial.exponent(variables[i]);
    if (field.degree() == 1) {
      fq_nmod_set_ui(c.get(), digit, ring->fqctx);
    } else {
      ResidueContext::Of(field).Set(c.get(), digit);
    }
    fq_nmod_mpoly_push_term_fq_nmod_ui(f.get(), c.get(), exponents.data(), ring);
  }
  fq_nmod_mpoly_sort_terms(f.get(), ring);
}

// digit_of(c) gives the digit for each coefficient.
template <typename DigitOf>
Reduction FromFlint(const fq_nmod_mpoly_struct* f, const std::vector<int>& variables,
                    const fq_nmod_mpoly_ctx_struct* ring, const DigitOf& digit_of) {
  Reduction reduction;
  FiniteElement c(ring->fqctx);
  std::vector<ulong> exponents(variables.size());
  for (slong t = 0; t < f->length; ++t) {
    fq_nmod_mpoly_get_term_coeff_fq_nmod(c.get(), f, t, ring);
    const Digit digit = digit_of(c.get());
    if (digit == 0) continue;
    fq_nmod_mpoly_get_term_exp_ui(exponents.data(), f, t, ring);
    Monomial monomial;
    for (size_t i = 0; i < variables.size(); ++i)
      monomial = monomial.With(variables[i], static_cast<int>(exponents[i]));
    reduction.terms.emplace_back(std::move(monomial), digit);
  }
  std::ranges::sort(reduction.terms,
                    [](const auto& a, const auto& b) { return a.first < b.first; });
  return reduction;
}

// Solves a linear reduction for its last variable.
Congruence HyperplaneOf(const ResidueField& field, const Reduction& linear) {
  const auto& terms = linear.terms;
  Congruence congruence{terms.back().first.powers()[0].variable};
  const Digit scale = field.Negate(field.Inverse(terms.back().second));
  for (size_t i = 0; i + 1 < terms.size(); ++i) {
    const Digit digit = field.Multiply(terms[i].second, scale);
    if (terms[i].first.degree() == 0) {
      congruence.digit = digit;
    } else {
      congruence.slopes.emplace_back(terms[i].first.powers()[0].variable, digit);
    }
  }
  return congruence;
}

// FLINT takes seconds over a dense polynomial in 80 variables, and cannot be interrupted. But put 0
// for most variables. If the degree stays, each factor keeps its own. So if what is left is
// irreducible, as it nearly always is, the whole is too.
bool HasIrreduciblePart(const ResidueField& field, const Reduction& whole) {
  std::vector<int> kept;
  const auto is_new = [&](Monomial::Power power) {
    return std::ranges::count(kept, power.variable) == 0;
  };
  Reduction part;
  for (auto term = whole.terms.rbegin(); term != whole.terms.rend(); ++term) {
    const absl::Span<const Monomial::Power> powers = term->first.powers();
    if (kept.size() + std::ranges::count_if(powers, is_new) > kVariablesInSample) continue;
    for (const Monomial::Power power : powers) {
      if (is_new(power)) kept.push_back(power.variable);
    }
  }
  for (const auto& term : whole.terms) {
    if (std::ranges::none_of(term.first.powers(), is_new)) part.terms.push_back(term);
  }
  if (part.terms.empty() || part.degree() < whole.degree()) return false;
  const auto factors = FactorReduction(field, part);
  return factors && factors->size() == 1 && factors->front().second == 1;
}

// Hyperplanes that hold the zeros of an irreducible reduction.
std::optional<std::vector<Congruence>> CoverIrreducible(const ResidueField& field,
                                                        const Reduction& h) {
  const std::vector<int> variables = h.Variables();
  if (h.degree() == 1 || variables.size() == 1) return CoverZeros(field, h);
  // The zeros of h are zeros of every part, so a cover for any one part will do.
  const std::vector<Reduction> parts = ConjugateParts(field, h);
  std::vector<const Reduction*> system;
  for (const Reduction& part : parts) {
    if (auto cover = CoverZeros(field, part)) return cover;
    system.push_back(&part);
  }
  const auto digits = system.size() > 1 ? Eliminate(field, system, variables) : std::nullopt;
  if (!digits) return std::nullopt;
  return FixDigit(variables[0], *digits);
}

// Looks for a zero of h at which the derivative along one variable is not 0, as a quick way to show
// that h does not split over an extension. If it did, each zero would lie on all the conjugate
// factors, so every derivative of their product would be 0 there. An h that does not split usually
// has many such zeros, and a few random lines find one far sooner than factoring would tell.
bool FindsSmoothZero(const ResidueField& field, const Reduction& h) {
  const std::vector<int> variables = h.Variables();
  Random random(1);
  std::vector<Digit> point(variables.back() + 1);
  for (int attempt = 0; attempt < 6; ++attempt) {
    const int free = variables[attempt % variables.size()];
    for (Digit& digit : point) digit = random.Below(field.size());
    std::vector<Digit> line(h.degree() + 1);
    for (auto [monomial, digit] : h.terms) {
      for (const auto& [i, exponent] : monomial.powers()) {
        if (i != free) digit = field.Multiply(digit, field.Pow(point[i], exponent));
      }
      line[monomial.exponent(free)] = field.Add(line[monomial.exponent(free)], digit);
    }
    while (!line.empty() && line.back() == 0) line.pop_back();
    if (line.size() < 2) continue;
    for (const Digit root : field.Roots(line)) {
      Digit slope = 0;
      for (size_t e = line.size() - 1; e > 0; --e)
        slope = field.Add(field.Multiply(slope, root), field.Multiply(line[e], e % field.prime()));
      if (slope != 0) return true;
    }
  }
  return false;
}

}  // namespace

Reduction Reduction::Of(const Levels& levels, const Polynomial& f, int64_t level) {
  Reduction reduction;
  for (const auto& [monomial, c] : f.terms()) {
    if (levels.Of(c) == level) reduction.terms.emplace_back(monomial, levels.Leading(c, level));
  }
  return reduction;
}

std::vector<int> Reduction::Variables() const {
  std::vector<int> variables;
  for (const auto& [monomial, digit] : terms) {
    for (const Monomial::Power& power : monomial.powers()) variables.push_back(power.variable);
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

std::vector<Digit> Reduction::Roots(const ResidueField& field) const {
  std::vector<Digit> coefficients(degree() + 1);
  for (const auto& [monomial, digit] : terms) coefficients[monomial.degree()] = digit;
  return field.Roots(coefficients);
}

Element NearestLift(const Field& field, Digit digit) {
  const ResidueField& residues = field.residue_field();
  const bool negative = residues.degree() == 1 && digit > residues.size() / 2;
  return negative ? -field.FromDigit(residues.Negate(digit)) : field.FromDigit(digit);
}

std::vector<Congruence> FixDigit(int variable, const std::vector<Digit>& digits) {
  std::vector<Congruence> congruences;
  congruences.reserve(digits.size());
  for (const Digit digit : digits) congruences.push_back({variable, digit});
  return congruences;
}

std::optional<std::vector<Congruence>> CoverZeros(const ResidueField& field,
                                                  const Reduction& reduction) {
  if (reduction.degree() == 0) return std::vector<Congruence>();
  if (reduction.degree() == 1) return std::vector{HyperplaneOf(field, reduction)};
  if (const std::vector<int> variables = reduction.Variables(); variables.size() == 1)
    return FixDigit(variables[0], reduction.Roots(field));
  const auto factors = FactorReduction(field, reduction);
  if (!factors) return std::nullopt;
  std::vector<Congruence> cover;
  for (const auto& [factor, multiplicity] : *factors) {
    const auto own = CoverIrreducible(field, factor);
    if (!own) return std::nullopt;
    cover.insert(cover.end(), own->begin(), own->end());
  }
  return cover;
}

std::optional<std::vector<std::pair<Reduction, int>>> FactorReduction(const ResidueField& field,
                                                                      const Reduction& reduction) {
  if (reduction.terms.size() > kMostTermsToFactor || reduction.degree() > kHighestDegreeToFactor)
    return std::nullopt;
  const std::vector<int> variables = reduction.Variables();
  if (variables.size() > 2 * kVariablesInSample && HasIrreduciblePart(field, reduction))
    return std::vector{std::pair(reduction, 1)};
  const ResidueContext& context = ResidueContext::Of(field);
  const FiniteRing ring(static_cast<slong>(variables.size()), ORD_LEX, context.flint);
  FinitePolynomial f(ring.get());
  ToFlint(field, reduction, variables, ring.get(), f);
  FiniteFactors factors(ring.get());
  if (fq_nmod_mpoly_factor(factors.get(), f.get(), ring.get()) == 0) return std::nullopt;
  std::vector<std::pair<Reduction, int>> result;
  result.reserve(factors.get()->num);
  for (slong k = 0; k < factors.get()->num; ++k) {
    result.emplace_back(FromFlint(factors.get()->poly + k, variables, ring.get(),
                                  [&](const fq_nmod_struct* c) { return context.Get(c); }),
                        static_cast<int>(fmpz_get_si(factors.get()->exp + k)));
  }
  std::ranges::sort(result, IsEarlier, &std::pair<Reduction, int>::first);
  return result;
}

// The factors of h over the extension are conjugate, and conjugation fixes the points of the prime
// field. So where one factor vanishes at such a point they all do, and any one of them will do.
std::vector<Reduction> ConjugateParts(const ResidueField& field, const Reduction& irreducible) {
  std::vector<Reduction> parts;
  if (field.degree() > 1 || FindsSmoothZero(field, irreducible)) return parts;
  const std::vector<int> variables = irreducible.Variables();
  // The number of conjugates divides the degree, so h splits over an extension of prime degree.
  for (int r = 2; r <= irreducible.degree() && parts.empty(); ++r) {
    if (irreducible.degree() % r != 0 || n_is_prime(r) == 0) continue;
    const ResidueContext extension(field.prime(), r);
    const FiniteRing ring(static_cast<slong>(variables.size()), ORD_LEX, extension.flint);
    FinitePolynomial f(ring.get());
    ToFlint(field, irreducible, variables, ring.get(), f);
    FiniteFactors factors(ring.get());
    if (fq_nmod_mpoly_factor(factors.get(), f.get(), ring.get()) == 0 || factors.get()->num < 2)
      continue;
    for (slong k = 0; k < factors.get()->num; ++k) {
      std::vector<Reduction> own;
      for (int i = 0; i < r; ++i) {
        Reduction part =
            FromFlint(factors.get()->poly + k, variables, ring.get(),
                      [i](const fq_nmod_struct* c) { return nmod_poly_get_coeff_ui(c, i); });
        if (!part.terms.empty()) own.push_back(std::move(part));
      }
      if (k == 0 || std::ranges::lexicographical_compare(own, parts, IsEarlier))
        parts = std::move(own);
    }
  }
  return parts;
}

// A resultant of two polynomials in one variable is a polynomial in the others, which vanishes
// wherever both do. So each round keeps every common zero, and loses a variable.
std::optional<std::vector<Digit>> Eliminate(const ResidueField& field,
                                            const std::vector<const Reduction*>& polynomials,
                                            const std::vector<int>& variables) {
  constexpr size_t kMaxVariables = 4;
  constexpr slong kMaxDegree = 300;
  if (variables.size() > kMaxVariables) return std::nullopt;
  const ResidueContext& context = ResidueContext::Of(field);
  const FiniteRing ring(static_cast<slong>(variables.size()), ORD_LEX, context.flint);
  std::list<FinitePolynomial> system;
  for (const Reduction* polynomial : polynomials)
    ToFlint(field, *polynomial, variables, ring.get(), system.emplace_back(ring.get()));
  const auto total_degree = [&](const FinitePolynomial& f) {
    return fq_nmod_mpoly_total_degree_si(f.get(), ring.get());
  };
  for (auto v = static_cast<slong>(variables.size()) - 1; v > 0; --v) {
    const auto has_variable = [&](const FinitePolynomial& f) {
      return fq_nmod_mpoly_degree_si(f.get(), v, ring.get()) > 0;
    };
    const auto pivot = std::ranges::find_if(system, has_variable);
    if (pivot == system.end()) continue;
    for (auto other = std::next(pivot); other != system.end(); ++other) {
      if (!has_variable(*other)) continue;
      FinitePolynomial resultant(ring.get());
      if (total_degree(*pivot) * total_degree(*other) > kMaxDegree ||
          fq_nmod_mpoly_resultant(resultant.get(), pivot->get(), other->get(), v, ring.get()) ==
              0) {
        return std::nullopt;
      }
      fq_nmod_mpoly_swap(other->get(), resultant.get(), ring.get());
    }
    system.erase(pivot);
  }
  std::optional<std::vector<Digit>> common;
  for (const FinitePolynomial& f : system) {
    if (total_degree(f) < 0) continue;
    std::vector<Digit> roots =
        FromFlint(f.get(), variables, ring.get(), [&](const fq_nmod_struct* c) {
          return context.Get(c);
        }).Roots(field);
    if (common)
      std::erase_if(roots, [&](Digit d) { return !std::ranges::binary_search(*common, d); });
    common = std::move(roots);
  }
  return common;
}

}  // namespace polydisc::internal
