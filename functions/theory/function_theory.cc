#include "functions/theory/function_theory.h"

#include <algorithm>
#include <cmath>

#include "absl/status/statusor.h"
#include "field/inclusion.h"
#include "field/theory/field_theory.h"
#include "functions/approximation.h"
#include "functions/parse.h"
#include "functions/piecewise.h"
#include "functions/slope.h"
#include "functions/theory/generators.h"
#include "geometry/extension.h"

namespace polydisc::internal {
namespace {

// A polynomial with some inexact coefficients, that is small near the point.
DiscPolynomial DiscPolynomialNear(Trial& trial, const std::vector<Element>& point) {
  const Field& field = trial.field();
  const Polynomial f = trial.Note("f", PolynomialNear(trial, point, 3));
  std::vector<std::pair<Monomial, Disc>> terms;
  for (const auto& [monomial, c] : f.terms()) {
    const Valuation v =
        trial.OneIn(4) ? Valuation(trial.GridValuation() + 2) : Valuation::Infinity();
    terms.emplace_back(monomial, Disc::FromValuative(field, c, trial.Note("  known to", v)));
  }
  return DiscPolynomial::FromTerms(field, terms);
}

// |f(B)| is the supremum of |f| on B. No point exceeds it, and some point of a grid with 4
// different next digits in each coordinate attains it: a non-zero polynomial of degree at most 3
// over the residue field cannot vanish on all of those. A field with fewer digits is extended
// first.
void FormulaIsTheSupremum(Trial& trial) {
  const Field& k = trial.field();
  const int n = trial.Int(1, 2);
  Neighbourhood near(trial, n, Radii::kRational);
  const Polynomial f = trial.Note("f", PolynomialNear(trial, near.anchor(), 3));
  const Polydisc b = near.AnyPolydisc("B");
  const Magnitude size = f.Abs(b);
  HOLDS(k.Abs(f(PointIn(trial, b))) <= size);
  trial.NonTrivialIf(k.Abs(f(b.center())) < size);
  const bool few_digits = k.has_finite_residue_field() && k.residue_field().size() < 4;
  const Field l = few_digits ? QuadraticExtension(k, /*ramified=*/false) : k;
  const Inclusion inclusion = Must(Inclusion::Create(k, l));
  std::vector<Polynomial::Term> terms = f.terms();
  // Where the image is not exact, its later digits are far too small to matter.
  for (Polynomial::Term& term : terms) {
    const absl::StatusOr<Element> image = inclusion.Map(term.coefficient);
    term.coefficient = image.ok() ? *image : inclusion.MapUpTo(term.coefficient, 100);
  }
  const Polynomial extended(l, terms);
  Magnitude largest = l.Abs({});
  for (int code = 0; code < 1 << (2 * n); ++code) {
    std::vector<Element> point;
    for (int i = 0; i < n; ++i) {
      const int digit = (code >> (2 * i)) % 4;
      point.push_back(
          Must(Extend(inclusion, b[i]))
              .Child(l.has_finite_residue_field() ? l.FromDigit(digit) : l.FromRational(digit))
              .center());
    }
    largest = std::max(largest, l.Abs(extended(point)));
  }
  HOLDS(largest == size);
}

// With disc coefficients, the supremum is attained at the centres or by moving one to its rim.
void FormulaWithDiscCoefficients(Trial& trial) {
  const Field& k = trial.field();
  Neighbourhood near(trial, trial.Int(1, 2), Radii::kAny);
  const Polynomial f = trial.Note("f", PolynomialNear(trial, near.anchor(), 2));
  const Polydisc b = near.AnyPolydisc("B");
  std::vector<std::pair<Monomial, Disc>> discs;
  std::vector<Polynomial::Term> inside;
  Magnitude largest = f.Abs(b);
  for (const auto& [monomial, c] : f.terms()) {
    const Rational v = trial.Note("known to", trial.GridValuation());
    discs.emplace_back(monomial, Disc::FromValuative(k, c, v));
    inside.push_back({monomial, PointIn(trial, discs.back().second)});
    largest = std::max(largest, (f + Polynomial(k, {{monomial, k.Monomial(v)}})).Abs(b));
  }
  const DiscPolynomial g = DiscPolynomial::FromTerms(k, discs);
  trial.NonTrivialIf(largest > f.Abs(b));
  HOLDS(g.Abs(b) == largest && Polynomial(k, inside).Abs(b) <= largest);
  HOLDS(Must(InDimension(Objective::Abs(g), b.dimension()).Evaluate(b)) == largest.absolute());
}

void IsAMonotoneSeminorm(Trial& trial) {
  Neighbourhood near(trial, trial.Int(1, 2), Radii::kAny);
  const Polynomial f = trial.Note("f", PolynomialNear(trial, near.anchor(), 2));
  const Polynomial g = trial.Note("g", PolynomialNear(trial, near.anchor(), 2));
  const Polydisc b = near.AnyPolydisc("B");
  HOLDS((f * g).Abs(b) == f.Abs(b) * g.Abs(b));
  HOLDS((f + g).Abs(b) <= std::max(f.Abs(b), g.Abs(b)));
  HOLDS(f.Abs(b) <= f.Abs(Join(b, near.AnyPolydisc("C"))));
  std::vector<std::string> names = {"x1", "x2"};
  HOLDS(Must(ParsePolynomial(trial.field(), f.ToString(), &names)) == f);
}

void ValuationIsPiecewiseLinear(Trial& trial) {
  Neighbourhood near(trial, trial.Int(1, 2), Radii::kValuative);
  const DiscPolynomial f = DiscPolynomialNear(trial, near.anchor());
  const Polydisc from = near.AnyPolydisc("from");
  const Geodesic geodesic =
      Must(Geodesic::Between(from, near.AnyPolydisc("to"), Metric::kHyperbolic));
  const std::vector<LinearPiece> pieces = Must(ValuationAlong(f, geodesic));
  trial.NonTrivialIf(pieces.size() > 1);
  Rational reached;
  for (const LinearPiece& piece : pieces) {
    HOLDS(piece.start == reached && piece.start < piece.end);
    for (const Rational& t :
         {piece.start, piece.start + (piece.end - piece.start) * AnyTime(trial), piece.end}) {
      HOLDS(f.Abs(geodesic.At(t)).valuation() == piece.intercept + piece.slope * t);
    }
    reached = piece.end;
  }
  HOLDS(reached == 1);
}

void AbsIsPiecewisePolynomial(Trial& trial) {
  const int n = trial.Int(1, 2);
  Neighbourhood near(trial, n, Radii::kRational);
  const DiscPolynomial f = DiscPolynomialNear(trial, near.anchor());
  const Polydisc from = trial.OneIn(3)
                            ? trial.Note("from", Polydisc::Point(trial.field(), near.anchor()))
                            : near.AnyPolydisc("from");
  const Geodesic geodesic =
      Must(Geodesic::Between(from, near.AnyPolydisc("to"), Metric::kAbsolute));
  const std::vector<PolynomialPiece> pieces = Must(AbsAlong(f, geodesic));
  trial.NonTrivialIf(pieces.size() > 1);
  HOLDS(pieces.front().start == 0 && pieces.back().end == 1);
  for (size_t i = 1; i < pieces.size(); ++i) HOLDS(pieces[i - 1].end == pieces[i].start);
  const PolynomialPiece piece = trial.Pick(pieces);
  HOLDS(n > 1 || piece.polynomials.size() == 1);
  const Real t = piece.start + (piece.end - piece.start) * AnyTime(trial);
  HOLDS(f.Abs(geodesic.At(t)).absolute() == piece.At(t));
}

// In one variable, slopes count roots. The roots are known by construction: the factor
// (x - a)^m - c, where val(c)/m is the valuation of no element of K, has m roots outside K, and
// each has val(root - a) = val(c)/m.
void SlopeCountsRoots(Trial& trial) {
  const Field& k = trial.field();
  Neighbourhood near(trial, 1, Radii::kValuative);
  std::vector<Disc> roots;  // A root outside K is given as the least disc around a that holds it.
  Polynomial f = Polynomial::Constant(k, trial.Unit());
  for (int i = trial.Int(1, 3); i > 0; --i) {
    const Element a = trial.Near(near.anchor()[0]);
    const int m = trial.Int(1, 3);
    const Rational v = m * trial.GridValuation() + k.step();
    f = f *
        (FromRoots(k, {a}).Pow(m) - Polynomial::Constant(k, m == 1 ? Element() : k.Monomial(v)));
    roots.insert(roots.end(), m, m == 1 ? Disc::Point(k, a) : Disc::FromValuative(k, a, v / m));
  }
  trial.Note("f", f);
  const Disc b = near.AnyDisc("B");
  const Disc target = trial.OneIn(2) ? trial.Pick(roots) : near.AnyDisc("towards");
  const Direction direction = target == b ? Direction::Outward() : Direction::Between(b, target);
  const auto count = [&](const auto& holds) {
    return static_cast<int>(std::ranges::count_if(roots, holds));
  };
  const int closed = count([&](const Disc& root) { return b.Contains(root); });
  const int open = count(
      [&](const Disc& root) { return root != b && Direction::Between(b, root) == direction; });
  const int expected = direction.is_outward() ? closed : open;
  trial.NonTrivialIf(expected > 0);
  HOLDS(CountRoots(f, b) == closed && CountRoots(f, b, direction) == open);
  HOLDS(Slope(f, Must(Tangent::Create({b}, {direction}, {1}, Metric::kHyperbolic))) ==
        (direction.is_outward() ? -expected : expected));
  HOLDS(Degree(f, Must(Tangent::Create({b}, {direction}, {1}, Metric::kAbsolute))) == expected);
  for (const Disc& root : roots) HOLDS(RootBound(k, {f}).Contains(root));
}

// A product of affine forms, whose roots in a polydisc are easy to decide without the formula.
struct Hyperplanes {
  Hyperplanes(Trial& trial, const std::vector<Element>& point)
      : product(Polynomial::Constant(trial.field(), trial.field().One())) {
    for (int i = trial.Int(1, 2); i > 0; --i) {
      forms.push_back(trial.Note("factor", PolynomialNear(trial, point, 1)));
      product = product * forms.back();
    }
  }

  // A hyperplane meets the polydisc if one coordinate of the centre can be moved onto it.
  bool Meet(const Polydisc& b) const {
    return std::ranges::any_of(forms, [&](const Polynomial& form) {
      return std::ranges::any_of(form.Variables(), [&](int i) {
        return b[i].Contains(b[i].center() - form(b.center()) / form.Coefficient(Monomial::Of(i)));
      });
    });
  }

  std::vector<Polynomial> forms;
  Polynomial product;
};

// On a polydisc that holds no root of f, |f| is constant.
void ConstantAwayFromRoots(Trial& trial) {
  Neighbourhood near(trial, trial.Int(1, 2), Radii::kValuative);
  const Hyperplanes f(trial, near.anchor());
  const Polydisc b = near.AnyPolydisc("B");
  trial.NonTrivialIf(!f.Meet(b));
  if (f.Meet(b)) return;
  const Polydisc point = Polydisc::Point(trial.field(), PointIn(trial, b));
  HOLDS(f.product.Abs(point) == f.product.Abs(b));
  // So |f| is constant along a path that has no root below it.
  HOLDS(f.product.Abs(Must(Geodesic::Between(point, b, Metric::kAbsolute)).At(AnyTime(trial))) ==
        f.product.Abs(b));
}

// If all radii grow, or all shrink, Degree is 0 exactly when the polydiscs just beyond the start
// hold no root.
void DegreeCriterion(Trial& trial) {
  const int n = trial.Int(1, 2);
  Neighbourhood near(trial, n, Radii::kRational);
  const Hyperplanes f(trial, near.anchor());
  const Polydisc b = near.AnyPolydisc("B");
  const bool outward = trial.OneIn(3);
  std::vector<Direction> directions;
  for (int i = 0; i < n; ++i) {
    const Element digit = trial.field().DigitAt(near.anchor()[i], b[i].valuative_radius().value());
    directions.push_back(outward ? Direction::Outward()
                                 : Direction::Inward(trial.OneIn(3) ? trial.AnyDigit() : digit));
  }
  const Tangent tangent = trial.Note(
      "v", Must(Tangent::Create(b, directions, std::vector<Real>(n, 1), Metric::kAbsolute)));
  const Polydisc beyond =
      *Must(Tangent::Create(b, directions, std::vector<Real>(n, 1), Metric::kHyperbolic))
           .After(trial.field().step() / 2);
  trial.NonTrivialIf(f.Meet(beyond));
  HOLDS((Degree(f.product, tangent) == 0) == !f.Meet(beyond));
}

// The sum, product, quotient and chain rules, against a difference quotient.
void DerivativeRules(Trial& trial) {
  const Metric metric = AnyMetric(trial);
  const int n = trial.Int(1, 2);
  Neighbourhood near(trial, n, Radii::kRational);
  const Objective f = Objective::Abs(DiscPolynomialNear(trial, near.anchor()));
  const Polynomial second = trial.Note("g", PolynomialNear(trial, near.anchor(), 2));
  const Objective g = Objective::Abs(second);
  const int rule = trial.Note("rule", trial.Int(0, 6));
  const Objective h = InDimension(rule == 0   ? f - Real(3) * g
                                  : rule == 1 ? f * g
                                  : rule == 2 ? f / g
                                  : rule == 3 ? (f + g).Pow(2)
                                  : rule == 4 ? Max(f, g)
                                  : rule == 5 ? Log(f + 1) + Sigmoid(g)
                                              : Objective::Val(second) * Tanh(f),
                                  n);
  const Polydisc b = near.AnyPolydisc("B");
  const Polydisc target = near.AnyPolydisc("towards");
  trial.NonTrivialIf(false);
  if (b == target) return;
  const Tangent tangent = Must(Tangent::Between(b, target, metric));
  Real step = Rational(1, 10'000'000);
  if (metric == Metric::kAbsolute)
    step *= std::min(b[0].absolute_radius(), b[n - 1].absolute_radius());
  const Real here = Must(h.Evaluate(b));
  const double derivative =
      (Must(h.Derivative(tangent)) * Norm::L2().Of(tangent.speeds())).ToDouble();
  const double quotient = ((Must(h.Evaluate(*tangent.After(step))) - here) / step).ToDouble();
  trial.NonTrivialIf(derivative != 0);
  // The quotient is off by the curvature, at most 1e-5 of the parts' sizes, and by rounding.
  const double size =
      1 + std::abs(here.ToDouble()) + Must(InDimension(f + g, n).Evaluate(b)).ToDouble();
  HOLDS(std::abs(derivative - quotient) <=
        1e-3 * std::abs(derivative) + 1e-12 * size / step.ToDouble());
}

void UniversalApproximation(Trial& trial) {
  const int n = trial.Int(1, 2);
  Neighbourhood near(trial, n, Radii::kAny);
  std::vector<Polydisc> polydiscs;
  std::vector<Real> values;
  for (int i = trial.Int(1, 4); i > 0; --i) {
    const Polydisc b = near.AnyPolydisc("B");
    if (std::ranges::count(polydiscs, b) > 0) continue;
    polydiscs.push_back(b);
    values.emplace_back(trial.Note("value", Rational(trial.Int(-9, 9), 4)));
  }
  const Objective g = Must(Interpolate(polydiscs, values)).ToObjective(n);
  trial.NonTrivialIf(polydiscs.size() > 2);
  for (size_t i = 0; i < polydiscs.size(); ++i) HOLDS(Must(g.Evaluate(polydiscs[i])) == values[i]);
}

}  // namespace

std::vector<Statement> FunctionStatements() {
  return {
      {"formula", "cor:formulaCoefficientsInField", FormulaIsTheSupremum},
      {"formula-discs", "lem:formula", FormulaWithDiscCoefficients},
      {"seminorm", "sec:Berkovich", IsAMonotoneSeminorm},
      {"piecewise-linear", "cor:absolutePolynomialPiecewisePolynomial", ValuationIsPiecewiseLinear},
      {"piecewise-polynomial", "cor:absolutePolynomialPiecewisePolynomial",
       AbsIsPiecewisePolynomial},
      {"slope-counts-roots", "lem:slopeAndRootsUnivariateField", SlopeCountsRoots},
      {"universal-approximation", "thm:universalApproximation", UniversalApproximation},
      {"constant-away-from-roots", "lem:clopenDiscsConstant", ConstantAwayFromRoots},
      {"degree-criterion", "lem:degreeCriterion", DegreeCriterion},
      {"derivative-rules", "directional derivatives", DerivativeRules},
  };
}

}  // namespace polydisc::internal
