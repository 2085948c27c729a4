#include "search/internal/places/large_prime.h"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "field/internal/field_model.h"
#include "field/internal/flint.h"
#include "field/support/check.h"
#include "search/internal/equations/chart.h"
#include "search/internal/factoring.h"

// This needs the headers above.
#include <flint/fmpz_mod_mpoly_factor.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(LargeRing, fmpz_mod_mpoly_ctx);
POLYDISC_FLINT_OWNER_IN(LargePolynomial, fmpz_mod_mpoly, fmpz_mod_mpoly_ctx);
POLYDISC_FLINT_OWNER_IN(LargeFactors, fmpz_mod_mpoly_factor, fmpz_mod_mpoly_ctx);

// A smooth variety needs about as many charts as p divides its discriminant.
constexpr int kMostCharts = 2000;
constexpr int kMostNewUnknowns = 4;

// The rationals modulo a prime of any size.
class PrimePlace : public Place {
 public:
  explicit PrimePlace(Rational p) : p_(std::move(p)) {}

  Element FromInteger(int64_t n) const override { return Residue(n); }
  void AddProduct(Element& sum, const Element& a, const Element& b) const override {
    sum.AddProduct(a, b);
    sum = Residue(sum.rational());
  }
  Element Inverse(const Element& a) const override { return Residue(1 / a.rational()); }
  double size() const override { return p_.ToDouble(); }
  double characteristic() const override { return size(); }
  int64_t Level(const Element& x) const override {
    Rational rest;
    return fmpz_remove(Num(rest), Num(x.rational()), Num(p_)) -
           fmpz_remove(Num(rest), Den(x.rational()), Num(p_));
  }
  Element Leading(const Element& x, int64_t level) const override {
    return Residue(x.rational() / p_.Pow(level));
  }
  Element Power(int64_t level) const override { return FieldModel::Wrap(p_.Pow(level)); }
  Element Lift(const Element& digit) const override {
    return 2 * digit.rational() > p_ ? digit - Power(1) : digit;
  }
  Element AnyDigit(Random& random) const override { return Residue(random.Next()); }

  std::vector<Element> Roots(const Terms& f) const override {
    std::vector<Element> roots;
    if (DegreeOf(f) < 1) return roots;
    // A missed root would be a false proof. FLINT fails only on exponents past a machine word.
    const std::optional<std::vector<Terms>> factors = Factors(f);
    POLYDISC_CHECK(factors.has_value());
    for (const Terms& factor : *factors) {
      if (DegreeOf(factor) > 1) continue;
      roots.push_back(factor.size() == 1 ? Element()
                                         : Negate(Multiply(factor[0].coefficient,
                                                           Inverse(factor[1].coefficient))));
    }
    return roots;
  }

  std::optional<std::vector<Terms>> Factors(const Terms& f) const override {
    const std::vector<int> variables = VariablesOf({f});
    const LargeRing ring(static_cast<slong>(variables.size()), ORD_LEX, Num(p_));
    LargePolynomial whole(ring.get());
    std::vector<ulong> exponents(variables.size());
    for (const auto& [monomial, c] : f) {
      for (size_t i = 0; i < variables.size(); ++i) exponents[i] = monomial.exponent(variables[i]);
      fmpz_mod_mpoly_push_term_fmpz_ui(whole.get(), Num(c.rational()), exponents.data(),
                                       ring.get());
    }
    fmpz_mod_mpoly_sort_terms(whole.get(), ring.get());
    LargeFactors found(ring.get());
    if (fmpz_mod_mpoly_factor(found.get(), whole.get(), ring.get()) == 0) return std::nullopt;
    std::vector<Terms> factors(found.get()->num);
    for (size_t k = 0; k < factors.size(); ++k) {
      const fmpz_mod_mpoly_struct* factor = found.get()->poly + k;
      for (slong t = 0; t < factor->length; ++t) {
        Rational c;
        fmpz_mod_mpoly_get_term_coeff_fmpz(Num(c), factor, t, ring.get());
        fmpz_mod_mpoly_get_term_exp_ui(exponents.data(), factor, t, ring.get());
        Monomial monomial;
        for (size_t i = 0; i < variables.size(); ++i)
          monomial = monomial.With(variables[i], static_cast<int>(exponents[i]));
        factors[k].push_back({std::move(monomial), FieldModel::Wrap(std::move(c))});
      }
      factors[k] = Collect(std::move(factors[k]));
    }
    std::ranges::sort(factors, GoesBefore);
    return factors;
  }

 private:
  Element Residue(const Rational& x) const {
    Rational residue;
    fmpq_mod_fmpz(Num(residue), Raw(x), Num(p_));
    return FieldModel::Wrap(std::move(residue));
  }

  Rational p_;
};

// As in Solve, one chart for each coordinate that can be the first of the largest.
std::vector<Chart> ProjectiveCharts(const Place& place, const RationalSystem& system) {
  std::vector<Chart> charts;
  for (int i = 0; i < system.dimension; ++i) {
    std::vector<Polynomial> values = Identity(system.field, system.dimension);
    for (int j = 0; j < i; ++j) values[j] = values[j] * place.Power(1);
    values[i] = system.Number(1);
    charts.push_back(Chart{system.dimension, system.equations, {system.Number(1)}}.At(values));
  }
  return charts;
}

class LargePrimeSearch {
 public:
  LargePrimeSearch(const RationalSystem& system, const Rational& p, Random& random, Effort& effort)
      : place_(p),
        most_unknowns_(system.dimension + kMostNewUnknowns),
        random_(random),
        effort_(effort) {
    for (Chart& chart : system.projective ? ProjectiveCharts(place_, system)
                                          : ChartsOfSpace(place_, system.field, system.equations,
                                                          system.dimension)) {
      // Only t matters, since no solution is written out.
      chart.coordinates = {chart.coordinates.back()};
      waiting_.push_back(std::move(chart));
    }
  }

  std::optional<bool> Run() {
    for (int count = 0; !waiting_.empty(); ++count, waiting_.pop_front()) {
      if (count == kMostCharts || effort_.is_spent()) return std::nullopt;
      if (HasSolution(std::move(waiting_.front()))) return true;
    }
    return gave_up_ ? std::nullopt : std::optional(false);
  }

 private:
  std::vector<Terms> Reductions(Chart& chart) {
    std::erase_if(chart.equations, [](const Polynomial& f) { return f.is_zero(); });
    std::vector<Terms> reductions;
    for (const Polynomial& f : chart.equations) {
      effort_.Spend(64 * Effort::Of(f.terms()));
      reductions.push_back(place_.Reduce(f));
    }
    return reductions;
  }

  // If it finds none, it leaves smaller charts that cover the solutions, or gives up.
  bool HasSolution(Chart chart) {
    std::vector<Terms> reductions = Reductions(chart);
    if (auto equations = Recombine(place_, chart.equations, reductions)) {
      chart.equations = *std::move(equations);
      reductions = Reductions(chart);
    }
    if (std::ranges::count(reductions, 0, DegreeOf) > 0) return false;
    const Polynomial& t = chart.coordinates[0];
    const auto zero = FindSmoothZero(place_, reductions, chart.dimension, false, random_, effort_);
    if (zero && !place_.Evaluate(place_.Reduce(t), {zero->begin(), zero->end()}).empty())
      return true;
    if (std::ranges::all_of(chart.equations,
                            [](const Polynomial& f) { return f.constant_term().is_zero(); })) {
      if (!t.constant_term().is_zero()) return true;
      if (!zero) {
        std::ranges::move(BlowUp(place_, chart), std::back_inserter(waiting_));
        return false;
      }
    }
    std::vector<Terms> core;
    for (const int k : Core(reductions)) core.push_back(reductions[k]);
    std::optional<std::vector<Locus>> loci =
        CoverCommonZeros(place_, core.empty() ? reductions : core, random_, effort_);
    gave_up_ |= !loci;
    if (!loci && zero) {
      // Its first digit is at infinity, and the next may not be.
      loci.emplace(1);
      for (int i = 0; i < chart.dimension; ++i)
        (*loci)[0].push_back(
            place_.Collect({{{}, place_.Negate((*zero)[i])}, place_.Variable(i)[0]}));
    }
    for (const Locus& locus : loci.value_or(std::vector<Locus>())) {
      std::optional<Chart> smaller = Narrow(place_, chart, locus);
      if (smaller && smaller->dimension <= most_unknowns_) {
        waiting_.push_back(*std::move(smaller));
      } else {
        gave_up_ = true;
      }
    }
    return false;
  }

  PrimePlace place_;
  int most_unknowns_;
  Random& random_;
  Effort& effort_;
  std::deque<Chart> waiting_;
  bool gave_up_ = false;
};

}  // namespace

std::optional<bool> IsSolubleAtLargePrime(const RationalSystem& system, const Rational& p,
                                          Random& random, Effort& effort) {
  return LargePrimeSearch(system, p, random, effort).Run();
}

}  // namespace polydisc::internal
