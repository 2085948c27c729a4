#include "search/internal/words/shells.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

using Vector = std::vector<uint64_t>;

// One lane for each generator keeps them independent. Sparse codes have sets that fall short.
LinearCode RandomCode(Random& random, int p, int rank) {
  const int lanes = rank + static_cast<int>(random.Below(random.Below(4) == 0 ? 70 : 3 * rank));
  const Packing packing(p, lanes);
  LinearCode code{packing, packing.Zeros(rank), packing.Zeros(), std::vector<Cost>(lanes)};
  const uint64_t sparseness = 1 + random.Below(4);
  const uint64_t spread = random.Below(2) == 0 ? 1 : 9;
  for (int lane = 0; lane < lanes; ++lane) {
    for (int i = 0; i < rank; ++i) {
      const auto digit = static_cast<int>(random.Below(sparseness) == 0 ? random.Below(p) : 0);
      packing.Put(&code.generators[i * packing.words()], lane,
                  lane == i  ? 1
                  : lane < i ? 0
                             : digit);
    }
    packing.Put(code.constant.data(), lane, static_cast<int>(random.Below(p)));
    code.weights[lane] = 9 - random.Below(spread);
  }
  std::ranges::sort(code.weights, std::greater());
  if (lanes > rank) code.weights[rank + random.Below(lanes - rank)] = 0;
  return code;
}

std::map<Vector, Cost> AllWords(const LinearCode& code, int rank) {
  const Packing& packing = code.packing;
  std::map<Vector, Cost> words;
  for (const std::vector<Digit>& digits : AllDigits(packing.p(), rank)) {
    Vector word = packing.Zeros();
    Cost cost = 0;
    for (int lane = 0; lane < packing.lanes(); ++lane) {
      Digit value = packing.Get(code.constant.data(), lane);
      for (int i = 0; i < rank; ++i)
        value += digits[i] * packing.Get(&code.generators[i * packing.words()], lane);
      packing.Put(word.data(), lane, static_cast<int>(value % packing.p()));
      cost += value % packing.p() == 0 ? 0 : code.weights[lane];
    }
    words[word] = cost;
  }
  return words;
}

TEST(Shells, ListEachWordOnceAndBoundAllThatAreLeft) {
  Random random(1);
  int tight = 0;
  for (int round = 0; round < Rounds(120); ++round) {
    SCOPED_TRACE(round);
    const auto [p, rank] =
        std::vector<std::pair<int, int>>{{2, 9}, {3, 6}, {2, 5}, {7, 3}}[round % 4];
    const LinearCode code = RandomCode(random, p, rank);
    const std::map<Vector, Cost> all = AllWords(code, rank);
    std::map<Vector, Cost> left = all;
    Shells shells(code, all.size());
    if (round % 3 == 0)
      shells.Has(all.size());  // A task may plan shells before it scans earlier ones.
    const auto sink = [&](Cost cost, uint64_t point, const uint64_t* values) {
      const Vector word(values, values + code.packing.words());
      EXPECT_EQ(cost, all.at(word));
      EXPECT_EQ(left.erase(word), 1U);
      EXPECT_EQ(shells.Values(point), word);
    };
    for (uint64_t begin = 0; !left.empty();) {
      const Cost least =
          std::ranges::min_element(left, {}, [](const auto& word) { return word.second; })->second;
      ASSERT_LE(shells.LeastFrom(begin), least);
      tight += least > 0 && shells.LeastFrom(begin) == least ? 1 : 0;
      if (!shells.Has(begin)) break;
      int64_t work = 0;
      begin = shells.Scan(begin, begin + 1 + random.Below(100), kEndlessCost, sink, work, 1000);
    }
    for (const auto& [word, cost] : all) ASSERT_NE(shells.Holds(word.data()), left.contains(word));
  }
  EXPECT_GT(tight, 50);
}

}  // namespace
}  // namespace polydisc::internal
