#include "search/internal/affine/confinement.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/echelon.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Tries every change whose coordinates have digits from pi^-3 to pi^1. Those within the limits must
// lie within the radii, and where the radii are all in that range, each must be reached.
TEST(Confinement, HasTheRadiiOfAnExhaustiveSearch) {
  Random random(1);
  int sharp = 0;
  for (int round = 0; round < Rounds(60); ++round) {
    const Field field = K(round % 2 == 0 ? "Q_2" : "F_2((t))");
    const Levels levels(field);
    const int n = round % 10 == 0 ? 3 : 2;
    const int lowest = n == 3 ? -2 : -3;
    const int digits = 2 - lowest;
    Confinement confinement(levels, n, Echelon(levels, n, Echelon::Over::kField).directions());
    std::vector<std::pair<std::vector<Element>, int64_t>> limits;
    while (!confinement.is_complete()) {
      std::vector<Element> row(n);
      for (Element& a : row) a = RandomInteger(field, random, 2);
      if (!confinement.Moves(row)) continue;
      limits.emplace_back(row, static_cast<int64_t>(random.Below(3)) - 1);
      confinement.Add(row, limits.back().second);
    }
    const std::vector<int64_t> radii = confinement.Radii();
    std::vector<int64_t> least(n, kInfiniteLevel);
    for (const std::vector<Digit>& choice : AllDigits(2, n * digits)) {
      std::vector<Element> change(n);
      for (int k = 0; k < n * digits; ++k) {
        if (choice[k] != 0) change[k / digits] += field.Monomial(lowest + k % digits);
      }
      if (std::ranges::any_of(limits, [&](const auto& limit) {
            return levels.Of(Dot(limit.first, change)) < limit.second;
          }))
        continue;
      for (int i = 0; i < n; ++i) least[i] = std::min(least[i], levels.Of(change[i]));
    }
    for (int i = 0; i < n; ++i) ASSERT_LE(radii[i], least[i]) << round;
    if (std::ranges::min(radii) < lowest) continue;
    ASSERT_EQ(radii, least) << round;
    ++sharp;
  }
  EXPECT_GT(sharp, Rounds(30));
}

}  // namespace
}  // namespace polydisc::internal
