#include "search/minimize.h"

#include <atomic>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "field/internal/testing.h"
#include "functions/parse.h"
#include "geometry/children.h"

namespace polydisc {
namespace {

constexpr std::array kHeuristics = {Method::kBestFirst, Method::kCoordinate, Method::kGradient,
                                    Method::kDoo,       Method::kMcts,       Method::kDagMcts,
                                    Method::kHoo,       Method::kFlatUcb,    Method::kModifiedUct};

Objective O(const char* field, const std::string& text) {
  return Ok(ParseObjective(K(field), text));
}
Summary Solve(const char* field, const std::string& text, const MinimizeOptions& options = {}) {
  return Ok(Minimize(O(field, text), options));
}

// Seven dense quadrics in five unknowns.
Objective Quadrics(const char* field) {
  uint32_t state = 7;
  std::string text = "0";
  for (int term = 0; term < 7; ++term) {
    text += " + |1";
    for (int i = 0; i < 5; ++i) {
      for (int j = 0; j <= i; ++j)
        text += absl::StrCat(" + ", (state = state * 1664525 + 1013904223) >> 20, "*x", i, "*x", j);
    }
    text += "|";
  }
  return O(field, text);
}

TEST(Examples, SquareMinusOne) {
  for (const Method method : kHeuristics) {
    EXPECT_EQ(Solve("Q_2", "|x^2 - 1|", {.method = method}).loss, Rational(2).Pow(-21))
        << MethodName(method);
  }
}

// The paper's table belongs to the second sum. The one that it prints has its minimum at 4.
TEST(Examples, CubicSums) {
  const char* printed = "|(z-1)(z-2)(z-4)| + |(z-2)(z-4)(z-8)| + |(z-4)(z-8)(z-16)|";
  const char* tabled = "|(1-z)(1-2z)(1-4z)| + |(2-z)(2-2z)(2-4z)| + |(4-z)(4-2z)(4-4z)|";
  EXPECT_EQ(Solve("Q_2", printed).minimizer.ToString(), "4");
  EXPECT_EQ(Ok(O("Q_2", printed).Evaluate(Ok(ParsePolydisc(K("Q_2"), "B(4,20)")))).ToDecimal(3),
            "6.56e-07");
  const Summary descent = Solve("Q_2", tabled, {.method = Method::kBestFirst});
  EXPECT_EQ(descent.minimizer.ToString(), "B(1,20)");
  EXPECT_EQ(descent.loss.ToDecimal(3), "1.31e-06");
}

// The infimum 0 is approached only at infinity: each wider region has a lower minimum.
TEST(Examples, NoMinimum) {
  for (int j = 1; j <= 6; ++j) {
    const Summary summary =
        Solve("Q_3", "|x| + |x*y - 1|",
              {.start = Ok(ParsePolydisc(K("Q_3"), absl::StrCat("B(0,", -j, ")"), 2))});
    EXPECT_EQ(summary.lower_bound, Rational(3).Pow(-j));
    EXPECT_EQ(summary.status, Status::kOptimal);
  }
}

TEST(Examples, MinimaWithoutCommonRoots) {
  EXPECT_EQ(Solve("Q_3", "|x^2 + y^2| + |x + 1| + |y + 1|").lower_bound, 1);
  EXPECT_EQ(Solve("Q_3", "|y| + |y + 1| + 0*|x|").loss, 1);
  EXPECT_EQ(Solve("Q_5", "|x + y - 1| + |x + (1 + 5^9)*y|").minimizer.ToString(),
            "1953126/1953125, -1/1953125");
}

TEST(Certified, RecognisesFractions) {
  for (const char* text : {"|3x - 1|", "|(3x - 1)^2 (x^2 + 1)|", "|9x^2 - y| + |3x*y - 1|",
                           "|(3x - 1)^2 + (3x - 1)(y - 1) + (y - 1)^2|"}) {
    const Summary summary = Solve("Q_2", text);
    EXPECT_EQ(summary.minimizer[0].ToString(), "1/3") << text;
    EXPECT_EQ(summary.status, Status::kOptimal) << text;
  }
  EXPECT_EQ(Solve("F_2((t))", "|((1 + t)*x - 1)*(x^2 + t)|").minimizer.ToString(), "1/(1 + t)");
}

TEST(Certified, LiftsToAnyPrecision) {
  const Summary summary = Solve("Q_2", "|x^2 - 17| + |x*y - 1|", {.precision = 2000});
  EXPECT_EQ(summary.status, Status::kWithinTolerance);
  EXPECT_LE(summary.loss, Rational(2).Pow(-2000));
}

TEST(Certified, WorksWithoutEnumeratingDigits) {
  const char* field = "Q_2305843009213693951";
  EXPECT_EQ(Solve(field, "|x^2 + 1| + |x - 5|").lower_bound, 1);
  EXPECT_NE(Solve(field, "|x^2 + y^2 - 7| + |x*y - 11| + |x^2 - y - 3|").status,
            Status::kBudgetExhausted);
  EXPECT_NE(Solve(field, "|x^3 + y^3 + z^3 - 33|").status, Status::kBudgetExhausted);
  EXPECT_EQ(Solve(field, "|x + y| + |x - y - 1| + |x + 2y - 7| + |3x - y|").loss, 2);
}

// A ring of 2,000 unknowns cannot close, so one row is missed.
TEST(Certified, TakesAnAffineSumOfAnySize) {
  std::string ring = "|x0 - x1999 - 1|";
  for (int i = 1; i < 2000; ++i) absl::StrAppend(&ring, " + |x", i, " - x", i - 1, "|");
  EXPECT_EQ(Solve("Q_5", ring).loss, 1);
  const Polydisc start(std::vector(2000, Ok(ParseDisc(K("Q_5"), "B(2,1)"))));
  const Summary inside =
      Solve("Q_5", ring + " + 3*|x7 - 7| + |x9|", {.start = start, .limits = {.seconds = 1}});
  EXPECT_TRUE(start.Contains(inside.minimizer));
  EXPECT_LE(*inside.lower_bound, 2);
  EXPECT_LE(inside.loss, Rational(12, 5));
}

TEST(Certified, TakesTermsTogether) {
  const Summary summary = Solve("Q_3", "|x^2 + y*z - 1| + |x^2 + y*z - 1 + 3^15|");
  EXPECT_EQ(summary.lower_bound, Rational(3).Pow(-15));
  EXPECT_NE(summary.status, Status::kBudgetExhausted);
}

TEST(Certified, NamesTheLimitsOfTinyPowers) {
  const auto solve = [](absl::string_view text, const MinimizeOptions& options) {
    return Minimize(Ok(ParseObjective(K("Q_2"), text)), options);
  };
  EXPECT_TRUE(Refused(solve("|x|^(1/10^12) + |x - 1|^(1/10^12)", {}), "1/1000"));
  EXPECT_EQ(
      Ok(solve("|x^2 - 17|^(1/1000)", {.precision = 2000, .limits = {.seconds = 600}})).stopped_by,
      "limit on digits");
}

TEST(Certified, ForgetsATermThatIsZeroOnTheRegion) {
  Polydisc start = Polydisc::Gauss(K("Q_2"), 6);
  start[0] = Disc::Point(K("Q_2"), {});
  EXPECT_EQ(Solve("Q_2", "|a|*|u*v + x| + |(x*y + z + 1)^2 + 2| + |(x*z + y + 1)^2 + 2|",
                  {.start = start})
                .lower_bound,
            1);
}

TEST(Certified, StartsNearTheLargestRoot) {
  const Objective objective = Ok(ParseObjective(K("Q_2"), "|x^40 - 1/2^4000|"));
  EXPECT_EQ(Ok(Minimize(objective, {.limits = {.nodes = 50}})).loss, 0);
}

TEST(Certified, StopsWithATrueBound) {
  const Summary full = Ok(Minimize(Quadrics("Q_5")));
  const std::atomic<bool> stop = true;
  for (const Limits& limits : {Limits{.seconds = 0}, Limits{.nodes = 3}, Limits{.stop = &stop}}) {
    const Summary cut = Ok(Minimize(Quadrics("Q_5"), {.limits = limits}));
    EXPECT_EQ(cut.status, Status::kBudgetExhausted);
    EXPECT_FALSE(cut.stopped_by.empty());
    EXPECT_LE(*cut.lower_bound, full.loss);
  }
}

TEST(Certified, EndsInAProofHoweverLittleMemoryItHas) {
  for (const char* field : {"Q_5", "Q_4"}) {
    const Summary full = Ok(Minimize(Quadrics(field)));
    const Summary tight = Ok(Minimize(Quadrics(field), {.limits = {.memory_bytes = 0}}));
    EXPECT_NE(tight.status, Status::kBudgetExhausted) << field;
    EXPECT_LE(*tight.lower_bound, full.loss) << field;
    EXPECT_LE(*full.lower_bound, tight.loss) << field;
  }
  // Each digit of this singular zero is one more part, without end.
  EXPECT_EQ(Solve("Q_3", "|(x^2 - 7)^2 + (y^2 - 10)^2|", {.limits = {.memory_bytes = 0}}).status,
            Status::kWithinTolerance);
}

// Each minimum is that of |u^e - p^k| with e not dividing k, or of a norm form less p^k.
TEST(Certified, ClosesSingularZerosInFewNodes) {
  for (const auto& [field, text, level] : std::vector<std::tuple<const char*, const char*, int>>{
           {"Q_1000000007", "|x^2 + y^2 - 1000000007^3|", 3},
           {"Q_2305843009213693951", "|(x - 1)^2 + (x + y)^2 - 2305843009213693951|", 1},
           {"Q_1000003", "|x^3 + 2y^3 + 4z^3 - 6x*y*z - 1000003|", 1},
           {"Q_1000000007", "|(x*y - 1)^2 + (z^2 - x)^2 - 1000000007|", 1},
           {"Q_101", "|(3x - 1000y + 7)^2 - 101^9|", 9},
           {"Q_3", "|(a + b + c + d + f + g + h + i + j + k)^2 - 3^15|", 15},
           {"Q_7", "|(7x^2 + x*y - 100)^2 - 7^15|", 15},
           {"Q_7", "|(x*y - 1)^2 (x^2 + 1) - 7^15 (x + y)|", 15},
           {"Q_5", "|(x^2 + y^3 - 1)^3 - 5^13|", 13},
           {"Q_7", "|(x*y - 1)^2 - 7^15| + |z^2 + x*w - 3|", 15},
           {"F_7((t))", "|(x*y - 1)^2 - t^15|", 15}}) {
    const Summary summary = Solve(field, text, {.limits = {.seconds = 600, .nodes = 100'000}});
    EXPECT_EQ(summary.lower_bound, Real::Power(K(field).base(), -level)) << text;
    EXPECT_NE(summary.status, Status::kBudgetExhausted) << text;
  }
}

// The minimum of each is too small to hold, so no other point may be called optimal.
TEST(Certified, RefusesAMinimumPastTheLimitOnSize) {
  for (const char* text :
       {"(|(x - 1)^2 - 8|^10000)^10000", "1e4215*|x - 1| + |x - 1 - 2^14000|^10000"}) {
    EXPECT_TRUE(Refused(Minimize(O("Q_2", text)), "limit of 2^27 bits")) << text;
  }
}

TEST(Certified, HoldsTinySeriesLossesByTheirExponents) {
  const Summary summary =
      Solve("F_2((t))", "|t^100000*x|^10000 + |t^100000*(x-1)|^10000 + |t^100000*(x-t)|^10000");
  EXPECT_EQ(summary.lower_bound, Exp(-1'000'000'000) + Exp(-1'000'010'000));
  EXPECT_EQ(summary.status, Status::kOptimal);
}

TEST(Heuristics, SeeATinyChangeBesideALargeTerm) {
  for (const Method method :
       {Method::kBestFirst, Method::kGradient, Method::kMcts, Method::kDagMcts}) {
    EXPECT_EQ(Solve("Q_2", "|2x + 1| + |3x - 1|", {.method = method, .steps = 150}).loss,
              1 + Rational(2).Pow(-150))
        << MethodName(method);
  }
  EXPECT_EQ(Solve("Q_2", "|2x + 1| + |3x - 1|", {.method = Method::kBestFirst, .steps = 1500}).loss,
            1 + Rational(2).Pow(-1500));
  EXPECT_EQ(Solve("Q_3", "|2x - 1|", {.method = Method::kMcts, .steps = 1500}).loss,
            Rational(3).Pow(-1500));
}

// One digit shrinks this loss by 10^190, and two by more than a double can hold.
TEST(Heuristics, FollowALossPastTheRangeOfADouble) {
  for (const Method method : kHeuristics) {
    const Summary summary =
        Solve("Q_3", "|x - 5|^400 * exp(|y - 7|)", {.method = method, .steps = 60});
    EXPECT_TRUE(Ok(ParsePolydisc(K("Q_3"), "B(5,3),B(0,0)")).Contains(summary.minimizer))
        << MethodName(method);
  }
}

TEST(Heuristics, BestFirstTakesTheLeastChildOfAnyDegree) {
  const Objective objective = O("Q_3", "|x*y - 4| + 2*|y + z - 7|^2 + |z^2 - x|");
  for (int degree = 1; degree <= 3; ++degree) {
    Polydisc last = Polydisc::Gauss(K("Q_3"), 3);
    const auto check = [&](const Progress& progress) {
      std::optional<Polydisc> first;
      const Children children = Ok(Children::Of(last, degree));
      for (const Polydisc& child : children) {
        if (!first || Ok(objective.Evaluate(child)) < Ok(objective.Evaluate(*first))) first = child;
      }
      EXPECT_EQ(progress.current, *first);
      last = progress.current;
      return true;
    };
    EXPECT_EQ(Ok(Minimize(objective, {.method = Method::kBestFirst,
                                      .steps = 6,
                                      .degree = degree,
                                      .ties = TieBreak::kFirst,
                                      .observer = check}))
                  .steps,
              6);
  }
}

TEST(Heuristics, CoordinateDescentTakesTurns) {
  std::string radii;
  const auto watch = [&](const Progress& progress) {
    for (const Disc& disc : progress.current) radii += disc.valuative_radius().ToString();
    radii += " ";
    return true;
  };
  Solve("Q_2", "|x + y + z|",
        {.method = Method::kCoordinate,
         .start = Ok(ParsePolydisc(K("Q_2"), "B(0,0),B(0,2),B(0,0)")),
         .precision = 3,
         .observer = watch});
  EXPECT_EQ(radii, "120 130 131 231 232 332 333 ");
}

TEST(Heuristics, WorkOnAnyObjectiveAndField) {
  for (const Method method : kHeuristics) {
    const Summary summary = Solve("F_3((t))", "sigmoid(|x - 1 - t|) - tanh(|x|)/10",
                                  {.method = method, .precision = 4});
    EXPECT_TRUE(Ok(ParsePolydisc(K("F_3((t))"), "B(1 + t,3)")).Contains(summary.minimizer))
        << MethodName(method);
  }
  EXPECT_EQ(Solve("Q_2", "-val(x - 5)", {.method = Method::kMcts, .precision = 9})
                .BriefReport({"x"})
                .substr(0, 42),
            "minimizer    x in B(5,9)\nloss         -9\ns");
}

TEST(Heuristics, ReturnTheBestIterate) {
  const char* text = "(|x| - 1/4)^2 + (|x - 4| - 1/4)^2 + (|x - 8| - 1/4)^2";
  EXPECT_EQ(Solve("Q_2", text, {.method = Method::kBestFirst}).minimizer.ToString(), "B(0,2)");
  EXPECT_GT(Solve("Q_2", text, {.method = Method::kBestFirst, .return_last = true}).loss, 0);
}

TEST(Heuristics, EveryTreeOptionFindsASimpleRoot) {
  for (const Reward reward : {Reward::kPlain, Reward::kScaled, Reward::kAdaptive}) {
    for (const FinalChild final_child :
         {FinalChild::kMeanValue, FinalChild::kVisits, FinalChild::kBestLoss}) {
      for (const bool keep : {false, true}) {
        const MinimizeOptions options{.method = Method::kMcts,
                                      .precision = 8,
                                      .reward = reward,
                                      .final_child = final_child,
                                      .keep_subtree = keep};
        EXPECT_EQ(Solve("Q_3", "|x - 100|", options).minimizer.ToString(), "B(100,8)");
      }
    }
  }
  const MinimizeOptions reversed{.method = Method::kMcts,
                                 .precision = 8,
                                 .reward_transform = [](double loss) { return loss; }};
  EXPECT_EQ(Solve("Q_3", "|x - 100|", reversed).loss, 1);
}

TEST(Heuristics, DagMctsEvaluatesNoPolydiscTwice) {
  const Objective inner = O("Q_2", "|x - 5| + |y - 3|");
  absl::flat_hash_map<Polydisc, int> calls;
  const Objective counted = Objective::FromFunction(K("Q_2"), 2,
                                                    {.value =
                                                         [&](const Polydisc& b) {
                                                           ++calls[b];
                                                           return Ok(inner.Evaluate(b));
                                                         },
                                                     .derivative = nullptr});
  const Summary dag = Ok(Minimize(
      counted, {.method = Method::kDagMcts, .steps = 6, .simulations = 200, .return_last = true}));
  for (const auto& [polydisc, count] : calls) EXPECT_EQ(count, 1) << polydisc;
  EXPECT_EQ(dag.evaluations + 1, std::ssize(calls));
  EXPECT_LT(
      dag.evaluations,
      Ok(Minimize(inner, {.method = Method::kMcts, .steps = 6, .simulations = 200})).evaluations);
}

TEST(Heuristics, CanBeStoppedAndBounded) {
  EXPECT_EQ(
      Solve("Q_2", "|x|",
            {.method = Method::kMcts, .observer = [](const Progress& p) { return p.steps < 3; }})
          .steps,
      3);
  EXPECT_LT(Solve("Q_2", "|x + y|",
                  {.method = Method::kMcts,
                   .steps = 1,
                   .simulations = 1'000'000,
                   .limits = {.memory_bytes = 100'000}})
                .evaluations,
            2000);
  EXPECT_EQ(
      Solve("Q_2", "|x + y + z|", {.method = Method::kDoo, .limits = {.memory_bytes = 100'000}})
          .stopped_by,
      "memory limit");
}

TEST(Minimize, ProvesRewritesOfASum) {
  for (const auto& [text, loss] : std::vector<std::pair<const char*, Real>>{
           {"(|x - 1| + |x - 3| + |y|)^2", Rational(1, 4)},
           {"|x - 1|*(|x - 3| + 1)", 0},
           {"(|x| + |x - 4|)/|2|", Rational(1, 2)},
           {"sqrt(3*|x^2 - 3|)*sqrt(6)", Real::Undefined()},
           {"-val(x^2 - 5)", -2},
           {"-val(B(0,1)*x) + |x - 1|", -Real::Infinity()},
           {"-val(x - 1/4)", -Real::Infinity()},
           {"exp(|x|) + exp(|x - 2|)", 1 + Exp(Real(Rational(1, 2)))},
           {"1 - 1/(1 + max(|x + y - 1|, |x + y - 5|, |x - 1/8|))", Rational(1, 5)}}) {
    const Summary summary = Solve("Q_2", text, {});
    EXPECT_FALSE(summary.region) << text;
    EXPECT_EQ(summary.status, loss.is_undefined() ? Status::kWithinTolerance : Status::kOptimal)
        << text;
    // The one that is rounded is 3.
    EXPECT_TRUE(loss.is_undefined()
                    ? *summary.lower_bound <= 3 && *summary.lower_bound > 3 - Rational(2).Pow(-20)
                    : summary.loss == loss && *summary.lower_bound == loss)
        << text << summary.BriefReport();
  }
  // The root stretches the gap of what is under it.
  const Summary stretched = Solve("Q_2", "(|x^2 - 17| + |x^2 - 17|^2)^(1/3) + 1", {});
  EXPECT_EQ(stretched.status, Status::kWithinTolerance);
  EXPECT_EQ(Solve("Q_2", "-val(x^2 - 17)", {}).lower_bound, -Real::Infinity());
  EXPECT_EQ(Solve("Q_5", "|x - 3*y - B(7,2)| + |y + B(26,2)|", {}).minimizer.ToString(), "4, -1");
}

TEST(Minimize, BoundsDifferencesAndQuotients) {
  for (const auto& [field, text, loss] : std::vector<std::tuple<const char*, const char*, Real>>{
           {"Q_2", "|x| - |y|", -1},
           {"Q_2", "-|x^2 - x|", Rational(-1, 2)},
           {"Q_3", "|x^2 + 1|/(1 + |x*y - 1|)", Rational(1, 2)},
           {"Q_1000003", "|x - 5| + |x*y - 10| - |y - 3|/2 - |x + y|", Rational(-3, 2)},
           {"Q_3", "abs(|x| - 1/5)", Rational(4, 45)},
           {"Q_2", "|x|/|y|", 0}}) {
    const Objective objective = O(field, text);
    const Summary summary =
        Ok(Minimize(objective, {.start = Polydisc::Gauss(K(field), objective.dimension()),
                                .limits = {.nodes = 5000}}));
    EXPECT_EQ(summary.status, Status::kOptimal) << text;
    EXPECT_EQ(summary.loss, loss) << text;
    EXPECT_TRUE(summary.is_for_points_only) << text;
  }
  EXPECT_EQ(Solve("Q_2", "|x| - |y|", {}).status, Status::kOptimalInRegion);
  EXPECT_EQ(Solve("Q_2", "|2*x - 1|/(1 + 1/|x|)", {}).status, Status::kOptimal);
  EXPECT_FALSE(Solve("Q_2", "max(|x|, |x - 1|)", {}).is_for_points_only);
}

TEST(Minimize, NamesTheCause) {
  EXPECT_TRUE(Refused(Minimize(O("Q((t))", "|x|")), "infinitely many children"));
  EXPECT_TRUE(
      Refused(Minimize(O("Q_2305843009213693951", "|x|"), {.method = Method::kMcts}), "certified"));
  const Objective own = O("Q_2", "|x|").Compose({[](double x) { return x; }, nullptr});
  EXPECT_TRUE(Refused(Minimize(own, {.method = Method::kCertified}), "a caller's own function"));
  EXPECT_NE(Ok(Minimize(own)).why_no_proof.find("a caller's own function"), std::string::npos);
  EXPECT_TRUE(
      Refused(Minimize(O("Q_2", "|x|"), {.start = Polydisc::Gauss(K("Q_2"), 2)}), "2 coordinates"));
  EXPECT_TRUE(Refused(Minimize(O("Q_2", "|x|"), {.precision = 1'000'000}), "limit"));
  EXPECT_TRUE(Refused(ParseMethod("mtcs"), "mcts"));
}

}  // namespace
}  // namespace polydisc
