// Distance matrices, as tables and in the format of PHYLIP. Either may be square or triangular.

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

constexpr int kMaxPoints = 10'000;

// The lower triangle.
class Matrix {
 public:
  Matrix(std::vector<std::string> names, const Rational& tolerance)
      : tolerance_(tolerance),
        names_(std::move(names)),
        entries_(names_.size() * (names_.size() + 1) / 2),
        given_(entries_.size()) {}

  // An entry may be given twice, on either side of the diagonal, if it is the same.
  template <typename Place>
  absl::Status Set(int i, int j, Rational distance, const Place& place) {
    const size_t index = Index(i, j);
    if (distance.sign() < 0) return BadInput(place(), ": the distance is negative");
    if (i == j && !distance.is_zero())
      return BadInput(place(), ": the distance from ", Name(i), " to itself is not 0");
    if (given_[index] && !Near(entries_[index], distance))
      return BadInput(place(), ": the distance between ", Name(i), " and ", Name(j),
                      " differs on the two sides of the diagonal");
    entries_[index] = std::move(distance);
    given_[index] = true;
    return absl::OkStatus();
  }

  absl::StatusOr<MetricData> Finish() && {
    size_t kept = 0;
    for (size_t i = 0; i < names_.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (!given_[Index(i, j)])
          return BadInput("the distance between ", Name(i), " and ", Name(j), " is missing");
        entries_[kept++] = std::move(entries_[Index(i, j)]);
      }
    }
    entries_.resize(kept);
    return MetricData::OfMatrix(std::move(names_), std::move(entries_));
  }

 private:
  // Floating point can leave the two sides a last digit apart.
  bool Near(const Rational& a, const Rational& b) const {
    return a == b || (a - b).Abs() <= tolerance_ ||
           (!(a.is_integer() && b.is_integer()) && (a - b).Abs() * 1'000'000'000'000 <= a);
  }

  static size_t Index(size_t i, size_t j) {
    return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
  }
  std::string Name(size_t i) const { return Quoted(names_[i]); }

  Rational tolerance_;
  std::vector<std::string> names_;
  std::vector<Rational> entries_;
  std::vector<bool> given_;
};

absl::Status CheckPoints(int64_t n) {
  return n <= kMaxPoints ? absl::OkStatus()
                         : BadInput("a matrix of ", n, " points is past the limit of ", kMaxPoints);
}

struct PhylipRow {
  int line;
  std::string name;
  std::vector<absl::string_view> entries;
};

// How a matrix is laid out. An upper triangle has or lacks its diagonal. The other shapes are told
// apart by their first row.
enum class Shape { kSquareOrLower, kUpper, kUpperWithDiagonal };

// A row starts on a new line with its name, and may go on over further lines. In the strict format
// the name is the first ten characters, and in the relaxed one the first word.
std::vector<PhylipRow> SplitPhylip(const std::vector<absl::string_view>& lines, size_t first, int n,
                                   bool strict, Shape shape) {
  std::vector<PhylipRow> rows;
  int64_t extra = 0;  // The entries of the first row: n, or 0 or 1 in a triangle.
  for (size_t i = first; i < lines.size(); ++i) {
    absl::string_view line = lines[i];
    if (Trim(line).empty()) continue;
    if (rows.size() == 1) extra = std::ssize(rows[0].entries);
    const int64_t count = std::ssize(rows);
    const int64_t expected = shape == Shape::kSquareOrLower
                                 ? (extra > 1 ? n : count - 1 + extra)
                                 : n - count + (shape == Shape::kUpper ? 0 : 1);
    if (rows.empty() || std::ssize(rows.back().entries) >= expected) {
      if (!strict) line = Trim(line);
      const size_t end = std::min(line.size(), strict ? 10 : line.find_first_of(" \t"));
      rows.push_back({static_cast<int>(i) + 1, std::string(Trim(line.substr(0, end))), {}});
      line.remove_prefix(end);
    }
    for (const absl::string_view entry :
         absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty()))
      rows.back().entries.push_back(entry);
  }
  return rows;
}

absl::StatusOr<Matrix> FromPhylip(const std::vector<PhylipRow>& rows, int n, Shape shape,
                                  const Rational& tolerance) {
  if (std::ssize(rows) != n)
    return BadInput("the PHYLIP matrix should have ", n, " rows, but has ", rows.size());
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const PhylipRow& row : rows) names.push_back(row.name);
  if (const PhylipRow& longest = shape == Shape::kSquareOrLower ? rows.back() : rows[0];
      std::cmp_less(longest.entries.size() + 1, n))
    return BadInput("line ", longest.line, ": the row of ", Quoted(longest.name), " is too short");
  Matrix matrix(std::move(names), tolerance);
  for (int i = 0; i < n; ++i) {
    const auto place = [&] { return absl::StrCat("line ", rows[i].line); };
    const int skipped = shape == Shape::kSquareOrLower ? 0 : i + (shape == Shape::kUpper ? 1 : 0);
    if (std::ssize(rows[i].entries) > n - skipped)
      return BadInput(place(), ": the row has more than ", n - skipped, " distances");
    for (int j = 0; j < std::ssize(rows[i].entries); ++j) {
      absl::StatusOr<Rational> distance = Rational::Parse(rows[i].entries[j]);
      if (!distance.ok()) return At(place(), distance.status());
      RETURN_IF_ERROR(matrix.Set(i, skipped + j, *std::move(distance), place));
    }
  }
  return matrix;
}

bool IsZeroAt(const Table& table, int row, int column) {
  const absl::StatusOr<Rational> number = table.Number(row, column);
  return number.ok() && number->is_zero();
}

// The diagonal that starts in the first row below the header, after `skip` columns.
bool HasZeroDiagonal(const Table& table, int skip) {
  for (int i = 0; i < std::min(table.rows(), table.columns() - skip); ++i) {
    if (!IsZeroAt(table, i, i + skip)) return false;
  }
  return true;
}

// Whether the first row is one of distances, as numpy.savetxt writes it. Names leave the corner
// empty, or else number the points as 0, 1, 2 and so on.
bool LacksHeader(const Table& table) {
  if (table.columns() != table.rows() + 1 || !IsZeroAt(table, -1, 0)) return false;
  bool counts = true;
  for (int j = 1; j < table.columns(); ++j) {
    if (!LooksNumeric(table.header(j))) return false;
    counts = counts && table.header(j) == absl::StrCat(j);
  }
  return !counts;
}

}  // namespace

bool ResemblesMatrix(const Table& table) {
  return table.rows() >= 3 && table.columns() >= 4 &&
         (HasZeroDiagonal(table, 0) || HasZeroDiagonal(table, 1));
}

bool IsMatrixTable(const Table& table) {
  const int n = table.rows();
  if (n < 2 || table.columns() < n || table.columns() > n + 1) return false;
  if (table.columns() == n) {
    // A short list of edges is square too, but has no diagonal of zeros.
    int zeros = 0;
    for (int i = 0; i < n; ++i)
      zeros += table.cell(i, i).find_first_not_of("0.,") == absl::string_view::npos ? 1 : 0;
    return LooksNumeric(table.cell(n - 1, 0)) && (n > 4 || 2 * zeros > n);
  }
  if (LacksHeader(table) && HasZeroDiagonal(table, 1)) return true;
  // Three edges with lengths and no header have this shape too.
  if (n == 2 && LooksNumeric(table.header(0)) && !HasZeroDiagonal(table, 1)) return false;
  for (int column = 1; column <= n; ++column) {
    if (SameName(table.header(column), table.cell(0, 0))) return true;
  }
  return false;
}

absl::StatusOr<MetricData> ReadMatrixTable(const Table& table, ReadContext& context) {
  const int first_row = LacksHeader(table) ? -1 : 0;
  const int n = table.rows() - first_row;
  RETURN_IF_ERROR(CheckPoints(n));
  const int skip = table.columns() - n;
  if (first_row < 0) {
    context.notes.emplace_back("the matrix has no names, so its points are 0, 1, 2 and so on");
  } else if (skip == 1 && LooksNumeric(table.header(0))) {
    context.notes.emplace_back("the first row and column were taken as names, not as distances");
  }
  std::vector<std::string> names;
  names.reserve(n);
  for (int j = 0; j < n; ++j)
    names.push_back(first_row < 0 ? absl::StrCat(j) : std::string(table.header(j + skip)));
  Matrix matrix(names, context.options.tolerance);
  for (int row = first_row; row < table.rows(); ++row) {
    int i = row - first_row;
    if (skip == 1 && !SameName(names[row], table.cell(row, 0))) {
      i = static_cast<int>(
          std::ranges::find_if(
              names, [&](const std::string& name) { return SameName(name, table.cell(row, 0)); }) -
          names.begin());
      if (i == n)
        return BadInput(table.Place(row), ": ", Quoted(table.cell(row, 0)),
                        " is not in the header");
    }
    for (int j = 0; j < n; ++j) {
      if (const absl::string_view cell = table.cell(row, j + skip); cell.empty() || cell == "NA")
        continue;
      ASSIGN_OR_RETURN(Rational distance, table.Number(row, j + skip));
      RETURN_IF_ERROR(
          matrix.Set(i, j, std::move(distance), [&] { return table.Place(row, j + skip); }));
    }
  }
  return std::move(matrix).Finish();
}

absl::StatusOr<MetricData> ReadPhylip(absl::string_view text, ReadContext& context) {
  const std::vector<absl::string_view> lines = absl::StrSplit(text, '\n');
  const size_t first =
      std::ranges::find_if(lines, [](absl::string_view line) { return !Trim(line).empty(); }) -
      lines.begin();
  int64_t n = 0;
  if (!absl::SimpleAtoi(lines[first], &n) || n < 1)
    return BadInput("line ", first + 1, ": expected the number of points");
  RETURN_IF_ERROR(CheckPoints(n));
  absl::Status first_error;
  for (const bool strict : {false, true}) {
    for (const Shape shape : {Shape::kSquareOrLower, Shape::kUpper, Shape::kUpperWithDiagonal}) {
      absl::StatusOr<Matrix> matrix =
          FromPhylip(SplitPhylip(lines, first + 1, static_cast<int>(n), strict, shape),
                     static_cast<int>(n), shape, context.options.tolerance);
      if (matrix.ok()) return std::move(*matrix).Finish();
      first_error.Update(matrix.status());
    }
  }
  return first_error;
}

}  // namespace polydisc::internal
