#include "search/internal/affine/affine_start.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "search/internal/echelon.h"
#include "search/internal/random.h"

namespace polydisc::internal {
namespace {

constexpr size_t kSampleRows = 256;

// Rows of which none is a combination of the others' slopes, and a point where all vanish.
struct Vertex {
  std::vector<int> rows;
  std::vector<Element> point;
};

// Takes rows in random order until `rank` are independent, with the fixed unknowns at 0. The order
// is drawn as it is needed, in place.
Vertex RandomVertex(const AffineProblem& problem, const Echelon& fixed, int rank,
                    std::vector<int>& order, Random& random, size_t most_rows,
                    const Budget& budget) {
  Echelon echelon = fixed;
  Vertex vertex;
  for (size_t k = 0; k < std::min(order.size(), most_rows) && std::ssize(vertex.rows) < rank &&
                     !budget.OutOfTime();
       ++k) {
    std::swap(order[k], order[k + random.Below(order.size() - k)]);
    if (echelon.Add(problem.row(order[k])) == Echelon::Outcome::kSolved)
      vertex.rows.push_back(order[k]);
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
// independent rows, that confines it to a polydisc around any other such point. Shrinks `radii`,
// which are levels, to that polydisc. Does nothing if the time runs out.
void Narrow(const AffineProblem& problem, const Echelon& fixed, const std::vector<int>& rows,
            const Real& loss, const Budget& budget, std::vector<int64_t>& radii) {
  const Levels& levels = problem.levels();
  const int n = problem.unknowns();
  // Gauss-Jordan elimination leaves, for each row, the direction on which it alone changes, by 1.
  std::vector<std::vector<Element>> directions = fixed.directions();
  for (size_t k = 0; k < rows.size(); ++k) {
    if (budget.OutOfTime()) return;
    const absl::Span<const Element> row = problem.row(rows[k]);
    std::swap(directions[k],
              *std::find_if(directions.begin() + static_cast<int>(k), directions.end(),
                            [&](const auto& d) { return !Dot(row, d).is_zero(); }));
    const Element scale = Dot(row, directions[k]).Inverse();
    for (Element& x : directions[k]) x *= scale;
    for (size_t other = 0; other < rows.size(); ++other) {
      if (other != k) AddMultiple(directions[other], -Dot(row, directions[other]), directions[k]);
    }
  }
  std::vector<int64_t> least(n, kInfiniteLevel);
  for (size_t k = 0; k < rows.size(); ++k) {
    // Between two such points this row changes by a number of this level or more, which moves the
    // point by that number times the row's direction.
    const std::optional<int64_t> level = LeastLevel(problem.kinds(), problem.kind(rows[k]), loss);
    if (!level) return;
    for (int i = 0; i < n; ++i) {
      if (!directions[k][i].is_zero())
        least[i] =
            std::min(least[i], *level - problem.offset(rows[k]) + levels.Of(directions[k][i]));
    }
  }
  for (int i = 0; i < n; ++i) radii[i] = std::max(radii[i], least[i]);
}

// If the slopes have a lower rank than there are unknowns, some directions change no row. Moving
// along those sets some unknowns to 0 at no cost. Returns the equations that do so, and the rank.
Echelon FixDependentUnknowns(const AffineProblem& problem, const Budget& budget, int& rank) {
  const int n = rank = problem.unknowns();
  Echelon fixed(problem.levels(), n, Echelon::Over::kField);
  Echelon kernel(problem.levels(), n, Echelon::Over::kField);
  std::vector<Element> slopes(n + 1);
  for (int i = 0; i < problem.rows() && !kernel.directions().empty(); ++i) {
    if (budget.OutOfTime()) return fixed;
    std::copy_n(problem.row(i).begin(), n, slopes.begin());
    kernel.Add(slopes);
  }
  rank = n - static_cast<int>(kernel.directions().size());
  for (const int unknown : kernel.free_unknowns()) {
    std::vector<Element> equation(n + 1);
    equation[unknown] = problem.levels().field().One();
    fixed.Add(equation);
  }
  return fixed;
}

}  // namespace

absl::StatusOr<AffineStart> FindStart(const AffineProblem& problem,
                                      const std::optional<Polydisc>& region, Resources& resources) {
  const Field& field = problem.levels().field();
  const std::vector<int> all = problem.AllRows();
  AffineStart start;
  if (region) {
    start.lattice = Lattice::Of(*region);
    start.point = start.lattice->origin;
    start.loss = *problem.Loss(start.point, all);
    return start;
  }
  const Budget& budget = resources.budget;
  const Echelon fixed = FixDependentUnknowns(problem, budget, start.rank);
  Random random(resources.seed);
  std::vector<int> order = all;
  std::vector<Vertex> bases = {
      RandomVertex(problem, fixed, start.rank, order, random, all.size(), budget)};
  start.point = bases[0].point;
  const double before = budget.Elapsed();
  start.loss = *problem.Loss(start.point, all);
  // On a large table, the passes over the rows that end a run take seconds.
  resources.budget.Reserve(3 * (budget.Elapsed() - before));
  if (!start.loss.is_exact()) return LossPastLimit();
  if (start.loss.is_zero() || budget.OutOfTime()) return start;

  // A point is tried on all rows only if it does better on a sample than any before it.
  random.Shuffle(order);
  const std::vector<int> sample(
      order.begin(), order.begin() + static_cast<int>(std::min(kSampleRows, order.size())));
  Real best_on_sample = *problem.Loss(start.point, sample);
  const int trials = std::clamp(problem.rows() / 8, 4, 1000);
  for (int trial = 0; trial < trials && !best_on_sample.is_zero() && !budget.OutOfTime(); ++trial) {
    Vertex vertex =
        RandomVertex(problem, fixed, start.rank, order, random, 4 * start.rank + 16, budget);
    const std::optional<Real> on_sample = problem.Loss(vertex.point, sample, best_on_sample);
    if (on_sample && *on_sample < best_on_sample) {
      best_on_sample = *on_sample;
      if (const std::optional<Real> loss = problem.Loss(vertex.point, all, start.loss);
          loss && *loss < start.loss) {
        start.loss = *loss;
        start.point = vertex.point;
      }
    }
    if (bases.size() < 4 && std::ssize(vertex.rows) == start.rank)
      bases.push_back(std::move(vertex));
  }

  std::vector<int64_t> radii(problem.unknowns(), INT64_MIN);
  for (const Vertex& basis : bases) Narrow(problem, fixed, basis.rows, start.loss, budget, radii);
  if (budget.OutOfTime()) return start;
  if (std::ranges::count(radii, INT64_MIN) > 0) return LossPastLimit();
  std::vector<Disc> discs;
  discs.reserve(radii.size());
  for (size_t i = 0; i < radii.size(); ++i) {
    discs.push_back(Disc::FromValuative(
        field, start.point[i],
        radii[i] == kInfiniteLevel ? Valuation::Infinity() : Valuation(radii[i] * field.step())));
  }
  start.lattice = Lattice::Of(Polydisc(std::move(discs)));
  start.lattice->origin = start.point;  // The residue search has a shortcut for a good origin.
  return start;
}

}  // namespace polydisc::internal
