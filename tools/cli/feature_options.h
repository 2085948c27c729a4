// Decides what each column of a table is to `classify`, and reads it as that.

#ifndef POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "learn/data_table.h"
#include "learn/disc_model.h"
#include "tools/cli/command.h"
#include "tools/cli/report_json.h"

namespace polydisc::tools {

// --real and --categorical.
Options KindOptions();

struct FeatureTable {
  // Those without gaps.
  DataTable rows;

  // A column of an embedding in several dimensions has a feature for each, all with its header.
  std::vector<Feature> features = {};
  std::vector<std::string> headers = {};

  // How the hierarchy of each column was read.
  Json readings = Json::object();
};

absl::StatusOr<FeatureTable> FeaturesOf(const Arguments& arguments, const DataTable& table,
                                        int target);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_
