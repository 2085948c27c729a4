#include <algorithm>
#include <cmath>

#include "absl/types/span.h"
#include "functions/slope.h"
#include "functions/theory/generators.h"
#include "search/minimize.h"
#include "search/roots.h"
#include "search/theory/search_theory.h"

namespace polydisc::internal {
namespace {

Real LossAt(const Objective& objective, const std::vector<Element>& x) {
  return Must(objective.Evaluate(Polydisc::Point(objective.field(), x)));
}

// Runs `certified`, and checks what every answer must satisfy.
Summary Certified(Trial& trial, const Objective& objective, MinimizeOptions options = {}) {
  options.method = Method::kCertified;
  options.precision = 6;
  const Summary summary = Must(Minimize(objective, options));
  trial.Note("answer", "\n" + summary.BriefReport());
  HOLDS(summary.minimizer.is_point() &&
        summary.loss == Must(objective.Evaluate(summary.minimizer)));
  HOLDS(*summary.lower_bound <= summary.loss &&
        (!summary.region || summary.region->Contains(summary.minimizer)));
  HOLDS((summary.status == Status::kOptimal) ==
        (summary.loss == *summary.lower_bound && summary.region == options.start));
  return summary;
}

// No point has a loss below the lower bound, even in a run that is cut short. And a full run is,
// within its tolerance, as good as any point. The points tried are all those with a few digits, and
// some near the answer.
void SumBoundsAreSound(Trial& trial) {
  const Field& k = trial.field();
  const double q = static_cast<double>(k.residue_field().size());
  const int n = trial.Int(1, q <= 2 ? 3 : 2);
  Neighbourhood near(trial, n, Radii::kRational);
  const Objective objective = SumNear(trial, near.anchor(), trial.Int(1, 5), trial.Int(1, 3));
  Polydisc region = near.AnyPolydisc("near");
  for (int i = 0; i < n; ++i) region[i] = Join(region[i], Disc::Point(k, near.anchor()[i]));
  MinimizeOptions options{.start = trial.Note("region", region)};
  const bool cut_short = trial.OneIn(3);
  options.limits.nodes = cut_short ? trial.Note("nodes", trial.Int(0, 12)) : 20'000;
  const Summary summary = Certified(trial, objective, options);
  Real least = LossAt(objective, near.anchor());
  ForEachPoint(region, static_cast<int>(std::log(64.5) / std::log(q) / n),
               [&](const auto& x) { least = std::min(least, LossAt(objective, x)); });
  for (int i = 0; i < 4; ++i) {
    std::vector<Element> x = summary.minimizer.center();
    for (Element& coordinate : x) coordinate = trial.Near(coordinate);
    if (region.Contains(Polydisc::Point(k, x))) least = std::min(least, LossAt(objective, x));
  }
  trial.NonTrivialIf(summary.lower_bound->sign() > 0);
  HOLDS(*summary.lower_bound <= least);
  if (summary.status != Status::kBudgetExhausted)
    HOLDS(summary.loss <= least + Real::Power(k.base(), -6));
  HOLDS(cut_short || q > 32 || summary.status != Status::kBudgetExhausted);
}

// Sums of |f|, some with a disc for a coefficient, under products, powers, max, min and increasing
// functions. Its values are exact unless `rounded`.
Objective MonotoneNear(Trial& trial, absl::Span<const Element> point, int depth, bool rounded) {
  const Field& k = trial.field();
  if (depth == 0) {
    DiscPolynomial f = PolynomialNear(trial, point, trial.Int(1, 2));
    trial.Note("f", f.parts()[0].polynomial);
    if (trial.OneIn(3)) {
      f.AddUnknown(trial.Note("  error", Polynomial::Variable(k, 0).Pow(trial.Int(0, 1))),
                   k.Abs(k.Monomial(trial.Note("  at valuation", trial.GridValuation()))));
    }
    return Objective::Abs(f);
  }
  const Objective a = MonotoneNear(trial, point, depth - 1, rounded);
  const Objective b = MonotoneNear(trial, point, trial.Int(0, depth - 1), rounded);
  switch (trial.Note("operation", trial.Int(0, rounded ? 7 : 4))) {
    case 0:
      return Max(a, Real(2) * b);
    case 1:
      return Min(a, b) + a;
    case 2:
      return a * (b + Rational(1, 2));
    case 3:
      return (a + b).Pow(2);
    case 4:
      return a + b;
    case 5:
      return Log(a + 1) + b;
    case 6:
      return Sigmoid(a - 1) + Tanh(b);
    default:
      return Max((a + b).Pow(Rational(1, 2)), a);
  }
}

// The same for such an objective. A loss that is rounded may be off in its last places.
void MonotoneBoundsAreSound(Trial& trial) {
  const Field& k = trial.field();
  const double q = static_cast<double>(k.residue_field().size());
  const int n = trial.Int(1, 2);
  const Neighbourhood near(trial, n, Radii::kRational);
  const bool rounded = trial.OneIn(3);
  const Objective objective =
      InDimension(MonotoneNear(trial, near.anchor(), trial.Int(0, 2), rounded), n);
  std::vector<Disc> discs;
  for (const Element& x : near.anchor())
    discs.push_back(Disc::FromValuative(k, x, trial.Int(-1, 1) * k.step()));
  const Polydisc region = trial.Note("region", Polydisc(discs));
  const int nodes = trial.Note("nodes", trial.OneIn(3) ? trial.Int(0, 12) : 500);
  const Summary summary = Must(Minimize(
      objective,
      {.method = Method::kCertified, .start = region, .precision = 6, .limits = {.nodes = nodes}}));
  trial.Note("answer", "\n" + summary.BriefReport());
  const auto at_most = [&](const Real& a, const Real& b) {
    return a <= (rounded ? b + (1 + b.Abs()) * Real::Approximately(1e-12) : b);
  };
  Real least = LossAt(objective, summary.minimizer.center());
  HOLDS(region.Contains(summary.minimizer) && at_most(summary.loss, least) &&
        at_most(least, summary.loss));
  least = std::min(least, LossAt(objective, near.anchor()));
  ForEachPoint(region, static_cast<int>(std::log(64.5) / std::log(q) / n),
               [&](const auto& x) { least = std::min(least, LossAt(objective, x)); });
  trial.NonTrivialIf(summary.lower_bound->sign() > 0);
  HOLDS(at_most(*summary.lower_bound, least));
  HOLDS(summary.status == Status::kBudgetExhausted ||
        at_most(summary.loss, least + Real::Power(k.base(), -6)));
}

// With no start, the bound holds at points of any size. The polynomials are small near one point
// that is outside the unit polydisc, and the points tried are around that one.
void BoundsHoldOutside(Trial& trial) {
  const Field& k = trial.field();
  std::vector<Element> anchor;
  std::vector<Disc> discs;
  for (int i = 0; i < 2; ++i) {
    const Rational level = -trial.Int(1 - i, 3) * k.step();
    anchor.push_back(trial.Unit() * k.Monomial(level));
    discs.push_back(Disc::FromValuative(k, {}, level));
  }
  const Objective objective = InDimension(SumNear(trial, anchor, trial.Int(2, 4), 2), 2);
  const Summary summary = Certified(trial, objective, {.limits = {.nodes = 300}});
  const auto holds_at = [&](const std::vector<Element>& x) {
    HOLDS((summary.region && !summary.region->Contains(Polydisc::Point(k, x))) ||
          *summary.lower_bound <= LossAt(objective, x));
  };
  trial.NonTrivialIf(!summary.region && summary.status != Status::kBudgetExhausted);
  holds_at(anchor);
  const auto q = static_cast<double>(k.residue_field().size());
  ForEachPoint(Polydisc(discs), static_cast<int>(std::log(8.1) / std::log(q)), holds_at);
}

void BoundsAreSound(Trial& trial) {
  (trial.OneIn(2) ? MonotoneBoundsAreSound : SumBoundsAreSound)(trial);
}

// A weighted sum of |f| in one variable has its minimum in the disc that RootBound gives. If each f
// is a product of linear factors, some root is a minimiser: moving x to the nearest root makes no
// |x - root| larger.
void UnivariateMinimum(Trial& trial) {
  const Field& k = trial.field();
  const Element anchor = trial.AnyElement();
  const bool split = !trial.OneIn(3);
  std::vector<Element> roots;
  std::vector<Polynomial> polynomials;
  Objective objective = Objective::Constant(k, 0);
  for (int i = trial.Int(1, 3); i > 0; --i) {
    std::vector<Element> own(trial.Int(1, 3));
    for (Element& root : own) roots.push_back(root = trial.Near(anchor));
    polynomials.push_back(trial.Note(
        "f", FromRoots(k, own) - Polynomial::Constant(k, split ? Element() : trial.AnyElement())));
    objective += Real(trial.Note("  weight", trial.Int(1, 3))) * Objective::Abs(polynomials.back());
  }
  const Summary summary = Certified(trial, objective);
  const Disc bound = RootBound(k, polynomials);
  HOLDS(!summary.region && summary.status != Status::kBudgetExhausted &&
        bound.Contains(summary.minimizer[0]));
  const Element outside =
      trial.Unit() * k.Monomial(bound.valuative_radius().value() - trial.Int(1, 2) * k.step());
  HOLDS(LossAt(objective, {outside}) > summary.loss);
  Real least = Real::Infinity();
  for (const Element& root : roots) least = std::min(least, LossAt(objective, {root}));
  trial.NonTrivialIf(split && !least.is_zero());
  HOLDS(*summary.lower_bound <= least);
  if (split) HOLDS(least <= summary.loss && summary.loss - least <= Real::Power(k.base(), -6));
}

// A sum of powers of |a*x + b*y + c| has a minimum over K^2 where two of the lines a*x + b*y + c =
// 0 cross, unless all are parallel. The crossings come from Cramer's rule, apart from the solver.
void AffineMinimum(Trial& trial) {
  const Field& k = trial.field();
  const std::vector<Element> anchor = {trial.AnyElement(), trial.AnyElement()};
  std::vector<std::vector<Element>> lines;
  Objective objective = Objective::Constant(k, 0);
  for (int i = trial.Int(2, 6); i > 0; --i) {
    const bool like_last = !lines.empty() && trial.OneIn(3);
    const Element a = like_last ? trial.Near(lines.back()[0]) : trial.AnyElement();
    const Element b = like_last ? lines.back()[1] : trial.AnyElement();
    lines.push_back({a, b, trial.Near(-a * anchor[0] - b * anchor[1])});
    const Objective term =
        Objective::Abs(trial.Note("f", Polynomial::Affine(k, {a, b}, lines.back()[2])));
    objective += Real(trial.Note("  weight", trial.Int(1, 3))) *
                 term.Pow(trial.Note("  power", trial.Int(1, 2)));
  }
  objective = InDimension(objective, 2);
  Real least = Real::Infinity();
  for (size_t i = 0; i < lines.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const auto minor = [&](int s, int t) {
        return lines[i][s] * lines[j][t] - lines[i][t] * lines[j][s];
      };
      if (!minor(0, 1).is_zero())
        least = std::min(least,
                         LossAt(objective, {minor(1, 2) / minor(0, 1), minor(2, 0) / minor(0, 1)}));
    }
  }
  const Summary summary = Certified(trial, objective);
  HOLDS(!summary.region && summary.status == Status::kOptimal);
  trial.NonTrivialIf(least.is_finite() && !least.is_zero());
  if (least.is_finite()) HOLDS(summary.loss == least);
}

// A sum of |f| in several variables need not have a minimum, but it does if it grows without bound
// in every direction. Here the minimum must be proven on all of K^2, must beat points far from 0,
// and must be 0 if the polynomials have a common root.
void MinimumExists(Trial& trial) {
  const Field& k = trial.field();
  const std::vector<Element> root = {trial.Integer(), trial.Integer()};
  const bool common = trial.OneIn(2);
  Objective objective = Objective::Constant(k, 0);
  for (int i = 0; i < 3; ++i) {
    // The leading terms are x^2 and y^2, so whichever coordinate is largest makes some |f| large.
    Polynomial f = Polynomial::Variable(k, i % 2).Pow(2) +
                   Polynomial::Affine(k, {trial.Integer(), trial.Integer()}, trial.Integer());
    if (common) f = f - Polynomial::Constant(k, f(root));
    objective += Objective::Abs(trial.Note("f", f));
  }
  const Summary summary = Certified(trial, objective);
  trial.NonTrivialIf(!summary.loss.is_zero());
  HOLDS(!summary.region && summary.status != Status::kBudgetExhausted &&
        (!common || summary.lower_bound->is_zero()));
  const Element far = trial.Unit() * k.Monomial(-trial.Int(2, 3));
  HOLDS(LossAt(objective, trial.OneIn(2) ? std::vector{far, trial.AnyElement()}
                                         : std::vector{trial.AnyElement(), far}) > summary.loss);
}

// A sum of either sign along a ring of unknowns, with a few chords. No change of one unknown of the
// answer, or of the point that the terms were made around, goes below the bound.
void StructureIsUsed(Trial& trial) {
  const Field& k = trial.field();
  const int n = trial.Int(8, 12);
  std::vector<Element> planted(n);
  for (Element& x : planted) x = trial.Integer();
  const auto x = [&](int i) { return Polynomial::Variable(k, i % n); };
  Objective objective = Objective::Constant(k, 0);
  for (int t = 0; t < 2 * n + 2; ++t) {
    const Polynomial other = x(t < 2 * n ? t + 1 : t + n / 2);
    Polynomial f = t < n ? x(t) : trial.OneIn(3) ? x(t) * other : x(t) - other;
    f = f - Polynomial::Constant(k, trial.OneIn(3) ? trial.Integer() : f(planted));
    objective += Real(trial.Note("weight", trial.OneIn(6) ? -1 : trial.Int(1, 3))) *
                 Objective::Abs(trial.Note("f", f));
  }
  const Polydisc unit = Polydisc::Gauss(k, n);
  const Summary summary =
      Certified(trial, objective, {.start = unit, .limits = {.nodes = trial.Int(1, 40)}});
  trial.NonTrivialIf(summary.status != Status::kBudgetExhausted);
  for (int i = 0; i < n; ++i) {
    std::vector<Element> near = trial.OneIn(2) ? planted : summary.minimizer.center();
    HOLDS(*summary.lower_bound <= LossAt(objective, near));
    near[i] = trial.OneIn(2) ? trial.Integer() : near[(i + 1) % n];
    HOLDS(*summary.lower_bound <= LossAt(objective, near));
  }
}

// Heavy terms |x - d| hold each unknown to its values d, whatever the signs of the lighter terms
// that join the unknowns. So the minimum over K^n is the least loss among those values.
void AnchorsSuffice(Trial& trial) {
  const Field& k = trial.field();
  constexpr int kUnknowns = 8;
  const std::vector<Element> values = {trial.AnyElement(), trial.AnyElement()};
  const auto x = [&](int i) { return Polynomial::Variable(k, i % kUnknowns); };
  Objective objective = Objective::Constant(k, 0);
  for (int i = 0; i < kUnknowns; ++i) {
    for (const Element& d : values)
      objective += Real(4) * Objective::Abs(x(i) - Polynomial::Constant(k, d));
    for (const int step : {1, 3})
      objective +=
          Real(trial.Note("weight", trial.OneIn(2) ? 1 : -1)) * Objective::Abs(x(i) - x(i + step));
  }
  // The loss is the same with the two values swapped, so the first unknown may keep the first.
  Real least = Real::Infinity();
  for (int choice = 0; choice < 1 << kUnknowns; choice += 2) {
    std::vector<Element> point(kUnknowns);
    for (int i = 0; i < kUnknowns; ++i) point[i] = values[choice >> i & 1];
    least = std::min(least, LossAt(objective, point));
  }
  const Summary summary = Certified(trial, objective);
  trial.NonTrivialIf(values[0] != values[1]);
  HOLDS(!summary.region && summary.status != Status::kBudgetExhausted);
  HOLDS(*summary.lower_bound <= least && summary.loss <= least + Real::Power(k.base(), -6));
}

// A difference of two sums is not monotone, and nor is its product with a third. No point is below
// the bound.
void AnyObjectiveIsBounded(Trial& trial) {
  const Field& k = trial.field();
  const std::vector<Element> anchor = {trial.Integer(), trial.Integer()};
  const auto size = [&] {
    const Polynomial f = Polynomial::Affine(k, {trial.Integer(), k.One()}, {}) *
                         Polynomial::Variable(k, 0).Pow(trial.Int(0, 1));
    return Objective::Abs(
        trial.Note("f", f - Polynomial::Constant(k, trial.OneIn(2) ? f(anchor) : trial.Integer())));
  };
  Objective objective = size() + size() - size();
  if (trial.OneIn(2)) objective = Max(objective * (size() + 1), -size());
  const Polydisc unit = Polydisc::Gauss(k, 2);
  const Summary summary =
      Certified(trial, objective, {.start = unit, .limits = {.nodes = trial.Int(0, 60)}});
  trial.NonTrivialIf(summary.status != Status::kBudgetExhausted);
  HOLDS(summary.is_for_points_only && *summary.lower_bound <= LossAt(objective, anchor));
  const double q = static_cast<double>(k.residue_field().size());
  ForEachPoint(unit, static_cast<int>(std::log(64.5) / std::log(q) / 2),
               [&](const auto& x) { HOLDS(*summary.lower_bound <= LossAt(objective, x)); });
}

// FindRoots gives each root a disc of its own, with the right multiplicity, and finds no others.
// The roots are known, and may be close or repeated.
void RootsAreFound(Trial& trial) {
  if (trial.OneIn(2)) {
    InexactRootsHold(trial);
    return;
  }
  const Field& k = trial.field();
  const Element anchor = trial.AnyElement();
  std::vector<Element> roots(trial.Int(0, 5));
  for (Element& root : roots)
    root = trial.Near(anchor) + (trial.OneIn(4) ? k.Monomial(trial.Int(8, 30)) : Element());
  Polynomial f = FromRoots(k, roots) * trial.Unit();
  if (roots.empty() || trial.OneIn(2)) {
    // A factor (x - a)^m - c with no root in K, since the valuation of c is not m times that of any
    // element. The hard case is m = p, where its derivative is 0 modulo p.
    const int m = trial.Int(2, 3);
    f = f * (FromRoots(k, {trial.Near(anchor)}).Pow(m) -
             Polynomial::Constant(k, k.Monomial(m * trial.GridValuation() + k.step())));
  }
  const int precision = trial.Note("precision", trial.Int(1, 12));
  const std::vector<Root> found = Must(FindRoots(trial.Note("f", f), precision));
  int total = 0;
  for (size_t i = 0; i < found.size(); ++i) {
    const Disc& disc = found[i].disc;
    const auto inside =
        std::ranges::find_if(roots, [&](const Element& root) { return disc.Contains(root); });
    HOLDS(inside != roots.end() && std::ranges::count(roots, *inside) == found[i].multiplicity &&
          disc.valuative_radius() >= precision);
    for (size_t j = 0; j < i; ++j)
      HOLDS(!disc.Contains(found[j].disc) && !found[j].disc.Contains(disc));
    total += found[i].multiplicity;
  }
  trial.NonTrivialIf(found.size() > 1);
  HOLDS(total == std::ssize(roots));
}

}  // namespace

void ForEachPoint(const Polydisc& region, int digits,
                  const std::function<void(const std::vector<Element>&)>& visit) {
  const Field& field = region[0].field();
  std::vector<Digit> all(static_cast<size_t>(region.dimension()) * digits);
  for (size_t carry = 0; carry < all.size() || carry == 0;) {
    std::vector<Element> x = region.center();
    for (int i = 0; i < region.dimension(); ++i) {
      x[i] += field.FromDigits(
          absl::MakeConstSpan(all).subspan(static_cast<size_t>(i) * digits, digits),
          region[i].valuative_radius().value());
    }
    visit(x);
    if (all.empty()) return;
    for (carry = 0; carry < all.size() && ++all[carry] == field.residue_field().size(); ++carry)
      all[carry] = 0;
  }
}

std::vector<Statement> MinimumStatements() {
  constexpr auto kFinite = Statement::Needs::kFiniteResidueField;
  return {
      {"minimum-exists", "thm:globalMinimumLocallyCompact", MinimumExists, kFinite},
      {"affine-minimum", "thm:globalMinimumAffinePower", AffineMinimum, kFinite},
      {"univariate-minimum", "thm:globalMinimumUnivariate", UnivariateMinimum, kFinite},
      {"bounds-are-sound", "docs/certified.md", BoundsAreSound, kFinite},
      {"bounds-hold-outside", "docs/certified.md", BoundsHoldOutside, kFinite},
      {"structure", "docs/structure.md", StructureIsUsed, kFinite},
      {"anchors", "docs/structure.md", AnchorsSuffice, kFinite},
      {"any-objective", "docs/monotone.md", AnyObjectiveIsBounded, kFinite},
      {"roots", "docs/certified.md", RootsAreFound, kFinite},
  };
}

}  // namespace polydisc::internal
