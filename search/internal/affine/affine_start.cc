#include "search/internal/affine/affine_start.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/affine/confinement.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

constexpr size_t kSampleRows = 256;
constexpr int kTrialsAtATime = 16;

// Rows whose slopes are linearly independent, and a point where they all vanish.
struct Vertex {
  std::vector<int> rows;
  std::vector<Element> point;
};

// Takes these rows in turn until `rank` are independent, with the fixed unknowns at 0.
Vertex VertexOf(const AffineProblem& problem, const Echelon& fixed, int rank,
                absl::Span<const int> rows, const Budget& budget) {
  Echelon echelon = fixed;
  Vertex vertex;
  for (size_t k = 0; k < rows.size() && std::ssize(vertex.rows) < rank && !budget.OutOfTime();
       ++k) {
    if (echelon.Add(problem.entries().row(rows[k])) == Echelon::Outcome::kSolved)
      vertex.rows.push_back(rows[k]);
  }
  vertex.point = echelon.point();
  return vertex;
}

// The least level that a row of this kind can have at a point whose loss is at most `loss`, or a
// lower one. Nothing if exact numbers cannot confirm it.
std::optional<int64_t> LeastLevel(const TermKinds& kinds, int kind, const Real& loss) {
  const double estimate = (kinds.Log2(kind, 0) - loss.Log2()) / kinds.Log2Drop(kind);
  if (!(std::abs(estimate) < 1e15)) return std::nullopt;
  const auto level = static_cast<int64_t>(std::floor(estimate));
  const Real too_large = kinds.Value(kind, level - 1);
  if (!too_large.is_exact() || too_large <= loss) return std::nullopt;
  return level;
}

// A point whose loss is at most L has weight * |row|^power <= L for every row. For a full set of
// independent rows, that confines it to a polydisc around any other such point. Returns its radii,
// as levels; or none if the time runs out or a number is past the limit on size.
std::vector<int64_t> RadiiWithin(const AffineProblem& problem, const Echelon& fixed,
                                 const std::vector<int>& rows, const Real& loss,
                                 const Budget& budget) {
  Confinement confinement(problem.levels(), problem.unknowns(), fixed.directions());
  for (const int row : rows) {
    const std::optional<int64_t> level = LeastLevel(problem.kinds(), problem.kind(row), loss);
    if (!level || budget.OutOfTime()) return {};
    confinement.Add(problem.entries().row(row), *level - problem.offset(row));
  }
  return confinement.Radii();
}

// The equations that set the unknowns from DependentUnknowns to 0, which loses no value of the
// loss. Also gives the rank of the slopes.
Echelon FixDependentUnknowns(const AffineProblem& problem, const Budget& budget, int& rank) {
  const int n = problem.unknowns();
  Echelon fixed(problem.levels(), n, Echelon::Over::kField);
  const std::vector<int> dependent =
      DependentUnknowns(problem, budget).value_or(std::vector<int>());
  rank = n - static_cast<int>(dependent.size());
  for (const int unknown : dependent) {
    std::vector<Element> equation(n + 1);
    equation[unknown] = problem.levels().field().One();
    fixed.Add(equation);
  }
  return fixed;
}

}  // namespace

absl::StatusOr<AffineStart> FindStart(const AffineProblem& problem,
                                      const std::optional<Polydisc>& region,
                                      const Certificate& known, bool searched,
                                      Resources& resources) {
  const Field& field = problem.levels().field();
  const std::vector<int> all = problem.AllRows();
  AffineStart start;
  const auto take_known = [&] {
    if (start.loss <= known.loss) return;
    start.point = known.point;
    start.loss = known.loss;
  };
  if (region) {
    start.lattice = Lattice::Of(*region);
    start.point = known.point;
    start.loss = known.loss;
    return start;
  }
  const Budget& budget = resources.budget;
  const Echelon fixed = FixDependentUnknowns(problem, budget, start.rank);
  Random random(resources.seed);
  std::vector<int> order = all;
  std::vector<Vertex> bases = {
      VertexOf(problem, fixed, start.rank, random.Sample(order, all.size()), budget)};
  start.point = budget.OutOfTime() ? known.point : bases[0].point;
  const double before = budget.Elapsed();
  start.loss = *problem.Loss(start.point, all);
  // On a large table, the passes over the rows that end a run take seconds.
  resources.budget.Reserve(3 * (budget.Elapsed() - before));
  take_known();
  if (!start.loss.is_exact()) return LossPastLimit();
  if (start.loss.is_zero() || budget.OutOfTime()) return start;

  // A point is tried on all rows only if it does better on a sample than any before it.
  const std::vector<int> sample = random.Sample(order, kSampleRows);
  Real best_on_sample = *problem.Loss(start.point, sample);
  for (int left = std::clamp(problem.rows() / 8, 4, searched ? kTrialsAtATime : 1000);
       left > 0 && !best_on_sample.is_zero() && !budget.OutOfTime(); left -= kTrialsAtATime) {
    std::vector<Vertex> vertices(std::min(left, kTrialsAtATime));
    std::vector<std::optional<Real>> on_sample(vertices.size());
    for (Vertex& vertex : vertices) vertex.rows = random.Sample(order, 4 * start.rank + 16);
    resources.workers.ForEach(vertices.size(), [&](size_t i) {
      vertices[i] = VertexOf(problem, fixed, start.rank, vertices[i].rows, budget);
      on_sample[i] = problem.Loss(vertices[i].point, sample, best_on_sample);
    });
    for (size_t i = 0; i < vertices.size(); ++i) {
      if (on_sample[i] && *on_sample[i] < best_on_sample && !budget.OutOfTime()) {
        best_on_sample = *on_sample[i];
        if (const std::optional<Real> loss = problem.Loss(vertices[i].point, all, start.loss);
            loss && *loss < start.loss) {
          start.loss = *loss;
          start.point = vertices[i].point;
        }
      }
      if (bases.size() < 4 && std::ssize(vertices[i].rows) == start.rank)
        bases.push_back(std::move(vertices[i]));
    }
  }

  // Each set of rows gives a polydisc, and a minimiser lies in them all.
  std::vector<std::vector<int64_t>> each(bases.size());
  resources.workers.ForEach(bases.size(), [&](size_t i) {
    each[i] = RadiiWithin(problem, fixed, bases[i].rows, start.loss, budget);
  });
  std::vector<int64_t> radii(problem.unknowns(), INT64_MIN);
  for (const std::vector<int64_t>& own : each) {
    for (size_t i = 0; i < own.size(); ++i) radii[i] = std::max(radii[i], own[i]);
  }
  if (budget.OutOfTime()) return start;
  if (std::ranges::count(radii, INT64_MIN) > 0) return LossPastLimit();
  start.lattice = Lattice::Of(PolydiscAround(field, start.point, radii));
  start.lattice->origin = start.point;  // isolated_origin.h needs a good point at y = 0.
  return start;
}

}  // namespace polydisc::internal
