#include "search/internal/cells/dense_piece.h"

#include <algorithm>
#include <utility>

namespace polydisc::internal {
namespace {

// Each step of a dense solver rewrites all the terms, so it is given no more than this many.
constexpr size_t kMostDenseTerms = 100;

}  // namespace

std::optional<DensePiece> AsDensePiece(const CellPart& part,
                                       const std::vector<AbsoluteTerm>& terms) {
  if (part.tables().size() < 2 || part.tables().size() > kMostDenseTerms) return std::nullopt;
  for (const CellPart::Table& table : part.tables()) {
    if (table.entries.size() > 1 || part.sum().terms[table.term].is_negative()) return std::nullopt;
  }
  std::vector<int> unknowns = part.UnknownsOfTables();
  const Field& field = part.sum().levels.field();
  std::vector<Disc> discs;
  size_t free = 0;
  for (const int i : unknowns) {
    const Cell& cell = part.cells(i)[0];
    if (cell.is_far() || !cell.without.empty()) return std::nullopt;
    free += cell.is_point() ? 0 : 1;
    discs.push_back(cell.is_point()
                        ? Disc::Point(field, cell.center)
                        : Disc::FromValuative(field, cell.center, cell.level * field.step()));
  }
  if (part.tables().size() > free) return std::nullopt;
  std::vector<AbsoluteTerm> own_terms;
  for (const CellPart::Table& table : part.tables()) {
    const Scope& given = part.sum().terms[table.term].unknowns();
    const OwnVariables by_position(std::vector<int>(given.begin(), given.end()));
    std::vector<int> numbers;
    for (const int i : table.scope)
      numbers.push_back(static_cast<int>(std::ranges::lower_bound(unknowns, i) - unknowns.begin()));
    for (AbsoluteTerm::Factor& factor : own_terms.emplace_back(terms[table.term]).factors)
      factor.polynomial = by_position.Renumber(factor.polynomial).Renumber(numbers);
  }
  return DensePiece{OwnVariables(std::move(unknowns)), std::move(own_terms),
                    Polydisc(std::move(discs))};
}

}  // namespace polydisc::internal
