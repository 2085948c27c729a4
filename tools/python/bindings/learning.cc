// Saved models, and classes and traits on hierarchies.

#include <algorithm>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "learn/classify.h"
#include "learn/features.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

using py::literals::operator""_a;
using SharedModel = std::shared_ptr<Model>;

std::vector<int> ToVertices(const Embedding& hierarchy, py::handle names) {
  std::vector<int> vertices;
  for (const py::handle name : names)
    vertices.push_back(Value(hierarchy.Vertex(name.cast<std::string>())));
  return vertices;
}

Feature ToFeature(ColumnKind kind, const std::shared_ptr<const Embedding>& hierarchy,
                  py::handle values) {
  if (hierarchy) return Feature::OfVertices(hierarchy, ToVertices(*hierarchy, values));
  if (kind == ColumnKind::kNumbers) return Feature::OfNumbers(values.cast<std::vector<double>>());
  if (kind == ColumnKind::kTags)
    return Feature::OfTags(values.cast<std::vector<std::vector<std::string>>>());
  return Feature::OfCategories(values.cast<std::vector<std::string>>());
}

DataTable OneColumn(const std::string& header, const std::vector<std::string>& texts,
                    LetterCase letter_case = LetterCase::kByRule) {
  Cells cells{{header}, {}};
  for (const std::string& text : texts) cells.rows.push_back({text});
  return Value(DataTable::Of(std::move(cells), "X", nullptr, {.letter_case = letter_case}));
}

// Each cell's category, or its tags, in the spelling of the known words or else of the column.
py::object WordsIn(const std::string& header, const std::vector<std::string>& texts,
                   ColumnKind kind, const std::vector<std::string>& known, py::handle letter_case) {
  const Feature feature = Value(ReadFeature(OneColumn(header, texts, ToLetterCase(letter_case)), 0,
                                            kind, std::nullopt, nullptr, known));
  return kind == ColumnKind::kTags ? py::cast(feature.tags) : py::cast(feature.categories);
}

// The numbers of a column of text. With `guess`, nothing if it holds categories.
std::optional<std::vector<double>> NumbersIn(const std::string& header,
                                             const std::vector<std::string>& texts, bool guess) {
  const DataTable table = OneColumn(header, texts);
  // No row can be left out here, so a mark such as NA is a word like any other.
  if (guess && Value(GuessKind(table, 0, std::nullopt, {.marks = {}})).kind != ColumnKind::kNumbers)
    return std::nullopt;
  return Value(table.Reals(0));
}

// A column is its header, its kind, its hierarchy if it has one, and its values.
using Column = std::tuple<std::string, ColumnKind, std::optional<Embedding>, py::object>;

std::vector<Feature> ToFeatures(const std::vector<Column>& given, ModelColumns& columns) {
  std::vector<Feature> features;
  for (const auto& [header, kind, embedding, values] : given) {
    features.push_back(ToFeature(
        kind, embedding ? std::make_shared<const Embedding>(*embedding) : nullptr, values));
    columns.inputs.push_back(header);
  }
  return features;
}

py::dict FromTraitFit(const ModelColumns& columns, const TraitFit& fit) {
  py::list effects;
  for (const auto& [name, feature, estimate, error, interval, p_value] : fit.effects)
    effects.append(py::make_tuple(name, estimate, error, interval.lower, interval.upper, p_value));
  return py::dict("model"_a = std::make_shared<Model>(Value(Model::OfTrait(columns, fit.model))),
                  "regularization"_a = fit.regularization, "validated"_a = fit.validated_score,
                  "baseline"_a = fit.deviation > 0 ? 0.0 : 1.0, "inputs"_a = columns.inputs,
                  "shares"_a = fit.variance_shares, "effects"_a = effects,
                  "process"_a = fit.process, "drift"_a = fit.drift, "noise"_a = fit.noise,
                  "specimens"_a = fit.specimens, "lambda"_a = fit.lambda,
                  "log_likelihood"_a = fit.log_likelihood, "notes"_a = fit.notes);
}

py::dict FitTraitOf(const std::vector<Column>& given, const std::string& target,
                    const std::vector<double>& values, const py::dict& options) {
  ModelColumns columns{{}, {target}};
  std::vector<Feature> features = ToFeatures(given, columns);
  Check(SplitCoordinates(features, columns.inputs));
  const DiscFitOptions fitting{
      .regularization = options["regularization"].cast<std::optional<double>>(),
      .folds = options["folds"].cast<int>(),
      .seed = options["seed"].cast<uint64_t>(),
      .threads = options["threads"].cast<int>()};
  const TraitOptions own{.log_trait = options["log_target"].cast<bool>(),
                         .log_features = options["log"].cast<std::vector<int>>(),
                         .lambda = options["lambda"].cast<std::optional<double>>(),
                         .folds = fitting.folds,
                         .seed = fitting.seed,
                         .threads = fitting.threads,
                         .keep_rows = options["keep_rows"].cast<bool>()};
  if (!fitting.regularization && TakesTraitModel(features)) {
    return FromTraitFit(columns, Interruptibly([=](Call&) {
                          return FitTraitModel(columns.inputs, features, values, own);
                        }));
  }
  if (own.log_trait || !own.log_features.empty() || own.lambda)
    throw py::value_error("logarithms and lambda need at most one tree, and no regularization");
  DiscFit fit = Interruptibly([=](Call&) { return FitTrait(features, values, fitting); });
  return py::dict(
      "model"_a = std::make_shared<Model>(Value(Model::OfDiscs(columns, std::move(fit.model)))),
      "regularization"_a = fit.regularization, "validated"_a = fit.validated_score,
      "baseline"_a = fit.baseline_score, "inputs"_a = columns.inputs,
      "shares"_a = fit.variance_shares);
}

py::dict FitClasses(const std::vector<Column>& given, const std::string& target,
                    std::vector<int> labels, const py::dict& options) {
  ModelColumns columns{{}, {target}, options["classes"].cast<std::vector<std::string>>()};
  const std::vector<Feature> features = ToFeatures(given, columns);
  ClassifyOptions fitting{.class_tree = options["class_tree"].cast<std::optional<Embedding>>(),
                          .weights = options["weights"].cast<std::vector<double>>(),
                          .class_weights = options["class_weights"].cast<std::vector<double>>(),
                          .balanced = options["balanced"].cast<bool>(),
                          .regularization = options["regularization"].cast<std::optional<double>>(),
                          .folds = options["folds"].cast<int>(),
                          .seed = options["seed"].cast<uint64_t>(),
                          .threads = options["threads"].cast<int>()};
  const Classification fit = Interruptibly([=, labels = std::move(labels)](Call&) {
    return Classify(columns, features, labels, fitting);
  });
  return py::dict("model"_a = std::make_shared<Model>(fit.model),
                  "regularization"_a = fit.regularization, "validated"_a = fit.accuracy.validated,
                  "baseline"_a = fit.accuracy.baseline, "classes"_a = fit.model.columns().classes,
                  "distance"_a = fit.distance ? fit.distance->validated : std::nullopt);
}

// `columns` has the values under each header.
std::vector<Feature> InputsFor(const Model& model, const py::dict& columns) {
  std::vector<Feature> features;
  for (const Feature& seen : model.Inputs())
    features.push_back(ToFeature(seen.kind(), seen.hierarchy,
                                 columns[py::str(model.columns().inputs[features.size()])]));
  if (features.empty()) throw py::value_error("the model has no scores");
  return features;
}

// For each row: its trait; or for a classifier its probabilities; or with `coverage` the two ends
// of its interval.
std::vector<std::vector<double>> ApplyScores(const SharedModel& model, const py::dict& columns,
                                             std::optional<double> coverage) {
  return Interruptibly([=, features = InputsFor(*model, columns)](
                           Call&) -> absl::StatusOr<std::vector<std::vector<double>>> {
    if (model->tree_classifier() != nullptr) {
      ASSIGN_OR_RETURN(TreeClassifier::Answers answers,
                       model->tree_classifier()->Predict(features));
      return std::move(answers.probabilities);
    }
    if (model->trait_model() != nullptr) {
      ASSIGN_OR_RETURN(const TraitModel::Estimates found,
                       model->trait_model()->Predict(features, coverage));
      std::vector<std::vector<double>> rows;
      rows.reserve(found.values.size());
      for (size_t i = 0; i < found.values.size(); ++i)
        rows.push_back(coverage ? std::vector{found.intervals[i].lower, found.intervals[i].upper}
                                : std::vector{found.values[i]});
      return rows;
    }
    ASSIGN_OR_RETURN(std::vector<std::vector<double>> rows, model->disc_model()->Scores(features));
    if (coverage) {
      ASSIGN_OR_RETURN(const auto intervals, model->disc_model()->Intervals(features, *coverage));
      for (size_t i = 0; i < rows.size(); ++i) rows[i] = {intervals[i].lower, intervals[i].upper};
    } else if (!model->columns().classes.empty()) {
      for (std::vector<double>& row : rows) row = DiscModel::Probabilities(row);
    }
    return rows;
  });
}

// For each vertex that can be named: that name, the prediction, and its interval or its
// probabilities.
py::list Ancestors(const SharedModel& model, std::optional<double> coverage) {
  const Model::Ancestors found =
      Interruptibly([=](Call&) { return model->PredictVertices({.interval = coverage}); });
  const Predictions& all = found.predictions;
  py::list rows;
  for (size_t i = 0; i < found.names.size(); ++i) {
    rows.append(py::make_tuple(found.names[i], all.targets[0][i],
                               coverage
                                   ? std::vector{all.intervals[i]->lower, all.intervals[i]->upper}
                                   : all.probabilities[i]));
  }
  return rows;
}

// For classes that form a tree.
std::vector<int> Place(const SharedModel& model, const py::dict& columns,
                       std::optional<double> confidence) {
  if (model->tree_classifier() == nullptr)
    throw py::value_error("a confidence needs classes that form a hierarchy");
  return Interruptibly([=, features = InputsFor(*model, columns)](Call&) {
           return model->tree_classifier()->Predict(features, /*probabilities=*/false, confidence);
         })
      .labels;
}

}  // namespace

void DefineLearning(py::module_& module) {
  py::class_<Model, SharedModel>(module, "Model")
      .def("save", [](const Model& model, const std::string& path) { Check(model.Save(path)); })
      .def("ancestors", &Ancestors)
      .def("takes_gaps", [](const Model& model) { return model.trait_model() != nullptr; })
      .def("place", &Place)
      .def("apply_scores", &ApplyScores);
  py::enum_<ColumnKind>(module, "Kind")
      .value("vertices", ColumnKind::kVertices)
      .value("numbers", ColumnKind::kNumbers)
      .value("categories", ColumnKind::kCategories)
      .value("tags", ColumnKind::kTags);
  module.def("open_model", [](const std::string& path) {
    return std::make_shared<Model>(Interruptibly([path](Call&) { return Model::Open(path); }));
  });

  module.def("numbers_in", &NumbersIn);
  module.def("words_in", &WordsIn);
  module.def("likely_mark",
             [](const std::vector<double>& numbers, std::vector<std::string> values) {
               return FindLikelyMark(numbers, {.values = std::move(values)});
             });
  module.def("fit_trait", &FitTraitOf);
  module.def("fit_classes", &FitClasses);
}

}  // namespace polydisc::python
