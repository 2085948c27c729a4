#include "tools/cli/feature_options.h"

#include <algorithm>
#include <map>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "learn/features.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {
namespace {

using internal::BadInput;

// The kind of a column that no option names, or none if it is to be left out.
absl::StatusOr<std::optional<ColumnKind>> UsefulKind(const Arguments& arguments,
                                                     const DataTable& table, int column,
                                                     const std::optional<Field>& field) {
  ASSIGN_OR_RETURN(const ColumnGuess guess, GuessKind(table, column, field, MissingOf(arguments)));
  const std::string name(table.header(column));
  const bool chosen = arguments.Has("--columns");
  std::string why;
  if (guess.mostly_missing && !chosen && !arguments.Has("--strict")) {
    why = "most rows have no value in it; name it in --columns to use it";
  } else if (guess.mostly_distinct) {
    why = absl::StrCat("nearly every row has its own text in it; give --hierarchy ", name,
                       "=TREE if it holds names, --tags ", name,
                       " if it holds words, or --categorical ", name);
    if (chosen || (!arguments.Has("--hierarchy") && table.columns() == 2))
      return BadInput("the column ", internal::Quoted(name), " cannot be used, since ", why);
  } else {
    return guess.kind;
  }
  table.Warn(absl::StrCat("the column ", internal::Quoted(name), " is left out, since ", why));
  return std::nullopt;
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
  std::vector<NeededColumn> needed;
  if (std::ranges::count(hierarchies, target, &Hierarchy::column) == 0) needed.push_back({target});
  for (const Hierarchy& hierarchy : hierarchies)
    needed.push_back({hierarchy.column, &hierarchy.embedding.tree()});
  for (const int column : columns) {
    if (!kinds.contains(column)) {
      ASSIGN_OR_RETURN(const auto kind, UsefulKind(arguments, table, column, field));
      if (!kind) continue;
      kinds[column] = *kind;
    }
    if (kinds[column] != ColumnKind::kVertices)
      needed.push_back({column, nullptr, kinds[column] == ColumnKind::kTags});
  }
  ASSIGN_OR_RETURN(DataTable rows, CompleteRows(table, needed, MissingOf(arguments)));
  FeatureTable read{std::move(rows)};
  std::map<int, std::shared_ptr<const Embedding>> embeddings;
  for (const Hierarchy& hierarchy : hierarchies) {
    embeddings[hierarchy.column] = std::make_shared<const Embedding>(hierarchy.embedding);
    read.readings[std::string(table.header(hierarchy.column))] = ToJson(hierarchy.reading);
    if (hierarchy.column == target) read.class_tree = hierarchy.embedding;
  }
  for (const int column : columns) {
    if (!kinds.contains(column)) continue;
    // This warns of categories that look like two spellings of one.
    if (kinds[column] == ColumnKind::kCategories)
      RETURN_IF_ERROR(read.rows.ClassesOf(column).status());
    ASSIGN_OR_RETURN(read.features.emplace_back(),
                     ReadFeature(read.rows, column, kinds[column], field, embeddings[column]));
    read.headers.emplace_back(table.header(column));
  }
  return read;
}

}  // namespace polydisc::tools
