#include "embedding/internal/table.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "embedding/internal/text.h"
#include "field/internal/check.h"
#include "field/status_macros.h"

namespace polydisc::internal {
namespace {

constexpr int kRowsSampled = 200;

// Splits a text into rows of cells. The separator ' ' stands for any run of blanks, and 0 for none.
class RowReader {
 public:
  RowReader(absl::string_view text, char separator) : text_(text), separator_(separator) {}

  // The next row that is not blank; no cells at the end.
  absl::Status Next(std::vector<std::string>& cells) {
    while (position_ < text_.size()) {
      row_line_ = line_;
      // So pandas writes a missing value in a table of one column.
      const bool missing = absl::StartsWith(text_.substr(position_), "\"\"\n");
      size_t count = 0;
      do {
        if (count == cells.size()) cells.emplace_back();
        RETURN_IF_ERROR(ReadCell(cells[count++]));
      } while (Take(separator_) || (separator_ == ' ' && Take('\t')));
      Take('\n');
      ++line_;
      if (separator_ == ' ' && count > 1 && cells[count - 1].empty()) --count;
      cells.resize(count);
      if ((missing && separator_ == 0 && row_line_ > 1) ||
          !std::ranges::all_of(cells, &std::string::empty))
        return absl::OkStatus();
    }
    cells.clear();
    return absl::OkStatus();
  }

  int line() const { return row_line_; }

 private:
  bool Take(char c) {
    if (position_ == text_.size() || text_[position_] != c) return false;
    ++position_;
    return true;
  }

  bool AtEnd() const {
    if (position_ == text_.size()) return true;
    const char c = text_[position_];
    return c == '\n' || c == separator_ || (separator_ == ' ' && c == '\t');
  }

  // The comma in B(3,2) ends no cell.
  void SkipDisc() {
    const absl::string_view rest = text_.substr(position_, 1000);
    if (!absl::StartsWith(rest, "B(") && !absl::StartsWith(rest, "B_abs(")) return;
    for (int i = 0, depth = 0; i < std::ssize(rest) && rest[i] != '\n'; ++i) {
      depth += rest[i] == '(' ? 1 : rest[i] == ')' ? -1 : 0;
      if (rest[i] != ')' || depth != 0) continue;
      position_ += i;
      return;
    }
  }

  absl::Status ReadCell(std::string& cell) {
    while (position_ < text_.size() &&
           (text_[position_] == ' ' || (text_[position_] == '\t' && separator_ != '\t')))
      ++position_;
    const size_t start = position_;
    if (Take('"')) {
      cell.clear();
      for (;; ++position_) {
        const bool quote = Take('"');
        if (quote && text_.substr(position_, 1) != "\"") break;
        if (position_ == text_.size())
          return BadInput(PlaceIn(text_, start), ": this quote is never closed");
        cell += text_[position_];
      }
      while (!AtEnd() && text_[position_] == ' ') ++position_;
      if (AtEnd()) {
        line_ += static_cast<int>(std::ranges::count(cell, '\n'));
        cell = std::string(Trim(cell));
        return absl::OkStatus();
      }
      position_ = start;  // The quote was only the first character of a plain cell.
    }
    if (separator_ == ',') SkipDisc();
    while (!AtEnd()) ++position_;
    const absl::string_view plain = Trim(text_.substr(start, position_ - start));
    cell.assign(plain.data(), plain.size());
    return absl::OkStatus();
  }

  absl::string_view text_;
  char separator_;
  size_t position_ = 0;
  int line_ = 1;
  int row_line_ = 1;
};

struct Shape {
  char separator = 0;
  size_t width = 1;
  int rows = 0;  // How many of the sampled rows have that width.
  int sampled = 0;

  // Whether the header alone is one cell short, as R's write.table leaves out that of the row
  // names.
  bool short_header = false;
};

// The commonest width, and of equally common ones the first row's, or else the largest.
Shape ShapeWith(absl::string_view text, char separator) {
  RowReader reader(text, separator);
  std::map<size_t, int> counts;
  size_t first = 0;
  Shape shape{separator};
  for (std::vector<std::string> cells;
       shape.sampled < kRowsSampled && reader.Next(cells).ok() && !cells.empty();) {
    if (cells[0][0] == '#' && counts.size() <= 1 && shape.sampled <= 1) {
      counts.clear();  // Comments at the top do not count, though the last may be the header.
      shape.sampled = 0;
    }
    if (shape.sampled++ == 0) first = cells.size();
    ++counts[cells.size()];
  }
  for (const auto& [width, count] : counts) {
    if (count < shape.rows || (count == shape.rows && shape.width == first && first > 1)) continue;
    shape.width = width;
    shape.rows = count;
  }
  shape.short_header =
      separator != ',' && first > 1 && first + 1 == shape.width && shape.rows + 1 == shape.sampled;
  return shape;
}

Shape DetectShape(absl::string_view text) {
  Shape best;
  for (const char separator : {'\t', ';', ',', '|'}) {
    if (const Shape shape = ShapeWith(text, separator); shape.width > 1 && shape.rows > best.rows)
      best = shape;
  }
  if (best.separator != 0) return best;
  // A single column may have spaces in its cells, so spaces must split every row alike.
  const Shape spaces = ShapeWith(text, ' ');
  return spaces.width > 1 && (spaces.rows == spaces.sampled || spaces.short_header) &&
                 spaces.rows > 1
             ? spaces
             : Shape();
}

std::string LooseKey(absl::string_view name) {
  return absl::AsciiStrToLower(
      absl::StrReplaceAll(name, {{" ", ""}, {"_", ""}, {"-", ""}, {".", ""}, {"#", ""}}));
}

bool AllDigits(absl::string_view text) {
  return !text.empty() && std::ranges::all_of(text, absl::ascii_isdigit);
}

// Whether the text is like 12,345,678 with this mark, and so could be one integer.
bool IsGrouped(absl::string_view text, absl::string_view mark) {
  if (!absl::ConsumePrefix(&text, "-")) absl::ConsumePrefix(&text, "+");
  const std::vector<absl::string_view> groups = absl::StrSplit(text, mark);
  return groups.size() > 1 && std::ranges::all_of(groups, AllDigits) && groups[0].size() <= 3 &&
         groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](absl::string_view group) { return group.size() == 3; });
}

bool IsDate(absl::string_view text) {
  const size_t first = text.find_first_of("-/");
  if (text.size() > 10 || first == absl::string_view::npos) return false;
  const std::vector<absl::string_view> parts = absl::StrSplit(text, text[first]);
  return parts.size() == 3 && std::ranges::all_of(parts, AllDigits);
}

bool IsPlainDecimal(absl::string_view text, char mark) {
  return std::ranges::count(text, mark) == 1 && !absl::StrContains(text, mark == '.' ? ',' : '.') &&
         LooksNumeric(text);
}

}  // namespace

bool LooksNumeric(absl::string_view text) {
  return text.size() < 200 &&
         text.find_first_not_of("0123456789+-.,eE/") == absl::string_view::npos &&
         Rational::Parse(absl::StrReplaceAll(text, {{",", "."}})).ok();
}

absl::StatusOr<Table> Table::Parse(absl::string_view text, std::vector<std::string>& notes) {
  if (text.size() > UINT32_MAX) return BadInput("the table is past the limit of 4 GiB");
  // Excel reads and writes a first line such as "sep=;".
  const bool declared =
      absl::StartsWithIgnoreCase(text, "sep=") && text.size() > 5 && text[5] == '\n';
  const Shape shape = declared ? ShapeWith(text.substr(6), text[4]) : DetectShape(text);
  RowReader reader(text, shape.separator);
  std::vector<std::string> cells;
  if (declared) RETURN_IF_ERROR(reader.Next(cells));
  const auto filled = [&] {
    return static_cast<size_t>(
        std::ranges::count_if(cells, [](const std::string& cell) { return !cell.empty(); }));
  };
  const auto is_title = [&] {
    if (shape.width == 1) return cells[0][0] == '#';
    return (filled() == 1 && !cells[0].empty()) ||
           (cells.size() != shape.width && cells[0][0] == '#');
  };
  RETURN_IF_ERROR(reader.Next(cells));
  // A title of a few words can look like a short header, but then the next row is the header.
  if (std::vector<std::string> next;
      shape.short_header && RowReader(reader).Next(next).ok() &&
      (std::ranges::any_of(next, LooksNumeric) || shape.separator != ' ' || text[0] == '"'))
    cells.insert(cells.begin(), "");
  for (int titles = 0; !cells.empty(); ++titles) {
    // A row of another width is a title if the next one could be the header.
    std::vector<std::string> next;
    std::vector<std::string> third;
    RowReader ahead = reader;
    RETURN_IF_ERROR(ahead.Next(next));
    RETURN_IF_ERROR(ahead.Next(third));
    const bool header_follows =
        !next.empty() && next.size() >= shape.width && std::ranges::none_of(next, LooksNumeric);
    // So are words above a row of names above a row of numbers.
    const bool words =
        header_follows && absl::StrContains(cells[0], ' ') && !third.empty() &&
        std::ranges::all_of(third, LooksNumeric) &&
        std::ranges::all_of(next, [](const std::string& cell) {
          return !cell.empty() && absl::ascii_isalpha(cell[0]) && cell != "NA" && cell != "NaN";
        });
    if (!words &&
        !(is_title() &&
          !std::ranges::all_of(
              next, [](const std::string& cell) { return cell.empty() || LooksNumeric(cell); })) &&
        !(filled() + 1 < shape.width && header_follows) &&
        !(cells.size() != shape.width && filled() != shape.width && header_follows)) {
      break;
    }
    if (titles == 0)
      notes.push_back(absl::StrCat("line ", reader.line(), ": ", Quoted(cells[0]),
                                   " was taken as a title, not as the header"));
    RETURN_IF_ERROR(reader.Next(cells));
  }
  if (cells.empty()) return BadInput("the table is empty");

  Table table;
  while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
  const size_t width = cells.size();
  table.starts_ = {0};
  while (!cells.empty()) {
    while (cells.size() > width && cells.back().empty()) cells.pop_back();
    if (cells.size() > width) {
      return BadInput("line ", reader.line(), " has ", cells.size(),
                      " cells, but the header on line ", table.lines_[0], " has ", width,
                      shape.separator == ',' ? "; a cell with a comma needs quotes" : "");
    }
    if (table.text_.size() + table.starts_.size() > 8 * text.size() + 1000)
      return BadInput("line ", reader.line(), ": most rows are far shorter than the header");
    cells.resize(width);
    for (const std::string& cell : cells) {
      table.text_ += cell;
      table.starts_.push_back(static_cast<uint32_t>(table.text_.size()));
    }
    table.lines_.push_back(reader.line());
    RETURN_IF_ERROR(reader.Next(cells));
  }
  table.columns_ = static_cast<int>(width);
  table.DropEmptyColumns();
  table.FindDecimalMark(shape.separator);
  return table;
}

void Table::DropEmptyColumns() {
  std::vector<bool> empty(columns_, true);
  for (size_t i = 0; i + 1 < starts_.size(); ++i) {
    if (starts_[i] != starts_[i + 1]) empty[i % columns_] = false;
  }
  size_t kept = 1;
  for (size_t i = 0; i + 1 < starts_.size(); ++i) {
    if (!empty[i % columns_]) starts_[kept++] = starts_[i + 1];
  }
  starts_.resize(kept);
  columns_ = static_cast<int>(std::count(empty.begin(), empty.end(), false));
}

void Table::FindDecimalMark(char separator) {
  semicolons_ = separator == ';';
  decimal_marks_.resize(columns_);
  if (text_.find_first_of(".,") == std::string::npos) return;
  for (int column = 0; column < columns_; ++column) {
    const auto shows = [&](absl::string_view mark, absl::string_view other) {
      for (int row = 0; row < rows(); ++row) {
        const absl::string_view text = cell(row, column);
        if (IsPlainDecimal(text, mark[0]) && !IsGrouped(text, mark)) return true;
        const bool marked_twice =
            std::ranges::count(text, other[0]) + std::ranges::count(text, mark[0]) > 1;
        if (marked_twice && IsGrouped(text.substr(0, text.find(mark)), other)) return true;
      }
      return false;
    };
    if (const bool point = shows(".", ","); point != shows(",", "."))
      decimal_marks_[column] = point ? '.' : ',';
  }
}

std::string Table::Place(int row) const { return absl::StrCat("line ", lines_[row + 1]); }

std::string Table::Place(int row, int column) const {
  return absl::StrCat(Place(row), ", column ",
                      header(column).empty() ? absl::StrCat(column + 1) : Quoted(header(column)));
}

std::optional<int> Table::Find(absl::string_view name) const {
  for (const bool exact : {true, false}) {
    for (int column = 0; column < columns_; ++column) {
      if (exact ? header(column) == name : LooseKey(header(column)) == LooseKey(name))
        return column;
    }
  }
  return std::nullopt;
}

absl::StatusOr<int> Table::Column(absl::string_view name) const {
  if (const std::optional<int> column = Find(name)) {
    for (int other = *column + 1; other < columns_; ++other) {
      if (header(other) == header(*column))
        return BadInput(Place(-1), ": two columns are named ", Quoted(name));
    }
    return *column;
  }
  std::vector<std::string> names;
  names.reserve(columns_);
  for (int column = 0; column < std::min(columns_, 30); ++column)
    names.push_back(Quoted(header(column)));
  return BadInput("there is no column ", Quoted(name), "; the header on ", Place(-1), " has ",
                  absl::StrJoin(names, ", "));
}

absl::StatusOr<std::string> Table::NumberText(int row, int column) const {
  const absl::string_view text = cell(row, column);
  if (text.empty()) return BadInput(Place(row, column), ": the cell is empty");
  if (IsDate(text))
    return BadInput(Place(row, column), ": ", Quoted(text),
                    " looks like a date, which a spreadsheet may have made of a fraction");
  if (std::ranges::all_of(text,
                          [](char c) { return absl::ascii_isdigit(c) || c == '-' || c == '/'; }))
    return std::string(text);
  for (const absl::string_view mark : {" ", "\u00a0", "\u202f", "'"}) {
    if (IsGrouped(text.substr(0, text.find_first_of(".,")), mark))
      return absl::StrReplaceAll(text, {{mark, ""}, {",", "."}});
  }
  for (const auto& [mark, other] : {std::pair(",", "."), std::pair(".", ",")}) {
    const absl::string_view whole = text.substr(0, text.find(other));
    if (!IsGrouped(whole, mark)) continue;
    const bool certain = whole.size() < text.size() || std::ranges::count(whole, mark[0]) > 1 ||
                         decimal_marks_[column] == other[0];
    if (certain) return absl::StrReplaceAll(text, {{mark, ""}, {other, "."}});
    // A point is a decimal mark unless semicolons suggest a locale in which it need not be.
    if (std::ranges::count(decimal_marks_, mark[0]) == 0 && semicolons_ == (mark[0] == '.')) {
      return BadInput(Place(row, column), ": ", Quoted(text),
                      " could be a decimal or an integer with its thousands marked; write it "
                      "without the mark, or as a fraction");
    }
  }
  return IsPlainDecimal(text, ',') ? absl::StrReplaceAll(text, {{",", "."}}) : std::string(text);
}

absl::StatusOr<Rational> Table::Number(int row, int column) const {
  ASSIGN_OR_RETURN(const std::string text, NumberText(row, column));
  absl::StatusOr<Rational> number = Rational::Parse(text);
  return number.ok() ? std::move(number) : At(Place(row, column), number.status());
}

}  // namespace polydisc::internal
