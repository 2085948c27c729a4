#include "field/support/table.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "field/support/unicode.h"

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
          !std::ranges::all_of(cells, &std::string::empty)) {
        width_ = std::max(width_, count);
        return absl::OkStatus();
      }
    }
    cells.clear();
    return absl::OkStatus();
  }

  int line() const { return row_line_; }

  // Where the next row starts.
  size_t position() const { return position_; }
  int next_line() const { return line_; }

  // A note on the first quote that was taken as an ordinary character, or nothing.
  const std::string& stray() const { return stray_; }

  // Fails if a quote may have been meant as one, and has swallowed rows.
  const absl::Status& doubt() const { return doubt_; }

 private:
  // Whether the line that has this position is a whole row, if quotes mean nothing.
  bool IsWholeRow(size_t position) const {
    const size_t start = position == 0 ? 0 : text_.rfind('\n', position - 1) + 1;
    const absl::string_view line = text_.substr(start, text_.find('\n', position) - start);
    return std::cmp_equal(std::ranges::count(line, separator_) + 1, width_);
  }

  // Many programs write tabs and no quoting. A cell that starts with a quote would then swallow
  // the cells up to the next quote, or to the end. `cell` is what the quote at `start` encloses.
  bool IsStrayQuote(size_t start, const std::string& cell, bool closed) {
    if (closed && !absl::StrContains(cell, separator_)) return false;
    const bool lines = absl::StrContains(cell, '\n');
    if (separator_ != '\t' && !(closed && lines && doubt_.ok())) return false;
    const bool whole = IsWholeRow(start) && (!closed || IsWholeRow(position_ - 1));
    const bool stray = whole && separator_ == '\t';
    if (stray && stray_.empty()) {
      stray_ = PlaceIn(text_, start) +
               ": this quote was taken as an ordinary character, since its line is a whole row";
    } else if (!stray && doubt_.ok() && lines && (whole || separator_ == '\t')) {
      doubt_ = BadInput(PlaceIn(text_, start),
                        ": this quote makes one cell of several lines that look like rows. If they "
                        "are rows, remove the quote, and otherwise the line ends");
    }
    return stray;
  }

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
      bool closed = false;
      for (; position_ < text_.size(); ++position_) {
        closed = Take('"') && text_.substr(position_, 1) != "\"";
        if (closed) break;
        cell += text_[position_];
      }
      while (!AtEnd() && text_[position_] == ' ') ++position_;
      if (AtEnd() && !IsStrayQuote(start, cell, closed)) {
        if (!closed) return BadInput(PlaceIn(text_, start), ": this quote is never closed");
        line_ += static_cast<int>(std::ranges::count(cell, '\n'));
        if (Trim(cell).empty()) cell.clear();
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
  size_t width_ = 0;  // Of the widest row so far.
  std::string stray_;
  absl::Status doubt_;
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

// Whether a row above any header is a title, given the two rows after it and the table's width.
bool IsTitle(const std::vector<std::string>& row, const std::vector<std::string>& next,
             const std::vector<std::string>& third, size_t width) {
  const size_t filled = row.size() - std::ranges::count_if(row, &std::string::empty);
  const bool comment = row[0][0] == '#' && (width == 1 || row.size() != width);
  const bool lone_cell = width > 1 && filled == 1 && !row[0].empty();
  const bool numbers_follow = std::ranges::all_of(
      next, [](const std::string& cell) { return cell.empty() || LooksNumeric(cell); });
  if ((comment || lone_cell) && !numbers_follow) return true;

  // Otherwise the next row must be able to be the header.
  if (next.size() < width || std::ranges::any_of(next, LooksNumeric)) return false;
  if (filled + 1 < width || (row.size() != width && filled != width)) return true;
  const auto is_name = [](const std::string& cell) {
    return absl::ascii_isalpha(cell[0]) && cell != "NA" && cell != "NaN";
  };
  return absl::StrContains(row[0], ' ') && std::ranges::all_of(next, is_name) && !third.empty() &&
         std::ranges::all_of(third, LooksNumeric);
}

// Whether the rows start with names of their own, as R's write.table gives them: in quotes, or
// counting from 1. Between tabs any that differ will do, since a tab is in no name.
bool HasRowNames(RowReader reader, absl::string_view text, char separator) {
  absl::flat_hash_set<std::string> seen;
  bool counts = true;
  const bool quoted = absl::StartsWith(text.substr(reader.position()), "\"");
  for (std::vector<std::string> row;
       seen.size() < kRowsSampled && reader.Next(row).ok() && !row.empty();) {
    // Many programs end each row with a separator.
    if ((seen.empty() && row.back().empty()) || !seen.insert(row[0]).second) return false;
    counts = counts && row[0] == absl::StrCat(seen.size());
  }
  return !seen.empty() && (counts || quoted || separator != ' ');
}

std::string LooseKey(absl::string_view name) {
  std::string key = Folded(name);
  std::erase_if(key, [](char c) { return absl::StrContains(" -.#", c); });
  return key;
}

}  // namespace

absl::StatusOr<Table> Table::Parse(absl::string_view text, std::vector<std::string>& notes) {
  return Parse(text, notes, nullptr, nullptr);
}

absl::StatusOr<Table> Table::Take(std::string text, std::vector<std::string>& notes,
                                  Workers& workers) {
  return Parse(text, notes, &text, &workers);
}

absl::StatusOr<Table> Table::Parse(absl::string_view text, std::vector<std::string>& notes,
                                   std::string* own, Workers* workers) {
  if (text.size() >= UINT32_MAX) return BadInput("the table is past the limit of 4 GiB");
  // Excel reads and writes a first line such as "sep=;".
  const bool declared =
      absl::StartsWithIgnoreCase(text, "sep=") && text.size() > 5 && text[5] == '\n';
  const Shape shape = declared ? ShapeWith(text.substr(6), text[4]) : DetectShape(text);
  RowReader reader(text, shape.separator);
  std::vector<std::string> cells;
  if (declared) RETURN_IF_ERROR(reader.Next(cells));
  RETURN_IF_ERROR(reader.Next(cells));
  if (shape.short_header && HasRowNames(reader, text, shape.separator)) {
    notes.emplace_back("the header is one cell short, so the first column was taken for row names");
    cells.insert(cells.begin(), "");
  }
  for (int titles = 0; !cells.empty(); ++titles) {
    std::vector<std::string> next;
    std::vector<std::string> third;
    RowReader ahead = reader;
    RETURN_IF_ERROR(ahead.Next(next));
    RETURN_IF_ERROR(ahead.Next(third));
    if (!IsTitle(cells, next, third, shape.width)) break;
    if (titles == 0)
      notes.push_back(absl::StrCat("line ", reader.line(), ": ", Quoted(cells[0]),
                                   " was taken as a title, not as the header"));
    RETURN_IF_ERROR(reader.Next(cells));
  }
  if (cells.empty()) return BadInput("the table is empty");

  Table table;
  table.separator_ = shape.separator;
  while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
  const size_t width = cells.size();
  table.AddRow(cells, reader.line());
  const bool is_plain =
      own != nullptr &&
      table.TakePlainRows(*own, reader.position(), reader.next_line(), shape.separator, *workers);
  cells.clear();
  if (!is_plain) RETURN_IF_ERROR(reader.Next(cells));
  // No more cells than lines allow, nor than one for each character.
  if (!is_plain) {
    table.starts_.reserve(std::min((std::ranges::count(text, '\n') + 1) * width, text.size()) + 1);
    table.text_.reserve(text.size() + 2);
  }
  while (!cells.empty()) {
    while (cells.size() > width && cells.back().empty()) cells.pop_back();
    // Between spaces an empty cell leaves no trace, so the cells after it would move.
    if (cells.size() > width || (cells.size() < width && shape.separator == ' ')) {
      return BadInput("line ", reader.line(), " has ", cells.size(),
                      " cells, but the header on line ", table.lines_[0], " has ", width,
                      shape.separator == ',' ? "; a cell with a comma needs quotes" : "");
    }
    if (table.text_.size() > 8 * text.size() + 1000)
      return BadInput("line ", reader.line(), ": most rows are far shorter than the header");
    cells.resize(width);
    table.AddRow(cells, reader.line());
    if (table.text_.size() > UINT32_MAX) return BadInput("the table is past the limit of 4 GiB");
    RETURN_IF_ERROR(reader.Next(cells));
  }
  RETURN_IF_ERROR(reader.doubt());
  if (!reader.stray().empty()) notes.push_back(reader.stray());
  RETURN_IF_ERROR(table.CheckCellsDecoded());
  table.DropEmptyColumns();
  table.FindDecimalMark(!is_plain || shape.separator != ',');
  return table;
}

absl::StatusOr<Table> Table::Of(Cells cells, const std::vector<int>& lines) {
  Table table;
  table.has_header_ = !cells.header.empty();
  size_t width = cells.header.size();
  for (const std::vector<std::string>& row : cells.rows) {
    if (!cells.header.empty() && row.size() > width)
      return BadInput("a row has ", row.size(), " cells, but the header has ", width);
    width = std::max(width, row.size());
  }
  if (!cells.header.empty()) cells.rows.insert(cells.rows.begin(), std::move(cells.header));
  for (int i = 0; i < std::ssize(cells.rows); ++i) {
    std::vector<std::string> row = std::move(cells.rows[i]);
    row.resize(width);
    for (std::string& cell : row) cell = Composed(Trim(cell));
    // As in a file, a row of one empty cell is a missing value, and a longer one is blank.
    if (width == 1 || (i == 0 && table.has_header_ == true) ||
        !std::ranges::all_of(row, &std::string::empty))
      table.AddRow(row, lines.empty() ? i + 1 : lines[i]);
    if (table.text_.size() > UINT32_MAX) return BadInput("the table is past the limit of 4 GiB");
  }
  if (table.lines_.empty()) return BadInput("the table is empty");
  table.FindDecimalMark();
  return table;
}

void Table::AddRow(const std::vector<std::string>& cells, int line) {
  for (const std::string& cell : cells) {
    text_ += cell;
    text_ += '\n';
    starts_.push_back(static_cast<uint32_t>(text_.size()));
  }
  lines_.push_back(line);
  columns_ = static_cast<int>(cells.size());
}

absl::Status Table::CheckCellsDecoded() const {
  const size_t mark = text_.find(kUndecoded.data(), 0, kUndecoded.size());
  if (mark == std::string::npos) return absl::OkStatus();
  const auto i = static_cast<int>(std::ranges::upper_bound(starts_, mark) - starts_.begin()) - 1;
  return At(Place(i / columns_ - 1), CheckDecoded(cell(i / columns_ - 1, i % columns_)));
}

void Table::DropEmptyColumns() {
  std::vector<bool> empty(columns_, true);
  int left = columns_;
  for (size_t i = 0; i + 1 < starts_.size() && left > 0; ++i) {
    if (starts_[i] + 1 == starts_[i + 1] || !empty[i % columns_]) continue;
    empty[i % columns_] = false;
    --left;
  }
  if (left == 0) return;
  std::string text;
  std::vector<uint32_t> starts = {0};
  for (size_t i = 0; i + 1 < starts_.size(); ++i) {
    if (empty[i % columns_]) continue;
    text.append(text_, starts_[i], starts_[i + 1] - starts_[i] - 1) += '\n';
    starts.push_back(static_cast<uint32_t>(text.size()));
  }
  text_ = std::move(text);
  starts_ = std::move(starts);
  columns_ = columns_ - left;
}

std::string Table::Place(int row) const { return absl::StrCat("line ", lines_[row + 1]); }

std::string Table::Place(int row, int column) const {
  return absl::StrCat(Place(row), ", column ",
                      header(column).empty() || has_header_ == false ? absl::StrCat(column + 1)
                                                                     : Quoted(header(column)));
}

std::optional<int> Table::Find(absl::string_view name) const {
  if (has_header_ == false) return std::nullopt;
  for (int column = 0; column < columns_; ++column) {
    if (header(column) == name) return column;
  }
  const std::string key = LooseKey(name);
  for (int column = 0; column < columns_; ++column) {
    if (LooseKey(header(column)) == key) return column;
  }
  return std::nullopt;
}

absl::StatusOr<int> Table::Column(absl::string_view name) const {
  if (const std::optional<int> column = Find(name)) {
    for (int other = *column + 1; other < columns_; ++other) {
      if (header(*column) == name ? header(other) == name
                                  : LooseKey(header(other)) == LooseKey(name))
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

}  // namespace polydisc::internal
