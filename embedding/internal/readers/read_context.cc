#include "embedding/internal/readers/read_context.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc::internal {

absl::Status ReadContext::NegativeLength(const std::string& place, const Rational& length) {
  return BadInput(place, ": the length ", length.ToDouble(),
                  " is negative; the option to zero negative lengths (--zero-negative) accepts it, "
                  "and --unweighted ignores all lengths");
}

absl::StatusOr<Rational> ReadContext::MissingLength(size_t missing, size_t edges,
                                                    const std::string& place) {
  if (missing == 0 || options.unweighted) return 1;
  if (options.missing_length) {
    NoteCount("edges with no length, which were given " + options.missing_length->ToString(),
              missing);
    return *options.missing_length;
  }
  if (missing < edges)
    return BadInput(place, ": this edge has no length, and ", edges - missing, " of the ", edges,
                    " have one. --missing-length X gives X to those without, and --unweighted "
                    "gives every edge the length 1");
  notes.emplace_back("the file has no lengths, so each edge has length 1");
  return 1;
}

absl::Status ReadContext::CheckCount(int trees) {
  if (trees == 0) return BadInput("the file has no tree");
  if (options.tree < 0 || options.tree > trees)
    return BadInput("there is no tree ", options.tree, "; the file has ", trees);
  if (trees == 1) return absl::OkStatus();
  if (options.tree == 0)
    return BadInput("the file has ", trees, " trees; --tree N chooses one, from 1");
  notes.push_back(absl::StrCat("this is tree ", options.tree, " of ", trees));
  return absl::OkStatus();
}

void ReadContext::NoteCount(absl::string_view what, size_t count) {
  if (count > 0) notes.push_back(absl::StrCat(what, ": ", count));
}

void ReadContext::SetRole(const char* role, const Table& table, const std::vector<int>& columns,
                          bool has_header) {
  roles.push_back({role, {}});
  for (const int j : columns) {
    roles.back().columns.push_back(has_header && !table.header(j).empty()
                                       ? std::string(table.header(j))
                                       : absl::StrCat("column ", j + 1));
  }
}

absl::StatusOr<Reading> ReadContext::Finish() {
  RETURN_IF_ERROR(CheckOptionsApply(options, format));
  NoteCount("negative lengths that were set to 0", zeroed);
  return Reading{dialect + format, std::move(roles)};
}

absl::Status CheckOptionsApply(const ReadTreeOptions& options, const std::string& format) {
  if (format != "distance matrix" && format != "saved embedding") return absl::OkStatus();
  if (!options.unweighted && !options.closure) return absl::OkStatus();
  return BadInput(options.unweighted ? "--unweighted" : "--closure",
                  " is for edges, and this is a ", format);
}

bool CountsRows(const Table& table, int column, int first_row) {
  const int start = first_row < table.rows() && table.cell(first_row, column) == "0" ? 0 : 1;
  for (int row = first_row; row < table.rows(); ++row) {
    if (table.cell(row, column) != absl::StrCat(start + row - first_row)) return false;
  }
  return true;
}

bool CountsColumns(const Table& table, int first) {
  const auto number = [&](int j) {
    return absl::StripPrefix(absl::StripPrefix(table.header(j), "V"), "X");
  };
  for (int j = first; j < table.columns(); ++j) {
    if (number(j) != absl::StrCat(j - first + (number(first) == "0" ? 0 : 1))) return false;
  }
  return true;
}

std::optional<int> FindAny(const Table& table, std::initializer_list<const char*> names) {
  if (table.has_header() == false) return std::nullopt;
  for (const char* name : names) {
    if (const std::optional<int> column = table.Find(name)) return column;
    for (int column = 0; column < table.columns(); ++column) {
      const absl::string_view header = table.header(column);
      const size_t prefix = header.find_last_of(":/");
      if (prefix != absl::string_view::npos &&
          (header[prefix] == ':' || absl::StartsWith(header, "http")) &&
          absl::EqualsIgnoreCase(header.substr(prefix + 1), absl::StrReplaceAll(name, {{" ", ""}})))
        return column;
    }
  }
  return std::nullopt;
}

absl::StatusOr<int> GivenColumn(const Table& table, const std::string& name, bool has_header) {
  int number = 0;
  if (!absl::SimpleAtoi(name, &number) || (has_header && table.Find(name)))
    return table.Column(name);
  if (number >= 1 && number <= table.columns()) return number - 1;
  return BadInput("there is no column ", number, "; they count from 1 to ", table.columns());
}

}  // namespace polydisc::internal
