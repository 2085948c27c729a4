// Holds parts in words equal to exact ones, and checks their children against every digit.

#include "search/internal/words/residue_space.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "field/internal/testing.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// One random problem in both forms. The part's sum is its own open terms, so the rows agree.
struct BothForms {
  BothForms(const Field& field, Random& random, int n, int terms, int degree)
      : unit(Polydisc::Gauss(field, n)),
        whole(FactoredSum::Of(field, n, HardTerms(field, random, n, terms, degree), Budget({}))),
        sum(Part::Of(whole, unit, Budget({}))->OpenTerms()) {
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
TEST(ResidueSpace, ChildrenCoverThePartOnceAndPayTheirCost) {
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
    WordPart in_words = words.root();
    for (int depth = 0; depth < (n > 5 ? 1 : 3) && !in_words.open_terms.empty(); ++depth) {
      ResidueSpace space(words, in_words);
      std::vector<int> covered(digits.size());
      std::optional<WordPart> cheapest;
      for (const auto& [number, cost] : Children(space, random)) {
        const std::vector<Congruence> step = space.Step(number);
        for (size_t i = 0; i < digits.size(); ++i) covered[i] += Meets(digits[i], step, words.p());
        WordPart child = *words.Restrict(in_words, step);
        ASSERT_GE(child.cost, in_words.cost + cost);
        if (!cheapest || child.cost < cheapest->cost) cheapest = std::move(child);
      }
      ASSERT_EQ(std::ranges::count(covered, 1), std::ssize(covered));
      in_words = *std::move(cheapest);
    }
  }
}

// Follows the cheapest child, which keeps rows open until the words run out of digits.
TEST(WordSum, AgreesWithExactPartesDownToItsLastDigit) {
  Random random(2);
  int out_of_digits = 0;
  int vanishing = 0;
  for (int round = 0; round < Rounds(150); ++round) {
    SCOPED_TRACE(round);
    const Field field = K(std::vector{"Q_2", "Q_3", "Q_11", "F_2((t))", "F_5((t))"}[round % 5]);
    const BothForms problem(field, random, 2, 2 + round % 3, 1 + round / 5 % 3);
    if (!problem.words) continue;
    const WordSum& words = *problem.words;
    Part part = *Part::Of(problem.sum, problem.unit, Budget({}));
    std::optional<WordPart> in_words = words.root();
    while (in_words && !in_words->open_terms.empty() &&
           in_words->sizes[in_words->open_terms[0]] > 0) {
      ResidueSpace space(words, *in_words);
      const std::map<uint64_t, Cost> children = Children(space, random);
      const std::vector<Congruence> step = space.Step(
          std::ranges::min_element(children, {}, [](const auto& c) { return c.second; })->first);
      for (const Congruence& congruence : step) part = *part.Restrict(congruence, Budget({}));
      in_words = words.Restrict(*in_words, step);
      if (!in_words) break;
      ASSERT_EQ(words.Bound(*in_words), part.bound());
      ASSERT_LE(words.scale().Value(in_words->cost), part.bound());
      for (int row = 0; row < std::ssize(in_words->places); ++row) {
        const Part::Local* local = part.open_factor(row);
        ASSERT_EQ(in_words->places[row] == WordPart::kClosed, local == nullptr);
        if (local == nullptr) continue;
        std::map<Monomial, Digit> exact(local->reduction.terms.begin(),
                                        local->reduction.terms.end());
        for (size_t i = 0; i < words.monomials().size(); ++i)
          ASSERT_EQ(words.Reduction(*in_words, row)[i], exact[words.monomials()[i]]);
      }
      if (AllOpenRowsCanVanish(words, *in_words)) {
        ++vanishing;
        ASSERT_TRUE(FindHenselSystem(part, part.open_terms(), Budget({})).covers_all);
      }
    }
    out_of_digits += in_words ? 0 : 1;
  }
  EXPECT_GT(out_of_digits, 10);
  EXPECT_GT(vanishing, 100);
}

}  // namespace
}  // namespace polydisc::internal
