#include "field/support/table.h"

#include <gtest/gtest.h>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/support/random.h"

namespace polydisc::internal {
namespace {

std::string Shown(const absl::StatusOr<Table>& table, const std::vector<std::string>& notes) {
  if (!table.ok()) return table.status().ToString();
  std::string text;
  for (const std::string& note : notes) text += note;
  for (int row = -1; row < table->rows(); ++row) {
    absl::StrAppend(&text, "\n", table->line(row));
    for (int j = 0; j < table->columns(); ++j) {
      absl::StrAppend(&text, "[", table->cell(row, j), "]");
      if (row >= 0 && row < 20) text += table->NumberText(row, j).value_or("?");
    }
  }
  return text;
}

// Plain rows, but for a rare cell or line that needs one of the general rules.
std::string AlmostPlain(int rows, Random& random) {
  const auto one_of = [&](const std::vector<std::string>& texts) {
    return texts[random.Below(texts.size())];
  };
  const std::string separator = one_of({",", ",", ";", "\t", "|"});
  const size_t width = 1 + random.Below(4);
  std::string text = one_of({"", "", "", "A title\n"});
  for (size_t j = random.Below(8) == 0 ? 1 : 0; j < width; ++j)
    text += one_of({"x", "y", "\"a b\"", ""}) + (j + 1 < width ? separator : "\n");
  const bool decimals = random.Below(2) == 0;
  for (int row = 0; row < rows; ++row) {
    for (size_t j = 0; j < width; ++j) {
      text += random.Below(2 * width * rows) == 0
                  ? one_of({" 1", "\"2\"", "B(1,2)", "3\u00a0", "\n", separator, "1,5", "1,234"})
                  : one_of({"12345678", "-7", "0", "", decimals ? "1.250" : "3", "\u00e9"});
      if (text.ends_with(")")) j += random.Below(2);  // A short row that looks whole.
      text += j + 1 < width ? separator : "\n";
    }
  }
  if (random.Below(3) == 0) text.pop_back();
  return text;
}

TEST(Table, IsTheSameWhetherOrNotItKeepsItsText) {
  Random random(1);
  Workers workers(2);
  for (int round = 0; round < 2000; ++round) {
    const std::string text = AlmostPlain(round < 4 ? 60'000 : 1 + round % 6, random);
    std::vector<std::string> notes;
    std::vector<std::string> own_notes;
    const absl::StatusOr<Table> general = Table::Parse(text, notes);
    const absl::StatusOr<Table> taken = Table::Take(text, own_notes, workers);
    ASSERT_TRUE(Shown(taken, own_notes) == Shown(general, notes)) << text.substr(0, 200);
  }
}

}  // namespace
}  // namespace polydisc::internal
