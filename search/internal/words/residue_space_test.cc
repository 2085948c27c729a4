// Holds cells in words equal to exact patches, and checks their children against every digit.

#include "search/internal/words/residue_space.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "field/internal/testing.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// One random problem in both forms. The patch's sum is its own open part, so the rows agree.
struct BothForms {
  BothForms(const Field& field, Random& random, int n, int terms, int degree)
      : unit(Polydisc::Gauss(field, n)),
        whole(FactoredSum::Of(field, n, HardTerms(field, random, n, terms, degree), Budget({}))),
        sum(Patch::Of(whole, unit, Budget({}))->OpenPart()) {
    OpenSum open;
    for (const Polynomial& f : sum.factors) open.rows.push_back(&f);
    for (const FactoredSum::Term& term : sum.terms)
      open.terms.push_back({term.weight, {term.powers.begin(), term.powers.end()}});
    if (!open.rows.empty()) words = WordSum::Of(open, Budget({}));
    if (words && words->monomials().variables() < n) words.reset();
  }

  Polydisc unit;
  FactoredSum whole;
  FactoredSum sum;
  std::optional<WordSum> words;
};

std::map<uint64_t, Cost> Children(ResidueSpace& space, Random& random) {
  std::map<uint64_t, Cost> children;
  for (uint64_t begin = 0; begin != ResidueSpace::kEnd;) {
    const Cost least = space.LeastFrom(begin);
    int64_t work = 0;
    begin = space.Scan(
        begin, begin + 1 + random.Below(200), kEndlessCost,
        [&](Cost cost, uint64_t number, const uint64_t*) {
          EXPECT_GE(cost, least);
          children[number] = cost;
        },
        work, 1000);
  }
  return children;
}

bool Meets(const std::vector<Digit>& y, const std::vector<Congruence>& step, uint64_t p) {
  return std::ranges::all_of(step, [&](const Congruence& congruence) {
    Digit wanted = congruence.digit;
    for (const auto& [other, slope] : congruence.slopes) wanted += slope * y[other];
    return y[congruence.variable] == wanted % p;
  });
}

// The children share out the next digits, and none is listed for more than it costs.
TEST(ResidueSpace, ChildrenCoverTheCellOnceAndPayTheirCost) {
  Random random(1);
  for (int round = 0; round < Rounds(120); ++round) {
    SCOPED_TRACE(round);
    const auto [name, n] = std::vector<std::pair<const char*, int>>{
        {"Q_2", 4}, {"Q_3", 3}, {"Q_2", 9}, {"Q_5", 3}, {"Q_3", 6}}[round % 5];
    const BothForms problem(K(name), random, n, n + static_cast<int>(random.Below(12)),
                            n > 5 ? 1 : 1 + round % 2);
    if (!problem.words) continue;
    const WordSum& words = *problem.words;
    const std::vector<std::vector<Digit>> digits = AllDigits(words.p(), n);
    WordCell cell = words.root();
    for (int depth = 0; depth < (n > 5 ? 1 : 3) && !cell.open_terms.empty(); ++depth) {
      ResidueSpace space(words, cell);
      std::vector<int> covered(digits.size());
      std::optional<WordCell> cheapest;
      for (const auto& [number, cost] : Children(space, random)) {
        const std::vector<Congruence> step = space.Step(number);
        for (size_t i = 0; i < digits.size(); ++i) covered[i] += Meets(digits[i], step, words.p());
        WordCell child = *words.Restrict(cell, step);
        ASSERT_GE(child.cost, cell.cost + cost);
        if (!cheapest || child.cost < cheapest->cost) cheapest = std::move(child);
      }
      ASSERT_EQ(std::ranges::count(covered, 1), std::ssize(covered));
      cell = *std::move(cheapest);
    }
  }
}

// Follows the cheapest child, which keeps rows open until the words run out of digits.
TEST(WordSum, AgreesWithExactPatchesDownToItsLastDigit) {
  Random random(2);
  int out_of_digits = 0;
  int vanishing = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    SCOPED_TRACE(round);
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_11", "F_2((t))", "F_5((t))"}[round % 5]);
    const BothForms problem(field, random, 2, 2 + round % 3, 1 + round / 5 % 3);
    if (!problem.words) continue;
    const WordSum& words = *problem.words;
    Patch patch = *Patch::Of(problem.sum, problem.unit, Budget({}));
    std::optional<WordCell> cell = words.root();
    while (cell && !cell->open_terms.empty() && cell->sizes[cell->open_terms[0]] > 0) {
      ResidueSpace space(words, *cell);
      const std::map<uint64_t, Cost> children = Children(space, random);
      const std::vector<Congruence> step = space.Step(
          std::ranges::min_element(children, {}, [](const auto& c) { return c.second; })->first);
      for (const Congruence& congruence : step) patch = *patch.Restrict(congruence, Budget({}));
      cell = words.Restrict(*cell, step);
      if (!cell) break;
      ASSERT_EQ(words.Bound(*cell), patch.bound());
      ASSERT_LE(words.scale().Value(cell->cost), patch.bound());
      for (int row = 0; row < std::ssize(cell->places); ++row) {
        const Patch::Local* local = patch.open_factor(row);
        ASSERT_EQ(cell->places[row] == WordCell::kClosed, local == nullptr);
        if (local == nullptr) continue;
        std::map<Monomial, Digit> exact(local->reduction.terms.begin(),
                                        local->reduction.terms.end());
        for (size_t i = 0; i < words.monomials().size(); ++i)
          ASSERT_EQ(words.Reduction(*cell, row)[i], exact[words.monomials()[i]]);
      }
      if (AllOpenRowsCanVanish(words, *cell)) {
        ++vanishing;
        ASSERT_TRUE(FindHenselSystem(patch, patch.open_terms(), Budget({})).covers_all);
      }
    }
    out_of_digits += cell ? 0 : 1;
  }
  EXPECT_GT(out_of_digits, 10);
  EXPECT_GT(vanishing, 100);
}

}  // namespace
}  // namespace polydisc::internal
