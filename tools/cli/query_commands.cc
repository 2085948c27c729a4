// distance, discs and nearest: questions to an embedding, or to a graph as its file has it.

#include <algorithm>
#include <climits>
#include <variant>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "embedding/embed.h"
#include "embedding/shortest_paths.h"
#include "embedding/write_newick.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;
using Text = absl::StatusOr<std::string>;

constexpr int64_t kMaxDigits = 20'000'000;

using Pairs = std::vector<std::pair<int, int>>;

// `of_graph` is null for a question that needs discs.
Text Ask(const Arguments& arguments,
         absl::StatusOr<Answer> (*of_embedding)(const Embedding&, const Arguments&),
         absl::StatusOr<Answer> (*of_graph)(const MetricData&, const MetricTree&,
                                            const Arguments&)) {
  const std::string path = arguments.Text("EMBEDDING");
  Reading reading;
  ASSIGN_OR_RETURN(const EmbeddingOrGraph file,
                   LoadEmbeddingOrGraph(path, OpenOptionsOf(arguments, path, reading)));
  if (!arguments.Has("--json")) NoteReading(path, reading);
  Answer answer;
  if (const auto* graph = std::get_if<MetricFile>(&file)) {
    if (of_graph == nullptr) return internal::At(internal::FileName(path), graph->why_no_tree);
    ASSIGN_OR_RETURN(const MetricTree names,
                     MetricTree::OfNames(graph->data.names(), graph->data.labels()));
    ASSIGN_OR_RETURN(answer, of_graph(graph->data, names, arguments));
  } else {
    ASSIGN_OR_RETURN(answer, of_embedding(std::get<Embedding>(file), arguments));
  }
  answer.json["reading"] = ToJson(reading);
  return arguments.Has("--json") ? DumpWithNotes(std::move(answer.json)) : std::move(answer.text);
}

absl::StatusOr<Pairs> PairsOf(const MetricTree& names, const Arguments& arguments) {
  Pairs pairs(1);
  if (!arguments.Has("--pairs")) {
    ASSIGN_OR_RETURN(pairs[0].first, FindVertex(names, arguments.Text("A")));
    ASSIGN_OR_RETURN(pairs[0].second, FindVertex(names, arguments.Text("B")));
    return pairs;
  }
  ASSIGN_OR_RETURN(const DataTable table, TableAt(arguments.Text("--pairs"), arguments));
  ASSIGN_OR_RETURN(const std::vector<int> columns, table.Columns({"a", "b"}));
  pairs.resize(table.rows());
  for (int row = 0; row < table.rows(); ++row) {
    for (const int side : {0, 1}) {
      const absl::StatusOr<int> vertex = FindVertex(names, table.cell(row, columns[side]));
      RETURN_IF_ERROR(table.At(row, columns[side], vertex.status()));
      (side == 0 ? pairs[row].first : pairs[row].second) = *vertex;
    }
  }
  return pairs;
}

// A pair has no distance if no path joins it. `ancestors` is empty unless this is a tree.
absl::StatusOr<Answer> ListDistances(const MetricTree& names, const Pairs& pairs,
                                     const std::vector<std::optional<Rational>>& distances,
                                     const std::vector<std::string>& ancestors,
                                     const Arguments& arguments) {
  if (!arguments.Has("--pairs") && !distances[0])
    return BadInput("no path joins ", names.Describe(pairs[0].first), " and ",
                    names.Describe(pairs[0].second),
                    ", which are in different pieces; --join-roots puts the roots of a hierarchy "
                    "under a new one");
  if (arguments.Has("--json")) {
    Json list = Json::array();
    for (const std::optional<Rational>& distance : distances)
      list.push_back(distance ? distance->ToString() : "inf");
    return Answer{{{"distances", std::move(list)},
                   {"common_ancestors", ancestors.empty() ? Json() : Json(ancestors)},
                   {"coordinate_distances", nullptr}},
                  ""};
  }
  if (!arguments.Has("--pairs")) return Answer{{}, LengthToString(*distances[0]) + "\n"};
  std::string csv = ancestors.empty() ? "a,b,distance\n" : "a,b,distance,common_ancestor\n";
  for (size_t i = 0; i < pairs.size(); ++i) {
    absl::StrAppend(&csv, CsvText(names.name(pairs[i].first)), ",",
                    CsvText(names.name(pairs[i].second)), ",",
                    distances[i] ? LengthToString(*distances[i]) : "inf",
                    ancestors.empty() ? "" : "," + CsvText(ancestors[i]), "\n");
  }
  return Answer{{}, std::move(csv)};
}

absl::StatusOr<Answer> Distances(const Embedding& embedding, const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Pairs pairs, PairsOf(embedding.tree(), arguments));
  std::vector<std::optional<Rational>> distances;
  std::vector<std::string> ancestors;
  Json parts = Json::array();
  const bool as_json = arguments.Has("--json");
  for (const auto& [a, b] : pairs) {
    const bool connected = embedding.Connected(a, b);
    distances.push_back(connected ? std::optional(embedding.Distance(a, b)) : std::nullopt);
    if (embedding.is_tree()) ancestors.push_back(embedding.name(embedding.CommonAncestor(a, b)));
    if (as_json)
      parts.push_back(connected ? Json(ToStrings(embedding.CoordinateDistances(a, b))) : Json());
  }
  ASSIGN_OR_RETURN(Answer answer,
                   ListDistances(embedding.tree(), pairs, distances, ancestors, arguments));
  answer.json["coordinate_distances"] = std::move(parts);
  return answer;
}

absl::StatusOr<Answer> DistancesInGraph(const MetricData& graph, const MetricTree& names,
                                        const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Pairs pairs, PairsOf(names, arguments));
  return ListDistances(names, pairs, ShortestDistances(graph, pairs), {}, arguments);
}

Text RunDistance(const Arguments& arguments) {
  if (arguments.Has("--pairs") ? arguments.Has("A") : !arguments.Has("B"))
    return BadInput("give two names, or --pairs TABLE");
  return Ask(arguments, Distances, DistancesInGraph);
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

Answer ListNeighbours(const MetricTree& names,
                      const std::vector<std::pair<int, Rational>>& nearest) {
  Json list = Json::array();
  const bool labelled = std::ranges::any_of(
      nearest, [&](const auto& own) { return !names.label(own.first).empty(); });
  std::string csv = labelled ? "name,distance,label\n" : "name,distance\n";
  for (const auto& [other, distance] : nearest) {
    const std::string label(names.label(other));
    list.push_back({{"name", names.name(other)}, {"distance", distance.ToString()}});
    if (labelled) list.back()["label"] = label;
    absl::StrAppend(&csv, CsvText(names.name(other)), ",", LengthToString(distance),
                    labelled ? "," + CsvText(label) : "", "\n");
  }
  return {{{"nearest", list}}, csv};
}

int CountOf(const Arguments& arguments) {
  return static_cast<int>(arguments.Integer("--count").value_or(5));
}

absl::StatusOr<Answer> Neighbours(const Embedding& embedding, const Arguments& arguments) {
  ASSIGN_OR_RETURN(const int vertex, embedding.Vertex(arguments.Text("NAME")));
  std::vector<std::pair<int, Rational>> nearest;
  for (const int other : embedding.Nearest(vertex, CountOf(arguments)))
    nearest.emplace_back(other, embedding.Distance(vertex, other));
  return ListNeighbours(embedding.tree(), nearest);
}

absl::StatusOr<Answer> NeighboursInGraph(const MetricData& graph, const MetricTree& names,
                                         const Arguments& arguments) {
  ASSIGN_OR_RETURN(const int vertex, FindVertex(names, arguments.Text("NAME")));
  return ListNeighbours(names, NearestVertices(graph, vertex, CountOf(arguments)));
}

}  // namespace

Command DistanceCommand() {
  return {"distance", "Measure between vertices of a tree, a graph or an embedding",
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
      [](const Arguments& arguments) { return Ask(arguments, Discs, nullptr); }};
}

Command NearestCommand() {
  return {"nearest",
          "List the leaves of a tree, or the vertices of a graph, that are nearest to one",
          "polydisc nearest apes.json human --count 3",
          EmbeddingOptions() + Options{Option::Text("NAME", "", "A name").Required(),
                                       Option::Integer("--count", 1, INT_MAX, "5 by default"),
                                       JsonOption()},
          [](const Arguments& arguments) { return Ask(arguments, Neighbours, NeighboursInGraph); }};
}

}  // namespace polydisc::tools
