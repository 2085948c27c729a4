#include "learn/internal/classifier_json.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "embedding/internal/embedding_json.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "learn/internal/classifier_parts.h"

namespace polydisc::internal {
namespace {

// One member of each item.
template <typename Items, typename Member>
Json ListOf(const Items& items, Member member) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(item.*member);
  return list;
}

Json ColumnToJson(const ClassifierColumn& column, FileSaver& saver) {
  if (column.kind == ColumnKind::kNumbers)
    return {{"origin", column.origin}, {"unit", column.unit}};
  if (column.kind == ColumnKind::kTags)
    return {{"tags", column.words}, {"rarities", column.rarities}};
  if (!column.chain) return Json::object({{"categories", column.words}});
  const auto& [shares, rates, destinations, noise, growth] = column.chain->chain();
  const std::vector<ChainRow>& rows = column.chain->rows();
  return {{"shares", shares},
          {"rates", rates},
          {"destinations", destinations},
          {"noise", noise},
          {"growth", growth},
          {"rows",
           {{"vertex", ListOf(rows, &ChainRow::vertex)},
            {"class", ListOf(rows, &ChainRow::label)},
            {"weight", ListOf(rows, &ChainRow::weight)}}},
          {"hierarchy", ToJson(*column.chain->hierarchy(), saver)}};
}

absl::StatusOr<ClassifierColumn> ToColumn(const Json& json, OpenedFile& file) {
  ClassifierColumn column{json.contains("unit")         ? ColumnKind::kNumbers
                          : json.contains("tags")       ? ColumnKind::kTags
                          : json.contains("categories") ? ColumnKind::kCategories
                                                        : ColumnKind::kVertices};
  if (column.kind == ColumnKind::kNumbers) {
    json.at("origin").get_to(column.origin);
    json.at("unit").get_to(column.unit);
  } else if (column.kind == ColumnKind::kTags) {
    json.at("tags").get_to(column.words);
    json.at("rarities").get_to(column.rarities);
  } else if (column.kind == ColumnKind::kCategories) {
    if (json.at("categories").get_to(column.words).empty())
      return BadInput("a column has no categories");
  } else {
    ClassChain chain;
    json.at("shares").get_to(chain.shares);
    json.at("rates").get_to(chain.rates);
    json.at("destinations").get_to(chain.destinations);
    json.at("noise").get_to(chain.noise);
    json.at("growth").get_to(chain.growth);
    const Json::array_t& vertices = ToArray(json.at("rows").at("vertex"));
    const Json::array_t& labels = ToArray(json.at("rows").at("class"), vertices.size());
    const Json::array_t& weights = ToArray(json.at("rows").at("weight"), vertices.size());
    std::vector<ChainRow> rows(vertices.size());
    for (size_t i = 0; i < rows.size(); ++i)
      rows[i] = {ToInt(vertices[i]), ToInt(labels[i]), weights[i].get<double>()};
    ASSIGN_OR_RETURN(const Embedding hierarchy, ToEmbedding(json.at("hierarchy"), file));
    ASSIGN_OR_RETURN(column.chain, ChainColumn::Create(std::make_shared<const Embedding>(hierarchy),
                                                       std::move(chain), std::move(rows)));
  }
  return column;
}

}  // namespace

void AddTreeClassifier(const TreeClassifier& classifier, FileSaver& saver, Json& json) {
  const auto& [columns, classes, forks] = classifier.parts();
  json["version"] = 4;
  json["kind"] = "trees";
  for (const ClassifierColumn& column : columns)
    json["columns"].push_back(ColumnToJson(column, saver));
  json["parents"] = classes.parents;
  json["depths"] = classes.depths;
  json["class_weights"] = classes.weights;
  json["biases"] = forks.biases;
  json["trusts"] = forks.trusts;
  json["weights"] = {{"start", forks.by_input.starts},
                     {"node", ListOf(forks.by_input.entries, &SparseLists::Entry::first)},
                     {"value", ListOf(forks.by_input.entries, &SparseLists::Entry::second)}};
}

absl::StatusOr<TreeClassifier> ToTreeClassifier(OpenedFile& file) {
  const Json& json = file.json;
  ClassifierParts parts;
  auto& [columns, classes, forks] = parts;
  for (const Json& saved : ToArray(json.at("columns"))) {
    ASSIGN_OR_RETURN(ClassifierColumn column, ToColumn(saved, file));
    columns.push_back(std::move(column));
  }
  classes.classes = static_cast<int>(ToArray(json.at("classes")).size());
  classes.parents = ToInts(json.at("parents"));
  json.at("depths").get_to(classes.depths);
  json.at("class_weights").get_to(classes.weights);
  json.at("biases").get_to(forks.biases);
  json.at("trusts").get_to(forks.trusts);
  const std::vector<int> starts = ToInts(json.at("weights").at("start"));
  const std::vector<int> nodes = ToInts(json.at("weights").at("node"));
  const Json::array_t& values = ToArray(json.at("weights").at("value"), nodes.size());
  if (starts.empty() || starts[0] != 0 || starts.back() != std::ssize(nodes) ||
      !std::ranges::is_sorted(starts))
    return BadInput("the starts of the weights do not fit them");
  forks.by_input.starts.assign(starts.begin(), starts.end());
  for (size_t k = 0; k < nodes.size(); ++k)
    forks.by_input.entries.emplace_back(nodes[k], values[k].get<double>());
  RETURN_IF_ERROR(parts.Check());
  return TreeClassifier(std::make_shared<const ClassifierParts>(std::move(parts)));
}

}  // namespace polydisc::internal
