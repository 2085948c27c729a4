#include "search/internal/branch_and_bound.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "absl/status/statusor.h"
#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// A binary tree, numbered as a heap. Each edge has a cost, and a leaf's loss is that of its path.
// Some costs are far too small for a double to see beside the others.
class Tree {
 public:
  explicit Tree(uint64_t seed) : losses_(2 * kLeaves) {
    Random random(seed);
    for (size_t v = 2; v < losses_.size(); ++v) {
      losses_[v] =
          losses_[v / 2] + Rational(random.Below(3)) * Rational(2).Pow(random.Below(4) == 0 ? -80
                                                                       : v < 8              ? -4
                                                                                            : 0);
    }
  }

  Real Least() const { return *std::min_element(losses_.begin() + kLeaves, losses_.end()); }

  // Puts another number in the place of the bound and the loss of the best leaf.
  void Spoil(const Real& value) {
    *std::ranges::find(losses_.rbegin(), losses_.rend(), Least()) = value;
  }

  absl::StatusOr<Certificate> Solve(const Limits& limits, const Real& tolerance, int threads = 1) {
    Budget budget(limits);
    Workers workers(threads);
    Resources resources{budget, workers};
    BranchAndBound search(
        {Point(kLeaves), 1000},
        [this](const std::vector<Element>& x) { return losses_[*x[0].rational().ToInt64()]; },
        tolerance, resources);
    search.Do([this](Findings& findings) { Visit(1, findings); });
    search.Run();
    return search.Finish();
  }

 private:
  static constexpr int kLeaves = 1024;

  std::vector<Element> Point(int v) const { return {field_.FromRational(v)}; }

  void Visit(int v, Findings& findings) const {
    findings.CountNode();
    if (v >= kLeaves && v % 2 == 0)
      return findings.Attain(losses_[v], [this, v](const Budget&) { return Point(v); });
    if (v >= kLeaves) {
      if (!findings.Dismiss(losses_[v])) findings.Offer(Point(v), losses_[v]);
      return;
    }
    const auto task = [&](int child) {
      return MakeTask(findings, Digest().Add(child), 0,
                      [this, child](Findings& own) { Visit(child, own); });
    };
    findings.Add(task(2 * v), losses_[2 * v]);
    findings.AddPromising(task(2 * v + 1), losses_[2 * v + 1]);
  }

  Field field_ = K("Q_2");
  std::vector<Real> losses_;
};

TEST(BranchAndBound, FindsTheLeastLeafWithAnyMemoryAndThreads) {
  for (int seed = 0; seed < Rounds(40); ++seed) {
    Tree tree(seed);
    for (const int64_t bytes : {0, 5000, 1 << 30}) {
      const Certificate one = Ok(tree.Solve({.memory_bytes = bytes}, 0));
      EXPECT_EQ(one.loss, tree.Least()) << "seed " << seed;
      EXPECT_EQ(one.lower_bound, tree.Least()) << "seed " << seed;
      EXPECT_EQ(Ok(tree.Solve({.memory_bytes = bytes}, 0, 3)).point, one.point) << "seed " << seed;
    }
  }
}

TEST(BranchAndBound, HasATrueBoundWhereverItStops) {
  for (int seed = 0; seed < Rounds(20); ++seed) {
    Tree tree(seed);
    const Real least = tree.Least();
    for (const int64_t bytes : {0, 5000, 1 << 30}) {
      for (int nodes = 0; nodes < 60; nodes += 1 + nodes / 8) {
        EXPECT_LE(Ok(tree.Solve({.nodes = nodes, .memory_bytes = bytes}, 0)).lower_bound, least)
            << "seed " << seed;
      }
      const Certificate near = Ok(tree.Solve({.memory_bytes = bytes}, 2));
      EXPECT_LE(near.lower_bound, least) << "seed " << seed;
      EXPECT_LE(near.loss - near.lower_bound, 2) << "seed " << seed;
    }
  }
}

// It may refuse, or find another leaf that is as good. It may not pass over the leaf in silence.
TEST(BranchAndBound, NeverPrunesOnANumberThatIsNotExact) {
  int refused = 0;
  for (int seed = 0; seed < Rounds(100); ++seed) {
    Tree tree(seed);
    const Real least = tree.Least();
    tree.Spoil(seed % 2 == 0 ? Real::Undefined() : Real::Approximately(500));
    const absl::StatusOr<Certificate> result = tree.Solve({}, 0);
    if (result.ok()) {
      EXPECT_EQ(result->lower_bound, least) << "seed " << seed;
    } else {
      EXPECT_TRUE(Refused(result, "limit of 2^27 bits"));
      ++refused;
    }
  }
  EXPECT_GT(refused, 20);
}

// Remembers the frontier that a search asks about.
struct FrontierSpy : Ledger {
  bool Owns(int64_t /*task*/) const override { return true; }
  bool is_shared() const override { return false; }
  bool IsDue() const override { return false; }
  void Record(LedgerEntry /*entry*/) override {}
  std::vector<LedgerEntry> Find(const std::string& /*problem*/, const std::string& own) override {
    frontier = own;
    return {};
  }

  std::string frontier;
};

// All parts have one bound, so only their regions tell the two orders apart.
TEST(Ledger, KnowsAFrontierByItsRegions) {
  const auto frontier_of = [](int first_child) {
    FrontierSpy spy;
    Budget budget({.nodes = 5000, .checkpoint = &spy});
    Workers workers(1);
    Resources resources{budget, workers};
    BranchAndBound search(
        {{}, 1}, [](const std::vector<Element>&) { return Real(1); }, 0, resources);
    search.Record(K("Q_2"), [](Digest&) {});
    const std::function<void(Digest, Findings&)> visit = [&](Digest region, Findings& findings) {
      findings.CountNode();
      for (const int child : {first_child, 1 - first_child}) {
        const Digest own = Digest(region).Add(child);
        findings.Add(
            MakeTask(findings, own, 0, [&visit, own](Findings& later) { visit(own, later); }), 0);
      }
    };
    search.Do([&](Findings& findings) { visit({}, findings); });
    search.Run();
    return spy.frontier;
  };
  EXPECT_NE(frontier_of(0), "");
  EXPECT_EQ(frontier_of(0), frontier_of(0));
  EXPECT_NE(frontier_of(0), frontier_of(1));
}

}  // namespace
}  // namespace polydisc::internal
