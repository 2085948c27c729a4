#include "learn/data_table.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <map>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/table.h"
#include "field/support/text.h"
#include "field/support/workers.h"
#include "geometry/parse.h"
#include "learn/internal/word_in_cell.h"

namespace polydisc {

namespace {

using internal::BadInput;

bool IsDisc(absl::string_view cell) {
  // Most cells of a large table are short integers.
  if (std::ranges::all_of(cell, [](char c) { return c >= '0' && c <= '9'; })) return false;
  cell = absl::StripAsciiWhitespace(cell);
  return absl::StartsWith(cell, "B(") || absl::StartsWith(cell, "B_abs(") ||
         absl::StrContains(cell, "O(") ||
         ((absl::StartsWith(cell, "...") || absl::StartsWith(cell, "\u2026")) &&
          absl::ascii_isalnum(cell.back()));
}

// Whether the header is a row of elements or discs. A lone `t` is a name.
bool LooksLikeValues(const internal::Table& table) {
  const Field series = *LaurentField::OverRationals();
  bool only_t = true;
  for (int j = 0; j < table.columns(); ++j) {
    const absl::string_view cell = table.header(j);
    if (!internal::LooksNumeric(cell) && !IsDisc(cell) && !ParseElement(series, cell).ok())
      return false;
    only_t = only_t && cell == "t";
  }
  return !only_t;
}

// What is wrong with a cell, without the parser's place inside it.
absl::Status BadCell(const std::string& text, const Field& field, const absl::Status& status) {
  if (IsDisc(text) || !absl::StrContains(status.message(), "not an element"))
    return BadInput("in ", internal::Quoted(text), ", ", status.message());
  return BadInput(internal::Quoted(text), " is not an element of ", field.name());
}

// Whether this is a long integer as a spreadsheet rounds it, such as 1.23457E+15.
bool LooksRounded(absl::string_view number) {
  const size_t mark = number.find_first_of("Ee");
  const size_t point = number.find('.');
  if (mark == absl::string_view::npos || point > mark) return false;
  const absl::StatusOr<Rational> exponent = Rational::Parse(number.substr(mark + 1));
  return exponent.ok() && *exponent >= 10 && *exponent >= mark - point;
}

// A sentence on the first class that looks like a missing value, and one on the first two that look
// like spellings of one. Either may be empty.
std::array<std::string, 2> DoubtsAbout(const std::vector<std::string>& classes) {
  std::array<std::string, 2> doubts;
  std::map<std::string, std::string> seen;
  for (const std::string& name : classes) {
    std::string key = absl::AsciiStrToLower(name);
    std::erase_if(key, [](char c) { return absl::StrContains(" _.,;", c); });
    if (const absl::StatusOr<Rational> number = Rational::Parse(name); number.ok())
      key = number->ToString();
    if (IsMissing(name) && doubts[0].empty())
      doubts[0] = absl::StrCat("'", name, "' is taken as a class, not as a missing value");
    if (const auto [twin, added] = seen.try_emplace(key, name); !added && doubts[1].empty())
      doubts[1] =
          absl::StrCat("'", twin->second, "' and '", name, "' are taken as different classes");
  }
  return doubts;
}

}  // namespace

struct DataTable::Contents {
  Contents(std::string file, internal::Table cells, WarningHandler handler, int most_threads = 1)
      : name(std::move(file)),
        table(std::move(cells)),
        warn(std::move(handler)),
        threads(most_threads) {}

  std::string name;
  internal::Table table;
  WarningHandler warn;
  int threads;

  // A table gets one warning of each kind.
  mutable std::atomic<bool> warned_of_rounding = false;
  mutable std::atomic<bool> warned_of_marks = false;
  mutable std::array<std::atomic<bool>, 2> warned_of_classes = {};
};

absl::StatusOr<DataTable> DataTable::Read(const std::string& path, WarningHandler warn,
                                          int threads) {
  ASSIGN_OR_RETURN(std::string bytes, internal::ReadFile(path));
  return Parse(std::move(bytes), internal::FileName(path), std::move(warn), threads);
}

absl::StatusOr<DataTable> DataTable::Parse(std::string bytes, std::string name, WarningHandler warn,
                                           int threads) {
  if (threads < 0) return BadInput("the threads cannot be negative");
  std::vector<std::string> notes;
  absl::StatusOr<std::string> text = internal::DecodeText(std::move(bytes), notes);
  RETURN_IF_ERROR(internal::At(name, text.status()));
  internal::Workers workers(threads);
  absl::StatusOr<internal::Table> table = internal::Table::Take(*std::move(text), notes, workers);
  RETURN_IF_ERROR(internal::At(name, table.status()));
  if (LooksLikeValues(*table))
    return BadInput(name, ": ", table->Place(-1),
                    " holds numbers, but the table needs a header that names its columns");
  if (table->rows() == 0) return BadInput(name, ": the table has a header and no rows");
  internal::WarnOf(name, notes, warn);
  return DataTable(std::make_shared<const Contents>(std::move(name), *std::move(table),
                                                    std::move(warn), threads));
}

absl::StatusOr<DataTable> DataTable::Of(Cells cells, std::string name, WarningHandler warn) {
  if (cells.header.empty()) return BadInput(name, ": the table needs a header");
  absl::StatusOr<internal::Table> table = internal::Table::Of(std::move(cells));
  RETURN_IF_ERROR(internal::At(name, table.status()));
  if (table->rows() == 0) return BadInput(name, ": the table has a header and no rows");
  return DataTable(
      std::make_shared<const Contents>(std::move(name), *std::move(table), std::move(warn)));
}

const std::string& DataTable::name() const { return contents_->name; }
int DataTable::rows() const {
  return subset_ ? static_cast<int>(subset_->size()) : contents_->table.rows();
}
int DataTable::columns() const { return contents_->table.columns(); }
absl::string_view DataTable::header(int column) const { return contents_->table.header(column); }
absl::string_view DataTable::cell(int row, int column) const {
  return contents_->table.cell(RowInFile(row), column);
}
int DataTable::line(int row) const { return contents_->table.line(RowInFile(row)); }
std::optional<int> DataTable::Find(absl::string_view name) const {
  return contents_->table.Find(name);
}

DataTable DataTable::Subset(const std::vector<int>& rows) const {
  std::vector<int> in_file = rows;
  for (int& row : in_file) row = RowInFile(row);
  DataTable subset(contents_);
  subset.subset_ = std::make_shared<const std::vector<int>>(std::move(in_file));
  return subset;
}

void DataTable::Warn(const std::string& message) const {
  internal::WarnOf(name(), {message}, contents_->warn);
}

absl::Status DataTable::At(int row, int column, const absl::Status& status) const {
  return status.ok() ? status
                     : internal::At(absl::StrCat(contents_->name, ": ",
                                                 contents_->table.Place(RowInFile(row), column)),
                                    status);
}

absl::StatusOr<int> DataTable::Column(const std::string& name) const {
  absl::StatusOr<int> column = contents_->table.Column(name);
  RETURN_IF_ERROR(internal::At(contents_->name, column.status()));
  return column;
}

absl::StatusOr<std::vector<int>> DataTable::Columns(const std::vector<std::string>& names) const {
  std::vector<int> columns;
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(columns.emplace_back(), Column(name));
  }
  return columns;
}

absl::StatusOr<std::vector<int>> DataTable::OtherColumns(const std::vector<int>& taken) const {
  std::vector<int> others;
  for (int j = 0; j < columns(); ++j) {
    if (std::ranges::count(taken, j) > 0) continue;
    if (header(j).empty()) {
      Warn(absl::StrCat("column ", j + 1,
                        " has no header, so it is taken for row names and left out"));
      continue;
    }
    // Saved models find their columns by name, so a repeated one is refused.
    RETURN_IF_ERROR(Column(std::string(header(j))).status());
    others.push_back(j);
  }
  return others;
}

std::vector<std::string> DataTable::Names(const std::vector<int>& columns) const {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const int column : columns) names.emplace_back(contents_->table.header(column));
  return names;
}

bool DataTable::HasDiscs(const std::vector<int>& columns) const {
  for (int row = 0; row < rows(); ++row) {
    if (std::ranges::any_of(columns, [&](int j) { return IsDisc(cell(row, j)); })) return true;
  }
  return false;
}

absl::StatusOr<std::string> DataTable::Notation(int row, int column) const {
  absl::StatusOr<std::string> text = contents_->table.NumberText(RowInFile(row), column);
  RETURN_IF_ERROR(internal::At(contents_->name, text.status()));
  if (LooksRounded(*text) && !contents_->warned_of_rounding.exchange(true)) {
    Warn(absl::StrCat(contents_->table.Place(RowInFile(row), column), ": ", cell(row, column),
                      " looks rounded by a spreadsheet. Its last digits, which matter most "
                      "p-adically, are lost: save the column as text"));
  }
  return text;
}

absl::StatusOr<Element> DataTable::ElementAt(const Field& field, int row, int column) const {
  ASSIGN_OR_RETURN(const std::string text, Notation(row, column));
  absl::StatusOr<Element> x = ParseElement(field, text);
  if (x.ok()) return x;
  return At(row, column,
            BadCell(text, field,
                    IsDisc(text) ? BadInput("a disc stands where an element must") : x.status()));
}

absl::StatusOr<PackedRows> DataTable::Packed(const Field& field,
                                             const std::vector<int>& columns) const {
  const auto width = static_cast<int>(columns.size());
  constexpr int kCellsInBlock = 1 << 14;  // They fit in the cache.
  const int block = 1 + kCellsInBlock / (width + 1);
  // Only short integers are read on other threads, since any other cell may call for a warning.
  const auto read = [&](size_t k, bool any_cell) -> absl::StatusOr<PackedRows> {
    PackedRows own(width);
    own.Reserve(block);
    std::vector<Element> elements(width);
    const int first = static_cast<int>(k) * block;
    for (int row = first; row < std::min(rows(), first + block); ++row) {
      for (int j = 0; j < width; ++j) {
        if (const std::optional<int64_t> word = internal::WordInCell(cell(row, columns[j]))) {
          elements[j] = field.FromRational(*word);
        } else {
          if (!any_cell) return absl::UnavailableError("");
          ASSIGN_OR_RETURN(elements[j], ElementAt(field, row, columns[j]));
        }
      }
      own.Append(elements);
    }
    return own;
  };
  PackedRows packed(width);
  packed.Reserve(rows());
  absl::Status status;
  internal::Workers(contents_->threads)
      .InOrder((rows() + block - 1) / block, [&](size_t k) { return read(k, false); },
               [&](size_t k, absl::StatusOr<PackedRows> own) {
                 if (!own.ok()) own = read(k, true);
                 status = own.status();
                 if (status.ok()) packed.AppendAll(*own);
                 return status.ok();
               });
  RETURN_IF_ERROR(status);
  return packed;
}

absl::StatusOr<std::vector<std::vector<Element>>> DataTable::Elements(
    const Field& field, const std::vector<int>& columns) const {
  ASSIGN_OR_RETURN(const PackedRows packed, Packed(field, columns));
  std::vector<std::vector<Element>> elements(rows());
  for (int row = 0; row < rows(); ++row) elements[row] = packed.row(row);
  return elements;
}

absl::StatusOr<std::vector<Disc>> DataTable::Discs(const Field& field, int column) const {
  std::vector<Disc> discs;
  for (int row = 0; row < rows(); ++row) {
    ASSIGN_OR_RETURN(const std::string text, Notation(row, column));
    absl::StatusOr<Disc> disc = ParseDisc(field, text);
    if (!disc.ok()) return At(row, column, BadCell(text, field, disc.status()));
    discs.push_back(*std::move(disc));
  }
  return discs;
}

absl::StatusOr<std::vector<Polydisc>> DataTable::Polydiscs(
    const Field& field, const std::vector<int>& columns,
    const std::optional<Rational>& precision) const {
  std::vector<std::vector<Disc>> cells(rows());
  for (const int column : columns) {
    ASSIGN_OR_RETURN(std::vector<Disc> discs, Discs(field, column));
    for (int row = 0; row < rows(); ++row) {
      Disc& disc = discs[row];
      if (precision && disc.radius() < Magnitude::FromValuation(field.base(), *precision)) {
        RETURN_IF_ERROR(At(row, column, field.CheckDigits(disc.center(), *precision)));
        disc = Disc::FromValuative(field, disc.center(), *precision);
      }
      cells[row].push_back(std::move(disc));
    }
  }
  return std::vector<Polydisc>(cells.begin(), cells.end());
}

absl::StatusOr<std::vector<Rational>> DataTable::Numbers(int column) const {
  std::vector<Rational> numbers;
  for (int row = 0; row < rows(); ++row) {
    absl::StatusOr<Rational> number = contents_->table.Number(RowInFile(row), column);
    RETURN_IF_ERROR(internal::At(contents_->name, number.status()));
    numbers.push_back(*std::move(number));
  }
  return numbers;
}

absl::StatusOr<std::vector<int>> DataTable::Vertices(const MetricTree& tree, int column) const {
  std::vector<int> vertices;
  for (int row = 0; row < rows(); ++row) {
    const absl::StatusOr<int> vertex = FindVertex(tree, cell(row, column));
    RETURN_IF_ERROR(At(row, column, vertex.status()));
    vertices.push_back(*vertex);
  }
  return vertices;
}

absl::StatusOr<std::vector<double>> DataTable::Reals(int column) const {
  ASSIGN_OR_RETURN(const std::vector<Rational> numbers, Numbers(column));
  std::vector<double> reals(numbers.size());
  for (int row = 0; row < rows(); ++row) {
    reals[row] = numbers[row].ToDouble();
    if (!(std::abs(reals[row]) <= 1e150))
      return At(row, column, BadInput("the number is past the limit of 10^150"));
  }
  // Some well-known trait tables write -999 where they have no value.
  const auto least = std::ranges::min_element(reals);
  if (least != reals.end() && (*least == -999 || *least == -9999) &&
      !contents_->warned_of_marks.exchange(true)) {
    Warn(absl::StrCat(
        contents_->table.Place(RowInFile(static_cast<int>(least - reals.begin())), column), ": ",
        *least,
        " is taken as a number, in every column; if it marks a missing value, give it as such a "
        "mark"));
  }
  return reals;
}

absl::StatusOr<std::vector<std::string>> DataTable::Categories(int column) const {
  std::vector<std::string> categories(rows());
  for (int row = 0; row < rows(); ++row) {
    categories[row] = std::string(cell(row, column));
    if (internal::Trim(categories[row]).empty())
      return At(row, column, BadInput("the cell is empty"));
  }
  return categories;
}

absl::StatusOr<DataTable::Classes> DataTable::ClassesOf(int column) const {
  std::map<absl::string_view, int> labels;
  for (int row = 0; row < rows(); ++row) {
    if (internal::Trim(cell(row, column)).empty())
      return At(row, column, BadInput("the cell is empty"));
    labels[cell(row, column)];
  }
  Classes classes;
  for (auto& [text, label] : labels) {
    label = static_cast<int>(classes.names.size());
    classes.names.emplace_back(text);
  }
  classes.labels.reserve(rows());
  for (int row = 0; row < rows(); ++row) classes.labels.push_back(labels[cell(row, column)]);
  const std::array<std::string, 2> doubts = DoubtsAbout(classes.names);
  for (size_t k = 0; k < doubts.size(); ++k) {
    if (!doubts[k].empty() && !contents_->warned_of_classes[k].exchange(true)) Warn(doubts[k]);
  }
  return classes;
}

}  // namespace polydisc
