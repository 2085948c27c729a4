#ifndef POLYDISC_LEARN_MODEL_H_
#define POLYDISC_LEARN_MODEL_H_

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "learn/data_table.h"
#include "learn/disc_model.h"
#include "learn/linear_classifier.h"
#include "learn/missing_values.h"
#include "learn/regression.h"
#include "learn/threshold_classifier.h"
#include "learn/trait_model.h"
#include "learn/tree_classifier.h"

namespace polydisc {

// The headers of the columns that a model was fitted to.
struct ModelColumns {
  std::vector<std::string> inputs;
  std::vector<std::string> targets;

  // Of a classifier: the name of each label.
  std::vector<std::string> classes = {};

  // Of a regression on tags or categories: one for each input. Its variables are then the inputs of
  // each vocabulary in turn.
  std::vector<Vocabulary> vocabularies = {};

  // The name of each variable: its column's header, or for a word "HEADER=WORD".
  std::vector<std::string> Variables() const;
};

struct PredictOptions {
  // For a trait: the probability that its interval is to have, such as 0.9.
  std::optional<double> interval = std::nullopt;

  MissingValues missing = {};

  // For classes that form a tree, as in TreeClassifier::Predict.
  std::optional<double> confidence = std::nullopt;

  // If false, they may be left out, which saves memory where there are thousands of classes.
  bool probabilities = true;

  // Inputs that the table is known to lack. Without this, a table that lacks one and has a column
  // that the model does not know is refused, since that may be the input under another name.
  std::vector<std::string> absent = {};
};

// A row with a gap in its inputs has an empty text, no probabilities and no interval.
struct Predictions {
  // For each target, the prediction for each row as text: an element, a disc, a class or a number.
  std::vector<std::vector<std::string>> targets;

  // For a classifier: for each row, the probability of each class.
  std::vector<std::vector<double>> probabilities = {};

  // For each row, if they were asked for.
  std::vector<std::optional<DiscModel::Interval>> intervals = {};

  int rows_left_out = 0;
};

// Any fitted model, with the names of its columns. That is all that it takes to predict from a new
// table, and what `polydisc regress` and `polydisc classify` save.
//
//   ASSIGN_OR_RETURN(const Regression fit, Regress(field, x, y));
//   ASSIGN_OR_RETURN(const Model model, Model::OfRegression({{"u", "v"}, {"y"}}, fit));
//   RETURN_IF_ERROR(model.Save("plane.json"));
class Model {
 public:
  // Each fails unless the columns fit the model. There is a polynomial for each target.
  static absl::StatusOr<Model> OfRegression(ModelColumns columns, const Regression& regression);
  static absl::StatusOr<Model> OfPolynomials(ModelColumns columns,
                                             std::vector<Polynomial> polynomials);
  static absl::StatusOr<Model> OfThreshold(ModelColumns columns, ThresholdClassifier classifier);
  static absl::StatusOr<Model> OfLinear(ModelColumns columns, LinearClassifier classifier);

  static absl::StatusOr<Model> OfTrait(ModelColumns columns, const TraitModel& model);

  // If it has hierarchies and other columns, those hierarchies alone are its fallback.
  static absl::StatusOr<Model> OfTrees(ModelColumns columns, const TreeClassifier& classifier);

  // A classifier, or with no classes the predictor of a trait.
  static absl::StatusOr<Model> OfDiscs(ModelColumns columns, DiscModel model);

  // The same model, with a second one for tables that lack some of its inputs. It must predict the
  // same target and classes, and its inputs must be among the hierarchies of this one. Both must be
  // of discs, and the second can have no fallback of its own.
  absl::StatusOr<Model> WithFallback(Model fallback) const;

  // Opens a file that any release has saved. docs/formats.md has the format. The path "-" is stdin.
  static absl::StatusOr<Model> Open(const std::string& path);

  // Writes the whole file or leaves the earlier one as it was. The path "-" is stdout.
  absl::Status Save(const std::string& path) const;

  const ModelColumns& columns() const { return columns_; }

  // That of the columns which hold elements or discs, if there are any.
  std::optional<Field> field() const;

  // Each is null for a model of another kind.
  const std::vector<Polynomial>* polynomials() const { return std::get_if<0>(&fitted_); }
  const ThresholdClassifier* threshold_classifier() const { return std::get_if<1>(&fitted_); }
  const DiscModel* disc_model() const { return std::get_if<2>(&fitted_); }
  const LinearClassifier* linear_classifier() const { return std::get_if<3>(&fitted_); }
  const TreeClassifier* tree_classifier() const { return std::get_if<4>(&fitted_); }
  const TraitModel* trait_model() const { return std::get_if<5>(&fitted_); }

  // For a model of discs, of trees or of a trait: a feature of each input's kind and hierarchy, as
  // TreeClassifier::Columns gives them. Otherwise none.
  std::vector<Feature> Inputs() const;

  const Model* fallback() const { return fallback_.get(); }

  // Finds the inputs by their headers, in any order. One warning of the table's lists the rows that
  // have gaps, or a category that a regression has not seen. A TraitModel needs only its hierarchy,
  // unless the options are strict.
  absl::StatusOr<Predictions> Predict(const DataTable& table,
                                      const PredictOptions& options = {}) const;

  // What a model with one tree predicts for each vertex of it, from the tree alone: the ancestors
  // of the rows that were fitted, and also those rows. A vertex that cannot be named is left out.
  struct Ancestors {
    std::shared_ptr<const Embedding> tree;
    std::vector<int> vertices;
    std::vector<std::string> names;  // As MetricTree::Handles gives them.
    Predictions predictions;
  };
  absl::StatusOr<Ancestors> PredictVertices(const PredictOptions& options = {}) const;

 private:
  using Fitted = std::variant<std::vector<Polynomial>, ThresholdClassifier, DiscModel,
                              LinearClassifier, TreeClassifier, TraitModel>;

  Model(ModelColumns columns, Fitted fitted)
      : columns_(std::move(columns)), fitted_(std::move(fitted)) {}

  ModelColumns columns_;
  Fitted fitted_;
  std::shared_ptr<const Model> fallback_;
};

}  // namespace polydisc

#endif  // POLYDISC_LEARN_MODEL_H_
