// Graphs as other programs write them: each is read as it was meant, or refused.

#include <algorithm>
#include <map>
#include <set>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "embedding/read_tree.h"
#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

// The length between each two names, the smaller first.
using Lengths = std::map<std::pair<std::string, std::string>, Rational>;

Lengths LengthsOf(const MetricData& data) {
  Lengths lengths;
  for (const auto& [a, b, length] : data.edges())
    lengths[std::minmax(data.names()[a], data.names()[b])] = length;
  return lengths;
}

// Vertices, lengths and row numbers are all small integers, so a wrong column would not show.
TEST(EachDialect, GivesTheEdgesThatWereWritten) {
  struct Dialect {
    std::string top;  // With the number of vertices as %1$d, and of edges as %2$d.
    std::string row;  // With its number, its two ends and its length as %1$d to %4$d.
    bool weighted;
    ReadTreeOptions options = {};
  };
  const ReadTreeOptions third = {.edge_columns = {"1", "2", "3"}};
  const std::vector<Dialect> dialects = {
      {"", "%2$d %3$d %4$d", true, third},
      {"", "%2$d\t%3$d\t108204096%4$d", false, {.unweighted = true}},
      {"# Edges from here to there\n", "%2$d %3$d %4$d x y", true, third},
      {"# source target distance\n", "%2$d %3$d %4$d", true},
      {"edge_id,a,b\n", "10%1$d,%2$d,%3$d", false},
      {"level_0,level_1,distance\n", "%2$d,%3$d,%4$d", true},
      {"", "%2$d\tpp\t%3$d", false},
      {"", "%4$d;%3$d;x;%2$d", true, {.edge_columns = {"4", "2", "1"}}},
      {"# Edges: %2$d\n# source, target, length\n", "%2$d,%3$d,%4$d", true},
      {"\"\",\"V1\",\"V2\"\n", "\"%1$d\",%2$d,%3$d", false},
      {"\"V1\" \"V2\" \"V3\"\n",
       "\"%1$d\" %2$d %3$d %4$d",
       true,
       {.edge_columns = {"V1", "V2", "V3"}}},
      {",0,1,2\n", "%1$d,%2$d.0,%3$d.0,%4$d", true, {.edge_columns = {"0", "1", "2"}}},
      {"Unnamed: 0,u,v,length\n", "%1$d,%2$d,%3$d,%4$d", true},
      {"head,relation,tail\n", "%2$d,%4$d,%3$d", false},
      {"km,there,here\n", "%4$d,%3$d,%2$d", true, {.edge_columns = {"here", "there", "km"}}},
      {"%%MatrixMarket matrix coordinate pattern symmetric\n%1$d %1$d %2$d\n", "%2$d %3$d", false},
      {"%%%%MatrixMarket matrix coordinate real general\n%% x\n%1$d %1$d %2$d\n", "%2$d %3$d %4$d",
       true, third},
      {"%% asym unweighted\n%% %2$d %1$d %1$d\n", "%2$d %3$d %4$d 1082040961", false},
      {"", "%2$d %3$d {'color': 'red', 'weight': np.float64(%4$d.0)}", true},
      {"", "%2$d,%3$d,{'weight': 9, 'km': %4$d}", true, {.edge_columns = {"1", "2", "km"}}}};
  const auto fill = [](const std::string& pattern, const std::vector<int>& numbers) {
    std::string text;
    const std::vector<absl::FormatArg> arguments(numbers.begin(), numbers.end());
    EXPECT_TRUE(absl::FormatUntyped(&text, absl::UntypedFormatSpec(pattern), arguments));
    return text;
  };
  internal::Random random(1);
  for (int round = 0; round < 200; ++round) {
    const int n = 3 + static_cast<int>(random.Below(6));
    std::map<std::pair<int, int>, int> edges = {{{2, 1}, 3}, {{3, 2}, 2}};
    for (int v = 4; v <= n; ++v) {
      for (int k = 0; k < 1 + round % 2; ++k)
        edges[{v, 1 + random.Below(v - 1)}] = 1 + static_cast<int>(random.Below(4));
    }
    for (const Dialect& dialect : dialects) {
      std::string text = fill(dialect.top, {n, static_cast<int>(edges.size())});
      Lengths written;
      for (const auto& [ends, length] : edges) {
        written[{absl::StrCat(ends.second), absl::StrCat(ends.first)}] =
            dialect.weighted ? length : 1;
        text +=
            fill(dialect.row, {static_cast<int>(written.size()), ends.first, ends.second, length}) +
            "\n";
      }
      const absl::StatusOr<MetricFile> file = ReadMetricData(text, dialect.options);
      ASSERT_TRUE(file.ok()) << text << file.status();
      ASSERT_EQ(LengthsOf(file->data), written) << text;
      // Without its options a file may be refused, but never read in another way.
      const absl::StatusOr<MetricFile> plain = ReadMetricData(text);
      ASSERT_TRUE(!plain.ok() || absl::StrContains(text, "'km'") ||
                  LengthsOf(plain->data) == written)
          << text;
    }
  }
}

// Against reachability, found by Warshall's method.
TEST(Closure, IsReducedJustIfEveryAncestorIsListed) {
  internal::Random random(2);
  int reduced = 0;
  for (int round = 0; round < 300; ++round) {
    constexpr int kCount = 7;
    using Relation = std::set<std::pair<int, int>>;
    const auto closed = [](Relation pairs) {
      for (int i = 0; i < kCount * kCount * kCount; ++i) {
        const int via = i / kCount / kCount;
        const std::pair pair(i / kCount % kCount, i % kCount);
        if (pairs.contains({pair.first, via}) && pairs.contains({via, pair.second}))
          pairs.insert(pair);
      }
      return pairs;
    };
    Relation listed;
    for (int v = 1; v < kCount; ++v) {
      for (int k = 0; k < 1 + round % 2; ++k) listed.emplace(v, random.Below(v));
    }
    listed = closed(listed);
    if (round % 3 == 0)
      listed.erase(std::next(listed.begin(), static_cast<int>(random.Below(listed.size()))));
    std::vector<std::string> rows;
    Lengths all;
    Lengths direct;
    for (const auto& [child, parent] : listed) {
      rows.insert(rows.begin() + static_cast<int>(random.Below(rows.size() + 1)),
                  absl::StrCat(child, ",", parent, "\n"));
      const std::pair names(absl::StrCat(parent), absl::StrCat(child));
      Relation others = listed;
      others.erase({child, parent});
      all[names] = 1;
      if (!closed(others).contains({child, parent})) direct[names] = 1;
    }
    const std::string text = absl::StrJoin(rows, "");
    reduced += closed(listed) == listed && direct != all ? 1 : 0;
    ASSERT_EQ(
        LengthsOf(Ok(ReadMetricData("child,parent\n0,\n1,\n2,\n3,\n4,\n5,\n6,\n" + text)).data),
        closed(listed) == listed ? direct : all)
        << text;
    ASSERT_EQ(LengthsOf(Ok(ReadMetricData("id1,id2\n" + text, {.edge_columns = {"1", "2"}})).data),
              all)
        << text;
    ASSERT_EQ(LengthsOf(Ok(ReadMetricData("id1,id2\n" + text, {.closure = true})).data), direct)
        << text;
  }
  EXPECT_GT(reduced, 150);
  EXPECT_LT(reduced, 280);
}

TEST(Closure, OfPlainEdgesNeedsAnOptionAndMakesATreeEitherWayUp) {
  const std::string text = "life,plant\nlife,oak\nplant,oak\nlife,ant\nlife,elm\nplant,elm\n";
  EXPECT_TRUE(Refused(ReadMetricData(text), "--closure"));
  EXPECT_EQ(Ok(ReadMetricData("child,parent,length\nb,a,1\nc,b,5\nc,a,1\n")).data.edges().size(),
            3);
  const MetricTree tree = Ok(ReadTree(text, {.closure = true})).tree;
  EXPECT_EQ(tree.name(0), "life");
  EXPECT_EQ(tree.name(tree.parent(*tree.Find("elm"))), "plant");
}

TEST(TwoSides, StayApart) {
  for (const char* text : {"% bip unweighted\n1 1\n1 2\n",
                           "%%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n"}) {
    EXPECT_EQ(Ok(ReadMetricData(text)).data.names(),
              (std::vector<std::string>{"left 1", "right 1", "right 2"}));
  }
  const std::string ratings = "userId,movieId\n1,1\n1,2\n2,3\n";
  EXPECT_TRUE(Refused(ReadMetricData(ratings), "--bipartite"));
  EXPECT_EQ(Ok(ReadMetricData(ratings, {.bipartite = true})).data.size(), 5);
}

TEST(ADoubtfulFile, IsRefusedWithTheWayOut) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"1 2 1082040961\n2 3 1082155839\n", "--unweighted"},
           {"a binds x\nb binds y\n", "--edge-columns 1,3"},
           {"1,10,11\n2,11,12\n3,12,13\n", "--edge-columns"},
           {"0,0,1,2\n1,0,2,3\n2,1,2,4\n3,1,4,7\n4,2,3,1\n", "--edge-columns"},
           {"4 5\n1 2 7\n2 3 1\n3 4 2\n4 1 3\n1 3 4\n", "line 2 has 3 cells"},
           {"4 3\n1 2\n2 3\n3 4\n", "the numbers of vertices and of edges"},
           {"Details,,Values\nsource,target,length\na,b,1\n", "line 1"},
           {"#tag,b\nb,c\nc,d\n", "may be an edge or a comment"},
           {"from,to\na,NA\nNA,b\n", "a missing value or a name"},
           {"a b {'km': 4}\nb c {'km': 2}\n", "--edge-columns 1,2,KEY"},
           {"a b {'weight': 4}\nb c {}\n", "--missing-length"},
           {"% sym unweighted\n% 5 5 5\n1 2\n2 3\n", "declares 5 entries"},
           {"# a\nb 1\nc 2\n# b\nd 1\n", "LGL"},
           {",a,b,c\na,x,1,2\nb,1,0,2\nc,2,2,0\n", "line 2, column 'a'"},
           {"source,length\na,2\nb,3\n", "two ends"},
           {"from,to\nash,fir\nfir.,elm\n", "one vertex or two"},
           {"p edge 2 1\ne 1 2\n", "DIMACS"},
           {"a,b,c\n1,0.8,0.1\n0.8,1,0.2\n0.1,0.2,1\n", "similarities"},
           {"1 0.8 0.1\n0.8 1 0.2\n0.1 0.2 1\n", "names or distances"},
           {",a,b\na,100,80\nb,80,100\n", "similarities"},
           {"%%MatrixMarket matrix coordinate pattern general\n6 6 6\n2 1\n",
            "declares 6 entries, and has 1"},
           {"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n", "line 3"},
           {"from,to\n1.23457E+15,1\n", "lost its last digits"},
           {"<?xml version='1.0'?>\n<graphml>", "networkx.read_graphml"},
           {"Creator \"x\"\ngraph\n[\n node [ id 0 ]\n]\n", "networkx.read_gml"},
           {"*Vertices 2\n*Edges\n1 2\n", "networkx.read_pajek"}})
    EXPECT_TRUE(Refused(ReadMetricData(text), words)) << text;
  EXPECT_TRUE(Refused(ReadMetricData("a,b\nb,c\n", {.edge_columns = {"1", "3"}}), "no column 3"));
  EXPECT_TRUE(Refused(ReadMetricData("a,b\nb,c\n", {.edge_columns = {"1", "1"}}), "different"));
}

TEST(Reading, NamesTheColumns) {
  for (const auto& [text, reading] :
       {std::pair("name,up,parent_id,id,branch_length\nx,,,1,\ny,,1,2,3\n",
                  "child-parent table (child: id; parent: parent_id; length: branch_length; names: "
                  "name)"),
        {",node1,node2\nnode1,0,2\nnode2,2,0\n", "distance matrix (names: the header, column 1)"},
        {"id,u,v\n1,1,1\n", "edge list (ends: u, v; length: none)"},
        {"elm _hypernym tree\ntree _hypernym plant\n",
         "edge list (ends: column 1, column 3; length: none)"},
        {"a pp b\nb pp c\nc pd a\n", "edge list (ends: column 1, column 3; length: none)"},
        {"child,parent,dist\na,b,1\n",
         "child-parent table (child: child; parent: parent; length: dist)"},
        {"otu,x.genus,x.order\nk,G,O\n", "lineage table (ranks: x.order, x.genus; ids: otu)"}})
    EXPECT_EQ(Ok(ReadMetricData(text)).reading.ToString(), reading);
  EXPECT_TRUE(
      Refused(ReadMetricData(",a,b\na,0,2\nb,2,0\n", {.unweighted = true}), "is for edges"));
}

TEST(Names, KeepWhatOnlyLooksLikeAFloatOrAGap) {
  EXPECT_EQ(Ok(ReadMetricData("child,parent\n250.0,250\n250.1,250\n")).data.size(), 3);
  EXPECT_EQ(Ok(ReadMetricData("child,parent\n1,top\n2,1.0\n")).data.size(), 3);
  EXPECT_EQ(Ok(ReadMetricData("child,parent\n100000,\n2,1e+05\n")).data.size(), 2);
  EXPECT_EQ(
      Ok(ReadMetricData("child,parent\nAfrica,N/A\nNA,Africa\nErongo,NA\n")).data.edges().size(),
      2);
}

}  // namespace
}  // namespace polydisc
