#include "search/internal/polynomial/reduction.h"

#include <algorithm>
#include <list>

#include "field/internal/residue_context.h"

namespace polydisc::internal {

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

std::optional<std::vector<Digit>> Eliminate(const ResidueField& field,
                                            const std::vector<const Reduction*>& polynomials,
                                            const std::vector<int>& variables) {
  constexpr size_t kMaxVariables = 4;
  constexpr slong kMaxDegree = 300;
  if (variables.size() > kMaxVariables) return std::nullopt;
  const ResidueContext& context = ResidueContext::Of(field);
  const FiniteRing ring(static_cast<slong>(variables.size()), ORD_LEX, context.flint);
  FiniteElement c(context.flint);
  std::vector<ulong> exponents(variables.size());
  std::list<FinitePolynomial> system;
  for (const Reduction* polynomial : polynomials) {
    FinitePolynomial& f = system.emplace_back(ring.get());
    for (const auto& [monomial, digit] : polynomial->terms) {
      for (size_t i = 0; i < variables.size(); ++i) exponents[i] = monomial.exponent(variables[i]);
      context.Set(c.get(), digit);
      fq_nmod_mpoly_push_term_fq_nmod_ui(f.get(), c.get(), exponents.data(), ring.get());
    }
    fq_nmod_mpoly_sort_terms(f.get(), ring.get());
  }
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
    std::vector<Digit> coefficients(total_degree(f) + 1);
    for (slong t = 0; t < f.get()->length; ++t) {
      fq_nmod_mpoly_get_term_exp_ui(exponents.data(), f.get(), t, ring.get());
      fq_nmod_mpoly_get_term_coeff_fq_nmod(c.get(), f.get(), t, ring.get());
      coefficients[exponents[0]] = context.Get(c.get());
    }
    std::vector<Digit> roots = field.Roots(coefficients);
    if (common)
      std::erase_if(roots, [&](Digit d) { return !std::ranges::binary_search(*common, d); });
    common = std::move(roots);
  }
  return common;
}

}  // namespace polydisc::internal
