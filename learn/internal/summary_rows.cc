#include "learn/internal/summary_rows.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

namespace polydisc::internal {
namespace {

// What spreadsheets and pandas call such a row, as Folded gives it.
constexpr std::array<absl::string_view, 24> kLabels = {
    "total",        "totals",
    "subtotal",     "sum",
    "all",          "overall",
    "mean",         "means",
    "average",      "avg",
    "median",       "sd",
    "stdev",        "std",
    "min",          "max",
    "summe",        "gesamt",
    "mittelwert",   "totale",
    "moyenne",      "\u0438\u0442\u043e\u0433\u043e",
    "\u5408\u8a08", "\u5408\u8ba1"};

bool IsLabel(absl::string_view cell) {
  if (cell.empty() || absl::ascii_isdigit(cell.back())) return false;
  std::string text = Folded(cell);
  text.erase(text.find_last_not_of(":. ") + 1);
  return std::ranges::count(kLabels, text) > 0 || absl::StartsWith(text, "total ") ||
         absl::EndsWith(text, " total");
}

// The column of the row's label, which is among the first three.
std::optional<int> LabelIn(const DataTable& table, int row) {
  for (int j = 0; j < std::min(table.columns(), 3); ++j) {
    if (IsLabel(table.cell(row, j))) return j;
  }
  return std::nullopt;
}

bool RepeatsHeader(const DataTable& table, int row) {
  for (int j = 0; j < table.columns(); ++j) {
    if (table.cell(row, j) != table.header(j)) return false;
  }
  return table.columns() > 1;
}

struct Sum {
  void Add(double x) {
    if (std::isnan(x)) return;
    total += x;
    ++count;
    nonzero += x != 0 ? 1 : 0;
  }

  // Whether the cell shows this total, or this mean, to the decimals that it has.
  bool IsShownBy(double x, absl::string_view cell, bool or_mean) const {
    const size_t point = cell.find_last_of(".,");
    const double unit =
        point == absl::string_view::npos ? 0 : std::pow(0.1, cell.size() - point - 1);
    const double slack = unit + 1e-12 * std::abs(x);
    return count > 0 &&
           (std::abs(total - x) <= slack || (or_mean && std::abs(total / count - x) <= slack));
  }

  double total = 0;
  int count = 0;
  int nonzero = 0;
};

// Whether most numbers of a row are the totals or the means of their columns.
bool Summarises(const DataTable& table, int row, const std::vector<Sum>& sums) {
  int lead = 0;
  for (int j = 0; j < table.columns(); ++j) {
    const double x = NumberIn(table, row, j);
    if (!std::isnan(x)) lead += sums[j].IsShownBy(x, table.cell(row, j), /*or_mean=*/true) ? 2 : -1;
  }
  return lead > 0;
}

// With no label the numbers must say more: most columns add up, and at most one does not.
bool LastRowAddsUp(const DataTable& table) {
  constexpr int kFewestTerms = 4;
  const int last = table.rows() - 1;
  int agree = 0;
  int differ = 0;
  for (int j = 0; j < table.columns() && differ < 2; ++j) {
    const double x = NumberIn(table, last, j);
    if (std::isnan(x) || x == 0) continue;
    Sum sum;
    for (int row = 0; row < last; ++row) sum.Add(NumberIn(table, row, j));
    const bool adds_up = sum.nonzero >= kFewestTerms && std::abs(x) < 1e11 &&
                         sum.IsShownBy(x, table.cell(last, j), /*or_mean=*/false);
    ++(adds_up ? agree : differ);
  }
  return agree > differ && differ < 2;
}

// Marks the labelled rows that summarise all the others, or those since the last labelled one.
absl::Status MarkSummaries(const DataTable& table, const std::map<int, int>& labels,
                           std::vector<bool>& is_out) {
  std::vector<Sum> all(table.columns());
  std::map<absl::string_view, int> uses;
  int first = table.rows();
  int last = 0;
  const auto add = [&](int row, std::vector<Sum>& sums) {
    for (int j = 0; j < table.columns(); ++j) sums[j].Add(NumberIn(table, row, j));
  };
  for (int row = 0; row < table.rows(); ++row) {
    if (labels.contains(row)) {
      ++uses[table.cell(row, labels.at(row))];
      continue;
    }
    add(row, all);
    first = std::min(first, row);
    last = row;
  }
  int start = 0;
  for (const auto& [row, column] : labels) {
    std::vector<Sum> block(table.columns());
    for (; start < row; ++start) add(start, block);
    start = row + 1;
    const absl::string_view label = table.cell(row, column);
    // A label such as "average" that other rows have too is a category.
    const bool is_once = uses[label] == 1;
    const bool says_total = absl::StrContains(Folded(label), "total");
    if ((is_once && Summarises(table, row, all)) || (says_total && Summarises(table, row, block))) {
      is_out[row] = true;
    } else if (is_once && (row < first || row > last) &&
               std::ranges::any_of(all, [](const Sum& sum) { return sum.count > 0; })) {
      return table.At(
          row, column,
          BadInput(Quoted(label),
                   " may be a summary of other rows; delete the row, or rename it if it is data"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

double NumberIn(const DataTable& table, int row, int column) {
  const absl::string_view cell = table.cell(row, column);
  if (std::ranges::none_of(cell, absl::ascii_isdigit) || absl::ascii_isalpha(cell[0])) return NAN;
  if (double x = 0; absl::SimpleAtod(cell, &x)) return x;
  const absl::StatusOr<std::vector<Rational>> number = table.Subset({row}).Numbers(column);
  return number.ok() ? number->front().ToDouble() : NAN;
}

absl::StatusOr<DataTable> WithoutSummaries(const DataTable& table) {
  std::vector<bool> is_out(table.rows());
  std::map<int, int> labels;
  for (int row = 0; row < table.rows(); ++row) {
    is_out[row] = RepeatsHeader(table, row);
    if (const std::optional<int> column = LabelIn(table, row); column && !is_out[row])
      labels[row] = *column;
  }
  if (!labels.empty()) RETURN_IF_ERROR(MarkSummaries(table, labels, is_out));
  const auto count = std::ranges::count(is_out, true);
  if (count == table.rows()) return BadInput(table.name(), ": the table has no row of data");
  if (count == 0) {
    if (!LastRowAddsUp(table)) return table;
    return BadInput(table.name(), ": line ", table.line(table.rows() - 1),
                    " is the sum of the rows above it; delete it, or move it up if it is data");
  }
  std::vector<int> kept;
  for (int row = 0; row < table.rows(); ++row) {
    if (!is_out[row]) kept.push_back(row);
  }
  const auto first = static_cast<int>(std::ranges::find(is_out, true) - is_out.begin());
  table.Warn(absl::StrCat("left out the rows that are totals, means or the header again: ", count,
                          ", the first on line ", table.line(first)));
  return table.Subset(kept);
}

}  // namespace polydisc::internal
