// Saved models, and classes and traits on hierarchies.

#include <algorithm>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "learn/features.h"
#include "learn/model.h"
#include "tools/python/bindings/values.h"

namespace polydisc::python {
namespace {

using SharedModel = std::shared_ptr<Model>;

// Names with a hierarchy, and otherwise numbers or categories.
Feature ToFeature(const std::shared_ptr<const Embedding>& hierarchy, bool is_real,
                  py::handle values) {
  if (!hierarchy) {
    return is_real ? Feature::OfNumbers(values.cast<std::vector<double>>())
                   : Feature::OfCategories(values.cast<std::vector<std::string>>());
  }
  std::vector<int> vertices;
  for (const py::handle name : values)
    vertices.push_back(Value(FindVertex(hierarchy->tree(), name.cast<std::string>())));
  return Feature::OfVertices(hierarchy, std::move(vertices));
}

// The numbers of a column of text. With `guess`, nothing if it holds categories.
std::optional<std::vector<double>> NumbersIn(const std::string& header,
                                             const std::vector<std::string>& texts, bool guess) {
  Cells cells{{header}, {}};
  for (const std::string& text : texts) cells.rows.push_back({text});
  return Interruptibly([=](Call& call) -> absl::StatusOr<std::optional<std::vector<double>>> {
    ASSIGN_OR_RETURN(const DataTable table, DataTable::Of(cells, "X", [&](const std::string& text) {
                       call.warnings.push_back(text);
                     }));
    // No row can be left out here, so a mark such as NA is a word like any other.
    ASSIGN_OR_RETURN(const ColumnGuess found, guess
                                                  ? GuessKind(table, 0, std::nullopt, {.marks = {}})
                                                  : ColumnGuess{ColumnKind::kNumbers});
    if (found.kind == ColumnKind::kNumbers) return table.Reals(0);
    RETURN_IF_ERROR(table.ClassesOf(0).status());
    return std::nullopt;
  });
}

// A column is its header, its hierarchy if it has one, whether it is real, and its values.
using Column = std::tuple<std::string, std::optional<Embedding>, bool, py::object>;

// Without classes, the targets are a trait.
py::dict FitScores(const std::vector<Column>& given, const std::string& target,
                   const py::object& targets, const std::vector<std::string>& classes,
                   const py::dict& options) {
  using py::literals::operator""_a;
  ModelColumns columns{{}, {target}, classes};
  std::vector<Feature> features;
  for (const auto& [header, embedding, is_real, values] : given) {
    for (int k = 0; k < (embedding ? embedding->dimension() : 1); ++k) {
      features.push_back(
          ToFeature(embedding ? std::make_shared<const Embedding>(embedding->TreeOf(k)) : nullptr,
                    is_real, values));
      columns.inputs.push_back(header);
    }
  }
  const DiscFitOptions fitting{
      .regularization = options["regularization"].cast<std::optional<double>>(),
      .folds = options["folds"].cast<int>(),
      .seed = options["seed"].cast<uint64_t>(),
      .threads = options["threads"].cast<int>()};
  DiscFit fit = classes.empty()
                    ? Interruptibly([=, values = targets.cast<std::vector<double>>()](Call&) {
                        return FitTrait(features, values, fitting);
                      })
                    : Interruptibly([=, labels = targets.cast<std::vector<int>>()](Call&) {
                        return FitClassifier(features, labels, fitting);
                      });
  return py::dict(
      "model"_a = std::make_shared<Model>(Value(Model::OfDiscs(columns, std::move(fit.model)))),
      "regularization"_a = fit.regularization, "validated"_a = fit.validated_score,
      "baseline"_a = fit.baseline_score, "inputs"_a = columns.inputs,
      "shares"_a = fit.variance_shares);
}

// For each row: its scores; or for a classifier its probabilities; or with `coverage` the two ends
// of its interval. `columns` has the values under each header.
std::vector<std::vector<double>> ApplyScores(const SharedModel& model, const py::dict& columns,
                                             std::optional<double> coverage) {
  if (model->disc_model() == nullptr) throw py::value_error("the model has no scores");
  std::vector<Feature> features;
  for (const DiscModel::Hull& hull : model->disc_model()->hulls()) {
    features.push_back(ToFeature(hull.hierarchy, hull.kind() == ColumnKind::kNumbers,
                                 columns[py::str(model->columns().inputs[features.size()])]));
  }
  return Interruptibly([=, features = std::move(features)](
                           Call&) -> absl::StatusOr<std::vector<std::vector<double>>> {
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

}  // namespace

void DefineLearning(py::module_& module) {
  py::class_<Model, SharedModel>(module, "Model")
      .def("save", [](const Model& model, const std::string& path) { Check(model.Save(path)); })

      .def("apply_scores", &ApplyScores);
  module.def("open_model", [](const std::string& path) {
    return std::make_shared<Model>(Interruptibly([path](Call&) { return Model::Open(path); }));
  });

  module.def("numbers_in", &NumbersIn);
  module.def("fit_scores", &FitScores);
}

}  // namespace polydisc::python
