#include "search/internal/equations/closed_forms.h"

#include <algorithm>
#include <utility>

namespace polydisc::internal {

std::vector<Terms> CurlMatrix(const Coefficients& arithmetic, const Terms& f, Effort& effort) {
  const std::vector<int> variables = VariablesOf({f});
  const int n = static_cast<int>(variables.size());
  std::vector<int> degrees(n);
  for (int i = 0; i < n; ++i) {
    for (const Polynomial::Term& term : f)
      degrees[i] = std::max(degrees[i], term.monomial.exponent(variables[i]));
  }
  // The solutions that a factor gives have no higher degree than f in any variable.
  std::vector<Monomial> monomials(1);
  for (int i = 0; i < n; ++i) {
    for (size_t k = 0; k < monomials.size(); ++k) {
      if (!effort.Spend(std::ssize(f))) return {};
      if (monomials[k].degree() + 1 < DegreeOf(f) &&
          monomials[k].exponent(variables[i]) < degrees[i])
        monomials.push_back(monomials[k] * Monomial::Of(variables[i]));
    }
  }
  std::vector<Terms> matrix;
  for (int i = 0; i < n; ++i) {
    for (const Monomial& g : monomials) {
      if (g.exponent(variables[i]) == degrees[i]) continue;
      if (!effort.Spend(8 * n * std::ssize(f))) return {};
      // f^2 times the derivative of g/f by x_j. The power of one more variable numbers the pair.
      Terms column;
      for (int j = 0; j < n; ++j) {
        const int x = variables[j];
        const Monomial pair =
            Monomial::Of(variables.back() + 1, std::min(i, j) * n + std::max(i, j));
        for (const auto& [monomial, c] : f) {
          const int weight = (g.exponent(x) - monomial.exponent(x)) * (i < j ? 1 : -1);
          if (j == i || weight == 0) continue;
          column.push_back({*Quotient(g * monomial * pair, Monomial::Of(x)),
                            arithmetic.Multiply(c, arithmetic.FromInteger(weight))});
        }
      }
      matrix.push_back(arithmetic.Collect(std::move(column)));
    }
  }
  return matrix;
}

bool HasSecondClosedForm(const Coefficients& arithmetic, const Terms& f, Effort& effort) {
  Dependencies span(arithmetic);
  int solutions = 0;
  for (Terms& column : CurlMatrix(arithmetic, f, effort)) {
    if (!effort.Spend(Effort::Of(column) * span.rank())) return false;
    if (span.Add(std::move(column)) && ++solutions == 2) return true;
  }
  return false;
}

}  // namespace polydisc::internal
