// Distance matrices, as tables and in the format of PHYLIP. Either may be square or triangular.

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "embedding/internal/name_matching.h"
#include "embedding/internal/readers/readers.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/first_numbers.h"
#include "field/support/text.h"

namespace polydisc::internal {
namespace {

constexpr int kMaxPoints = 10'000;

// The share of an entry that floating point may have changed.
constexpr int64_t kNoiseParts = 1'000'000'000;

// By more than floating point explains.
bool RowsDiffer(const MetricData& matrix, int i, int j, const Rational& tolerance) {
  for (int k = 0; k < matrix.size(); ++k) {
    const double a = matrix.entry(i, k).ToDouble();
    const double b = matrix.entry(j, k).ToDouble();
    if (std::min(a, b) + tolerance.ToDouble() < (1 - 1e-6) * std::max(a, b)) return true;
  }
  return false;
}

// In an adjacency matrix 0 means "no edge", and as distances its vertices would shrink to a point.
// Points that are really at distance 0 have equal rows, and not only 0 and 1 in them.
absl::Status CheckNotAdjacency(const MetricData& matrix, const Rational& tolerance) {
  bool only_ones = true;
  for (int i = 0; i < matrix.size() && only_ones; ++i) {
    for (int j = 0; j < i; ++j)
      only_ones &= matrix.entry(i, j).is_zero() || matrix.entry(i, j) == 1;
  }
  for (int i = 0; i < matrix.size(); ++i) {
    // The first zero of each row is enough, and keeps the time linear in the entries.
    int j = 0;
    while (j < i && !matrix.entry(i, j).is_zero()) ++j;
    if (j == i || !(only_ones || RowsDiffer(matrix, i, j, tolerance))) continue;
    return BadInput(
        "the 0 between ", Quoted(matrix.names()[j]), " and ", Quoted(matrix.names()[i]),
        " may mean that they have no edge, or that they are in one place; give --matrix "
        "adjacency or --matrix distances");
  }
  return absl::OkStatus();
}

// The lower triangle.
class Matrix {
 public:
  Matrix(std::vector<std::string> names, ReadContext& context)
      : context_(context),
        names_(std::move(names)),
        entries_(names_.size() * (names_.size() + 1) / 2),
        given_(entries_.size()) {}

  // An entry may be given twice, on either side of the diagonal, if it is the same.
  template <typename Place>
  absl::Status Set(int i, int j, Rational distance, const Place& place) {
    const size_t index = Index(i, j);
    if (i != j) RETURN_IF_ERROR(context_.CheckLength(distance, place));
    if (i == j && distance.Abs() > diagonal_) {
      diagonal_ = distance.Abs();
      not_zero_ =
          BadInput(place(), ": the distance from ", Name(i), " to itself is ", distance.ToDouble(),
                   ", not 0. If these are similarities, make distances of them, such as 1 "
                   "- s. If the rows are edges, give --edge-columns");
    }
    if (given_[index] && !Near(entries_[index], distance))
      return BadInput(place(), ": the distance between ", Name(i), " and ", Name(j),
                      " differs on the two sides of the diagonal. If the entries are edges, give "
                      "--matrix adjacency");
    entries_[index] = std::move(distance);
    given_[index] = true;
    return absl::OkStatus();
  }

  absl::StatusOr<MetricData> Finish() && {
    if (!diagonal_.is_zero() && diagonal_ * kNoiseParts > std::ranges::max(entries_))
      return not_zero_;
    size_t kept = 0;
    for (size_t i = 0; i < names_.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (!given_[Index(i, j)])
          return BadInput("the distance between ", Name(i), " and ", Name(j), " is missing");
        entries_[kept++] = std::move(entries_[Index(i, j)]);
      }
    }
    entries_.resize(kept);
    ASSIGN_OR_RETURN(MetricData matrix,
                     MetricData::OfMatrix(std::move(names_), std::move(entries_)));
    if (!context_.options.adjacency)
      RETURN_IF_ERROR(CheckNotAdjacency(matrix, context_.options.tolerance));
    return matrix;
  }

 private:
  // Floating point can leave the two sides a last digit apart.
  bool Near(const Rational& a, const Rational& b) const {
    return a == b || (a - b).Abs() <= context_.options.tolerance ||
           (!(a.is_integer() && b.is_integer()) && (a - b).Abs() * kNoiseParts <= a);
  }

  static size_t Index(size_t i, size_t j) {
    return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
  }
  std::string Name(size_t i) const { return Quoted(names_[i]); }

  ReadContext& context_;
  Rational diagonal_;  // Its largest entry, and the error that this is unless it is noise.
  absl::Status not_zero_;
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

absl::StatusOr<MetricData> FromPhylip(const std::vector<PhylipRow>& rows, int n, Shape shape,
                                      ReadContext& context) {
  if (std::ssize(rows) != n)
    return BadInput("the PHYLIP matrix should have ", n, " rows, but has ", rows.size());
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const PhylipRow& row : rows) names.push_back(row.name);
  if (const PhylipRow& longest = shape == Shape::kSquareOrLower ? rows.back() : rows[0];
      std::cmp_less(longest.entries.size() + 1, n))
    return BadInput("line ", longest.line, ": the row of ", Quoted(longest.name), " is too short");
  Matrix matrix(std::move(names), context);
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
  return std::move(matrix).Finish();
}

// Where the square of numbers starts in a table: in row -1 if that is no header, and in column 1 if
// the rows have names.
struct Corner {
  int row;
  int column;
};

// NaN for a cell that is no number.
double NumberAt(const Table& table, int row, int column) {
  const absl::StatusOr<Rational> number = table.Number(row, column);
  return number.ok() ? number->ToDouble() : NAN;
}

// The diagonal that starts in the first row below the header, after `skip` columns.
bool HasZeroDiagonal(const Table& table, int skip) {
  for (int i = 0; i < std::min(table.rows(), table.columns() - skip); ++i) {
    if (NumberAt(table, i, i + skip) != 0) return false;
  }
  return true;
}

// Whether the numbers are a matrix, of distances or of similarities. A short list of edges is
// square too, but it has no diagonal of zeros, and is symmetric only by chance.
bool HoldsMatrix(const Table& table, Corner corner) {
  const int n = table.rows() - corner.row;
  const int seen = std::min(n, 5);
  const auto blank = [&](int i, int j) {
    return IsBlank(table.cell(corner.row + i, corner.column + j));
  };
  const auto at = [&](int i, int j) { return NumberAt(table, corner.row + i, corner.column + j); };
  int zeros = 0;
  int words = 0;  // One may be a slip.
  bool symmetric = true;
  bool fractions = false;  // Where the ends of edges would be.
  for (int i = 0; i < seen; ++i) {
    zeros += blank(i, i) || std::abs(at(i, i)) * kNoiseParts < 1 ? 1 : 0;
    for (int j = 0; j < seen; ++j) {
      if (blank(i, j)) continue;
      if (std::isnan(at(i, j)) && (n < 5 || ++words > 1)) return false;
      symmetric = symmetric && (blank(j, i) ||
                                std::abs(at(i, j) - at(j, i)) * kNoiseParts <= std::abs(at(i, j)));
      fractions = fractions || (j < 2 && at(i, j) != std::floor(at(i, j)));
    }
  }
  if (n > (table.has_header() == false ? 3 : 4) || (n > 2 && zeros == n)) return true;
  return symmetric && (n > 3 || fractions || zeros == n || (corner.row == 0 && 2 * zeros > n) ||
                       (n == 3 && at(0, 0) == at(1, 1) && at(1, 1) == at(2, 2)));
}

// A name as R changes it in a header: 1a-b becomes X1a.b.
std::string AsInR(absl::string_view name) {
  std::string changed = name.empty() || absl::ascii_isalpha(name[0]) || name[0] == '.' ? "" : "X";
  for (const char c : name)
    changed += absl::ascii_isalnum(c) || c == '_' || (c & 0x80) != 0 ? c : '.';
  return changed;
}

std::optional<Corner> FindMatrix(const Table& table) {
  const int n = table.rows();
  if (n < 1) return std::nullopt;
  const bool may_be_bare = table.columns() == n + 1 && table.has_header() != true &&
                           !table.header(0).empty() && HoldsMatrix(table, {-1, 0});
  // Names leave the corner empty, or else number the points as 0, 1, 2 and so on.
  if (may_be_bare && (table.has_header() == false ||
                      (NumberAt(table, -1, 0) == 0 && (n == 1 || !CountsColumns(table, 0)))))
    return Corner{-1, 0};
  if (table.has_header() == false || (n == 1 && !table.header(0).empty())) return std::nullopt;
  if (table.columns() == n && n > 1 && HoldsMatrix(table, {0, 0})) return Corner{0, 0};
  if (table.columns() != n + 1) return std::nullopt;
  const absl::string_view first = table.cell(0, 0);
  bool named = false;
  for (int j = 1; j <= n; ++j)
    named = named || SameName(table.header(j), first) || table.header(j) == AsInR(first);
  // With words in the header, even numbers that are wrong were meant as a matrix.
  if (named && (n > 3 || (!LooksNumeric(table.header(n)) && !LooksNumeric(first) &&
                          (table.header(0).empty() || LooksNumeric(table.cell(0, 1))))))
    return Corner{0, 1};
  const bool numbered =
      table.header(0).empty() && (CountsColumns(table, 1) || CountsRows(table, 0));
  if ((named || numbered) && HoldsMatrix(table, {0, 1})) return Corner{0, 1};
  return may_be_bare ? std::optional(Corner{-1, 0}) : std::nullopt;
}

// For each row, its column in the square. Rows may come in any order if the header has their names.
// If one side only counts, the other has the names, and the order is the same.
absl::StatusOr<std::vector<int>> MatchRows(const Table& table, std::vector<std::string>& names) {
  const int n = table.rows();
  absl::flat_hash_map<std::string, int> columns;
  for (int j = 0; j < n; ++j) columns.try_emplace(NameKey(names[j]), j);
  std::vector<int> places;
  for (int row = 0; row < n; ++row) {
    auto own = columns.find(NameKey(table.cell(row, 0)));
    if (own == columns.end()) own = columns.find(NameKey(AsInR(table.cell(row, 0))));
    if (own != columns.end()) {
      places.push_back(own->second);
      continue;
    }
    if (!CountsColumns(table, 1) && !CountsRows(table, 0))
      return BadInput(table.Place(row), ": ", Quoted(table.cell(row, 0)), " is not in the header");
    if (!CountsColumns(table, 1)) return FirstNumbers(n);
    places = FirstNumbers(n);
    break;
  }
  for (int row = 0; row < n; ++row) {
    if (!SameName(names[places[row]], table.cell(row, 0)))
      names[places[row]] = std::string(table.cell(row, 0));
  }
  return places;
}

// Each entry that is not 0 is an edge of that length.
absl::StatusOr<Links> ReadAdjacency(const Table& table, Corner corner,
                                    std::vector<std::string> names, const std::vector<int>& places,
                                    ReadContext& context) {
  context.format = "edge list";
  context.dialect = "adjacency matrix as an ";
  Links links;
  for (std::string& name : names) links.AddVertex(std::move(name));
  for (int i = 0; i < links.size(); ++i) {
    for (int j = 0; j < links.size(); ++j) {
      const int row = corner.row + i;
      const int column = corner.column + j;
      if (IsBlank(table.cell(row, column))) continue;
      ASSIGN_OR_RETURN(Rational length, table.Number(row, column));
      if (length.is_zero()) continue;
      if (context.options.unweighted) length = 1;
      RETURN_IF_ERROR(context.CheckLength(length, [&] { return table.Place(row, column); }));
      links.Add({places[i], j, table.line(row), std::move(length)});
    }
  }
  // The entries are all edges, even if they happen to be a closure.
  context.options.edge_columns = {"1", "2"};
  return links;
}

absl::StatusOr<Contents> ReadSquare(const Table& table, Corner corner, ReadContext& context) {
  const int n = table.rows() - corner.row;
  RETURN_IF_ERROR(CheckPoints(n));
  context.format = "distance matrix";
  context.roles.push_back({"names", {}});
  if (corner.row == 0) context.roles.back().columns.emplace_back("the header");
  if (corner.column == 1) context.roles.back().columns.emplace_back("column 1");
  if (corner.row < 0 && table.has_header() != false) {
    context.notes.emplace_back("the matrix has no names, so its points are 0, 1, 2 and so on");
  } else if (corner.column == 1 && LooksNumeric(table.header(0)) && !context.options.header) {
    return BadInput(table.Place(-1),
                    ": the first row and column may be names or distances; give --header or "
                    "--no-header");
  }
  std::vector<std::string> names(n);
  for (int j = 0; j < n; ++j)
    names[j] = corner.row < 0 ? absl::StrCat(j) : std::string(table.header(j + corner.column));
  ASSIGN_OR_RETURN(const std::vector<int> places,
                   corner.column == 1 ? MatchRows(table, names) : FirstNumbers(n));
  if (context.options.adjacency == true)
    return ReadAdjacency(table, corner, std::move(names), places, context);
  Matrix matrix(std::move(names), context);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      const int row = corner.row + i;
      const int column = corner.column + j;
      if (IsBlank(table.cell(row, column))) continue;
      ASSIGN_OR_RETURN(Rational distance, table.Number(row, column));
      RETURN_IF_ERROR(
          matrix.Set(places[i], j, std::move(distance), [&] { return table.Place(row, column); }));
    }
  }
  return std::move(matrix).Finish();
}

}  // namespace

bool IsSurelyMatrix(const Table& table) {
  const int skip = table.columns() - table.rows();
  return (skip == 0 || skip == 1) && table.rows() >= 2 && HasZeroDiagonal(table, skip) &&
         (table.rows() > 2 || (skip == 1 && SameName(table.header(1), table.cell(0, 0)))) &&
         FindMatrix(table);
}

bool ResemblesMatrix(const Table& table) {
  return table.rows() >= 3 && table.columns() >= 4 &&
         (HasZeroDiagonal(table, 0) || HasZeroDiagonal(table, 1));
}

std::optional<absl::StatusOr<Contents>> ReadMatrixTable(const Table& table, ReadContext& context) {
  std::optional<Corner> corner = FindMatrix(table);
  if (context.options.header == false || (!corner && context.options.adjacency)) {
    const bool is_square = table.columns() == table.rows() + 1;
    corner = is_square && (corner || context.options.adjacency) ? std::optional(Corner{-1, 0})
                                                                : std::nullopt;
  }
  return corner ? std::optional(ReadSquare(table, *corner, context)) : std::nullopt;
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
  context.format = "distance matrix";
  context.dialect = "PHYLIP ";
  absl::Status first_error;
  for (const bool strict : {false, true}) {
    for (const Shape shape : {Shape::kSquareOrLower, Shape::kUpper, Shape::kUpperWithDiagonal}) {
      context.zeroed = 0;
      absl::StatusOr<MetricData> matrix =
          FromPhylip(SplitPhylip(lines, first + 1, static_cast<int>(n), strict, shape),
                     static_cast<int>(n), shape, context);
      if (matrix.ok()) return matrix;
      first_error.Update(matrix.status());
    }
  }
  return first_error;
}

}  // namespace polydisc::internal
