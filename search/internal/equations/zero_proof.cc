#include "search/internal/equations/zero_proof.h"

#include <algorithm>
#include <utility>

#include "field/support/first_numbers.h"
#include "search/internal/equations/arithmetic.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {
namespace {

// Widening the disc of one variable can widen another's. That settles within a few rounds, or
// never.
constexpr int kRoundsOfWidening = 8;

// Gauss and Jordan's elimination on the linear terms, with each row's first largest as its pivot.
// Fills in the solution's unknowns, by row, and its Jacobian. False if the gradients are dependent.
bool Diagonalise(const Levels& levels, const std::vector<int>& order, std::vector<Polynomial>& rows,
                 Solution& solution) {
  for (Polynomial& row : rows) {
    std::pair<int64_t, int> largest = {kInfiniteLevel, -1};
    for (const int i : order) {
      const int64_t level = levels.Of(row.Coefficient(Monomial::Of(i)));
      if (level < largest.first) largest = {level, i};
    }
    if (largest.second < 0) return false;
    const Monomial pivot = Monomial::Of(largest.second);
    solution.unknowns.push_back(largest.second);
    solution.jacobian_valuation += largest.first * levels.field().step();
    row = row * row.Coefficient(pivot).Inverse();
    for (Polynomial& other : rows) {
      if (&other != &row) other = other - row * other.Coefficient(pivot);
    }
  }
  return true;
}

// The highest level that the pivot's radius may have, for the other terms of its row to be small
// enough. The radii are levels, and infinite for a variable that is held fixed.
int64_t HighestRadius(const Levels& levels, const Polynomial& row, int pivot,
                      const std::vector<int64_t>& radii) {
  int64_t highest = kInfiniteLevel;
  for (const auto& [monomial, c] : row.terms()) {
    if (monomial == Monomial::Of(pivot)) continue;
    int64_t level = levels.Of(c);
    bool varies = false;
    bool vanishes = false;
    for (const auto& [i, exponent] : monomial.powers()) {
      if (i >= std::ssize(radii)) continue;
      varies = true;
      vanishes |= radii[i] == kInfiniteLevel;
      if (!vanishes) level += exponent * radii[i];
    }
    if (!vanishes) highest = std::min(highest, varies ? level - 1 : level);
  }
  return highest;
}

}  // namespace

int64_t System::LevelFor(int precision) const {
  Rational valuation = precision;
  for (const Disc& disc : region.value_or(Polydisc()))
    valuation = std::max(valuation, disc.valuative_radius().value());
  return *(valuation * field.ramification()).ToInt64();
}

std::optional<Solution> ProveExact(const System& system, const std::vector<Element>& point) {
  const Polydisc polydisc = Polydisc::Point(system.field, point);
  if (system.region && !system.region->Contains(polydisc)) return std::nullopt;
  const ExactCoefficients exact(system.field);
  for (const Polynomial& f : system.equations) {
    if (!exact.Evaluate(f.terms(), {point.begin(), point.end()}).empty()) return std::nullopt;
  }
  return Solution{polydisc};
}

std::optional<Solution> ProveSimplest(const System& system, std::vector<Element> point,
                                      int64_t known_level, const Polydisc& within) {
  const Field& field = system.field;
  if (!field.is_padic()) known_level = std::min(known_level, kFractionDigits);
  for (int i = 0; i < system.dimension; ++i) {
    const std::optional<Element> simple =
        within[i].is_point() ? within[i].center()
                             : field.Reconstruct(point[i], known_level * field.step());
    if (!simple || !within[i].Contains(*simple)) return std::nullopt;
    point[i] = *simple;
  }
  return ProveExact(system, point);
}

std::optional<Solution> ProveByHensel(const System& system, std::vector<Element> point,
                                      int64_t level) {
  const Field& field = system.field;
  const Levels levels(field);
  for (Element& x : point) {
    Element cut = field.Shorten(x, level * field.step());
    if (cut.Bits() < x.Bits()) x = std::move(cut);
  }
  point.resize(system.dimension + system.parameters);
  std::vector<Polynomial> rows;
  rows.reserve(system.equations.size());
  for (const Polynomial& f : system.equations) rows.push_back(f.Recenter(point));
  Solution solution{{}, Solution::Proof::kHensel, {}, 0, system.rewritten};
  // Short coordinates are the better ones to hold fixed.
  std::vector<int> order = FirstNumbers(system.dimension);
  std::ranges::stable_sort(order, {}, [&](int i) { return -point[i].Bits(); });
  if (!Diagonalise(levels, order, rows, solution)) return std::nullopt;

  std::vector<int64_t> radii(system.dimension, kInfiniteLevel);
  for (const int i : solution.unknowns) radii[i] = level;
  for (int round = 0;; ++round) {
    const std::vector<int64_t> before = radii;
    for (size_t k = 0; k < rows.size(); ++k) {
      const int i = solution.unknowns[k];
      radii[i] = std::min(radii[i], HighestRadius(levels, rows[k], i, before));
    }
    if (radii == before) break;
    if (system.parameters == 0 || round == kRoundsOfWidening) return std::nullopt;
    if (*std::ranges::min_element(radii) < -kMaxPrecision) return std::nullopt;
  }
  std::vector<Disc> discs;
  discs.reserve(radii.size());
  for (int i = 0; i < system.dimension; ++i) {
    discs.push_back(radii[i] == kInfiniteLevel
                        ? Disc::Point(field, point[i])
                        : Disc::FromValuative(field, point[i], radii[i] * field.step()));
  }
  solution.polydisc = Polydisc(std::move(discs));
  std::ranges::sort(solution.unknowns);
  if (system.region && !system.region->Contains(solution.polydisc)) return std::nullopt;
  return solution;
}

}  // namespace polydisc::internal
