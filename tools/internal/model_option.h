#ifndef POLYDISC_TOOLS_INTERNAL_MODEL_OPTION_H_
#define POLYDISC_TOOLS_INTERNAL_MODEL_OPTION_H_

#include <string>
#include <vector>

#include "learn/regression.h"
#include "tools/internal/command.h"

namespace polydisc::tools {

// A polynomial model, with the name of each input and then of each parameter.
struct NamedModel {
  ParametricModel model;
  std::vector<std::string> names;
};

// The polynomial of --formula, whose variables other than the inputs are its parameters, or else
// the general polynomial of --degree.
Options ModelOptions(int default_degree);
absl::StatusOr<NamedModel> ModelOf(const Arguments& arguments, const Field& field,
                                   const std::vector<std::string>& inputs, int default_degree);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_INTERNAL_MODEL_OPTION_H_
