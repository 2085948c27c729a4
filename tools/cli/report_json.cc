#include "tools/cli/report_json.h"

#include "tools/cli/terminal.h"

namespace polydisc::tools {

std::string DumpWithNotes(Json json) {
  json["notes"] = TakeRemarks();
  return Dump(json);
}

Json ToJson(const Disc& disc) {
  Json json = {{"center", disc.ShortCenter().ToString()}, {"valuative_radius", nullptr}};
  if (disc.radius().has_valuation()) {
    json["valuative_radius"] = disc.valuative_radius().ToString();
  } else {
    json["absolute_radius"] = disc.absolute_radius().ToString();
  }
  return json;
}

Json ToJson(const Polydisc& polydisc) {
  Json json = Json::array();
  for (const Disc& disc : polydisc) json.push_back(ToJson(disc));
  return json;
}

void SetReal(Json& json, const std::string& key, const std::optional<Real>& x) {
  json[key] = x && (x->is_rational() || !x->is_finite()) ? Json(x->ToString()) : Json();
  json[key + "_float"] = x ? Json(x->ToDouble()) : Json();
  json[key + "_text"] = x ? Json(x->is_rational() ? x->ToDecimal() : x->ToString()) : Json();
}

}  // namespace polydisc::tools
