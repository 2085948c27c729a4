#include "search/internal/cells/cell_term.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <vector>

#include "field/internal/testing.h"
#include "search/internal/cells/first_cells.h"
#include "search/internal/cells/term_prices.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

using Kind = TermSize::Kind;

std::vector<Field> SomeFields() {
  return {K("Q_2"), K("Q_3"), K("Q_5"), K("Q_19"), K("Q_4"), K("Q_2(i)"), K("F_3((t))")};
}

// Mostly with the first few digits, so that points meet even where there are many.
Element AnyElement(const Field& field, Random& random) {
  std::vector<Digit> digits(4);
  for (Digit& digit : digits)
    digit = random.Below(std::min<uint64_t>(3, field.residue_field().size()));
  return field.FromDigits(digits, random.Below(4) == 0 ? -2 * field.step() : 0);
}

// Cells that cover K, cut around random points.
Cells RandomCells(const Levels& levels, Random& random) {
  Cells cells = {Cell(), {Cell::Shape::kFar, {}, -1}};
  for (uint64_t cuts = random.Below(7); cuts > 0; --cuts) {
    const Element x = AnyElement(levels.field(), random);
    Cell& cell = *std::ranges::find_if(cells, [&](const Cell& c) { return c.Contains(levels, x); });
    Cell other = cell.CutAround(levels, x);
    EXPECT_TRUE(cell.Contains(levels, x));
    cells.push_back(std::move(other));
  }
  return cells;
}

TEST(Cell, CutsLeaveEachPointInExactlyOneCell) {
  Random random(1);
  for (const Field& field : SomeFields()) {
    const Levels levels(field);
    for (int round = 0; round < Rounds(30); ++round) {
      const Cells cells = RandomCells(levels, random);
      for (int k = 0; k < 20; ++k) {
        const Element x = AnyElement(field, random);
        ASSERT_EQ(
            std::ranges::count_if(cells, [&](const Cell& c) { return c.Contains(levels, x); }), 1);
      }
      for (const Cell& cell : cells) ASSERT_TRUE(cell.Contains(levels, cell.Member(levels, round)));
    }
  }
}

TEST(CellTerm, HasTheSizeAndAtLeastThePriceThatItIsGiven) {
  Random random(2);
  std::map<Kind, int> seen;
  for (const Field& field : SomeFields()) {
    for (int round = 0; round < Rounds(8); ++round) {
      std::vector<AbsoluteTerm> terms = SparseTerms(field, random, 3, 6);
      const auto x = [&](int i) { return Polynomial::Variable(field, i); };
      const Polynomial one = Polynomial::Constant(field, field.One());
      terms.push_back({1, {{(x(0) - one) * x(1) + one * field.Monomial(1)}}});
      const CellSum sum(field, terms);
      const TermPrices prices(sum, 6, 3 * terms.size());
      const std::vector<Cells> cells = {RandomCells(sum.levels, random),
                                        RandomCells(sum.levels, random),
                                        RandomCells(sum.levels, random)};
      for (int k = 0; k < 40; ++k) {
        const std::vector<Element> point = {AnyElement(field, random), AnyElement(field, random),
                                            AnyElement(field, random)};
        const Cell single = Cell::Point(point[0]);
        for (int t = 0; t < std::ssize(terms); ++t) {
          const CellTerm& term = sum.terms[t];
          std::vector<const Cell*> own;
          std::vector<const Element*> values;
          for (const int i : term.unknowns()) {
            const auto holds = [&](const Cell& c) { return c.Contains(sum.levels, point[i]); };
            own.push_back(i == 0 && k % 4 == 0 ? &single : &*std::ranges::find_if(cells[i], holds));
            values.push_back(&point[i]);
          }
          SCOPED_TRACE(Show({terms[t]}) + " at " + Polydisc::Point(field, point).ToString());
          const Real truth = LossAt({terms[t]}, point);
          const TermSize at = term.At(sum.levels, values);
          ASSERT_EQ(truth, at.kind == Kind::kZero ? 0 : term.Value(at.exponent, field.base()));
          const TermSize size = term.On(sum.levels, own);
          const Real given = term.Value(size.exponent, field.base());
          ++seen[size.kind];
          ASSERT_TRUE(size.kind != Kind::kZero || truth == 0);
          ASSERT_TRUE(size.kind != Kind::kExactly || truth == given);
          ASSERT_TRUE(size.kind != Kind::kAtMost || truth.Abs() <= given.Abs());
          ASSERT_TRUE(size.kind != Kind::kAtLeast || truth.Abs() >= given.Abs());
          if (term.is_negative() && (size.kind > Kind::kAtMost || given < -6)) continue;
          const Priced price = prices.Of(t, size);
          ASSERT_LE(prices.Value(price.cost), truth);
          ASSERT_TRUE(!size.is_closed() || price.is_rounded != (prices.Value(price.cost) == truth));
        }
      }
    }
  }
  for (const Kind kind :
       {Kind::kZero, Kind::kExactly, Kind::kAtMost, Kind::kAtLeast, Kind::kUnknown})
    EXPECT_GT(seen[kind], 10);
}

TEST(CellTerm, KnowsThatAProductHasNoZeroAmongTheDigitsThatAreLeft) {
  const Field field = K("Q_101");
  const Levels levels(field);
  const auto x = [&](int i, int digit) {
    return Polynomial::Variable(field, i) - Polynomial::Constant(field, field.FromRational(digit));
  };
  const CellTerm term(field, {1, {{x(0, 3) * x(1, 7) + x(0, 0) * field.Monomial(1)}}});
  const Cell first{Cell::Shape::kDisc, {}, 0, {3}};
  const Cell second{Cell::Shape::kDisc, {}, 0, {7}};
  EXPECT_EQ(term.On(levels, {&first, &second}), (TermSize{Kind::kExactly, 0}));
  EXPECT_EQ(term.On(levels, {&first, &first}), (TermSize{Kind::kAtMost, 0}));
}

// Moving one unknown to the best of its first values never raises the loss.
TEST(FirstCells, AnchorsLoseNothing) {
  Random random(3);
  int anchored = 0;
  for (int round = 0; round < Rounds(400); ++round) {
    const Field field = SomeFields()[round % 3];
    const std::vector<AbsoluteTerm> terms = SparseTerms(field, random, 4, 4);
    std::optional<Polydisc> region;
    if (round % 4 > 0)
      region = Polydisc(std::vector(4, Disc::FromValuative(field, {}, round % 4 - 2)));
    const std::vector<Cells> cells = FirstCells(terms, CellSum(field, terms), 4, region);
    for (int i = 0; i < 4 && std::ssize(terms) > 4; ++i) {
      if (!cells[i][0].is_point()) continue;
      ++anchored;
      for (int k = 0; k < 12; ++k) {
        std::vector<Element> point(4);
        for (Element& x : point)
          x = region ? RandomInteger(field, random, 3) * field.Monomial(round % 4 - 2)
                     : AnyElement(field, random);
        const Real before = LossAt(terms, point);
        ASSERT_TRUE(std::ranges::any_of(cells[i],
                                        [&](const Cell& cell) {
                                          point[i] = cell.center;
                                          return LossAt(terms, point) <= before &&
                                                 (!region || (*region)[i].Contains(point[i]));
                                        }))
            << Show(terms) << " for " << i;
      }
    }
  }
  EXPECT_GT(anchored, Rounds(100));
}

}  // namespace
}  // namespace polydisc::internal
