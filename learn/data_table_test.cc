#include "learn/data_table.h"

#include <gtest/gtest.h>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "field/internal/testing.h"
#include "field/status_macros.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

using Cells = std::vector<std::vector<std::string>>;

Cells CellsOf(const DataTable& table) {
  Cells cells(table.rows() + 1);
  for (int j = 0; j < table.columns(); ++j) {
    cells[0].emplace_back(table.header(j));
    for (int row = 0; row < table.rows(); ++row) cells[row + 1].emplace_back(table.cell(row, j));
  }
  return cells;
}

// Writes the cells as one of the many programs that save tables might.
std::string Saved(const Cells& cells, internal::Random& random) {
  const std::string separator(1, ",;\t|"[random.Below(4)]);
  const std::string end = std::vector{"\n", "\r\n", "\r"}[random.Below(3)];
  const bool quote_all = random.Below(2) == 0;
  std::string text = random.Below(4) == 0 ? "Results of the survey" + end + end : "";
  for (std::vector<std::string> row : cells) {
    for (std::string& cell : row) {
      if (quote_all || cell.find_first_of(",;\t|\"\n") != std::string::npos)
        cell = absl::StrCat("\"", absl::StrReplaceAll(cell, {{"\"", "\"\""}, {"\n", end}}), "\"");
    }
    absl::StrAppend(&text, absl::StrJoin(row, separator), end, random.Below(8) == 0 ? end : "");
  }
  const uint64_t encoding = random.Below(4);
  if (encoding < 2) return (encoding == 0 ? "\xef\xbb\xbf" : "") + text;
  std::string latin = absl::StrReplaceAll(text, {{"é", "\xe9"}});
  if (encoding == 2) return latin;
  std::string wide = "\xff\xfe";
  for (const char c : latin) wide += {c, '\0'};
  return wide;
}

TEST(DataTable, ReadsBackItsCellsHoweverTheyWereSaved) {
  internal::Random random(1);
  const std::vector<std::string> pool = {"12",         "-5/3",       "café", "a,b", "x;y",
                                         "say \"hi\"", "two\nlines", "a b",  "p|q"};
  for (int round = 0; round < 500; ++round) {
    Cells cells = {{"id", "name", "note"}};
    for (uint64_t rows = 1 + random.Below(6); rows > 0; --rows) {
      cells.push_back(
          {absl::StrCat(rows), pool[random.Below(pool.size())], pool[random.Below(pool.size())]});
    }
    const std::string bytes = Saved(cells, random);
    const absl::StatusOr<DataTable> table =
        DataTable::Parse(bytes, "t.csv", nullptr, 1,
                         {.encoding = absl::StrContains(bytes, "\xe9") ? "windows-1252" : ""});
    ASSERT_TRUE(table.ok()) << table.status() << "\n" << bytes;
    ASSERT_EQ(CellsOf(*table), cells) << bytes;
  }
}

absl::StatusOr<std::string> NumbersOf(const std::string& text) {
  ASSIGN_OR_RETURN(const DataTable table, DataTable::Parse(text, "t.csv"));
  ASSIGN_OR_RETURN(const int x, table.Column("x"));
  ASSIGN_OR_RETURN(const auto rows, table.Elements(K("Q_3"), {x}));
  return absl::StrJoin(rows, " ",
                       [](std::string* out, const auto& row) { *out += row[0].ToString(); });
}

TEST(DataTable, ReadsNumbersInEachNotation) {
  for (const auto& [text, numbers] : std::vector<std::pair<std::string, std::string>>{
           {"x\n-7\n+7\n007\n3^40\n9223372036854775808\n",
            "-7 7 7 12157665459056928801 9223372036854775808"},
           {"x,sites\n1.250,\"3,7\"\n", "5/4"},
           {"x\n\uff11\uff0e\uff15\n", "3/2"},
           {"x;u\n1,250;1\n", "5/4"},
           {"x\n\u22122\n1e+05\n2.5e3\n3.000000000000000000e+00\n0.0009765625\n",
            "-2 100000 2500 3 1/1024"},
           {"x\n100000000000000000000\n1234567890123450\n",
            "100000000000000000000 1234567890123450"},
           {"x,u\n\"1,000,000\",0\n\"1,500\",0\n", "1000000 1500"},
           {"x;u\n1'000;0\n1 000,5;0\n", "1000 2001/2"},
           {"\"x\" \"y\"\n\"1\" 5 3\n\"2\" 6 5\n", "5 6"},
           {"x\ty\na\t5\t3\nb\t6\t5\n", "5 6"},
           {"x\ty\n5\t3\t\n6\t5\t\n", "5 6"},
           {"My data\nx\n1\n", "1"},
           {"sep=;\nX;y\n1;2\n", "1"},
           {"Table 1: results, 2020\nx,y\n1,2\n", "1"}})
    EXPECT_EQ(NumbersOf(text).value_or(""), numbers) << text;
}

TEST(DataTable, NamesTheCauseAndThePlaceOfAnError) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "t.csv: the table is empty"},
           {"x,y\n", "no rows"},
           {"2^5\n3\n", "needs a header"},
           {"u,v\n1,2\n", "no column 'x'; the header on line 1 has 'u', 'v'"},
           {"x,x\n1,2\n", "two columns are named 'x'"},
           {"x,y\n1,2\n\nthree,4\n", "t.csv: line 4, column 'x': 'three' is not an element of Q_3"},
           {"x\n1\n\"\"\n3\n", "line 3, column 'x': the cell is empty"},
           {"x,y\n1,2\n3,4\n5,6,7\n", "line 4 has 3 cells"},
           {"x,y\n1,2\n\"3,4\n", "line 3, column 1: this quote is never closed"},
           {"x\n2020-01-05\n", "date"},
           {"x,y\n\"1,234\",2\n", "could be a decimal"},
           {"x\ty\n1.234\t0,5\n", "could be a decimal"},
           {"x y z\n1 2 3\n4 5\n7 8 9\n1 1 1\n2 2 2\n3 3 3\n", "line"},
           {"x,name\n1,caf\xe9\n", "line 2"},
           {"x\n1\n1.23457E+15\n", "line 3, column 'x': '1.23457E+15' looks rounded"},
           {"x\n2020-03\n", "a date or a range"},
           {"x\n(500)\n", "may be negative"},
           {"x\n1E+15\n", "rounded"},
           {"x\n1.2345678901234568e+17\n", "rounded"},
           {"x\n9007199254740992.0\n", "rounded"},
           {"x\n0.333333333\n", "rounded"},
           {"x\n7\n123456789012345000\n987654321098765000\n",
            "line 3, column 'x': '123456789012345000' looks"},
           {"x\nB(0,1)\n", "a disc stands where an element must"}})
    EXPECT_TRUE(Refused(NumbersOf(text), words)) << text;
}

TEST(DataTable, ReadsColumnsAsDiscsAndVertices) {
  std::string notes;
  const DataTable table =
      Ok(DataTable::Parse(",disc,Leaf Name,kind\nr1,B(3,2),a b,x\nr2,1 + O(2^3),C,y\n", "t.csv",
                          [&](const std::string& note) { notes += note; }));
  EXPECT_EQ(Ok(table.OtherColumns({3})), std::vector({1, 2}));
  EXPECT_TRUE(table.HasDiscs({1, 2}));
  EXPECT_FALSE(table.HasDiscs({2}));
  EXPECT_EQ(Ok(table.Discs(K("Q_2"), 1))[1].ToString(), "B(1,3)");
  const MetricTree tree = Ok(MetricTree::Create({{}, {0, 1, "c"}, {0, 1, "a_b"}}));
  EXPECT_EQ(Ok(table.Vertices(tree, Ok(table.Column("leaf_name")))), std::vector({2, 1}));
  EXPECT_TRUE(absl::StrContains(notes, "t.csv: the first column has no header")) << notes;
  EXPECT_TRUE(
      Refused(Ok(DataTable::Parse("x,,y\n1,2,3\n")).OtherColumns({2}), "column 2 has no header"));
}

absl::StatusOr<std::string> CategoriesOf(const std::string& words,
                                         LetterCase letter_case = LetterCase::kByRule,
                                         const std::vector<std::string>& known = {}) {
  ASSIGN_OR_RETURN(const DataTable table,
                   DataTable::Parse("kind\n" + absl::StrReplaceAll(words, {{" ", "\n"}}), "t.csv",
                                    nullptr, 1, {.letter_case = letter_case}));
  ASSIGN_OR_RETURN(const std::vector<std::string> categories, table.Categories(0, known));
  return absl::StrJoin(categories, " ");
}

TEST(DataTable, GivesAWordItsCommonestSpelling) {
  EXPECT_EQ(Ok(CategoriesOf("Meat. meat meat \uff4d\uff45\uff41\uff54 no NO no")),
            "meat meat meat meat no no no");
  EXPECT_EQ(Ok(CategoriesOf("1.0 1 1 1.10 1.1")), "1 1 1 1.10 1.1");
  for (const char* words : {"AA Aa aa", "AaBb AABB", "M m F"}) {
    EXPECT_TRUE(Refused(CategoriesOf(words), "--case")) << words;
    EXPECT_EQ(Ok(CategoriesOf(words, LetterCase::kKeep)), words);
  }
  EXPECT_EQ(Ok(CategoriesOf("M m m F", LetterCase::kIgnore)), "m m m F");
  EXPECT_EQ(Ok(CategoriesOf("LEAF aa Aa fish", LetterCase::kByRule, {"AA", "Aa", "leaf"})),
            "leaf aa Aa fish");
  EXPECT_TRUE(Refused(CategoriesOf("a 1.23457E+15"), "line 3"));
  const DataTable tags = Ok(DataTable::Parse("id,tags\n1,Wool wool hat\n2,wool\n"));
  const Vocabulary words = Ok(tags.VocabularyOf(1, Vocabulary::Kind::kTags));
  EXPECT_EQ(tags.Tags(1, words.words)[0], (std::vector<std::string>{"hat", "wool"}));
}

}  // namespace
}  // namespace polydisc
