// The commands of `polydisc`. docs/reference.md describes them.

#ifndef POLYDISC_TOOLS_CLI_COMMANDS_H_
#define POLYDISC_TOOLS_CLI_COMMANDS_H_

#include "tools/cli/command.h"

namespace polydisc::tools {

// All of those below.
Command Program();

Command EvalCommand();
Command MinimizeCommand();
Command FieldCommand();
Command RootsCommand();
Command SolveCommand();
Command EmbedCommand();
Command DistanceCommand();
Command DiscsCommand();
Command NearestCommand();
Command MeanCommand();
Command RegressCommand();
Command ClassifyCommand();
Command PredictCommand();
Command AncestorsCommand();
Command ExperimentCommand();
Command PlotCommand();

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_COMMANDS_H_
