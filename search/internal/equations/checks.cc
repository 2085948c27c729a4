#include "search/internal/equations/checks.h"

#include "absl/status/status.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/certified.h"

namespace polydisc::internal {
namespace {

// A solver has a chart for each unknown, and each has a copy of every equation.
constexpr int kMostUnknowns = 200;
constexpr int kMostParameters = 2000;

}  // namespace

absl::Status CheckEquations(const Field& field, int dimension,
                            const std::vector<DiscPolynomial>& equations,
                            const SolveOptions& options) {
  if (dimension < 0 || dimension > kMostUnknowns)
    return BadInput(dimension, " unknowns are outside the limits of 0 and ", kMostUnknowns);
  RETURN_IF_ERROR(CheckSearch(field, dimension,
                              {.start = options.start,
                               .precision = options.precision,
                               .limits = options.limits,
                               .threads = options.threads}));
  const Polydisc region = options.start.value_or(Polydisc::Gauss(field, dimension));
  size_t parameters = 0;
  for (size_t k = 0; k < equations.size(); ++k) {
    if (equations[k].field() != field)
      return BadInput("equation ", k + 1, " is not over ", field.name());
    parameters += equations[k].parts().size() - 1;
    int degree = -1;
    for (const auto& [f, size] : equations[k].parts()) {
      if (f.num_variables() > dimension)
        return BadInput("equation ", k + 1, " has more than ", dimension, " variables");
      if (dimension > 0) RETURN_IF_ERROR(CheckPolynomials({f}, region, options.precision));
      for (const Polynomial::Term& term : f.terms()) {
        if (options.projective && degree >= 0 && degree != term.monomial.degree()) {
          return BadInput("equation ", k + 1, " has terms of the degrees ", degree, " and ",
                          term.monomial.degree(), ", and a projective one must be homogeneous");
        }
        degree = term.monomial.degree();
      }
    }
  }
  if (parameters <= kMostParameters) return absl::OkStatus();
  return BadInput(parameters, " inexact coefficients are past the limit of ", kMostParameters);
}

}  // namespace polydisc::internal
