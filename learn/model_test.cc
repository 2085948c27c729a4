#include "learn/model.h"

#include <gtest/gtest.h>

#include "embedding/embedding_file.h"
#include "field/internal/testing.h"
#include "field/support/files.h"

namespace polydisc {
namespace {

std::string Scratch() { return ::testing::TempDir() + "/model.json"; }

Model Reopened(const Model& model) {
  EXPECT_TRUE(model.Save(Scratch()).ok());
  return Ok(Model::Open(Scratch()));
}

TEST(Model, ARegressionPredictsFromItsFile) {
  const Field field = K("Q_3");
  const DataTable table = Ok(DataTable::Read("testdata/rows.csv"));
  const Regression fit = Ok(Regress(field, Ok(table.Elements(field, Ok(table.Columns({"u", "v"})))),
                                    Ok(table.Elements(field, Ok(table.Columns({"y"}))))));
  const Model model = Reopened(Ok(Model::OfRegression({{"u", "v"}, {"y"}}, fit)));
  EXPECT_EQ(Ok(model.Predict(Ok(DataTable::Parse("v,u\n1,100\n")))).targets[0][0], "152");
  EXPECT_TRUE(Refused(model.Predict(Ok(DataTable::Parse("u\n1\n"))), "no column 'v'"));
  EXPECT_TRUE(Refused(Model::OfRegression({{"u"}, {"y"}}, fit), "more variables"));
  EXPECT_TRUE(Refused(Model::OfRegression({{"u", "v"}, {}}, fit), "each target"));
}

TEST(Model, ReadsTagsHoweverTheyAreListed) {
  const Model model = Ok(Model::Open("testdata/model-v3-tags.json"));
  const Predictions predictions =
      Ok(model.Predict(Ok(DataTable::Parse("id\ttags\n1\twool\u00a0sock\n2\t['sock', 'wool', "
                                           "'unseen']\n3\twool;sock|sock\n4\t\n5\tNA\n"))));
  EXPECT_EQ(predictions.targets[0], std::vector<std::string>({"6", "6", "6", "2", ""}));
}

TEST(Model, APlaneOfAnyWidthOpensAgain) {
  const Field field = K("Q_3");
  const Polynomial plane = Polynomial::Affine(field, std::vector(10'001, field.One()), {});
  const Model model =
      Reopened(Ok(Model::OfPolynomials({std::vector<std::string>(10'001), {"y"}}, {plane})));
  EXPECT_TRUE(model.polynomials()->front() == plane);
}

TEST(Model, AClassifierPredictsFromItsFile) {
  const DataTable table = Ok(DataTable::Read("testdata/diets.csv"));
  const auto tree = std::make_shared<const Embedding>(Ok(LoadEmbedding("testdata/animals.csv")));
  const DataTable::Classes diets = Ok(table.ClassesOf(Ok(table.Column("diet"))));
  const Feature species =
      Feature::OfVertices(tree, Ok(table.Vertices(tree->tree(), Ok(table.Column("species")))));
  const DiscFit fit = Ok(FitClassifier({species}, diets.labels));
  const Model model = Ok(Model::OfDiscs({{"species"}, {"diet"}, diets.names}, fit.model));
  const DataTable others = Ok(DataTable::Read("testdata/new_species.csv"));
  const Predictions predictions = Ok(Reopened(model).Predict(others));
  EXPECT_EQ(predictions.targets[0], std::vector<std::string>({"meat", "grass", "seeds"}));
  EXPECT_EQ(predictions.probabilities, Ok(model.Predict(others)).probabilities);
  EXPECT_TRUE(Refused(Model::OfDiscs({{"species"}, {"diet"}}, fit.model), "a class for each"));
}

TEST(Model, KeepsTheRowsThatItCannotPredict) {
  const Model model = Ok(Model::Open("testdata/model-v2-trait.json"));
  const DataTable table = Ok(DataTable::Parse(
      "species,mass,diet\nyak,6,grass\nstoat,NA,meat\nbison,6.4,grass\nstoat,-1,eggs\n"));
  const Predictions predictions = Ok(model.Predict(table, {.interval = 0.9}));
  for (int row = 0; row < 4; ++row) {
    EXPECT_EQ(predictions.targets[0][row].empty(), row < 2);
    EXPECT_EQ(predictions.intervals[row].has_value(), row >= 2);
  }
  EXPECT_EQ(predictions.targets[0][2], Ok(model.Predict(table.Subset({2}))).targets[0][0]);
  EXPECT_EQ(Ok(model.Predict(table.Subset({0}), {.interval = 0.9})).intervals.size(), 1);
  EXPECT_TRUE(Refused(model.Predict(table, {.missing = {.strict = true}}), "no 'yak'"));
  EXPECT_TRUE(Refused(model.Predict(table, {.interval = 90}), "between 0 and 1"));
}

TEST(Model, FallsBackOnTheHierarchyWhenAColumnIsAbsent) {
  const Model model = Ok(Model::Open("testdata/model-v2-trait.json"));
  const auto tree = model.disc_model()->hulls()[0].hierarchy;
  const DataTable rows =
      Ok(CompleteRows(Ok(DataTable::Read("testdata/lifespans.csv")), {{0, &tree->tree()}, {3}}));
  const DiscFit alone = Ok(
      FitTrait({Feature::OfVertices(tree, Ok(rows.Vertices(tree->tree(), 0)))}, Ok(rows.Reals(3))));
  const DataTable names = Ok(DataTable::Parse("species\nstoat\n"));
  EXPECT_NEAR(
      std::stod(Ok(model.Predict(names)).targets[0][0]),
      Ok(alone.model.Scores({Feature::OfVertices(tree, {*tree->tree().Find("stoat")})}))[0][0],
      1e-6);
  EXPECT_TRUE(Refused(model.Predict(names, {.missing = {.strict = true}}), "no column 'mass'"));
}

TEST(Model, TheSamplesOnTreesPredictAsTheyDid) {
  const Model graph = Ok(Model::Open("testdata/model-v4-graph.json"));
  EXPECT_NEAR(Ok(graph.Predict(Ok(DataTable::Parse("v\nd\n")))).probabilities[0][0], 0.4985, 1e-4);
  const Model placing = Ok(Model::Open("testdata/model-v4-placing.json"));
  const DataTable rows = Ok(DataTable::Parse("words,legs,coat\nbarks,4,fur\n,4,fur\n"));
  EXPECT_EQ(Ok(placing.Predict(rows)).targets[0], (std::vector<std::string>{"dog", "mammal"}));
  EXPECT_TRUE(
      Refused(graph.Predict(Ok(DataTable::Parse("v\nd\n")), {.confidence = 0.9}), "hierarchy"));
}

TEST(Model, TheSampleOfATraitPredictsAsItDid) {
  const Model model = Ok(Model::Open("testdata/model-v4-trait.json"));
  const DataTable rows = Ok(DataTable::Parse("species,mass,diet\nbison,6.4,grass\nstoat,NA,NA\n"));
  const Predictions predictions = Ok(model.Predict(rows, {.interval = 0.9}));
  EXPECT_NEAR(std::stod(predictions.targets[0][0]), 22.4827, 1e-3);
  EXPECT_NEAR(predictions.intervals[1]->upper, 16.0517, 1e-3);
  EXPECT_TRUE(Refused(model.Predict(rows, {.missing = {.strict = true}}), "line 3"));
}

// The same fit as the sample of version 4, so it agrees where no input is missing.
TEST(Model, TheSampleOfATraitWithoutItsRowsPredictsAsItDid) {
  const Model model = Ok(Model::Open("testdata/model-v5-trait.json"));
  const DataTable rows = Ok(DataTable::Parse("species,mass,diet\nbison,6.4,grass\n"));
  EXPECT_NEAR(std::stod(Ok(model.Predict(rows)).targets[0][0]), 22.4827, 1e-3);
}

TEST(Model, EachSampleIsSavedAgainByteForByte) {
  for (const std::string kind :
       {"1-regression", "1-threshold", "1-discs", "1-hierarchy", "1-trait", "2-trait", "3-tags",
        "3-linear", "4-graph", "4-placing", "4-trait", "5-trait"}) {
    const std::string path = "testdata/model-v" + kind + ".json";
    Reopened(Ok(Model::Open(path)));
    EXPECT_EQ(Ok(internal::ReadFile(Scratch())), Ok(internal::ReadFile(path)));
  }
}

}  // namespace
}  // namespace polydisc
