// What each flag does. A flag without an entry here fails the last test.

#include <gtest/gtest.h>

#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "tools/cli/commands.h"
#include "tools/cli/shell_testing.h"

namespace polydisc::tools {

namespace {

// The script prints `with` when $flag stands for the flag and its value. Without them, it does not.
struct Effect {
  std::string flag;
  std::string value;
  std::string script;
  std::string with;
};

std::vector<Effect> Effects() {
  const std::string minimize = "polydisc minimize --field Q_2 $flag ";
  const std::string descend = minimize + "'|x^2 - 17| + |x*y - 3|' --precision 6 --method ";
  const std::string regress = "polydisc regress --field Q_3 testdata/rows.csv --target y $flag";
  const std::string trait =
      "polydisc classify --trait --target lifespan --hierarchy species=testdata/animals.csv $flag ";
  const std::string classify =
      "polydisc classify testdata/parity.csv --target class --field Q_2 $flag";
  const std::string threshold = classify + " --model threshold --precision 4 -o -";
  const std::string gaps = "printf 'x\\n-9\\n-9\\n4\\n' | polydisc mean --field Q_2 - $flag";
  const std::string embed = "polydisc embed $flag ";
  const std::string apes = embed + "testdata/apes.nwk";
  const std::string search = "polydisc plot search --field Q_2 '|x - 1|' $flag";
  const std::string landscape = "polydisc plot landscape --field Q_2 '|x - 1|' $flag";
  const std::string experiment = "polydisc experiment interpolation --samples 1 $flag";
  return {
      {"--field", "Q_3", "polydisc eval '|x|' --at 6 $flag", "1/3"},
      {"--base", "2", "polydisc eval --field 'F_3((t))' '|x|' --at t $flag", "1/2"},
      {"--at", "'B(0,3)'", "polydisc eval --field Q_2 '|x|' $flag", "1/8"},
      {"--variables", "y,x", "polydisc eval --field Q_2 '|x|^2 + |y|' --at 1,2 $flag", "5/4"},
      {"--json", "", "polydisc eval --field Q_2 '|x|' --at 2 $flag", R"("value": "1/2")"},

      {"--method", "best-first", minimize + "'|x - 5|'", "x in B(5,20)"},
      {"--start", "'B(0,1)'", minimize + "'|x - 5|'", "1, proven over B(0,1)"},
      {"--precision", "3", minimize + "'|x - 5|' --method best-first", "x in B(5,3)"},
      {"--steps", "2", minimize + "'|x - 5|' --method best-first", "x in B(1,2)"},
      {"--degree", "2",
       minimize + "'|x - 1| + |y - 1|' --method best-first --steps 1 | tr -d ' \\n'",
       "xinB(1,1)yinB(1,1)"},
      {"--time-limit", "0", descend + "mcts", "time limit"},
      {"--node-limit", "5", descend + "mcts", "node limit"},
      {"--memory-limit", "1", minimize + "'|x^2 - 17| + |x*y - 3|' --method doo --steps 20000",
       "memory limit"},
      {"--simulations", "1", minimize + "'|x - 5|' --method mcts --steps 1", ", 1 evaluation"},
      {"--ties", "first", minimize + "'|x^2 + x + 1|' --method best-first", "x in B(0,20)"},
      {"--metric", "hyperbolic", "polydisc plot geodesic --field Q_2 'B(0,1)' 'B(1,2)' $flag",
       "Geodesic of d_H"},

      {"--everywhere", "", "polydisc solve 'x^2 + y^2 = 3' $flag", "insoluble at 2, 3;"},
      {"--projective", "", "polydisc solve --field Q_3 'x^2 + y^2' $flag", "insoluble"},
      {"--all", "", "polydisc solve --field Q_5 'x^2 + 1' $flag", "2 solutions, and there is no"},
      {"--batch", "-",
       "printf '# Two.\\nx^2 = 2\\n\\nx = 1; y = 2' | polydisc solve --field Q_5 $flag",
       "2: insoluble; unknowns: x\n4: soluble; x = 1, y = 2\n"},

      {"--checkpoint", "c.json",
       "polydisc minimize --field Q_4 @testdata/quadrics.txt $flag; cat c.json; rm -f c.json",
       "polydisc-checkpoint"},

      {"--target", "u", "polydisc regress --field Q_3 testdata/rows.csv $flag", "u = "},
      {"--columns", "v", regress + " --json | tr -d ' \\n'", R"("terms":["v"])"},
      {"--power", "1", regress, "82/81"},
      {"--cell-precision", "2",
       "printf 'x,y\\n0,10\\n1,21\\n' | polydisc regress --field Q_3 - --target y $flag",
       "y = 2*x + 1\n"},
      {"--tags", "tags", "polydisc regress --field Q_5 testdata/products.csv --target shelf $flag",
       "[tags=sock]"},
      {"--price", "3/2", regress, "price        3/2"},
      {"--categorical", "u", regress, "[u=1]"},
      {"--folds", "3", regress, "where the best constant has"},
      {"--gp", "", "polydisc roots --field Q_5 'x = 2 + O(5^3)' $flag", "roots = [2 + O(5^3)];"},
      {"--no-intercept", "", regress + " --json", R"("intercept": "0")"},
      {"--formula", "'a*u + b*v + a'", regress, "b = 1/2"},
      {"--search-degree", "4", regress + " --method best-first", "number of variables, 3, not 4"},
      {"--weights", "w",
       "printf 'x,w\\n0,1\\n1,5\\n' | polydisc mean --field Q_2 - --columns x $flag", "x = 1\n"},

      {"--hierarchy", "species=testdata/animals.csv",
       "polydisc classify testdata/diets.csv --target diet $flag", "accuracy 100.0%"},
      {"--trait", "", "polydisc classify testdata/rows.csv --target y --field Q_3 $flag", "R^2"},
      {"--lambda", "0.375", trait + "testdata/lifespans.csv", "lambda 0.375"},
      {"--complete-rows", "", "sed '2s/,[^,]*,/,NA,/' testdata/lifespans.csv | " + trait + "-",
       "10 rows"},
      {"--keep-rows", "", trait + "testdata/lifespans.csv -o -", "residual"},
      {"--svg", "", "polydisc ancestors testdata/model-v4-trait.json $flag", "<svg"},
      {"--regularization", "0.375", classify, "regularisation   0.375"},
      {"--real", "u", "polydisc classify testdata/rows.csv --target y --field Q_3 --trait $flag",
       "'u': real"},
      {"--categorical", "u", "polydisc classify testdata/rows.csv --target y --trait $flag",
       "'u': categorical"},
      {"--missing", "-9", gaps, "x = 4\n"},
      {"--not-missing", "-999", "printf 'x\\n-999\\n' | polydisc mean --field Q_2 - $flag",
       "x = -999\n"},
      {"--absent", "mass,diet",
       "printf 'species,size\\nwolf,1\\n' | polydisc predict testdata/model-v4-trait.json - $flag",
       "wolf,1,"},
      {"--strict", "", "printf 'x\\n1\\nNA\\n' | polydisc mean --field Q_2 - $flag",
       "polydisc: stdin: line 3"},
      {"--interval", "0.9",
       "polydisc predict testdata/model-v2-trait.json testdata/lifespans.csv $flag",
       "prediction,lower,upper"},
      {"--model", "threshold", classify + " -o -", R"("kind":"threshold")"},
      {"--model", "linear",
       "polydisc classify testdata/checksums.csv --target valid --field Q_3 $flag",
       "a + 2*b + c = 4 mod 9"},
      {"--balanced", "",
       "polydisc classify testdata/diets.csv --target diet --categorical species $flag",
       "class  balanced accuracy 33.3%"},
      {"--confidence", "0.9999",
       "printf 'words,legs,coat\\nbarks,4,fur\\n' | polydisc predict "
       "testdata/model-v4-placing.json - $flag",
       "fur,animal"},
      {"--mu", "1/4", threshold, R"("mu":"1/4")"},
      {"--tau", "3", threshold, R"("tau":"3")"},
      {"--probabilities", "",
       "polydisc predict testdata/model-v1-hierarchy.json testdata/new_species.csv $flag",
       "probability_meat"},

      {"-o", "saved.json", apes + "; polydisc distance saved.json human chimp; rm -f saved.json",
       "13\n"},
      {"--scale", "2", apes, "over F_2((t)) at scale 2"},
      {"--rooted", "", "echo '(a:1,b:1,c:1);' | " + embed + "-", "over F_3((t))"},
      {"--extend", "testdata/embedding-v1.json", "echo '(a:1,b:1);' | " + embed + "-",
       "no vertex 'apes'"},
      {"--zero-negative", "", "echo '(a:1,b:-1);' | " + embed + "- -o - | polydisc distance - a b",
       "\n1\n"},
      {"--tolerance", "0.01", "printf '4\\na\\nb 3\\nc 5.001 6\\nd 6 7 7\\n' | " + embed + "-",
       "4 leaves"},
      {"--tree", "2", "echo '(a:1,b:1);(a:1,b:6);' | " + embed + "- -o - | polydisc distance - a b",
       "\n7\n"},
      {"--edge-columns", "u,v,km", "printf 'km,v,u\\n4,b,a\\n' | polydisc distance - a b $flag",
       "\n4\n"},
      {"--unweighted", "", "polydisc distance testdata/apes.nwk human chimp $flag", "2\n"},
      {"--closure", "", "printf 'a,b\\na,c\\nb,c\\n' | polydisc distance - a c $flag", "\n2\n"},
      {"--bipartite", "", "printf '1,1\\n1,2\\n' | " + embed + "- --dimension 1", "3 vertices"},
      {"--relations", "part_of",
       "printf '[Term]\\nid: a\\nrelationship: part_of b\\n' | " + embed + "-", "2 vertices"},
      {"--dimension", "1", embed + "testdata/square.csv", "in 1 dimension"},
      {"--ranks", "up,down", "printf 'up,down\\nx,a\\nx,b\\n' | " + embed + "-", "lineage table"},
      {"--first-parent", "", "polydisc distance testdata/pets.csv dog pet $flag", "\n4\n"},
      {"--join-roots", "", "printf 'child,parent\\na,\\nb,\\n' | polydisc distance - a b $flag",
       "\n2\n"},
      {"--missing-length", "5", "echo '(a:1,b);' | polydisc distance - a b $flag", "\n6\n"},
      {"--header", "", "printf 'elm fir\\na b\\n' | " + embed + "-", "2 vertices"},
      {"--no-header", "", "printf 'elm fir\\na b\\n' | " + embed + "-", "4 vertices"},
      {"--matrix", "adjacency",
       "printf ',a,b,c\\na,0,1,0\\nb,1,0,1\\nc,0,1,0\\n' | polydisc distance - a c $flag", "\n2\n"},
      {"--case", "keep", "printf 'child,parent\\na,r\\nA,r\\n' | polydisc distance - a A $flag",
       "\n2\n"},
      {"--encoding", "cp1251", "printf '(\\352:1,b:2);' | polydisc nearest - b $flag", "\u043a,3"},
      {"--rounds", "0",
       embed + "testdata/square.csv --dimension 1 -o - | cmp - <(polydisc embed "
               "testdata/square.csv --dimension 1 -o -)",
       "differ"},
      {"--newick", "-", "echo '(a:1,b:2)c;' | " + embed + "-", "(a:1,b:2)c;"},
      {"--near", "human", "polydisc plot embedding testdata/apes.nwk $flag", "coordinate 1"},
      {"--pairs", "-", "printf 'a,b\\nhuman,chimp\\n' | polydisc distance testdata/apes.nwk $flag",
       "human,chimp,13,Hominini"},
      {"--points", "", "polydisc discs testdata/apes.nwk human $flag", "human,F_2((t^(1/2))),0\n"},
      {"--count", "1", "polydisc nearest testdata/apes.nwk human $flag; echo end", "chimp,13\nend"},

      {"--csv", "", landscape, "node,parent,polydisc"},
      {"--depth", "1", landscape + " --csv | wc -l | sed 's/^/lines /'", "lines 4\n"},
      {"--color", "loss", search, ">loss (logarithmic)<"},
      {"--methods", "gradient,hoo", "polydisc plot curves --field Q_2 '|x - 1|' $flag", "gradient"},
      {"--table", "comparison/all", "polydisc plot ranks testdata/experiment-v1.json $flag",
       "--table takes one of"},
      {"--below", "Hominini",
       "polydisc plot embedding testdata/apes.nwk $flag | grep -c gibbon | sed 's/^/gibbons /'",
       "gibbons 0"},

      {"--samples", "2", "polydisc experiment examples $flag -o -", R"("samples":2,)"},
      {"--shard", "1/3", experiment + " -o part.json", "part.shard-1-of-3.json"},
      {"--tables", "stem", experiment + " >/dev/null; cat stem.tex; rm -f stem.*",
       "\\begin{tabular}"},
  };
}

// These steer a search or a split, so that any one outcome is chance. Each must change the outcome
// of its script, and do so repeatably.
std::vector<Effect> Influences() {
  const std::string tree =
      "polydisc minimize --field Q_3 '|x^2 - 7| + |x*y - 2| + |y^2 - x|' --method mcts "
      "--simulations 40 $flag";
  return {
      {"--seed", "2", "polydisc minimize --field Q_3 '|x|' --method random $flag", "x in B("},
      {"--exploration", "0", tree, "mcts"},
      {"--reward", "plain", tree, "mcts"},
      {"--final-child", "best", tree, "mcts"},
      {"--fresh-tree", "", tree, "mcts"},
      {"--folds", "2",
       "polydisc classify testdata/rows.csv --target y --field Q_3 --trait --json $flag",
       "cross_validated"},
  };
}

std::string Output(const Shell& shell, const Effect& effect, bool with_flag) {
  const Finished finished = shell.Run(absl::StrReplaceAll(
      effect.script, {{"$flag", with_flag ? effect.flag + " " + effect.value : ""}}));
  return finished.err + finished.out;
}

TEST(EachFlag, HasItsEffect) {
  const Shell shell;
  for (const Effect& effect : Effects()) {
    const std::string output = Output(shell, effect, true);
    EXPECT_TRUE(absl::StrContains(output, effect.with))
        << effect.flag << ": " << output.substr(0, 500);
    EXPECT_FALSE(absl::StrContains(Output(shell, effect, false), effect.with)) << effect.flag;
  }
  for (const Effect& effect : Influences()) {
    const std::string output = Output(shell, effect, true);
    EXPECT_TRUE(absl::StrContains(output, effect.with)) << effect.flag << ": " << output;
    EXPECT_EQ(output, Output(shell, effect, true)) << effect.flag;
    EXPECT_NE(output, Output(shell, effect, false)) << effect.flag;
  }
}

// The process is watched until it has that many threads, and has then not passed them.
TEST(Threads, SetsHowManyThereAre) {
  EXPECT_EQ(Shell().Out("polydisc experiment sums --samples 1000 --threads 5 >/dev/null 2>&1 & "
                        "count() { ls /proc/$1/task | wc -l; }; "
                        "while kill -0 $! && (($(count $!) < 5)); do sleep 0.01; done; "
                        "sleep 0.1; count $!; kill -9 $!"),
            "5\n");
}

void CollectFlags(const Command& command, std::set<std::string>& flags) {
  for (const Option& option : command.options) {
    if (option.name[0] == '-') flags.insert(option.name);
  }
  for (const Command& below : command.commands) CollectFlags(below, flags);
}

TEST(EachFlag, HasATest) {
  std::set<std::string> flags;
  CollectFlags(Program(), flags);
  std::set<std::string> tested = {"--threads"};
  for (const std::vector<Effect>& effects : {Effects(), Influences()}) {
    for (const Effect& effect : effects) tested.insert(effect.flag);
  }
  EXPECT_EQ(flags, tested);
}

TEST(Help, ListsACommandsOwnOptionsBeforeThoseOfItsSearch) {
  const std::string help = Shell().Out("polydisc classify --help");
  size_t position = 0;
  for (const char* words :
       {"--trait", "--seed", "The threshold model:", "--mu X", "The search:", "--time-limit"}) {
    position = help.find(words, position);
    ASSERT_NE(position, std::string::npos) << words;
  }
}

}  // namespace

}  // namespace polydisc::tools
