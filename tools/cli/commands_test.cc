#include <gtest/gtest.h>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tools/cli/report_json.h"
#include "tools/cli/shell_testing.h"

namespace polydisc::tools {

namespace {

Json Ask(const Shell& shell, const std::string& command) {
  return Json::parse(shell.Out("polydisc " + command + " --json"));
}

TEST(CommandLine, BadInputExitsWithTwoAndNamesTheCause) {
  const Shell shell;
  shell.Write("bad.csv", "x,y\n1,2\n\n2,three\n");
  shell.Write("bare.csv", "1,2\n3,4\n");
  shell.Write("dash.csv", "x,y\n1,2\n-,3\n2,5\n");
  shell.Write("yak.csv", "species,diet\nwolf,meat\nyak,grass\n");
  for (const auto& [command, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "minimize"},
           {"minimise", "unexpected 'minimise'"},
           {"eval --field Q_2 '|x|'", "--at is missing"},
           {"eval --field Q_9x '|x|' --at 0", "--field"},
           {"eval --field Q_2 '|x + y|' --at 0,1,2", "3"},
           {"eval --field Q_2 '|x +* y|' --at 0", "column 5"},
           {"minimize --field Q_2 '|x|' --stepz 3", "--steps"},
           {"minimize --field Q_2 '|x|' --steps -1", "whole number"},
           {"minimize --field Q_2 '|x|' --method ucb", "flat-ucb"},
           {"minimize --field 'Q((t))' '|x|'", "residue field"},
           {"minimize --field Q_2 '|(x + y + z + 1)^900|'", "limit"},
           {"roots --field Q_2 x - 1", "quotes"},
           {"regress --field Q_3 bad.csv --target y", "line 4, column 'y'"},
           {"mean --field Q_3 bare.csv", "header"},
           {"classify yak.csv --target diet --hierarchy species=testdata/animals.csv --strict",
            "line 3, column 'species': the tree has no 'yak'"},
           {"classify yak.csv --target diet", "--hierarchy"},
           {"classify dash.csv --target y --trait", "line 3, column 'x': '-' stands among"},
           {"predict testdata/model-v1-trait.json yak.csv --interval 0.9", "fitted again"},
           {"predict testdata/model-v1-hierarchy.json yak.csv --interval 0.9", "trait"},
           {"distance testdata/apes.nwk human Gor", "'gorilla'"},
           {"embed testdata", "directory"},
           {"plot landscape --field Q_409 '|x|' --depth 3", "limit"},
           {"experiment --shard 2/2", "i/n"}}) {
    const Finished finished = shell.Run("polydisc " + command);
    EXPECT_EQ(finished.code, 2) << command;
    EXPECT_EQ(finished.out, "") << command;
    EXPECT_TRUE(absl::StrContains(finished.err, words)) << command << ": " << finished.err;
  }
}

TEST(CommandLine, ReadsGzipEverywhereAndLimitsWhatComesOut) {
  const Shell shell;
  EXPECT_EQ(shell.Out("gzip -c testdata/apes.nwk | polydisc distance - human chimp"), "13\n");
  EXPECT_EQ(shell.Out("gzip testdata/model-v1-regression.json; "
                      "{ echo v,u | gzip; echo 1,100 | gzip; } >t.gz; "
                      "polydisc predict testdata/model-v1-regression.json.gz t.gz"),
            "v,u,prediction\n1,100,152\n");
  const Finished finished = shell.Run(
      "head -c 9M /dev/zero | tr '\\0' a | gzip >one; for i in {1..120}; do cat one; done | "
      "polydisc embed -");
  EXPECT_EQ(finished.code, 2);
  EXPECT_TRUE(absl::StrContains(finished.err, "limit")) << finished.err;
}

TEST(CommandLine, EachExampleInTheHelpRuns) {
  const Shell shell;
  shell.Out(
      "cp testdata/{apes.nwk,rows.csv} . && cp rows.csv points.csv && cp testdata/diets.csv "
      "animals.csv && cp testdata/animals.csv tree.nwk && cp testdata/new_species.csv new.csv && "
      "cp testdata/experiment-v1.json results.json");
  for (const std::string command : {"",
                                    "eval",
                                    "minimize",
                                    "roots",
                                    "embed",
                                    "distance",
                                    "discs",
                                    "nearest",
                                    "mean",
                                    "regress",
                                    "classify",
                                    "predict",
                                    "completion",
                                    "plot",
                                    "plot landscape",
                                    "plot hull",
                                    "plot geodesic",
                                    "plot search",
                                    "plot trajectory",
                                    "plot curves",
                                    "plot ranks",
                                    "plot embedding"}) {
    const std::vector<std::string> parts =
        absl::StrSplit(shell.Out("polydisc " + command + " --help"), "Example:\n");
    ASSERT_EQ(parts.size(), 2U) << command;
    EXPECT_TRUE(absl::StrContains(parts[1], "polydisc " + command));
    const Finished finished = shell.Run(parts[1]);
    EXPECT_EQ(finished.code, 0) << parts[1] << finished.err;
  }
}

// The sanitizers reserve more address space than the limit allows.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST(CommandLine, SaysWhenGmpRunsOutOfMemory) {
  const Finished finished = Shell().Run(
      "ulimit -v 400000; polydisc eval --field Q_2 --at 3 "
      "\"|$(printf '(2^10000)^800*x^%d + ' $(seq 450))1|\"");
  EXPECT_EQ(finished.code, 1);
  EXPECT_EQ(finished.err, "polydisc: out of memory\n");
}
#endif

TEST(CommandLine, CompletesCommandsFlagsAndChoices) {
  const Shell shell;
  const auto complete = [&](const std::string& words) {
    return shell.Out(
        "source <(polydisc completion); COMP_WORDS=(polydisc " + words +
        "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _polydisc; echo -n ${COMPREPLY[*]}");
  };
  EXPECT_EQ(complete("mi"), "minimize");
  EXPECT_EQ(complete("plot tr"), "trajectory");
  EXPECT_EQ(complete("minimize --field Q_2 --prec"), "--precision");
  EXPECT_EQ(complete("minimize --method d"), "doo dag-mcts");
  EXPECT_EQ(complete("experiment sums bra"), "branching");
}

TEST(Objectives, ComeFromArgumentsFilesAndStdin) {
  const Shell shell;
  shell.Write("loss.txt", "\xEF\xBB\xBF|2x**2 \u2212 18|\r\n");
  EXPECT_EQ(shell.Out("polydisc eval --field Q_2 @loss.txt --at 1"), "1/16 (0.0625)\n");
  EXPECT_EQ(shell.Out("polydisc eval --field Q_2 - --at -1 <loss.txt"), "1/16 (0.0625)\n");
  EXPECT_EQ(Ask(shell, "roots --field Q_2 '-x + 1/3'")["roots"][0]["center"], "1/3");
  EXPECT_EQ(shell.Out("here=$PWD; cd /; BUILD_WORKING_DIRECTORY=$here polydisc eval --field Q_2 "
                      "@loss.txt --at 3"),
            "0\n");
}

TEST(Objectives, AnIrrationalValueHasANullKey) {
  const Shell shell;
  const Json json = Ask(shell, "eval --field 'F_2((t))' '|x|' --at t");
  EXPECT_TRUE(json["value"].is_null());
  EXPECT_NEAR(json["value_float"].get<double>(), 0.367879, 1e-6);
  EXPECT_EQ(Ask(shell, "eval --field 'F_2((t))' --base 2 '|x|' --at t")["value"], "1/2");
  EXPECT_EQ(Ask(shell, "eval --field Q_2 'val(x)' --at 0")["value"], "inf");
}

TEST(Minimize, AnInterruptGivesTheBestAnswerSoFar) {
  const Shell shell;
  // The signal is sent once the process has a handler for it, which is bit 2 of SigCgt.
  const Json json = Json::parse(
      shell.Out("polydisc minimize --field Q_2 '|x^2 - 17|' --method mcts --steps 1000 "
                "--simulations 100000000 --memory-limit 8 --json & "
                "until [[ $(</proc/$!/comm) == polydisc ]] && (( 0x$(sed -n 's/^SigCgt:\\s*//p' "
                "/proc/$!/status) & 2 )); do sleep 0.01; done; kill -INT $!; wait $!"));
  EXPECT_TRUE(json["stopped_by"].is_string());
  EXPECT_EQ(json["minimizer"].size(), 1U);
}

TEST(Tables, GiveTheSameResultHoweverTheyWereSaved) {
  const Shell shell;
  const std::string clean = Ask(shell, "regress --field Q_3 testdata/rows.csv --target y")["loss"];
  for (const std::string filter :
       {"sed 's/$/\\r/'", "iconv -t UTF-16", "sed '1s/^/\\xEF\\xBB\\xBF/'", "tr ',.' ';,'",
        "tr , '\\t'", "sed 's/,/ , /g;G'", "sed '1s/^/Caf\\xE9 survey\\n/'", "tr uvy UVY",
        "sed '1i```csv\n$a```'", "sed 's/$/,,/'"}) {
    const Json json = Json::parse(shell.Out(
        filter + " <testdata/rows.csv | polydisc regress --field Q_3 - --target y --json"));
    EXPECT_EQ(json["loss"], clean) << filter;
    EXPECT_EQ(json["coefficients"], Json({"3/2", "1/2"})) << filter;
  }
}

TEST(Trees, AreNotMisread) {
  const Shell shell;
  const auto distance = [&](const std::string& tree, const std::string& names) {
    shell.Write("tree", tree);
    return shell.Out("polydisc distance tree " + names);
  };
  EXPECT_EQ(
      distance(
          "#NEXUS\nbegin taxa; title T1; taxlabels A B C; end; begin taxa; title T2; taxlabels C B "
          "A; end;\nbegin trees; link taxa = T1; tree t = ((1:1,2:2):1,3:4); end;",
          "A B"),
      "3\n");
  EXPECT_EQ(distance("id,parent_id,name\n1,,root\n2,1.0,A\n4,2.0,C\n", "4 2"), "1\n");
  EXPECT_EQ(distance("id,name,parent\n1,root,\n2,A,root\n4,C,A\n", "C root"), "2\n");
  EXPECT_EQ(distance(",Kingdom,Genus\nASV1,K,G\nASV2,K,H\n", "ASV1 ASV2"), "4\n");
  EXPECT_EQ(distance("level1,level2,level7\na,b,c\na,b,d\n", "c d"), "2\n");
  shell.Write("ultrametric.csv", ",A,B,C\nA,0,2,6\nB,2,0,6\nC,6,6,0\n");
  EXPECT_EQ(Ask(shell, "discs ultrametric.csv --points")["vertices"].size(), 3U);
  shell.Write("rounded.phy", "4\na\nb 3\nc 5.001 6\nd 6 7 7\n");
  EXPECT_TRUE(absl::StrContains(shell.Run("polydisc embed rounded.phy").err, "differ by 0.001"));
  EXPECT_TRUE(absl::StrContains(
      shell.Run("polydisc embed rounded.phy --tolerance 0.002 -o e.json").out, "at most 0.001"));
  EXPECT_EQ(shell.Out("polydisc distance e.json a d"), "6\n");
}

TEST(Objectives, AreNotMisread) {
  const Shell shell;
  EXPECT_EQ(Ask(shell, "minimize --field Q_2 '|x[0] - 3| + |x[1] - 5|'")["loss"], "0");
  for (const std::string text : {"|x - 1_000|", "|x - 0x10|", "|x - 1|\n|x - 2|", "|x + O(5^3)|"})
    EXPECT_EQ(shell.Run("polydisc eval --field Q_2 --at 0 '" + text + "'").code, 2) << text;
  EXPECT_TRUE(
      absl::StrContains(shell.Run("polydisc eval --field Q_2 --at 0 '|xy| + |x - p|'").err, "x*y"));
}

TEST(Mean, TakesATableOfDiscs) {
  EXPECT_EQ(Shell().Out("printf 'x\\nB(0,1)\\nB(0,3)\\n' | polydisc mean --field Q_2 -"),
            "x = B(0,2)\nloss 2\n");
}

TEST(Regress, FitsSeveralTargetsAndPredictsThem) {
  const Shell shell;
  shell.Write("two.csv", "x,a,b\n0,1,0\n1,2,-3\n2,5,-6\n3,10,-9\n");
  shell.Out("polydisc regress --field Q_5 two.csv --target a --target b --degree 2 -o m.json");
  EXPECT_EQ(shell.Out("printf 'x\\n1/2\\n' | polydisc predict m.json -"),
            "x,prediction,prediction_b\n1/2,5/4,-3/2\n");
}

TEST(Names, StayTextInCsvAndSvg) {
  const Shell shell;
  shell.Write("t.nwk", "('=1+1':1,'<script>&':2,'a,\"b\"':3);");
  EXPECT_EQ(shell.Out("polydisc nearest t.nwk 'a,\"b\"'"), "name,distance\n'=1+1,4\n<script>&,5\n");
  EXPECT_TRUE(absl::StrContains(shell.Out("polydisc discs t.nwk"), ",\"a,\"\"b\"\"\","));
  const std::string svg = shell.Out("polydisc plot embedding t.nwk");
  EXPECT_TRUE(absl::StrContains(svg, "&lt;script&gt;&amp;"));
  EXPECT_FALSE(absl::StrContains(svg, "<script"));
}

TEST(Embed, ExtendsItsOwnFileAndKeepsTheDiscs) {
  const Shell shell;
  const std::string before = shell.Out(
      "polydisc embed testdata/apes.nwk -o e.json >/dev/null && polydisc discs e.json human gibbon "
      "| cut -d, -f5-");
  shell.Out(
      "sed 's/chimp:6.5/(chimp:2,bonobo:2):4.5/' testdata/apes.nwk | polydisc embed - --extend "
      "e.json -o e.json");
  EXPECT_EQ(shell.Out("polydisc discs e.json human gibbon | cut -d, -f5-"), before);
  EXPECT_EQ(shell.Out("polydisc distance e.json bonobo human"), "13\n");
}

TEST(AFittedEmbedding, ServesEveryCommand) {
  const Shell shell;
  const Json report = Ask(shell, "embed testdata/pets.csv --dimension 3 -o e.json");
  EXPECT_LT(report["distortion"]["mean"],
            Ask(shell, "embed testdata/pets.csv --first-parent")["distortion"]["mean"]);
  EXPECT_EQ(Ask(shell, "distance e.json dog cat")["coordinate_distances"][0].size(), 3U);
  EXPECT_EQ(Ask(shell, "discs e.json dog")["vertices"][0]["polydisc"].size(), 3U);
  EXPECT_EQ(Ask(shell, "nearest e.json wolf")["nearest"][0]["name"], "canine");
  shell.Write("kept.csv", "name,kept\ndog,yes\ndog,yes\ndog,yes\nparrot,yes\nwolf,no\neagle,no\n");
  EXPECT_EQ(Ask(shell, "mean kept.csv --hierarchy name=e.json --power 1")["name"], "dog");
  EXPECT_EQ(
      Ask(shell, "classify kept.csv --target kept --hierarchy name=e.json -o m.json")["inputs"],
      Json({"name"}));
  EXPECT_EQ(shell.Out("printf 'name\\ndog\\n' | polydisc predict m.json -"),
            "name,prediction\ndog,yes\n");
  EXPECT_TRUE(absl::StrContains(shell.Out("polydisc plot embedding e.json"), "coordinate 3"));
  shell.Out("printf 'child,parent\\npuppy,dog\\n' | polydisc embed - --extend e.json -o e.json");
  EXPECT_EQ(shell.Out("polydisc distance e.json puppy dog"), "1\n");
}

TEST(Plot, DrawsADagWithOneNodeForEachPolydisc) {
  const Shell shell;
  const std::string plot =
      "polydisc plot search --field Q_2 '|x - 1| + |y - 2|' --simulations 60 --method ";
  const std::string repeats = " | grep -o '<title>B[^:]*' | sort | uniq -d | wc -l";
  EXPECT_NE(shell.Out(plot + "mcts" + repeats), "0\n");
  EXPECT_EQ(shell.Out(plot + "dag-mcts" + repeats), "0\n");
}

}  // namespace

}  // namespace polydisc::tools
