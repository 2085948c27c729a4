#include "learn/missing_values.h"

#include <gtest/gtest.h>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "field/internal/testing.h"
#include "field/status_macros.h"

namespace polydisc {
namespace {

TEST(CompleteRows, LeavesOutGapsWithOneWarningAndKeepsTheLines) {
  std::vector<std::string> warnings;
  const DataTable table =
      Ok(DataTable::Parse("name,y,note\na,1,NA\nb,?,x\nyak,3,x\nNA,4,x\nb,,x\na,-9.00,x\n", "t.csv",
                          [&](const std::string& warning) { warnings.push_back(warning); }));
  const MetricTree tree = Ok(MetricTree::Create({{}, {0, 1, "a"}, {0, 1, "b"}, {0, 1, "NA"}}));
  const std::vector<NeededColumn> needed = {{1}, {0, &tree}};
  const DataTable rows = Ok(CompleteRows(table, needed));
  EXPECT_EQ(Ok(rows.Vertices(tree, 0)), std::vector({1, 3, 1}));
  EXPECT_EQ(rows.line(1), 5);
  EXPECT_TRUE(Refused(rows.Subset({2}).Numbers(2), "line 7"));
  EXPECT_EQ(warnings,
            std::vector<std::string>(1,
                                     "t.csv: left out 3 of 6 rows: line 3, column 'y' ('?' marks "
                                     "a missing value), line 4, column 'name' (the tree has no "
                                     "'yak'), line 6, column 'y' (the cell is empty)"));
  EXPECT_EQ(Ok(FindGaps(table, {{1}}, {.marks = {"-9"}})).rows, std::vector({0, 1, 2, 3}));
  EXPECT_TRUE(Refused(CompleteRows(table, needed, {.strict = true}), "line 3, column 'y'"));
  EXPECT_TRUE(Refused(CompleteRows(table, {{1, &tree}}), "no row is left"));
}

// The lines that a fit to the last column would use.
absl::StatusOr<std::string> LinesUsed(const std::string& text, const MissingValues& missing = {}) {
  const DataTable table = Ok(DataTable::Parse(absl::StrReplaceAll(text, {{"/", "\n"}})));
  ASSIGN_OR_RETURN(const DataTable rows, CompleteRows(table, {{table.columns() - 1}}, missing));
  std::string lines;
  for (int row = 0; row < rows.rows(); ++row) absl::StrAppend(&lines, rows.line(row));
  return lines;
}

TEST(CompleteRows, AsksWhatAFarNumberOfNinesMeans) {
  for (const char* text :
       {"y/1/-999/3", "y/1/-99.00/3", "y/1/-999.9/3", "y/1/9999/9999", "y/-20/\u2212999/3000",
        "y/1/9999/3/4/5", "y/-700/-999/800/-999", "y/a/-999/b"})
    EXPECT_TRUE(Refused(LinesUsed(text), "line 3")) << text;
  for (const char* text :
       {"y/700/999/3/4/5", "y/-990/-999/-999/4/5", "y/1/999/3/4000/5", "y/1/99/3/4/5"})
    EXPECT_EQ(LinesUsed(text).value_or(""), "23456") << text;
  EXPECT_EQ(Ok(LinesUsed("y/1/-999/3", {.marks = {"-999"}})), "24");
  EXPECT_EQ(Ok(LinesUsed("y/NA/-999/3", {.values = {"-999", "NA"}})), "234");
  EXPECT_TRUE(Refused(LinesUsed("y/1/-999/-9999", {.marks = {"-999"}}), "line 4"));
}

TEST(CompleteRows, LeavesOutTotalsAndRefusesWhatMayBeOne) {
  for (const auto& [text, lines] : std::vector<std::pair<std::string, std::string>>{
           {"site,x,y/a,1,10/b,2,7/c,4,12/Total,7,29", "234"},
           {"site,x,y/TOTAL:,7,29/a,1,10/b,2,7/c,4,12", "345"},
           {"site,x,y/a,1,10/b,2,7/c,4,12/Sum,7,29/Mean,2.33,9.67", "234"},
           {"site;x;y/a;1,5;10/b;2;7/North total;3,5;17/c;4;12/South total;4;12/Grand Total;7,5;29",
            "235"},
           {"site,y/a,1/site,y/b,2", "24"},
           {"test,y/a,1/total protein,7/b,2", "234"},
           {"rating,y/good,1/average,2/bad,3/average,2", "2345"},
           {"x,y/1,2/2,4/3,6/6,12", "2345"}})
    EXPECT_EQ(LinesUsed(text).value_or(""), lines) << text;
  EXPECT_TRUE(Refused(LinesUsed("y/12/7/23/41/83"), "line 6 is the sum"));
  EXPECT_TRUE(Refused(LinesUsed("site,y/a,1/b,2/Total,9"), "line 4"));
  EXPECT_TRUE(Refused(LinesUsed("site,x,y/a,1,10/b,2,7/c,4,12/d,1,1/,8,30"), "line 6 is the sum"));
}

}  // namespace
}  // namespace polydisc
