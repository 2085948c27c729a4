#include "learn/trait_model.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "embedding/embed.h"
#include "field/internal/testing.h"
#include "field/support/random.h"
#include "learn/internal/matrices.h"
#include "learn/internal/trait_parts.h"

namespace polydisc {
namespace {

using internal::Matrix;
using internal::Random;
using internal::Vector;

double Normal(Random& random) {
  double sum = -6;
  for (int k = 0; k < 12; ++k) sum += static_cast<double>(random.Below(1 << 20)) / (1 << 20);
  return sum;
}

// The tree has wide forks, leaves at many depths, and leaves with no row or several. Mass drifts
// along it, and length follows mass.
struct Study {
  Study(int size, int most_rows, Random& random) : vertices(1) {
    std::vector<bool> is_leaf(size, true);
    std::vector<double> drift(size);
    std::vector<double> bulk(size);
    for (int v = 1; v < size; ++v) {
      const auto parent = static_cast<int>(random.Below(v));
      const uint64_t length = 1 + random.Below(5);
      vertices.push_back({parent, length, absl::StrCat("v", v)});
      lengths.push_back(static_cast<double>(length));
      drift[v] = drift[parent] + 0.3 * std::sqrt(length) * Normal(random);
      bulk[v] = bulk[parent] + 0.5 * std::sqrt(length) * Normal(random);
      is_leaf[parent] = false;
    }
    tree = std::make_shared<const Embedding>(Ok(Embed(Ok(MetricTree::Create(vertices)))));
    features = {Feature::OfVertices(tree, {}), Feature::OfNumbers({}), Feature::OfNumbers({}),
                Feature::OfCategories({})};
    for (int v = 1; v < size; ++v) {
      if (!is_leaf[v] || random.Below(8) == 0) continue;
      const double own = 0.5 * Normal(random);
      for (uint64_t k = 1 + random.Below(most_rows); k > 0; --k) {
        const uint64_t diet = trait.size() % 3;
        rows.push_back(v);
        features[0].vertices.push_back(Find(v));
        const double mass = features[1].numbers.emplace_back(5 + bulk[v] + Normal(random));
        features[2].numbers.push_back(mass + 0.3 * Normal(random));
        features[3].categories.push_back(absl::StrCat("d", diet));
        trait.push_back(drift[v] + own + 2 * mass + (diet == 1 ? 1 : 0) + 0.2 * Normal(random));
      }
    }
  }

  int Find(int v) const { return v == 0 ? 0 : *tree->tree().Find(vertices[v].name); }

  // The length of the path that two vertices share from the root.
  double Shared(int a, int b) const {
    while (a != b) {
      int& later = a > b ? a : b;
      later = vertices[later].parent;
    }
    double sum = 0;
    for (; a > 0; a = vertices[a].parent) sum += lengths[a];
    return sum;
  }

  Matrix Covariance(double drift, double noise, double specimens) const {
    Matrix covariance(rows.size(), rows.size());
    for (int i = 0; i < std::ssize(rows); ++i) {
      for (int j = 0; j < std::ssize(rows); ++j)
        covariance(i, j) = drift * Shared(rows[i], rows[j]) + (rows[i] == rows[j] ? noise : 0) +
                           (i == j ? specimens : 0);
    }
    return covariance;
  }

  Vector Trait() const { return Eigen::Map<const Vector>(trait.data(), std::ssize(trait)); }

  TraitFit Fit(const TraitOptions& options = {}) const {
    std::vector<std::string> names = {"species", "mass", "length", "diet"};
    names.resize(features.size());
    return Ok(FitTraitModel(names, features, trait, options));
  }

  std::vector<MetricTree::Vertex> vertices;
  std::vector<double> lengths = {0};
  std::shared_ptr<const Embedding> tree;
  std::vector<int> rows;
  std::vector<Feature> features;
  std::vector<double> trait;
};

// Generalised least squares as a textbook has it, on the whole matrix of covariances.
struct DenseFit {
  DenseFit(const Study& study, double drift, double noise, double specimens) {
    const auto rows = std::ssize(study.rows);
    Matrix x(rows, 5);
    for (int i = 0; i < rows; ++i)
      x.row(i) << 1, study.features[1].numbers[i], study.features[2].numbers[i], i % 3 == 1 ? 1 : 0,
          i % 3 == 2 ? 1 : 0;
    const Eigen::LLT<Matrix> all(study.Covariance(drift, noise, specimens));
    const Eigen::LLT<Matrix> normal(x.transpose() * all.solve(x));
    effects = normal.solve(x.transpose() * all.solve(study.Trait()));
    errors = normal.solve(Matrix::Identity(5, 5)).diagonal().cwiseSqrt();
    const Vector rest = study.Trait() - x * effects;
    log_likelihood = -all.matrixLLT().diagonal().array().log().sum() -
                     normal.matrixLLT().diagonal().array().log().sum() -
                     rest.dot(all.solve(rest)) / 2 -
                     static_cast<double>(rows - 5) * std::log(2 * std::numbers::pi) / 2;
  }

  Vector effects;
  Vector errors;
  double log_likelihood;
};

TEST(TraitModel, HasTheEffectsOfADenseFitAtTheLikeliestVariances) {
  Random random(1);
  for (int round = 0; round < 12; ++round) {
    const Study study(50 + 5 * round, 1 + round % 3, random);
    const TraitFit fit = study.Fit();
    ASSERT_EQ(fit.specimens.has_value(), round % 3 > 0);
    const double specimens = fit.specimens.value_or(0);
    const DenseFit dense(study, fit.drift, fit.noise, specimens);
    ASSERT_EQ(fit.effects.size(), 5);
    EXPECT_EQ(fit.effects[3].name, "diet=d1");
    for (int k = 0; k < 5; ++k) {
      EXPECT_NEAR(fit.effects[k].estimate, dense.effects[k], 1e-5) << round;
      EXPECT_NEAR(fit.effects[k].standard_error, dense.errors[k], 1e-5) << round;
    }
    EXPECT_NEAR(fit.log_likelihood, dense.log_likelihood, 1e-4) << round;
    for (int tries = 0; tries < 10; ++tries) {
      const auto near = [&](double x) { return (x + 1e-3) * std::exp(0.2 * Normal(random)); };
      EXPECT_LT(DenseFit(study, near(fit.drift), near(fit.noise), near(specimens)).log_likelihood,
                fit.log_likelihood + 1e-3);
    }
  }
}

TEST(TraitModel, TheShortSearchOfALargeFitFindsTheLikeliestLambda) {
  Random random(8);
  for (const uint64_t groups : {3, 60, 300}) {
    Study study(5000, 1, random);
    for (std::string& group : study.features[3].categories)
      group = absl::StrCat(random.Below(groups));
    const TraitFit fit = study.Fit();
    for (const double change : {-0.03, -0.01, -0.003, 0.003, 0.01, 0.03})
      EXPECT_LT(study.Fit({.lambda = fit.lambda + change}).log_likelihood,
                fit.log_likelihood + 0.003);
  }
}

TEST(TraitModel, EstimatesAnAncestorAsTheNormalDistributionGivenTheLeaves) {
  Random random(2);
  for (int round = 0; round < 6; ++round) {
    Study study(40, 1 + round % 2, random);
    study.features.resize(1);
    const TraitFit fit = study.Fit({.lambda = 0.7});
    const Eigen::LLT<Matrix> all(study.Covariance(fit.drift, fit.noise, fit.specimens.value_or(0)));
    const Vector ones = all.solve(Vector::Ones(std::ssize(study.rows)));
    const double root = ones.dot(study.Trait()) / ones.sum();
    std::optional<double> width_for_each_error;
    for (int child = 1; child < 40; ++child) {
      const int v = study.vertices[child].parent;
      Vector shared(study.rows.size());
      for (int i = 0; i < shared.size(); ++i)
        shared[i] = fit.drift * study.Shared(v, study.rows[i]);
      const Vector weights = all.solve(shared);
      const double error = std::sqrt(fit.drift * study.Shared(v, v) - weights.dot(shared) +
                                     std::pow(1 - weights.sum(), 2) / ones.sum());
      const auto ours =
          Ok(fit.model.Predict({Feature::OfVertices(study.tree, {study.Find(v)})}, 0.95));
      EXPECT_NEAR(ours.values[0], root * (1 - weights.sum()) + weights.dot(study.Trait()), 1e-6);
      const double width = (ours.intervals[0].upper - ours.values[0]) / error;
      EXPECT_NEAR(width, width_for_each_error.value_or(width), 1e-5);
      EXPECT_NEAR(width, 2.1, 0.14);  // Student's, for 10 rows or more.
      width_for_each_error = width;
    }
  }
}

TEST(TraitModel, SumsOutAGapFromTheOtherColumnsAndWidensTheInterval) {
  Random random(3);
  const Study whole(2400, 1, random);
  Study study = whole;
  const int rows = static_cast<int>(whole.rows.size());
  for (int i = 0; i < rows; ++i) {
    if (i % 2 == 0) study.trait[i] = NAN;
    if (i % 5 < 2) study.features[1].numbers[i] = NAN;
    if (i % 7 == 0) study.features[3].categories[i].clear();
  }
  const TraitFit fit = study.Fit();
  EXPECT_EQ(fit.rows, rows / 2);
  EXPECT_GT(fit.rows_with_gaps, fit.rows * 2 / 5);
  EXPECT_NEAR(fit.effects[1].estimate + fit.effects[2].estimate, 2, 0.1);
  const auto with_gaps = Ok(fit.model.Predict(study.features, 0.9));
  const auto without = Ok(fit.model.Predict(whole.features, 0.9));
  const auto error_of = [&](const std::vector<double>& values) {
    double squares = 0;
    for (int i = 0; i < rows; i += 2)
      squares += i % 5 < 2 ? std::pow(values[i] - whole.trait[i], 2) : 0;
    return std::sqrt(squares);
  };
  // The rivals have no gaps to sum out, since they do without mass, or without length as well.
  const auto error_from = [&](const std::vector<int>& kept) {
    Study rival = study;
    rival.features.clear();
    for (const int j : kept) rival.features.push_back(study.features[j]);
    return error_of(Ok(rival.Fit().model.Predict(rival.features)).values);
  };
  EXPECT_LT(error_of(with_gaps.values), 1.1 * error_from({0, 2, 3}));
  EXPECT_LT(error_of(with_gaps.values), 0.6 * error_from({0, 3}));
  double count = 0;
  double covered = 0;
  for (int i = 0; i < rows; i += 2) {
    if (i % 5 >= 2) continue;
    const auto [lower, upper] = with_gaps.intervals[i];
    EXPECT_GT(upper - lower, without.intervals[i].upper - without.intervals[i].lower);
    count += 1;
    covered += lower < whole.trait[i] && whole.trait[i] < upper ? 1 : 0;
  }
  EXPECT_NEAR(covered / count, 0.9, 0.06);
}

TEST(TraitModel, RepeatedRowsDoNotFlatterTheScore) {
  Random random(4);
  Study study(300, 1, random);
  study.features.resize(1);
  const double once = *study.Fit().validated_score;
  for (size_t i = 0; i < 3 * study.rows.size(); ++i) {
    study.features[0].vertices.push_back(study.features[0].vertices[i]);
    study.trait.push_back(study.trait[i] + 0.01 * Normal(random));
  }
  const TraitFit fit = study.Fit();
  EXPECT_EQ(fit.species, study.rows.size());
  EXPECT_NEAR(*fit.validated_score, once, 0.1);
  EXPECT_LT(once, 0.8);
  EXPECT_LT(*fit.specimens, 1e-3);
}

TEST(TraitModel, FitsLogarithmsAndPredictsOnTheFirstScale) {
  Random random(5);
  const Study logs(60, 1, random);
  Study sizes = logs;
  for (double& y : sizes.trait) y = std::exp(y);
  for (double& x : sizes.features[1].numbers) x = std::exp(x);
  const TraitFit fit = sizes.Fit({.log_trait = true, .log_features = {1}});
  const TraitFit plain = logs.Fit();
  EXPECT_EQ(fit.effects[1].name, "log(mass)");
  EXPECT_NEAR(fit.effects[1].estimate, plain.effects[1].estimate, 1e-4);
  EXPECT_NEAR(std::log(Ok(fit.model.Predict(sizes.features)).values[0]),
              Ok(plain.model.Predict(logs.features)).values[0], 1e-3);
  EXPECT_TRUE(
      Refused(FitTraitModel({"x"}, {Feature::OfNumbers({1, 2})}, {3.0, 0.0}, {.log_trait = true}),
              "has no logarithm"));
}

TEST(TraitModel, SaysWhichEffectsCannotBeToldApart) {
  Random random(6);
  Study study(60, 1, random);
  study.features[2] = study.features[1];
  const TraitFit fit = study.Fit();
  EXPECT_EQ(fit.effects.size(), 4);
  ASSERT_EQ(fit.notes.size(), 1);
  EXPECT_NE(fit.notes[0].find("'length'"), std::string::npos);
}

TEST(TraitModel, PredictsAConstantFromOneRowOrMany) {
  Random random(7);
  Study study(30, 2, random);
  const std::vector<Feature> all = study.features;
  std::ranges::fill(study.trait, 3);
  for (const double y : Ok(study.Fit().model.Predict(all)).values) EXPECT_NEAR(y, 3, 1e-9);
  for (Feature& feature : study.features) feature = feature.Subset({0});
  study.trait.resize(1);
  for (const double y : Ok(study.Fit().model.Predict(all)).values) EXPECT_NEAR(y, 3, 1e-9);
}

// Each tip of a tree gets a twin at this distance, with the same trait.
TEST(TwinTips, DoNotDriveLambdaAndAreRefusedWithLambdaOne) {
  for (const Rational& length : {Rational(0), Rational(1, 1'000'000)}) {
    Random random(7);
    std::vector<MetricTree::Vertex> vertices(1);
    std::vector<int> tips;
    std::vector<double> trait;
    for (int k = 0; k < 60; ++k) {
      const int fork = static_cast<int>(vertices.size());
      vertices.push_back({k < 6 ? 0 : 1 + 3 * (k % 6), 1});
      const double value = Normal(random);
      for (const char* side : {"a", "b"}) {
        tips.push_back(static_cast<int>(vertices.size()));
        vertices.push_back({fork, length, absl::StrCat(side, k)});
        trait.push_back(value);
      }
    }
    const auto tree =
        std::make_shared<const Embedding>(Ok(Embed(Ok(MetricTree::Create(vertices)))));
    const std::vector<Feature> features = {Feature::OfVertices(tree, tips)};
    const TraitFit fit = Ok(FitTraitModel({"tip"}, features, trait));
    EXPECT_EQ(fit.rows, 60);
    EXPECT_LT(fit.lambda, 0.5);
    EXPECT_TRUE(Refused(FitTraitModel({"tip"}, features, trait, {.lambda = 1}), "'a0' and 'b0'"));
  }
}

TEST(TraitModel, IsAsUnsureOfANewCategoryAsTheKnownOnesDiffer) {
  Random random(1);
  std::vector<std::string> diets;
  std::vector<double> trait;
  for (int i = 0; i < 60; ++i) {
    diets.emplace_back(i % 2 == 0 ? "meat" : "leaf");
    trait.push_back(20.0 * (i % 2) + Normal(random));
  }
  const TraitFit fit = Ok(FitTraitModel({"diet"}, {Feature::OfCategories(diets)}, trait));
  const auto intervals =
      Ok(fit.model.Predict({Feature::OfCategories({"meat", "fish"})}, 0.9)).intervals;
  EXPECT_LT(intervals[0].upper - intervals[0].lower, 5);
  EXPECT_LT(intervals[1].lower, 0);
  EXPECT_GT(intervals[1].upper, 20);
}

TEST(TraitModel, ForgetsItsRowsAndPredictsTheSameWhereNothingIsMissing) {
  Random random(2);
  for (int round = 0; round < 8; ++round) {
    Study study(60, 1 + round % 2, random);
    std::vector<std::string> names = {"species", "mass", "length", "diet"};
    if (round % 4 == 3) {
      study.features.erase(study.features.begin());
      names.erase(names.begin());
    }
    const TraitModel kept =
        Ok(FitTraitModel(names, study.features, study.trait, {.keep_rows = true})).model;
    const TraitModel bare = Ok(FitTraitModel(names, study.features, study.trait)).model;
    EXPECT_TRUE(bare.parts().rows.vertices.empty() && bare.parts().residuals.empty());
    EXPECT_TRUE(bare.parts().rows.numbers[0].empty() && bare.parts().rows.levels[0].empty());
    // Some of these vertices are inner ones, and some had no row.
    std::vector<int>& vertices = study.features[0].vertices;
    std::iota(vertices.begin(), vertices.end(), 0);
    for (int& v : vertices) v %= 60;
    const TraitModel::Estimates a = Ok(kept.Predict(study.features, 0.9));
    const TraitModel::Estimates b = Ok(bare.Predict(study.features, 0.9));
    for (size_t i = 0; i < a.values.size(); ++i) {
      EXPECT_NEAR(a.values[i], b.values[i], 1e-8);
      EXPECT_NEAR(a.intervals[i].upper, b.intervals[i].upper, 1e-8);
    }
    if (round % 2 == 1) continue;
    // Length follows mass in the table that is predicted, and so stands in for one that is missing.
    Feature& mass = study.features[study.features.size() - 3];
    const auto heaviest = std::ranges::max_element(mass.numbers) - mass.numbers.begin();
    mass.numbers[heaviest] = NAN;
    const TraitModel::Estimates filled = Ok(bare.Predict(study.features, 0.9));
    EXPECT_NEAR(filled.values[heaviest], b.values[heaviest], 3);
    EXPECT_GE(filled.intervals[heaviest].upper - filled.intervals[heaviest].lower,
              0.95 * (b.intervals[heaviest].upper - b.intervals[heaviest].lower));
  }
}

}  // namespace
}  // namespace polydisc
