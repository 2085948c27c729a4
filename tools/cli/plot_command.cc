#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/first_numbers.h"
#include "geometry/parse.h"
#include "search/internal/budget.h"
#include "search/minimize.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/tree_options.h"
#include "tools/cli/watchdog.h"
#include "tools/experiment/experiment_summary.h"
#include "tools/plot/charts.h"
#include "tools/plot/pictures.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;
using Drawing = absl::StatusOr<std::string>;

std::string Problem(const Arguments& arguments, const Objective& objective) {
  return absl::StrCat(arguments.Text("OBJECTIVE"), " over ", objective.field().name());
}

Drawing PlotLandscape(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  const Field& field = objective.field();
  Polydisc start = Polydisc::Gauss(field, objective.dimension());
  if (arguments.Has("--start")) {
    ASSIGN_OR_RETURN(start, PolydiscOf(arguments, "--start", field, objective.dimension()));
  }
  const double residues =
      field.has_finite_residue_field() ? static_cast<double>(field.residue_field().size()) : 2;
  const int depth = static_cast<int>(arguments.Integer("--depth").value_or(
      std::max(1, static_cast<int>(5.01 / std::log2(residues)))));
  ASSIGN_OR_RETURN(const std::vector<SearchNode> nodes, Landscape(objective, start, depth));
  if (arguments.Has("--csv") || absl::EndsWithIgnoreCase(arguments.Text("-o"), ".csv")) {
    std::string csv = "node,parent,polydisc,loss,loss_float\n";
    for (size_t i = 0; i < nodes.size(); ++i)
      absl::StrAppend(&csv, i, ",", i == 0 ? "" : absl::StrCat(nodes[i].parent), ",",
                      CsvValue(nodes[i].polydisc.ToString()), ",",
                      CsvValue(nodes[i].loss.ToString()), ",", nodes[i].loss.ToDecimal(9), "\n");
    return csv;
  }
  TreePicture picture = PictureOfSearch(nodes, false, false);
  picture.title = Problem(arguments, objective);
  return picture.Draw();
}

absl::StatusOr<std::vector<Polydisc>> PolydiscsOf(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  std::vector<Polydisc> polydiscs;
  for (const std::string& text : arguments.All("POLYDISC")) {
    absl::StatusOr<Polydisc> polydisc = polydiscs.empty()
                                            ? ParsePolydisc(field, text)
                                            : ParsePolydisc(field, text, polydiscs[0].dimension());
    RETURN_IF_ERROR(
        internal::At(absl::StrCat("polydisc ", polydiscs.size() + 1), polydisc.status()));
    polydiscs.push_back(*std::move(polydisc));
  }
  return polydiscs;
}

Drawing PlotHull(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::vector<Polydisc> polydiscs, PolydiscsOf(arguments));
  ASSIGN_OR_RETURN(TreePicture picture, PictureOfHull(polydiscs));
  picture.title =
      absl::StrCat(polydiscs[0].dimension() == 1 ? "Convex hull" : "Projections of a convex hull",
                   " over ", arguments.Text("--field"));
  return picture.Draw();
}

Drawing PlotGeodesic(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const std::vector<Polydisc> ends, PolydiscsOf(arguments));
  if (ends.size() != 2) return BadInput("a geodesic has 2 ends, not ", ends.size());
  const bool hyperbolic = arguments.Text("--metric") == "hyperbolic";
  ASSIGN_OR_RETURN(
      const Geodesic geodesic,
      Geodesic::Between(ends[0], ends[1], hyperbolic ? Metric::kHyperbolic : Metric::kAbsolute));
  ASSIGN_OR_RETURN(TreePicture picture, PictureOfGeodesic(geodesic));
  picture.title = absl::StrCat("Geodesic of ", hyperbolic ? "d_H" : "d_B", " from ",
                               ends[0].ToString(), " to ", ends[1].ToString());
  return picture.Draw();
}

struct Run {
  Summary summary;
  std::vector<Polydisc> iterates;
  Curve curve;
};

// This is one of `runs` that share the time limit.
absl::StatusOr<Run> Watch(const Arguments& arguments, const Objective& objective,
                          const std::string& method, bool record_tree, size_t runs = 1) {
  ProgressLine line;
  ASSIGN_OR_RETURN(MinimizeOptions options,
                   SearchOf(arguments, objective.field(), objective.dimension(), line));
  ASSIGN_OR_RETURN(options.method, ParseMethod(method));
  if (options.method == Method::kAuto || options.method == Method::kCertified)
    return BadInput("a picture shows the steps of a heuristic, such as mcts or doo, and ", method,
                    " is not one");
  options.limits = internal::Budget(options.limits).ForOneOf(runs);
  const Watchdog watchdog(options.limits);
  Run run{{},
          {options.start.value_or(Polydisc::Gauss(objective.field(), objective.dimension()))},
          {method, {}}};
  ASSIGN_OR_RETURN(run.curve.losses.emplace_back(), objective.Evaluate(run.iterates[0]));
  options.record_tree = record_tree;
  options.observer = [&run](const Progress& progress) {
    run.iterates.push_back(progress.current);
    run.curve.losses.push_back(progress.loss);
    return run.iterates.size() <= TreePicture::kMaxNodes;
  };
  ASSIGN_OR_RETURN(run.summary, Minimize(objective, options));
  if (run.iterates.size() > TreePicture::kMaxNodes)
    return BadInput("the run is past the limit of ", TreePicture::kMaxNodes, " steps in a picture");
  return run;
}

Drawing PlotSearch(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  ASSIGN_OR_RETURN(const Run run,
                   Watch(arguments, objective, arguments.Text("--method", "mcts"), true));
  const std::vector<SearchNode>& tree = run.summary.tree;
  if (tree.empty()) return BadInput("the search took no step, so it has no tree");
  const bool has_visits = run.summary.method >= Method::kMcts;
  if (!has_visits && arguments.Text("--color") == "visits")
    return BadInput(run.curve.name, " counts no visits; use --color loss");
  TreePicture picture = PictureOfSearch(tree, has_visits && arguments.Text("--color") != "loss",
                                        run.summary.method == Method::kDagMcts);
  picture.title = absl::StrCat(run.curve.name, has_visits ? ", first step, on " : " on ",
                               Problem(arguments, objective));
  return picture.Draw();
}

Drawing PlotTrajectory(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  ASSIGN_OR_RETURN(const Run run,
                   Watch(arguments, objective, arguments.Text("--method", "mcts"), false));
  ASSIGN_OR_RETURN(TreePicture picture, PictureOfHull(run.iterates, run.curve.losses));
  picture.title =
      absl::StrCat("Iterates of ", run.curve.name, " on ", Problem(arguments, objective));
  picture.legend = "loss";
  return picture.Draw();
}

Drawing PlotCurves(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Objective objective, ObjectiveOf(arguments));
  std::vector<std::string> methods =
      arguments.List(arguments.Has("--methods") ? "--methods" : "--method");
  if (methods.empty()) methods = {"best-first", "mcts", "doo"};
  std::vector<Curve> curves;
  for (const std::string& method : methods) {
    ASSIGN_OR_RETURN(Run run, Watch(arguments, objective, method, false, methods.size()));
    curves.push_back(std::move(run.curve));
  }
  return DrawCurves(Problem(arguments, objective), curves);
}

Drawing PlotRanks(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Results results, ReadResults(arguments.Text("RESULTS")));
  std::vector<Ranking> rankings = Rank(results);
  std::erase_if(rankings, [](const Ranking& ranking) { return ranking.rows.size() < 2; });
  if (rankings.empty()) return BadInput(arguments.Text("RESULTS"), ": these results have no ranks");
  std::vector<std::string> names;
  for (Ranking& ranking : rankings) {
    names.push_back(ranking.name);
    if (arguments.Text("--table", rankings[0].name) != ranking.name) continue;
    std::ranges::stable_sort(ranking.rows, {}, &Ranking::Row::rank);
    std::vector<Bar> bars;
    bars.reserve(ranking.rows.size());
    for (const Ranking::Row& row : ranking.rows)
      bars.push_back({row.optimiser, row.rank, 1.96 * row.rank_error});
    return DrawBars(
        absl::StrCat("Optimisers on ", ranking.name, ", ", Count(ranking.problems, "problem")),
        "mean rank, with its 95% interval; lower is better", bars);
  }
  return BadInput("--table takes one of ", absl::StrJoin(names, ", "));
}

Drawing PlotCoordinates(const Embedding& embedding, const Arguments& arguments) {
  constexpr int kNeighboursShown = 20;
  if (arguments.Has("--below"))
    return BadInput("--below is for a whole tree; --near NAME shows a part of any embedding");
  std::vector<int> vertices = internal::FirstNumbers(embedding.size());
  if (arguments.Has("--near")) {
    ASSIGN_OR_RETURN(const int centre, embedding.Vertex(arguments.Text("--near")));
    vertices = embedding.WithoutTree().Nearest(centre, kNeighboursShown);
    vertices.insert(vertices.begin(), centre);
  }
  ASSIGN_OR_RETURN(const TreePicture picture, PictureOfCoordinates(embedding, vertices));
  return picture.Draw();
}

Drawing PlotEmbedding(const Arguments& arguments) {
  Reading reading;
  const std::string path = arguments.Text("EMBEDDING");
  ASSIGN_OR_RETURN(const Embedding embedding,
                   LoadEmbedding(path, OpenOptionsOf(arguments, path, reading)));
  NoteReading(path, reading);
  if (!embedding.is_tree() || arguments.Has("--near")) return PlotCoordinates(embedding, arguments);
  ASSIGN_OR_RETURN(const int top, arguments.Has("--below")
                                      ? FindVertex(embedding.tree(), arguments.Text("--below"))
                                      : 0);
  ASSIGN_OR_RETURN(const TreePicture picture, PictureOfEmbedding(embedding, top));
  return picture.Draw();
}

Command Kind(const std::string& name, std::string summary, const std::string& example,
             const Options& options, Drawing (*draw)(const Arguments&)) {
  return {name, std::move(summary),
          absl::StrCat("polydisc plot ", name, " ", example, " -o ", name, ".svg"),
          options + Options{Option::Output("Write there, not to stdout")},
          [draw](const Arguments& arguments) -> Drawing {
            for (const char* ending : {".png", ".pdf", ".jpg"}) {
              if (absl::EndsWithIgnoreCase(arguments.Text("-o"), ending))
                return BadInput("a picture is SVG, not ", ending, "; rsvg-convert can convert it");
            }
            ASSIGN_OR_RETURN(const std::string drawing, draw(arguments));
            RETURN_IF_ERROR(WriteOrPrint(arguments.Text("-o", "-"), drawing));
            return "";
          }};
}

}  // namespace

Command PlotCommand() {
  const Options search = ObjectiveOptions() + SearchOptions();
  const Options polydiscs =
      FieldOptions() +
      Options{Option::Text("POLYDISC", "", "Each in an argument of its own").Required().Repeated()};
  return {
      "plot",
      "Draw a picture as SVG",
      "polydisc plot landscape --field Q_2 '|x^2 - 1|' -o landscape.svg",
      {},
      nullptr,
      {Kind("landscape", "The loss on the tree of discs", "--field Q_2 '|x^2 - 1|' --depth 4",
            ObjectiveOptions() +
                Options{Option::Text("--start", "POLYDISC", "The root; the Gauss point by default"),
                        Option::Integer("--depth", 0, 20, "Levels below it"),
                        Option::Switch("--csv", "Write a table, as a file name in .csv also does")},
            PlotLandscape),
       Kind("hull", "The convex hull of some discs", "--field Q_2 'B(0,3)' 'B(4,4)' 'B(1,2)' 3",
            polydiscs, PlotHull),
       Kind("geodesic", "The geodesic between two polydiscs", "--field Q_2 'B(0,4)' 'B(2,3)'",
            polydiscs +
                Options{Option::Choice("--metric", {"absolute", "hyperbolic"}, "d_B or d_H")},
            PlotGeodesic),
       Kind("search", "The tree or DAG that a heuristic explores",
            "--field Q_2 '|x^2 - 1|' --method doo",
            search +
                Options{Option::Choice("--color", {"visits", "loss"}, "What colours the nodes")},
            PlotSearch),
       Kind("trajectory", "The iterates of a heuristic",
            "--field Q_2 '|x^2 - 17| + |x - y|' --precision 8", search, PlotTrajectory),
       Kind("curves", "The loss at each step, for several heuristics",
            "--field Q_2 '|x^2 - 1|' --steps 20",
            search + Options{Option::Text("--methods", "A,B", "best-first,mcts,doo by default")},
            PlotCurves),
       Kind("ranks", "The mean ranks of an experiment", "results.json",
            {Option::Input("RESULTS", "A file that experiment saved").Required(),
             Option::Text("--table", "NAME", "Such as comparison/sums; the first by default")},
            PlotRanks),
       Kind("embedding", "A tree, or each of several, at the radii of its discs", "apes.json",
            EmbeddingOptions() +
                Options{Option::Text("--below", "NAME", "Only this vertex's subtree"),
                        Option::Text("--near", "NAME",
                                     "Only this vertex and the 20 that are nearest to it")},
            PlotEmbedding)}};
}

}  // namespace polydisc::tools
