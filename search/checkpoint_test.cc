#include "search/checkpoint.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "field/internal/testing.h"
#include "field/support/clock.h"
#include "field/support/files.h"
#include "search/internal/proof_testing.h"
#include "search/minimize.h"
#include "search/solve.h"

namespace polydisc {
namespace {

using internal::Random;

// Each is too long to end before its frontier, and each goes to another solver.
enum class Kind { kPolynomials, kRows, kMonotone, kWords };

Objective LongProof(Kind kind, uint64_t seed) {
  const Field field = K(kind == Kind::kWords ? "Q_3" : "Q_4");
  const auto [unknowns, terms] = std::vector<std::pair<int, int>>{
      {5, 14}, {9, 36}, {5, 12}, {20, 60}}[static_cast<size_t>(kind)];
  Random random(seed);
  Objective sum = Objective::Constant(field, 0);
  for (int k = 0; k < terms; ++k) {
    const Objective size = Objective::Abs(
        internal::RandomPolynomial(field, random, unknowns, kind == Kind::kRows ? 1 : 2));
    sum += kind == Kind::kMonotone ? Max(size, Objective::Constant(field, Rational(1, 8))) : size;
  }
  return sum;
}

class CheckpointTest : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::remove_all(folder_);
    std::filesystem::create_directories(folder_);
  }

  std::string Path(const std::string& name = "proof.json") const { return folder_ + name; }

  template <typename Use>
  void With(int shard, int shards, const Use& use) {
    warnings_.clear();
    const auto checkpoint = Ok(Checkpoint::Open(
        Path(),
        {shard, shards, 15, [this](const std::string& text) { warnings_ += text + "\n"; }}));
    use(checkpoint.get());
    EXPECT_TRUE(checkpoint->Close().ok());
  }

  Summary Prove(const Objective& objective, Limits limits, int shard = 0, int shards = 1) {
    Summary summary;
    With(shard, shards, [&](Checkpoint* checkpoint) {
      limits.checkpoint = checkpoint->ledger();
      summary = Ok(Minimize(objective, {.start = Unit(objective), .limits = limits}));
    });
    return summary;
  }

  static Polydisc Unit(const Objective& objective) {
    return Polydisc::Gauss(objective.field(), objective.dimension());
  }

  static void ExpectTheSame(const Summary& found, const Summary& plain) {
    EXPECT_NE(found.status, Status::kBudgetExhausted);
    EXPECT_LE(*found.lower_bound, plain.loss);
    EXPECT_GE(found.loss, *plain.lower_bound);
  }

  std::string folder_ = testing::TempDir() + "checkpoints/";
  std::string warnings_;
};

TEST_F(CheckpointTest, ShardsAddUpToTheProofAndNoneClaimsIt) {
  for (const Kind kind : {Kind::kPolynomials, Kind::kRows, Kind::kMonotone, Kind::kWords}) {
    SCOPED_TRACE(static_cast<int>(kind));
    SetUp();
    const Objective objective = LongProof(kind, 1);
    const Summary plain = Ok(Minimize(objective, {.start = Unit(objective)}));
    // The second does not see the first, as when they run at once.
    const Summary first = Prove(objective, {}, 0, 2);
    ASSERT_EQ(first.stopped_by, "the rest is for other shards");
    std::filesystem::rename(Path("proof.shard-0-of-2.json"), Path("aside"));
    const Summary second = Prove(objective, {}, 1, 2);
    std::filesystem::rename(Path("aside"), Path("proof.shard-0-of-2.json"));
    for (const Summary* shard : {&first, &second}) {
      EXPECT_EQ(shard->stopped_by, "the rest is for other shards");
      EXPECT_LE(*shard->lower_bound, plain.loss);
    }
    const Summary joined = Prove(objective, {});
    ExpectTheSame(joined, plain);
    EXPECT_LT(joined.evaluations, std::min(first.evaluations, second.evaluations));
    EXPECT_EQ(warnings_, "");
  }
}

TEST_F(CheckpointTest, RunsThatAreCutShortStayTrueAndGetThere) {
  const Objective objective = LongProof(Kind::kPolynomials, 2);
  const Summary plain = Ok(Minimize(objective));
  const internal::SteppedClock clock(1);
  Summary summary;
  int runs = 0;
  // The limit is in looks at the clock, so it falls inside a task.
  for (double looks = 15'000;
       summary.status == Status::kHeuristic || summary.status == Status::kBudgetExhausted;
       looks *= 1.15) {
    summary = Prove(objective, {.seconds = looks});
    EXPECT_LE(*summary.lower_bound, plain.loss);
    ++runs;
  }
  ExpectTheSame(summary, plain);
  EXPECT_GT(runs, 2);
}

TEST_F(CheckpointTest, KeepsItsTasksUnderAnIrrationalBound) {
  const Field field = K("Q_4");
  Random random(2);
  Objective sum = Objective::Constant(field, 0);
  for (int k = 0; k < 14; ++k)
    sum += Objective::Abs(internal::RandomPolynomial(field, random, 5, 2)).Pow(Rational(1, 2));
  const Summary first = Prove(sum, {});
  ASSERT_FALSE(first.lower_bound->is_rational());
  ASSERT_LT(*first.lower_bound, first.loss);
  const Summary second = Prove(sum, {});
  ExpectTheSame(second, first);
  EXPECT_LE(*second.lower_bound, *first.lower_bound);
  EXPECT_LT(second.evaluations, first.evaluations * 3 / 4);
}

TEST_F(CheckpointTest, RemembersThatTheMinimumIsAttained) {
  const Objective objective = LongProof(Kind::kPolynomials, 1);
  const Summary plain = Ok(Minimize(objective));
  ASSERT_TRUE(plain.attained && plain.status == Status::kWithinTolerance);
  Prove(objective, {}, 0, 2);
  Prove(objective, {}, 1, 2);
  for (int run = 0; run < 2; ++run) {
    const Summary joined = Prove(objective, {});
    EXPECT_TRUE(joined.attained);
    EXPECT_EQ(joined.lower_bound, plain.lower_bound);
  }
}

TEST_F(CheckpointTest, WarnsOfARunThatWasTooShortToFinishATask) {
  const Objective objective = LongProof(Kind::kPolynomials, 1);
  Prove(objective, {}, 0, 2);
  EXPECT_EQ(warnings_, "");
  // A run repeats the frontier, and then has no nodes left.
  const int64_t frontier = Prove(objective, {}, 0, 2).evaluations;
  Prove(objective, {.nodes = frontier}, 1, 2);
  EXPECT_TRUE(absl::StrContains(warnings_, "finished no task")) << warnings_;
}

TEST_F(CheckpointTest, AShardDoesItsShareOnceUnderAnOuterFunction) {
  const Objective sum = LongProof(Kind::kPolynomials, 1);
  const int64_t plain = Prove(sum, {}, 0, 2).evaluations;
  SetUp();
  EXPECT_LT(Prove(Exp(sum), {}, 0, 2).evaluations, 2 * plain);
}

TEST_F(CheckpointTest, NamesEachBadShardAndDoesItsWork) {
  const Objective objective = LongProof(Kind::kPolynomials, 1);
  const Summary plain = Ok(Minimize(objective));
  const auto shard = [&](int i) { return Path(absl::StrCat("proof.shard-", i, "-of-5.json")); };
  Prove(objective, {}, 0, 5);
  Prove(objective, {}, 1, 5);
  Prove(LongProof(Kind::kPolynomials, 2), {}, 2, 5);
  std::filesystem::copy(shard(0), shard(3));
  const std::string text = Ok(internal::ReadFile(shard(1)));
  ASSERT_TRUE(
      internal::WriteFile(shard(1), absl::StrReplaceAll(text, {{"\"done\":[", "\"done\":[2,3,4,"}}))
          .ok());
  ExpectTheSame(Prove(objective, {}), plain);
  for (const char* words : {"1-of-5.json: ", "checksum", "2-of-5.json is from another problem",
                            "3-of-5.json is the same shard as", "missing: 1, 3, 4"})
    EXPECT_TRUE(absl::StrContains(warnings_, words)) << warnings_;
}

TEST_F(CheckpointTest, KeepsEverySolution) {
  const Field field = K("Q_4");
  std::vector<DiscPolynomial> equations;
  equations.reserve(5);
  for (int i = 0; i < 5; ++i) {
    const Polynomial x = Polynomial::Variable(field, i);
    equations.emplace_back(x.Pow(4) - x +
                           Polynomial::Variable(field, (i + 1) % 5) * field.FromRational(2));
  }
  // A coefficient that is a disc keeps algebra out of it.
  equations[0].AddUnknown(Polynomial::Constant(field, field.One()), field.Abs(field.Monomial(9)));
  SolveOptions options{.all = true, .start = Polydisc::Gauss(field, 5), .precision = 1};
  for (const int shards : {2, 1}) {
    With(0, shards, [&](Checkpoint* checkpoint) {
      options.limits.checkpoint = checkpoint->ledger();
      const Solutions found = Ok(Solve(field, 5, equations, options));
      EXPECT_EQ(found.complete, shards == 1);
      EXPECT_EQ(found.solutions.size() == 1024, shards == 1);
    });
  }
}

TEST_F(CheckpointTest, SparesAFileThatIsNoCheckpoint) {
  ASSERT_TRUE(internal::WriteFile(Path(), "x,y\n").ok());
  EXPECT_TRUE(Refused(Checkpoint::Open(Path()), "proof.json"));
  EXPECT_TRUE(Refused(Checkpoint::Open("-"), "must be a file"));
}

}  // namespace
}  // namespace polydisc
