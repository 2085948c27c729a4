#include "embedding/embedding_file.h"

#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "embedding/embed.h"
#include "field/internal/testing.h"
#include "field/support/files.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

std::string Scratch() { return ::testing::TempDir() + "/embedding.json"; }

// The file spans many blocks, and its names need every kind of escape.
TEST(SavedEmbedding, OpensAsItWas) {
  internal::Random random(1);
  std::vector<MetricTree::Vertex> vertices(1);
  for (int v = 1; v < 20'000; ++v) {
    const char* odd = std::vector{"", "\"", "\\", "\n", "é", "\x7f"}[random.Below(6)];
    vertices.push_back({static_cast<int>(random.Below(v)), Rational(random.Below(1000)) / 7,
                        v % 3 == 0 ? "" : absl::StrCat("v", odd, v)});
  }
  const Embedding saved = Ok(Embed(Ok(MetricTree::Create(vertices)), {.scale = {1, 3}}));
  ASSERT_TRUE(SaveEmbedding(saved, Scratch()).ok());
  const Embedding opened = Ok(LoadEmbedding(Scratch()));
  ASSERT_EQ(opened.tree().size(), saved.tree().size());
  EXPECT_EQ(opened.field(), saved.field());
  for (int v = 0; v < saved.tree().size(); ++v) {
    ASSERT_EQ(opened.tree().name(v), vertices[v].name);
    ASSERT_EQ(opened.Distance(v, std::max(0, vertices[v].parent)), vertices[v].length);
    ASSERT_TRUE(v % 100 != 0 || opened.disc(v) == saved.disc(v));
  }
}

TEST(SavedEmbedding, IsWrittenAsVersion1WasAndOpensWhenRecoded) {
  const std::string sample = Ok(internal::ReadFile("testdata/embedding-v1.json"));
  std::string wide = "\xff\xfe";
  for (const char c : sample) wide += {c, '\0'};
  for (const std::string& bytes :
       {sample, wide, "\xef\xbb\xbf" + sample, absl::StrReplaceAll(sample, {{",", ",\r\n  "}})}) {
    ASSERT_TRUE(internal::WriteFile(Scratch(), bytes).ok());
    ASSERT_TRUE(SaveEmbedding(Ok(LoadEmbedding(Scratch())), Scratch()).ok());
    EXPECT_EQ(Ok(internal::ReadFile(Scratch())), sample);
  }
}

TEST(SavedEmbedding, IsRefusedIfAListIsDamaged) {
  const std::string sample = Ok(internal::ReadFile("testdata/embedding-v1.json"));
  for (const char* parents : {"[0.5,0,1,", "[[-1],0,1,", "[null,0,1,", "[\"-1\",0,1,", "[-1,0,",
                              "[-1,0,99999999999,", "{\"a\":1},\"b\":[-1,0,1,"}) {
    ASSERT_TRUE(
        internal::WriteFile(Scratch(), absl::StrReplaceAll(sample, {{"[-1,0,1,", parents}})).ok());
    EXPECT_TRUE(Refused(LoadEmbedding(Scratch()), "damaged")) << parents;
  }
  EXPECT_TRUE(Refused(LoadEmbedding("testdata/none.json"), "cannot read"));
}

TEST(LoadEmbedding, TakesATreeAndPassesOnItsNotes) {
  std::vector<std::string> warnings;
  const Embedding animals =
      Ok(LoadEmbedding("testdata/animals.csv",
                       {.warn = [&](const std::string& text) { warnings.push_back(text); }}));
  EXPECT_EQ(animals.Distance(*animals.tree().Find("wolf"), *animals.tree().Find("deer")), 4);
  EXPECT_EQ(warnings,
            std::vector<std::string>(
                {"testdata/animals.csv: the file has no lengths, so each edge has length 1"}));
}

}  // namespace
}  // namespace polydisc
