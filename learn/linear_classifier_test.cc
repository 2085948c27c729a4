#include "learn/linear_classifier.h"

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "field/internal/testing.h"
#include "field/support/random.h"

namespace polydisc {
namespace {

using Numbers = std::vector<int64_t>;

struct Task {
  const char* field;
  int inputs;
  int rows;
  std::function<int(const Numbers&)> label;
  int classes = 2;
  int wrong_percent = 0;
  std::function<void(Numbers&, internal::Random&)> shape = nullptr;
};

// Fits some rows with wrong labels among them, and returns the classifier with its accuracy on
// clean new ones.
std::pair<LinearClassifier, double> Learn(const Task& task) {
  const Field field = K(task.field);
  internal::Random random(1);
  std::vector<PackedRows> inputs(2, PackedRows(task.inputs));
  std::vector<std::vector<int>> labels(2);
  for (int i = 0; i < task.rows + 300; ++i) {
    const bool is_new = i >= task.rows;
    Numbers x(task.inputs);
    std::vector<Element> row;
    for (int64_t& cell : x) cell = static_cast<int64_t>(random.Below(1'000'000));
    if (task.shape) task.shape(x, random);
    for (const int64_t cell : x) row.push_back(field.FromRational(cell));
    inputs[is_new].Append(row);
    const bool is_wrong = !is_new && std::cmp_less(random.Below(100), task.wrong_percent);
    labels[is_new].push_back(is_wrong ? static_cast<int>(random.Below(task.classes))
                                      : task.label(x));
  }
  const LinearFit fit =
      Ok(FitLinearClassifier(field, inputs[0], labels[0], {.folds = 0, .limits = {.seconds = 2}}));
  int right = 0;
  for (int i = 0; i < 300; ++i)
    right += fit.classifier.Predict(inputs[1].row(i)) == labels[1][i] ? 1 : 0;
  return {fit.classifier, right / 300.0};
}

std::vector<std::string> RuleOf(const Task& task) {
  return Learn(task).first.Rule({}, {"no", "yes"});
}

TEST(LinearClassifier, PrintsTheRuleOfOneCongruence) {
  EXPECT_EQ(
      RuleOf({"Q_3", 3, 600, [](const Numbers& x) { return (x[0] + 2 * x[1] + x[2]) % 9 == 4; }}),
      std::vector<std::string>({"yes where x1 + 2*x2 + x3 = 4 mod 9", "no otherwise"}));
  // The first coefficient is no unit, most inputs do not matter, and some labels are wrong.
  EXPECT_EQ(RuleOf({"Q_2", 12, 3000,
                    [](const Numbers& x) { return (2 * x[0] + x[4] + 3 * x[9]) % 8 == 5; }, 2, 4}),
            std::vector<std::string>({"yes where 2*x1 + x5 + 3*x10 = 5 mod 8", "no otherwise"}));
}

TEST(LinearClassifier, LearnsEveryResidueAndClassesOfSeveralDiscs) {
  const auto form = [](const Numbers& x) { return 7 * x[0] + 11 * x[1] + x[2]; };
  EXPECT_EQ(Learn({"Q_5", 8, 1500, [&](const Numbers& x) { return form(x) % 25; }, 25, 5}).second,
            1);
  // Whether it is a square modulo 13, and then a class that the first digit says nothing of.
  EXPECT_EQ(
      Learn({"Q_13", 3, 500, [&](const Numbers& x) { return 0x161b >> form(x) % 13 & 1; }, 2, 5})
          .second,
      1);
  EXPECT_EQ(Learn({"Q_3", 3, 500, [&](const Numbers& x) { return form(x) % 9 / 3; }, 3}).second, 1);
  EXPECT_EQ(Learn({"F_5((t))", 3, 200, [&](const Numbers& x) { return form(x) % 5; }, 5}).second,
            1);
}

TEST(LinearClassifier, FindsOneDiscAmongAMillion) {
  constexpr int64_t kPrime = 1'000'003;
  const auto form = [](const Numbers& x) { return (4321 * x[0] + 99 * x[1] + x[2]) % kPrime; };
  const auto half_on_it = [&](Numbers& x, internal::Random& random) {
    if (random.Below(2) == 0) x[2] += kPrime - form(x);
  };
  EXPECT_EQ(
      Learn({"Q_1000003", 3, 300, [&](const Numbers& x) { return form(x) == 0; }, 2, 6, half_on_it})
          .second,
      1);
}

// Each odd column gives a form that is 0 on nearly every pair of rows.
TEST(LinearClassifier, IsNotMisledByConstantCongruentOrRareColumns) {
  const auto odd_columns = [](Numbers& x, internal::Random& random) {
    x[0] = 7;
    x[1] = x[2] + 5 * x[1];
    x[3] *= 25;
    x[4] = random.Below(100) == 0 ? 1 : 0;
  };
  const auto label = [](const Numbers& x) {
    return (x[2] + x[3] / 25 + 3 * x[5] + x[6] + 2 * x[7] + x[8] + x[9]) % 5;
  };
  EXPECT_EQ(Learn({"Q_5", 10, 1500, label, 5, 10, odd_columns}).second, 1);
}

TEST(LinearClassifier, FindsNoRuleInNoise) {
  for (const int classes : {2, 30}) {
    const LinearClassifier found =
        Learn({"Q_3", 4, 400, [](const Numbers&) { return 0; }, classes, 100}).first;
    EXPECT_EQ(found.form(), std::vector<Element>(4));
    EXPECT_TRUE(found.regions().empty());
  }
}

TEST(LinearClassifier, NamesWhatIsWrong) {
  const Field field = K("Q_2");
  PackedRows one(1);
  one.Append({field.One()});
  EXPECT_TRUE(Refused(FitLinearClassifier(field, one, {0, 1}), "2 labels"));
  EXPECT_TRUE(Refused(FitLinearClassifier(field, one, {0}, {.weights = {0}}), "weight"));
  EXPECT_TRUE(Refused(FitLinearClassifier(K("Q((t))"), one, {0}), "finite residue field"));
  EXPECT_TRUE(Refused(LinearClassifier::Create(field, {}, {{Disc::Point(field, {}), {1}}}, {1}),
                      "no class of congruence"));
}

}  // namespace
}  // namespace polydisc
