#include "tools/benchmarks/direct_evaluator.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "field/internal/flint.h"
#include "learn/regression.h"

// This must come after the other headers, since FLINT defines macros.
#include <flint/padic.h>

namespace polydisc::tools {

constexpr int kPrecision = 20;

struct DirectEvaluator::State {
  // One step of a Taylor shift: coefficient `to` gains a coordinate times coefficient `from`.
  struct Step {
    size_t to;
    size_t from;
    int variable;
  };

  // Appends a number to a list, which the destructor clears.
  void Append(std::vector<padic_struct>& list, const Rational& x) {
    padic_init2(&list.emplace_back(), kPrecision);
    padic_set_fmpq(&list.back(), internal::Raw(x), context);
  }

  static int64_t Val(const padic_struct& x) {
    return padic_is_zero(&x) != 0 ? 4 * kPrecision : padic_val(&x);
  }

  void AddProduct(padic_struct& sum, const padic_struct& a, const padic_struct& b) {
    padic_mul(&work.back(), &a, &b, context);
    padic_add(&sum, &sum, &work.back(), context);
  }

  padic_ctx_t context;
  size_t unknowns;
  bool affine;
  std::vector<Monomial> monomials;
  std::vector<Step> steps;
  std::vector<double> sizes;  // p^(-power * v).
  std::vector<padic_struct> coefficients;
  std::vector<padic_struct> centers;
  std::vector<padic_struct> work;
  std::vector<int64_t> radii;
};

DirectEvaluator::DirectEvaluator(const std::vector<Polynomial>& polynomials, int unknowns,
                                 int power)
    : state_(std::make_unique<State>()) {
  State& s = *state_;
  const Field& field = polynomials[0].field();
  const Rational p = field.residue_field().prime();
  padic_ctx_init(s.context, internal::Num(p), 0, 2 * kPrecision + 1, PADIC_TERSE);
  const int degree = std::ranges::max(polynomials, {}, &Polynomial::degree).degree();
  s.unknowns = unknowns;
  s.affine = degree == 1;
  const ParametricModel dense = *ParametricModel::OfDegree(field, unknowns, degree);
  const Polynomial all = dense.AtParameters(std::vector<Element>(dense.parameters, field.One()));
  std::map<Monomial, size_t> places;
  for (const Polynomial::Term& term : all.terms()) {
    places[term.monomial] = s.monomials.size();
    s.monomials.push_back(term.monomial);
  }
  for (int i = 0; i < unknowns; ++i) {
    for (int low = 1; low <= degree; ++low) {
      for (size_t from = s.monomials.size(); from-- > 0;) {
        const int exponent = s.monomials[from].exponent(i);
        if (exponent >= low)
          s.steps.push_back({places.at(s.monomials[from].With(i, exponent - 1)), from, i});
      }
    }
  }
  for (const Polynomial& f : polynomials) {
    for (const Monomial& monomial : s.monomials)
      s.Append(s.coefficients, f.Coefficient(monomial).rational());
  }
  for (size_t k = 0; k <= s.monomials.size(); ++k) s.Append(s.work, 0);
  for (int v = 0; v <= 4 * kPrecision; ++v) s.sizes.push_back(std::pow(p.ToDouble(), -power * v));
}

DirectEvaluator::~DirectEvaluator() {
  for (auto* list : {&state_->coefficients, &state_->centers, &state_->work}) {
    for (padic_struct& x : *list) padic_clear(&x);
  }
  padic_ctx_clear(state_->context);
}

size_t DirectEvaluator::Prepare(const Polydisc& polydisc) {
  for (const Disc& disc : polydisc) {
    state_->Append(state_->centers, disc.center().rational());
    state_->radii.push_back(*disc.valuative_radius().value().ToInt64());
  }
  return state_->radii.size() / state_->unknowns - 1;
}

double DirectEvaluator::Loss(size_t polydisc) {
  State& s = *state_;
  const padic_struct* center = &s.centers[polydisc * s.unknowns];
  const int64_t* radii = &s.radii[polydisc * s.unknowns];
  const size_t terms = s.monomials.size();
  double loss = 0;
  for (size_t first = 0; first < s.coefficients.size(); first += terms) {
    const padic_struct* f = &s.coefficients[first];
    for (size_t k = 0; k < (s.affine ? 1 : terms); ++k) padic_set(&s.work[k], &f[k], s.context);
    for (const State::Step& step : s.steps)
      s.AddProduct(s.work[step.to], center[step.variable],
                   s.affine ? f[step.from] : s.work[step.from]);
    int64_t least = State::Val(s.work[0]);
    for (size_t k = 1; k < terms; ++k) {
      int64_t valuation = State::Val(s.affine ? f[k] : s.work[k]);
      for (const Monomial::Power& factor : s.monomials[k].powers())
        valuation += factor.exponent * radii[factor.variable];
      least = std::min(least, valuation);
    }
    loss += s.sizes[least];
  }
  return loss;
}

}  // namespace polydisc::tools
