#include "tools/cli/commands.h"

namespace polydisc::tools {

Command Program() {
  return {"polydisc",
          "Exact optimisation and learning on non-Archimedean polydisc spaces.",
          "polydisc minimize --field Q_2 '|x^2 - 17|'",
          {},
          nullptr,
          {FieldCommand(),
           EvalCommand(),
           MinimizeCommand(),
           RootsCommand(),
           SolveCommand(),
           EmbedCommand(),
           DistanceCommand(),
           DiscsCommand(),
           NearestCommand(),
           MeanCommand(),
           RegressCommand(),
           ClassifyCommand(),
           PredictCommand(),
           AncestorsCommand(),
           ExperimentCommand(),
           PlotCommand(),
           {"completion",
            "Print the completions for bash",
            "source <(polydisc completion)",
            {},
            [](const Arguments&) { return BashCompletion(Program()); }}}};
}

}  // namespace polydisc::tools
