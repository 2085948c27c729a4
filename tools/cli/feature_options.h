// Decides what each column of a table is to `classify`, and reads it as that.

#ifndef POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_
#define POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "learn/data_table.h"
#include "learn/disc_model.h"
#include "tools/cli/command.h"
#include "tools/cli/report_json.h"

namespace polydisc::tools {

// --real, --categorical and --tags.
Options KindOptions();

struct FeatureTable {
  // Those without gaps, unless a TraitModel is to sum them out.
  DataTable rows;

  std::vector<Feature> features = {};
  std::vector<std::string> headers = {};

  // Whether they are for a TraitModel.
  bool takes_gaps = false;

  // The hierarchy of the target, if it has one.
  std::optional<Embedding> class_tree = std::nullopt;

  // How the hierarchy of each column was read.
  Json readings = Json::object();
};

absl::StatusOr<FeatureTable> FeaturesOf(const Arguments& arguments, const DataTable& table,
                                        int target);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_FEATURE_OPTIONS_H_
