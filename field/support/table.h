#ifndef POLYDISC_FIELD_SUPPORT_TABLE_H_
#define POLYDISC_FIELD_SUPPORT_TABLE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/cells.h"
#include "field/field.h"
#include "field/support/workers.h"

namespace polydisc::internal {

// A table of text with a header, as spreadsheets and scripts save it. All commands read their
// tables through this class.
//
// The separator is a comma, a semicolon, a tab, a bar or spaces, whichever splits the lines most
// evenly. Quotes follow RFC 4180. Cells without quotes are trimmed. Blank rows, empty columns and
// titles above the header are skipped; any other row that does not fit is an error.
class Table {
 public:
  // The text is from DecodeText. What was assumed is added to `notes`.
  static absl::StatusOr<Table> Parse(absl::string_view text, std::vector<std::string>& notes);

  // The same. If the rows are plain, as programs write numbers, it keeps the text for its cells,
  // and shares out the work of finding them.
  static absl::StatusOr<Table> Take(std::string text, std::vector<std::string>& notes,
                                    Workers& workers);

  // `lines` has the line of each row, the header's first. By default they count from 1.
  static absl::StatusOr<Table> Of(Cells cells, const std::vector<int>& lines = {});

  // Row -1 is called the header, though in a file it may be the first row of data. This says
  // whether it is a header, where that is known.
  std::optional<bool> has_header() const { return has_header_; }

  int rows() const { return static_cast<int>(lines_.size()) - 1; }
  int columns() const { return columns_; }
  absl::string_view header(int column) const { return cell(-1, column); }
  absl::string_view cell(int row, int column) const {
    const size_t i = static_cast<size_t>(row + 1) * columns_ + column;
    return absl::string_view(text_).substr(starts_[i], starts_[i + 1] - starts_[i] - 1);
  }

  int line(int row) const { return lines_[row + 1]; }

  // 0 for a single column, and ' ' for any blanks. A program's own table has commas.
  char separator() const { return separator_; }

  // "line 3", and "line 3, column 'y'".
  std::string Place(int row) const;
  std::string Place(int row, int column) const;

  // The column with this header. Case, spaces and underscores are ignored if none matches exactly.
  std::optional<int> Find(absl::string_view name) const;

  // The same, with an error that lists the columns. It also fails if two match equally well.
  absl::StatusOr<int> Column(absl::string_view name) const;

  // A cell in the notation of numbers: a decimal comma becomes a point, and separators of thousands
  // go. Fails for an empty cell, and where the table leaves open which is meant, as for "1,234".
  absl::StatusOr<std::string> NumberText(int row, int column) const;

  absl::StatusOr<Rational> Number(int row, int column) const;

 private:
  Table() = default;

  // `own` is the text, if the table may keep it.
  static absl::StatusOr<Table> Parse(absl::string_view text, std::vector<std::string>& notes,
                                     std::string* own, Workers* workers);

  // For a table that has only its header. Returns false, with nothing changed, unless the text from
  // `start` on is plain rows of its width. The first of them is on `line`.
  bool TakePlainRows(std::string& text, size_t start, int line, char separator, Workers& workers);

  void AddRow(const std::vector<std::string>& cells, int line);
  void DropEmptyColumns();
  void FindDecimalMark(bool may_have_commas = true);
  absl::Status CheckCellsDecoded() const;

  std::string text_;  // The cells, each followed by one character that means nothing.
  std::vector<uint32_t> starts_ = {0};
  std::vector<int> lines_;
  int columns_ = 0;
  std::vector<char> decimal_marks_;  // Of each column: '.' or ','; 0 if it does not show one.
  std::optional<bool> has_header_;
  char separator_ = ',';
};

// Whether the text is a plain number, with either decimal mark.
bool LooksNumeric(absl::string_view text);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_SUPPORT_TABLE_H_
