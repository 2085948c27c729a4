#include <algorithm>
#include <utility>

#include "search/internal/echelon.h"
#include "search/internal/monotone/affine_atoms.h"

namespace polydisc::internal {
namespace {

// A level, at most `own`, such that at any lower one this atom alone costs as much as `loss`.
std::optional<int64_t> LevelLimit(const Program& program, const Encloser& encloser, int atom,
                                  int64_t own, const Enclosure& loss, const Budget& budget) {
  const Field& field = program.field;
  const auto confines = [&](int64_t level) {
    const Real size = Real::Power(field.base(), (1 - level) * field.step());
    return encloser.rounding().IsAtMost(
        loss, encloser.WithSizes(program, [&](int other) { return other == atom ? size : 0; }));
  };
  int64_t drop = 0;
  for (; !confines(own - drop); drop = 2 * drop + 1) {
    if (drop > 4096 || budget.OutOfTime()) return std::nullopt;
  }
  for (int64_t half = (drop + 1) / 4; half > 0 && !budget.OutOfTime(); half /= 2) {
    if (confines(own - drop + half)) drop -= half;
  }
  return own - drop;
}

}  // namespace

std::vector<Element> RowOf(const Polynomial& f, int dimension) {
  std::vector<Element> row(dimension + 1);
  for (const auto& [monomial, c] : f.terms())
    row[monomial.degree() == 0 ? dimension : monomial.powers()[0].variable] = c;
  return row;
}

std::optional<Polydisc> ConfiningRegion(const Program& program, const Encloser& encloser,
                                        const std::vector<Element>& point, const Budget& budget) {
  const Field& field = program.field;
  const Levels levels(field);
  const int n = program.dimension;
  const Enclosure loss = encloser.At(program, point);
  // Gauss-Jordan elimination. Direction k, for k below limits.size(), changes the k-th confined
  // atom by 1 and the other confined ones not at all. The later directions change none of them.
  std::vector<std::vector<Element>> directions(n, std::vector<Element>(n));
  for (int i = 0; i < n; ++i) directions[i][i] = field.One();
  std::vector<int64_t> limits;
  std::vector<std::vector<Element>> unconfined;
  const auto first_that_moves = [&](const std::vector<Element>& row) {
    return std::find_if(directions.begin() + std::ssize(limits), directions.end(),
                        [&](const auto& direction) { return !Dot(row, direction).is_zero(); });
  };
  for (int atom = 0; atom < std::ssize(program.atoms) && std::ssize(limits) < n; ++atom) {
    if (budget.OutOfTime()) return std::nullopt;
    std::vector<Element> row = RowOf(program.atoms[atom], n);
    const auto moving = first_that_moves(row);
    if (moving == directions.end()) continue;
    const int64_t own = levels.Of(program.atoms[atom](point));
    const std::optional<int64_t> limit =
        LevelLimit(program, encloser, atom, own == kInfiniteLevel ? 64 : own, loss, budget);
    if (!limit) {
      // Each try runs the whole program.
      if (std::ssize(unconfined) > 20 + 4 * n) return std::nullopt;
      unconfined.push_back(std::move(row));
      continue;
    }
    std::vector<Element>& pivot = directions[limits.size()];
    std::swap(pivot, *moving);
    const Element scale = Dot(row, pivot).Inverse();
    for (Element& x : pivot) x *= scale;
    for (std::vector<Element>& other : directions) {
      if (&other != &pivot) AddMultiple(other, -Dot(row, other), pivot);
    }
    limits.push_back(*limit);
  }
  // A direction that is left may be ignored only if it changes no atom at all.
  if (std::ranges::any_of(
          unconfined, [&](const auto& row) { return first_that_moves(row) != directions.end(); }))
    return std::nullopt;
  std::vector<Disc> discs;
  for (int i = 0; i < n; ++i) {
    Valuation radius = Valuation::Infinity();
    for (size_t k = 0; k < limits.size(); ++k) {
      if (directions[k][i].is_zero()) continue;
      radius =
          std::min<Valuation>(radius, (limits[k] + levels.Of(directions[k][i])) * field.step());
    }
    discs.push_back(Disc::FromValuative(field, point[i], radius));
  }
  return Polydisc(std::move(discs));
}

}  // namespace polydisc::internal
