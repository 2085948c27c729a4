#ifndef POLYDISC_LEARN_DATA_TABLE_H_
#define POLYDISC_LEARN_DATA_TABLE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/metric_tree.h"
#include "field/cells.h"
#include "field/packed_rows.h"
#include "field/sparse_rows.h"
#include "field/warnings.h"
#include "geometry/polydisc.h"

namespace polydisc {

// How a column of a table becomes inputs of a regression. A cell is one element; or it is a list of
// tags, or a category, and then there is an input for each word, which is 1 where the cell has it.
// Tags are separated by spaces, commas, semicolons or bars. Brackets and quotes around them are
// dropped.
struct Vocabulary {
  enum class Kind { kElement, kTags, kCategories };

  int inputs() const { return kind == Kind::kElement ? 1 : static_cast<int>(words.size()); }

  Kind kind = Kind::kElement;
  std::vector<std::string> words = {};  // Sorted, and distinct.
};

struct TableOptions {
  // Such as "windows-1252". A byte-order mark overrules it, and by default text is UTF-8.
  std::string encoding = {};

  // For classes, categories and tags. By the rule, "Meat" and "meat" are one word. But a column is
  // refused where letter case may be the whole difference: as between "AaBb" and "AABB", or if no
  // word with two spellings has more than two letters.
  LetterCase letter_case = LetterCase::kByRule;

  // Gets what a report should say of the table, such as that a title was skipped. By default that
  // goes to `warn`, with the rows that are left out.
  WarningHandler note = nullptr;
};

// A table with a header, as spreadsheets and scripts save it: docs/formats.md says what is read.
// Its cells are text, and each method below reads some columns as one kind of value. Rows and
// columns count from 0. An error names the file, the line and the column.
//
//   ASSIGN_OR_RETURN(const DataTable table, DataTable::Read("rows.csv"));
//   ASSIGN_OR_RETURN(const std::vector<int> columns, table.Columns({"u", "v"}));
//   ASSIGN_OR_RETURN(const Rows x, table.Elements(field, columns));
//
// Immutable, and cheap to copy.
class DataTable {
 public:
  // The path "-" is stdin. The table keeps `warn`, and calls it from the methods below too, always
  // on the caller's thread. A large table is split into cells, and later packed, on `threads`
  // threads; 0 is one for each core.
  static absl::StatusOr<DataTable> Read(const std::string& path, WarningHandler warn = nullptr,
                                        int threads = 1, TableOptions options = {});

  // From the bytes of a file. Messages call it by `name`.
  static absl::StatusOr<DataTable> Parse(std::string bytes, std::string name = "table",
                                         WarningHandler warn = nullptr, int threads = 1,
                                         TableOptions options = {});

  // From a program's own cells, which need a header.
  static absl::StatusOr<DataTable> Of(Cells cells, std::string name = "table",
                                      WarningHandler warn = nullptr, TableOptions options = {});

  const std::string& name() const;
  int rows() const;
  int columns() const;

  // Empty for a column of row names.
  absl::string_view header(int column) const;
  absl::string_view cell(int row, int column) const;

  // The line of the file on which a row starts, from 1.
  int line(int row) const;

  // The table of these rows alone. They keep their lines.
  DataTable Subset(const std::vector<int>& rows) const;

  // The column with this header. Case, spaces and underscores are ignored if none matches exactly.
  std::optional<int> Find(absl::string_view name) const;

  // The same, with an error that lists the headers. Two columns of that name are an error too.
  absl::StatusOr<int> Column(const std::string& name) const;
  absl::StatusOr<std::vector<int>> Columns(const std::vector<std::string>& names) const;

  // Every column that is not taken, such as the inputs beside a target. A first column with no
  // header holds row names, and is left out. Any other with none is an error.
  absl::StatusOr<std::vector<int>> OtherColumns(const std::vector<int>& taken) const;

  std::vector<std::string> Names(const std::vector<int>& columns) const;

  // Whether any cell of these columns is in the notation of discs.
  bool HasDiscs(const std::vector<int>& columns) const;

  // A row of elements for each row of the table. The second form takes less memory. The last digits
  // of a number matter most p-adically, so one that a spreadsheet has rounded is an error.
  absl::StatusOr<std::vector<std::vector<Element>>> Elements(const Field& field,
                                                             const std::vector<int>& columns) const;
  absl::StatusOr<PackedRows> Packed(const Field& field, const std::vector<int>& columns) const;

  // The words that a column has, each in its commonest spelling.
  absl::StatusOr<Vocabulary> VocabularyOf(int column, Vocabulary::Kind kind) const;

  // The inputs of each column in turn. Requires a vocabulary for each column, or none if all hold
  // elements. A word that the vocabulary lacks is left out.
  absl::StatusOr<SparseRows> Sparse(const Field& field, const std::vector<int>& columns,
                                    const std::vector<Vocabulary>& vocabularies = {}) const;

  // A polydisc for each row. With a `precision`, no disc has a higher valuative radius than that.
  absl::StatusOr<std::vector<Polydisc>> Polydiscs(
      const Field& field, const std::vector<int>& columns,
      const std::optional<Rational>& precision = std::nullopt) const;

  // For Feature::OfDiscs and Feature::OfVertices.
  absl::StatusOr<std::vector<Disc>> Discs(const Field& field, int column) const;
  absl::StatusOr<std::vector<int>> Vertices(const MetricTree& tree, int column) const;

  // Numbers are exact. Reals are rounded, for Feature::OfNumbers, and fail past 10^150.
  absl::StatusOr<std::vector<Rational>> Numbers(int column) const;
  absl::StatusOr<std::vector<double>> Reals(int column) const;

  // For Feature::OfTags: the distinct words of each cell, as a Vocabulary splits it. A word that is
  // another spelling of just one of the `known` ones becomes that one.
  std::vector<std::vector<std::string>> Tags(int column,
                                             const std::vector<std::string>& known = {}) const;

  // For Feature::OfCategories, in the same way. By default the known words are the column's own.
  absl::StatusOr<std::vector<std::string>> Categories(
      int column, const std::vector<std::string>& known = {}) const;

  // The categories of a column, sorted, and for each row the place of its own among them.
  struct Classes {
    std::vector<std::string> names;
    std::vector<int> labels;
  };
  absl::StatusOr<Classes> ClassesOf(int column) const;

  // The same error, with the place of a cell in front.
  absl::Status At(int row, int column, const absl::Status& status) const;

  // Each hands the message, with the table's name in front, to its handler.
  void Warn(const std::string& message) const;
  void Note(const std::string& message) const;

  LetterCase letter_case() const;

 private:
  struct Contents;

  explicit DataTable(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  // The cell as ParseElement and ParseDisc read it.
  absl::StatusOr<std::string> Notation(int row, int column) const;
  absl::StatusOr<Element> ElementAt(const Field& field, int row, int column) const;
  absl::Status CheckLongIntegers(const std::vector<int>& columns) const;
  int RowInFile(int row) const { return subset_ ? (*subset_)[row] : row; }

  std::shared_ptr<const Contents> contents_;
  std::shared_ptr<const std::vector<int>> subset_;  // Null for all rows.
};

}  // namespace polydisc

#endif  // POLYDISC_LEARN_DATA_TABLE_H_
