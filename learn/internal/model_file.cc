#include "learn/internal/model_file.h"

#include <algorithm>
#include <array>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "embedding/internal/embedding_json.h"
#include "field/parse.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "functions/internal/size_limits.h"
#include "functions/parse.h"
#include "geometry/parse.h"
#include "learn/internal/classifier_json.h"
#include "learn/internal/trait_json.h"

namespace polydisc {
namespace internal {

namespace {

// A reader of version 2 refuses a regression with more variables.
constexpr int kMostVariablesInVersion2 = 10'000;

// In the variables x1, x2, ..., whatever the columns are called.
absl::StatusOr<Polynomial> ToPolynomial(const Json& json, const Field& field, size_t variables) {
  std::vector<std::string> names;
  for (size_t i = 1; i <= variables; ++i) names.push_back(absl::StrCat("x", i));
  ASSIGN_OR_RETURN(Polynomial f, ParsePolynomial(field, ToText(json), &names));
  if (std::cmp_greater(f.num_variables(), variables))
    return BadInput("a polynomial has too many variables");
  return f;
}

absl::StatusOr<ThresholdClassifier> ToThreshold(const Json& json, const Field& field,
                                                size_t inputs) {
  std::vector<Disc> discs;
  for (const Json& text : ToArray(json.at("parameters"))) {
    ASSIGN_OR_RETURN(Disc disc, ParseDisc(field, ToText(text)));
    discs.push_back(std::move(disc));
  }
  ASSIGN_OR_RETURN(Polynomial g, ToPolynomial(json.at("polynomial"), field, inputs + discs.size()));
  ASSIGN_OR_RETURN(Rational mu, Rational::Parse(ToText(json.at("mu"))));
  ASSIGN_OR_RETURN(Rational tau, Rational::Parse(ToText(json.at("tau"))));
  ParametricModel model{std::move(g), static_cast<int>(inputs), static_cast<int>(discs.size())};
  return ThresholdClassifier{std::move(model), Polydisc(std::move(discs)), std::move(mu),
                             std::move(tau)};
}

absl::StatusOr<std::vector<Element>> ToElements(const Json& json, const Field& field,
                                                size_t count) {
  std::vector<Element> elements;
  for (const Json& text : ToArray(json, count)) {
    ASSIGN_OR_RETURN(elements.emplace_back(), ParseElement(field, ToText(text)));
  }
  return elements;
}

constexpr std::array kVocabularyKinds = {"element", "tags", "categories"};

// A plane in many inputs is saved as a list: each input's coefficient, and then the constant.
void AddRegression(const Model& model, Json& json) {
  json["kind"] = "regression";
  const std::vector<Polynomial>& polynomials = *model.polynomials();
  const size_t variables = model.columns().Variables().size();
  const bool has_words = !model.columns().vocabularies.empty();
  if (has_words || variables > kMostVariablesInVersion2) json["version"] = 3;
  for (const auto& [kind, words] : model.columns().vocabularies)
    json["vocabularies"].push_back(
        {{"kind", kVocabularyKinds[static_cast<size_t>(kind)]}, {"words", words}});
  if (json["version"] < 3 || std::ranges::max(polynomials, {}, &Polynomial::degree).degree() > 1) {
    json["polynomials"] = ToStrings(polynomials);
    return;
  }
  for (const Polynomial& f : polynomials) {
    std::vector<Element> plane(variables + 1);
    for (const auto& [monomial, c] : f.terms())
      plane[monomial.degree() == 0 ? variables : monomial.powers()[0].variable] = c;
    json["planes"].push_back(ToStrings(plane));
  }
}

absl::StatusOr<Model> ToRegression(const Json& json, const Field& field, ModelColumns columns) {
  for (size_t j = 0; j < columns.inputs.size() && json.contains("vocabularies"); ++j) {
    const Json& saved = ToArray(json["vocabularies"], columns.inputs.size())[j];
    const auto kind =
        std::ranges::find(kVocabularyKinds, ToText(saved.at("kind"))) - kVocabularyKinds.begin();
    if (kind == std::ssize(kVocabularyKinds))
      return BadInput("the kind of a vocabulary is not known");
    columns.vocabularies.push_back(
        {static_cast<Vocabulary::Kind>(kind), saved.at("words").get<std::vector<std::string>>()});
  }
  const size_t variables = columns.Variables().size();
  const bool as_planes = json.contains("planes");
  std::vector<Polynomial> polynomials;
  for (const Json& saved : ToArray(json.at(as_planes ? "planes" : "polynomials"))) {
    if (as_planes) {
      ASSIGN_OR_RETURN(const std::vector<Element> plane, ToElements(saved, field, variables + 1));
      polynomials.push_back(Polynomial::Affine(field, {plane.data(), variables}, plane.back()));
    } else {
      ASSIGN_OR_RETURN(Polynomial f, ToPolynomial(saved, field, variables));
      polynomials.push_back(std::move(f));
    }
  }
  return Model::OfPolynomials(std::move(columns), std::move(polynomials));
}

void AddLinear(const LinearClassifier& classifier, Json& json) {
  json["version"] = 3;
  json["kind"] = "linear";
  json["form"] = ToStrings(classifier.form());
  json["regions"] = Json::array();
  for (const auto& [disc, probabilities] : classifier.regions())
    json["regions"].push_back({{"disc", disc.ToString()}, {"probabilities", probabilities}});
  json["otherwise"] = classifier.otherwise();
}

absl::StatusOr<LinearClassifier> ToLinear(const Json& json, const Field& field, size_t inputs) {
  ASSIGN_OR_RETURN(std::vector<Element> form, ToElements(json.at("form"), field, inputs));
  std::vector<LinearClassifier::Region> regions;
  for (const Json& saved : ToArray(json.at("regions"))) {
    ASSIGN_OR_RETURN(Disc disc, ParseDisc(field, ToText(saved.at("disc"))));
    regions.push_back({std::move(disc), saved.at("probabilities").get<std::vector<double>>()});
  }
  return LinearClassifier::Create(field, std::move(form), std::move(regions),
                                  json.at("otherwise").get<std::vector<double>>());
}

Json HullToJson(const DiscModel::Hull& hull, FileSaver& saver) {
  Json json = {{"parents", hull.parents}, {"scores", hull.scores}};
  if (hull.hierarchy) {
    json["nodes"] = hull.nodes;
    json["hierarchy"] = ToJson(*hull.hierarchy, saver);
  } else if (hull.kind() == ColumnKind::kNumbers) {
    json["origin"] = hull.origin;
    json["unit"] = hull.unit;
  } else if (hull.kind() == ColumnKind::kCategories) {
    json["categories"] = hull.categories;
  } else {
    json["discs"] = ToStrings(hull.discs);
  }
  return json;
}

absl::StatusOr<DiscModel::Hull> ToHull(const Json& json, const std::optional<Field>& field,
                                       OpenedFile& file) {
  DiscModel::Hull hull;
  hull.parents = ToInts(json.at("parents"));
  json.at("scores").get_to(hull.scores);
  if (json.contains("hierarchy")) {
    ASSIGN_OR_RETURN(Embedding embedding, ToEmbedding(json.at("hierarchy"), file));
    hull.hierarchy = std::make_shared<const Embedding>(std::move(embedding));
    hull.nodes = ToInts(json.at("nodes"));
    return hull;
  }
  if (json.contains("unit")) {
    json.at("origin").get_to(hull.origin);
    json.at("unit").get_to(hull.unit);
    return hull;
  }
  if (json.contains("categories")) {
    json.at("categories").get_to(hull.categories);
    return hull;
  }
  if (!field) return BadInput("the field is missing");
  for (const Json& text : ToArray(json.at("discs"))) {
    ASSIGN_OR_RETURN(Disc disc, ParseDisc(*field, ToText(text)));
    hull.discs.push_back(std::move(disc));
  }
  return hull;
}

Json UncertaintyToJson(const DiscModel::Uncertainty& uncertainty) {
  Json json = {{"errors", uncertainty.errors}};
  for (const auto& [variances, bulges, rate] : uncertainty.columns)
    json["columns"].push_back({{"variances", variances}, {"bulges", bulges}, {"rate", rate}});
  return json;
}

DiscModel::Uncertainty ToUncertainty(const Json& json) {
  DiscModel::Uncertainty uncertainty;
  json.at("errors").get_to(uncertainty.errors);
  for (const Json& column : ToArray(json.at("columns"))) {
    auto& [variances, bulges, rate] = uncertainty.columns.emplace_back();
    column.at("variances").get_to(variances);
    column.at("bulges").get_to(bulges);
    column.at("rate").get_to(rate);
  }
  return uncertainty;
}

bool FitsVersion1(const DiscModel* model) {
  if (model == nullptr) return true;
  return !model->uncertainty() && std::ranges::all_of(model->hulls(), [](const auto& hull) {
    return hull.hierarchy ? hull.hierarchy->tree().labels().empty()
                          : hull.kind() == ColumnKind::kDiscs;
  });
}

// Its hierarchies are those of the whole model, and are not saved twice.
Json FallbackToJson(const Model& whole) {
  const DiscModel& fallback = *whole.fallback()->disc_model();
  const std::vector<DiscModel::Hull>& hulls = whole.disc_model()->hulls();
  Json json = {{"inputs", whole.fallback()->columns().inputs}};
  for (const DiscModel::Hull& hull : fallback.hulls()) {
    const auto own = std::ranges::find(hulls, hull.hierarchy, &DiscModel::Hull::hierarchy);
    json["hulls"].push_back({{"parents", hull.parents},
                             {"scores", hull.scores},
                             {"nodes", hull.nodes},
                             {"hierarchy_of", own - hulls.begin()}});
  }
  if (fallback.uncertainty()) json["uncertainty"] = UncertaintyToJson(*fallback.uncertainty());
  return json;
}

absl::StatusOr<Model> ToDiscModel(const Json& json, ModelColumns columns,
                                  std::vector<DiscModel::Hull> hulls) {
  const int outputs = std::max(1, static_cast<int>(columns.classes.size()));
  ASSIGN_OR_RETURN(DiscModel model, json.contains("uncertainty")
                                        ? DiscModel::CreateTrait(std::move(hulls),
                                                                 ToUncertainty(json["uncertainty"]))
                                        : DiscModel::Create(std::move(hulls), outputs));
  return Model::OfDiscs(std::move(columns), std::move(model));
}

absl::StatusOr<Model> ToFallback(const Json& json, const Model& whole) {
  ModelColumns columns = whole.columns();
  json.at("inputs").get_to(columns.inputs);
  std::vector<DiscModel::Hull> hulls;
  for (const Json& saved : ToArray(json.at("hulls"))) {
    DiscModel::Hull& hull = hulls.emplace_back();
    hull.parents = ToInts(saved.at("parents"));
    saved.at("scores").get_to(hull.scores);
    hull.nodes = ToInts(saved.at("nodes"));
    const int own = ToInt(saved.at("hierarchy_of"));
    if (own < 0 || own >= std::ssize(whole.disc_model()->hulls()))
      return BadInput("the fallback names a hull that the model lacks");
    hull.hierarchy = whole.disc_model()->hulls()[own].hierarchy;
  }
  return ToDiscModel(json, std::move(columns), std::move(hulls));
}

Json ModelToJson(const Model& model, FileSaver& saver) {
  Json json = kModelFormat.Header();
  json["version"] = FitsVersion1(model.disc_model()) && model.fallback() == nullptr ? 1 : 2;
  if (const std::optional<Field> field = model.field()) SetField(json, *field);
  json["inputs"] = model.columns().inputs;
  json["targets"] = model.columns().targets;
  json["classes"] = model.columns().classes;
  if (model.polynomials() != nullptr) {
    AddRegression(model, json);
  } else if (model.trait_model() != nullptr) {
    AddTraitModel(*model.trait_model(), saver, json);
  } else if (model.tree_classifier() != nullptr) {
    AddTreeClassifier(*model.tree_classifier(), saver, json);
  } else if (model.linear_classifier() != nullptr) {
    AddLinear(*model.linear_classifier(), json);
  } else if (const ThresholdClassifier* classifier = model.threshold_classifier()) {
    json["kind"] = "threshold";
    json["polynomial"] = classifier->model.polynomial.ToString();
    json["parameters"] = ToStrings(classifier->parameters);
    json["mu"] = classifier->mu.ToString();
    json["tau"] = classifier->tau.ToString();
  } else {
    json["kind"] = "discs";
    for (const DiscModel::Hull& hull : model.disc_model()->hulls())
      json["hulls"].push_back(HullToJson(hull, saver));
    if (const auto& uncertainty = model.disc_model()->uncertainty())
      json["uncertainty"] = UncertaintyToJson(*uncertainty);
    if (model.fallback() != nullptr) json["fallback"] = FallbackToJson(model);
  }
  return json;
}

}  // namespace

absl::StatusOr<Model> ToModel(OpenedFile& file) {
  const Json& json = file.json;
  ModelColumns columns;
  json.at("inputs").get_to(columns.inputs);
  json.at("targets").get_to(columns.targets);
  json.at("classes").get_to(columns.classes);
  const size_t inputs = columns.inputs.size();
  const std::string& kind = ToText(json.at("kind"));
  if (kind == "trait") {
    ASSIGN_OR_RETURN(const TraitModel model, ToTraitModel(file));
    return Model::OfTrait(std::move(columns), model);
  }
  if (kind == "trees") {
    ASSIGN_OR_RETURN(const TreeClassifier classifier, ToTreeClassifier(file));
    return Model::OfTrees(std::move(columns), classifier);
  }
  std::optional<Field> field;
  if (kind != "discs" || json.contains("field")) {
    ASSIGN_OR_RETURN(field, ToField(json));
  }
  if (kind == "regression") return ToRegression(json, *field, std::move(columns));
  if (kind == "linear") {
    ASSIGN_OR_RETURN(LinearClassifier classifier, ToLinear(json, *field, inputs));
    return Model::OfLinear(std::move(columns), std::move(classifier));
  }
  if (kind == "threshold") {
    ASSIGN_OR_RETURN(ThresholdClassifier classifier, ToThreshold(json, *field, inputs));
    return Model::OfThreshold(std::move(columns), std::move(classifier));
  }
  if (kind != "discs") return BadInput("its kind is not known");
  std::vector<DiscModel::Hull> hulls;
  for (const Json& hull : ToArray(json.at("hulls"))) {
    ASSIGN_OR_RETURN(hulls.emplace_back(), ToHull(hull, field, file));
  }
  ASSIGN_OR_RETURN(Model model, ToDiscModel(json, std::move(columns), std::move(hulls)));
  if (!json.contains("fallback")) return model;
  ASSIGN_OR_RETURN(Model fallback, ToFallback(json["fallback"], model));
  return model.WithFallback(std::move(fallback));
}

}  // namespace internal

absl::Status Model::Save(const std::string& path) const {
  internal::FileSaver saver;
  const internal::Json json = internal::ModelToJson(*this, saver);
  // A regression is short enough for a person to read.
  return polynomials() != nullptr ? internal::WriteFile(path, internal::Dump(json))
                                  : saver.Save(json, path);
}

absl::StatusOr<Model> Model::Open(const std::string& path) {
  absl::StatusOr<Model> model;
  internal::InputFile input(path);
  RETURN_IF_ERROR(internal::OpenSaved(
      input, path, internal::kModelFormat,
      [&](internal::OpenedFile& file) { return (model = internal::ToModel(file)).status(); }));
  return model;
}

}  // namespace polydisc
