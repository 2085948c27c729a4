#include <algorithm>
#include <array>
#include <cmath>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "learn/model.h"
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

struct Training {
  const Arguments& arguments;
  DataTable table;  // Loses the rows with gaps, once the inputs are known.
  int target;
  int folds;
  std::vector<int> labels = {};
  ModelColumns columns = {};

  std::optional<Model> model = std::nullopt;
  double score = 0;
  std::optional<double> validated = std::nullopt;
  std::optional<double> regularization = std::nullopt;
  double baseline = 0;
  double deviation = 0;
  std::vector<double> variance_shares = {};
  Json readings = Json::object();
};

absl::Status ReadLabels(Training& training) {
  ASSIGN_OR_RETURN(DataTable::Classes classes, training.table.ClassesOf(training.target));
  if (classes.names.size() > 20 && classes.names.size() > classes.labels.size() / 2)
    Warn(absl::StrCat("the target has ", classes.names.size(), " classes in ",
                      classes.labels.size(), " rows; --trait predicts a number"));
  training.columns.classes = std::move(classes.names);
  training.labels = std::move(classes.labels);
  return absl::OkStatus();
}

absl::Status FitDiscs(Training& training) {
  const Arguments& arguments = training.arguments;
  ASSIGN_OR_RETURN(const FeatureTable read, FeaturesOf(arguments, training.table, training.target));
  training.table = read.rows;
  training.columns.inputs = read.headers;
  DiscFitOptions options{
      .folds = training.folds, .seed = SeedOf(arguments), .threads = ThreadsOf(arguments)};
  if (const auto regularization = arguments.Number("--regularization"))
    options.regularization = regularization->ToDouble();
  std::vector<double> values;
  if (arguments.Has("--trait")) {
    ASSIGN_OR_RETURN(values, training.table.Reals(training.target));
  } else {
    RETURN_IF_ERROR(ReadLabels(training));
  }
  const auto fit_to = [&](const std::vector<Feature>& features) {
    return values.empty() ? FitClassifier(features, training.labels, options)
                          : FitTrait(features, values, options);
  };
  ASSIGN_OR_RETURN(DiscFit fit, fit_to(read.features));
  ASSIGN_OR_RETURN(training.model, Model::OfDiscs(training.columns, std::move(fit.model)));
  training.score = fit.training_score;
  training.validated = fit.validated_score;
  training.regularization = fit.regularization;
  training.baseline = fit.baseline_score;
  training.deviation = fit.deviation;
  training.variance_shares = std::move(fit.variance_shares);
  training.readings = read.readings;

  // Columns that nobody asked for need not be in the table of new rows, which may have names alone.
  if (!arguments.Has("-o") || arguments.Has("--columns") || arguments.Has("--field"))
    return absl::OkStatus();
  std::vector<Feature> hierarchies;
  ModelColumns columns = training.columns;
  columns.inputs.clear();
  for (size_t j = 0; j < read.features.size(); ++j) {
    if (!read.features[j].hierarchy) continue;
    hierarchies.push_back(read.features[j]);
    columns.inputs.push_back(read.headers[j]);
  }
  if (hierarchies.empty() || hierarchies.size() == read.features.size()) return absl::OkStatus();
  ASSIGN_OR_RETURN(DiscFit alone, fit_to(hierarchies));
  ASSIGN_OR_RETURN(Model fallback, Model::OfDiscs(std::move(columns), std::move(alone.model)));
  ASSIGN_OR_RETURN(training.model, training.model->WithFallback(std::move(fallback)));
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
  training.score = fit.training_accuracy;
  training.validated = fit.validated_accuracy;
  const double second =
      static_cast<double>(std::ranges::count(training.labels, 1)) / training.table.rows();
  training.baseline = std::max(second, 1 - second);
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
  training.score = fit.training_accuracy;
  training.validated = fit.validated_accuracy;
  training.baseline = fit.baseline_accuracy;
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
  for (const char* option : {"--hierarchy", "--trait", "--real", "--categorical"}) {
    if (model != "discs" && arguments.Has(option))
      return BadInput(option, " is for the model 'discs'");
  }
  if (model == "linear" && arguments.Has("--regularization"))
    return BadInput("--regularization is for the model 'discs'");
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

// What the report says of one column. One in several dimensions has a hull for each.
struct Input {
  std::string name;
  const DiscModel::Hull* hull = nullptr;
  double variance_share = 0;
};

std::vector<Input> InputsIn(const Training& training) {
  const DiscModel* model = training.model->disc_model();
  std::vector<Input> inputs;
  for (size_t j = 0; j < training.columns.inputs.size(); ++j) {
    const std::string& name = training.columns.inputs[j];
    if (inputs.empty() || inputs.back().name != name)
      inputs.push_back({name, model != nullptr ? &model->hulls()[j] : nullptr});
    if (j < training.variance_shares.size())
      inputs.back().variance_share += training.variance_shares[j];
  }
  return inputs;
}

const char* KindName(const Input& input) {
  constexpr std::array kNames = {"discs", "hierarchy", "real", "categorical"};
  return kNames[input.hull != nullptr ? static_cast<size_t>(input.hull->kind()) : 0];
}

// Of a trait, against a column of real numbers.
std::optional<double> SlopeOf(const Training& training, const Input& input) {
  if (!training.labels.empty() || input.hull->kind() != ColumnKind::kNumbers) return std::nullopt;
  return (input.hull->scores[1] - input.hull->scores[0]) / input.hull->unit;
}

// The root of a trait's mean square error.
double ErrorAt(const Training& training, double r_squared) {
  return training.deviation * std::sqrt(std::max(0.0, 1 - r_squared));
}

// The model 'discs' looks at each column alone, and so cannot see a congruence among several. This
// says so if it is within two standard errors of guessing.
const char* SuggestionFor(const Training& training) {
  const std::vector<Input> inputs = InputsIn(training);
  const auto holds_discs = [](const Input& input) {
    return input.hull != nullptr && input.hull->kind() == ColumnKind::kDiscs;
  };
  const double error =
      std::sqrt(training.baseline * (1 - training.baseline) / training.table.rows());
  if (training.labels.empty() || training.baseline == 1 ||
      std::ranges::count_if(inputs, holds_discs) < 2 ||
      training.validated.value_or(1) > training.baseline + 2 * error)
    return nullptr;
  return "This is no better than the commonest class. If the class depends on a congruence among "
         "the columns, try --model linear.";
}

std::string ClassifyJson(const Training& training) {
  const bool trait = training.labels.empty();
  const std::string measure = trait ? "r_squared" : "accuracy";
  const auto or_null = [](std::optional<double> x) { return x ? Json(*x) : Json(); };
  Json json = {{"rows", training.table.rows()},
               {"inputs", Json::array()},
               {"kinds", Json::array()},
               {"classes", training.columns.classes},
               {"training_" + measure, training.score},
               {"cross_validated_" + measure, or_null(training.validated)},
               {"baseline_" + measure, training.baseline},
               {"regularization", or_null(training.regularization)},
               {"readings", training.readings}};
  for (const Input& input : InputsIn(training)) {
    json["inputs"].push_back(input.name);
    json["kinds"].push_back(KindName(input));
    if (!trait) continue;
    json["variance_shares"].push_back(input.variance_share);
    json["slopes"].push_back(or_null(SlopeOf(training, input)));
  }
  if (const char* suggestion = SuggestionFor(training)) json["suggestion"] = suggestion;
  if (const LinearClassifier* linear = training.model->linear_classifier()) {
    json["form"] = ToStrings(linear->form());
    json["rule"] = linear->Rule(training.columns.inputs, training.columns.classes);
  }
  if (trait) {
    json["cross_validated_error"] =
        training.validated ? Json(ErrorAt(training, *training.validated)) : Json();
    json["baseline_error"] = training.deviation;
  }
  return Dump(json);
}

std::string ClassifyReport(const Training& training) {
  const bool trait = training.labels.empty();
  const std::vector<Input> inputs = InputsIn(training);
  const auto shown = [&](double score) {
    return trait ? absl::StrFormat("R^2 %.3f, error %.3g\n", score, ErrorAt(training, score))
                 : absl::StrFormat("accuracy %.1f%%\n", 100 * score);
  };
  std::string report =
      absl::StrCat(Count(training.table.rows(), "row"), ", ", Count(inputs.size(), "input"),
                   trait ? "" : ", " + Count(training.columns.classes.size(), "class", "classes"),
                   "\ntraining         ", shown(training.score));
  if (training.validated) absl::StrAppend(&report, "cross-validated  ", shown(*training.validated));
  absl::StrAppend(&report, trait ? "always the mean  " : "commonest class  ",
                  shown(training.baseline));
  if (training.regularization)
    absl::StrAppendFormat(&report, "regularisation   %.3g\n", *training.regularization);
  for (const Input& input : inputs) {
    if (!trait && (input.hull == nullptr || inputs.size() == 1)) break;
    absl::StrAppend(&report, "'", input.name, "': ", KindName(input));
    if (const std::optional<double> slope = SlopeOf(training, input))
      absl::StrAppendFormat(&report, ", slope %.3g", *slope);
    if (trait)
      absl::StrAppend(&report, ", ", std::lround(100 * input.variance_share), "% of the variance");
    report += "\n";
  }
  if (const LinearClassifier* linear = training.model->linear_classifier()) {
    constexpr size_t kMostLines = 12;
    const std::vector<std::string> rule =
        linear->Rule(training.columns.inputs, training.columns.classes);
    for (size_t k = 0; k < std::min(rule.size(), kMostLines); ++k) report += rule[k] + "\n";
    if (rule.size() > kMostLines)
      absl::StrAppend(&report, "and ", Count(rule.size() - kMostLines, "more line"),
                      ", which --json gives\n");
  }
  if (const char* suggestion = SuggestionFor(training)) absl::StrAppend(&report, suggestion, "\n");
  return report;
}

absl::StatusOr<std::string> RunClassify(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const DataTable table, DataTable::Read(arguments.Text("TABLE"), Warn));
  ASSIGN_OR_RETURN(const int target, table.Column(arguments.Text("--target")));
  Training training{arguments, table, target,
                    static_cast<int>(arguments.Integer("--folds").value_or(5))};
  training.columns.targets = table.Names({target});
  const std::string model = arguments.Text("--model", "discs");
  RETURN_IF_ERROR(CheckOptionsOf(model, arguments));
  RETURN_IF_ERROR(model == "threshold" ? FitThreshold(training)
                  : model == "linear"  ? FitLinear(training)
                                       : FitDiscs(training));
  if (arguments.Has("-o")) RETURN_IF_ERROR(training.model->Save(arguments.Text("-o")));
  if (arguments.Text("-o") == "-") return "";
  return arguments.Has("--json") ? ClassifyJson(training) : ClassifyReport(training);
}

}  // namespace

Command ClassifyCommand() {
  return {
      "classify", "Learn a class or a trait from hierarchies, p-adic numbers and ordinary columns",
      "polydisc classify animals.csv --target diet --hierarchy species=tree.nwk -o model.json",
      Options{Option::Input("TABLE", "CSV or TSV with a header").Required(),
              Option::Text("--target", "COLUMN", "What to predict").Required(), ColumnsOption()} +
          HierarchyOptions() + FieldOptions(false) + KindOptions() + MissingOptions() +
          Options{Option::Switch("--trait", "The target is a real number"),
                  Option::Number("--regularization", "By default it is estimated from the rows"),
                  Option::Integer("--folds", 2, 100, "Of cross-validation; 5 by default"),
                  Option::Output("Save the model"), JsonOption(),
                  Option::Choice("--model", {"discs", "linear", "threshold"},
                                 "linear learns a congruence. The paper's threshold model takes "
                                 "the options further down; the choices")} +
          ThresholdModelOptions(),
      RunClassify};
}

}  // namespace polydisc::tools
