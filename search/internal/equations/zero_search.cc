#include "search/internal/equations/zero_search.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "search/internal/echelon.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/part_search.h"

namespace polydisc::internal {
namespace {

// A chain of this many splits is taken to be closing in on a singular point that it cannot settle.
// It is enough for x^2 = 5^4001.
constexpr int kMostSteps = 4096;

// Every so many steps a part is tried for a zero that is a simple fraction. Its linear equations
// then get their next digits too, which nothing else needs.
constexpr int kStepsBetweenGuesses = 4;

// An equation that is easy to split on may get this many levels ahead of the others. It could
// otherwise close in on a zero of its own for ever, while another has none.
constexpr int kMostLead = 4;

// Each new variable of Narrow makes all later steps dearer.
constexpr int kMostLinks = 3;

// Algebra on the reductions may cost this much for each choice of digits that it saves, which is
// about the work of making one part. The most is a minute or so.
constexpr double kWorkPerChoice = 2000;
constexpr double kMostWork = 4e9;

// Over F_2 and F_3 a sweep in machine words beats algebra, which then gets about a millisecond.
constexpr double kMostDigitsToSweep = 3;
constexpr int64_t kWorkBeforeSweep = 50'000;

// Up to this many choices of digits, trying them is as quick as algebra.
constexpr double kFewChoices = 200;

// The unit polydisc has the shortest solutions, so it gets a start of this many steps on the other
// charts.
constexpr int kStartOfUnitChart = 4;

std::vector<Polynomial> OpenEquations(const Part& part) {
  std::vector<Polynomial> equations;
  for (const int k : part.open_terms()) equations.push_back(part.open_factor(k)->polynomial);
  return equations;
}

std::vector<Terms> OpenReductions(const Part& part) {
  std::vector<Terms> reductions;
  for (const int k : part.open_terms())
    reductions.push_back(FieldPlace::TermsOf(part.open_factor(k)->reduction));
  return reductions;
}

bool IsLinear(const Terms& f) { return DegreeOf(f) == 1; }

// The choices of digits for the variables of some reductions.
double Choices(const Place& place, const std::vector<Terms>& system) {
  return std::pow(place.size(), VariablesOf(system).size());
}

Effort EffortFor(const Place& place, const std::vector<Terms>& system, const Budget& budget) {
  return {budget, static_cast<int64_t>(
                      std::min(kWorkPerChoice * (Choices(place, system) + 10), kMostWork))};
}

// The point of a part that is the simplest fraction with its digits, in its own coordinates.
std::optional<std::vector<Element>> GuessInside(const Part& part) {
  const std::optional<std::vector<Element>> x = GuessPoint(part);
  if (!x) return std::nullopt;
  const int n = part.sum().dimension;
  Echelon echelon(part.sum().levels, n, Echelon::Over::kIntegers);
  for (int i = 0; i < n; ++i) {
    std::vector<Element> row(n + 1);
    for (const auto& [monomial, c] : part.coordinate(i).terms())
      row[monomial.degree() == 0 ? n : monomial.powers()[0].variable] = c;
    row[n] -= (*x)[i];
    if (echelon.Add(row) == Echelon::Outcome::kUnsolvable) return std::nullopt;
  }
  return echelon.point();
}

// The search in one chart.
class ChartSearch : public PartSearch {
 public:
  ChartSearch(Frame frame, ZeroList& zeros, uint64_t seed)
      : frame_(std::move(frame)),
        zeros_(zeros),
        system_(zeros.system()),
        place_(zeros.place()),
        seed_(seed) {}

  static void Open(Chart chart, ZeroList& zeros, uint64_t seed, int steps, Findings& findings) {
    const int variables = chart.dimension + zeros.system().parameters;
    FactoredSum sum{zeros.place().levels(), variables, std::move(chart.equations), {}};
    for (int k = 0; k < std::ssize(sum.factors); ++k) sum.terms.push_back({1, {{k, 0}}});
    const auto search = std::make_shared<const ChartSearch>(
        Frame{chart.dimension, std::move(chart.coordinates), std::move(sum), chart.links}, zeros,
        seed);
    const Polydisc unit = Polydisc::Gauss(zeros.system().field, variables);
    search->Examine(Part::Of(search->frame_.sum, unit, findings.budget()), steps, findings);
  }

 private:
  // The fewest steps go first, so no endless chain holds up the rest.
  Outlook Look(const Part& part, int steps) const override {
    return {part.bound(), static_cast<double>(steps)};
  }

  SharedPart Postpone(const SharedPart& open) const override {
    const int steps = std::min(open->steps + 1, kMostSteps / 2);
    return std::make_shared<const OpenPart>(OpenPart{open->part, steps, Look(open->part, steps)});
  }

  void Guess(const OpenPart& open, Findings& /*findings*/) const override {
    Random random = RandomFor(open);
    std::vector<Element> y(frame_.sum.dimension);
    for (Element& digit : y) digit = place_.Lift(place_.AnyDigit(random));
    zeros_.RecordNearMiss(frame_, open.part, y);
  }

  void TryOrigin(const Part& part, const Lattice& lattice, Findings& findings) const override {
    if (!zeros_.all() && SolvesAll(part, lattice.origin) &&
        zeros_.RecordExact(frame_, part, lattice.origin) == ZeroList::Lifted::kSolution)
      findings.Offer({}, 0);
  }

  void Divide(const SharedPart& given, Findings& findings) const override;
  void Cut(const SharedPart& shared, const std::vector<Terms>& reductions,
           Findings& findings) const;

  // Each returns whether it has accounted for the part.
  bool SettleAtExactZero(const OpenPart& open, const std::vector<Terms>& reductions,
                         Findings& findings) const;
  bool SettleAtSmoothZero(const OpenPart& open, const std::vector<Terms>& reductions,
                          Findings& findings) const;
  bool SplitByHyperplanes(const OpenPart& open, const std::vector<int>& factors, bool may_factor,
                          Findings& findings) const;
  bool SplitByAlgebra(const OpenPart& open, const std::vector<Terms>& core,
                      Findings& findings) const;

  Chart ChartOf(const OpenPart& open) const;
  Random RandomFor(const OpenPart& open) const { return Random(seed_ + open.steps); }

  Frame frame_;
  ZeroList& zeros_;
  const System& system_;
  const FieldPlace& place_;
  uint64_t seed_;
};

void ChartSearch::Divide(const SharedPart& given, Findings& findings) const {
  SharedPart open = given;
  std::vector<Terms> reductions = OpenReductions(open->part);
  if (auto equations = Recombine(place_, OpenEquations(open->part), reductions)) {
    open = std::make_shared<const OpenPart>(
        OpenPart{open->part.WithOpenFactors(*std::move(equations)), open->steps, open->outlook});
    if (findings.Dismiss(open->part.bound())) return;
    reductions = OpenReductions(open->part);
  }
  if (SettleAtExactZero(*open, reductions, findings) ||
      SettleAtSmoothZero(*open, reductions, findings))
    return;
  if (open->steps >= kMostSteps) return zeros_.GiveUp(/*may_be_digits=*/false, findings);
  Cut(open, reductions, findings);
}

bool ChartSearch::SettleAtExactZero(const OpenPart& open, const std::vector<Terms>& reductions,
                                    Findings& findings) const {
  const int n = frame_.dimension;
  std::optional<std::vector<Element>> y = std::vector<Element>(frame_.sum.dimension);
  if (!SolvesAll(open.part, *y)) {
    if (system_.parameters > 0 || open.steps % kStepsBetweenGuesses != 0 || open.part.depth() == 0)
      return false;
    y = GuessInside(open.part);
    if (!y || !SolvesAll(open.part, *y)) return false;
  }
  if (zeros_.RecordExact(frame_, open.part, *y) == ZeroList::Lifted::kSolution) {
    findings.Repeat();
    if (!zeros_.all()) {
      findings.Offer({}, 0);
      return true;
    }
  }
  // The point is accounted for, but the others near it are not. If it is smooth, the usual steps
  // will show that they are solutions or that none is.
  Chart chart = ChartOf(open);
  for (std::vector<Polynomial>* list : {&chart.equations, &chart.coordinates}) {
    for (Polynomial& f : *list) f = f.Recenter(*y);
  }
  const ExactCoefficients exact(system_.field);
  Dependencies gradients(exact);
  for (const Polynomial& f : chart.equations) {
    Terms gradient = TermsOf(f);
    std::erase_if(gradient, [](const auto& term) { return term.monomial.degree() != 1; });
    // With parameters, the point must be a zero for every choice of them.
    if (!exact.Evaluate(f.terms(), std::vector<std::optional<Element>>(n, Element())).empty())
      return false;
    gradients.Add(std::move(gradient));
  }
  if (gradients.rank() == std::ssize(reductions) || open.steps >= kMostSteps) return false;
  if (n > 0) {
    for (Chart& around : BlowUp(place_, chart))
      Open(std::move(around), zeros_, seed_, open.steps + 1, findings);
  }
  return true;
}

bool ChartSearch::SettleAtSmoothZero(const OpenPart& open, const std::vector<Terms>& reductions,
                                     Findings& findings) const {
  const int n = frame_.dimension;
  const Budget& budget = findings.budget();
  // n independent linear reductions have one common zero, and it lifts to one solution.
  const bool isolates = std::ssize(reductions) == n && std::ranges::all_of(reductions, IsLinear) &&
                        IsSmoothAt(place_, reductions, std::vector<Element>(n));
  if (isolates) {
    const ZeroList::Lifted lifted = zeros_.Lift(frame_, open.part, budget);
    if (lifted == ZeroList::Lifted::kSolution) findings.Repeat();
    if (lifted == ZeroList::Lifted::kSolution && !zeros_.all()) findings.Offer({}, 0);
    if (lifted == ZeroList::Lifted::kUnproven) zeros_.GiveUp(/*may_be_digits=*/true, findings);
    return true;
  }
  if (std::ssize(reductions) > n - (zeros_.all() ? 1 : 0)) return false;
  // Parameters are taken as 0 here. The proof of the solution is for all of them.
  std::vector<std::optional<Element>> parameters(n);
  parameters.resize(frame_.sum.dimension, Element());
  std::vector<Terms> central;
  central.reserve(reductions.size());
  for (const Terms& f : reductions) central.push_back(place_.Evaluate(f, parameters));
  Random random = RandomFor(open);
  const bool words_next =
      !zeros_.all() && system_.parameters == 0 && place_.size() <= kMostDigitsToSweep;
  Effort effort =
      words_next ? Effort(budget, kWorkBeforeSweep) : EffortFor(place_, central, budget);
  // In a chart that reaches infinity, t is 0 there, so the digits 0 would lead to it again and
  // again.
  const bool finite = frame_.coordinates.back().degree() == 0;
  const auto digits = FindSmoothZero(place_, central, n, finite, random, effort);
  if (!digits || zeros_.LiftAt(frame_, open.part, *digits, budget) != ZeroList::Lifted::kSolution)
    return false;
  if (zeros_.all()) zeros_.RecordInfinite();
  findings.Offer({}, 0);
  return true;
}

void ChartSearch::Cut(const SharedPart& shared, const std::vector<Terms>& reductions,
                      Findings& findings) const {
  const OpenPart& open = *shared;
  // A reduction with a parameter in it says nothing that holds for all choices.
  std::vector<int> factors;
  std::vector<Terms> known;
  for (size_t k = 0; k < reductions.size(); ++k) {
    if (VariablesOf({reductions[k]}).back() >= frame_.dimension) continue;
    factors.push_back(open.part.open_terms()[k]);
    known.push_back(reductions[k]);
  }
  std::vector<int> chosen = Core(known);
  if (chosen.empty() || open.steps % kStepsBetweenGuesses == kStepsBetweenGuesses - 1) {
    for (int k = 0; k < std::ssize(known); ++k) {
      if (chosen.empty() || (IsLinear(known[k]) && std::ranges::count(chosen, k) == 0))
        chosen.push_back(k);
    }
  }
  if (chosen.empty()) return zeros_.GiveUp(/*may_be_digits=*/true, findings);
  std::ranges::stable_sort(chosen, {}, [&](int k) {
    return std::tuple(!IsLinear(known[k]), open.part.level(factors[k]), DegreeOf(known[k]));
  });
  std::vector<Terms> core;
  for (int& k : chosen) {
    core.push_back(known[k]);
    k = factors[k];
  }
  // The linear ones go together, as one locus.
  if (IsLinear(core[0])) {
    std::erase_if(core, std::not_fn(IsLinear));
    if (SplitByAlgebra(open, core, findings)) return;
  }
  const bool many = Choices(place_, core) > kFewChoices;
  const bool fallen =
      std::ranges::any_of(chosen, [&](int k) { return open.part.open_factor(k)->has_fallen; });
  // An equation of high degree may be the square of another. Algebra sees that most cheaply before
  // any split, while the equation is short.
  const bool fresh = open.part.depth() == 0 && DegreeOf(core.back()) >= 4;
  const bool worth_algebra = many || fallen || fresh;
  if (SplitByHyperplanes(open, chosen, worth_algebra, findings)) return;
  // Over other small fields the search in words still beats going through digits here.
  const bool words = many && core.size() > 1 && system_.parameters == 0;
  if (words && place_.size() <= kMostDigitsToSweep &&
      TakeZerosInWords(shared, open.part.open_terms(), findings))
    return;
  if (worth_algebra && SplitByAlgebra(open, core, findings)) return;
  if (words && TakeZerosInWords(shared, open.part.open_terms(), findings)) return;
  TakeDigits(shared, FirstDigits(open.part, chosen[0]), findings);
}

bool ChartSearch::SplitByHyperplanes(const OpenPart& open, const std::vector<int>& factors,
                                     bool may_factor, Findings& findings) const {
  const bool may_mix = MayMix(frame_.sum);
  for (const int k : factors) {
    if (open.part.level(k) > open.part.level(factors[0]) + kMostLead) break;
    const Reduction& reduction = open.part.open_factor(k)->reduction;
    if (!may_factor && reduction.Variables().size() > 1) continue;
    const std::optional<Cover> cover = CoverAlone(open.part, k, may_mix);
    if (!cover) continue;
    // The copy in which the factor is pinned holds no solution.
    for (const Congruence& hyperplane : cover->hyperplanes)
      Examine(open.part.Restrict(hyperplane, findings.budget()), open.steps + 1, findings);
    return true;
  }
  return false;
}

bool ChartSearch::SplitByAlgebra(const OpenPart& open, const std::vector<Terms>& core,
                                 Findings& findings) const {
  Random random = RandomFor(open);
  Effort effort = EffortFor(place_, core, findings.budget());
  const std::optional<std::vector<Locus>> loci = CoverCommonZeros(place_, core, random, effort);
  if (!loci) return false;
  std::vector<Chart> charts;
  for (const Locus& locus : *loci) {
    if (IsLinear(locus[0])) continue;
    std::optional<Chart> chart;
    if (system_.parameters == 0) chart = Narrow(place_, ChartOf(open), locus);
    if (!chart || chart->dimension > system_.dimension + kMostLinks) return false;
    charts.push_back(*std::move(chart));
  }
  for (Chart& chart : charts) Open(std::move(chart), zeros_, seed_, open.steps + 1, findings);
  for (const Locus& locus : *loci) {
    if (!IsLinear(locus[0])) continue;
    std::optional<Part> child = open.part;
    for (const Terms& f : locus) {
      // Solved for its leading variable, whose coefficient is 1.
      Congruence hyperplane{f.back().monomial.powers()[0].variable};
      for (size_t t = 0; t + 1 < f.size(); ++t) {
        const Digit digit = FieldPlace::NumberOf(place_.Negate(f[t].coefficient));
        if (f[t].monomial.degree() == 0) {
          hyperplane.digit = digit;
        } else {
          hyperplane.slopes.emplace_back(f[t].monomial.powers()[0].variable, digit);
        }
      }
      if (child) child = child->Restrict(hyperplane, findings.budget());
    }
    Examine(std::move(child), open.steps + 1, findings);
  }
  return true;
}

Chart ChartSearch::ChartOf(const OpenPart& open) const {
  std::vector<Polynomial> inside;
  inside.reserve(frame_.dimension);
  for (int i = 0; i < frame_.dimension; ++i) inside.push_back(open.part.coordinate(i));
  Chart chart = Chart{frame_.dimension, {}, frame_.coordinates, frame_.links}.At(inside);
  chart.equations = OpenEquations(open.part);
  return chart;
}

}  // namespace

ZeroSearch::ZeroSearch(System system, bool all, int precision, Resources& resources)
    : zeros_(std::move(system), all, precision),
      // Only a solution has a loss below 1. No point is kept there, since zeros_ has the proofs.
      search_({{}, 1}, [](const std::vector<Element>&) { return Real(1); }, 0, resources) {
  const System& own = zeros_.system();
  const Field& field = own.field;
  const int n = own.dimension;
  std::vector<Chart> charts = ChartsOfSpace(zeros_.place(), field, own.equations, n);
  if (own.region) {
    std::vector<Polynomial> inside = Identity(field, n + own.parameters);
    for (int i = 0; i < n; ++i) {
      const Disc& disc = (*own.region)[i];
      inside[i] =
          inside[i].Shift(i, disc.center(), field.Monomial(disc.valuative_radius().value()));
    }
    charts = {charts[0].At(inside)};
  }
  search_.Record(field, [&](Digest& digest) {
    digest.Add(all ? "all" : "any")
        .Add(std::to_string(n))
        .Add(own.region.value_or(Polydisc()).ToString());
    for (const Polynomial& f : own.equations) digest.Add(f.ToString());
  });
  search_.Do([&](Findings& findings) {
    for (size_t i = 0; i < charts.size(); ++i) {
      ChartSearch::Open(std::move(charts[i]), zeros_, resources.seed,
                        i == 0 ? 0 : kStartOfUnitChart, findings);
    }
  });
}

}  // namespace polydisc::internal
