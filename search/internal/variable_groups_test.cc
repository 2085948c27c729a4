#include "search/internal/variable_groups.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "field/internal/testing.h"
#include "search/internal/proof_testing.h"

namespace polydisc::internal {
namespace {

// Whether a chain of shared variables leads from one summand to another, by Warshall's method.
std::vector<std::vector<bool>> Linked(const std::vector<std::vector<int>>& variables) {
  const size_t count = variables.size();
  std::vector<std::vector<bool>> linked(count, std::vector<bool>(count));
  for (size_t a = 0; a < count; ++a) {
    for (size_t b = 0; b < count; ++b)
      linked[a][b] = std::ranges::find_first_of(variables[a], variables[b]) != variables[a].end();
  }
  for (size_t via = 0; via < count; ++via) {
    for (size_t a = 0; a < count; ++a) {
      for (size_t b = 0; b < count; ++b)
        linked[a][b] = linked[a][b] || (linked[a][via] && linked[via][b]);
    }
  }
  return linked;
}

TEST(VariableGroups, JoinJustTheLinkedSummandsAndKeepTheirValues) {
  const Field field = K("Q_3");
  Random random(1);
  int several = 0;
  for (int round = 0; round < Rounds(300); ++round) {
    const int n = 1 + static_cast<int>(random.Below(12));
    std::vector<Polynomial> summands;
    std::vector<std::vector<int>> variables;
    for (uint64_t left = random.Below(8); left > 0; --left) {
      Polynomial f = Polynomial::Constant(field, field.One());
      for (uint64_t k = random.Below(4); k > 0; --k)
        f = f * f + Polynomial::Variable(field, static_cast<int>(random.Below(n)));
      variables.push_back(f.Variables());
      summands.push_back(f);
    }
    const std::vector<VariableGroup> groups = GroupByVariables(n, variables);
    several += groups.size() > 1 ? 1 : 0;
    std::vector<int> group_of(summands.size(), -1);
    for (int g = 0; g < std::ssize(groups); ++g) {
      std::vector<Element> own(groups[g].variables.size());
      for (Element& x : own) x = RandomInteger(field, random, 4);
      const std::vector<Element> whole = groups[g].variables.Place(own, std::vector<Element>(n));
      for (const int k : groups[g].summands) {
        ASSERT_EQ(std::exchange(group_of[k], g), -1) << round;
        ASSERT_EQ(groups[g].variables.Renumber(summands[k])(own), summands[k](whole)) << round;
      }
    }
    const auto linked = Linked(variables);
    for (size_t a = 0; a < summands.size(); ++a) {
      for (size_t b = 0; b < summands.size(); ++b)
        ASSERT_EQ(group_of[a] >= 0 && group_of[a] == group_of[b], linked[a][b]) << round;
    }
  }
  EXPECT_GT(several, Rounds(50));
}

}  // namespace
}  // namespace polydisc::internal
