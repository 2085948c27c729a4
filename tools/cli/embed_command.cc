#include <climits>
#include <variant>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "embedding/embed.h"
#include "embedding/fit.h"
#include "embedding/write_newick.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/tree_options.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

Json DistortionJson(const Distortion& distortion) {
  return {{"mean", distortion.mean},
          {"max", distortion.max},
          {"pairs", distortion.pairs},
          {"sampled", distortion.sampled}};
}

std::string DescribeDistortion(const Distortion& distortion) {
  return absl::StrFormat("%.3g%% on average and %.3g%% at most, over %s%s", 100 * distortion.mean,
                         100 * distortion.max, distortion.sampled ? "a sample of " : "",
                         Count(distortion.pairs, "pair"));
}

absl::StatusOr<std::optional<Field>> ChosenField(const Arguments& arguments) {
  if (!arguments.Has("--field")) return std::nullopt;
  return FieldOf(arguments);
}

// An embedding, and what is to be said of it beyond what all reports have.
struct Embedded {
  Embedding embedding;
  std::string format;
  Reading reading;
  std::vector<std::string> notes;
  Json json;
  std::string report;
};

absl::StatusOr<Embedded> EmbedTree(TreeFile file, const std::optional<Embedding>& old,
                                   const Arguments& arguments) {
  if (const std::optional<Rational> tolerance = arguments.Number("--tolerance"); old && tolerance) {
    ASSIGN_OR_RETURN(file.tree, RestoreOldDistances(*old, file.tree, *tolerance));
  }
  ASSIGN_OR_RETURN(const std::optional<Field> field, ChosenField(arguments));
  ASSIGN_OR_RETURN(
      const Embedding embedding,
      old ? Extend(*old, std::move(file.tree), field)
          : Embed(std::move(file.tree),
                  {field, arguments.Number("--scale").value_or(1), arguments.Has("--rooted")}));
  const int leaves = embedding.tree().leaves();
  Embedded result{
      embedding,
      file.format,
      file.reading,
      file.notes,
      {{"leaves", leaves}},
      absl::StrCat(
          Count(leaves, "leaf", "leaves"), " and ", Count(embedding.size(), "vertex", "vertices"),
          file.graph ? ", embedded as a tree over " : ", embedded exactly over ",
          embedding.field().name(),
          embedding.scale() == 1 ? "" : " at scale " + embedding.scale().ToString(), "\n")};
  if (!file.graph) return result;
  ASSIGN_OR_RETURN(
      const Distortion distortion,
      MeasureDistortion(embedding, *file.graph, SeedOf(arguments), ThreadsOf(arguments)));
  result.json["distortion"] = DistortionJson(distortion);
  absl::StrAppend(&result.report, "dropping parents distorts distances by ",
                  DescribeDistortion(distortion), "\n");
  return result;
}

absl::StatusOr<FittedEmbedding> FitOrExtend(const MetricData& data,
                                            const std::optional<Embedding>& old,
                                            const Arguments& arguments) {
  if (arguments.Has("--rooted"))
    return BadInput("a fitted embedding has no root, so it takes no --rooted");
  ProgressLine line;
  FitOptions options{.scale = arguments.Number("--scale").value_or(1),
                     .rounds = arguments.Integer("--rounds"),
                     .stop = CatchInterrupt(),
                     .seed = SeedOf(arguments),
                     .threads = ThreadsOf(arguments),
                     .progress = [&line](double done) {
                       if (line.due()) line.Show(absl::StrFormat("fitting: %.0f%%", 100 * done));
                     }};
  if (const auto seconds = arguments.Number("--time-limit")) options.seconds = seconds->ToDouble();
  ASSIGN_OR_RETURN(options.field, ChosenField(arguments));
  if (!old) {
    options.dimension = arguments.Integer("--dimension");
    return FitEmbedding(data, options);
  }
  if (options.field ||
      arguments.Integer("--dimension").value_or(old->dimension()) < old->dimension())
    return BadInput("--extend keeps the earlier field, and its ",
                    Count(old->dimension(), "dimension"));
  return Extend(*old, data, options);
}

absl::StatusOr<Embedded> EmbedGraph(MetricFile file, const std::optional<Embedding>& old,
                                    const Arguments& arguments) {
  ASSIGN_OR_RETURN(const FittedEmbedding fit, FitOrExtend(file.data, old, arguments));
  for (const std::string& note : fit.Notes()) file.notes.push_back(note);
  const Embedding& embedding = fit.embedding;
  const int added = embedding.size() - (old ? old->size() : 0);
  return Embedded{
      embedding,
      file.format,
      file.reading,
      file.notes,
      {{"added", added},
       {"dimension", embedding.dimension()},
       {"norm", "inf"},
       {"distortion", DistortionJson(fit.distortion)},
       {"pieces", fit.pieces}},
      absl::StrCat(Count(added, old ? "new vertex" : "vertex", old ? "new vertices" : "vertices"),
                   ", embedded in ", Count(embedding.dimension(), "dimension"), " over ",
                   embedding.field().name(), "\ndistortion ", DescribeDistortion(fit.distortion),
                   "\n")};
}

absl::StatusOr<Embedded> EmbedFile(const std::optional<Embedding>& old,
                                   const Arguments& arguments) {
  const ReadTreeOptions options = TreeOptionsOf(arguments, arguments.Text("TREE"));
  if (arguments.Has("--dimension") || (old && !old->is_tree())) {
    ASSIGN_OR_RETURN(MetricFile file, OpenMetricData(options));
    return EmbedGraph(std::move(file), old, arguments);
  }
  ASSIGN_OR_RETURN(TreeOrGraph file, OpenTreeOrGraph(options));
  auto* graph = std::get_if<MetricFile>(&file);
  if (graph == nullptr) return EmbedTree(std::get<TreeFile>(std::move(file)), old, arguments);
  if (old || arguments.Has("--rooted"))
    return internal::At(internal::FileName(options.path), graph->why_no_tree);
  return EmbedGraph(std::move(*graph), old, arguments);
}

absl::StatusOr<std::string> SaveAndReport(const Embedded& result, const Arguments& arguments) {
  const Embedding& embedding = result.embedding;
  if (arguments.Has("-o")) RETURN_IF_ERROR(SaveEmbedding(embedding, arguments.Text("-o")));
  if (arguments.Has("--newick")) {
    std::string trees;
    for (int k = 0; k < embedding.dimension(); ++k) trees += ToNewick(embedding.TreeOf(k).tree());
    RETURN_IF_ERROR(WriteOrPrint(arguments.Text("--newick"), trees));
  }
  for (const std::string& note : result.notes) Note(note);
  if (arguments.Text("-o") == "-" || arguments.Text("--newick") == "-") {
    // Stdout holds a file, and so no report.
    NoteReading(arguments.Text("TREE"), result.reading);
    return "";
  }
  if (!arguments.Has("--json"))
    return absl::StrCat(
        result.format, " with ", result.report,
        result.reading.roles.empty() ? "" : "read as " + result.reading.ToString() + "\n",
        TakeNotes());
  int64_t discs = 0;
  for (int k = 0; k < embedding.dimension(); ++k) discs += embedding.coordinate(k).discs.size();
  Json json = {{"field", embedding.field().name()}, {"scale", embedding.scale().ToString()},
               {"input_format", result.format},     {"reading", ToJson(result.reading)},
               {"vertices", embedding.size()},      {"discs", discs}};
  json.update(result.json);
  return DumpWithNotes(json);
}

absl::StatusOr<std::string> RunEmbed(const Arguments& arguments) {
  if (arguments.Has("--newick")) {
    const std::string path = arguments.Text("--newick");
    if (path == arguments.Text("-o") || !internal::CheckSpared(arguments.Text("TREE"), path).ok() ||
        !internal::CheckSpared(arguments.Text("--extend"), path).ok())
      return BadInput("--newick would overwrite '", path, "', which this command also uses");
    RETURN_IF_ERROR(internal::CheckWritable(path));
  }
  std::optional<Embedding> old;
  if (arguments.Has("--extend")) {
    if (arguments.Has("--scale") || arguments.Has("--rooted"))
      return BadInput("--extend keeps the earlier discs, so it takes neither --scale nor --rooted");
    ASSIGN_OR_RETURN(old, LoadEmbedding(arguments.Text("--extend"), {.warn = Note}));
  }
  ASSIGN_OR_RETURN(const Embedded result, EmbedFile(old, arguments));
  return SaveAndReport(result, arguments);
}

}  // namespace

Command EmbedCommand() {
  return {
      "embed", "Embed a tree with no distortion, or fit any graph or distance matrix",
      "polydisc embed apes.nwk -o apes.json",
      Options{
          Option::Input("TREE",
                        "A tree, a taxonomy, an ontology, an edge list or a distance matrix")
              .Required(),
          Option::Output("Save the embedding"),
          Option::Text("--newick", "FILE", "Write the tree as Newick, or one for each dimension")} +
          FieldOptions(false) +
          Options{
              Option::Number("--scale",
                             "Multiply lengths by this, so that they are valuations of the field"),
              Option::Switch("--rooted",
                             "Give the root the largest disc, even if that takes a larger field"),
              Option::Text("--extend", "FILE", "Keep the discs of this earlier embedding"),
              JsonOption()} +
          TreeOptions() +
          Under("Fitting",
                {Option::Integer(
                     "--dimension", 1, 64,
                     "How many trees to fit; by default as many as a graph needs, up to a limit"),
                 Option::Integer("--rounds", 0, INT_MAX, "Of improvement; from 6 to 80 by default"),
                 Option::Number("--time-limit", "Seconds; none by default"), SeedOption(),
                 ThreadsOption()}),
      RunEmbed};
}

}  // namespace polydisc::tools
