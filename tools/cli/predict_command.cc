#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/model.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/cli/table_options.h"

namespace polydisc::tools {

namespace {

// As text, like the prediction. A row without one has two empty texts.
std::pair<std::string, std::string> Ends(const std::optional<DiscModel::Interval>& interval) {
  if (!interval) return {};
  return {absl::StrFormat("%.9g", interval->lower), absl::StrFormat("%.9g", interval->upper)};
}

std::string ToCsv(const ModelColumns& saved, const DataTable& table, const Predictions& predictions,
                  bool probabilities) {
  std::vector<std::string> added = {"prediction"};
  for (size_t k = 1; k < predictions.targets.size(); ++k)
    added.push_back("prediction_" + saved.targets[k]);
  for (size_t c = 0; c < saved.classes.size() && probabilities; ++c)
    added.push_back("probability_" + saved.classes[c]);
  if (!predictions.intervals.empty()) added.insert(added.end(), {"lower", "upper"});
  std::string csv;
  for (int j = 0; j < table.columns(); ++j) {
    const std::string name(table.header(j));
    const bool clashes = std::ranges::count(added, name) > 0;
    if (clashes)
      Note(absl::StrCat("the table's own column '", name, "' is now 'earlier_", name, "'"));
    absl::StrAppend(&csv, CsvText(clashes ? "earlier_" + name : name), ",");
  }
  for (const std::string& name : added) absl::StrAppend(&csv, CsvText(name), ",");
  csv.back() = '\n';
  for (int row = 0; row < table.rows(); ++row) {
    for (int j = 0; j < table.columns(); ++j)
      absl::StrAppend(&csv, CsvText(table.cell(row, j)), ",");
    for (const std::vector<std::string>& values : predictions.targets)
      absl::StrAppend(&csv, (saved.classes.empty() ? CsvValue : CsvText)(values[row]), ",");
    for (size_t c = 0; c < saved.classes.size() && probabilities; ++c) {
      const std::vector<double>& own = predictions.probabilities[row];
      csv += own.empty() ? "," : absl::StrFormat("%.4g,", own[c]);
    }
    if (!predictions.intervals.empty()) {
      const auto [lower, upper] = Ends(predictions.intervals[row]);
      absl::StrAppend(&csv, lower, ",", upper, ",");
    }
    csv.back() = '\n';
  }
  return csv;
}

// A row without a prediction has null in each list.
std::string PredictionsJson(const ModelColumns& saved, const Predictions& predictions,
                            bool probabilities) {
  const auto or_null = [](const auto& value) { return value.empty() ? Json() : Json(value); };
  const auto list = [&](const auto& values) {
    Json json = Json::array();
    for (const auto& value : values) json.push_back(or_null(value));
    return json;
  };
  Json json = {{"predictions", list(predictions.targets[0])},
               {"rows_left_out", predictions.rows_left_out}};
  for (size_t k = 1; k < predictions.targets.size(); ++k)
    json["further_predictions"].push_back(list(predictions.targets[k]));
  if (probabilities)
    json.update({{"classes", saved.classes}, {"probabilities", list(predictions.probabilities)}});
  for (const std::optional<DiscModel::Interval>& interval : predictions.intervals) {
    const auto [lower, upper] = Ends(interval);
    json["lower"].push_back(or_null(lower));
    json["upper"].push_back(or_null(upper));
  }
  return DumpWithNotes(json);
}

absl::StatusOr<std::string> RunPredict(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Model model, Model::Open(arguments.Text("MODEL")));
  const ModelColumns& saved = model.columns();
  const bool probabilities = arguments.Has("--probabilities");
  if (probabilities && saved.classes.empty())
    return internal::BadInput(
        "--probabilities needs a classifier, and this model predicts a number");
  ASSIGN_OR_RETURN(const DataTable table, TableAt(arguments.Text("TABLE"), arguments));
  PredictOptions options{.missing = MissingOf(arguments),
                         .probabilities = probabilities,
                         .absent = arguments.List("--absent")};
  if (const std::optional<Rational> confidence = arguments.Number("--confidence"))
    options.confidence = confidence->ToDouble();
  if (const std::optional<Rational> coverage = arguments.Number("--interval"))
    options.interval = coverage->ToDouble();
  ASSIGN_OR_RETURN(const Predictions predictions, model.Predict(table, options));
  RETURN_IF_ERROR(WriteOrPrint(arguments.Text("-o", "-"),
                               arguments.Has("--json")
                                   ? PredictionsJson(saved, predictions, probabilities)
                                   : ToCsv(saved, table, predictions, probabilities)));
  return "";
}

}  // namespace

Command PredictCommand() {
  return {"predict", "Add a saved model's predictions to a table",
          "polydisc predict model.json new.csv",
          Options{Option::Input("MODEL", "A file that regress or classify saved").Required(),
                  Option::Input("TABLE", "With the model's columns of inputs").Required(),
                  Option::Switch("--probabilities", "Add a column for each class"),
                  Option::Number("--interval",
                                 "Add a trait's interval of this probability, such as 0.9"),
                  Option::Number("--confidence",
                                 "Among classes in a hierarchy, give the deepest that is this "
                                 "probable; 0.5 by default"),
                  Option::Text("--absent", "A,B",
                               "Inputs that the table lacks, and does not have under another name")
                      .Repeated(),
                  Option::Output("Write there, not to stdout"), JsonOption()} +
              MissingOptions() + TextOptions(),
          RunPredict};
}

}  // namespace polydisc::tools
