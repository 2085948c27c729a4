// Saved files: every version opens, damage is named, and a failed write loses nothing.

#include <gtest/gtest.h>

#include <vector>

#include "absl/strings/match.h"
#include "tools/cli/shell_testing.h"

namespace polydisc::tools {

namespace {

TEST(Version1, StillOpens) {
  const Shell shell;
  EXPECT_EQ(shell.Out("polydisc distance testdata/embedding-v1.json human siamang"), "40\n");
  EXPECT_EQ(
      shell.Out("printf 'v,u\\n1,100\\n' | polydisc predict testdata/model-v1-regression.json -"),
      "v,u,prediction\n1,100,152\n");
  EXPECT_EQ(shell.Out("polydisc predict testdata/model-v1-hierarchy.json testdata/new_species.csv"),
            "species,prediction\nstoat,meat\nbison,grass\nredpoll,seeds\n");
  EXPECT_EQ(shell.Out("polydisc predict testdata/model-v1-trait.json testdata/new_species.csv"),
            "species,prediction\nstoat,3.48291425\nbison,1.57382334\nredpoll,4.48678272\n");
  for (const std::string kind : {"discs", "threshold"}) {
    EXPECT_EQ(shell.Out("printf 'x\\n16\\n5\\n' | polydisc predict testdata/model-v1-" + kind +
                        ".json -"),
              "x,prediction\n16,even\n5,odd\n");
  }
  EXPECT_TRUE(absl::StrContains(shell.Out("polydisc experiment merge testdata/experiment-v1.json"),
                                "### branching-mcts/solving"));
}

TEST(Version2, StillOpens) {
  EXPECT_EQ(Shell().Out("polydisc distance testdata/embedding-v2.json dog parrot"), "2\n");
}

// Its digits stand for powers of the uniformiser that the field had when it was saved.
TEST(Version1, KeepsItsDiscsOverAFieldWithAGenerator) {
  const Shell shell;
  const std::string discs = shell.Out("polydisc discs testdata/embedding-v1-generator.json");
  EXPECT_TRUE(absl::StrContains(discs, "siskin,Q_2(zeta_12),\"B(5 + 2*zeta_12 + 2*zeta_12^3,3)"))
      << discs;
}

TEST(AModel, IsSavedInItsOwnGenerator) {
  EXPECT_EQ(
      Shell().Out(
          "printf 'x,y\\n0,1\\n1,1 + sqrt(5)\\n' | polydisc regress --field 'Q_2(sqrt(5))' - "
          "--target y -o m.json >/dev/null; printf 'x\\nsqrt(5)\\n' | polydisc predict m.json -"),
      "x,prediction\nsqrt(5),6\n");
}

// A later release may cut the search in another way, and then keeps only the point.
TEST(ACheckpoint, OfVersion1StillOpens) {
  const Finished finished = Shell().Run(
      "cat testdata/checkpoint-v1.json >c.json; "
      "polydisc minimize --field Q_4 @testdata/quadrics.txt --checkpoint c.json");
  EXPECT_EQ(finished.code, 0) << finished.err;
  EXPECT_TRUE(absl::StrContains(finished.out, "within_tolerance")) << finished.out;
}

TEST(ACheckpoint, ThatCannotBeSavedFailsTheCommandAndKeepsTheAnswer) {
  const Finished finished = Shell().Run(
      "(ulimit -f 0; polydisc minimize --field Q_4 @testdata/quadrics.txt --checkpoint c.json "
      "2>&1; echo code $?) | cat");
  for (const char* words : {"is not being saved", "within_tolerance", "code 1"})
    EXPECT_TRUE(absl::StrContains(finished.out, words)) << finished.out;
}

TEST(Version3, StillOpens) {
  const Shell shell;
  EXPECT_EQ(shell.Out("printf 'a,b\\nash,elm\\nash,cat\\n' | polydisc distance "
                      "testdata/embedding-v3.json --pairs -"),
            "a,b,distance\nash,elm,2\nash,cat,inf\n");
  EXPECT_EQ(
      shell.Out(
          "printf 'a,b,c\\n1,1,1\\n1,1,2\\n' | polydisc predict testdata/model-v3-linear.json -"),
      "a,b,c,prediction\n1,1,1,yes\n1,1,2,no\n");
  EXPECT_EQ(
      shell.Out(
          "printf 'id,tags\\n1,wool sock\\n' | polydisc predict testdata/model-v3-tags.json -"),
      "id,tags,prediction\n1,wool sock,6\n");
}

TEST(ADamagedOrNewerFile, IsRefusedWithItsCause) {
  const Shell shell;
  for (const auto& [filter, words] : std::vector<std::pair<std::string, std::string>>{
           {"head -c 200", "damaged"},
           {"sed 's/\"version\":1/\"version\":99/'", "newer"},
           {"sed 's/\"13.2\"/\"6\"/'", "damaged"},
           {"sed 's/-1,0/-1,99/'", "damaged"},
           {"sed 's/\"scale\"/\"scal\"/'", "scale"},
           {"sed s/embedding/model/", "polydisc-model"},
           {"printf '{\"a\":%099999d' 0 | tr 0 '['; :", "limit"}}) {
    const Finished finished =
        shell.Run("(" + filter +
                  ") <testdata/embedding-v1.json >e.json; polydisc distance e.json human chimp");
    EXPECT_EQ(finished.code, 2) << filter;
    EXPECT_TRUE(absl::StrContains(finished.err, words)) << finished.err;
  }
}

TEST(AFailedWrite, LeavesTheEarlierFileAndNoOther) {
  const Shell shell;
  shell.Out("mkdir out; echo earlier >out/p.svg");
  const Finished finished =
      shell.Run("ulimit -f 1; polydisc plot landscape --field Q_2 '|x|' -o out/p.svg");
  EXPECT_EQ(finished.code, 1);
  EXPECT_TRUE(absl::StrContains(finished.err, "cannot write 'out/p.svg'"));
  EXPECT_EQ(shell.Out("ls -A out; cat out/p.svg"), "p.svg\nearlier\n");
  EXPECT_EQ(shell.Run("polydisc eval --field Q_2 '|x|' --at 1 >/dev/full").code, 1);
}

TEST(AClosedPipe, EndsTheCommandQuietly) {
  const Finished finished =
      Shell().Run("polydisc plot landscape --field Q_2 '|x|' --depth 11 | head -c 4");
  EXPECT_EQ(finished.out, "<svg");
  EXPECT_EQ(finished.err, "");
}

TEST(Output, KeepsLinksAndModesAndSparesItsInput) {
  const Shell shell;
  EXPECT_EQ(
      shell.Out("echo >real; chmod 600 real; ln -s real link; polydisc embed testdata/apes.nwk -o "
                "link >/dev/null; readlink link; stat -c %a real; head -c 9 real"),
      "real\n600\n{\"format\"");
  EXPECT_EQ(shell.Run("polydisc embed testdata/apes.nwk -o ./testdata/apes.nwk").code, 2);
  EXPECT_EQ(shell.Run("polydisc embed testdata/apes.nwk -o missing/e.json").code, 2);
  EXPECT_EQ(shell.Out("head -c 9 testdata/apes.nwk"), "((((human");
  EXPECT_EQ(shell.Run("echo '|x|' >f; polydisc plot landscape --field Q_2 @f -o f").code, 2);
  EXPECT_EQ(shell.Out("cat f"), "|x|\n");
}

}  // namespace

}  // namespace polydisc::tools
