// distance, discs and nearest: questions to an embedding.

#include <algorithm>
#include <climits>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "embedding/embed.h"
#include "embedding/write_newick.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/data_table.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;
using Text = absl::StatusOr<std::string>;

constexpr int64_t kMaxDigits = 20'000'000;

// An answer is JSON with --json, and otherwise text.
struct Answer {
  Json json;
  std::string text;
};

template <absl::StatusOr<Answer> (*kAsk)(const Embedding&, const Arguments&)>
Text Ask(const Arguments& arguments) {
  Reading reading;
  ASSIGN_OR_RETURN(const Embedding embedding,
                   EmbeddingAt(arguments.Text("EMBEDDING"), arguments, reading));
  ASSIGN_OR_RETURN(Answer answer, kAsk(embedding, arguments));
  answer.json["reading"] = ToJson(reading);
  return arguments.Has("--json") ? Dump(answer.json) : std::move(answer.text);
}

absl::StatusOr<std::vector<std::pair<int, int>>> PairsOf(const Embedding& embedding,
                                                         const Arguments& arguments) {
  std::vector<std::pair<int, int>> pairs(1);
  if (!arguments.Has("--pairs")) {
    ASSIGN_OR_RETURN(pairs[0].first, embedding.Vertex(arguments.Text("A")));
    ASSIGN_OR_RETURN(pairs[0].second, embedding.Vertex(arguments.Text("B")));
    return pairs;
  }
  ASSIGN_OR_RETURN(const DataTable table, DataTable::Read(arguments.Text("--pairs"), Warn));
  ASSIGN_OR_RETURN(const std::vector<int> columns, table.Columns({"a", "b"}));
  pairs.resize(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    for (const int side : {0, 1}) {
      const absl::StatusOr<int> vertex = embedding.Vertex(table.cell(row, columns[side]));
      RETURN_IF_ERROR(table.At(row, columns[side], vertex.status()));
      (side == 0 ? pairs[row].first : pairs[row].second) = *vertex;
    }
  }
  return pairs;
}

absl::StatusOr<Answer> Distances(const Embedding& embedding, const Arguments& arguments) {
  ASSIGN_OR_RETURN(const auto pairs, PairsOf(embedding, arguments));
  const bool is_tree = embedding.is_tree();
  std::vector<std::string> distances;
  std::vector<std::vector<std::string>> parts;
  std::vector<std::string> ancestors;
  const bool as_json = arguments.Has("--json");
  std::string csv = is_tree ? "a,b,distance,common_ancestor\n" : "a,b,distance\n";
  for (const auto& [a, b] : pairs) {
    const Rational distance = embedding.Distance(a, b);
    const std::string ancestor = is_tree ? embedding.name(embedding.CommonAncestor(a, b)) : "";
    if (as_json) {
      distances.push_back(distance.ToString());
      parts.push_back(ToStrings(embedding.CoordinateDistances(a, b)));
      ancestors.push_back(ancestor);
    } else if (arguments.Has("--pairs")) {
      absl::StrAppend(&csv, CsvText(embedding.name(a)), ",", CsvText(embedding.name(b)), ",",
                      LengthToString(distance), is_tree ? "," + CsvText(ancestor) : "", "\n");
    } else {
      csv = LengthToString(distance) + "\n";
    }
  }
  return Answer{{{"distances", distances},
                 {"common_ancestors", is_tree ? Json(ancestors) : Json()},
                 {"coordinate_distances", parts}},
                csv};
}

Text RunDistance(const Arguments& arguments) {
  if (arguments.Has("--pairs") ? arguments.Has("A") : !arguments.Has("B"))
    return BadInput("give two names, or --pairs TABLE");
  return Ask<Distances>(arguments);
}

// A centre has a digit for each turn above it, so a table of a deep tree is quadratic.
absl::Status CheckDigits(const Embedding& embedding, const std::vector<int>& vertices) {
  int64_t digits = 0;
  for (int k = 0; k < embedding.dimension(); ++k) {
    const auto& [discs, nodes] = embedding.coordinate(k);
    std::vector<int64_t> depths(discs.size());
    for (int i = 1; i < discs.size(); ++i) depths[i] = depths[discs.node(i).parent] + 1;
    for (const int v : vertices) digits += depths[nodes[v]];
  }
  if (digits > kMaxDigits)
    return BadInput("the centres have ", digits, " digits, past the limit of ", kMaxDigits,
                    "; name the vertices that you want");
  return absl::OkStatus();
}

absl::StatusOr<Answer> Discs(const Embedding& embedding, const Arguments& arguments) {
  const MetricTree& tree = embedding.tree();
  const bool is_tree = embedding.is_tree();
  const bool as_points = arguments.Has("--points");
  if (as_points && !is_tree)
    return BadInput("--points is for an ultrametric tree, not for a fitted embedding");
  std::vector<int> vertices;
  for (const std::string& name : arguments.All("NAME")) {
    ASSIGN_OR_RETURN(vertices.emplace_back(), embedding.Vertex(name));
  }
  for (int v = 0; v < tree.size() && !arguments.Has("NAME"); ++v) {
    if (tree.is_leaf(v) || !as_points) vertices.push_back(v);
  }
  RETURN_IF_ERROR(CheckDigits(embedding, vertices));
  std::vector<std::optional<Element>> points(tree.size());
  Field field = embedding.field();
  if (as_points) {
    ASSIGN_OR_RETURN(const LeafPoints leaves,
                     EmbedAsPoints(tree, {.scale = embedding.scale()},
                                   arguments.Number("--tolerance").value_or(0)));
    for (size_t i = 0; i < leaves.leaves.size(); ++i) points[leaves.leaves[i]] = leaves.points[i];
    field = leaves.field;
  }
  Json list = Json::array();
  std::string csv = is_tree ? "vertex,parent,name,field,disc" : "vertex,name,field";
  for (int k = 0; k < embedding.dimension() && !is_tree; ++k) absl::StrAppend(&csv, ",disc", k + 1);
  for (const int v : vertices) {
    if (as_points && !points[v])
      return BadInput("only leaves become points, and ", tree.Describe(v), " is not one");
    const Polydisc place =
        points[v] ? Polydisc{Disc::Point(field, *points[v])} : embedding.polydisc(v);
    if (!arguments.Has("--json")) {
      const std::string parent = v == 0 ? "," : absl::StrCat(tree.parent(v), ",");
      absl::StrAppend(&csv, "\n", v, ",", is_tree ? parent : "", CsvText(tree.name(v)), ",",
                      field.name());
      for (const Disc& disc : place) absl::StrAppend(&csv, ",", CsvValue(disc.ToString()));
    } else if (is_tree) {
      list.push_back({{"vertex", v},
                      {"parent", tree.parent(v)},
                      {"name", tree.name(v)},
                      {"disc", ToJson(place[0])}});
    } else {
      list.push_back({{"vertex", v}, {"name", tree.name(v)}, {"polydisc", ToJson(place)}});
    }
  }
  return Answer{{{"field", field.name()}, {"vertices", std::move(list)}}, csv + "\n"};
}

absl::StatusOr<Answer> Neighbours(const Embedding& embedding, const Arguments& arguments) {
  ASSIGN_OR_RETURN(const int vertex, embedding.Vertex(arguments.Text("NAME")));
  Json list = Json::array();
  const std::vector<int> nearest =
      embedding.Nearest(vertex, static_cast<int>(arguments.Integer("--count").value_or(5)));
  const bool labelled =
      std::ranges::any_of(nearest, [&](int v) { return !embedding.label(v).empty(); });
  std::string csv = labelled ? "name,distance,label\n" : "name,distance\n";
  for (const int other : nearest) {
    const Rational distance = embedding.Distance(vertex, other);
    const std::string label(embedding.label(other));
    list.push_back({{"name", embedding.name(other)}, {"distance", distance.ToString()}});
    if (labelled) list.back()["label"] = label;
    absl::StrAppend(&csv, CsvText(embedding.name(other)), ",", LengthToString(distance),
                    labelled ? "," + CsvText(label) : "", "\n");
  }
  return Answer{{{"nearest", list}}, csv};
}

}  // namespace

Command DistanceCommand() {
  return {"distance", "Measure between vertices of an embedding, from their discs",
          "polydisc distance apes.json human gorilla",
          EmbeddingOptions() +
              Options{Option::Text("A", "", "A name"), Option::Text("B", "", "Another name"),
                      Option::Input("--pairs", "A table with the columns a and b"), JsonOption()},
          RunDistance};
}

Command DiscsCommand() {
  return {
      "discs", "Print the disc of each vertex of an embedding, as CSV", "polydisc discs apes.json",
      EmbeddingOptions() +
          Options{Option::Text("NAME", "", "Only these vertices").Repeated(),
                  Option::Switch(
                      "--points",
                      "The leaves as points of K, if their depths are equal within --tolerance"),
                  JsonOption()},
      Ask<Discs>};
}

Command NearestCommand() {
  return {"nearest",
          "List the leaves of a tree, or the vertices of a graph, that are nearest to one",
          "polydisc nearest apes.json human --count 3",
          EmbeddingOptions() + Options{Option::Text("NAME", "", "A name").Required(),
                                       Option::Integer("--count", 1, INT_MAX, "5 by default"),
                                       JsonOption()},
          Ask<Neighbours>};
}

}  // namespace polydisc::tools
