#include <algorithm>
#include <utility>

#include "search/internal/affine/confinement.h"
#include "search/internal/certified.h"
#include "search/internal/echelon.h"
#include "search/internal/monotone/affine_atoms.h"

namespace polydisc::internal {
namespace {

// An atom that is 0 at the point is taken to have this level. Any start is sound.
constexpr int64_t kLevelOfZero = 64;

// An atom that may be this many digits larger at no cost is taken not to be confined.
constexpr int64_t kMostDrop = 4096;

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
    if (drop > kMostDrop || budget.OutOfTime()) return std::nullopt;
  }
  for (int64_t half = (drop + 1) / 4; half > 0 && !budget.OutOfTime(); half /= 2) {
    if (confines(own - drop + half)) drop -= half;
  }
  return own - drop;
}

}  // namespace

std::optional<Polydisc> ConfiningRegion(const Program& program, const Encloser& encloser,
                                        const std::vector<Element>& point, const Budget& budget) {
  const Field& field = program.field;
  const Levels levels(field);
  const int n = program.dimension;
  const Enclosure loss = encloser.At(program, point);
  Confinement confinement(levels, n, Echelon(levels, n, Echelon::Over::kField).directions());
  std::vector<std::vector<Element>> unconfined;
  for (int atom = 0; atom < std::ssize(program.atoms) && !confinement.is_complete(); ++atom) {
    if (budget.OutOfTime()) return std::nullopt;
    std::vector<Element> row = RowOf(program.atoms[atom], n);
    if (!confinement.Moves(row)) continue;
    const int64_t own = levels.Of(program.atoms[atom](point));
    if (const std::optional<int64_t> limit = LevelLimit(
            program, encloser, atom, own == kInfiniteLevel ? kLevelOfZero : own, loss, budget)) {
      confinement.Add(row, *limit);
      continue;
    }
    // Each try runs the whole program, so only a few for each unknown may fail.
    if (std::ssize(unconfined) > 20 + 4 * n) return std::nullopt;
    unconfined.push_back(std::move(row));
  }
  // A direction that is left may be ignored only if it changes no atom at all.
  if (std::ranges::any_of(unconfined, [&](const auto& row) { return confinement.Moves(row); }))
    return std::nullopt;
  return PolydiscAround(field, point, confinement.Radii());
}

}  // namespace polydisc::internal
