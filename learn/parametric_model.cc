// ParametricModel, from regression.h: one polynomial in both the inputs and the parameters. A line
// is a*x + b in the variables x, a and b. Fixing x = 3 gives 3a + b, the prediction for one row as
// a function of the parameters. Fixing a and b gives the fitted function of x.

#include <algorithm>
#include <map>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/support/check.h"
#include "functions/internal/taylor_shift.h"
#include "learn/regression.h"

namespace polydisc {
namespace {

constexpr size_t kMaxParameters = 500;

// Gives the variables from `first` on these values, and numbers the others from 0.
Polynomial Fix(const Polynomial& f, int first, absl::Span<const Element> values) {
  const int end = first + static_cast<int>(values.size());
  std::vector<Polynomial::Term> terms;
  terms.reserve(f.terms().size() + 1);
  for (const auto& [monomial, coefficient] : f.terms()) {
    Polynomial::Term& term = terms.emplace_back(Polynomial::Term{{}, coefficient});
    for (const auto& [i, exponent] : monomial.powers()) {
      if (i >= first && i < end) {
        term.coefficient *= exponent == 1 ? values[i - first] : values[i - first].Pow(exponent);
      } else {
        term.monomial =
            term.monomial.With(i < first ? i : i - static_cast<int>(values.size()), exponent);
      }
    }
  }
  return Polynomial(f.field(), std::move(terms));
}

}  // namespace

absl::StatusOr<ParametricModel> ParametricModel::OfDegree(const Field& field, int inputs,
                                                          int degree, bool intercept) {
  if (degree < 0) return internal::BadInput("the degree cannot be negative");
  // Each monomial is extended only by its last variable or a later one, so none is made twice.
  std::vector<Monomial> monomials = {Monomial()};
  for (size_t k = 0; k < monomials.size() && monomials[k].degree() < degree; ++k) {
    for (int i = k == 0 ? 0 : monomials[k].powers().back().variable; i < inputs; ++i)
      monomials.push_back(monomials[k] * Monomial::Of(i));
    if (monomials.size() > kMaxParameters) {
      return internal::BadInput("degree ", degree, " in ", inputs, " inputs is past the limit of ",
                                kMaxParameters, " coefficients");
    }
  }
  std::rotate(monomials.begin(), monomials.begin() + 1, monomials.end());
  if (!intercept) monomials.pop_back();
  std::vector<Polynomial::Term> terms;
  terms.reserve(monomials.size());
  for (int k = 0; k < std::ssize(monomials); ++k)
    terms.push_back({monomials[k] * Monomial::Of(inputs + k), field.One()});
  return ParametricModel{Polynomial(field, std::move(terms)), inputs,
                         static_cast<int>(monomials.size())};
}

Polynomial ParametricModel::AtInputs(absl::Span<const Element> row) const {
  POLYDISC_CHECK(std::ssize(row) == inputs);
  return Fix(polynomial, 0, row);
}

// Each input is its centre plus an unknown. The terms with one monomial in those make one part.
DiscPolynomial ParametricModel::AtDiscs(const Polydisc& row) const {
  const Field& field = polynomial.field();
  DiscPolynomial result = AtInputs(row.center());
  // Term by term, since each has few of the inputs.
  std::map<Monomial, std::vector<Polynomial::Term>> parts;
  for (const auto& [monomial, coefficient] : polynomial.terms()) {
    std::vector<Polynomial::Term> shifted = {{Monomial(), coefficient}};
    Monomial of_parameters;
    for (const auto& [i, exponent] : monomial.powers()) {
      if (i >= inputs) {
        of_parameters = of_parameters.With(i - inputs, exponent);
        continue;
      }
      std::vector<Element> powers(exponent + 1);
      powers.back() = field.One();
      internal::TaylorShift(powers, row[i].center(), row[i].is_point() ? Element() : field.One());
      for (const Polynomial::Term& term : std::exchange(shifted, {})) {
        for (int k = 0; k < std::ssize(powers); ++k) {
          if (!powers[k].is_zero())
            shifted.push_back({term.monomial.With(i, k), term.coefficient * powers[k]});
        }
      }
    }
    for (auto& [of_inputs, c] : shifted) {
      if (of_inputs.degree() > 0) parts[of_inputs].push_back({of_parameters, std::move(c)});
    }
  }
  for (auto& [monomial, terms] : parts) {
    Magnitude size = field.Abs(field.One());
    for (const auto& [i, exponent] : monomial.powers()) size = size * row[i].radius().Pow(exponent);
    result.AddUnknown(Polynomial(field, std::move(terms)), size);
  }
  return result;
}

Polynomial ParametricModel::AtParameters(absl::Span<const Element> values) const {
  POLYDISC_CHECK(std::ssize(values) == parameters);
  return Fix(polynomial, inputs, values);
}

}  // namespace polydisc
