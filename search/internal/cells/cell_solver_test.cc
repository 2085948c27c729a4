#include "search/internal/cells/cell_solver.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "functions/parse.h"
#include "search/checkpoint.h"
#include "search/internal/certified.h"
#include "search/internal/proof_testing.h"
#include "search/minimize.h"

namespace polydisc::internal {
namespace {

// So little memory that hardly anything is eliminated, as if the graph were wide.
constexpr int64_t kLittleMemory = 1 << 19;

Certificate ByCells(const Field& field, const std::vector<AbsoluteTerm>& terms, int n,
                    const std::optional<Polydisc>& region, const Limits& limits, int threads = 1) {
  Budget budget(limits);
  Workers workers(threads);
  Resources resources{budget, workers};
  const auto no_answer = [&](const std::optional<Polydisc>&, Resources&) {
    const std::vector<Element> origin(n);
    return Certificate{origin, LossAt(terms, origin), -Real::Infinity(), false, true};
  };
  return SolveSumByCells({field, n, terms, region, Tolerance(field, 8), 8, nullptr, no_answer},
                         resources)
      .value();
}

std::vector<Element> Integers(const Field& field, int digits, const Rational& start = 0) {
  std::vector<Element> values;
  for (const std::vector<Digit>& own : AllDigits(field.residue_field().size(), digits))
    values.push_back(field.FromDigits(own, start));
  return values;
}

bool IsPositive(const std::vector<AbsoluteTerm>& terms) {
  return std::ranges::all_of(terms, [](const AbsoluteTerm& term) { return term.weight > 0; });
}

TEST(CellSolver, ProvesTheMinimumThatExhaustiveSearchAllows) {
  Random random(1);
  int closed = 0;
  const int rounds = Rounds(600);
  for (int round = 0; round < rounds; ++round) {
    const Field field = K(std::array{"Q_2", "Q_2", "Q_3", "F_2((t))", "Q_2(2^(1/2))"}[round % 5]);
    const int n = field == K("Q_3") ? 4 : 4 + round % 3;
    const std::vector<AbsoluteTerm> terms = SparseTerms(field, random, n, n + round % 11);
    SCOPED_TRACE(absl::StrCat(round, " ", Show(terms)));
    const Polydisc unit = Polydisc::Gauss(field, n);
    Limits limits{.nodes = round % 7 == 0 ? 1 + round % 9 : 3000};
    if (round % 4 > 0) limits.memory_bytes = kLittleMemory;
    const Certificate found = ByCells(field, terms, n, unit, limits);
    ASSERT_TRUE(unit.Contains(Polydisc::Point(field, found.point)));
    ASSERT_EQ(found.loss, LossAt(terms, found.point));
    ASSERT_LE(found.lower_bound, found.loss);
    ASSERT_LE(found.lower_bound,
              LeastOnGrid(terms, n, Integers(field, n == 4 && field != K("Q_3") ? 3 : 2)));
    closed += found.loss - found.lower_bound <= Tolerance(field, 8) ? 1 : 0;
  }
  EXPECT_GT(closed, rounds * 4 / 5);
}

// Each finds points with far more digits than a grid has, which test the other's bound.
TEST(CellSolver, AgreesWithTheDenseSolvers) {
  Random random(2);
  for (int round = 0; round < Rounds(150); ++round) {
    const Field field = K(std::array{"Q_2", "Q_3", "Q_5", "Q_4", "Q_101"}[round % 5]);
    const std::vector<AbsoluteTerm> terms = SparseTerms(field, random, 5, 5 + round % 4);
    if (!IsPositive(terms)) continue;
    SCOPED_TRACE(absl::StrCat(round, " ", Show(terms)));
    std::vector<Disc> discs;
    for (int i = 0; i < 5; ++i) {
      const Element center = RandomInteger(field, random, 1);
      discs.push_back(random.Below(12) == 0
                          ? Disc::Point(field, center)
                          : Disc::FromValuative(field, center, round % 3 == 0 ? i % 3 - 1 : 0));
    }
    const Polydisc region(discs);
    const Certificate found = ByCells(field, terms, 5, region, {.nodes = 500});
    Budget budget({.nodes = 500});
    Workers workers(1);
    Resources resources{budget, workers};
    const Certificate other =
        SolveSum(field, 5, {0, terms}, region, Tolerance(field, 8), 8, resources).value();
    ASSERT_TRUE(region.Contains(Polydisc::Point(field, found.point)));
    ASSERT_EQ(found.loss, LossAt(terms, found.point));
    ASSERT_LE(found.lower_bound, other.loss);
    ASSERT_LE(other.lower_bound, found.loss);
  }
}

TEST(CellSolver, ClaimsAllOfTheSpaceOnlyIfNoLargePointIsBetter) {
  Random random(3);
  const Field field = K("Q_2");
  int whole = 0;
  int outside = 0;
  for (int round = 0; round < Rounds(200); ++round) {
    std::vector<AbsoluteTerm> terms = SparseTerms(field, random, 4, 4 + round % 4);
    for (AbsoluteTerm& term : terms) {
      for (auto& [f, power] : term.factors) f = f.Shift(round % 4, {}, field.Monomial(round % 3));
    }
    SCOPED_TRACE(absl::StrCat(round, " ", Show(terms)));
    const Certificate found = ByCells(field, terms, 4, {}, {.nodes = 600});
    ASSERT_EQ(found.loss, LossAt(terms, found.point));
    ASSERT_LE(found.lower_bound, LeastOnGrid(terms, 4, Integers(field, 3)));
    if (found.in_region) continue;
    ASSERT_LE(found.lower_bound, LeastOnGrid(terms, 4, Integers(field, 3, -2)));
    ++whole;
    outside += Polydisc::Gauss(field, 4).Contains(Polydisc::Point(field, found.point)) ? 0 : 1;
  }
  EXPECT_GT(whole, Rounds(200) / 3);
  EXPECT_GT(outside, Rounds(200) / 20);
}

// Each vertex takes one of some colours, and an edge whose ends differ is rewarded. Some vertices
// prefer a colour, and some edges have a shift, which keeps two colours from swapping.
TEST(CellSolver, FindsTheBestColouring) {
  Random random(4);
  const Field field = K("Q_5");
  const std::vector<Element> colours = {{}, field.One(), field.FromRational(2)};
  const auto x = [&](uint64_t i) { return Polynomial::Variable(field, static_cast<int>(i)); };
  for (int round = 0; round < Rounds(120); ++round) {
    std::vector<AbsoluteTerm> terms;
    for (int i = 0; i < 8; ++i) {
      for (const Element& colour : colours) {
        const bool prefers = round % 3 == 1 && random.Below(12) == 0;
        terms.push_back({prefers ? 41 : 40, {{x(i) - Polynomial::Constant(field, colour)}}});
      }
      for (int j = 0; j < i; ++j) {
        if (random.Below(4) == 0) continue;
        const Element shift = round % 3 == 2 && random.Below(6) == 0 ? field.One() : Element();
        terms.push_back({-1 - static_cast<int>(random.Below(2)),
                         {{x(i) - x(j) - Polynomial::Constant(field, shift)}}});
      }
    }
    const Certificate found = ByCells(field, terms, 8, {}, {.memory_bytes = kLittleMemory / 4});
    ASSERT_FALSE(found.in_region);
    ASSERT_EQ(found.lower_bound, LeastOnGrid(terms, 8, colours)) << round << Show(terms);
    ASSERT_EQ(found.loss, found.lower_bound);
  }
}

Summary Least(const std::string& field, const std::string& text,
              const MinimizeOptions& options = {}) {
  return Minimize(ParseObjective(K(field), text).value(), options).value();
}

std::string Chain(int n, int values, const std::string& operation) {
  Random random(5);
  std::string text = "0";
  for (int i = 1; i <= n; ++i) {
    absl::StrAppend(&text, " + |x", i, " - ", random.Below(values), "|");
    if (i > 1)
      absl::StrAppend(&text, " + |x", i, operation, "x", i - 1, " - ", random.Below(values), "|");
  }
  return text;
}

TEST(CellSolver, TakesAFewRoundsForALongChainOverAnyPrime) {
  for (const auto& [field, text] :
       {std::pair("Q_2", Chain(600, 16, "*")), std::pair("Q_7", Chain(600, 49, "*")),
        std::pair("Q_1000000007", Chain(12, 1000, "*")),
        std::pair("Q_1000000007", Chain(600, 2, " - "))}) {
    const Summary summary = Least(field, text, {.limits = {.nodes = 3000}});
    EXPECT_EQ(summary.status, Status::kOptimal) << field;
    EXPECT_FALSE(summary.region) << field;
  }
}

// The unknowns are renumbered, and each has a disc of its own.
TEST(CellSolver, KeepsEachUnknownOfALargeTreeInItsPlace) {
  Random random(7);
  const Field field = K("Q_2");
  const auto x = [&](uint64_t i) { return Polynomial::Variable(field, static_cast<int>(i)); };
  std::vector<AbsoluteTerm> terms;
  std::vector<Disc> discs;
  for (int i = 0; i < 4200; ++i) {
    discs.push_back(Disc::FromValuative(field, RandomInteger(field, random, 2), random.Below(3)));
    if (i > 0) terms.push_back({1, {{x(i) - x(random.Below(i))}}});
  }
  const Certificate found = ByCells(field, terms, 4200, Polydisc(discs), {});
  EXPECT_TRUE(Polydisc(discs).Contains(Polydisc::Point(field, found.point)));
  EXPECT_EQ(found.lower_bound, LossAt(terms, found.point));
}

// Two codes that part at their 40th digit cost far less than the unit of the first costs.
TEST(CellSolver, ProvesDigitsThatNoWordOfCostsHolds) {
  std::string text = "|x1 - 1| + |x1 - 2| + |x9 - 1 - 7^40|";
  for (int i = 1; i < 9; ++i) absl::StrAppend(&text, " + 2*|x", i, " - x", i + 1, "|");
  const Summary summary = Least("Q_7", text, {.precision = 60, .limits = {.nodes = 3000}});
  EXPECT_EQ(summary.status, Status::kOptimal);
  EXPECT_EQ(summary.loss, 1 + Rational(7).Pow(-40));
}

// With a far cell for each, the table of the long term would have 2^64 entries.
TEST(CellSolver, KeepsATermWithManyUnknowns) {
  std::string text = "3*|z| - |z - 1| + |z - x0|/100 + 5*|-1";
  for (int i = 0; i < 64; ++i) absl::StrAppend(&text, " + x", i);
  text += "|";
  for (int i = 0; i < 500; ++i) absl::StrAppend(&text, " + |x", i, " - x", i + 1, " - 1|");
  const Summary summary = Least("Q_3", text, {.limits = {.nodes = 20}});
  EXPECT_LE(*summary.lower_bound, Rational(-99, 100));
}

TEST(CellSolver, IsNotBluntedByAHeavyWeight) {
  std::string text = "0";
  for (int i = 0; i < 7; ++i)
    absl::StrAppend(&text, " + 10^30*|x", i, " - x", i + 1, " - 1| - |x", i, "*x", i + 1, " - 3|");
  const Summary summary =
      Least("Q_3", text, {.start = Polydisc::Gauss(K("Q_3"), 8), .limits = {.nodes = 2000}});
  EXPECT_EQ(summary.status, Status::kOptimal);
  EXPECT_EQ(summary.loss, Rational(-37, 9));
}

// Going round the ring gives x1^2 = 2, whose roots in Q_7 have digits that never end.
TEST(CellSolver, FinishesACycleWhoseZeroIsIrrational) {
  std::string text = "|x9*x1 - 2|";
  for (int i = 1; i < 9; ++i) absl::StrAppend(&text, " + |x", i, " - x", i + 1, "|");
  const Summary summary = Least("Q_7", text, {.precision = 500, .limits = {.nodes = 100}});
  EXPECT_EQ(summary.status, Status::kWithinTolerance);
  EXPECT_EQ(summary.lower_bound, Real(0));
}

TEST(CellSolver, GivesOneAnswerOnAnyThreadsAndFromShards) {
  Random random(6);
  const Field field = K("Q_5");
  const int n = 32;
  const auto x = [&](uint64_t i) { return Polynomial::Variable(field, static_cast<int>(i % n)); };
  std::vector<AbsoluteTerm> terms;
  terms.reserve(size_t{9} * n);
  for (int k = 0; k < 3 * n; ++k)
    terms.push_back({40, {{x(k) - Polynomial::Constant(field, field.FromRational(k / n))}}});
  for (int k = 0; k < 6 * n; ++k) terms.push_back({-1, {{x(k) - x(k + 1 + random.Below(n - 1))}}});
  const Certificate alone = ByCells(field, terms, n, {}, {});
  ASSERT_EQ(alone.loss, alone.lower_bound);
  EXPECT_EQ(ByCells(field, terms, n, {}, {}, 3).point, alone.point);
  const auto run = [&](int shard, int shards) {
    const auto checkpoint = Ok(
        Checkpoint::Open(::testing::TempDir() + "/cells.json", {.shard = shard, .shards = shards}));
    Certificate found =
        ByCells(field, terms, n, {}, {.memory_bytes = 1 << 24, .checkpoint = checkpoint->ledger()});
    EXPECT_TRUE(checkpoint->Close().ok());
    return found;
  };
  const Real first = run(0, 2).lower_bound;
  EXPECT_LT(first, alone.loss);
  EXPECT_LE(run(1, 2).lower_bound, alone.loss);
  const Certificate joined = run(0, 1);
  EXPECT_EQ(joined.loss, alone.loss);
  EXPECT_EQ(joined.lower_bound, alone.loss);
}

// Some other search saved this point, which is far better than any that no nodes can find.
TEST(CellSolver, TakesThePointOfAnyEntryOfACheckpoint) {
  const auto checkpoint = Ok(Checkpoint::Open(::testing::TempDir() + "/point.json"));
  const std::string text = Chain(30, 16, "*");
  const Summary best = Least("Q_2", text, {.start = Polydisc::Gauss(K("Q_2"), 30)});
  LedgerEntry entry{"another", "frontier", 1, {}, {}, ""};
  for (const Element& x : best.minimizer.center()) entry.point.push_back(x.ToString());
  checkpoint->ledger()->Record(entry);
  MinimizeOptions options{.start = best.region, .limits = {.nodes = 0}};
  EXPECT_GT(Least("Q_2", text, options).loss, best.loss);
  options.limits.checkpoint = checkpoint->ledger();
  EXPECT_EQ(Least("Q_2", text, options).loss, best.loss);
}

}  // namespace
}  // namespace polydisc::internal
