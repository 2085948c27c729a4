#include "embedding/internal/embedding_json.h"

#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

std::vector<MetricTree::Label> ToLabels(const Json& json, OpenedFile& file) {
  if (!json.contains("labels")) return {};
  LongList vertices = file.Take(json.at("labels").at("vertex"));
  LongList texts = file.Take(json.at("labels").at("text"), vertices.size());
  std::vector<MetricTree::Label> labels(vertices.size());
  for (MetricTree::Label& label : labels)
    label = {vertices.NextInt(), std::string(texts.NextText())};
  return labels;
}

absl::StatusOr<MetricTree> ToTree(const Json& whole, OpenedFile& file) {
  const Json& json = whole.at("vertices");
  LongList names = file.Take(json.at("name"));
  LongList parents = file.Take(json.at("parent"), names.size());
  LongList lengths = file.Take(json.at("length"), names.size());
  std::vector<MetricTree::Vertex> vertices;
  vertices.reserve(names.size());
  while (vertices.size() < names.size()) {
    ASSIGN_OR_RETURN(Rational length, Rational::Parse(lengths.NextText()));
    vertices.push_back({parents.NextInt(), std::move(length), std::string(names.NextText())});
  }
  return MetricTree::CreateLabelled(std::move(vertices), ToLabels(whole, file));
}

absl::StatusOr<DigitTree> ToDiscs(const Json& json, const Field& field, OpenedFile& file) {
  LongList parents = file.Take(json.at("parent"));
  LongList digits = file.Take(json.at("digit"), parents.size());
  LongList radii = file.Take(json.at("radius"), parents.size());
  std::vector<DigitTree::Node> nodes;
  nodes.reserve(parents.size());
  while (nodes.size() < parents.size()) {
    ASSIGN_OR_RETURN(Rational radius, Rational::Parse(radii.NextText()));
    nodes.push_back({parents.NextInt(), digits.NextUnsigned(), std::move(radius)});
  }
  return DigitTree::Create(field, std::move(nodes));
}

Json DiscsToJson(const DigitTree& discs, FileSaver& saver) {
  return {{"parent", saver.Integers(discs.size(), [&](int i) { return discs.node(i).parent; })},
          {"digit", saver.Integers(discs.size(), [&](int i) { return discs.node(i).digit; })},
          {"radius",
           saver.Texts(discs.size(), [&](int i) { return discs.node(i).radius.ToString(); })}};
}

std::vector<int> TakeInts(const Json& json, OpenedFile& file) {
  LongList list = file.Take(json);
  std::vector<int> numbers(list.size());
  for (int& number : numbers) number = list.NextInt();
  return numbers;
}

}  // namespace

Json ToJson(const Embedding& embedding, FileSaver& saver, Json json) {
  const MetricTree& tree = embedding.tree();
  const auto set_coordinate = [&](Json& entry, const Embedding::Coordinate& own) {
    entry["vertices"]["disc"] = saver.Integers(tree.size(), [&own](int v) { return own.nodes[v]; });
    entry["discs"] = DiscsToJson(own.discs, saver);
  };
  SetField(json, embedding.field());
  json["scale"] = embedding.scale().ToString();
  if (!embedding.is_tree()) json["norm"] = "inf";
  json["vertices"]["name"] = saver.Texts(tree.size(), [&](int v) { return tree.name(v); });
  if (embedding.is_tree()) {
    json["vertices"]["parent"] = saver.Integers(tree.size(), [&](int v) { return tree.parent(v); });
    json["vertices"]["length"] =
        saver.Texts(tree.size(), [&](int v) { return tree.length(v).ToString(); });
    set_coordinate(json, embedding.coordinate(0));
  }
  if (const int count = static_cast<int>(tree.labels().size()); count > 0) {
    json["labels"] = {
        {"vertex", saver.Integers(count, [&](int i) { return tree.labels()[i].vertex; })},
        {"text", saver.Texts(count, [&](int i) { return tree.labels()[i].text; })}};
  }
  for (int k = 0; k < embedding.dimension() && !embedding.is_tree(); ++k)
    set_coordinate(json["coordinates"].emplace_back(), embedding.coordinate(k));
  return json;
}

absl::StatusOr<Embedding> ToEmbedding(const Json& json, OpenedFile& file) {
  ASSIGN_OR_RETURN(const Field field, ToField(json));
  ASSIGN_OR_RETURN(Rational scale, Rational::Parse(ToText(json.at("scale"))));
  if (!json.contains("coordinates")) {
    ASSIGN_OR_RETURN(MetricTree tree, ToTree(json, file));
    ASSIGN_OR_RETURN(DigitTree discs, ToDiscs(json.at("discs"), field, file));
    return Embedding::Create(std::move(tree), std::move(discs),
                             TakeInts(json.at("vertices").at("disc"), file), std::move(scale));
  }
  if (ToText(json.at("norm")) != "inf") return BadInput("its norm is not \"inf\"");
  LongList list = file.Take(json.at("vertices").at("name"));
  std::vector<std::string> names(list.size());
  for (std::string& name : names) name = std::string(list.NextText());
  std::vector<Embedding::Coordinate> coordinates;
  for (const Json& entry : ToArray(json.at("coordinates"))) {
    ASSIGN_OR_RETURN(DigitTree discs, ToDiscs(entry.at("discs"), field, file));
    coordinates.push_back({std::move(discs), TakeInts(entry.at("vertices").at("disc"), file)});
  }
  std::vector<int> pieces;
  if (json.at("vertices").contains("piece"))
    pieces = TakeInts(json.at("vertices").at("piece"), file);
  return Embedding::OfCoordinates(std::move(names), std::move(coordinates), std::move(scale),
                                  ToLabels(json, file), std::move(pieces));
}

}  // namespace polydisc::internal
