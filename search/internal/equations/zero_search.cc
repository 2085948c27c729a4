#include "search/internal/equations/zero_search.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "field/support/check.h"
#include "search/internal/echelon.h"
#include "search/internal/polynomial/hensel.h"
#include "search/internal/polynomial/patch_words.h"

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
// about the work of making one patch. The most is a minute or so.
constexpr double kWorkPerChoice = 2000;
constexpr double kMostWork = 4e9;

// Over F_2 and F_3 a sweep in machine words beats algebra, which then gets about a millisecond.
constexpr double kMostDigitsToSweep = 3;
constexpr int64_t kWorkBeforeSweep = 50'000;

// Up to this many choices of digits, trying them is as quick as algebra.
constexpr double kFewChoices = 200;

// Newton's iteration finds at least this many bits, so that it recognises fractions of 32-bit
// numbers.
constexpr double kLeastBits = 66;

constexpr const char* kTooFewDigits = "the coefficients have too few digits";
constexpr const char* kUnsettled =
    "a singular point, or one at infinity, that could not be settled";

std::vector<Polynomial> OpenEquations(const Patch& patch) {
  std::vector<Polynomial> equations;
  for (const int k : patch.open_terms()) equations.push_back(patch.open_factor(k)->polynomial);
  return equations;
}

std::vector<Terms> OpenReductions(const Patch& patch) {
  std::vector<Terms> reductions;
  for (const int k : patch.open_terms())
    reductions.push_back(FieldPlace::TermsOf(patch.open_factor(k)->reduction));
  return reductions;
}

bool SolvesAll(const Patch& patch, const std::vector<Element>& y) {
  return std::ranges::all_of(patch.open_terms(),
                             [&](int k) { return patch.open_factor(k)->polynomial(y).is_zero(); });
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

// The point of a patch that is the simplest fraction with its digits, in its own coordinates.
std::optional<std::vector<Element>> GuessInside(const Patch& patch) {
  const std::optional<std::vector<Element>> x = GuessPoint(patch);
  if (!x) return std::nullopt;
  const int n = patch.sum().dimension;
  Echelon echelon(patch.sum().levels, n, Echelon::Over::kIntegers);
  for (int i = 0; i < n; ++i) {
    std::vector<Element> row(n + 1);
    for (const auto& [monomial, c] : patch.coordinate(i).terms())
      row[monomial.degree() == 0 ? n : monomial.powers()[0].variable] = c;
    row[n] -= (*x)[i];
    if (echelon.Add(row) == Echelon::Outcome::kUnsolvable) return std::nullopt;
  }
  return echelon.point();
}

// The point X/t, given X and then a t that is not 0.
std::vector<Element> AffinePoint(std::vector<Element> x) {
  const Element t = x.back();
  x.pop_back();
  for (Element& coordinate : x) coordinate /= t;
  return x;
}

bool Overlap(const Polydisc& a, const Polydisc& b) {
  return std::ranges::equal(
      a, b, [](const Disc& x, const Disc& y) { return x.Contains(y) || y.Contains(x); });
}

}  // namespace

ZeroSearch::ZeroSearch(System system, bool all, int precision, Resources& resources)
    : system_(std::move(system)),
      place_(system_.field),
      all_(all),
      seed_(resources.seed),
      wanted_(system_.LevelFor(precision)),
      // Only a solution has a loss below 1. No point is kept there, since found_ has the proofs.
      search_({{}, 1}, [](const std::vector<Element>&) { return Real(1); }, 0, resources) {
  const Field& field = system_.field;
  // Large solutions, and ones that lie close together, come from coefficients of unequal size.
  int64_t spread = 0;
  for (const Polynomial& f : system_.equations) {
    for (const Polynomial::Term& term : f.terms())
      spread = std::max(spread, std::abs(place_.Level(term.coefficient)));
  }
  most_digits_ = std::min<int64_t>(4 * wanted_ + 8 * spread + 256, field.is_q_p() ? 1 << 20 : 4000);
  most_digits_ = std::max(most_digits_, 2 * wanted_);
  const int n = system_.dimension;
  std::vector<Chart> charts = ChartsOfSpace(place_, field, system_.equations, n);
  if (system_.region) {
    std::vector<Polynomial> inside = Identity(field, n + system_.parameters);
    for (int i = 0; i < n; ++i) {
      const Disc& disc = (*system_.region)[i];
      inside[i] =
          inside[i].Shift(i, disc.center(), field.Monomial(disc.valuative_radius().value()));
    }
    charts = {charts[0].At(inside)};
  }
  search_.Record(field, [&](Digest& digest) {
    digest.Add(all ? "all" : "any")
        .Add(std::to_string(n))
        .Add(system_.region.value_or(Polydisc()).ToString());
    for (const Polynomial& f : system_.equations) digest.Add(f.ToString());
  });
  search_.Do([&](Findings& findings) {
    // The unit polydisc has the shortest solutions, so it gets a start on the others.
    for (size_t i = 0; i < charts.size(); ++i) Open(std::move(charts[i]), i == 0 ? 0 : 4, findings);
  });
}

void ZeroSearch::Open(Chart chart, int steps, Findings& findings) {
  const int variables = chart.dimension + system_.parameters;
  FactoredSum sum{place_.levels(), variables, std::move(chart.equations), {}};
  for (int k = 0; k < std::ssize(sum.factors); ++k) sum.terms.push_back({1, {{k, 0}}});
  auto frame = std::make_shared<const Frame>(
      Frame{chart.dimension, std::move(chart.coordinates), std::move(sum), chart.links});
  std::optional<Patch> patch =
      Patch::Of(frame->sum, Polydisc::Gauss(system_.field, variables), findings.budget());
  if (!patch) return findings.SetAside();
  Queue({std::move(frame), *std::move(patch), steps}, findings);
}

void ZeroSearch::Examine(const Part& parent, std::optional<Patch> child, Findings& findings) {
  if (!child) return findings.SetAside();
  Queue({parent.frame, *std::move(child), parent.steps + 1}, findings);
}

void ZeroSearch::Queue(Part part, Findings& findings) {
  findings.CountNode();
  if (findings.Dismiss(part.patch.bound())) return;
  const int steps = part.steps;
  const int64_t bytes = part.patch.Bytes();
  findings.Add(MakeTask(findings, bytes,
                        [this, part = std::move(part)](Findings& later) mutable {
                          Expand(std::move(part), later);
                        }),
               0, steps);
}

void ZeroSearch::Expand(Part part, Findings& findings) {
  if (part.rest) return TakeDigits(part, *part.rest, findings);
  std::vector<Terms> reductions = OpenReductions(part.patch);
  if (auto equations = Recombine(place_, OpenEquations(part.patch), reductions)) {
    part.patch = part.patch.WithOpenFactors(*std::move(equations));
    if (findings.Dismiss(part.patch.bound())) return;
    reductions = OpenReductions(part.patch);
  }
  if (SettleAtExactZero(part, reductions, findings) ||
      SettleAtSmoothZero(part, reductions, findings))
    return;
  if (part.steps >= kMostSteps) return GiveUp(kUnsettled, findings);
  if (findings.should_guess()) {
    Random random = RandomFor(part);
    std::vector<Element> y(part.frame->sum.dimension);
    for (Element& digit : y) digit = place_.Lift(place_.AnyDigit(random));
    std::vector<Element> x = Homogeneous(*part.frame, part.patch, y);
    if (!x.back().is_zero()) {
      x = AffinePoint(std::move(x));
      const std::lock_guard lock(mutex_);
      found_.near_misses.push_back(std::move(x));
    }
  }
  Divide(part, reductions, findings);
}

bool ZeroSearch::SettleAtExactZero(const Part& part, const std::vector<Terms>& reductions,
                                   Findings& findings) {
  const int n = part.frame->dimension;
  std::optional<std::vector<Element>> y = std::vector<Element>(part.frame->sum.dimension);
  if (!SolvesAll(part.patch, *y)) {
    if (system_.parameters > 0 || part.steps % kStepsBetweenGuesses != 0 || part.patch.depth() == 0)
      return false;
    y = GuessInside(part.patch);
    if (!y || !SolvesAll(part.patch, *y)) return false;
  }
  if (RecordExact(*part.frame, part.patch, *y) == Lifted::kSolution) {
    findings.Repeat();
    if (!all_) {
      findings.Offer({}, 0);
      return true;
    }
  }
  // The point is accounted for, but the others near it are not. If it is smooth, the usual steps
  // will show that they are solutions or that none is.
  Chart chart = ChartOf(part);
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
  if (gradients.rank() == std::ssize(reductions) || part.steps >= kMostSteps) return false;
  if (n > 0) {
    for (Chart& around : BlowUp(place_, chart)) Open(std::move(around), part.steps + 1, findings);
  }
  return true;
}

bool ZeroSearch::SettleAtSmoothZero(const Part& part, const std::vector<Terms>& reductions,
                                    Findings& findings) {
  const int n = part.frame->dimension;
  const Budget& budget = findings.budget();
  // n independent linear reductions have one common zero, and it lifts to one solution.
  const bool isolates = std::ssize(reductions) == n && std::ranges::all_of(reductions, IsLinear) &&
                        IsSmoothAt(place_, reductions, std::vector<Element>(n));
  if (isolates) {
    const Lifted lifted = Lift(*part.frame, part.patch, budget);
    if (lifted == Lifted::kSolution) findings.Repeat();
    if (lifted == Lifted::kSolution && !all_) findings.Offer({}, 0);
    if (lifted == Lifted::kUnproven)
      GiveUp(system_.parameters > 0 ? kTooFewDigits : kUnsettled, findings);
    return true;
  }
  if (std::ssize(reductions) > n - (all_ ? 1 : 0)) return false;
  // Parameters are taken as 0 here. The proof of the solution is for all of them.
  std::vector<std::optional<Element>> parameters(n);
  parameters.resize(part.frame->sum.dimension, Element());
  std::vector<Terms> central;
  central.reserve(reductions.size());
  for (const Terms& f : reductions) central.push_back(place_.Evaluate(f, parameters));
  Random random = RandomFor(part);
  const bool words_next = !all_ && system_.parameters == 0 && place_.size() <= kMostDigitsToSweep;
  Effort effort =
      words_next ? Effort(budget, kWorkBeforeSweep) : EffortFor(place_, central, budget);
  // Digits that are 0 would lead to infinity again and again.
  const bool finite = part.frame->coordinates.back().degree() == 0;
  const auto digits = FindSmoothZero(place_, central, n, finite, random, effort);
  if (!digits || LiftAt(part, *digits, budget) != Lifted::kSolution) return false;
  if (all_) {
    const std::lock_guard lock(mutex_);
    found_.infinite = true;
  }
  findings.Offer({}, 0);
  return true;
}

void ZeroSearch::Divide(const Part& part, const std::vector<Terms>& reductions,
                        Findings& findings) {
  // A reduction with a parameter in it says nothing that holds for all choices.
  std::vector<int> factors;
  std::vector<Terms> known;
  for (size_t k = 0; k < reductions.size(); ++k) {
    if (VariablesOf({reductions[k]}).back() >= part.frame->dimension) continue;
    factors.push_back(part.patch.open_terms()[k]);
    known.push_back(reductions[k]);
  }
  std::vector<int> chosen = Core(known);
  if (chosen.empty() || part.steps % kStepsBetweenGuesses == kStepsBetweenGuesses - 1) {
    for (int k = 0; k < std::ssize(known); ++k) {
      if (chosen.empty() || (IsLinear(known[k]) && std::ranges::count(chosen, k) == 0))
        chosen.push_back(k);
    }
  }
  if (chosen.empty()) return GiveUp(system_.parameters > 0 ? kTooFewDigits : kUnsettled, findings);
  std::ranges::stable_sort(chosen, {}, [&](int k) {
    return std::tuple(!IsLinear(known[k]), part.patch.level(factors[k]), DegreeOf(known[k]));
  });
  std::vector<Terms> core;
  for (int& k : chosen) {
    core.push_back(known[k]);
    k = factors[k];
  }
  // The linear ones go together, as one locus.
  if (IsLinear(core[0])) {
    std::erase_if(core, std::not_fn(IsLinear));
    if (SplitByAlgebra(part, core, findings)) return;
  }
  const bool many = Choices(place_, core) > kFewChoices;
  const bool fallen =
      std::ranges::any_of(chosen, [&](int k) { return part.patch.open_factor(k)->has_fallen; });
  // The square of a curve is best seen in the chart's own coordinates, where it is shortest.
  const bool fresh = part.patch.depth() == 0 && DegreeOf(core.back()) >= 4;
  const bool worth_algebra = many || fallen || fresh;
  if (SplitByHyperplanes(part, chosen, worth_algebra, findings)) return;
  // Over other small fields the search in words still beats going through digits here.
  const bool words = many && core.size() > 1 && system_.parameters == 0;
  if (words && place_.size() <= kMostDigitsToSweep && HandToWords(part, findings)) return;
  if (worth_algebra && SplitByAlgebra(part, core, findings)) return;
  if (words && HandToWords(part, findings)) return;
  TakeDigits(part, FirstDigits(part.patch, chosen[0]), findings);
}

bool ZeroSearch::SplitByHyperplanes(const Part& part, const std::vector<int>& factors,
                                    bool may_factor, Findings& findings) {
  const bool may_mix = MayMix(part.frame->sum);
  for (const int k : factors) {
    if (part.patch.level(k) > part.patch.level(factors[0]) + kMostLead) break;
    const Reduction& reduction = part.patch.open_factor(k)->reduction;
    if (!may_factor && reduction.Variables().size() > 1) continue;
    const std::optional<Cover> cover = CoverAlone(part.patch, k, may_mix);
    if (!cover) continue;
    // The copy in which the factor is pinned holds no solution.
    for (const Congruence& hyperplane : cover->hyperplanes)
      Examine(part, part.patch.Restrict(hyperplane, findings.budget()), findings);
    return true;
  }
  return false;
}

bool ZeroSearch::SplitByAlgebra(const Part& part, const std::vector<Terms>& core,
                                Findings& findings) {
  Random random = RandomFor(part);
  Effort effort = EffortFor(place_, core, findings.budget());
  const std::optional<std::vector<Locus>> loci = CoverCommonZeros(place_, core, random, effort);
  if (!loci) return false;
  std::vector<Chart> charts;
  for (const Locus& locus : *loci) {
    if (IsLinear(locus[0])) continue;
    std::optional<Chart> chart;
    if (system_.parameters == 0) chart = Narrow(place_, ChartOf(part), locus);
    if (!chart || chart->dimension > system_.dimension + kMostLinks) return false;
    charts.push_back(*std::move(chart));
  }
  for (Chart& chart : charts) Open(std::move(chart), part.steps + 1, findings);
  for (const Locus& locus : *loci) {
    if (!IsLinear(locus[0])) continue;
    std::optional<Patch> child = part.patch;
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
    Examine(part, std::move(child), findings);
  }
  return true;
}

bool ZeroSearch::HandToWords(const Part& part, Findings& findings) {
  const auto shared = std::make_shared<const Part>(part);
  const auto resume = [this, shared](const Lattice& lattice, const Real&, Findings& own) {
    // Rewriting the equations on the cell takes far longer than trying its origin.
    if (!all_ && SolvesAll(shared->patch, lattice.origin) &&
        RecordExact(*shared->frame, shared->patch, lattice.origin) == Lifted::kSolution)
      return own.Offer({}, 0);
    Examine(*shared, shared->patch.Restrict(lattice, own.budget()), own);
  };
  return FindZerosInWords(part.patch, part.patch.open_terms(), 0, resume, findings);
}

void ZeroSearch::TakeDigits(Part part, DigitsFrom from, Findings& findings) {
  Split split = SplitByDigits(part.patch, from, findings.budget());
  for (std::optional<Patch>& child : split.children) Examine(part, std::move(child), findings);
  if (!split.rest) return;
  // Over a large field this never ends, so the other digits wait for the children of these.
  part.rest = split.rest;
  part.steps = std::min(part.steps + 1, kMostSteps / 2);
  Queue(std::move(part), findings);
}

ZeroSearch::Lifted ZeroSearch::LiftAt(const Part& part, const std::vector<Element>& digits,
                                      const Budget& budget) {
  std::vector<Congruence> congruences;
  congruences.reserve(digits.size());
  for (int i = 0; i < std::ssize(digits); ++i)
    congruences.push_back({i, FieldPlace::NumberOf(digits[i])});
  Lattice lattice = Lattice::Of(Polydisc::Gauss(system_.field, part.frame->sum.dimension));
  lattice.Restrict(system_.field, congruences);
  const std::optional<Patch> cell = part.patch.Restrict(lattice, budget);
  // With parameters the reductions there need not be linear.
  if (!cell || cell->open_terms() != part.patch.open_terms() ||
      !FindHenselSystem(*cell, cell->open_terms(), budget).covers_all)
    return Lifted::kUnproven;
  return Lift(*part.frame, *cell, budget);
}

ZeroSearch::Lifted ZeroSearch::Lift(const Frame& frame, const Patch& patch, const Budget& budget) {
  const Field& field = system_.field;
  const HenselSystem hensel{patch.open_terms()};
  const bool isolated = std::ssize(hensel.factors) == frame.dimension;
  // A coordinate is known to this many more digits than y is.
  int64_t gain = 0;
  for (const Polynomial& x : frame.coordinates) gain = std::min(gain, place_.LeastLevel(x));
  int64_t level = wanted_;
  int64_t digits =
      std::max(level - gain, static_cast<int64_t>(kLeastBits / std::log2(place_.size())));
  while (digits <= most_digits_ - gain) {
    auto [y, exact] = Newton(patch, hensel, digits, budget);
    if (budget.OutOfTime()) break;
    // A curve of zeros may be what is left of one point that was blown up. Only Hensel's lemma on
    // the system itself shows that there are infinitely many.
    if (system_.parameters == 0 && (isolated || !all_)) {
      std::vector<Element> simple = y;
      const int64_t tried = field.is_padic() ? digits : std::min(digits, kFractionDigits);
      for (Element& x : simple) x = field.Reconstruct(x, tried * field.step()).value_or(x);
      if (exact || SolvesAll(patch, simple)) return RecordExact(frame, patch, exact ? y : simple);
    }
    std::vector<Element> x = Homogeneous(frame, patch, y);
    const Element t = x.back();
    if (place_.Level(t) >= digits) {
      if (!isolated) break;
      digits *= 2;
      continue;
    }
    const int64_t known = digits + gain - 2 * place_.Level(t);
    if (known < level) {
      digits += level - known;
      continue;
    }
    // The patch's zero has the digits of x up to `known`, so it is the one in the proven polydisc.
    x = AffinePoint(std::move(x));
    if (std::optional<Solution> solution = ProveByHensel(system_, x, level)) {
      Record(ProveSimplest(system_, x, known, solution->polydisc).value_or(*solution));
      return Lifted::kSolution;
    }
    level *= 2;
  }
  return Lifted::kUnproven;
}

ZeroSearch::Lifted ZeroSearch::RecordExact(const Frame& frame, const Patch& patch,
                                           const std::vector<Element>& y) {
  std::vector<Element> x = Homogeneous(frame, patch, y);
  if (x.back().is_zero()) return Lifted::kAtInfinity;
  std::optional<Solution> solution = ProveExact(system_, AffinePoint(std::move(x)));
  POLYDISC_CHECK(solution || system_.parameters > 0);
  if (!solution) return Lifted::kUnproven;
  Record(*std::move(solution));
  return Lifted::kSolution;
}

void ZeroSearch::Record(Solution solution) {
  const std::lock_guard lock(mutex_);
  found_.solutions.push_back(std::move(solution));
}

void ZeroSearch::GiveUp(const std::string& obstacle, Findings& findings) {
  findings.SetAside();
  const std::lock_guard lock(mutex_);
  found_.obstacle = std::max(found_.obstacle, obstacle);
}

std::vector<Element> ZeroSearch::Homogeneous(const Frame& frame, const Patch& patch,
                                             const std::vector<Element>& y) {
  const std::vector<Element> inside = patch.At(y);
  std::vector<Element> x;
  x.reserve(frame.coordinates.size());
  for (const Polynomial& coordinate : frame.coordinates) x.push_back(coordinate(inside));
  return x;
}

Chart ZeroSearch::ChartOf(const Part& part) {
  std::vector<Polynomial> inside;
  inside.reserve(part.frame->dimension);
  for (int i = 0; i < part.frame->dimension; ++i) inside.push_back(part.patch.coordinate(i));
  Chart chart =
      Chart{part.frame->dimension, {}, part.frame->coordinates, part.frame->links}.At(inside);
  chart.equations = OpenEquations(part.patch);
  return chart;
}

ZeroSearch::Result ZeroSearch::Summarise() {
  Result result = found_;
  result.complete = search_.LowerBound().sign() > 0;
  const auto by_text = [](const Polydisc& polydisc) {
    const std::string text = polydisc.ToString();
    return std::tuple(!polydisc.is_point(), text.size(), text);
  };
  std::ranges::sort(result.near_misses, std::greater(), [&](const std::vector<Element>& x) {
    return by_text(Polydisc::Point(system_.field, x));
  });
  std::ranges::sort(found_.solutions, {}, [&](const Solution& s) { return by_text(s.polydisc); });
  result.solutions.clear();
  for (const Solution& solution : found_.solutions) {
    // Patches may overlap, so a solution can be found twice. One polydisc then holds the other.
    const auto other = std::ranges::find_if(result.solutions, [&](const Solution& kept) {
      return Overlap(kept.polydisc, solution.polydisc);
    });
    if (other == result.solutions.end()) {
      result.solutions.push_back(solution);
    } else if (!other->polydisc.Contains(solution.polydisc) &&
               !solution.polydisc.Contains(other->polydisc)) {
      result.complete = false;
      result.obstacle = kTooFewDigits;
    }
    if (!all_ || result.infinite) break;
  }
  return result;
}

}  // namespace polydisc::internal
