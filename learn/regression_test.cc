#include "learn/regression.h"

#include "absl/types/span.h"
#include "field/internal/testing.h"
#include "field/support/random.h"
#include "functions/parse.h"
#include "learn/threshold_classifier.h"

namespace polydisc {
namespace {

Rows R(const Field& k, const std::vector<std::vector<Rational>>& numbers) {
  Rows rows;
  for (const auto& row : numbers) {
    rows.emplace_back();
    for (const Rational& x : row) rows.back().push_back(k.FromRational(x));
  }
  return rows;
}

TEST(Examples, EachLineThroughTwoOfThreePointsIsOptimal) {
  const Field k = K("Q_3");
  const Rows x = R(k, {{0}, {1}, {2}});
  const Rows y = R(k, {{1}, {{1, 3}}, {0}});
  const Regression fit = Ok(Regress(k, x, y));
  EXPECT_EQ(fit.loss, 9);
  for (int skipped = 0; skipped < 3; ++skipped) {
    const int a = (skipped + 1) % 3;
    const int b = (skipped + 2) % 3;
    const Polynomial line = Ok(InterpolatePolynomial(k, {x[a][0], x[b][0]}, {y[a][0], y[b][0]}));
    EXPECT_EQ(k.Abs(line(x[skipped]) - y[skipped][0]).Pow(2).absolute(), fit.loss);
  }
}

// For the largest residual, the line y = 5 is optimal too, and meets no point.
TEST(Examples, NotEveryMinimaxLinePassesThroughPoints) {
  const Field k = K("Q_3");
  EXPECT_EQ(
      Ok(Regress(k, R(k, {{0}, {1}, {2}}), R(k, {{0}, {0}, {1}}), {.power = std::nullopt})).loss,
      1);
  for (const int y : {0, 1}) EXPECT_EQ(k.Abs(k.FromRational(5 - y)).absolute(), 1);
}

// The second feature is a multiple of 25, so its coefficient is known to two digits fewer.
TEST(Regress, GivesTheDigitsThatNoisyRowsAgreeOn) {
  const Field k = K("Q_5");
  internal::Random random(1);
  const auto fit = [&](int rows, int noise_from, int copies) {
    Rows x;
    Rows y;
    for (int i = 0; i < rows; ++i) {
      const Rational u = random.Below(1'000'000);
      const Rational v = 25 * random.Below(1'000'000);
      const Rational noise = Rational(5).Pow(noise_from) * random.Below(1'000'000);
      x.insert(x.end(), copies, R(k, {{u, v}})[0]);
      y.insert(y.end(), copies, R(k, {{3 * u + 7 * v - 1 + noise}})[0]);
    }
    return Ok(Regress(k, x, y)).fits[0].agreed.value_or(Polydisc::Gauss(k, 1));
  };
  for (const int rows : {12, 100}) {
    for (const int copies : {1, 3})
      EXPECT_EQ(fit(rows, 4, copies).ToString(), "B(3,4), B(7,2), B(624,4)") << rows;
    EXPECT_TRUE(fit(rows, 0, 1).Contains(Polydisc::Point(k, {{}, {}, {}})));
  }
  // With small features and bounded noise, the best plane meets a few more rows by luck. The last
  // feature is in one row only.
  Rows x;
  Rows y;
  for (int i = 0; i < 300; ++i) {
    x.push_back(R(k, {{random.Below(3), random.Below(3), random.Below(3), i == 0 ? 1 : 0}})[0]);
    y.push_back({x[i][0] + k.FromRational((i == 0 ? 7 : 0) + 625 * random.Below(200))});
  }
  EXPECT_EQ(Ok(Regress(k, x, y)).fits[0].agreed->ToString(),
            "B(1,4), B(0,4), B(0,4), B(0,0), B(0,4)");
  const Regression exact = Ok(Regress(k, R(k, {{0}, {1}, {2}, {3}}), R(k, {{1}, {3}, {5}, {0}})));
  EXPECT_EQ(exact.fits[0].agreed, Polydisc::Point(k, R(k, {{2, 1}})[0]));
}

TEST(Regress, ProvesAPlantedPlaneAmongOutliers) {
  for (const auto& [field, rows, n] : {std::tuple("Q_2", 5000, 4), std::tuple("Q_7", 3000, 3),
                                       std::tuple("Q_409", 150, 2), std::tuple("Q_409", 3000, 5)}) {
    const Field k = K(field);
    internal::Random random(3);
    const std::vector<Element> slopes = R(k, {{{1, 2}, 40, {-7, 409}, 3, 11}})[0];
    const Polynomial plane = Polynomial::Affine(k, absl::MakeConstSpan(slopes).first(n), k.One());
    Rows x(rows);
    Rows y;
    for (auto& row : x) {
      for (int j = 0; j < n; ++j) row.push_back(k.FromRational(random.Below(1'000'000'000)));
      y.push_back(
          {random.Below(10) < 3 ? k.FromRational(random.Below(1'000'000'000)) : plane(row)});
    }
    const Regression fit =
        Ok(Regress(k, x, y, {.search = {.limits = {.seconds = 120}, .threads = 2}}));
    EXPECT_EQ(fit.status, Status::kOptimal) << field;
    EXPECT_EQ(fit.fits[0].polynomial, plane) << field;
  }
}

// The large cell makes its row cost 101^4 on the plane of the others, where y = 0 costs at most 60.
TEST(Regress, IsNeverWorseThanAConstantAndSpendsItsTimeOnABetterPlane) {
  const Field k = K("Q_101");
  internal::Random random(4);
  Rows x(61, std::vector<Element>(9));
  Rows y(61, std::vector<Element>(1));
  for (int i = 0; i < 60; ++i) {
    for (int j = 0; j < 9; ++j) {
      x[i][j] = k.FromRational(random.Below(1'000'000));
      y[i][0] += x[i][j] * k.FromRational(j + 1);
    }
  }
  x[60][0] = k.Monomial(-2);
  const Real constant = Ok(Regress(k, Rows(61), y)).loss;
  EXPECT_LE(Ok(Regress(k, x, y, {.search = {.limits = {.seconds = 0}}})).loss, constant);
  // A plane can pass through the large row and nine others.
  EXPECT_LE(Ok(Regress(k, x, y, {.search = {.limits = {.seconds = 0.2}}})).loss, 51);
}

// However the rows are given, and whichever solver takes them.
TEST(Regress, CountsAWeightAsThatManyCopies) {
  const Field k = K("Q_3");
  internal::Random random(5);
  for (int round = 0; round < 30; ++round) {
    const int n = round % 2 == 0 ? 2 : 9;
    Rows x;
    Rows y;
    PackedRows distinct(n);
    PackedRows targets(1);
    RegressOptions options{.power = 1, .price = round % 3 == 0 && n == 2 ? Rational(3, 4) : 0};
    for (int i = 0; i < 14; ++i) {
      std::vector<Element> row(n);
      for (int tag = 0; tag < 2; ++tag) row[random.Below(n)] = k.One();
      distinct.Append(row);
      targets.Append({k.FromRational(random.Below(27))});
      const size_t copies = 1 + random.Below(3);
      options.weights.emplace_back(copies);
      x.insert(x.end(), copies, row);
      y.insert(y.end(), copies, targets.row(i));
    }
    const Regression copied = Ok(Regress(k, x, y, {.power = 1, .price = options.price}));
    EXPECT_EQ(copied.status, Status::kOptimal);
    EXPECT_EQ(Ok(RegressPacked(k, distinct, targets, options)).loss, copied.loss) << round;
    EXPECT_EQ(Ok(RegressSparse(k, SparseRows::Of(distinct), targets, options)).loss, copied.loss)
        << round;
  }
}

// One tag explains the target. Each row has four of 800 others, which only learn its noise by
// heart.
TEST(Regress, ChoosesAPriceThatLeavesOutRareTags) {
  const Field k = K("Q_101");
  internal::Random random(6);
  SparseRows x(801);
  PackedRows y(1);
  for (int i = 0; i < 1000; ++i) {
    const auto rare = [&] { return 1 + static_cast<int>(random.Below(800)); };
    x.Append({{0, k.FromRational(i % 2)},
              {rare(), k.One()},
              {rare(), k.One()},
              {rare(), k.One()},
              {rare(), k.One()}});
    y.Append({k.FromRational(random.Below(4) == 0 ? random.Below(101) : 5 * (i % 2) + 2)});
  }
  RegressOptions options{.power = 1, .search = {.limits = {.seconds = 1}}};
  const ValidatedRegression plain = Ok(FitAndValidateRegression(k, x, y, options));
  const ValidatedRegression priced =
      Ok(FitAndValidateRegression(k, x, y, options, {.choose_price = true}));
  EXPECT_EQ(priced.regression.fits[0].polynomial.ToString(), "5*x1 + 2");
  EXPECT_LT(*priced.held_out_loss, *plain.held_out_loss);
  EXPECT_LT(*priced.held_out_loss * 2, *priced.constant_loss);
  EXPECT_LT(plain.regression.loss, priced.regression.loss);
  options.search.threads = 3;
  EXPECT_EQ(Ok(FitAndValidateRegression(k, x, y, options)).held_out_loss, plain.held_out_loss);
}

// The targets are noise, so any model misses 4 rows in 5.
TEST(Regress, DoesNotScoreAPriceOnTheRowsThatChoseIt) {
  const Field k = K("Q_5");
  internal::Random random(7);
  Real total;
  for (int table = 0; table < 30; ++table) {
    SparseRows x(4);
    PackedRows y(1);
    for (int i = 0; i < 40; ++i) {
      x.Append({{static_cast<int>(random.Below(4)), k.One()}});
      y.Append({k.FromRational(random.Below(5))});
    }
    total +=
        *Ok(FitAndValidateRegression(k, x, y, {.power = 1}, {.choose_price = true})).held_out_loss;
  }
  EXPECT_GT(total / 30, 31);
}

TEST(Regress, SparesOnlyATrueInterceptThePrice) {
  const Field k = K("Q_5");
  const auto loss = [&](const char* formula) {
    std::vector<std::string> names = {"x", "a", "b"};
    const ParametricModel model{Ok(ParsePolynomial(k, formula, &names)), 1, 2};
    return Ok(Regress(k, R(k, {{1}, {2}, {3}, {4}}), R(k, {{2}, {3}, {4}, {5}}),
                      {.power = 1, .model = model, .price = 1}))
        .loss;
  };
  EXPECT_EQ(loss("a*(x + 1) + b"), 1);
  EXPECT_EQ(loss("b*(x + 1) + a"), 1);
  EXPECT_EQ(loss("a*x + a"), 1);
}

TEST(Regress, SearchesEveryValueOfParametersThatAreNotAffine) {
  const Field k = K("Q_3");
  const auto fit = [&](const char* formula) {
    std::vector<std::string> names = {"x", "a", "b"};
    const ParametricModel model{Ok(ParsePolynomial(k, formula, &names)), 1, 2};
    return Ok(Regress(k, R(k, {{1}, {2}}), R(k, {{-1}, {-2}}), {.power = 1, .model = model}));
  };
  const Regression outside = fit("3*a*b*x + b - 1");
  EXPECT_EQ(outside.loss, 0);
  EXPECT_EQ(outside.status, Status::kOptimal);
  EXPECT_FALSE(outside.region);

  // The two rows ask for a^2*b^2 = -1 and for 2*a^2*b^2 = -2, and -1 is no square.
  const Regression inside = fit("a^2*b^2*x");
  EXPECT_EQ(inside.loss, 2);
  EXPECT_EQ(inside.status, Status::kOptimalInRegion);
  EXPECT_EQ(inside.region, Polydisc::Gauss(k, 2));
}

TEST(Regress, TakesSeveralTargetsAndDegrees) {
  const Field k = K("Q_5");
  const Regression fit =
      Ok(Regress(k, R(k, {{0}, {1}, {2}, {3}, {4}, {5}}),
                 R(k, {{1, 0}, {2, 3}, {5, 6}, {10, 9}, {17, 12}, {26, 40}}), {.degree = 2}));
  EXPECT_EQ(fit.fits[0].polynomial.ToString(), "x1^2 + 1");
  EXPECT_EQ(fit.fits[1].polynomial.ToString(), "3*x1");
  EXPECT_EQ(fit.fits[1].agreement[5], 2);
  EXPECT_EQ(fit.loss, Rational(1, 625));
}

TEST(Regress, SaysWhenTheRankIsDeficient) {
  const Field k = K("Q_2");
  const Regression fit = Ok(SolveLinearSystem(k, R(k, {{1, 2}, {2, 4}}), R(k, {{3, 6}})[0]));
  EXPECT_TRUE(fit.rank_deficient);
  EXPECT_EQ(fit.loss, 0);
}

TEST(Regress, TakesAnyModelAndOptimiser) {
  const Field k = K("Q_3");
  std::vector<std::string> names = {"x", "a", "b"};
  const ParametricModel model{Ok(ParsePolynomial(k, "(x - a)^2 + b", &names)), 1, 2};
  const Rows x = R(k, {{0}, {1}, {2}, {3}});
  const Rows y = R(k, {{11}, {6}, {3}, {2}});
  EXPECT_EQ(Ok(Regress(k, x, y, {.model = model})).fits[0].parameters, R(k, {{3, 2}})[0]);
  const Regression searched =
      Ok(Regress(k, x, y, {.model = model, .search = {.method = Method::kMcts}}));
  EXPECT_EQ(searched.status, Status::kHeuristic);
  EXPECT_LE(searched.loss, Rational(3).Pow(-20));
}

// The two even targets are too close for their distance to be held, and either beats the odd one.
TEST(Regress, CallsNothingOptimalBesideALossPastTheLimitOnSize) {
  const Field k = K("Q_2");
  const Rational close = Rational(2).Pow(14'000);
  EXPECT_TRUE(Refused(Regress(k, R(k, {{1}, {1}, {1}}), R(k, {{1}, {0}, {close}}),
                              {.power = 10'000, .intercept = false}),
                      "limit of 2^27 bits"));
}

TEST(ThresholdClassifier, SeparatesResidueClasses) {
  const Field k = K("Q_2");
  const Rows x = R(k, {{0}, {4}, {8}, {1}, {3}, {7}});
  const std::vector<bool> odd = {false, false, false, true, true, true};
  const ThresholdClassifier classifier =
      Ok(FitThresholdClassifier(k, x, odd, {.degree = 1, .tau = 4}));
  for (size_t i = 0; i < x.size(); ++i) EXPECT_EQ(classifier.Probability(x[i]) > 0.5, odd[i]);
  // The minus sign covers both terms of the cross-entropy.
  EXPECT_NEAR(Ok(Ok(CrossEntropy(k, x, odd)).Evaluate(Polydisc::Gauss(k, 3))).ToDouble(),
              3 * std::log(1 + std::exp(0.5)) + 3 * std::log(1 + std::exp(-0.5)), 1e-12);
}

// The loss is the largest over all choices of the cells, which some choice of their next digits
// reaches. No plane with three digits from the place -1 does better.
TEST(RegressOnDiscs, MinimisesTheWorstCaseOverTheCells) {
  const Field k = K("Q_3");
  internal::Random random(7);
  for (int round = 0; round < 6; ++round) {
    const auto cell = [&](uint64_t x) {
      return Disc::FromValuative(k, k.FromRational(x), 1 + random.Below(2));
    };
    std::vector<Polydisc> x;
    std::vector<Polydisc> y;
    for (int row = 0; row < 4; ++row) {
      const uint64_t input = random.Below(9);
      x.push_back({cell(input)});
      y.push_back({cell(row == round ? random.Below(9) : 2 * input + 1)});
    }
    const auto worst_case = [&](const Element& a, const Element& b) {
      Real total;
      for (size_t row = 0; row < x.size(); ++row) {
        Magnitude largest = k.Abs({});
        for (int digits = 0; digits < 4; ++digits) {
          largest = std::max(largest, k.Abs(a * x[row][0].Child(k.FromDigit(digits / 2)).center() +
                                            b - y[row][0].Child(k.FromDigit(digits % 2)).center()));
        }
        total += largest.Pow(2).absolute();
      }
      return total;
    };
    const Regression fit = Ok(RegressOnDiscs(k, x, y));
    EXPECT_TRUE(fit.status == Status::kOptimal && !fit.region);
    EXPECT_EQ(fit.loss, worst_case(fit.fits[0].parameters[0], fit.fits[0].parameters[1]));
    for (int plane = 0; plane < 27 * 27; ++plane)
      ASSERT_LE(fit.loss,
                worst_case(k.FromRational({plane / 27, 3}), k.FromRational({plane % 27, 3})));
  }
}

}  // namespace
}  // namespace polydisc
