// ancestors: a model's estimate at every vertex of its tree, as a table and as a picture.

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "field/status_macros.h"
#include "learn/model.h"
#include "tools/cli/commands.h"
#include "tools/cli/markup.h"
#include "tools/cli/report_json.h"
#include "tools/cli/search_options.h"
#include "tools/plot/pictures.h"

namespace polydisc::tools {
namespace {

absl::StatusOr<std::string> RunAncestors(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Model model, Model::Open(arguments.Text("MODEL")));
  const std::vector<std::string>& classes = model.columns().classes;
  PredictOptions options;
  if (classes.empty() || arguments.Has("--interval"))
    options.interval = arguments.Number("--interval").value_or(Rational(95, 100)).ToDouble();
  ASSIGN_OR_RETURN(const Model::Ancestors found, model.PredictVertices(options));
  const MetricTree& tree = found.tree->tree();
  std::string text = classes.empty() ? "vertex,parent,name,prediction,lower,upper"
                                     : "vertex,parent,name,prediction";
  for (const std::string& name : classes)
    absl::StrAppend(&text, ",", CsvText("probability_" + name));
  Json list = Json::array();
  for (size_t i = 0; i < found.vertices.size(); ++i) {
    const int v = found.vertices[i];
    const std::string& prediction = found.predictions.targets[0][i];
    const std::vector<double> numbers = classes.empty()
                                            ? std::vector{found.predictions.intervals[i]->lower,
                                                          found.predictions.intervals[i]->upper}
                                            : found.predictions.probabilities[i];
    if (arguments.Has("--json")) {
      list.push_back({{"vertex", v},
                      {"parent", tree.parent(v)},
                      {"name", found.names[i]},
                      {"prediction", prediction}});
      list.back().update(classes.empty() ? Json{{"lower", numbers[0]}, {"upper", numbers[1]}}
                                         : Json{{"probabilities", numbers}});
      continue;
    }
    absl::StrAppend(&text, "\n", v, ",", v == 0 ? "" : absl::StrCat(tree.parent(v)), ",",
                    CsvText(found.names[i]), ",",
                    (classes.empty() ? CsvValue : CsvText)(prediction));
    for (const double x : numbers)
      absl::StrAppendFormat(&text, ",%.*g", classes.empty() ? 9 : 4, x);
  }
  text = arguments.Has("--json") ? Dump({{"classes", classes}, {"vertices", list}}) : text + "\n";
  if (arguments.Has("--svg")) {
    ASSIGN_OR_RETURN(const TreePicture picture, PictureOfAncestors(model.columns(), found));
    text = picture.Draw();
  }
  RETURN_IF_ERROR(WriteOrPrint(arguments.Text("-o", "-"), text));
  return "";
}

}  // namespace

Command AncestorsCommand() {
  return {"ancestors",
          "Estimate a trait or a class at every vertex of a model's tree",
          "polydisc ancestors model.json --svg -o ancestors.svg",
          {Option::Input("MODEL", "A file that classify saved, with one tree").Required(),
           Option::Number("--interval", "The probability of a trait's interval; 0.95 by default"),
           Option::Switch("--svg", "Draw the tree, coloured by the estimate"),
           Option::Output("Write there, not to stdout"), JsonOption()},
          RunAncestors};
}

}  // namespace polydisc::tools
