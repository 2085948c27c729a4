#include "learn/data_table.h"

#include <algorithm>
#include <cmath>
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
#include "learn/internal/rounded_numbers.h"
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

absl::Status Rounded(absl::string_view cell) {
  return BadInput(internal::Quoted(cell),
                  " looks rounded, and its last digits matter most p-adically; save the column as "
                  "text with every digit, or write an exact number as a fraction or a product");
}

}  // namespace

struct DataTable::Contents {
  std::string name;
  internal::Table table;
  WarningHandler warn;
  int threads;
  TableOptions options;
};

absl::StatusOr<DataTable> DataTable::Read(const std::string& path, WarningHandler warn, int threads,
                                          TableOptions options) {
  ASSIGN_OR_RETURN(std::string bytes, internal::ReadFile(path));
  return Parse(std::move(bytes), internal::FileName(path), std::move(warn), threads,
               std::move(options));
}

absl::StatusOr<DataTable> DataTable::Parse(std::string bytes, std::string name, WarningHandler warn,
                                           int threads, TableOptions options) {
  if (threads < 0) return BadInput("the threads cannot be negative");
  absl::StatusOr<std::string> text = internal::DecodeText(std::move(bytes), options.encoding);
  RETURN_IF_ERROR(internal::At(name, text.status()));
  internal::Workers workers(threads);
  std::vector<std::string> notes;
  absl::StatusOr<internal::Table> table = internal::Table::Take(*std::move(text), notes, workers);
  RETURN_IF_ERROR(internal::At(name, table.status()));
  if (LooksLikeValues(*table))
    return BadInput(name, ": ", table->Place(-1),
                    " holds numbers, but the table needs a header that names its columns");
  if (table->rows() == 0) return BadInput(name, ": the table has a header and no rows");
  DataTable read(std::make_shared<const Contents>(
      Contents{std::move(name), *std::move(table), std::move(warn), threads, std::move(options)}));
  for (const std::string& note : notes) read.Note(note);
  return read;
}

absl::StatusOr<DataTable> DataTable::Of(Cells cells, std::string name, WarningHandler warn,
                                        TableOptions options) {
  if (cells.header.empty()) return BadInput(name, ": the table needs a header");
  absl::StatusOr<internal::Table> table = internal::Table::Of(std::move(cells));
  RETURN_IF_ERROR(internal::At(name, table.status()));
  if (table->rows() == 0) return BadInput(name, ": the table has a header and no rows");
  return DataTable(std::make_shared<const Contents>(
      Contents{std::move(name), *std::move(table), std::move(warn), 1, std::move(options)}));
}

LetterCase DataTable::letter_case() const { return contents_->options.letter_case; }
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

void DataTable::Note(const std::string& message) const {
  const WarningHandler& note = contents_->options.note;
  internal::WarnOf(name(), {message}, note ? note : contents_->warn);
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
      if (j > 0)
        return BadInput(name(), ": column ", j + 1,
                        " has no header; give it one, or choose the inputs with --columns");
      Note("the first column has no header, so it holds row names and is no input");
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
  if (internal::LooksRounded(*text)) return At(row, column, Rounded(cell(row, column)));
  return text;
}

absl::Status DataTable::CheckLongIntegers(const std::vector<int>& columns) const {
  std::vector<internal::LongIntegers> seen(columns.size());
  for (int row = 0; row < rows(); ++row) {
    for (size_t j = 0; j < columns.size(); ++j) seen[j].Add(cell(row, columns[j]), row);
  }
  for (size_t j = 0; j < columns.size(); ++j) {
    if (const std::optional<int> row = seen[j].rounded_row())
      return At(*row, columns[j], Rounded(cell(*row, columns[j])));
  }
  return absl::OkStatus();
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
  RETURN_IF_ERROR(CheckLongIntegers(columns));
  const auto width = static_cast<int>(columns.size());
  constexpr int kCellsInBlock = 1 << 14;  // They fit in the cache.
  const int block = 1 + kCellsInBlock / (width + 1);
  // Only short integers are read on other threads, so that the first error is always the same one.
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
  RETURN_IF_ERROR(CheckLongIntegers({column}));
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
  return reals;
}

}  // namespace polydisc
