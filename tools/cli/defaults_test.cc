// What a user gets who gives no option, and does not read stderr: the right answer, or none.

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "tools/cli/shell_testing.h"

namespace polydisc::tools {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

Shell WithFiles() {
  Shell shell;
  shell.Write("t.nwk", "(((a:1,b:1):1,(c:1,d:1):1):1,(e:2,f:2):1);");
  shell.Write("forest.csv", "child,parent\nplant,\nanimal,\nash,plant\ncat,animal\n");
  std::string rows = "sp,diet,y,n\n";
  for (const char* species : {"a", "b", "c", "d", "e", "f", "A", "B"})
    rows += species + std::string(",meat,fast,1\n") + species + ",leaf,slow,2\n";
  shell.Write("d.csv", rows);
  shell.Write("gaps.csv", "x,y\n1,2\n2,NA\n3,6\n5,10\n");
  shell.Write("pets.csv", "name,size\ndog,1\ncat,2\nwolf,4\n");
  shell.Out(
      "polydisc classify d.csv --target y --columns diet --hierarchy sp=t.nwk -o classes.json; "
      "polydisc regress --field Q_5 d.csv --target n --columns diet --categorical diet -o "
      "plane.json");
  return shell;
}

TEST(ByDefault, TheAnswerIsRight) {
  const Shell shell = WithFiles();
  for (const auto& [script, words] : Cases{
           {"polydisc distance testdata/pets.csv dog pet", "1\n"},
           {"polydisc nearest testdata/pets.csv dog --count 3", "pet,1\n"},
           {"polydisc embed testdata/pets.csv -o - | polydisc distance - dog pet", "1\n"},
           {"printf 'a,b\\nash,cat\\n' | polydisc distance forest.csv --pairs -", "ash,cat,inf\n"},
           {"polydisc embed testdata/animals.csv", "note: the file has no lengths"},
           {"polydisc classify pets.csv --target size --hierarchy name=testdata/pets.csv",
            "3 rows"},
           {"printf 'sp,diet\\na,Meat\\na,LEAF\\n' | polydisc predict classes.json -",
            "a,Meat,fast\na,LEAF,slow\n"},
           {"printf 'diet\\nLeaf\\nfish\\n' | polydisc predict plane.json -", "Leaf,2\nfish,\n"},
           {"printf 'diet\\nfish\\n' | polydisc predict plane.json - --json",
            "\"rows_left_out\": 1"},
           {"polydisc regress --field Q_5 gaps.csv --target y", "1 row left out"},
           {"polydisc mean --field Q_5 gaps.csv --json", "\"rows_left_out\": 1"},
           {"polydisc classify gaps.csv --trait --target y", "1 row left out"},
           {"printf 'x\\nNA\\n-999\\n1\\n' | polydisc mean --field Q_5 - --missing -999",
            "2 rows left out"},
           {"polydisc solve --field Q_3 --projective 'u^2 + v^2'", "unknowns: u, v"},
           {"cd /proc && polydisc solve --everywhere 'x^2 + y^2 = 2178771611623444866698090775631'",
            "insoluble at"}})
    EXPECT_TRUE(absl::StrContains(shell.Out(script), words)) << script;
}

TEST(ByDefault, ADoubtIsARefusal) {
  const Shell shell = WithFiles();
  for (const auto& [script, words] : Cases{
           {"polydisc distance forest.csv ash cat", "no path"},
           {"polydisc embed forest.csv -o - | polydisc distance - ash cat", "no path"},
           {"polydisc discs testdata/pets.csv", "--first-parent"},
           {"polydisc embed testdata/pets.csv --rooted", "--first-parent"},
           {"polydisc mean pets.csv --hierarchy name=testdata/pets.csv", "--first-parent"},
           {"polydisc classify pets.csv --trait --target size --hierarchy name=testdata/pets.csv",
            "--first-parent"},
           {"polydisc classify pets.csv --target name --hierarchy name=testdata/pets.csv",
            "--first-parent"},
           {"printf 'sp,diet_type\\na,meat\\n' | polydisc predict classes.json -",
            "--absent 'diet'"},
           {"printf 'i,y\\n1,2\\n' | polydisc regress --field 'Q_2(i)' - --target y", "'i'"},
           {"printf 't,y\\n1,2\\n' | polydisc regress --field 'F_2((t))' - --target y", "'t'"},
           {"polydisc regress --field Q_5 gaps.csv --target y --formula 'a*x^2 + bx + c'", "'bx'"},
           {"polydisc solve --field Q_5 'x^2 = 1,000'", "comma"},
           {"echo 'x^2 + xy = 2' | polydisc solve --field Q_2 --batch -", "x*y"},
           {"printf 'x = 1 # caf\\351\\nx\\351 = 2' | polydisc solve --field Q_2 --batch -",
            "line 2"},
           {"polydisc roots --field Q_5 'x^2 + O(5^5)' --gp", "cannot decide"}}) {
    const Finished finished = shell.Run(script);
    EXPECT_EQ(finished.code, 2) << script;
    EXPECT_TRUE(absl::StrContains(finished.err, words)) << script << ": " << finished.err;
  }
}

TEST(AnEscapeInAName, NeverReachesTheTerminal) {
  const Shell shell;
  shell.Write("t.nwk", "('a\x1b[2J\u009b':1,b:1);");
  shell.Write("d.csv", "x\x1b[2J,y\n1,2\n2,NA\n3,6\n");
  for (const char* command :
       {"nearest t.nwk b", "discs t.nwk", "discs t.nwk --json", "distance t.nwk a b",
        "embed t.nwk --newick -", "regress --field Q_5 d.csv --target y -o m.json",
        "predict m.json d.csv", "mean --field Q_5 d.csv", "mean $'\\e[2J'"}) {
    const Finished finished = shell.Run(std::string("polydisc ") + command);
    const std::string all = finished.out + finished.err;
    EXPECT_TRUE(absl::StrContains(all, "\\u001b")) << command << ": " << all;
    EXPECT_FALSE(absl::StrContains(all, "\x1b") || absl::StrContains(all, "\u009b")) << command;
  }
}

TEST(ByDefault, ARegressionOnYearsIsFoundAndCanBeRead) {
  const Shell shell = WithFiles();
  shell.Write("years.csv", "sp,year\na,2011\nb,2012\nc,2014\nd,2013\ne,2009\nf,2010\n");
  EXPECT_TRUE(absl::StrContains(shell.Out("polydisc regress years.csv --target year 2>&1 || true"),
                                "classify --trait"));
  const std::string report =
      shell.Out("polydisc classify years.csv --trait --target year --hierarchy sp=t.nwk");
  EXPECT_TRUE(absl::StrContains(report, " to 201")) << report;
}

TEST(ByDefault, NothingIsLearntFromTheNumbersOfTheRows) {
  const Shell shell = WithFiles();
  shell.Write("sorted.csv", "n,sp,y\n1,a,x\n2,c,x\n3,e,x\n4,b,z\n5,d,z\n6,f,z\n");
  const std::string fit = "polydisc classify sorted.csv --target y --hierarchy sp=t.nwk";
  EXPECT_TRUE(absl::StrContains(shell.Out(fit + " 2>&1 || true"), "'n' only numbers the rows"));
  EXPECT_TRUE(absl::StrContains(shell.Out(fit + " --real n"), "2 inputs"));
  EXPECT_TRUE(absl::StrContains(shell.Out(fit + " --columns sp"), "1 input"));
}

}  // namespace
}  // namespace polydisc::tools
