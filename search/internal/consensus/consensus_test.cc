#include "search/internal/consensus/consensus.h"

#include <gtest/gtest.h>

#include <functional>
#include <memory>

#include "absl/types/span.h"
#include "field/internal/testing.h"
#include "search/internal/affine/affine_solver.h"
#include "search/internal/affine/exact_rows.h"
#include "search/internal/consensus/plane_bound.h"
#include "search/internal/echelon.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

using Point = std::vector<Element>;

// Rows with their weights, kept apart from the solver's form of them.
struct Table {
  AffineProblem Problem() const {
    AffineProblem problem(field, unknowns);
    for (size_t i = 0; i < rows.size(); ++i)
      EXPECT_TRUE(problem.AddRow(rows[i], weights.empty() ? 1 : weights[i], power).ok());
    return problem;
  }

  Real Loss(const Point& x) const {
    Real loss;
    for (size_t i = 0; i < rows.size(); ++i) {
      loss += field.Abs(Dot(rows[i], x) + rows[i].back()).Pow(power).absolute() *
              (weights.empty() ? 1 : weights[i]);
    }
    return loss;
  }

  // Some minimiser lies where as many rows are 0 as can be. This tries each such point.
  std::pair<Real, Point> Least() const {
    const Levels levels(field);
    std::pair<Real, Point> least = {Real::Infinity(), {}};
    const std::function<void(const Echelon&, size_t)> choose = [&](const Echelon& so_far,
                                                                   size_t first) {
      if (Real loss = Loss(so_far.point()); loss < least.first) least = {loss, so_far.point()};
      for (size_t i = first; i < rows.size() && !so_far.directions().empty(); ++i) {
        if (Echelon next = so_far; next.Add(rows[i]) == Echelon::Outcome::kSolved)
          choose(next, i + 1);
      }
    };
    choose(Echelon(levels, unknowns, Echelon::Over::kField), 0);
    return least;
  }

  Field field;
  int unknowns;
  Rational power = 2;
  std::vector<Point> rows = {};
  std::vector<Rational> weights = {};
};

Element RandomPower(const Field& field, Random& random, int least, int most) {
  return field.Monomial((least + static_cast<int>(random.Below(most - least + 1))) * field.step());
}

// Two planes that first differ at some digit share the rows, in any proportion, so the best one has
// a close rival. Rows and columns may differ in size, and columns may be congruent or equal.
Table TwoRivals(const Field& field, Random& random, int unknowns, int rows) {
  Table table{field, unknowns, std::vector<Rational>{2, 1, 2, {1, 2}}[random.Below(4)]};
  std::vector<Point> planes(2, Point(unknowns));
  const Element apart = RandomPower(field, random, -2, 2);
  for (int j = 0; j < unknowns; ++j) {
    planes[0][j] = RandomInteger(field, random, 3);
    planes[1][j] = planes[0][j] + apart * RandomInteger(field, random, 2);
  }
  const uint64_t rivals = random.Below(6);
  const uint64_t noise = random.Below(3) * random.Below(4);
  const uint64_t shape = random.Below(9);
  for (int i = 0; i < rows; ++i) {
    Point row(unknowns);
    for (Element& a : row) a = RandomInteger(field, random, 3);
    if (shape == 0) row[0] *= field.Monomial(-2);
    if (shape == 1) row.back() = row[0] + field.Monomial(2) * row.back();
    if (shape == 2) row.back() = row[0];
    row.push_back(-Dot(row, planes[random.Below(10) < rivals ? 1 : 0]));
    if (random.Below(10) < noise)
      row.back() += RandomPower(field, random, -1, 3) * RandomInteger(field, random, 2);
    const Element scale = shape == 3 ? RandomPower(field, random, -1, 1) : field.One();
    for (Element& a : row) a *= scale;
    table.rows.push_back(row);
    table.weights.push_back(
        shape == 4 || shape == 5 ? Rational(4 + static_cast<int>(random.Below(5)), 4) : 1);
  }
  return table;
}

// The terms' own costs, but the misses from some digit on are called free. That only gives up what
// they would add, so the bound must stay true.
class PartlyFree : public RowCosts {
 public:
  PartlyFree(const ReducedProblem& reduced, int64_t from) : own_(OfTerms(reduced)), from_(from) {}

  Real Total(absl::Span<const Misses> misses) const override { return own_->Total(misses); }
  int Cheapest(absl::Span<const int> rows, int64_t depth) const override {
    return own_->Cheapest(rows, depth);
  }
  bool IsFree(int row, int64_t depth) const override { return row % 4 != 0 && depth >= from_; }
  double Log2(int row, int64_t depth) const override { return own_->Log2(row, depth); }

 private:
  std::unique_ptr<RowCosts> own_;
  int64_t from_;
};

TEST(PlaneBound, IsNeverAboveTheLeastLossOfAnyVertex) {
  Random random(1);
  Workers workers(1);
  int proofs = 0;
  int sharp_from_a_worse_point = 0;
  for (int round = 0; round < Rounds(700); ++round) {
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_5", "Q_131", "Q_2", "Q_3", "Q_7", "F_3((t))",
                                      "Q_4", "Q_3(3^(1/2))"}[round % (round % 3 == 0 ? 10 : 7)]);
    const int n = 1 + static_cast<int>(random.Below(field.is_q_p() ? 3 : 2));
    const Table table = TwoRivals(field, random, n, 3 + static_cast<int>(random.Below(36 / n)));
    const Real least = table.Least().first;
    const AffineProblem problem = table.Problem();
    Budget budget({});
    Resources resources{budget, workers};
    const std::optional<ReducedProblem> reduced = ReducedProblem::Of(problem, workers, budget);
    if (!reduced) continue;
    for (int attempt = 0; attempt < 6; ++attempt) {
      // A point on some rows is often one of the two planes. It may then be moved at one digit.
      Echelon on_rows(problem.levels(), reduced->unknowns(), Echelon::Over::kField);
      for (int k = 0; k < 2 * n; ++k)
        on_rows.Add(
            reduced->problem().entries().row(static_cast<int>(random.Below(problem.rows()))));
      Point point = on_rows.point();
      if (attempt >= 4) point[0] += RandomPower(field, random, -1, 4);
      const std::optional<PlaneBound> plane =
          PlaneBound::At(*reduced, RowCosts::OfTerms(*reduced), point, resources);
      ASSERT_TRUE(plane.has_value());
      ASSERT_EQ(plane->loss(), table.Loss(reduced->change().At(point))) << round;
      const Real bound = plane->Prove(1 + static_cast<int>(random.Below(6)));
      ASSERT_LE(bound, least) << round;
      auto partly_free = std::make_unique<PartlyFree>(*reduced, round % 5 - 2);
      ASSERT_LE(PlaneBound::At(*reduced, std::move(partly_free), point, resources)->Prove(3), least)
          << round;
      proofs += bound == plane->loss() && !bound.is_zero() ? 1 : 0;
      sharp_from_a_worse_point +=
          bound == least && least < plane->loss() && !bound.is_zero() ? 1 : 0;
    }
  }
  EXPECT_GT(proofs, 500);
  EXPECT_GT(sharp_from_a_worse_point, 100);
}

// A share of the rows are outliers, and a share of the other rows' first six digits are wrong.
Table Planted(const Field& field, const Point& plane, int rows, int outliers, int digits) {
  Table table{field, static_cast<int>(plane.size())};
  Random random(7);
  for (int i = 0; i < rows; ++i) {
    Point row(plane.size());
    for (Element& a : row) a = RandomInteger(field, random, 3);
    Element target = Dot(row, plane);
    for (int k = 0; k < 6; ++k) {
      if (std::cmp_less(random.Below(100), digits)) target += field.Monomial(k * field.step());
    }
    if (std::cmp_less(random.Below(100), outliers)) target = RandomInteger(field, random, 8);
    row.push_back(-target);
    table.rows.push_back(row);
  }
  return table;
}

Point RandomPlane(const Field& field, int unknowns, int digits) {
  Random random(5);
  Point plane(unknowns);
  for (Element& x : plane) x = RandomInteger(field, random, digits);
  return plane;
}

Consensus Seek(const Table& table, int threads = 2, double seconds = 600) {
  Budget budget({.seconds = seconds});
  Workers workers(threads);
  Resources resources{budget, workers};
  const AffineProblem problem = table.Problem();
  return SeekConsensus(ReducedProblem::Of(problem, workers, budget).value(), resources)
      .value_or(Consensus());
}

void ExpectProven(const Table& table, const Point& plane, const std::string& what) {
  const Certificate found = Seek(table).certificate;
  EXPECT_EQ(found.point, plane) << what;
  EXPECT_EQ(found.loss, table.Loss(plane)) << what;
  EXPECT_EQ(found.lower_bound, found.loss) << what;
}

TEST(Consensus, FindsAndProvesPlanesOverEveryKindOfField) {
  for (const char* name :
       {"Q_2", "Q_7", "Q_409", "Q_2305843009213693951", "Q_9", "Q_5(5^(1/2))", "F_3((t))"}) {
    const Field field = K(name);
    const Point plane = RandomPlane(field, field.is_q_p() ? 30 : 12, 4);
    ExpectProven(Planted(field, plane, 600, 3, 1), plane, name);
  }
}

TEST(Consensus, FindsCoefficientsWhoseDigitsNeverEnd) {
  const Field field = K("Q_5");
  for (const Rational& denominator : {Rational(-1), Rational(75), Rational(3).Pow(200)}) {
    Point plane = RandomPlane(field, 14, 3);
    for (Element& x : plane) x /= field.FromRational(denominator);
    Table table = Planted(field, plane, 400, 4, 0);
    // These disagree only after the digits have been given up for an exact solution.
    for (int i = 0; i < 400; i += 40) table.rows[i].back() += field.Monomial(90);
    ExpectProven(table, plane, denominator.ToString());
  }
}

TEST(Consensus, SeesThroughColumnsThatAreScaledOrCongruent) {
  const Field field = K("Q_2");
  const Point plane = RandomPlane(field, 16, 5);
  Table table = Planted(field, plane, 800, 4, 0);
  for (Point& row : table.rows) {
    const Element noise = Dot(row, plane) + row.back();
    row[0] *= field.Monomial(-3);
    row[1] *= field.Monomial(4);
    row[2] = row[3] * row[3];
    row[4] = row[5] + row[6] + field.Monomial(5) * row[4];
    row.back() = noise - Dot(row, plane);
  }
  ExpectProven(table, plane, "");
}

TEST(Consensus, LetsAllRowsVoteOnARareFeature) {
  const Field field = K("Q_7");
  const Point plane = RandomPlane(field, 12, 4);
  Table table = Planted(field, plane, 6000, 2, 0);
  for (int i = 0; i < 6000; ++i) {
    if (i % 1000 != 0) table.rows[i].back() += std::exchange(table.rows[i][0], {}) * plane[0];
  }
  EXPECT_EQ(Seek(table, 2, 20).certificate.point, plane);
}

// Only the first digits are found on a sample of so many rows. Where those rows are all 0, or lack
// a feature, the others must be asked.
TEST(Consensus, LooksBeyondItsSample) {
  const Field field = K("Q_7");
  Point plane(12);
  plane[0] = field.FromRational(5);
  Table table = Planted(field, plane, 20'000, 0, 0);
  for (int i = 2; i < 20'000; ++i)
    table.rows[i].back() += std::exchange(table.rows[i][0], {}) * plane[0];
  EXPECT_EQ(Seek(table, 2, 20).certificate.point, plane);
}

TEST(Consensus, GivesUpWithABoundAndAReasonOnAnyNumberOfThreads) {
  const Field field = K("Q_7");
  const Table table = Planted(field, RandomPlane(field, 40, 4), 500, 100, 0);
  const Consensus one = Seek(table, 1, 8);
  EXPECT_NE(one.hopeless, "");
  EXPECT_GT(one.certificate.lower_bound * 20, one.certificate.loss);
  const Consensus two = Seek(table, 2, 8);
  EXPECT_EQ(one.certificate.point, two.certificate.point);
  EXPECT_EQ(one.certificate.lower_bound, two.certificate.lower_bound);
}

// With ten unknowns the consensus solver goes first, and hands over or is cut short.
TEST(SolveAffine, StaysTrueWhereConsensusGoesFirst) {
  Random random(2);
  Workers workers(2);
  for (int round = 0; round < Rounds(12); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_2" : "Q_3");
    const Table table = TwoRivals(field, random, 9, 11);
    const auto [least, minimiser] = table.Least();
    const Polydisc elsewhere = Polydisc::Point(field, RandomPlane(field, 9, 2));
    for (const int64_t nodes : {int64_t{0}, int64_t{5}, int64_t{40}, INT64_MAX}) {
      Budget budget({.nodes = nodes});
      Resources resources{budget, workers};
      const Certificate found =
          Ok(SolveAffine(table.Problem(), std::nullopt, resources)).certificate;
      EXPECT_EQ(found.loss, table.Loss(found.point)) << round;
      EXPECT_LE(found.lower_bound, least) << round;
      EXPECT_TRUE(nodes < INT64_MAX || found.lower_bound == found.loss) << round;
      EXPECT_EQ(Ok(SolveAffine(table.Problem(), elsewhere, resources)).certificate.point,
                elsewhere.center());
    }
  }
}

TEST(DependentUnknowns, AreNotFooledByMultiplesOfTheirPrime) {
  const Field field = K("Q_7");
  Table table = Planted(field, RandomPlane(field, 14, 2), 40, 0, 0);
  for (Point& row : table.rows) {
    row[5] = row[2] - row[3] * field.FromRational({2, 3});
    row[9] = row[8];
  }
  EXPECT_EQ(DependentUnknowns(table.Problem(), Budget({})), std::vector({5, 9}));
  table.rows.back()[9] += field.FromRational((int64_t{1} << 61) - 1);
  EXPECT_EQ(DependentUnknowns(table.Problem(), Budget({})), std::vector({5}));
}

}  // namespace
}  // namespace polydisc::internal
