#include "tools/cli/feature_options.h"

#include <algorithm>
#include <map>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "learn/features.h"
#include "learn/trait_model.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {
namespace {

using internal::BadInput;

// Whether a column counts 0, 1, 2, ... or 1, 2, 3, ... down the table. A table is often sorted by
// its target, and such a column then seems to predict it. A few rows may count so by chance.
bool NumbersTheRows(const DataTable& table, int column) {
  constexpr int kLeastRows = 6;
  const absl::StatusOr<std::vector<double>> numbers = table.Reals(column);
  if (table.rows() < kLeastRows || !numbers.ok() || ((*numbers)[0] != 0 && (*numbers)[0] != 1))
    return false;
  return std::ranges::adjacent_find(*numbers, [](double a, double b) { return b != a + 1; }) ==
         numbers->end();
}

// Guesses the kinds of the columns that have none yet. Those of no use stay without, with one
// note for each reason.
absl::Status GuessKinds(const Arguments& arguments, const DataTable& table,
                        const std::vector<int>& columns, const std::optional<Field>& field,
                        std::map<int, ColumnKind>& kinds) {
  constexpr size_t kShown = 5;
  const bool chosen = arguments.Has("--columns");
  std::map<std::string, std::vector<std::string>> left_out;
  for (const int column : columns) {
    if (kinds.contains(column)) continue;
    ASSIGN_OR_RETURN(const ColumnGuess guess,
                     GuessKind(table, column, field, MissingOf(arguments)));
    const std::string name = internal::Quoted(table.header(column));
    if (guess.mostly_missing && !chosen && !arguments.Has("--strict")) {
      left_out["most rows have no value there; --columns can name them"].push_back(name);
    } else if (guess.mostly_distinct) {
      const std::string why =
          "nearly every row has its own text there; give --hierarchy COLUMN=TREE for names, --tags "
          "for words, or --categorical";
      if (chosen || (!arguments.Has("--hierarchy") && table.columns() == 2))
        return BadInput("the column ", name, " cannot be used, since ", why);
      left_out[why].push_back(name);
    } else if (guess.kind == ColumnKind::kNumbers && !chosen && NumbersTheRows(table, column)) {
      return BadInput(
          "the column ", name,
          " only numbers the rows; leave it out by naming the inputs with --columns, or "
          "keep it with --real");
    } else {
      kinds[column] = guess.kind;
    }
  }
  for (const auto& [why, names] : left_out) {
    table.Note(absl::StrCat(
        names.size() == 1 ? "the column " : "the columns ",
        absl::StrJoin(absl::MakeSpan(names).subspan(0, kShown), ", "),
        names.size() > kShown ? absl::StrCat(" and ", names.size() - kShown, " more") : "",
        names.size() == 1 ? " is" : " are", " left out, since ", why));
  }
  return absl::OkStatus();
}

// The kinds that the options give.
absl::StatusOr<std::map<int, ColumnKind>> GivenKinds(const Arguments& arguments,
                                                     const DataTable& table, int target,
                                                     const std::vector<Hierarchy>& hierarchies) {
  std::map<int, ColumnKind> kinds;
  const auto give = [&](const char* option, int column, ColumnKind kind) {
    if (column == target) return BadInput(option, " names the target, which is no input");
    if (kinds.emplace(column, kind).second) return absl::OkStatus();
    return BadInput("the column ", internal::Quoted(table.header(column)), " is given two kinds");
  };
  for (const Hierarchy& hierarchy : hierarchies) {
    if (hierarchy.column != target || arguments.Has("--trait"))
      RETURN_IF_ERROR(give("--hierarchy", hierarchy.column, ColumnKind::kVertices));
  }
  for (const auto& [option, kind] : {std::pair("--real", ColumnKind::kNumbers),
                                     std::pair("--categorical", ColumnKind::kCategories),
                                     std::pair("--tags", ColumnKind::kTags)}) {
    ASSIGN_OR_RETURN(const std::vector<int> columns, table.Columns(arguments.List(option)));
    for (const int column : columns) RETURN_IF_ERROR(give(option, column, kind));
  }
  return kinds;
}

}  // namespace

Options KindOptions() {
  return {Option::Text("--real", "A,B", "Columns of real numbers, even with --field").Repeated(),
          Option::Text("--categorical", "A,B", "Columns of categories, even if they are numbers")
              .Repeated(),
          Option::Text("--tags", "A,B", "Columns whose cells are lists of words").Repeated()};
}

absl::StatusOr<FeatureTable> FeaturesOf(const Arguments& arguments, const DataTable& table,
                                        int target) {
  std::optional<Field> field;
  if (arguments.Has("--field")) {
    ASSIGN_OR_RETURN(field, FieldOf(arguments));
  }
  ASSIGN_OR_RETURN(const std::vector<Hierarchy> hierarchies,
                   HierarchiesOf(arguments, table, SeedOf(arguments)));
  ASSIGN_OR_RETURN(auto kinds, GivenKinds(arguments, table, target, hierarchies));
  ASSIGN_OR_RETURN(std::vector<int> columns, InputsOf(arguments, table, {target}));
  for (const auto& [column, kind] : kinds) {
    if (std::ranges::count(columns, column) == 0) columns.push_back(column);
  }
  RETURN_IF_ERROR(GuessKinds(arguments, table, columns, field, kinds));
  std::erase_if(columns, [&](int column) { return !kinds.contains(column); });
  FeatureTable read{table};
  std::vector<NeededColumn> needed;
  std::map<int, std::shared_ptr<const Embedding>> embeddings;
  for (const Hierarchy& hierarchy : hierarchies) {
    needed.push_back({hierarchy.column, &hierarchy.embedding.tree()});
    embeddings[hierarchy.column] = std::make_shared<const Embedding>(hierarchy.embedding);
    read.readings[std::string(table.header(hierarchy.column))] = ToJson(hierarchy.reading);
    if (hierarchy.column == target) read.class_tree = hierarchy.embedding;
  }
  const auto count = [&](ColumnKind kind) {
    return std::ranges::count(columns, kind, [&](int column) { return kinds[column]; });
  };
  read.takes_gaps =
      arguments.Has("--trait") && arguments.Text("--model") != "discs" &&
      !arguments.Has("--regularization") && count(ColumnKind::kDiscs) == 0 &&
      hierarchies.size() <= 1 &&
      (hierarchies.empty() || hierarchies[0].embedding.dimension() == 1) &&
      std::max(count(ColumnKind::kNumbers), count(ColumnKind::kCategories)) <= kMaxTraitColumns;
  const MissingValues missing = MissingOf(arguments);
  const bool keeps_gaps = read.takes_gaps && !missing.strict && !arguments.Has("--complete-rows");
  if (!keeps_gaps && !read.class_tree) needed.insert(needed.begin(), {target});
  for (const int column : columns) {
    if (!keeps_gaps && kinds[column] != ColumnKind::kVertices)
      needed.push_back({column, nullptr, kinds[column] == ColumnKind::kTags});
  }
  ASSIGN_OR_RETURN(read.rows, CompleteRows(table, needed, missing));
  for (const int column : columns) {
    ASSIGN_OR_RETURN(
        read.features.emplace_back(),
        keeps_gaps && !embeddings[column]
            ? ReadWithGaps(read.rows, column, kinds[column], missing)
            : ReadFeature(read.rows, column, kinds[column], field, embeddings[column]));
    read.headers.emplace_back(table.header(column));
  }
  return read;
}

}  // namespace polydisc::tools
