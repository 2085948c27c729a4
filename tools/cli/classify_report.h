// What `classify` says of a fit.

#ifndef POLYDISC_TOOLS_CLI_CLASSIFY_REPORT_H_
#define POLYDISC_TOOLS_CLI_CLASSIFY_REPORT_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "learn/classify.h"
#include "tools/cli/command.h"
#include "tools/cli/report_json.h"

namespace polydisc::tools {

struct Training {
  const Arguments& arguments;
  DataTable table;  // Loses the rows with gaps, once the inputs are known.
  int target;
  int folds;
  std::vector<int> labels = {};
  ModelColumns columns = {};

  std::optional<Model> model = std::nullopt;
  Classification::Scores score = {};  // Accuracy, or R^2.
  std::optional<Classification::Scores> distance = std::nullopt;
  std::optional<double> regularization = std::nullopt;
  double deviation = 0;
  std::vector<double> variance_shares = {};
  std::set<std::string> logarithms = {};  // The headers of the columns that are fitted so.
  std::optional<TraitFit> effects = std::nullopt;
  Json readings = Json::object();
  int rows_left_out = 0;
};

std::string ClassifyJson(const Training& training);
std::string ClassifyReport(const Training& training);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_CLASSIFY_REPORT_H_
