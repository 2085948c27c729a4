// Sparse polynomials in s = t^(1/e) over F_q and over Q, behind one set of names. They are FLINT's
// multivariate polynomials in one variable, whose exponents can pass 2^64.

#ifndef POLYDISC_FIELD_INTERNAL_SERIES_RING_H_
#define POLYDISC_FIELD_INTERNAL_SERIES_RING_H_

#include <optional>

#include "field/internal/field_model.h"
#include "field/internal/residue_context.h"

// This needs the headers above.
#include <flint/fmpq_mpoly.h>

namespace polydisc::internal {

POLYDISC_FLINT_OWNER(RationalRing, fmpq_mpoly_ctx);
POLYDISC_FLINT_OWNER_IN(RationalPolynomial, fmpq_mpoly, fmpq_mpoly_ctx);

// The calls that FLINT spells alike for both. Terms are numbered from the highest exponent down.
#define POLYDISC_SERIES_RING_CALLS(prefix)                                              \
  auto context() const { return ring_.get(); }                                          \
  slong Length(const Poly& a) const { return prefix##_length(a.get(), context()); }     \
  bool IsOne(const Poly& a) const { return prefix##_is_one(a.get(), context()) != 0; }  \
  bool Equal(const Poly& a, const Poly& b) const {                                      \
    return prefix##_equal(a.get(), b.get(), context()) != 0;                            \
  }                                                                                     \
  void Set(Poly& a, const Poly& b) const { prefix##_set(a.get(), b.get(), context()); } \
  void SetOne(Poly& a) const { prefix##_one(a.get(), context()); }                      \
  void Add(Poly& a, const Poly& b, const Poly& c) const {                               \
    prefix##_add(a.get(), b.get(), c.get(), context());                                 \
  }                                                                                     \
  void Subtract(Poly& a, const Poly& b, const Poly& c) const {                          \
    prefix##_sub(a.get(), b.get(), c.get(), context());                                 \
  }                                                                                     \
  void Multiply(Poly& a, const Poly& b, const Poly& c) const {                          \
    prefix##_mul(a.get(), b.get(), c.get(), context());                                 \
  }                                                                                     \
  /* Requires that c divides b. */                                                      \
  void Divide(Poly& a, const Poly& b, const Poly& c) const {                            \
    prefix##_divides(a.get(), b.get(), c.get(), context());                             \
  }                                                                                     \
  bool Gcd(Poly& gcd, const Poly& a, const Poly& b) const {                             \
    return prefix##_gcd(gcd.get(), a.get(), b.get(), context()) != 0;                   \
  }                                                                                     \
  void Term(Poly& term, const Poly& a, slong i) const {                                 \
    prefix##_get_term(term.get(), a.get(), i, context());                               \
  }                                                                                     \
  void Sort(Poly& a) const {                                                            \
    prefix##_sort_terms(a.get(), context());                                            \
    prefix##_combine_like_terms(a.get(), context());                                    \
  }                                                                                     \
  Rational Exponent(const Poly& a, slong i) const {                                     \
    Rational exponent;                                                                  \
    fmpz* slot = Num(exponent);                                                         \
    prefix##_get_term_exp_fmpz(&slot, a.get(), i, context());                           \
    return exponent;                                                                    \
  }

class FiniteSeriesRing {
 public:
  using Poly = FinitePolynomial;
  static constexpr bool kHoldsRationals = false;

  explicit FiniteSeriesRing(const std::optional<ResidueField>& residues)
      : residues_(*residues), ring_(1, ORD_LEX, finite().flint) {}

  POLYDISC_SERIES_RING_CALLS(fq_nmod_mpoly)

  // Appends c * alpha^j * s^exponent. Call Sort when done.
  void Push(Poly& a, const Rational& c, int j, Rational exponent) const {
    FiniteElement x(finite().flint);
    nmod_poly_set_coeff_ui(x.get(), j, c.Mod(residues_.prime()));
    fmpz* slot = Num(exponent);
    fq_nmod_mpoly_push_term_fq_nmod_fmpz(a.get(), x.get(), &slot, context());
  }

  // Calls visit(c, j) for each part c * alpha^j of the coefficient of term i.
  template <typename Visit>
  void ForEachPart(const Poly& a, slong i, const Visit& visit) const {
    FiniteElement x(finite().flint);
    fq_nmod_mpoly_get_term_coeff_fq_nmod(x.get(), a.get(), i, context());
    for (int j = 0; j < x.get()->length; ++j) {
      if (x.get()->coeffs[j] != 0) visit(Rational(x.get()->coeffs[j]), j);
    }
  }

  int64_t Bits(const Poly& a) const { return Length(a) * 64 * residues_.degree(); }

  const ResidueContext& finite() const { return ResidueContext::Of(residues_); }

 private:
  ResidueField residues_;
  FiniteRing ring_;
};

class RationalSeriesRing {
 public:
  using Poly = RationalPolynomial;
  static constexpr bool kHoldsRationals = true;

  explicit RationalSeriesRing(const std::optional<ResidueField>& /*none*/) : ring_(1, ORD_LEX) {}

  POLYDISC_SERIES_RING_CALLS(fmpq_mpoly)

  void Push(Poly& a, const Rational& c, int /*j*/, Rational exponent) const {
    fmpz* slot = Num(exponent);
    fmpq_mpoly_push_term_fmpq_fmpz(a.get(), Raw(c), &slot, context());
  }

  template <typename Visit>
  void ForEachPart(const Poly& a, slong i, const Visit& visit) const {
    Rational c;
    fmpq_mpoly_get_term_coeff_fmpq(Raw(c), a.get(), i, context());
    visit(c, 0);
  }

  int64_t Bits(const Poly& a) const {
    int64_t bits = 0;
    for (slong i = 0; i < Length(a); ++i)
      ForEachPart(a, i, [&](const Rational& c, int) { bits += 64 + c.Bits(); });
    return bits;
  }

 private:
  RationalRing ring_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_SERIES_RING_H_
