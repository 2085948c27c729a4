// The rules of Solve, and its answers, against trying every digit and against planted solutions.

#include <algorithm>
#include <utility>

#include "functions/theory/generators.h"
#include "search/internal/equations/chart.h"
#include "search/internal/equations/closed_forms.h"
#include "search/solve.h"
#include "search/theory/search_theory.h"

namespace polydisc::internal {
namespace {

using Point = std::vector<Element>;

// A search that is cut off here must still say nothing false.
constexpr int64_t kPartsInTrial = 400;

Polynomial Constant(const Trial& trial, const Element& c) {
  return Polynomial::Constant(trial.field(), c);
}

// Every monomial up to that degree, each with a chance of 2 in 3.
Polynomial DensePolynomial(Trial& trial, int n, int degree) {
  Polynomial f = Constant(trial, trial.Integer(2));
  for (int i = 0; i < n && degree > 0; ++i) {
    if (!trial.OneIn(3))
      f = f + Polynomial::Variable(trial.field(), i) * DensePolynomial(trial, i + 1, degree - 1);
  }
  return f;
}

// A polynomial whose reduction tends to be a square, a product or a norm, which is where the digits
// of a solution are hard to confine. It vanishes at the point if one is given.
Polynomial SingularPolynomial(Trial& trial, int n, const Point* through) {
  const Field& k = trial.field();
  const auto part = [&](int degree) {
    const Polynomial f = DensePolynomial(trial, n, degree);
    return through != nullptr ? f - Constant(trial, f(*through)) : f;
  };
  const auto small = [&] { return k.Monomial(trial.Int(1, 5) * k.step()) * trial.Integer(2); };
  const Polynomial a = part(trial.Int(1, 2));
  const Polynomial b = part(1);
  switch (trial.Int(0, 4)) {
    case 0:
      return a * a + a * b * trial.AnyDigit() + b * b * trial.AnyDigit(true) + part(2) * small();
    case 1:
      return a * a + part(trial.Int(0, 3)) * small();
    case 2:
      return a * b + part(2) * small();
    case 3:
      return a * a - b * b * (small() + trial.AnyDigit());
    default:
      return part(trial.Int(2, 3));
  }
}

std::vector<Polynomial> SingularSystem(Trial& trial, int n, const Point* through) {
  std::vector<Polynomial> equations;
  for (int m = trial.OneIn(2) ? 1 : trial.Int(1, n); m > 0; --m) {
    Polynomial f = SingularPolynomial(trial, n, through);
    // Equations that agree in their first digits say less than they seem to.
    if (!equations.empty() && trial.OneIn(2))
      f = equations[0] + f * trial.field().Monomial(trial.Int(1, 3) * trial.field().step());
    if (!f.is_zero()) equations.push_back(trial.Note("equation", f));
  }
  return equations;
}

bool AllVanish(const std::vector<Polynomial>& equations, const Point& x) {
  return std::ranges::all_of(equations, [&](const Polynomial& f) { return f(x).is_zero(); });
}

// Whether, within a few digits, no point of the polydisc is left at which the equations might
// vanish. A polydisc is ruled out if the value at its centre is larger than any change on it.
bool ExhaustionRefutes(const std::vector<Polynomial>& equations, const Polydisc& region) {
  std::vector<Polydisc> open = {region};
  for (int budget = 1500; !open.empty();) {
    const Polydisc polydisc = std::move(open.back());
    open.pop_back();
    if (std::ranges::any_of(equations, [&](const Polynomial& f) {
          const Element value = f(polydisc.center());
          return f.field().Abs(value) > (f - Polynomial::Constant(f.field(), value)).Abs(polydisc);
        }))
      continue;
    const auto widest = std::ranges::max_element(polydisc, {}, &Disc::radius) - polydisc.begin();
    const Disc& disc = polydisc[static_cast<int>(widest)];
    const uint64_t q = disc.field().residue_field().size();
    if (disc.is_point() || q > 500 || budget < 0) return false;
    budget -= static_cast<int>(q) + 20;
    for (Digit digit = 0; digit < q; ++digit)
      open.emplace_back(polydisc)[static_cast<int>(widest)] =
          disc.Child(disc.field().FromDigit(digit));
  }
  return true;
}

Solutions SolveInTrial(const Trial& trial, int n, const std::vector<Polynomial>& equations,
                       SolveOptions options) {
  options.limits.nodes = kPartsInTrial;
  return Must(Solve(trial.field(), n, {equations.begin(), equations.end()}, options));
}

// The zeros of reductions lie on the loci that cover them, and a smooth zero is one.
void ZerosAreCovered(Trial& trial) {
  // The rule for factors that split over an extension needs a prime above 2 * degree^2.
  const Field& own = trial.field();
  Trial over(trial.OneIn(2) && own.residue_field().size() < 40
                 ? own
                 : Must(PadicField::Create(trial.Pick<uint64_t>({11, 19, 37}))));
  const Field& k = over.field();
  const FieldPlace place(k);
  const int n = k.residue_field().size() < 20 ? trial.Int(2, 3) : 2;
  std::vector<Terms> system;
  for (const Polynomial& f : SingularSystem(over, n, nullptr))
    system.push_back(place.Reduce(trial.Note("equation", f)));
  trial.NonTrivialIf(false);
  if (system.empty()) return;
  const Budget budget({});
  Effort effort(budget, 10'000'000);
  Random random(trial.Int(1, 1000));
  const auto vanish = [&](const std::vector<Terms>& list, const Point& x) {
    return std::ranges::all_of(
        list, [&](const Terms& f) { return place.Evaluate(f, {x.begin(), x.end()}).empty(); });
  };
  if (const auto zero = FindSmoothZero(place, system, n, false, random, effort))
    HOLDS(vanish(system, *zero) && IsSmoothAt(place, system, *zero));
  // An irreducible polynomial with a smooth zero does not split over any extension.
  const std::vector<Terms> factors =
      DegreeOf(system[0]) > 0 ? *place.Factors(system[0]) : std::vector<Terms>();
  if (!factors.empty() && VariablesOf({factors[0]}).size() > 1) {
    const Terms& h = factors[0];
    HOLDS(HasSecondClosedForm(place, place.Product(h, factors.back()), effort));
    if (place.characteristic() > 2.0 * DegreeOf(h) * DegreeOf(h) &&
        FindSmoothZero(place, {h}, n, false, random, effort))
      HOLDS(!HasSecondClosedForm(place, h, effort));
  }
  const std::optional<std::vector<Locus>> loci = CoverCommonZeros(place, system, random, effort);
  trial.NonTrivialIf(loci.has_value());
  if (!loci) return;
  ForEachPoint(Polydisc::Gauss(k, n), 1, [&](Point x) {
    for (Element& digit : x) digit = FieldPlace::Held(k.ToDigit(digit));
    HOLDS(!vanish(system, x) ||
          std::ranges::any_of(*loci, [&](const Locus& locus) { return vanish(locus, x); }));
  });
}

// In how many of the charts y is a solution, and stands for x.
int ChartsWith(const std::vector<Chart>& charts, const Point& x, const Point& y) {
  return static_cast<int>(std::ranges::count_if(charts, [&](const Chart& chart) {
    const Field& k = chart.coordinates[0].field();
    const Element t = chart.coordinates.back()(y);
    bool same = !t.is_zero() && Polydisc::Gauss(k, chart.dimension).Contains(Polydisc::Point(k, y));
    for (size_t i = 0; i < x.size() && same; ++i) same = chart.coordinates[i](y) == x[i] * t;
    return same && AllVanish(chart.equations, y);
  }));
}

// Each change of coordinates keeps a solution, at the place where it should be.
void ChartsKeepSolutions(Trial& trial) {
  const Field& k = trial.field();
  const FieldPlace place(k);
  const Element pi = place.Power(1);
  const int n = trial.Int(1, 3);
  Point x(n);
  for (Element& coordinate : x) coordinate = trial.Note("x", trial.AnyElement());
  std::vector<Polynomial> equations = SingularSystem(trial, n, &x);
  const int largest = static_cast<int>(
      std::ranges::min_element(x, {}, [&](const Element& c) { return k.Val(c); }) - x.begin());
  trial.NonTrivialIf(!x[largest].is_zero());
  if (x[largest].is_zero()) return;
  Point ratios = x;
  for (int i = 0; i < n; ++i) ratios[i] /= i < largest ? x[largest] * pi : x[largest];
  const std::vector<Chart> space = ChartsOfSpace(place, k, equations, n);
  if (k.Val(x[largest]) < 0) {
    ratios[largest] = (x[largest] * pi).Inverse();
    HOLDS(ChartsWith(space, x, ratios) == 1);
    return;
  }
  ratios[largest] = x[largest];
  HOLDS(ChartsWith(BlowUp(place, space[0]), x, ratios) >= 1);

  std::vector<Terms> reductions;
  reductions.reserve(equations.size());
  for (const Polynomial& f : equations) reductions.push_back(place.Reduce(f));
  if (const auto combined = Recombine(place, equations, reductions)) {
    // They span the same space: no more than before, and no less.
    const ExactCoefficients exact(k);
    Dependencies span(exact);
    for (const Polynomial& f : *combined) span.Add(TermsOf(f));
    HOLDS(AllVanish(*combined, x));
    for (const Polynomial& f : equations) HOLDS(span.Add(TermsOf(f)).has_value());
  }
  Polynomial h = DensePolynomial(trial, n, 2);
  h = trial.Note("h", h - Constant(trial, h(x)));
  if (h.degree() < 1) return;
  const Terms digits = place.Reduce(h);
  const std::optional<Chart> narrow = Narrow(place, space[0], {digits});
  if (!narrow) return;
  // The new variable is last, or stands in the place of any one.
  int found = 0;
  for (int i = 0; i <= n; ++i) {
    Point y = x;
    y.resize(narrow->dimension);
    if (i < narrow->dimension) y[i] = place.LiftTerms(k, digits)(x) / pi;
    found += ChartsWith({*narrow}, x, y);
  }
  HOLDS(found >= 1);
}

// Yes never has a polydisc that trying every digit refutes, and no is never said of a system with a
// planted solution, however singular or large. What trying every digit refutes is not said to be
// soluble.
void SolubilityIsRight(Trial& trial) {
  const Field& k = trial.field();
  const int n = trial.Int(1, 3);
  const bool planted = trial.OneIn(2);
  SolveOptions options{.precision = 3};
  if (!planted || trial.OneIn(2)) options.start = Polydisc::Gauss(k, n);
  Point x(n);
  for (Element& coordinate : x)
    coordinate = trial.Note("x", options.start ? trial.Integer(7) : trial.AnyElement());
  const std::vector<Polynomial> equations = SingularSystem(trial, n, planted ? &x : nullptr);
  const Solutions found = SolveInTrial(trial, n, equations, options);
  trial.NonTrivialIf(found.soluble.has_value() && found.parts > 2);
  HOLDS(!planted || found.soluble != false);
  HOLDS(found.solutions.size() == (found.soluble == true ? 1 : 0));
  if (found.soluble != true) return;
  const Polydisc& polydisc = trial.Note("solution", found.solutions[0].polydisc);
  HOLDS(!options.start || options.start->Contains(polydisc));
  HOLDS(!ExhaustionRefutes(equations, polydisc));
}

// Equations whose solutions are known: linear forms in the unknowns each take one of a few values.
// The values may be large, close together or repeated, and each equation has some of the others.
void AllSolutionsAreFound(Trial& trial) {
  const Field& k = trial.field();
  const int n = trial.Int(1, 3);
  std::vector<Point> solutions(1);
  std::vector<Polynomial> equations;
  for (int i = 0; i < n; ++i) {
    const Polynomial earlier =
        i == 0 ? Polynomial(k) : DensePolynomial(trial, i, trial.Int(1, 3) / 3 + 1);
    const Element anchor = trial.AnyElement();
    Point values(trial.Int(1, 2));
    for (Element& value : values) value = trial.OneIn(2) ? trial.Near(anchor) : trial.AnyElement();
    Polynomial f = FromRoots(k, values);
    // No square has the valuation of a uniformiser, so this factor has no root.
    if (n < 3 && trial.OneIn(4))
      f = f * (FromRoots(k, {anchor}).Pow(2) - Constant(trial, k.Monomial(k.step())));
    f = Compose(f, {Polynomial::Variable(k, i) - earlier});
    if (i > 0) f = f + equations[0] * trial.AnyElement();
    equations.push_back(trial.Note("equation", f));
    if (values.size() == 2 && values[0] == values[1]) values.pop_back();
    for (const Point& start : std::exchange(solutions, {})) {
      for (const Element& value : values)
        solutions.emplace_back(start).push_back(earlier(start) + value);
    }
  }
  const Solutions found = SolveInTrial(trial, n, equations, {.all = true, .precision = 2});
  trial.NonTrivialIf(found.complete && solutions.size() > 1);
  const auto holds = [&](const Solution& solution, const Point& x) {
    return solution.polydisc.Contains(Polydisc::Point(k, x));
  };
  for (const Solution& solution : found.solutions)
    HOLDS(std::ranges::count_if(solutions, [&](const Point& x) { return holds(solution, x); }) ==
          1);
  for (const Point& x : solutions) {
    const auto count =
        std::ranges::count_if(found.solutions, [&](const Solution& s) { return holds(s, x); });
    HOLDS(count == 1 || (count == 0 && !found.complete));
  }
}

// What is said of inexact coefficients holds for the choices of them that are tried.
void InexactAnswersHoldForChoices(Trial& trial) {
  const Field& k = trial.field();
  const int n = trial.Int(1, 2);
  Point x(n);
  for (Element& coordinate : x) coordinate = trial.AnyElement();
  std::vector<DiscPolynomial> equations;
  std::vector<Polynomial> choice;
  for (int i = 0; i < n; ++i) {
    const Polynomial f = trial.Note("centre", PolynomialNear(trial, x, 2));
    const Polynomial part = AnyPolynomial(trial, n, 1);
    const Element size = k.Monomial(trial.Int(0, 9) * k.step());
    equations.emplace_back(f).AddUnknown(part, k.Abs(size));
    choice.push_back(f + trial.Note("error", part * size) * trial.Note("choice", trial.Integer()));
  }
  const SolveOptions options{.all = true, .precision = 24, .limits = {.nodes = kPartsInTrial / 4}};
  const Solutions found = Must(Solve(k, n, equations, options));
  const Solutions exact = SolveInTrial(trial, n, choice, {.all = true, .precision = 30});
  trial.NonTrivialIf(exact.complete && found.soluble.has_value());
  if (!exact.complete) return;
  HOLDS(!found.complete || found.solutions.size() == exact.solutions.size());
  for (const Solution& solution : found.solutions) {
    HOLDS(std::ranges::any_of(exact.solutions, [&](const Solution& inner) {
      return solution.polydisc.Contains(inner.polydisc) ||
             inner.polydisc.Contains(solution.polydisc);
    }));
  }
}

}  // namespace

std::vector<Statement> EquationStatements() {
  constexpr auto kFinite = Statement::Needs::kFiniteResidueField;
  return {
      {"zeros-are-covered", "docs/solve.md", ZerosAreCovered, kFinite},
      {"charts-keep-solutions", "docs/solve.md", ChartsKeepSolutions, kFinite},
      {"solubility", "docs/solve.md", SolubilityIsRight, kFinite},
      {"all-solutions", "docs/solve.md", AllSolutionsAreFound, kFinite},
      {"inexact-solutions", "docs/solve.md", InexactAnswersHoldForChoices, kFinite},
  };
}

}  // namespace polydisc::internal
