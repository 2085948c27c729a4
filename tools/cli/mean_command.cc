#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/mean.h"
#include "search/summary.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

constexpr size_t kTiesShown = 8;

absl::StatusOr<Answer> OfPoints(const DataTable& table, const std::vector<int>& columns,
                                const Field& field, const MeanOptions& options) {
  ASSIGN_OR_RETURN(const auto points, table.Elements(field, columns));
  ASSIGN_OR_RETURN(const Mean mean, FrechetMean(field, points, options));
  const std::vector<std::string> names = table.Names(columns);
  Json json = {{"columns", names}, {"mean", ToStrings(mean.point)}, {"ties", Json::array()}};
  SetReal(json, "loss", mean.loss);
  std::string report;
  for (size_t j = 0; j < names.size(); ++j) {
    const std::vector<std::string> ties = ToStrings(mean.ties[j]);
    json["ties"].push_back(ties);
    absl::StrAppend(&report, names[j], " = ", ties[0]);
    if (ties.size() > 1)
      absl::StrAppend(&report, ", tied with ",
                      absl::StrJoin(absl::MakeSpan(ties).subspan(1, kTiesShown), ", "));
    if (ties.size() > kTiesShown + 1)
      absl::StrAppend(&report, " and ", ties.size() - kTiesShown - 1, " more");
    report += "\n";
  }
  return Answer{json, absl::StrCat(report, "loss ", Describe(mean.loss), "\n")};
}

Answer Report(const DiscMean& mean, const std::vector<std::string>& names, Json json,
              const std::string& place) {
  const std::vector<std::string> discs =
      ToStrings(std::vector<Disc>(mean.polydisc.begin(), mean.polydisc.end()));
  json["columns"] = names;
  json["mean"] = discs;
  json["unique"] = mean.unique;
  SetReal(json, "loss", Real(mean.loss));
  std::string report;
  for (size_t j = 0; j < names.size(); ++j)
    absl::StrAppend(&report, names[j], " = ", discs[j], "\n");
  return Answer{json, absl::StrCat(report, place, "loss ", Describe(mean.loss),
                                   mean.unique ? "\n" : "\nOther discs have the same loss.\n")};
}

absl::StatusOr<Answer> OfDiscs(const DataTable& table, const std::vector<int>& columns,
                               const Field& field, const MeanOptions& options) {
  std::vector<std::vector<Disc>> rows(table.rows());
  for (const int column : columns) {
    ASSIGN_OR_RETURN(const std::vector<Disc> discs, table.Discs(field, column));
    for (int row = 0; row < table.rows(); ++row) {
      if (discs[row].is_point())
        return table.At(
            row, column,
            BadInput(
                "a point is infinitely far from the table's discs under d_H; give it a radius"));
      rows[row].push_back(discs[row]);
    }
  }
  ASSIGN_OR_RETURN(const DiscMean mean,
                   FrechetMean(std::vector<Polydisc>(rows.begin(), rows.end()), options));
  return Report(mean, table.Names(columns), {}, "");
}

absl::StatusOr<Answer> OfVertices(const DataTable& table, const Hierarchy& hierarchy,
                                  const MeanOptions& options) {
  const Embedding& embedding = hierarchy.embedding;
  ASSIGN_OR_RETURN(const std::vector<int> vertices,
                   table.Vertices(embedding.tree(), hierarchy.column));
  ASSIGN_OR_RETURN(const TreeMean mean, FrechetMean(embedding, vertices, options));
  const std::string vertex = embedding.tree().Describe(mean.vertex);
  std::vector<std::string> names(embedding.dimension(),
                                 std::string(table.header(hierarchy.column)));
  std::string place =
      mean.height.is_zero() ? "at " + vertex : Describe(mean.height) + " above " + vertex;
  if (!embedding.is_tree()) {
    for (size_t k = 0; k < names.size(); ++k) absl::StrAppend(&names[k], "[", k + 1, "]");
    place = absl::StrCat("nearest to ", vertex, ", at distance ", Describe(mean.height));
  }
  return Report(mean.mean, names,
                {{"vertex", mean.vertex},
                 {"name", embedding.name(mean.vertex)},
                 {embedding.is_tree() ? "height" : "distance", mean.height.ToString()},
                 {"reading", ToJson(hierarchy.reading)}},
                place + "\n");
}

absl::StatusOr<MeanOptions> MeanOptionsOf(const Arguments& arguments, const DataTable& table,
                                          const std::vector<int>& weights) {
  MeanOptions options{.power = arguments.Number("--power").value_or(2)};
  if (weights.empty()) return options;
  ASSIGN_OR_RETURN(options.weights, table.Numbers(weights[0]));
  for (int row = 0; row < table.rows(); ++row) {
    if (options.weights[row] < 0)
      return table.At(row, weights[0], BadInput("the weight is negative"));
  }
  return options;
}

// The table loses the rows that have gaps.
absl::StatusOr<Answer> MeanOf(const Arguments& arguments, DataTable& table) {
  ASSIGN_OR_RETURN(const std::vector<int> weights, table.Columns(arguments.All("--weights")));
  ASSIGN_OR_RETURN(const std::vector<Hierarchy> hierarchies, HierarchiesOf(arguments, table));
  if (hierarchies.size() > 1) return BadInput("mean takes one --hierarchy");
  if (!hierarchies.empty()) {
    std::vector<NeededColumn> needed(1, {hierarchies[0].column, &hierarchies[0].embedding.tree()});
    if (!weights.empty()) needed.push_back({weights[0]});
    ASSIGN_OR_RETURN(table, CompleteRows(table, needed, MissingOf(arguments)));
    ASSIGN_OR_RETURN(const MeanOptions options, MeanOptionsOf(arguments, table, weights));
    return OfVertices(table, hierarchies[0], options);
  }
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const std::vector<int> columns, InputsOf(arguments, table, weights));
  if (columns.empty()) return BadInput("the table has no column of values");
  ASSIGN_OR_RETURN(table, RowsWith(arguments, table, columns, weights));
  ASSIGN_OR_RETURN(const MeanOptions options, MeanOptionsOf(arguments, table, weights));
  return (table.HasDiscs(columns) ? OfDiscs : OfPoints)(table, columns, field, options);
}

absl::StatusOr<std::string> RunMean(const Arguments& arguments) {
  ASSIGN_OR_RETURN(DataTable table, TableAt(arguments.Text("TABLE"), arguments));
  const int rows = table.rows();
  ASSIGN_OR_RETURN(Answer answer, MeanOf(arguments, table));
  answer.json["rows_left_out"] = rows - table.rows();
  return arguments.Has("--json") ? DumpWithNotes(answer.json)
                                 : answer.text + RowsLeftOut(rows - table.rows()) + TakeNotes();
}

}  // namespace

Command MeanCommand() {
  return {
      "mean", "Find the exact Frechet mean of a table's points, discs or names",
      "polydisc mean --field Q_3 points.csv --power 1",
      FieldOptions(false) +
          Options{Option::Input("TABLE", "CSV or TSV with a header; a row is a point or a polydisc")
                      .Required(),
                  Option::Number("--power", "Of the distances; 2 by default, and 1 for a median"),
                  Option::Text("--weights", "COLUMN", "The weight of each row"), ColumnsOption(),
                  JsonOption()} +
          HierarchyOptions() + MissingOptions(),
      RunMean};
}

}  // namespace polydisc::tools
