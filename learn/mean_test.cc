#include "learn/mean.h"

#include "embedding/embed.h"
#include "embedding/read_tree.h"
#include "field/internal/testing.h"

namespace polydisc {
namespace {

TEST(Examples, BothOfTwoPointsAreMeans) {
  const Field k = K("Q_5");
  const Mean mean = Ok(FrechetMean(k, {{k.FromRational(0)}, {k.One()}}));
  EXPECT_EQ(mean.ties[0], (std::vector{k.FromRational(0), k.One()}));
  EXPECT_EQ(mean.loss, 1);
}

TEST(FrechetMean, FindsAPointOnAnEdge) {
  // The root has three children, so over F_2((t)) the largest disc is not the root's.
  const Embedding embedding = Ok(Embed(Ok(ReadTree("((a:1,b:1)x:4,c:1,d:9);")).tree));
  const auto mean = [&](const std::vector<const char*>& names, int power) {
    std::vector<int> vertices;
    vertices.reserve(names.size());
    for (const char* name : names) vertices.push_back(*embedding.tree().Find(name));
    const TreeMean result = Ok(FrechetMean(embedding, vertices, {.power = power}));
    return result.height.ToString() + " above " + embedding.tree().Describe(result.vertex) + ": " +
           result.mean.loss.ToString();
  };
  EXPECT_EQ(mean({"a", "b", "c"}, 2), "1 above 'x': 24");
  EXPECT_EQ(mean({"a", "b", "c"}, 1), "0 above 'x': 7");
  EXPECT_EQ(mean({"c", "d"}, 2), "5 above 'd': 50");
  EXPECT_EQ(mean({"c", "c", "c", "a"}, 1), "0 above 'c': 6");
}

TEST(FrechetMean, NamesTheCause) {
  const Field k = K("Q_5");
  EXPECT_TRUE(Refused(FrechetMean(k, {}), "at least one"));
  EXPECT_TRUE(Refused(FrechetMean(k, {{k.One()}}, {.weights = {-1}}), "negative"));
  EXPECT_TRUE(Refused(FrechetMean({Polydisc::Point(k, {k.One()})}), "finite"));
}

}  // namespace
}  // namespace polydisc
