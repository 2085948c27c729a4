#include "embedding/embed.h"

#include "embedding/read_tree.h"
#include "field/internal/testing.h"

namespace polydisc {
namespace {

MetricTree T(const std::string& text) { return Ok(ReadTree(text)).tree; }

std::string DiscOf(const Embedding& embedding, const char* name) {
  return embedding.disc(*embedding.tree().Find(name)).ToString();
}

TEST(Examples, TheThreeTreesExtendEachOther) {
  const Embedding first = Ok(Embed(T("((v3:1,v4:1)v2:1)v1;")));
  const Embedding second = Ok(Extend(first, T("(((v5:0.5,v6:0.5)v3:1,v4:1)v2:1)v1;")));
  const Embedding third = Ok(Extend(second, T("(((v5:0.5,v6:0.5)v3:1,v4:1,v7:1,v8:1)v2:1)v1;")));
  EXPECT_EQ(first.field().name(), "F_2((t))");
  EXPECT_EQ(second.field().name(), "F_2((t))");
  EXPECT_EQ(third.field().name(), "F_4((t))");
  EXPECT_EQ(DiscOf(third, "v4"), "B(t,2)");
  EXPECT_EQ(DiscOf(third, "v6"), "B(t^2,5/2)");
  EXPECT_EQ(DiscOf(third, "v8"), "B(t + alpha*t,2)");
}

TEST(Embed, NamesWhatIsAtFault) {
  EXPECT_TRUE(
      Refused(Embed(T("((a,b,c,d),e);"), {.field = K("Q_2")}), "of 'a' and 'b' has degree 5"));
  EXPECT_TRUE(Refused(Embed(T("((a,b,c,d),e);"), {.field = K("Q_2")}), "is Q_4"));
  const MetricTree decimal = T("((a:1,b:1)x:0.1,(c:1,d:1)y:0.4);");
  EXPECT_TRUE(Refused(CheckEmbeddable(decimal, K("Q_3")), "from 'y' to 'x' has length 1/2"));
  EXPECT_TRUE(Refused(CheckEmbeddable(decimal, K("Q_3")), "Q_3(3^(1/2)), or use the scale 2"));
  EXPECT_EQ(Ok(Embed(decimal, {.field = K("Q_3"), .scale = 2}))
                .Distance(*decimal.Find("a"), *decimal.Find("c")),
            Rational(5, 2));
  EXPECT_TRUE(Refused(Extend(Ok(Embed(decimal)), T("((a:1,b:2)x:0.1,(c:1,d:1)y:0.4);")),
                      "from 'b' to 'x' was 1, and is 2"));
  EXPECT_TRUE(Refused(EmbedAsPoints(decimal), "not ultrametric"));
}

TEST(Embed, HoldsRamificationPastAWord) {
  const Embedding embedding = Ok(Embed(T("((a:1,b:1):1.0000000000000002e-06,c:1,d:1);")));
  EXPECT_EQ(embedding.field().name(), "F_2((t^(1/5000000000000000000000)))");
  EXPECT_EQ(DiscOf(embedding, "b"),
            "B(t^(5000000000000001/5000000000000000000000),5000005000000000000001/"
            "5000000000000000000000)");
}

TEST(Embed, TakesAnyDepth) {
  constexpr int kDepth = 200'000;
  std::string text = std::string(kDepth, '(') + "t0";
  for (int i = 1; i <= kDepth; ++i) text += ",t" + std::to_string(i) + ")";
  const Embedding embedding = Ok(Embed(T(text)));
  EXPECT_EQ(embedding.Distance(*embedding.tree().Find("t0"), *embedding.tree().Find("t200000")),
            kDepth + 1);
}

TEST(Embedding, RefusesPartsThatAreNoIsometry) {
  const DigitTree discs = Ok(DigitTree::Create(K("Q_2"), {{-1, 0, 0}, {0, 0, 1}, {0, 1, 1}}));
  EXPECT_TRUE(Embedding::Create(T("(a,b);"), discs, {0, 1, 2}, 1).ok());
  EXPECT_TRUE(Refused(Embedding::Create(T("(a,b);"), discs, {0, 1, 1}, 1), "overlaps"));
  EXPECT_TRUE(
      Refused(DigitTree::Create(K("Q_2"), {{-1, 0, 0}, {0, 1, 1}, {0, 1, 2}}), "share a digit"));
}

}  // namespace
}  // namespace polydisc
