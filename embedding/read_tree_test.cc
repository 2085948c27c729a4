#include "embedding/read_tree.h"

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "embedding/embed.h"
#include "field/internal/testing.h"

namespace polydisc {
namespace {

std::string D(const std::string& text, const char* a, const char* b,
              const ReadTreeOptions& options = {}) {
  const Embedding embedding = Ok(Embed(Ok(ReadTree(text, options)).tree));
  return embedding.Distance(embedding.tree().Find(a).value(), embedding.tree().Find(b).value())
      .ToString();
}

std::string Notes(const std::string& text, const ReadTreeOptions& options = {}) {
  return absl::StrJoin(Ok(ReadTree(text, options)).notes, "; ");
}

std::string Utf16(const std::string& latin1, bool big_endian) {
  std::string bytes;
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Newick, ReadsNamesCommentsAndLengths) {
  EXPECT_EQ(D("(('a (b); c:d':1,'it''s, [x]':2):1,Canis_lupus:4);", "it's, [x]", "Canis lupus"),
            "7");
  EXPECT_EQ(D("[&R] (a[&r={1,[2]}]:1e-3,b:[x, y]2.5E-1[&z]) [end];", "a", "b"), "251/1000");
  EXPECT_EQ(D("My tree\n(Homo sapiens : 1 ,\r(b:1,c:0)95/100:2);", "Homo_sapiens", "c"), "3");
  EXPECT_EQ(D("(a:1,b:1);\n(a:2,b:2);", "a", "b", {.tree = 2}), "4");
  EXPECT_EQ(D("(a:1,b:-1);", "a", "b", {.zero_negative_lengths = true}), "1");
}

TEST(Newick, AnInnerVertexIsFoundByItsDescendants) {
  const MetricTree tree = Ok(ReadTree("((('a,1',b),(c)),d);")).tree;
  EXPECT_EQ(tree.Find("mrca(b, a,1)"), 2);
  EXPECT_EQ(tree.Find("mrca(b,c,d)"), 0);
  EXPECT_EQ(tree.Find("mrca(b,e)"), std::nullopt);
  const std::vector<std::string> handles = tree.Handles();
  for (int v = 0; v < tree.size(); ++v)
    EXPECT_EQ(tree.Find(handles[v]), v == 5 ? std::nullopt : std::optional(v)) << handles[v];
}

TEST(Newick, SaysWhatWasHarmless) {
  EXPECT_EQ(Notes("((a,b)90,(c,d)90);(a,b);", {.tree = 1}),
            "the file has no lengths, so each edge has length 1; 2 numeric inner labels were taken "
            "as support values, not as names; "
            "this is tree 1 of 2");
  EXPECT_EQ(Notes("((a:1,b:1)x:1,(c:1,d:1)x:1);"),
            "inner labels that repeat, and were not taken as names: 2");
}

TEST(Text, IsUtf8OrWhatAMarkOrAnOptionSays) {
  const std::string latin1 = "(M\xfcller:1,b:2);\r\n";
  for (const auto& [bytes, encoding] : std::vector<std::pair<std::string, std::string>>{
           {latin1, "windows-1252"},
           {"\xff\xfe" + Utf16(latin1, false), ""},
           {"\xfe\xff" + Utf16(latin1, true), "cp1251"},
           {Utf16(latin1, true), "UTF-16BE"},
           {Utf16("\xfe\xff" + Utf16(latin1, true), true)
                .replace(0, 4, std::string("\0\0\xfe\xff", 4)),
            ""},
           {"\ufeff(M\u00fcller:1,b:2);", ""},
           {"[caf\xe9](M\u00fcller:1,b:2);", ""}}) {
    EXPECT_EQ(D(bytes, "M\u00fcller", "b", {.encoding = encoding}), "3");
  }
  EXPECT_EQ(D("(\xea\xee\xf2:1,b:2);", "\u043a\u043e\u0442", "b", {.encoding = "cp1251"}), "3");
  EXPECT_TRUE(Refused(ReadTree("\n" + latin1), "line 2"));
  EXPECT_TRUE(Refused(ReadTree("child,parent\na,r\nM\xfcller,r\n"), "line 3"));
  EXPECT_TRUE(Refused(ReadTree(Utf16(latin1, true)), "--encoding"));
  EXPECT_TRUE(Refused(ReadTree(latin1, {.encoding = "latin-99"}), "no encoding"));
}

TEST(Names, MatchLooselyWhereThatLeavesOne) {
  const MetricTree tree = Ok(ReadTree("((Red_fox,ab)Canidae,AB,(cat)Felidae);")).tree;
  EXPECT_EQ(tree.Find("RED FOX"), tree.Find("Red_fox"));
  EXPECT_EQ(tree.Find("\uff43\uff41\uff54"), tree.Find("cat").value());
  EXPECT_NE(tree.Find("ab"), tree.Find("AB"));
  EXPECT_EQ(tree.Find("Felidae; cat"), tree.Find("cat"));
  for (const char* name : {"Ab", "ab;cat", "Canidae > cat", "dog|cat"})
    EXPECT_EQ(tree.Find(name), std::nullopt) << name;
}

TEST(AFileWithTwoMeanings, IsRefusedWithTheOptionThatReadsIt) {
  const struct {
    const char* text;
    const char* words;
    ReadTreeOptions options;
    const char* distance;  // From a to b.
  } cases[] = {
      {"(a:1,b:1);(a:5,b:5);", "--tree", {.tree = 2}, "10"},
      {"((a:1,c:2),b:4);", "--missing-length", {.missing_length = 2}, "7"},
      {"child,parent,length\na,r,5\nb,r,\n", "line 3", {.missing_length = 0}, "5"},
      {"child,parent,age\na,r,5\nb,r,7\n",
       "--edge-columns child,parent,age",
       {.edge_columns = {"1", "2", "3"}},
       "12"},
      {"source,target,weight\na,r,5\nb,r,7\n", "--unweighted", {.unweighted = true}, "2"},
      {"child,parent\nm,r\nb,r\na,m\na,b\n", "--first-parent", {.first_parent = true}, "3"},
      {"((a:2,(b:1)x#1:1):1,(x#1:1,c:1):2);", "--first-parent", {.first_parent = true}, "4"},
      {"child,parent\nmammal,r\na,mammal\nb,mamal\n",
       "line 4: the parent 'mamal'",
       {.join_roots = true},
       "5"},
      {"[Term]\nid: a\n[Term]\nid: b\nrelationship: part_of a\n",
       "--relations",
       {.relations = {"part_of"}},
       "1"},
      {"from to\na x\nX b\n", "--case", {.letter_case = LetterCase::kIgnore}, "2"},
      {"elm fir\na r\nb r\n", "--no-header", {.header = true}, "2"},
      {",a,c,b\na,0,1,0\nc,1,0,1\nb,0,1,0\n", "--matrix adjacency", {.adjacency = true}, "2"},
      {",a,c,b\na,0,1,0\nc,1,0,1\nb,0,1,0\n", "--matrix distances", {.adjacency = false}, "0"},
      {"order,clade,genus\no,x,a\no,y,b\n",
       "--ranks",
       {.ranks = {"order", "clade", "genus"}},
       "4"}};
  for (const auto& [text, words, options, distance] : cases) {
    EXPECT_TRUE(Refused(ReadTree(text), words)) << text;
    EXPECT_EQ(D(text, "a", "b", options), distance) << text;
  }
}

TEST(Newick, NamesThePlace) {
  EXPECT_TRUE(Refused(ReadTree("((a:1,b:2);"), "line 1, column 1: this '(' is never closed"));
  EXPECT_TRUE(Refused(ReadTree("(a,\nb));"), "line 2, column 3"));
  EXPECT_TRUE(Refused(ReadTree("(a:1,b:-0.2);"), "column 8: the length -0.2 is negative"));
  EXPECT_TRUE(
      Refused(ReadTree("(a_b,\n'a b');"), "line 2, column 1: the leaf name 'a b' is repeated"));
  EXPECT_TRUE(Refused(ReadTree("(a:0,1,b:0,2);", {.missing_length = 0}), "decimal point"));
  EXPECT_TRUE(Refused(ReadTree("(a:x,b);"), "not a number"));
  EXPECT_TRUE(Refused(ReadTree("(a,'b);"), "quote"));
  EXPECT_TRUE(Refused(ReadTree("\x1f\x8b\x08"), "gzip file is cut short"));
}

TEST(Nexus, TranslatesAndSkipsOtherBlocks) {
  const std::string head =
      "#nexus\n[\xff]\nBEGIN DATA; MATRIX a 5'ACG; END;\nBegin taxa; taxlabels ant 'big bee' cat; "
      "end;\nbegin TREES;\n";
  EXPECT_EQ(D(head + "Translate 1 cat, 2 'big bee', 3 ant;\ntree * s [&lnP=-1] = [&U] "
                     "(1[&a=1]:1,(2:2,3:3)1:4);\ntree t = (1,2,3);end;",
              "cat", "big bee", {.tree = 1}),
            "7");
  EXPECT_EQ(D(head + "UTREE one=(1:1,2:2,cat:4);", "ant", "cat"), "5");
  EXPECT_EQ(D(head + "translate T1 elm, t2 fir; tree one = (t1:1,T2:2);", "elm", "fir"), "3");
  EXPECT_TRUE(Refused(ReadTree(head + "end;"), "no tree"));
}

TEST(EdgeTable, ReducesAGraphToATreeOnRequest) {
  const std::string closure =
      "child\tparent\ndog\tanimal\ndog\tcanine\ndog\tpet\ncanine\tanimal\npet\tanimal\nrock\t\n";
  const ReadTreeOptions options{.first_parent = true, .join_roots = true};
  EXPECT_EQ(D(closure, "dog", "canine", options), "1");
  EXPECT_EQ(D(closure, "dog", "rock", options), "4");
  EXPECT_TRUE(absl::StrContains(Notes(closure, options),
                                "edges to a second or later parent, which were dropped: 1"));
  EXPECT_TRUE(Refused(ReadTree(closure, {.first_parent = true}), "--join-roots"));
  EXPECT_EQ(D("child,parent\nmammal,animal\ndog,mammal\ncat,Mammal\n", "dog", "cat"), "2");
  EXPECT_TRUE(Refused(ReadTree("child,parent\na,b\nb,c\nc,a\n"),
                      "line 4: this edge closes a cycle through 'a', 'b', 'c'"));
}

TEST(EdgeTable, ReadsWhatSpreadsheetsSave) {
  for (const char* text :
       {"Export;;\r\n\r\nParent;Child;Length\r\nr;a;1,5\r\n;;\r\nr;\"b\";0,25\r\n",
        "sep=|\nchild|parent|length\na|r|1.5\nb|r|1/4",
        "Tree, 2026\n,child , parent,branch_length,\n,a,r,1.5,\n,b,r,.25,",
        "child parent length\na r 1.5\nb  r 0.25\n"}) {
    EXPECT_EQ(D(text, "a", "b"), "7/4") << text;
  }
  EXPECT_TRUE(Refused(ReadTree("child,parent,length\na,r,\"1,234\"\n"),
                      "line 2, column 'length': '1,234' could be"));
  EXPECT_TRUE(Refused(ReadTree("child,parent\na,r\nb,r,x\nc,r\n"), "line 3 has 3 cells"));
  EXPECT_TRUE(Refused(ReadTree("dog,canine\ncat,feline\n"), "--header"));
}

TEST(LineageTable, KeepsHomonymsApart) {
  const std::string text =
      "id,Genus,Kingdom,Family\n1,Morus,Plantae,Moraceae\n2,Morus,Animalia,Sulidae\n3,Sula,"
      "Animalia,Sulidae\n4,Canis,Animalia,\n";
  EXPECT_EQ(D(text, "Moraceae/Morus", "Sula"), "6");
  EXPECT_EQ(D(text, "Canis", "Sulidae/Morus"), "3");
}

TEST(DistanceMatrix, RebuildsTheTree) {
  for (const char* text : {",a,b,c,d\na,0,3,7,8\nb,3,0,6,7\nc,7,6,0,3\nd,8,7,3,0\n",
                           "a;b;c;d\n0;;;\n3;0;;\n7;6;0;\n8;7;3;0\n",
                           " 4\na 0 3 7\n 8\nb 3 0 6 7\nc 7 6 0 3\nd 8 7 3 0\n",
                           "4\nan ant\nb         3\nc         7 6\nd         8 7 3\n"}) {
    EXPECT_EQ(D(text, "b", "d"), "7") << text;
    EXPECT_EQ(Ok(ReadTree(text)).tree.size(), 6) << text;
  }
  EXPECT_TRUE(Refused(ReadTree(",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n"),
                      "the four points 'a', 'c', 'b' and 'd'"));
  EXPECT_TRUE(Refused(ReadTree(",a,b\na,0,1\nb,2,0\n"), "line 3, column 'a'"));
}

TEST(DistanceMatrix, NeedsNoNames) {
  const std::string bare = "0.0e+00 2 5 6\n2.0 0 5 6\n5 5 0 3\n6 6 3 0\n";
  EXPECT_EQ(D(bare, "0", "3"), "6");
  EXPECT_EQ(Notes(bare), "the matrix has no names, so its points are 0, 1, 2 and so on");
  const std::string numbered = "0,1,2\n1,0,7\n2,7,0\n";
  EXPECT_TRUE(Refused(ReadTree(numbered), "--header or --no-header"));
  EXPECT_EQ(D(numbered, "1", "2", {.header = true}), "7");
}

TEST(DistanceMatrix, TakesTheNamesFromTheSideThatKeptThem) {
  for (const char* text :
       {",X1a,b.c,d\nd,5,6,0\n1a,0,2,5\nb-c,2,0,6\n", ",V1,V2,V3\n1a,0,2,5\nb-c,2,0,6\nd,5,6,0\n",
        ",1a,b-c,d\n0,0,2,5\n1,2,0,6\n2,5,6,0\n",
        "#\t1a\tb-c\td\n1a\t-\t2\t5\nb-c\t-\t-\t6\nd\t-\t-\t-\n"}) {
    EXPECT_EQ(D(text, "1a", "b-c") + D(text, "1a", "d") + D(text, "b-c", "d"), "256") << text;
  }
}

TEST(Tabs, AStrayQuoteSwallowsNoRow) {
  for (const char* last : {"about 5\"", "about 5"}) {
    const std::string text =
        "id\tparent\tnote\n1\t\t\n2\t1\t\"see\n3\t1\t\n4\t3\t" + std::string(last);
    EXPECT_EQ(D(text, "2", "4"), "3");
    EXPECT_TRUE(Notes(text).starts_with("line 3, column 5: this quote was taken as an ordinary"));
  }
  EXPECT_EQ(D("child\tparent\n\"a\tb\"\tr\n\"c\nd\"\tr\n", "a\tb", "c\nd"), "2");
  EXPECT_TRUE(Refused(ReadTree("child,parent,note\na,r,\"5 ft\nb,r,tall\nc,r,6\"\n"), "line 2"));
}

TEST(Bgzip, WithoutItsLastBlockIsRefused) {
  using std::string_literals::operator""s;
  const std::string start = "\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"s;
  const std::string block =
      start + "\x28\0\x01\x0a\0\xf5\xff(a:1,b:2);\x72\xe1\xa9\x30\x0a\x00\x00\x00"s;
  EXPECT_EQ(Notes(block + start + "\x1b\0\x03\0\0\0\0\0\0\0\0\0"s), "");
  EXPECT_TRUE(Refused(ReadTree(block), "end marker"));
}

TEST(DistanceMatrix, IsToldFromAnEdgeList) {
  EXPECT_EQ(Ok(ReadMetricData("0,1,5\n1,2,3\n2,0,4\n", {.edge_columns = {"1", "2", "3"}}))
                .data.edges()
                .size(),
            3);
  for (const char* damaged :
       {",x,y,z\na,0,2,3\nb,2,0,3\nc,3,3,0\n", ",a,b,c\na,0,2,3\nb,2,0,3\nc,3,3,0\nTotal,5,5,6\n",
        "a,b,c,note\n0,2,3,x\n2,0,3,y\n3,3,0,z\n"}) {
    EXPECT_TRUE(Refused(ReadMetricData(damaged), "diagonal of a distance matrix"));
  }
}

}  // namespace
}  // namespace polydisc
