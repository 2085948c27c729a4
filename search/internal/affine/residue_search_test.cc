#include "search/internal/affine/residue_search.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

bool LiesOn(const ResidueField& field, const Digit* plane, const std::vector<Digit>& y) {
  Digit value = plane[y.size()];
  for (size_t j = 0; j < y.size(); ++j) value = field.Add(value, field.Multiply(plane[j], y[j]));
  return value == 0;
}

// Few digits make many of them parallel or equal. Sometimes most pass through 0.
Hyperplanes RandomHyperplanes(const ResidueField& field, Random& random, int k) {
  Hyperplanes planes{k, {}, {}};
  const bool agree = random.Below(4) == 0;
  const uint64_t digits = !agree && random.Below(2) == 0 ? 2 : field.size();
  for (uint64_t i = agree ? 60 : 1 + random.Below(14); i > 0; --i) {
    const uint64_t lead = random.Below(k);
    for (int j = 0; j < k; ++j)
      planes.digits.push_back(std::cmp_equal(j, lead) ? 1 + random.Below(digits - 1)
                                                      : random.Below(digits));
    planes.digits.push_back(agree && random.Below(8) != 0 ? 0 : random.Below(field.size()));
    planes.weights.push_back(1 + random.Below(4));
  }
  return planes;
}

// A subspace answers for a point that lies in it, misses all its pins, and pays at least its
// penalty.
TEST(SearchResidues, AnswersForEveryPointThatIsCheaperThanTheRest) {
  Random random(1);
  int answered = 0;
  for (int round = 0; round < Rounds(400); ++round) {
    const ResidueField field = Ok(ResidueField::OfSize(std::vector{2, 4, 7, 11}[round % 4]));
    const int k = 1 + static_cast<int>(random.Below(field.size() > 7 ? 2 : 3));
    const Hyperplanes planes = RandomHyperplanes(field, random, k);
    const ResidueSearchOptions options{random.Below(3), 1 + random.Below(30), 1 + random.Below(30)};
    const ResidueCover cover = SearchResidues(field, planes, options, Budget({}));
    EXPECT_TRUE(cover.rest == options.cutoff || cover.subspaces.size() == options.most_subspaces);
    for (const std::vector<Digit>& y : AllDigits(field.size(), k)) {
      std::vector<bool> missed;
      Cost cost = 0;
      for (size_t i = 0; i < planes.weights.size(); ++i) {
        missed.push_back(!LiesOn(field, &planes.digits[i * (k + 1)], y));
        cost += missed.back() ? planes.weights[i] : 0;
      }
      if (cost >= cover.rest) continue;
      ++answered;
      ASSERT_TRUE(std::ranges::any_of(
          cover.subspaces,
          [&](const ResidueSubspace& subspace) {
            for (size_t first = 0; first < subspace.equations.size(); first += k + 1) {
              if (!LiesOn(field, &subspace.equations[first], y)) return false;
            }
            return subspace.penalty <= cost &&
                   std::ranges::equal(subspace.pinned, missed, std::less_equal());
          }))
          << "round " << round;
    }
  }
  EXPECT_GT(answered, 2000);
}

}  // namespace
}  // namespace polydisc::internal
