// What the readers of all formats share: their options, their notes, and the rules for lengths.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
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

  // The length of the edges that have none: 1 if that is all of them, and otherwise 0. This is the
  // one rule for every format.
  Rational MissingLength(size_t missing, size_t edges, absl::string_view whole);
  void FillLengths(const std::vector<bool>& has_length, std::vector<MetricTree::Vertex>& vertices);

  // Fails if the file has too few trees for the options, and notes if it has several.
  absl::Status CheckCount(int trees);

  // Adds a note such as "terms that were left out: 3", unless the count is 0.
  void NoteCount(absl::string_view what, size_t count);

  // Records which columns have a role. `has_header` is false if the first row is data.
  void SetRole(const char* role, const Table& table, const std::vector<int>& columns,
               bool has_header = true);

  // Adds the last notes.
  Reading Finish();

  // Whether the options name the columns of the ends, and whether a list of edges will do.
  bool has_ends() const {
    return !options.edge_columns.empty() && !options.edge_columns[0].empty();
  }
  bool takes_edges() const { return any_graph || has_ends() || options.closure; }

  ReadTreeOptions options;
  bool any_graph = false;  // Whether the result need not be a tree.
  std::string format = {};
  std::string dialect = {};  // Such as "Matrix Market ".
  std::vector<Reading::Role> roles = {};
  std::vector<std::string> notes = {};
  int zeroed = 0;
};

// A note for each option that is set, and means nothing for this format.
std::vector<std::string> IdleOptions(const ReadTreeOptions& options, const std::string& format);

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

// Puts several roots under a new last vertex, at distance 1 unless they have a length.
void JoinRoots(const std::vector<int>& roots, std::vector<MetricTree::Vertex>& vertices,
               ReadContext& context);

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_READ_CONTEXT_H_
