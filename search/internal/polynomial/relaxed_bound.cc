#include "search/internal/polynomial/relaxed_bound.h"

#include <map>
#include <utility>

#include "absl/status/statusor.h"
#include "search/internal/affine/affine_solver.h"

namespace polydisc::internal {
namespace {

constexpr size_t kMostMonomials = 100;

}  // namespace

Real RelaxedBound(const std::vector<AbsoluteTerm>& terms, const Polydisc& region,
                  Resources& resources) {
  const Field& field = region[0].field();
  std::vector<std::pair<const AbsoluteTerm*, Polynomial>> rows;
  std::map<Monomial, int> unknowns;
  for (const AbsoluteTerm& term : terms) {
    if (term.factors.size() != 1) continue;
    Polynomial f = term.factors[0].polynomial;
    for (const int i : f.Variables()) {
      if (resources.budget.OutOfTime()) return 0;
      f = f.Shift(i, region[i].center(),
                  region[i].is_point()
                      ? Element()
                      : field.Monomial(region[i].radius().CeilValuation(field.step())));
    }
    for (const Polynomial::Term& t : f.terms()) {
      if (t.monomial.degree() > 0) unknowns.emplace(t.monomial, unknowns.size());
    }
    if (unknowns.size() > kMostMonomials) return 0;
    rows.emplace_back(&term, std::move(f));
  }
  const int n = static_cast<int>(unknowns.size());
  if (rows.size() < 2) return 0;
  AffineProblem problem(field, n);
  for (const auto& [term, f] : rows) {
    std::vector<Element> row(n + 1);
    for (const Polynomial::Term& t : f.terms())
      row[t.monomial.degree() == 0 ? n : unknowns.at(t.monomial)] = t.coefficient;
    if (!problem.AddRow(row, term->weight, term->factors[0].power).ok()) return 0;
  }
  const absl::StatusOr<AffineSolution> relaxed =
      SolveAffine(problem, Polydisc::Gauss(field, n), resources);
  return relaxed.ok() ? relaxed->certificate.lower_bound : 0;
}

}  // namespace polydisc::internal
