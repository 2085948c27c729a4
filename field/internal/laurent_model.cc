// Exact arithmetic in fields of Laurent series.
//
// A series is held as a fraction top/bottom of sparse polynomials in s = t^(1/e), so 1 + t + t^2 +
// ... is 1/(1 - t). Digits are only worked out when Truncate asks for them. The lowest term of
// `bottom` has coefficient 1. The two have no common factor, unless finding it would pass
// kMaxDenseDegree.

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "field/internal/field_model.h"
#include "field/internal/series_ring.h"
#include "field/support/check.h"

namespace polydisc::internal {
namespace {

// The cost of a greatest common divisor grows with the degree, however few terms there are. Past
// this degree a fraction stays unreduced.
constexpr int kMaxDenseDegree = 1 << 20;

template <typename Ring>
class LaurentModel : public FieldModel {
  using Poly = typename Ring::Poly;

  struct Data : ElementData {
    Data(std::shared_ptr<const FieldModel> owner, const Ring& ring)
        : ElementData(std::move(owner)), top(ring.context()), bottom(ring.context()) {}
    Poly top;
    Poly bottom;
  };

 public:
  LaurentModel(const std::optional<ResidueField>& residues, const Rational& ramification)
      : FieldModel(residues, ramification, "t"), ring_(residues) {}

  Element FromTerms(const ElementTerms& terms) const override { return Make(Build(terms)); }

  ElementTerms Numerator(const Element& x) const override {
    const View data(*this, x);
    return Terms(data->top, Lowest(data->bottom));
  }

  ElementTerms Denominator(const Element& x) const override {
    const View data(*this, x);
    return Terms(data->bottom, Lowest(data->bottom));
  }

  bool HasDenominator(const Element& x) const override {
    return !x.is_rational() && ring_.Length(Unwrap<Data>(x)->bottom) > 1;
  }

  Element Add(const Element& a, const Element& b) const override {
    const View x(*this, a);
    const View y(*this, b);
    auto sum = New();
    if (ring_.Equal(x->bottom, y->bottom)) {
      ring_.Add(sum->top, x->top, y->top);
      ring_.Set(sum->bottom, x->bottom);
    } else {
      ring_.Multiply(sum->top, x->top, y->bottom);
      ring_.Multiply(sum->bottom, y->top, x->bottom);
      ring_.Add(sum->top, sum->top, sum->bottom);
      ring_.Multiply(sum->bottom, x->bottom, y->bottom);
    }
    return Make(std::move(sum));
  }

  Element Multiply(const Element& a, const Element& b) const override {
    const View x(*this, a);
    const View y(*this, b);
    auto product = New();
    ring_.Multiply(product->top, x->top, y->top);
    ring_.Multiply(product->bottom, x->bottom, y->bottom);
    return Make(std::move(product));
  }

  Element Inverse(const Element& x) const override {
    const View data(*this, x);
    auto inverse = New();
    ring_.Set(inverse->top, data->bottom);
    ring_.Set(inverse->bottom, data->top);
    return Make(std::move(inverse));
  }

  Rational Val(const Element& x) const override {
    if (x.is_rational()) return 0;
    const Data& data = *Unwrap<Data>(x);
    return (Lowest(data.top) - Lowest(data.bottom)) / ramification();
  }

  Element Truncate(const Element& x, const Rational& v) const override {
    if (Val(x) >= v) return {};
    const View data(*this, x);
    auto result = New();
    ring_.Term(result->bottom, data->bottom, ring_.Length(data->bottom) - 1);
    const Rational end = v * ramification() + Lowest(data->bottom);
    if (!HasDenominator(x)) {
      if (ring_.Exponent(data->top, 0) < end) return x;
      ring_.Set(result->top, data->top);
    } else {
      Poly unit(ring_.context());
      ring_.Divide(unit, data->bottom, result->bottom);
      InvertSeries(result->top, unit, end - Lowest(data->top));
      ring_.Multiply(result->top, result->top, data->top);
    }
    KeepBelow(result->top, end);
    return Make(std::move(result));
  }

  // Expands x as a continued fraction, in which the terms of valuation at most 0 play the integer
  // part. Cutting that off gives ever closer fractions top/bottom, the convergents. Returns the
  // first that agrees with x below v, unless it needs nearly as many coefficients as x has digits:
  // a fraction that long would fit any digits.
  std::optional<Element> Reconstruct(const Element& x, const Rational& v) const override {
    const Rational step = 1 / ramification();
    const Element one = FromTerms({{1, 0, 0}});
    Element target = Truncate(x, v);
    if (target.is_zero()) return target;
    const Rational allowed = v - Val(target) - 2 * step;
    std::array<Element, 2> top = {one, Element()};
    std::array<Element, 2> bottom = {Element(), one};
    for (Element rest = target;;) {
      const Element quotient = Truncate(rest, step);
      top = {quotient * top[0] + top[1], top[0]};
      bottom = {quotient * bottom[0] + bottom[1], bottom[0]};
      rest -= quotient;
      if (-2 * Val(bottom[0]) > allowed + std::max<Rational>(Val(target), 0)) return std::nullopt;
      // The convergent misses x by about rest / bottom^2.
      if (rest.is_zero() || Val(rest) - 2 * Val(bottom[0]) >= v) return top[0] / bottom[0];
      rest = rest.Inverse();
    }
  }

  int64_t Bits(const Element& x) const override {
    const Data& data = *Unwrap<Data>(x);
    return ring_.Bits(data.top) + ring_.Bits(data.bottom) - 64;
  }

  // A long fraction may be unreduced, so only the first digits are sure to agree between equals.
  uint64_t Fingerprint(const Element& x) const override {
    uint64_t hash = 0;
    for (const ElementTerm& term : Numerator(Truncate(x, Val(x) + 256 / ramification()))) {
      hash = absl::HashOf(hash, term.coefficient, term.alpha_power, term.exponent);
    }
    return hash;
  }

  std::optional<std::vector<RepeatedFactor>> SeparableFactors(
      const std::vector<Element>& coefficients) const override {
    if constexpr (Ring::kHoldsRationals) {
      return std::nullopt;
    } else {
      return FactorOverFiniteField(coefficients);
    }
  }

 private:
  // The fraction of an element, even of a rational one.
  class View {
   public:
    View(const LaurentModel& model, const Element& x) {
      if (x.is_rational()) built_ = model.Build({{x.rational(), 0, 0}});
      data_ = built_ ? built_.get() : Unwrap<Data>(x);
    }
    const Data* operator->() const { return data_; }

   private:
    std::shared_ptr<const Data> built_;
    const Data* data_;
  };

  std::shared_ptr<Data> New() const { return std::make_shared<Data>(shared_from_this(), ring_); }

  Rational Lowest(const Poly& a) const { return ring_.Exponent(a, ring_.Length(a) - 1); }

  std::shared_ptr<Data> Build(const ElementTerms& terms) const {
    Rational lowest;
    for (const ElementTerm& term : terms) lowest = std::min(lowest, term.exponent);
    auto data = New();
    for (const ElementTerm& term : terms) {
      ring_.Push(data->top, term.coefficient, term.alpha_power,
                 (term.exponent - lowest) * ramification());
    }
    ring_.Push(data->bottom, 1, 0, -lowest * ramification());
    ring_.Sort(data->top);
    ring_.Sort(data->bottom);
    return data;
  }

  ElementTerms Terms(const Poly& a, const Rational& shift) const {
    ElementTerms terms;
    for (slong i = ring_.Length(a); i-- > 0;) {
      const Rational exponent = (ring_.Exponent(a, i) - shift) / ramification();
      ring_.ForEachPart(a, i, [&](const Rational& c, int j) { terms.push_back({c, j, exponent}); });
    }
    return terms;
  }

  // Whether a and b, as polynomials in the largest possible power of s, have a moderate degree.
  bool AreDense(const Poly& a, const Poly& b) const {
    const Rational span =
        std::max(ring_.Exponent(a, 0) - Lowest(a), ring_.Exponent(b, 0) - Lowest(b));
    if (span <= kMaxDenseDegree) return true;
    Rational stride;
    for (const Poly* poly : {&a, &b}) {
      for (slong i = 0; i < ring_.Length(*poly); ++i)
        stride = Gcd(stride, ring_.Exponent(*poly, i) - Lowest(*poly));
    }
    return span <= stride * kMaxDenseDegree;
  }

  // Cancels the common factor, then any shared power of s, and scales bottom's lowest coefficient
  // to 1.
  void Reduce(Data& data) const {
    Poly divisor(ring_.context());
    if (ring_.Length(data.bottom) > 1 && ring_.Length(data.top) > 1 &&
        AreDense(data.top, data.bottom) && ring_.Gcd(divisor, data.top, data.bottom) &&
        !ring_.IsOne(divisor)) {
      ring_.Divide(data.top, data.top, divisor);
      ring_.Divide(data.bottom, data.bottom, divisor);
    }
    Poly term(ring_.context());
    const Rational shared = std::min(Lowest(data.top), Lowest(data.bottom));
    ring_.ForEachPart(data.bottom, ring_.Length(data.bottom) - 1,
                      [&](const Rational& c, int j) { ring_.Push(term, c, j, shared); });
    ring_.Sort(term);
    if (ring_.IsOne(term)) return;
    ring_.Divide(data.top, data.top, term);
    ring_.Divide(data.bottom, data.bottom, term);
  }

  Element Make(std::shared_ptr<Data> data) const {
    if (ring_.Length(data->top) == 0) return {};
    if (!ring_.IsOne(data->bottom)) Reduce(*data);
    if (Ring::kHoldsRationals && ring_.IsOne(data->bottom) &&
        ring_.Exponent(data->top, 0).is_zero()) {
      return Wrap(Terms(data->top, 0)[0].coefficient);
    }
    return Wrap(std::move(data));
  }

  void KeepBelow(Poly& a, const Rational& end) const {
    Poly kept(ring_.context());
    for (slong i = ring_.Length(a); i-- > 0;) {
      const Rational exponent = ring_.Exponent(a, i);
      if (exponent >= end) break;
      ring_.ForEachPart(a, i, [&](const Rational& c, int j) { ring_.Push(kept, c, j, exponent); });
    }
    ring_.Sort(kept);
    ring_.Set(a, kept);
  }

  // Newton's iteration for 1/unit modulo s^end, where unit = 1 + higher terms. If unit * inverse is
  // 1 + error, then inverse * (1 - error) leaves the error -error^2, so each round doubles `known`.
  void InvertSeries(Poly& inverse, const Poly& unit, const Rational& end) const {
    Poly one(ring_.context());
    Poly error(ring_.context());
    ring_.SetOne(one);
    ring_.SetOne(inverse);
    for (Rational known = ring_.Exponent(unit, ring_.Length(unit) - 2); known < end;) {
      known = std::min(2 * known, end);
      ring_.Multiply(error, unit, inverse);
      ring_.Subtract(error, error, one);
      KeepBelow(error, known);
      ring_.Multiply(error, error, inverse);
      ring_.Subtract(inverse, inverse, error);
      KeepBelow(inverse, known);
    }
  }

  // Clears the denominators, and factors the result as a polynomial in the two variables x and s.
  // An irreducible factor in which only powers of x^p occur is inseparable, and is left out. No
  // root is lost: each element of F_q((s)) that is algebraic over F_q(s) is separable over it.
  std::vector<RepeatedFactor> FactorOverFiniteField(std::vector<Element> coefficients) const {
    for (size_t i = 0; i < coefficients.size(); ++i) {
      if (coefficients[i].is_zero() || ring_.IsOne(Unwrap<Data>(coefficients[i])->bottom)) continue;
      const Element denominator = FromTerms(Terms(Unwrap<Data>(coefficients[i])->bottom, 0));
      for (Element& c : coefficients) c *= denominator;
    }
    const FiniteRing plane(2, ORD_LEX, ring_.finite().flint);
    FinitePolynomial whole(plane.get());
    FiniteElement c(ring_.finite().flint);
    std::array<Rational, 2> exponents;
    std::array<fmpz*, 2> slots = {Num(exponents[0]), Num(exponents[1])};
    for (size_t i = coefficients.size(); i-- > 0;) {
      if (coefficients[i].is_zero()) continue;
      const Poly& top = Unwrap<Data>(coefficients[i])->top;
      for (slong k = 0; k < ring_.Length(top); ++k) {
        exponents = {i, ring_.Exponent(top, k)};
        fq_nmod_mpoly_get_term_coeff_fq_nmod(c.get(), top.get(), k, ring_.context());
        fq_nmod_mpoly_push_term_fq_nmod_fmpz(whole.get(), c.get(), slots.data(), plane.get());
      }
    }
    FiniteFactors factors(plane.get());
    const int factored = fq_nmod_mpoly_factor(factors.get(), whole.get(), plane.get());
    POLYDISC_CHECK(factored != 0);
    std::vector<RepeatedFactor> result;
    for (slong n = 0; n < factors.get()->num; ++n) {
      const fq_nmod_mpoly_struct* factor = factors.get()->poly + n;
      std::vector<ElementTerms> terms;
      bool separable = false;
      for (slong k = 0; k < factor->length; ++k) {
        fq_nmod_mpoly_get_term_exp_fmpz(slots.data(), factor, k, plane.get());
        fq_nmod_mpoly_get_term_coeff_fq_nmod(c.get(), factor, k, plane.get());
        const auto degree = static_cast<size_t>(*exponents[0].ToInt64());
        separable |= degree % residues()->prime() != 0;
        terms.resize(std::max(terms.size(), degree + 1));
        for (int j = 0; j < c.get()->length; ++j)
          terms[degree].push_back({c.get()->coeffs[j], j, exponents[1] / ramification()});
      }
      if (!separable) continue;
      RepeatedFactor& part = result.emplace_back();
      part.multiplicity = static_cast<int>(fmpz_get_si(factors.get()->exp + n));
      for (const ElementTerms& coefficient : terms)
        part.coefficients.push_back(FromTerms(coefficient));
    }
    // Each version of FLINT has its own order.
    std::ranges::sort(result, {}, [](const RepeatedFactor& part) {
      std::vector<std::string> texts;
      texts.reserve(part.coefficients.size());
      for (const Element& coefficient : part.coefficients) texts.push_back(coefficient.ToString());
      return texts;
    });
    return result;
  }

  Ring ring_;
};

}  // namespace

std::shared_ptr<const FieldModel> MakeLaurentModel(const std::optional<ResidueField>& residues,
                                                   const Rational& ramification) {
  if (residues)
    return std::make_shared<const LaurentModel<FiniteSeriesRing>>(residues, ramification);
  return std::make_shared<const LaurentModel<RationalSeriesRing>>(residues, ramification);
}

}  // namespace polydisc::internal
