#include "learn/features.h"

#include <gtest/gtest.h>

#include "field/internal/testing.h"

namespace polydisc {
namespace {

TEST(GuessKind, GoesByMostOfTheValues) {
  const DataTable table = Ok(DataTable::Of(
      {{"mass", "diet", "note", "slip", "rare"},
       {{"1.5", "meat", "a", "1", "2"}, {"NA", "meat", "b", "2"}, {"2/3", "7", "c", "three"}}}));
  EXPECT_EQ(Ok(GuessKind(table, 0)).kind, ColumnKind::kNumbers);
  EXPECT_EQ(Ok(GuessKind(table, 0, K("Q_2"))).kind, ColumnKind::kDiscs);
  EXPECT_EQ(Ok(GuessKind(table, 1)).kind, ColumnKind::kCategories);
  for (const int column : {0, 1, 2, 4}) {
    EXPECT_EQ(Ok(GuessKind(table, column)).mostly_distinct, column == 2);
    EXPECT_EQ(Ok(GuessKind(table, column)).mostly_missing, column == 4);
  }
  EXPECT_TRUE(Refused(GuessKind(table, 3), "line 4, column 'slip': 'three' stands among"));
}

}  // namespace
}  // namespace polydisc
