#include "field/residue_field.h"

#include <algorithm>
#include <cmath>

#include "field/internal/residue_context.h"
#include "field/support/check.h"

// These need the headers above.
#include <flint/fmpz_mod_poly.h>
#include <flint/fq.h>
#include <flint/fq_nmod_poly.h>
#include <flint/fq_nmod_poly_factor.h>
#include <flint/nmod_poly_factor.h>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace polydisc {
namespace internal {
namespace {

POLYDISC_FLINT_OWNER(ModularFactors, nmod_poly_factor);
POLYDISC_FLINT_OWNER_IN(FiniteUnivariate, fq_nmod_poly, fq_nmod_ctx);
POLYDISC_FLINT_OWNER_IN(FiniteUnivariateFactors, fq_nmod_poly_factor, fq_nmod_ctx);

void SetDigits(nmod_poly_struct* poly, uint64_t number, uint64_t p) {
  nmod_poly_zero(poly);
  for (int i = 0; number != 0; ++i, number /= p) nmod_poly_set_coeff_ui(poly, i, number % p);
}

void ChooseModulus(uint64_t p, int degree, ModularPoly& modulus) {
  fq_ctx_t conway;
  const Rational prime = p;
  if (degree > 1 && _fq_ctx_init_conway(conway, Num(prime), degree, "alpha") != 0) {
    for (int i = 0; i <= degree; ++i) {
      nmod_poly_set_coeff_ui(modulus.get(), i, fmpz_get_ui(fq_ctx_modulus(conway)->coeffs + i));
    }
    fq_ctx_clear(conway);
    return;
  }
  // For some p and f no x^f + c is irreducible, and trying every c would take p steps. So only the
  // first few constants are tried before the higher coefficients change.
  constexpr uint64_t kConstantsTried = 64;
  for (uint64_t higher = 0;; ++higher) {
    for (uint64_t constant = 0; constant < std::min(p, kConstantsTried); ++constant) {
      SetDigits(modulus.get(), higher * p + constant, p);
      nmod_poly_set_coeff_ui(modulus.get(), degree, 1);
      if (nmod_poly_is_irreducible(modulus.get()) != 0) return;
    }
  }
}

}  // namespace

ResidueContext::ResidueContext(uint64_t prime, int degree)
    : p(prime), p_inverse(n_preinvert_limb(prime)) {
  ModularPoly poly(p);
  ChooseModulus(p, degree, poly);
  for (int i = 0; i <= degree; ++i) modulus.push_back(nmod_poly_get_coeff_ui(poly.get(), i));
  fq_nmod_ctx_init_modulus(flint, poly.get(), "alpha");
  if (degree > 1 && std::pow(p, degree) <= 64) {
    const uint64_t q = n_pow(p, degree);
    for (uint64_t i = 0; i < q * q; ++i)
      products.push_back(static_cast<uint8_t>(Multiply(i / q, i % q)));
  }
}

void ResidueContext::Set(fq_nmod_struct* x, Digit digit) const { SetDigits(x, digit, p); }

Digit ResidueContext::Get(const fq_nmod_struct* x) const {
  Digit digit = 0;
  for (slong i = x->length; i-- > 0;) digit = digit * p + x->coeffs[i];
  return digit;
}

Digit ResidueContext::Multiply(Digit a, Digit b) const {
  FiniteElement x(flint);
  FiniteElement y(flint);
  Set(x.get(), a);
  Set(y.get(), b);
  fq_nmod_mul(x.get(), x.get(), y.get(), flint);
  return Get(x.get());
}

std::vector<std::pair<std::vector<Digit>, int>> IrreducibleFactors(
    const ResidueField& field, const std::vector<Digit>& coefficients) {
  const ResidueContext& context = ResidueContext::Of(field);
  FiniteUnivariate poly(context.flint);
  FiniteElement x(context.flint);
  for (slong i = 0; i < std::ssize(coefficients); ++i) {
    context.Set(x.get(), coefficients[i]);
    fq_nmod_poly_set_coeff(poly.get(), i, x.get(), context.flint);
  }
  FiniteUnivariateFactors found(context.flint);
  fq_nmod_poly_factor(found.get(), x.get(), poly.get(), context.flint);
  std::vector<std::pair<std::vector<Digit>, int>> factors(found.get()->num);
  for (size_t k = 0; k < factors.size(); ++k) {
    const fq_nmod_poly_struct& factor = found.get()->poly[k];
    for (slong i = 0; i < factor.length; ++i)
      factors[k].first.push_back(context.Get(factor.coeffs + i));
    factors[k].second = static_cast<int>(found.get()->exp[k]);
  }
  std::ranges::sort(factors);
  return factors;
}

}  // namespace internal

absl::StatusOr<ResidueField> ResidueField::Create(uint64_t p, int degree) {
  if (p > INT64_MAX) return internal::BadInput("the prime ", p, " is past the limit of 2^63");
  if (n_is_prime(p) == 0) return internal::BadInput(p, " is not a prime");
  if (degree < 1) return internal::BadInput("the residue degree must be at least 1, not ", degree);
  if (degree > 62 || !Rational(p).Pow(degree).ToInt64()) {
    return internal::BadInput("a residue field of ", p, "^", degree,
                              " elements is past the limit of 2^63");
  }
  ResidueField field;
  field.p_ = p;
  field.degree_ = degree;
  field.size_ = n_pow(p, degree);
  field.context_ = std::make_shared<const internal::ResidueContext>(p, degree);
  return field;
}

absl::StatusOr<ResidueField> ResidueField::OfSize(uint64_t q) {
  ulong p = q;
  int degree = 1;
  for (ulong root = 0; p >= 4;) {
    const int k = n_is_perfect_power(&root, p);
    if (k == 0) break;
    p = root;
    degree *= k;
  }
  if (n_is_prime(p) == 0) return internal::BadInput(q, " is not a prime or a power of a prime");
  return Create(p, degree);
}

const std::vector<uint64_t>& ResidueField::modulus() const { return context_->modulus; }

Digit ResidueField::AddInExtension(Digit a, Digit b) const {
  Digit sum = 0;
  for (uint64_t place = 1; a != 0 || b != 0; a /= p_, b /= p_, place *= p_)
    sum += (a % p_ + b % p_) % p_ * place;
  return sum;
}

Digit ResidueField::MultiplySlowly(Digit a, Digit b) const {
  if (degree_ == 1) return n_mulmod2_preinv(a, b, p_, context_->p_inverse);
  return context_->products.empty() ? context_->Multiply(a, b) : context_->products[a * size_ + b];
}

Digit ResidueField::Inverse(Digit a) const {
  POLYDISC_CHECK(a != 0);
  if (a == 1) return 1;
  // The non-zero elements form a group of order q - 1, so a^(q - 2) * a = 1.
  return degree_ == 1 ? n_invmod(a, p_) : Pow(a, size_ - 2);
}

Digit ResidueField::Pow(Digit a, uint64_t exponent) const {
  Digit power = 1;
  for (; exponent != 0; exponent /= 2, a = Multiply(a, a)) {
    if (exponent % 2 == 1) power = Multiply(power, a);
  }
  return power;
}

std::vector<Digit> ResidueField::Roots(absl::Span<const Digit> coefficients) const {
  while (!coefficients.empty() && coefficients.back() == 0) coefficients.remove_suffix(1);
  POLYDISC_CHECK(!coefficients.empty());
  std::vector<Digit> roots;
  const auto length = static_cast<slong>(coefficients.size());
  if (length == 1) return roots;
  if (length == 2) return {Negate(Multiply(coefficients[0], Inverse(coefficients[1])))};
  if (size_ <= 64) {
    for (Digit x = 0; x < size_; ++x) {
      Digit value = 0;
      for (slong i = length; i-- > 0;) value = Add(Multiply(value, x), coefficients[i]);
      if (value == 0) roots.push_back(x);
    }
  } else if (degree_ == 1) {
    internal::ModularPoly poly(p_);
    for (slong i = length; i-- > 0;) nmod_poly_set_coeff_ui(poly.get(), i, coefficients[i]);
    internal::ModularFactors linear;
    nmod_poly_roots(linear.get(), poly.get(), 0);
    for (slong i = 0; i < linear.get()->num; ++i)
      roots.push_back(Negate(nmod_poly_get_coeff_ui(linear.get()->p + i, 0)));
  } else {
    internal::FiniteUnivariate poly(context_->flint);
    internal::FiniteElement x(context_->flint);
    for (slong i = length; i-- > 0;) {
      context_->Set(x.get(), coefficients[i]);
      fq_nmod_poly_set_coeff(poly.get(), i, x.get(), context_->flint);
    }
    internal::FiniteUnivariateFactors linear(context_->flint);
    fq_nmod_poly_roots(linear.get(), poly.get(), 0, context_->flint);
    for (slong i = 0; i < linear.get()->num; ++i)
      roots.push_back(Negate(context_->Get(linear.get()->poly[i].coeffs)));
  }
  std::sort(roots.begin(), roots.end());
  return roots;
}

}  // namespace polydisc
