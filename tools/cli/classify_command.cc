#include <algorithm>
#include <cmath>
#include <set>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"
#include "functions/parse.h"
#include "learn/features.h"
#include "tools/cli/classify_report.h"
#include "tools/cli/commands.h"
#include "tools/cli/feature_options.h"
#include "tools/cli/markup.h"
#include "tools/cli/model_option.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"
#include "tools/cli/watchdog.h"

namespace polydisc::tools {

namespace {

using internal::BadInput;

absl::Status ReadLabels(Training& training) {
  ASSIGN_OR_RETURN(DataTable::Classes classes, training.table.ClassesOf(training.target));
  if (classes.names.size() > 20 && classes.names.size() > classes.labels.size() / 2)
    Note(absl::StrCat("the target has ", classes.names.size(), " classes in ",
                      classes.labels.size(), " rows; --trait predicts a number"));
  training.columns.classes = std::move(classes.names);
  training.labels = std::move(classes.labels);
  return absl::OkStatus();
}

// Takes the name out of each "log(NAME)" that is no header itself, and returns those names.
std::set<std::string> TakeLogarithms(const DataTable& table, Arguments& arguments) {
  std::set<std::string> names;
  for (const std::string option : {"--target", "--columns", "--real"}) {
    if (!arguments.Has(option)) continue;
    std::vector<std::string> items =
        option == "--target" ? arguments.All(option) : arguments.List(option);
    for (std::string& item : items) {
      if (!item.starts_with("log(") || !item.ends_with(")") || table.Find(item)) continue;
      item = item.substr(4, item.size() - 5);
      if (const std::optional<int> column = table.Find(item)) names.emplace(table.header(*column));
    }
    arguments.Set(option, std::move(items));
  }
  return names;
}

// This is to name the line.
absl::Status CheckPositive(const DataTable& table, const std::string& header,
                           const std::vector<double>& numbers) {
  const auto bad = std::ranges::find_if(numbers, [](double x) { return x <= 0; });
  if (bad == numbers.end()) return absl::OkStatus();
  return table.At(static_cast<int>(bad - numbers.begin()), *table.Find(header),
                  BadInput(*bad, " has no logarithm; --missing can make it a gap"));
}

absl::Status FitEffects(Training& training, FeatureTable& read) {
  const Arguments& arguments = training.arguments;
  const std::string& target = training.columns.targets[0];
  ASSIGN_OR_RETURN(const Feature trait, ReadWithGaps(read.rows, training.target,
                                                     ColumnKind::kNumbers, MissingOf(arguments)));
  RETURN_IF_ERROR(SplitCoordinates(read.features, read.headers));
  TraitOptions options{.log_trait = training.logarithms.contains(target),
                       .folds = training.folds,
                       .seed = SeedOf(arguments),
                       .threads = ThreadsOf(arguments),
                       .keep_rows = arguments.Has("--keep-rows")};
  if (const auto lambda = arguments.Number("--lambda")) options.lambda = lambda->ToDouble();
  if (options.log_trait) RETURN_IF_ERROR(CheckPositive(read.rows, target, trait.numbers));
  for (int j = 0; j < std::ssize(read.headers); ++j) {
    if (!training.logarithms.contains(read.headers[j])) continue;
    RETURN_IF_ERROR(CheckPositive(read.rows, read.headers[j], read.features[j].numbers));
    options.log_features.push_back(j);
  }
  ASSIGN_OR_RETURN(const TraitFit fit,
                   FitTraitModel(read.headers, read.features, trait.numbers, options));
  for (const std::string& note : fit.notes) read.rows.Note(note);
  const auto lacks = [](double y) { return std::isnan(y); };
  if (const auto first = std::ranges::find_if(trait.numbers, lacks); first != trait.numbers.end()) {
    read.rows.Warn(absl::StrCat("rows with no ", internal::Quoted(target),
                                ", which only help to fill gaps in the inputs: ",
                                std::ranges::count_if(trait.numbers, lacks), ", the first on line ",
                                read.rows.line(static_cast<int>(first - trait.numbers.begin()))));
  }
  ASSIGN_OR_RETURN(training.model, Model::OfTrait({read.headers, {target}}, fit.model));
  training.score = {fit.training_score, fit.validated_score, fit.deviation > 0 ? 0.0 : 1.0};
  training.regularization = fit.regularization;
  training.deviation = fit.deviation;
  training.variance_shares = fit.variance_shares;
  training.effects = fit;
  return absl::OkStatus();
}

// Sets the model and its scores, from these features. Their hierarchies may be split into trees.
absl::Status FitFeatures(Training& training, FeatureTable& read) {
  const Arguments& arguments = training.arguments;
  std::optional<double> regularization;
  if (const auto given = arguments.Number("--regularization")) regularization = given->ToDouble();
  if (arguments.Has("--trait")) {
    ASSIGN_OR_RETURN(const std::vector<double> values, training.table.Reals(training.target));
    RETURN_IF_ERROR(SplitCoordinates(read.features, read.headers));
    ASSIGN_OR_RETURN(DiscFit fit, FitTrait(read.features, values,
                                           {regularization, training.folds, SeedOf(arguments),
                                            ThreadsOf(arguments)}));
    ASSIGN_OR_RETURN(training.model, Model::OfDiscs({read.headers, training.columns.targets},
                                                    std::move(fit.model)));
    training.score = {fit.training_score, fit.validated_score, fit.baseline_score};
    training.regularization = fit.regularization;
    training.deviation = fit.deviation;
    training.variance_shares = std::move(fit.variance_shares);
    return absl::OkStatus();
  }
  using Kind = ClassifyOptions::Kind;
  const std::string model = training.model ? "discs" : arguments.Text("--model");
  training.columns.inputs = read.headers;
  ASSIGN_OR_RETURN(const Classification fit,
                   Classify(training.columns, read.features, training.labels,
                            {.kind = model == "trees"   ? Kind::kTrees
                                     : model == "discs" ? Kind::kDiscs
                                                        : Kind::kAuto,
                             .class_tree = read.class_tree,
                             .balanced = arguments.Has("--balanced"),
                             .regularization = regularization,
                             .folds = training.folds,
                             .seed = SeedOf(arguments),
                             .threads = ThreadsOf(arguments)}));
  training.model = fit.model;
  training.score = fit.accuracy;
  training.distance = fit.distance;
  training.regularization = fit.regularization;
  return absl::OkStatus();
}

absl::Status FitColumns(Training& training) {
  const Arguments& arguments = training.arguments;
  ASSIGN_OR_RETURN(FeatureTable read, FeaturesOf(arguments, training.table, training.target));
  training.table = read.rows;
  training.readings = read.readings;
  if (read.takes_gaps) return FitEffects(training, read);
  if (!training.logarithms.empty() || arguments.Has("--lambda") || arguments.Has("--keep-rows"))
    return BadInput(
        "log(), --lambda and --keep-rows are for a --trait with at most one tree, and no --field, "
        "--regularization or --model");
  if (read.class_tree) {
    ASSIGN_OR_RETURN(training.labels, read.rows.Vertices(read.class_tree->tree(), training.target));
  } else if (!arguments.Has("--trait")) {
    RETURN_IF_ERROR(ReadLabels(training));
  }
  RETURN_IF_ERROR(FitFeatures(training, read));

  // Columns that nobody asked for need not be in the table of new rows, which may have names alone.
  // A model of discs needs a second fit for that.
  if (!arguments.Has("-o") || arguments.Has("--columns") || arguments.Has("--field") ||
      training.model->disc_model() == nullptr)
    return absl::OkStatus();
  FeatureTable hierarchies{read.rows};
  const std::vector<Feature> inputs = training.model->Inputs();
  for (size_t j = 0; j < inputs.size(); ++j) {
    if (!inputs[j].hierarchy) continue;
    const std::string& header =
        hierarchies.headers.emplace_back(training.model->columns().inputs[j]);
    ASSIGN_OR_RETURN(hierarchies.features.emplace_back(),
                     ReadFeature(read.rows, *read.rows.Find(header), ColumnKind::kVertices,
                                 std::nullopt, inputs[j].hierarchy));
  }
  if (hierarchies.features.empty() || hierarchies.features.size() == inputs.size())
    return absl::OkStatus();
  Training alone = training;
  RETURN_IF_ERROR(FitFeatures(alone, hierarchies));
  ASSIGN_OR_RETURN(training.model, training.model->WithFallback(*alone.model));
  return absl::OkStatus();
}

absl::Status FitThreshold(Training& training) {
  const Arguments& arguments = training.arguments;

  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const NamedModel named,
                   ModelOf(arguments, field, training.table, {training.target}, 2));
  ASSIGN_OR_RETURN(training.table,
                   RowsWith(arguments, training.table, {training.target}, named.columns));
  RETURN_IF_ERROR(ReadLabels(training));
  if (training.columns.classes.size() != 2)
    return BadInput("the threshold model takes two classes, and the target has ",
                    training.columns.classes.size());
  ASSIGN_OR_RETURN(const Rows x, training.table.Elements(field, named.columns));
  training.columns.inputs = training.table.Names(named.columns);
  ProgressLine line;
  ThresholdOptions options{.model = named.model};
  options.mu = arguments.Number("--mu").value_or(options.mu);
  options.tau = arguments.Number("--tau").value_or(options.tau);
  ASSIGN_OR_RETURN(options.search,
                   SearchOf(arguments, field, named.model.parameters, line, "--search-degree"));

  const Watchdog watchdog(options.search.limits);
  ASSIGN_OR_RETURN(
      ValidatedThreshold fit,
      FitAndValidateThreshold(field, x, {training.labels.begin(), training.labels.end()}, options,
                              training.folds));
  ASSIGN_OR_RETURN(training.model, Model::OfThreshold(training.columns, std::move(fit.classifier)));
  const double second =
      static_cast<double>(std::ranges::count(training.labels, 1)) / training.table.rows();
  training.score = {fit.training_accuracy, fit.validated_accuracy, std::max(second, 1 - second)};
  return absl::OkStatus();
}

absl::Status FitLinear(Training& training) {
  const Arguments& arguments = training.arguments;
  ASSIGN_OR_RETURN(const Field field, FieldOf(arguments));
  ASSIGN_OR_RETURN(const std::vector<int> inputs,
                   InputsOf(arguments, training.table, {training.target}));
  ASSIGN_OR_RETURN(training.table, RowsWith(arguments, training.table, {training.target}, inputs));
  RETURN_IF_ERROR(ReadLabels(training));
  ASSIGN_OR_RETURN(const PackedRows x, training.table.Packed(field, inputs));
  training.columns.inputs = training.table.Names(inputs);
  RETURN_IF_ERROR(CheckColumnNames(field, training.columns.inputs));
  ProgressLine line;
  ASSIGN_OR_RETURN(const MinimizeOptions search,
                   SearchOf(arguments, field, x.width(), line, "--search-degree"));

  const Watchdog watchdog(search.limits);
  ASSIGN_OR_RETURN(LinearFit fit, FitLinearClassifier(field, x, training.labels,
                                                      {.precision = search.precision,
                                                       .folds = training.folds,
                                                       .limits = search.limits,
                                                       .seed = search.seed,
                                                       .threads = search.threads}));
  ASSIGN_OR_RETURN(training.model, Model::OfLinear(training.columns, std::move(fit.classifier)));
  training.score = {fit.training_accuracy, fit.validated_accuracy, fit.baseline_accuracy};
  return absl::OkStatus();
}

Options ThresholdModelOptions() {
  return Under("The threshold model",
               Options{Option::Number("--mu", "The threshold; 1/2 by default"),
                       Option::Number("--tau", "The steepness; 1 by default")} +
                   ModelOptions(2)) +
         SearchOptions("--search-degree");
}

// Refuses an option that this model would ignore.
absl::Status CheckOptionsOf(const std::string& model, const Arguments& arguments) {
  for (const char* option : {"--hierarchy", "--trait", "--real", "--categorical", "--tags",
                             "--balanced", "--lambda", "--keep-rows"}) {
    if ((model == "linear" || model == "threshold") && arguments.Has(option))
      return BadInput(option, " is for the model 'discs' or 'trees'");
  }
  if (model == "linear" && arguments.Has("--regularization"))
    return BadInput("--regularization is for the model 'discs' or 'trees'");
  if (arguments.Has("--trait") &&
      (model == "trees" || arguments.Has("--balanced") || arguments.Has("--tags")))
    return BadInput("--model trees, --balanced and --tags are for classes, not for --trait");
  for (const Option& option : ThresholdModelOptions()) {
    const std::string& name = option.name;
    const bool is_limit = name == "--time-limit" || name == "--precision";
    if (model == "threshold" || !arguments.Has(name) || name == "--seed" || name == "--threads" ||
        (model == "linear" && is_limit))
      continue;
    return BadInput(name, " needs --model threshold", is_limit ? " or linear" : "");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> RunClassify(const Arguments& given) {
  ASSIGN_OR_RETURN(const DataTable table, TableAt(given.Text("TABLE"), given));
  Arguments arguments = given;
  const std::set<std::string> logarithms =
      given.Has("--trait") ? TakeLogarithms(table, arguments) : std::set<std::string>();
  ASSIGN_OR_RETURN(const int target, table.Column(arguments.Text("--target")));
  Training training{arguments, table, target,
                    static_cast<int>(arguments.Integer("--folds").value_or(5))};
  training.columns.targets = table.Names({target});
  training.logarithms = logarithms;
  const std::string model = arguments.Text("--model", "auto");
  RETURN_IF_ERROR(CheckOptionsOf(model, arguments));
  RETURN_IF_ERROR(model == "threshold" ? FitThreshold(training)
                  : model == "linear"  ? FitLinear(training)
                                       : FitColumns(training));
  training.rows_left_out =
      table.rows() - (training.effects ? training.effects->rows : training.table.rows());
  if (arguments.Has("-o")) RETURN_IF_ERROR(training.model->Save(arguments.Text("-o")));
  if (arguments.Text("-o") == "-") return "";
  return arguments.Has("--json") ? ClassifyJson(training) : ClassifyReport(training) + TakeNotes();
}

}  // namespace

Command ClassifyCommand() {
  return {
      "classify",
      "Learn a class, or a trait by regression on a phylogeny (PGLS), from hierarchies and other "
      "columns",
      "polydisc classify animals.csv --target diet --hierarchy species=tree.nwk -o model.json",
      Options{Option::Input("TABLE", "CSV or TSV with a header").Required(),
              Option::Text("--target", "COLUMN", "What to predict").Required(), ColumnsOption()} +
          HierarchyOptions() + FieldOptions(false) + KindOptions() + MissingOptions() +
          Options{
              Option::Switch(
                  "--trait",
                  "The target is a real number. It, --columns and --real may then be as log(mass)"),
              Option::Number("--lambda",
                             "The tree's share of a trait's variance: Pagel's if all tips are at "
                             "one depth. 1 is pure Brownian motion; estimated by default"),
              Option::Switch("--complete-rows",
                             "Leave out a trait's rows that lack an input, as R does"),
              Option::Switch(
                  "--keep-rows",
                  "Save a trait's rows in its model, to fill gaps from when it predicts"),
              Option::Switch("--balanced", "Give each class the same weight in all"),
              Option::Number("--regularization", "By default it is estimated from the rows"),
              Option::Integer("--folds", 2, 100, "Of cross-validation; 5 by default"),
              Option::Output("Save the model"), JsonOption(),
              Option::Choice("--model", {"auto", "trees", "discs", "linear", "threshold"},
                             "auto takes trees or discs. linear learns a congruence. The "
                             "paper's threshold model takes "
                             "the options further down; the choices")} +
          ThresholdModelOptions(),
      RunClassify};
}

}  // namespace polydisc::tools
