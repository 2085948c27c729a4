#include "learn/model.h"

#include <algorithm>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/text.h"
#include "functions/pari.h"
#include "learn/features.h"

namespace polydisc {
namespace {

using internal::BadInput;

absl::StatusOr<std::vector<Feature>> ReadInputs(const Model& model, const DataTable& table,
                                                const std::vector<int>& columns,
                                                const MissingValues* gaps = nullptr) {
  std::vector<Feature> features;
  for (const Feature& seen : model.Inputs()) {
    const int column = columns[features.size()];
    const std::vector<std::string>& known = seen.tags.empty() ? seen.categories : seen.tags[0];
    ASSIGN_OR_RETURN(
        Feature feature,
        gaps != nullptr && !seen.hierarchy
            ? ReadWithGaps(table, column < 0 ? std::nullopt : std::optional(column), seen.kind(),
                           *gaps, known)
            : ReadFeature(table, column, seen.kind(), model.field(), seen.hierarchy, known));
    const std::vector<std::string>& categories =
        features.emplace_back(std::move(feature)).categories;
    const auto unseen = std::ranges::find_if(categories, [&](const std::string& category) {
      return !category.empty() && !std::ranges::binary_search(seen.categories, category);
    });
    if (unseen == categories.end()) continue;
    table.Warn(absl::StrCat("line ", table.line(static_cast<int>(unseen - categories.begin())),
                            ": the model has not seen the category ", internal::Quoted(*unseen),
                            "; each such one counts as an average ",
                            internal::Quoted(table.header(column))));
  }
  return features;
}

absl::StatusOr<Predictions> PredictFromTrees(const Model& model, const DataTable& table,
                                             const std::vector<int>& columns,
                                             const PredictOptions& options) {
  ASSIGN_OR_RETURN(const std::vector<Feature> features, ReadInputs(model, table, columns));
  ASSIGN_OR_RETURN(
      TreeClassifier::Answers answers,
      model.tree_classifier()->Predict(features, options.probabilities, options.confidence));
  Predictions result{std::vector<std::vector<std::string>>(1), std::move(answers.probabilities)};
  for (const int label : answers.labels)
    result.targets[0].push_back(model.columns().classes[label]);
  result.probabilities.resize(answers.labels.size());
  return result;
}

// A column that is -1 is absent.
absl::StatusOr<Predictions> PredictTrait(const Model& model, const DataTable& table,
                                         const std::vector<int>& columns,
                                         const PredictOptions& options) {
  ASSIGN_OR_RETURN(const std::vector<Feature> features,
                   ReadInputs(model, table, columns, &options.missing));
  ASSIGN_OR_RETURN(const TraitModel::Estimates found,
                   model.trait_model()->Predict(features, options.interval));
  Predictions result{std::vector<std::vector<std::string>>(1)};
  for (const double value : found.values)
    result.targets[0].push_back(absl::StrFormat("%.9g", value));
  result.intervals.assign(found.intervals.begin(), found.intervals.end());
  return result;
}

absl::StatusOr<Predictions> PredictFromDiscs(const Model& whole, const DataTable& table,
                                             const std::vector<int>& columns,
                                             std::optional<double> coverage) {
  const DiscModel& model = *whole.disc_model();
  ASSIGN_OR_RETURN(const std::vector<Feature> features, ReadInputs(whole, table, columns));
  ASSIGN_OR_RETURN(const std::vector<std::vector<double>> scores, model.Scores(features));
  const std::vector<std::string>& classes = whole.columns().classes;
  Predictions result{std::vector<std::vector<std::string>>(1)};
  for (const std::vector<double>& row : scores) {
    if (classes.empty()) {
      result.targets[0].push_back(absl::StrFormat("%.9g", row[0]));
    } else {
      result.targets[0].push_back(classes[std::ranges::max_element(row) - row.begin()]);
      result.probabilities.push_back(DiscModel::Probabilities(row));
    }
  }
  if (coverage) {
    ASSIGN_OR_RETURN(const auto intervals, model.Intervals(features, *coverage));
    result.intervals.assign(intervals.begin(), intervals.end());
  }
  return result;
}

// Inputs that are known to some digits give a disc that holds every value of the polynomial on
// them.
absl::StatusOr<Predictions> PredictDiscs(const Model& model, const DataTable& table,
                                         const std::vector<int>& columns) {
  const Field field = *model.field();
  ASSIGN_OR_RETURN(const std::vector<Polydisc> rows, table.Polydiscs(field, columns));
  Predictions result;
  for (const Polynomial& f : *model.polynomials()) {
    std::vector<std::string>& texts = result.targets.emplace_back();
    for (const Polydisc& row : rows) {
      const Disc disc = PredictedDisc(f, row);
      texts.push_back(field.is_q_p() && disc.is_rational() ? *ToPari(disc) : disc.ToString());
    }
  }
  return result;
}

absl::StatusOr<Predictions> PredictValues(const Model& model, const DataTable& table,
                                          const std::vector<int>& columns) {
  const std::vector<Vocabulary>& vocabularies = model.columns().vocabularies;
  if (vocabularies.empty() && table.HasDiscs(columns)) return PredictDiscs(model, table, columns);
  ASSIGN_OR_RETURN(const SparseRows x, table.Sparse(*model.field(), columns, vocabularies));
  Predictions result;
  for (const Polynomial& f : *model.polynomials()) {
    std::vector<std::string>& texts = result.targets.emplace_back();
    for (const Element& value : ValuesAt(f, x)) texts.push_back(value.ToString());
  }
  return result;
}

// For the classifiers whose inputs are elements.
absl::StatusOr<Predictions> PredictClasses(const Model& model, const DataTable& table,
                                           const std::vector<int>& columns) {
  ASSIGN_OR_RETURN(const PackedRows x, table.Packed(*model.field(), columns));
  Predictions result{std::vector<std::vector<std::string>>(1)};
  for (int i = 0; i < x.rows(); ++i) {
    if (model.linear_classifier() != nullptr) {
      result.probabilities.push_back(model.linear_classifier()->Probabilities(x.row(i)));
    } else {
      const double second = model.threshold_classifier()->Probability(x.row(i));
      result.probabilities.push_back({1 - second, second});
    }
    const std::vector<double>& own = result.probabilities.back();
    result.targets[0].push_back(
        model.columns().classes[std::ranges::max_element(own) - own.begin()]);
  }
  return result;
}

absl::Status CheckNotRenamed(const ModelColumns& saved, const DataTable& table,
                             const PredictOptions& options) {
  std::vector<bool> is_known(table.columns());
  for (const std::vector<std::string>* names : {&saved.inputs, &saved.targets}) {
    for (const std::string& name : *names) {
      if (const std::optional<int> column = table.Find(name)) is_known[*column] = true;
    }
  }
  int other = 0;
  while (other < table.columns() && (is_known[other] || (other == 0 && table.header(0).empty())))
    ++other;
  for (const std::string& name : saved.inputs) {
    if (other == table.columns() || table.Find(name) ||
        std::ranges::count(options.absent, name) > 0)
      continue;
    return BadInput(table.name(), ": there is no column ", internal::Quoted(name),
                    ", and there is one called ", internal::Quoted(table.header(other)),
                    "; rename it if it is that input, or give --absent ", internal::Quoted(name),
                    " to predict without it");
  }
  return absl::OkStatus();
}

// Moves each item to its row, among `size` empty ones.
template <typename Item>
void Scatter(std::vector<Item>& items, const std::vector<int>& rows, int size) {
  std::vector<Item> all(size);
  for (size_t i = 0; i < rows.size(); ++i) all[rows[i]] = std::move(items[i]);
  items = std::move(all);
}

}  // namespace

std::vector<std::string> ModelColumns::Variables() const {
  std::vector<std::string> names;
  for (size_t j = 0; j < inputs.size(); ++j) {
    if (j >= vocabularies.size() || vocabularies[j].kind == Vocabulary::Kind::kElement) {
      names.push_back(inputs[j]);
      continue;
    }
    for (const std::string& word : vocabularies[j].words) names.push_back(inputs[j] + "=" + word);
  }
  return names;
}

absl::StatusOr<Model> Model::OfRegression(ModelColumns columns, const Regression& regression) {
  std::vector<Polynomial> polynomials;
  polynomials.reserve(regression.fits.size());
  for (const Regression::Fit& fit : regression.fits) polynomials.push_back(fit.polynomial);
  return OfPolynomials(std::move(columns), std::move(polynomials));
}

absl::StatusOr<Model> Model::OfPolynomials(ModelColumns columns,
                                           std::vector<Polynomial> polynomials) {
  if (polynomials.empty() || polynomials.size() != columns.targets.size() ||
      !columns.classes.empty())
    return BadInput("a regression needs one polynomial for each target, and no classes");
  if (!columns.vocabularies.empty() && columns.vocabularies.size() != columns.inputs.size())
    return BadInput("a regression needs a vocabulary for each input, or none");
  for (const Vocabulary& vocabulary : columns.vocabularies) {
    if (std::ranges::adjacent_find(vocabulary.words, std::greater_equal()) !=
            vocabulary.words.end() ||
        (vocabulary.kind == Vocabulary::Kind::kElement && !vocabulary.words.empty()))
      return BadInput(
          "only tags and categories have words, and those must be distinct and in order");
  }
  const size_t variables = columns.Variables().size();
  for (const Polynomial& f : polynomials) {
    if (std::cmp_greater(f.num_variables(), variables))
      return BadInput("a polynomial has more variables than there are inputs");
    if (f.field() != polynomials[0].field())
      return BadInput("the polynomials are over different fields");
  }
  return Model(std::move(columns), std::move(polynomials));
}

absl::StatusOr<Model> Model::OfThreshold(ModelColumns columns, ThresholdClassifier classifier) {
  if (columns.targets.size() != 1 || columns.classes.size() != 2 ||
      std::ssize(columns.inputs) != classifier.model.inputs)
    return BadInput("this classifier needs ", classifier.model.inputs,
                    " inputs, one target and two classes");
  return Model(std::move(columns), std::move(classifier));
}

absl::StatusOr<Model> Model::OfLinear(ModelColumns columns, LinearClassifier classifier) {
  if (columns.targets.size() != 1 || std::ssize(columns.classes) != classifier.classes() ||
      columns.inputs.size() != classifier.form().size())
    return BadInput("this classifier needs ", classifier.form().size(), " inputs, one target and ",
                    classifier.classes(), " classes");
  return Model(std::move(columns), std::move(classifier));
}

absl::StatusOr<Model> Model::OfDiscs(ModelColumns columns, DiscModel model) {
  if (columns.targets.size() != 1 || columns.inputs.size() != model.hulls().size() ||
      std::max<int64_t>(1, std::ssize(columns.classes)) != model.outputs())
    return BadInput("this model needs ", model.hulls().size(),
                    " inputs, one target, and a class for each of its outputs");
  Model whole(std::move(columns), std::move(model));
  for (const DiscModel::Hull& hull : whole.disc_model()->hulls()) {
    if (hull.kind() == ColumnKind::kDiscs && hull.discs[0].field() != whole.field())
      return BadInput("the columns are over different fields");
  }
  return whole;
}

absl::StatusOr<Model> Model::OfTrees(ModelColumns columns, const TreeClassifier& classifier) {
  const std::vector<Feature> inputs = classifier.Columns();
  if (columns.targets.size() != 1 || columns.inputs.size() != inputs.size() ||
      std::ssize(columns.classes) != classifier.classes())
    return BadInput("this classifier needs ", inputs.size(), " inputs, one target and ",
                    classifier.classes(), " classes");
  Model whole(columns, classifier);
  if (std::optional<TreeClassifier> alone = classifier.OfHierarchies()) {
    columns.inputs.clear();
    for (size_t j = 0; j < inputs.size(); ++j) {
      if (inputs[j].hierarchy) columns.inputs.push_back(whole.columns_.inputs[j]);
    }
    whole.fallback_ = std::make_shared<const Model>(Model(std::move(columns), *std::move(alone)));
  }
  return whole;
}

absl::StatusOr<Model> Model::OfTrait(ModelColumns columns, const TraitModel& model) {
  if (columns.targets.size() != 1 || columns.inputs.size() != model.Columns().size() ||
      !columns.classes.empty())
    return BadInput("this model needs ", model.Columns().size(),
                    " inputs, one target and no classes");
  return Model(std::move(columns), model);
}

std::vector<Feature> Model::Inputs() const {
  if (trait_model() != nullptr) return trait_model()->Columns();
  if (tree_classifier() != nullptr) return tree_classifier()->Columns();
  std::vector<Feature> inputs;
  for (size_t j = 0; disc_model() != nullptr && j < disc_model()->hulls().size(); ++j) {
    const DiscModel::Hull& hull = disc_model()->hulls()[j];
    inputs.push_back(hull.kind() == ColumnKind::kNumbers
                         ? Feature::OfNumbers({hull.origin})
                         : Feature{{}, hull.hierarchy, {}, {}, hull.categories});
  }
  return inputs;
}

absl::StatusOr<Model> Model::WithFallback(Model fallback) const {
  const auto is_ours = [&](const DiscModel::Hull& hull) {
    return hull.hierarchy && std::ranges::count(disc_model()->hulls(), hull.hierarchy,
                                                &DiscModel::Hull::hierarchy) > 0;
  };
  if (disc_model() == nullptr || fallback.disc_model() == nullptr || fallback.fallback_ ||
      fallback.columns_.targets != columns_.targets ||
      fallback.columns_.classes != columns_.classes ||
      !std::ranges::all_of(fallback.disc_model()->hulls(), is_ours))
    return BadInput("a fallback must predict the same target from the model's own hierarchies");
  Model both = *this;
  both.fallback_ = std::make_shared<const Model>(std::move(fallback));
  return both;
}

std::optional<Field> Model::field() const {
  if (polynomials() != nullptr) return polynomials()->front().field();
  if (threshold_classifier() != nullptr) return threshold_classifier()->model.polynomial.field();
  if (linear_classifier() != nullptr) return linear_classifier()->field();
  if (disc_model() == nullptr) return std::nullopt;
  for (const DiscModel::Hull& hull : disc_model()->hulls()) {
    if (hull.kind() == ColumnKind::kDiscs) return hull.discs[0].field();
  }
  return std::nullopt;
}

absl::StatusOr<Predictions> Model::Predict(const DataTable& table,
                                           const PredictOptions& options) const {
  if (options.interval &&
      ((disc_model() == nullptr && trait_model() == nullptr) || !columns_.classes.empty()))
    return BadInput("only the model of a trait has intervals");
  if (options.confidence && tree_classifier() == nullptr)
    return BadInput("a confidence needs classes that form a hierarchy");
  const auto absent = std::ranges::find_if(
      columns_.inputs, [&](const std::string& name) { return !table.Find(name); });
  if (!options.missing.strict && (fallback_ || trait_model() != nullptr))
    RETURN_IF_ERROR(CheckNotRenamed(columns_, table, options));
  if (absent != columns_.inputs.end() && fallback_ && !options.missing.strict &&
      table.Columns(fallback_->columns_.inputs).ok()) {
    table.Note(absl::StrCat("there is no column ", internal::Quoted(*absent),
                            ", so the predictions come from a fit to the hierarchy alone"));
    return fallback_->Predict(table, options);
  }
  const std::vector<Feature> kinds = Inputs();
  const bool sums_out = trait_model() != nullptr && !options.missing.strict;
  std::vector<int> inputs(columns_.inputs.size(), -1);
  std::vector<NeededColumn> needed;
  for (size_t j = 0; j < inputs.size(); ++j) {
    const Embedding* hierarchy = j < kinds.size() ? kinds[j].hierarchy.get() : nullptr;
    const bool is_needed = !sums_out || hierarchy != nullptr;
    if (!is_needed && !table.Find(columns_.inputs[j])) continue;
    ASSIGN_OR_RETURN(inputs[j], table.Column(columns_.inputs[j]));
    const Vocabulary* words =
        j < columns_.vocabularies.size() ? &columns_.vocabularies[j] : nullptr;
    const bool of_tags = j < kinds.size()
                             ? kinds[j].kind() == ColumnKind::kTags
                             : words != nullptr && words->kind == Vocabulary::Kind::kTags;
    const bool of_categories = words != nullptr && words->kind == Vocabulary::Kind::kCategories;
    if (is_needed)
      needed.push_back({inputs[j], hierarchy != nullptr ? &hierarchy->tree() : nullptr, of_tags,
                        of_categories ? &words->words : nullptr});
  }
  if (const int64_t count = std::ranges::count(inputs, -1); count == std::ssize(inputs)) {
    return table.Column(*absent).status();
  } else if (count > 0) {
    table.Note(
        absl::StrCat("there is no column ", internal::Quoted(*absent),
                     count > 1 ? absl::StrCat(", nor ", count - 1, " more") : "",
                     ", so that is estimated from the row's relatives and its other columns"));
  }
  ASSIGN_OR_RETURN(const RowsWithoutGaps found, FindGaps(table, needed, options.missing));
  const DataTable complete = table.Subset(found.rows);
  ASSIGN_OR_RETURN(
      Predictions result,
      disc_model() != nullptr        ? PredictFromDiscs(*this, complete, inputs, options.interval)
      : trait_model() != nullptr     ? PredictTrait(*this, complete, inputs, options)
      : tree_classifier() != nullptr ? PredictFromTrees(*this, complete, inputs, options)
      : polynomials() != nullptr     ? PredictValues(*this, complete, inputs)
                                     : PredictClasses(*this, complete, inputs));
  if (found.gaps.empty()) return result;
  table.Warn("no prediction for " + found.gaps);
  result.rows_left_out = table.rows() - complete.rows();
  for (std::vector<std::string>& target : result.targets) Scatter(target, found.rows, table.rows());
  if (!columns_.classes.empty()) Scatter(result.probabilities, found.rows, table.rows());
  if (options.interval) Scatter(result.intervals, found.rows, table.rows());
  return result;
}

absl::StatusOr<Model::Ancestors> Model::PredictVertices(const PredictOptions& options) const {
  const std::vector<Feature> kinds = Inputs();
  const auto column = std::ranges::find(kinds, ColumnKind::kVertices, &Feature::kind);
  if (std::ranges::count(kinds, ColumnKind::kVertices, &Feature::kind) != 1 ||
      !column->hierarchy->is_tree())
    return BadInput("ancestors need a model with exactly one tree among its inputs");
  Ancestors ancestors{column->hierarchy, {}, {}, {}};
  Cells cells{{columns_.inputs[column - kinds.begin()]}, {}};
  std::vector<std::string> handles = column->hierarchy->tree().Handles();
  for (int v = 0; v < std::ssize(handles); ++v) {
    if (handles[v].empty()) continue;
    ancestors.vertices.push_back(v);
    cells.rows.push_back({ancestors.names.emplace_back(std::move(handles[v]))});
  }
  ASSIGN_OR_RETURN(const DataTable table, DataTable::Of(std::move(cells), "the tree alone"));
  ASSIGN_OR_RETURN(ancestors.predictions, Predict(table, options));
  return ancestors;
}

}  // namespace polydisc
