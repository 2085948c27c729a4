#include "field/internal/big_float.h"

#include <cmath>

#include "field/internal/flint.h"

namespace polydisc::internal {

// A copy of a number as MPFR wants it.
class BigFloat::View {
 public:
  explicit View(const BigFloat& x) : limbs_{x.limbs_[0], x.limbs_[1]} {
    static_assert(sizeof(mp_limb_t) == sizeof(uint64_t));
    (mpfr_custom_init_set)(value_, x.kind_, x.exponent_, 128, limbs_.data());
  }
  View(const View&) = delete;
  View& operator=(const View&) = delete;

  mpfr_ptr get() { return value_; }

  // Calls operation(x, x, operands..., rounding) on a number.
  template <typename Operation, typename... Operands>
  static BigFloat& Apply(BigFloat& x, Operation operation, const Operands&... operands) {
    View view(x);
    operation(view.get(), view.get(), View(operands).get()..., MPFR_RNDN);
    return view.Store(x);
  }

  BigFloat& Store(BigFloat& x) {
    x.limbs_ = {limbs_[0], limbs_[1]};
    x.kind_ = (mpfr_custom_get_kind)(value_);
    x.exponent_ = mpfr_regular_p(value_) ? mpfr_get_exp(value_) : 0;
    return x;
  }

 private:
  std::array<mp_limb_t, 2> limbs_;
  mpfr_t value_;
};

BigFloat::BigFloat(double x) {
  View view(*this);
  mpfr_set_d(view.get(), x, MPFR_RNDN);
  view.Store(*this);
}

BigFloat BigFloat::FromReal(const Real& x) {
  if (x.is_rational()) {
    BigFloat result;
    View view(result);
    fmpq_get_mpfr(view.get(), Raw(x.rational()), MPFR_RNDN);
    return view.Store(result);
  }
  const double rounded = x.ToDouble();
  if (std::isnormal(rounded) || !x.is_finite() || x.is_zero()) return rounded;
  return x.sign() * pow(BigFloat(2), x.Log2());
}

Real BigFloat::ToReal() const {
  View view(*this);
  if (!mpfr_regular_p(view.get()))
    return mpfr_zero_p(view.get()) ? 0 : Real::Approximately(ToDouble());
  const Rational whole = Rational(limbs_[1]) * Rational(2).Pow(64) + limbs_[0];
  return mpfr_sgn(view.get()) * whole * Real::Power(Base::Integer(2), exponent_ - 128);
}

double BigFloat::ToDouble(int64_t scale) const {
  View view(*this);
  mpfr_div_2si(view.get(), view.get(), scale, MPFR_RNDN);
  return mpfr_get_d(view.get(), MPFR_RNDN);
}

int64_t BigFloat::Exponent() const {
  return std::abs(kind_) == MPFR_REGULAR_KIND ? exponent_ - 1 : 0;
}

int BigFloat::Compare(const BigFloat& b) const {
  const bool undefined = kind_ == MPFR_NAN_KIND;
  const bool b_undefined = b.kind_ == MPFR_NAN_KIND;
  if (undefined || b_undefined) return static_cast<int>(undefined) - static_cast<int>(b_undefined);
  return mpfr_cmp(View(*this).get(), View(b).get());
}

BigFloat& BigFloat::operator+=(const BigFloat& b) { return View::Apply(*this, mpfr_add, b); }
BigFloat& BigFloat::operator-=(const BigFloat& b) { return View::Apply(*this, mpfr_sub, b); }
BigFloat& BigFloat::operator*=(const BigFloat& b) { return View::Apply(*this, mpfr_mul, b); }
BigFloat& BigFloat::operator/=(const BigFloat& b) { return View::Apply(*this, mpfr_div, b); }

BigFloat exp(BigFloat x) { return BigFloat::View::Apply(x, mpfr_exp); }
BigFloat log(BigFloat x) { return BigFloat::View::Apply(x, mpfr_log); }
BigFloat tanh(BigFloat x) { return BigFloat::View::Apply(x, mpfr_tanh); }
BigFloat pow(BigFloat x, const BigFloat& exponent) {
  return BigFloat::View::Apply(x, mpfr_pow, exponent);
}

}  // namespace polydisc::internal
