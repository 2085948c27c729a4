#include "search/internal/codes/row_groups.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "field/internal/testing.h"
#include "search/internal/codes/light_codewords.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Dense or sparse, and at times with vectors that are multiples of earlier ones.
std::vector<Digit> RandomVectors(const ResidueField& field, Random& random, int count, int length) {
  const uint64_t sparseness = 1 + random.Below(2) * random.Below(3);
  const bool repeats = random.Below(3) == 0;
  std::vector<Digit> digits;
  for (int i = 0; i < count; ++i) {
    const bool copy = repeats && i > 0 && random.Below(3) == 0;
    const size_t from = random.Below(std::max(i, 1)) * length;
    const Digit factor = 1 + random.Below(field.size() - 1);
    for (int j = 0; j < length; ++j) {
      digits.push_back(copy                           ? field.Multiply(factor, digits[from + j])
                       : random.Below(sparseness) > 0 ? 0
                                                      : random.Below(field.size()));
    }
  }
  return digits;
}

// The multiple of a codeword whose first coefficient is 1, written in full.
std::vector<Digit> InFull(const ParityChecks& code, Codeword codeword) {
  std::ranges::sort(codeword);
  std::vector<Digit> full(code.columns);
  for (const auto& [column, c] : codeword)
    full[column] = code.field.Multiply(c, code.field.Inverse(codeword[0].second));
  return full;
}

std::set<std::vector<Digit>> EveryLightCodeword(const ParityChecks& code, int weight) {
  std::set<std::vector<Digit>> codewords;
  for (const std::vector<Digit>& full : AllDigits(code.field.size(), code.columns)) {
    const auto used = code.columns - std::ranges::count(full, Digit{0});
    if (used == 0 || used > weight || *std::ranges::find_if(full, std::identity()) != 1) continue;
    bool holds = true;
    for (int check = 0; check < code.checks && holds; ++check) {
      Digit sum = 0;
      for (int i = 0; i < code.columns; ++i)
        sum = code.field.Add(sum, code.field.Multiply(full[i], code.column(i)[check]));
      holds = sum == 0;
    }
    if (holds) codewords.insert(full);
  }
  return codewords;
}

TEST(LightCodewords, AreThoseOfAnExhaustiveSearch) {
  Random random(1);
  const Budget budget({});
  int complete_by_elimination = 0;
  for (int round = 0; round < Rounds(400); ++round) {
    const ResidueField field = Ok(ResidueField::OfSize(std::vector{2, 3, 4, 5, 7}[round % 5]));
    const int columns = static_cast<int>(8.5 / std::log(field.size()));
    const int rank = 1 + static_cast<int>(random.Below(columns - 1));
    const std::vector<Digit> few = RandomVectors(field, random, columns, rank);
    // With many checks, the only ones that tell columns apart are those that fit no machine word.
    ParityChecks code{field, columns, rank + (round % 3 == 0 ? 63 : 0), {}};
    for (int i = 0; i < columns; ++i) {
      code.digits.resize(code.digits.size() + code.checks - rank);
      for (int j = 0; j < rank; ++j) code.digits.push_back(few[i * rank + j]);
    }
    const int weight = 1 + static_cast<int>(random.Below(std::min(columns, 9)));
    const std::set<std::vector<Digit>> all = EveryLightCodeword(code, weight);
    const size_t most = round % 7 == 0 ? 2 : SIZE_MAX;
    for (const auto list : {ListByHalves, ListByElimination}) {
      if (list == ListByHalves && field.degree() > 1) continue;
      const LightCodewords light = list(code, weight, most, budget);
      std::set<std::vector<Digit>> listed;
      for (const Codeword& codeword : light.codewords) listed.insert(InFull(code, codeword));
      EXPECT_EQ(listed.size(), light.codewords.size()) << round;
      EXPECT_TRUE(std::ranges::includes(all, listed)) << round;
      EXPECT_TRUE(light.complete ? listed == all : !listed.empty()) << round;
      EXPECT_TRUE(light.complete || list == ListByElimination || most == 2) << round;
      complete_by_elimination += list == ListByElimination && light.complete && !all.empty();
    }
  }
  EXPECT_GT(complete_by_elimination, 30);
}

ResidueVectors Packed(const ResidueField& field, int length, const std::vector<Digit>& digits) {
  const int count = static_cast<int>(digits.size());
  ResidueVectors vectors(field, count / length, length);
  for (int i = 0; i < count; ++i) vectors.Put(i / length, i % length, digits[i]);
  return vectors;
}

TEST(ResidueVectors, AgreeWithOneDigitAtATime) {
  Random random(3);
  for (int round = 0; round < Rounds(200); ++round) {
    const ResidueField field =
        Ok(ResidueField::OfSize(std::vector{2, 3, 4, 5, 7, 11, 13, 17, 127, 131}[round % 10]));
    const int length = 1 + static_cast<int>(random.Below(140));
    const std::vector<Digit> a = RandomVectors(field, random, 1, length);
    const std::vector<Digit> b = RandomVectors(field, random, 1, length);
    const Digit factor = random.Below(field.size());
    ResidueVectors vectors(field, 2, length);
    vectors.PutAll(0, a);
    vectors.PutAll(1, b);
    vectors.AddMultiple(1, factor, vectors, 0);
    ResidueVectors across(field, length, 70);
    across.PutAcross(round % 70, vectors, 1);
    Digit dot = 0;
    for (int j = 0; j < length; ++j) {
      ASSERT_EQ(across.Get(j, round % 70), field.Add(b[j], field.Multiply(factor, a[j])));
      dot = field.Add(dot, field.Multiply(a[j], b[j]));
    }
    ASSERT_EQ(vectors.Dots({0}, b), std::vector{dot});
  }
}

// The fewest rows of the group that any direction changes.
int TrueDistance(const ResidueRows& table, const RowGroup& group,
                 const std::vector<std::vector<Digit>>& directions) {
  const ResidueField& field = table.field;
  int least = INT32_MAX;
  for (const std::vector<Digit>& u : directions) {
    int changed = 0;
    for (const int row : group.rows) {
      Digit sum = table.constants.empty() ? 0 : field.Multiply(table.constants[row], u.back());
      for (int j = 0; j < table.unknowns; ++j)
        sum = field.Add(sum, field.Multiply(table.slopes.Get(row, j), u[j]));
      changed += sum != 0 ? 1 : 0;
    }
    least = std::min(least, changed);
  }
  return least;
}

TEST(GroupRows, AreDisjointAndHaveTheirDistanceInEveryDirection) {
  Random random(2);
  Workers workers(2);
  const Budget budget({});
  int sharp = 0;
  for (int round = 0; round < Rounds(240); ++round) {
    const ResidueField field =
        Ok(ResidueField::OfSize(std::vector{2, 3, 4, 7, 13, 131}[round % 6]));
    const int width = std::max(2, static_cast<int>(7.9 / std::log(field.size())) - round % 2);
    const bool affine = random.Below(2) == 0;
    std::vector<int> rows(1 + random.Below(150));
    std::iota(rows.begin(), rows.end(), 0);
    const int count = static_cast<int>(rows.size());
    const int unknowns = width - (affine ? 1 : 0);
    const ResidueVectors slopes =
        Packed(field, unknowns, RandomVectors(field, random, count, unknowns));
    const std::vector<Digit> constants = RandomVectors(field, random, affine ? count : 0, 1);
    const ResidueRows table{field, unknowns, slopes, constants};
    std::vector<std::vector<Digit>> directions = AllDigits(field.size(), width);
    std::erase_if(directions, [](const std::vector<Digit>& u) {
      const auto leading = std::ranges::find_if(u, std::identity());
      return leading == u.end() || *leading != 1;
    });
    std::set<int> used;
    const int distance = 1 + static_cast<int>(random.Below(7));
    for (const RowGroup& group : GroupRows(table, rows, distance, workers, budget)) {
      for (const int row : group.rows) EXPECT_TRUE(used.insert(row).second);
      const int truth = TrueDistance(table, group, directions);
      EXPECT_GE(truth, group.distance) << round;
      sharp += truth == group.distance && truth > 2 ? 1 : 0;
    }
  }
  EXPECT_GT(sharp, 300);
}

TEST(GroupRows, AreAsSmallAsForecastOnRandomRows) {
  Random random(3);
  Workers workers(1);
  for (const uint64_t p : {uint64_t{2}, uint64_t{7}, uint64_t{409}, (uint64_t{1} << 61) - 1}) {
    const ResidueField field = Ok(ResidueField::Create(p));
    std::vector<int> rows(1000);
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<Digit> slopes(rows.size() * 30);
    for (Digit& digit : slopes) digit = random.Below(p);
    int total = 0;
    for (const RowGroup& group :
         GroupRows({field, 30, Packed(field, 30, slopes)}, rows, 4, workers, Budget({})))
      total += group.distance;
    EXPECT_GE(total, 0.93 * 4 * 1000 / GroupForecast::For(field, 30, 4).size) << p;
  }
}

}  // namespace
}  // namespace polydisc::internal
