#include "search/internal/cells/first_cells.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "functions/internal/stack_program.h"

namespace polydisc::internal {
namespace {

// The rule on anchors is used only while it keeps each table to this many entries.
constexpr double kMostFirstEntries = 1 << 12;

// The steps that an echelon form may take for each term.
constexpr int64_t kEchelonWorkForTerm = 200;

bool IsAffineToFirstPower(const AbsoluteTerm& term) {
  return IsAffine(term) && term.factors[0].power == 1;
}

Cell CellOf(const Levels& levels, const Disc& disc) {
  if (disc.is_point()) return Cell::Point(disc.center());
  const Rational step = levels.field().step();
  return {Cell::Shape::kDisc, disc.center(), *(disc.radius().CeilValuation(step) / step).ToInt64()};
}

Real SizeOf(const Levels& levels, int64_t level) {
  return level == 0 ? 1 : Real::Power(levels.field().base(), -level * levels.field().step());
}

class AnchorRule {
 public:
  // `discs` has one cell for each unknown, or none for all of K^n.
  AnchorRule(const std::vector<AbsoluteTerm>& terms, const CellSum& sum, const Cells& discs)
      : terms_(terms), sum_(sum), discs_(discs) {}

  // The values that are enough for an unknown with these terms, or none if the rule does not apply.
  Cells Values(int unknown, const Scope& own_terms) const {
    Cells values;
    Scope others;
    Real lightest = Real::Infinity();
    for (const int t : own_terms) {
      const std::optional<Element> root = AnchorOf(t, unknown);
      if (!root) {
        others.push_back(t);
        continue;
      }
      if (static_cast<double>(values.size()) > kMostFirstEntries) return {};
      lightest = std::min(lightest, Steepness(t, unknown));
      if (std::ranges::count(values, *root, &Cell::center) == 0)
        values.push_back(Cell::Point(*root));
    }
    if (!lightest.is_finite()) return {};
    for (const int t : others) {
      lightest -= Steepness(t, unknown);
      if (!lightest.is_exact() || lightest.sign() < 0) return {};
    }
    return values;
  }

 private:
  std::optional<Element> AnchorOf(int t, int unknown) const {
    if (sum_.terms[t].is_negative() || sum_.terms[t].unknowns().size() > 1 ||
        !IsAffineToFirstPower(terms_[t]))
      return std::nullopt;
    const Polynomial& f = terms_[t].factors[0].polynomial;
    Element root = -f.constant_term() / f.terms().back().coefficient;
    if (!discs_.empty() && !discs_[unknown].Contains(sum_.levels, root)) return std::nullopt;
    return root;
  }

  // A number L such that moving the unknown by r, within the region, changes the term by at most
  // L * r. It is exact for an affine term. With whole powers the term is |g| for one polynomial g,
  // which changes by at most its supremum times r over the radius.
  Real Steepness(int t, int unknown) const {
    const AbsoluteTerm& term = terms_[t];
    const Levels& levels = sum_.levels;
    if (IsAffineToFirstPower(term)) {
      const Element slope = term.factors[0].polynomial.Coefficient(Monomial::Of(unknown));
      return SizeOf(levels, levels.Of(slope)) * term.weight.Abs();
    }
    const auto is_whole = [](const AbsoluteTerm::Factor& x) { return x.power.is_integer(); };
    if (discs_.empty() || !std::ranges::all_of(term.factors, is_whole)) return Real::Infinity();
    absl::InlinedVector<const Cell*, 4> own;
    for (const int i : sum_.terms[t].unknowns()) own.push_back(&discs_[i]);
    const TermSize size = sum_.terms[t].On(levels, own);
    if (size.is_closed()) return 0;
    return sum_.terms[t].Value(size.exponent, levels.field().base()).Abs() *
           SizeOf(levels, -discs_[unknown].level);
  }

  const std::vector<AbsoluteTerm>& terms_;
  const CellSum& sum_;
  const Cells& discs_;
};

bool IsOfDifferences(const AbsoluteTerm& term) {
  return std::ranges::all_of(term.factors, [](const AbsoluteTerm::Factor& factor) {
    Element slopes;
    for (const auto& [monomial, c] : factor.polynomial.terms()) {
      if (monomial.degree() > 0) slopes += c;
    }
    return factor.polynomial.degree() <= 1 && slopes.is_zero();
  });
}

// For affine terms: unknowns that can be set to 0 with no term changed, by moving the others. They
// are those without a pivot when the slopes are put in echelon form. Pivots go to the unknowns with
// the fewest terms. It finds none if that would take too long.
std::vector<int> SpareUnknowns(const std::vector<AbsoluteTerm>& terms,
                               const std::vector<Scope>& terms_of) {
  using Row = std::map<std::pair<size_t, int>, Element>;
  std::vector<Row> pivots(terms_of.size());
  size_t rank = 0;
  auto work_left = kEchelonWorkForTerm * std::ssize(terms);
  for (const AbsoluteTerm& term : terms) {
    Row row;
    for (const auto& [monomial, slope] : term.factors[0].polynomial.terms()) {
      for (const auto& [i, exponent] : monomial.powers()) row[{terms_of[i].size(), i}] = slope;
    }
    while (!row.empty() && !pivots[row.begin()->first.second].empty()) {
      const Row& pivot = pivots[row.begin()->first.second];
      const Element multiple = -row.begin()->second / pivot.begin()->second;
      work_left -= std::ssize(pivot) * (1 + multiple.Bits() / 64);
      if (work_left < 0) return {};
      for (const auto& [column, slope] : pivot) {
        row[column].AddProduct(multiple, slope);
        if (row[column].is_zero()) row.erase(column);
      }
    }
    if (row.empty()) continue;
    const int first = row.begin()->first.second;
    pivots[first] = std::move(row);
    if (++rank == pivots.size()) break;
  }
  std::vector<int> spare;
  for (int i = 0; i < std::ssize(pivots); ++i) {
    if (pivots[i].empty()) spare.push_back(i);
  }
  return spare;
}

}  // namespace

std::vector<Cells> FirstCells(const std::vector<AbsoluteTerm>& terms, const CellSum& sum,
                              int dimension, const std::optional<Polydisc>& region) {
  Cells discs;
  std::vector<Cells> cells(dimension);
  for (int i = 0; i < dimension; ++i) {
    cells[i] = {region ? discs.emplace_back(CellOf(sum.levels, (*region)[i])) : Cell()};
  }
  std::vector<Scope> terms_of(dimension);
  for (int t = 0; t < std::ssize(terms); ++t) {
    for (const int i : sum.terms[t].unknowns()) terms_of[i].push_back(t);
  }
  std::vector<int> spare;
  if (!region && std::ranges::all_of(terms, IsAffine)) spare = SpareUnknowns(terms, terms_of);
  for (const int i : spare) cells[i] = {Cell::Point({})};
  if (spare.empty() && std::ranges::all_of(terms, IsOfDifferences)) {
    // A shift within the narrowest disc keeps every unknown in its own.
    const auto rank = [&](int i) { return std::pair(cells[i][0].level, terms_of[i].size()); };
    int fixed = 0;
    for (int i = 1; i < dimension; ++i) fixed = rank(i) > rank(fixed) ? i : fixed;
    cells[fixed] = {Cell::Point(cells[fixed][0].center)};
  }
  const AnchorRule rule(terms, sum, discs);
  std::vector<double> entries(terms.size(), 1);
  for (int i = 0; i < dimension; ++i) {
    if (cells[i][0].is_point()) continue;
    Cells values = rule.Values(i, terms_of[i]);
    const auto count = static_cast<double>(values.size());
    const auto fits = [&](int t) { return entries[t] * count <= kMostFirstEntries; };
    if (!values.empty() && std::ranges::all_of(terms_of[i], fits)) {
      cells[i] = std::move(values);
      for (const int t : terms_of[i]) entries[t] *= count;
    } else if (!region) {
      cells[i].push_back({Cell::Shape::kFar, {}, -1});
    }
  }
  return cells;
}

}  // namespace polydisc::internal
