#include "learn/internal/trait_json.h"

#include <cmath>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "embedding/internal/embedding_json.h"
#include "field/status_macros.h"
#include "learn/internal/trait_parts.h"

namespace polydisc::internal {
namespace {

Json ScalingToJson(const Scaling& scaling) {
  return {{"log", scaling.is_log}, {"origin", scaling.origin}, {"unit", scaling.unit}};
}

Scaling ToScaling(const Json& json) {
  return {json.at("log").get<bool>(), json.at("origin").get<double>(),
          json.at("unit").get<double>()};
}

// NaN is saved as null.
std::vector<double> ToNumbers(const Json& json) {
  std::vector<double> numbers;
  for (const Json& x : ToArray(json)) numbers.push_back(x.is_null() ? NAN : x.get<double>());
  return numbers;
}

}  // namespace

void AddTraitModel(const TraitModel& model, FileSaver& saver, Json& json) {
  const TraitParts& parts = model.parts();
  json["version"] = parts.has_rows() ? 4 : 5;
  json["kind"] = "trait";
  size_t reals = 0;
  size_t lists = 0;
  for (const auto& [kind, scaling, categories] : parts.columns) {
    Json& own = json["columns"].emplace_back();
    if (kind == ColumnKind::kVertices) own["hierarchy"] = ToJson(*parts.hierarchy, saver);
    if (kind == ColumnKind::kCategories)
      own = {{"categories", categories}, {"values", parts.rows.levels[lists++]}};
    if (kind == ColumnKind::kNumbers)
      (own = ScalingToJson(scaling))["values"] = parts.rows.numbers[reals++];
  }
  json["trait"] = ScalingToJson(parts.trait);
  if (parts.has_rows()) {
    json["rows"] = {
        {"vertex", parts.rows.vertices}, {"residual", parts.residuals}, {"doubt", parts.doubts}};
  } else {
    for (Json& column : json["columns"]) column.erase("values");
    Json means;
    Json variances;
    for (const auto& [mean, variance] : parts.at_vertices) {
      means.push_back(mean);
      variances.push_back(variance);
    }
    json["at_vertices"] = {{"mean", std::move(means)}, {"variance", std::move(variances)}};
    json["only_leaves"] = parts.only_leaves;
    json["level_shares"] = parts.level_shares;
  }
  json["variances"] = {{"drift", parts.variances.drift},
                       {"species", parts.variances.species},
                       {"specimen", parts.variances.specimen}};
  json["growth"] = parts.growth;
  json["effects"] = parts.effects;
  json["covariance"] = parts.covariance;
  json["level_variances"] = parts.level_variances;
  json["errors"] = parts.errors;
  json["freedom"] = parts.freedom;
}

absl::StatusOr<TraitModel> ToTraitModel(OpenedFile& file) {
  const Json& json = file.json;
  TraitParts parts;
  const bool has_rows = json.contains("rows");
  for (const Json& saved : ToArray(json.at("columns"))) {
    if (saved.contains("hierarchy")) {
      ASSIGN_OR_RETURN(const Embedding hierarchy, ToEmbedding(saved.at("hierarchy"), file));
      parts.hierarchy = std::make_shared<const Embedding>(hierarchy);
      parts.columns.push_back({ColumnKind::kVertices});
    } else if (saved.contains("categories")) {
      parts.columns.push_back(
          {ColumnKind::kCategories, {}, saved.at("categories").get<std::vector<std::string>>()});
      parts.rows.levels.push_back(has_rows ? ToInts(saved.at("values")) : std::vector<int>());
    } else {
      parts.columns.push_back({ColumnKind::kNumbers, ToScaling(saved)});
      parts.rows.numbers.push_back(has_rows ? ToNumbers(saved.at("values"))
                                            : std::vector<double>());
    }
  }
  parts.trait = ToScaling(json.at("trait"));
  if (has_rows) {
    parts.rows.vertices = ToInts(json.at("rows").at("vertex"));
    parts.residuals = ToNumbers(json.at("rows").at("residual"));
    json.at("rows").at("doubt").get_to(parts.doubts);
  } else {
    const Json::array_t& means = ToArray(json.at("at_vertices").at("mean"));
    const Json::array_t& variances = ToArray(json.at("at_vertices").at("variance"), means.size());
    for (size_t v = 0; v < means.size(); ++v)
      parts.at_vertices.push_back({means[v].get<double>(), variances[v].get<double>()});
    json.at("only_leaves").get_to(parts.only_leaves);
    json.at("level_shares").get_to(parts.level_shares);
  }
  json.at("variances").at("drift").get_to(parts.variances.drift);
  json.at("variances").at("species").get_to(parts.variances.species);
  json.at("variances").at("specimen").get_to(parts.variances.specimen);
  json.at("growth").get_to(parts.growth);
  json.at("effects").get_to(parts.effects);
  json.at("covariance").get_to(parts.covariance);
  json.at("level_variances").get_to(parts.level_variances);
  json.at("errors").get_to(parts.errors);
  parts.freedom = ToInt(json.at("freedom"));
  RETURN_IF_ERROR(parts.Check());
  return TraitModel(std::make_shared<const TraitParts>(std::move(parts)));
}

}  // namespace polydisc::internal
