// What `regress` prints.

#ifndef POLYDISC_TOOLS_CLI_REGRESS_REPORT_H_
#define POLYDISC_TOOLS_CLI_REGRESS_REPORT_H_

#include <string>
#include <vector>

#include "learn/model.h"
#include "tools/cli/command.h"

namespace polydisc::tools {

// `parameters` are those of a formula, or else the monomials that they multiply.
std::string RegressReport(const Arguments& arguments, const DataTable& table,
                          const ModelColumns& saved, const std::vector<std::string>& parameters,
                          const ValidatedRegression& validated, int rows_left_out);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_REGRESS_REPORT_H_
