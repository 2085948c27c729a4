#include "search/internal/sparse/sparse_solver.h"

#include <gtest/gtest.h>

#include <functional>
#include <optional>
#include <vector>

#include "field/internal/testing.h"
#include "field/support/clock.h"
#include "search/internal/echelon.h"
#include "search/internal/proof_testing.h"
#include "search/internal/sparse/peeling.h"
#include "search/internal/sparse/sparse_groups.h"

namespace polydisc::internal {
namespace {

using Point = std::vector<Element>;

// Dense rows, each with its constant last, kept apart from the solver's form of them.
struct Table {
  SparseProblem Problem() const {
    SparseProblem problem(field, unknowns);
    problem.price = price;
    problem.intercept = intercept;
    for (size_t i = 0; i < rows.size(); ++i) {
      std::vector<SparseRows::Entry> row;
      row.reserve(unknowns);
      for (int j = 0; j < unknowns; ++j) row.push_back({j, rows[i][j]});
      EXPECT_TRUE(problem.AddRow(row, rows[i].back(), weights[i], powers[i]).ok());
    }
    return problem;
  }

  Real Loss(const Point& x) const {
    Real loss;
    for (size_t i = 0; i < rows.size(); ++i)
      loss += field.Abs(Dot(rows[i], x) + rows[i].back()).Pow(powers[i]).absolute() * weights[i];
    for (int j = 0; j < unknowns; ++j) loss += j == intercept || x[j].is_zero() ? 0 : price;
    return loss;
  }

  // Some minimiser lies where as many rows and unknowns are 0 as can be. This tries each such
  // point. In the unit polydisc, an equation that has no solution there is passed over.
  Real Least(bool in_unit_polydisc = false) const {
    std::vector<Point> equations = rows;
    for (int j = 0; j < unknowns && !price.is_zero(); ++j)
      equations.emplace_back(unknowns + 1)[j] = field.One();
    const Levels levels(field);
    Real least = Real::Infinity();
    const std::function<void(const Echelon&, size_t)> choose = [&](const Echelon& so_far,
                                                                   size_t first) {
      least = std::min(least, Loss(so_far.point()));
      for (size_t i = first; i < equations.size() && !so_far.directions().empty(); ++i) {
        if (Echelon next = so_far; next.Add(equations[i]) == Echelon::Outcome::kSolved)
          choose(next, i + 1);
      }
    };
    choose(Echelon(levels, unknowns,
                   in_unit_polydisc ? Echelon::Over::kIntegers : Echelon::Over::kField),
           0);
    return least;
  }

  Field field;
  int unknowns;
  Rational price = 0;
  int intercept = -1;
  std::vector<Point> rows = {};
  std::vector<Rational> weights = {};
  std::vector<Rational> powers = {};
};

// Rows with up to two tags from one of a few blocks, so that there are groups, equal rows and rows
// to peel.
Table Tagged(const Field& field, Random& random, int unknowns, int rows) {
  Table table{field, unknowns};
  if (random.Below(2) == 0) table.price = Rational(1 + static_cast<int>(random.Below(6)), 4);
  if (random.Below(3) > 0) table.intercept = unknowns - 1;
  const bool mixed = random.Below(3) == 0;
  const int block = 1 + static_cast<int>(random.Below(3));
  for (int i = 0; i < rows; ++i) {
    Point row(unknowns + 1);
    const auto first = static_cast<int>(random.Below(unknowns) / block * block);
    for (uint64_t tags = random.Below(3); tags > 0; --tags) {
      row[std::min<int>(first + static_cast<int>(random.Below(block)), unknowns - 1)] =
          mixed ? RandomInteger(field, random, 2) : field.One();
    }
    if (table.intercept >= 0) row[table.intercept] = field.One();
    row.back() = RandomInteger(field, random, 2);
    table.rows.push_back(row);
    table.weights.emplace_back(mixed ? 1 + random.Below(3) : 1);
    table.powers.emplace_back(mixed ? 1 + random.Below(2) : 1);
  }
  return table;
}

Field AnyField(int round) { return K(std::vector{"Q_2", "Q_3", "Q_5", "Q_3", "Q_4"}[round % 5]); }

TEST(SparseGroups, NoPointIsBelowTheirBoundAtAnyStage) {
  Random random(1);
  Workers workers(1);
  int raised = 0;
  int sharp = 0;
  for (int round = 0; round < Rounds(250); ++round) {
    const Table table = Tagged(AnyField(round), random, 4, 5 + static_cast<int>(random.Below(8)));
    const Real least = table.Least();
    const SparseProblem problem = table.Problem();
    Budget budget({.nodes = round % 4 == 0 ? static_cast<int64_t>(random.Below(6)) : INT64_MAX});
    Resources resources{budget, workers};
    SparseGroups groups(problem, budget);
    const Real first = groups.LowerBound();
    ASSERT_LE(first, least) << round;
    // From a poor point, since a bound must not rest on a good one.
    Point point(4);
    for (int i = 0; i < problem.rows(); ++i) {
      for (const SparseRows::Entry& entry : problem.slopes.row(i))
        point[entry.column] = RandomInteger(table.field, random, 2);
    }
    const Real before = table.Loss(point);
    groups.SolveSmall(point, resources);
    ASSERT_LE(groups.LowerBound(), least) << round;
    ASSERT_LE(table.Loss(point), before) << round;
    raised += groups.LowerBound() > first ? 1 : 0;
    sharp += groups.LowerBound() == least && !least.is_zero() ? 1 : 0;
    groups.SolveLarge(point, resources);
    ASSERT_LE(groups.LowerBound(), least) << round;
    ASSERT_TRUE(round % 4 == 0 || (groups.LowerBound() == least && table.Loss(point) == least))
        << round;
  }
  EXPECT_GT(raised, Rounds(60));
  EXPECT_GT(sharp, Rounds(60));
}

// One row joins all the unknowns, which are too many for their subsets to be tried.
TEST(SparseGroups, KnowWhenNoUnknownIsWorthItsPrice) {
  Random random(7);
  Workers workers(1);
  int sharp = 0;
  for (int round = 0; round < Rounds(40); ++round) {
    Table table = Tagged(AnyField(round), random, 7, 5);
    table.price = Rational(1 + static_cast<int>(random.Below(12)), 2);
    std::ranges::fill(table.rows[0], table.field.One());
    const SparseProblem problem = table.Problem();
    Budget budget({});
    Resources resources{budget, workers};
    SparseGroups groups(problem, budget);
    Point point(7);
    groups.SolveSmall(point, resources);
    const Real least = table.Least();
    ASSERT_LE(groups.LowerBound(), least) << round;
    sharp += groups.LowerBound() == least && std::ranges::count(point, Element()) >= 6 ? 1 : 0;
  }
  EXPECT_GT(sharp, Rounds(10));
}

TEST(Peeling, KeepsTheMinimumAndTheLossOfEachPoint) {
  Random random(2);
  int peeled = 0;
  for (int round = 0; round < Rounds(200); ++round) {
    const Table table = Tagged(AnyField(round), random, 5, 7);
    const SparseProblem problem = table.Problem();
    const Peeling peeling(problem);
    peeled += peeling.core().rows() + 1 < problem.rows() ? 1 : 0;
    Point point(peeling.core().unknowns());
    for (Element& x : point) x = RandomInteger(table.field, random, 1);
    ASSERT_EQ(table.Loss(peeling.Extend(point)), peeling.core().Loss(point)) << round;
  }
  EXPECT_GT(peeled, Rounds(20));
}

TEST(SolveSparse, AgreesWithEveryVertexAlsoWhenCutShort) {
  Random random(3);
  Workers workers(1);
  for (int round = 0; round < Rounds(150); ++round) {
    Table table = Tagged(AnyField(round), random, 5, 6 + static_cast<int>(random.Below(6)));
    std::optional<Polydisc> region;
    if (round % 3 == 0 && table.price.is_zero()) region = Polydisc::Gauss(table.field, 5);
    const Real least = table.Least(region.has_value());
    for (const int looks : {0, 1, 3, 10, 30, 100}) {
      const SteppedClock clock(looks == 0 ? 0 : 1.0 / looks);
      Budget budget({.seconds = 1});
      Resources resources{budget, workers};
      const Certificate found = Ok(SolveSparse(table.Problem(), region, resources));
      ASSERT_EQ(found.loss, table.Loss(found.point)) << round;
      ASSERT_TRUE(!region || region->Contains(Polydisc::Point(table.field, found.point))) << round;
      ASSERT_LE(found.lower_bound, least) << round;
      ASSERT_LE(found.loss, table.Loss(Point(5))) << round;
      ASSERT_TRUE(looks > 0 || found.loss == found.lower_bound) << round;
    }
  }
}

// The rows without a category want another intercept than the best constant.
TEST(SolveSparse, ClosesTheGapOnThousandsOfCategories) {
  const Field field = K("Q_5");
  Random random(4);
  constexpr int kCategories = 2000;
  SparseProblem problem(field, kCategories + 1);
  problem.intercept = kCategories;
  for (int i = 0; i < 6 * kCategories; ++i) {
    const int y = random.Below(2) == 0 ? 7 : static_cast<int>(random.Below(125));
    ASSERT_TRUE(problem
                    .AddRow({{i / 6, field.One()}, {kCategories, field.One()}},
                            field.FromRational(-y), 1, 1)
                    .ok());
  }
  ASSERT_TRUE(problem.AddRow({{kCategories, field.One()}}, field.FromRational(-3), 1, 1).ok());
  Budget budget({});
  Workers workers(1);
  Resources resources{budget, workers};
  const Certificate found = Ok(SolveSparse(problem, std::nullopt, resources));
  EXPECT_EQ(found.loss, found.lower_bound);
  EXPECT_EQ(found.point.back(), field.FromRational(3));
}

// Each pair of tags always comes together but in two rows, so no single move reaches the plane.
TEST(SolveSparse, GetsPastWhereSingleMovesEnd) {
  const Field field = K("Q_101");
  constexpr int kPairs = 400;
  SparseProblem problem(field, 2 * kPairs);
  Random random(5);
  Point plane(size_t{2} * kPairs);
  for (Element& x : plane) x = RandomInteger(field, random, 1);
  const auto add = [&](const std::vector<int>& tags) {
    std::vector<SparseRows::Entry> row;
    Element y;
    for (const int j : tags) {
      row.push_back({j, field.One()});
      y += plane[j];
    }
    EXPECT_TRUE(problem.AddRow(row, -y, 1, 1).ok());
  };
  for (int j = 0; j < 2 * kPairs; j += 2) {
    for (int copy = 0; copy < 12; ++copy) add({j, j + 1});
    add({j});
    add({j + 1});
    add({j, j + 1, (j + 2) % (2 * kPairs), (j + 3) % (2 * kPairs)});
  }
  Budget budget({});
  Workers workers(1);
  Resources resources{budget, workers};
  EXPECT_EQ(Ok(SolveSparse(problem, std::nullopt, resources)).point, plane);
}

// Two columns of categories and an intercept. Each category meets four of the other column, twice
// each, and one row in twenty is noise. All 120 unknowns are connected, and no row can be taken
// out.
TEST(SparseSolver, ProvesATwoWayLayoutWhoseGraphIsNarrow) {
  const Field field = K("Q_3");
  Random random(9);
  SparseProblem problem(field, 121);
  std::vector<Element> effects(120);
  for (Element& effect : effects) effect = RandomInteger(field, random, 2);
  for (int i = 0; i < 120; ++i) {
    for (const int j : {i + 1, i + 1, i + 3, i + 3}) {
      if (j >= 120) continue;
      const Element y =
          random.Below(20) == 0 ? RandomInteger(field, random, 3) : effects[i] + effects[j];
      ASSERT_TRUE(
          problem.AddRow({{i, field.One()}, {j, field.One()}, {120, field.One()}}, -y, 1, 1).ok());
    }
  }
  Budget budget({});
  Workers workers(1);
  Resources resources{budget, workers};
  const Certificate best = Ok(SolveSparse(problem, std::nullopt, resources));
  EXPECT_EQ(best.lower_bound, problem.Loss(best.point));
}

}  // namespace
}  // namespace polydisc::internal
