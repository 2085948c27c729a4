// Ontologies and taxonomies, and the spellings that other programs give to trees and matrices.

#include <algorithm>
#include <functional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "embedding/embed.h"
#include "embedding/read_tree.h"
#include "field/internal/testing.h"
#include "field/support/files.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

Rational Between(const Embedding& embedding, const std::string& a, const std::string& b) {
  return embedding.Distance(Ok(FindVertex(embedding.tree(), a)),
                            Ok(FindVertex(embedding.tree(), b)));
}

Embedding Read(const std::string& text, const ReadTreeOptions& options = {}) {
  return Ok(Embed(Ok(ReadTree(text, options)).tree));
}

// A random taxonomy whose leaves have one to four ranks above them. Taxon 0 is the root.
struct Taxonomy {
  explicit Taxonomy(internal::Random& random) {
    paths.push_back({0});
    while (paths.size() < 12) {
      std::vector<int> path = paths[random.Below(paths.size())];
      if (path.size() == 4) continue;
      path.push_back(static_cast<int>(paths.size()));
      paths.push_back(path);
    }
  }

  int Distance(int a, int b) const {
    const auto [rest_a, rest_b] = std::ranges::mismatch(paths[a], paths[b]);
    return static_cast<int>((paths[a].end() - rest_a) + (paths[b].end() - rest_b));
  }

  // A line for each taxon, children first, so that no reader can rely on the order.
  std::string Lines(const std::function<std::string(int, int)>& line) const {
    std::string text;
    for (int v = static_cast<int>(paths.size()); v-- > 0;)
      text += line(v, v == 0 ? 0 : paths[v][paths[v].size() - 2]);
    return text;
  }

  std::string Lineage(int v, const char* separator, bool prefixes, const char* suffix) const {
    std::vector<std::string> ranks;
    for (size_t k = 0; k < 4; ++k) {
      const std::string prefix = prefixes ? std::string(1, "dpcg"[k]) + "__" : "";
      if (k < paths[v].size() || prefixes)
        ranks.push_back(k < paths[v].size() ? absl::StrCat(prefix, "Taxon ", paths[v][k], suffix)
                                            : prefix);
    }
    return absl::StrJoin(ranks, separator);
  }

  std::vector<std::vector<int>> paths;
};

TEST(EachTaxonomyFormat, GivesTheDistancesOfItsTreeByIdAndByName) {
  internal::Random random(1);
  const std::string folder = ::testing::TempDir();
  for (int round = 0; round < 10; ++round) {
    const Taxonomy taxa(random);
    ASSERT_TRUE(internal::WriteFile(folder + "/names.dmp", taxa.Lines([](int v, int) {
                  return absl::StrFormat(
                      "%d\t|\tOld %d\t|\t\t|\tsynonym\t|\n"
                      "%d\t|\tTaxon %d\t|\t\t|\tscientific name\t|\n",
                      v + 1, v, v + 1, v);
                })).ok());
    ASSERT_TRUE(internal::WriteFile(folder + "/merged.dmp", taxa.Lines([](int v, int) {
                  return absl::StrFormat("%d\t|\t%d\t|\n", v + 101, v + 1);
                })).ok());
    const std::string obo = "format-version: 1.2\n" + taxa.Lines([](int v, int up) {
      return absl::StrFormat("\n[Term]\nid: %d\nname: Taxon %d\nalt_id: %d\ndef: \"is_a: 1\" []\n",
                             v + 1, v, v + 101) +
             (v == 0 ? "is_a: 2 {gci_relation=\"x\"}\n\n[Typedef]\nid: R:1\nname: part of\nis_a: "
                       "other\n"
              : v % 2 == 0
                  ? absl::StrFormat("relationship: has_part 1\nrelationship: R:1 %d\t! Taxon\n",
                                    up + 101)
                  : absl::StrFormat("is_a: %d {source=\"x\"} ! Taxon\n", up + 1));
    });
    const std::string dump = taxa.Lines([](int v, int up) {
      return absl::StrFormat("%d\t|\t%d\t|\tno rank\t|\t\t|\n", v + 1, up + 1);
    });
    const std::string darwin =
        "taxonID\tparentNameUsageID\tacceptedNameUsageID\tscientificName\n" +
        taxa.Lines([](int v, int up) {
          // Each parent is the synonym of a synonym, and one synonym is another taxon's name.
          return absl::StrCat(v + 1, "\t", v == 0 ? "" : absl::StrCat(up + 101), "\t\tTaxon ", v,
                              "\n") +
                 absl::StrFormat("%d\t\t%d\tOld\n%d\t\t%d\tTaxon 0\n", v + 101, v + 201, v + 201,
                                 v + 1);
        });
    for (const std::string& text : {obo, dump, darwin}) {
      const Embedding embedding =
          Read(text, {.path = folder + "/nodes.dmp", .relations = {"is_a", "part_of"}});
      EXPECT_EQ(embedding.Find("105"), embedding.Find("Taxon 4"));
      if (text == dump) {
        EXPECT_EQ(embedding.Find("Old 4"), embedding.Find("5"));
      }
      ASSERT_EQ(embedding.tree().size(), 12) << text;
      for (int pair = 0; pair < 144; ++pair) {
        ASSERT_EQ(
            Between(embedding, absl::StrCat(pair / 12 + 1), absl::StrCat("Taxon_", pair % 12)),
            taxa.Distance(pair / 12, pair % 12))
            << text;
      }
    }
  }
}

TEST(EachLineageFormat, HangsItsIdsBelowTheirLastRanks) {
  internal::Random random(2);
  for (int round = 0; round < 10; ++round) {
    const Taxonomy taxa(random);
    const auto rows = [&](const char* after_id, const char* separator, bool prefixes,
                          const char* suffix, const char* end) {
      return taxa.Lines([&](int v, int) {
        return absl::StrCat("s", v, after_id, taxa.Lineage(v, separator, prefixes, suffix), end);
      });
    };
    const std::string table =
        std::string(round % 2 == 0 ? "ASV,Kingdom,Phylum,Class,Genus\n"
                                   : "ASV,t_Kingdom3,t_Phylum3,t_Class3,t_Genus3\n") +
        taxa.Lines([&](int v, int) {
          std::string row = absl::StrCat("s", v, ",", taxa.Lineage(v, ",", false, ""));
          for (size_t k = taxa.paths[v].size(); k < 4; ++k) row += k % 2 == 0 ? ",NA" : ",N/A";
          return row + "\n";
        });
    for (const std::string& text :
         {"Feature ID\tTaxon\tConfidence\n#q2:types\tcategorical\tnumeric\n" +
              rows("\t", "; ", true, "", "\t0.98\n"),
          rows("\t", ";", true, "", "\r\n"), rows("\t", ";", false, "(100)", ";\n"),
          "id,lineage\n" + rows(",", ";", true, "", "\n"), table,
          "sku,category\n" + rows(",", " > ", false, "", "\n")}) {
      const Embedding embedding = Read(text);
      for (int a = 0; a < 12; ++a) {
        for (int b = 0; b < a; ++b) {
          ASSERT_EQ(Between(embedding, absl::StrCat("s", a), absl::StrCat("s", b)),
                    taxa.Distance(a, b) + 2)
              << text;
        }
      }
    }
  }
}

TEST(Paths, AreReadAsShopsWriteThem) {
  const Embedding shop = Read(
      "# Version 1\n1 - Home\n2 - Home > Food, Drink & Tea\n7 - Home > Food, Drink & Tea > Tea\n3 "
      "- Home > Garden\n");
  EXPECT_EQ(Between(shop, "7", "Garden"), 3);
  EXPECT_EQ(Between(shop, "Home > Food, Drink & Tea", "Tea"), 1);
  EXPECT_EQ(Between(Read("Home>Kitchen>Pots\nHome>Garden\n"), "Pots", "Garden"), 3);
  EXPECT_EQ(Between(Read("1. Home > Pots\n2. Home > Pans\n"), "Pots", "Pans"), 2);
  EXPECT_TRUE(Refused(ReadTree("Home > Kitchen > Pots\nHome >Kitchen > Pans\n"), "line 2"));
  EXPECT_TRUE(Refused(ReadTree("Category\nHome > Pots\nHome > Pans\n"), "--header"));
}

TEST(Lineages, AreRefusedWhereARankMayBeAsAbove) {
  EXPECT_TRUE(
      Refused(ReadTree("family,genus\nFelidae,Felis\n,Panthera\n"), "line 3, column 'family'"));
  EXPECT_EQ(Between(Read("family,genus\nFelidae,Felis\nNA,Panthera\n"), "Felis", "Panthera"), 3);
}

TEST(Obo, EndsAnIdAtAComment) {
  EXPECT_EQ(Between(Read("[Term]\nid: T:1\n[Term]\nid: T:2\nis_a: T:1! top\n"), "T:1", "T:2"), 1);
}

TEST(Lineages, FindTheirIdsInAnyColumn) {
  EXPECT_EQ(Between(Read("Taxon\tFeature ID\nd__A; p__B\tf1\nd__A; p__C\tf2\n"), "f1", "f2"), 4);
}

TEST(Lineages, AreNamesOfTheirLastRanks) {
  const Embedding embedding =
      Read("f1\td__A; p__B; g__X\nf2\td__A; p__C; g__X\nf3\td__A; p__C; g__Y\n");
  EXPECT_EQ(Between(embedding, "d__A;p__B;g__X", "d__A|p__C|g__X"), 4);
  EXPECT_EQ(Between(embedding, "d__A; p__B; g__", "f1"), 2);
  EXPECT_FALSE(embedding.Find("d__A; p__B; g__Y"));
}

TEST(Silva, ANumberFindsItsRank) {
  EXPECT_EQ(Between(Read("Bacteria;\t3\tdomain\t\t\nBacteria;Firmicutes;\t1672\tphylum\t\t138\n"
                         "Bacteria;Chloroflexi;\t9\tphylum\t\t138\n"),
                    "1672", "Chloroflexi"),
            2);
}

TEST(Obo, LeavesOutObsoleteTermsAndAsksWhichOfTwoNamesakes) {
  const TreeFile file =
      Ok(ReadTree("[Term]\nid: X:1\nname: cell\n\n[Term]\nid: X:2\nname: cell\nalt_id: X:9\n"
                  "is_a: X:1\n\n[Term]\nid: X:3\nis_obsolete: true\n"));
  EXPECT_EQ(file.tree.size(), 2);
  EXPECT_EQ(file.tree.Find("X:9"), file.tree.Find("X:2"));
  EXPECT_TRUE(Refused(FindVertex(file.tree, "cell"), "give one of 'X:1', 'X:2'"));
  EXPECT_TRUE(Refused(ReadTree("format-version: 1.2\n[Term]\nname: x\n"), "line 2"));
  EXPECT_TRUE(
      Refused(ReadTree("[Term]\nid: 1\nrelationship: part_of 2\n", {.relations = {"partof"}}),
              "no relation 'partof'; it has part_of"));
}

TEST(Newick, ReadsWhatOtherProgramsWrite) {
  EXPECT_EQ(Between(Read("((a:1,b:1)'100.0:g__Foo':2,c:1);"), "g__Foo", "c"), 3);
  EXPECT_EQ(Between(Read("((a:1,b:1)'9606':2,c:1);"), "9606", "a"), 1);
  EXPECT_EQ(Between(Read("(Homo_sap\niens:1,b:2);"), "Homo sapiens", "b"), 3);
  EXPECT_EQ(Between(Read("(cafe\u0301:1,b:2);"), "caf\u00e9", "b"), 3);
  EXPECT_EQ(Between(Read("BEGIN TREES; TREE t = (a:1,b:2); END;"), "a", "b"), 3);
  EXPECT_EQ(Between(Read("#NEXUS\nBEGIN DATA; DIMENSIONS NTAX=2 NCHAR=2; MATRIX\nant AC\nbee AG\n;"
                         "END;\nBEGIN TREES; TREE t = (1:1,2:2); END;"),
                    "ant", "bee"),
            3);
  EXPECT_EQ(
      Ok(ReadTree("((a:1,(b:1)#H1:1):1,(#h1:1,c:1):1);", {.first_parent = true})).tree.leaves(), 3);
}

// Samples are random vertices of a random tree, so some are equal and some lie between others.
TEST(DistanceMatrix, KeepsEverySampleInEachLayoutAndUnderFloatingPointNoise) {
  internal::Random random(3);
  for (int round = 0; round < 60; ++round) {
    const Taxonomy taxa(random);
    std::vector<int> samples(6);
    for (int& sample : samples) sample = static_cast<int>(random.Below(12));
    const int layout = round % 3;
    std::string text = layout == 0 ? ",s0,s1,s2,s3,s4,s5" : "6";
    for (int i = 0; i < 6; ++i) {
      absl::StrAppend(&text, "\ns", i);
      for (int j = layout == 1 ? i + 1 : 0; j < (layout == 2 ? i : 6); ++j) {
        const double noise = layout == 0 ? 1e-15 * static_cast<double>(random.Below(3)) : 0;
        absl::StrAppendFormat(&text, "%s%.17g", layout == 0 ? "," : " ",
                              taxa.Distance(samples[i], samples[j]) * (1 + noise) / 4);
      }
    }
    const Embedding embedding = Read(text);
    ASSERT_EQ(embedding.tree().leaves(), 6) << text;
    for (int pair = 0; pair < 36; ++pair) {
      ASSERT_NEAR(
          Between(embedding, absl::StrCat("s", pair / 6), absl::StrCat("s", pair % 6)).ToDouble(),
          taxa.Distance(samples[pair / 6], samples[pair % 6]) / 4.0, 1e-12)
          << text;
    }
  }
}

TEST(RestoreOldDistances, UndoesRoundingWithinTheTolerance) {
  const Embedding old = Read("((a:0.12345,b:0.5):0.33333,c:1);");
  const MetricTree grown = Ok(ReadTree("((a:0.123,(b:0.25,new:2):0.25):0.333,c:1);")).tree;
  const Embedding extended = Ok(Embed(Ok(RestoreOldDistances(old, grown, Rational(1) / 1000))));
  for (const auto& [a, b] : {std::pair("a", "b"), {"a", "c"}, {"b", "c"}})
    EXPECT_EQ(Between(extended, a, b), Between(old, a, b));
  EXPECT_NEAR(Between(extended, "new", "b").ToDouble(), 2.25, 0.001);
  EXPECT_FALSE(RestoreOldDistances(old, grown, Rational(1) / 10000).ok());
}

TEST(OtherFormats, AreNamedWithTheWayToNewick) {
  for (const auto& [text, name] :
       {std::pair("<?xml version='1.0'?>\n<phyloxml>", "phyloXML"),
        {"<nex:nexml version='0.9'>", "NeXML"},
        {R"({"tree": "(a:1{0});", "placements": []})", "jplace"},
        {R"({"version": "v2", "meta": {}, "tree": {"node_attrs": {}}})", "Auspice"},
        {"PK\x03\x04...5a1b/metadata.yaml", "qiime tools export"}})
    EXPECT_TRUE(Refused(ReadTree(text), name)) << text;
}

}  // namespace
}  // namespace polydisc
