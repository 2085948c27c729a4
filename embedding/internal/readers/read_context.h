// What the readers of all formats share: their options, their notes, and the rules for lengths.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "embedding/read_tree.h"
#include "field/support/table.h"

namespace polydisc::internal {

struct ReadContext {
  // Refuses a negative length or sets it to 0. `place` is called only for an error.
  template <typename Place>
  absl::Status CheckLength(Rational& length, const Place& place) {
    if (length.sign() >= 0) return absl::OkStatus();
    if (!options.zero_negative_lengths) return NegativeLength(place(), length);
    length = 0;
    ++zeroed;
    return absl::OkStatus();
  }
  static absl::Status NegativeLength(const std::string& place, const Rational& length);

  // The length of the edges that have none: 1 if that is all of them, and otherwise what the
  // options say. This is the one rule for every format. `place` is that of the first.
  absl::StatusOr<Rational> MissingLength(size_t missing, size_t edges, const std::string& place);

  // Which tree of the file is to be read, from 1. CheckCount fails unless the options choose it.
  int wanted_tree() const { return std::max(options.tree, 1); }
  absl::Status CheckCount(int trees);

  // Adds a note such as "terms that were left out: 3", unless the count is 0.
  void NoteCount(absl::string_view what, size_t count);

  // Records which columns have a role. `has_header` is false if the first row is data.
  void SetRole(const char* role, const Table& table, const std::vector<int>& columns,
               bool has_header = true);

  // Adds the last notes. Fails as CheckOptionsApply does.
  absl::StatusOr<Reading> Finish();

  // Whether the options name the columns of the ends.
  bool has_ends() const {
    return !options.edge_columns.empty() && !options.edge_columns[0].empty();
  }

  ReadTreeOptions options;
  std::string format = {};
  std::string dialect = {};  // Such as "Matrix Market ".
  std::vector<Reading::Role> roles = {};
  std::vector<std::string> notes = {};
  int zeroed = 0;
};

// Fails for an option that would change the distances, if it means nothing for this format.
absl::Status CheckOptionsApply(const ReadTreeOptions& options, const std::string& format);

// Whether a cell has no length, parent or rank. There a dash says so too, though in a table of
// data it could be a class.
inline bool IsBlank(absl::string_view cell) { return cell == "-" || IsMissing(cell); }

// Whether the cells of a column count up from 0 or 1, as R and pandas number their rows.
bool CountsRows(const Table& table, int column, int first_row = 0);

// Whether the headers from this column on only count, as 0, 1, 2 or V1, V2, V3 do.
bool CountsColumns(const Table& table, int first);

// The column with the first of these headers that the table has. A prefix such as dwc: or a URL may
// stand before it.
std::optional<int> FindAny(const Table& table, std::initializer_list<const char*> names);

// The column with this header, or else with this number from 1.
absl::StatusOr<int> GivenColumn(const Table& table, const std::string& name,
                                bool has_header = true);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_
