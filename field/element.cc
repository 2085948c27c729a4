#include "field/element.h"

#include <ostream>

#include "field/internal/field_model.h"
#include "field/internal/generator_names.h"
#include "field/support/check.h"

namespace polydisc {

int64_t Element::Bits() const { return data_ ? data_->model->Bits(*this) : rational_.Bits(); }

std::string Element::ToString() const {
  if (!data_) return rational_.ToString();
  const internal::FieldModel& model = *data_->model;
  const internal::ElementTerms numerator = model.Numerator(*this);
  std::string text = internal::TermsToString(numerator, model.symbol());
  if (!model.HasDenominator(*this)) return text;
  if (numerator.size() > 1) text = "(" + text + ")";
  return text + "/(" + internal::TermsToString(model.Denominator(*this), model.symbol()) + ")";
}

Element Element::Inverse() const {
  POLYDISC_CHECK(!is_zero());
  return data_ ? data_->model->Inverse(*this) : internal::FieldModel::Wrap(1 / rational_);
}

Element Element::Pow(int64_t exponent) const {
  POLYDISC_CHECK(exponent > 0 || !is_zero());
  if (!data_) return internal::FieldModel::Wrap(rational_.Pow(exponent));
  if (exponent < 0) return Inverse().Pow(-exponent);
  if (exponent == 0) return data_->model->FromTerms({{1, 0, 0}});
  if (exponent == 1) return *this;
  const Element half = Pow(exponent / 2);
  return exponent % 2 == 0 ? half * half : half * half * *this;
}

Element Element::operator-() const { return *this * internal::FieldModel::Wrap(-1); }

Element Element::Add(const Element& b) const {
  if (is_zero()) return b;
  if (b.is_zero()) return *this;
  return (data_ ? data_ : b.data_)->model->Add(*this, b);
}

Element Element::Multiply(const Element& b) const {
  if (is_zero() || b.is_zero()) return {};
  return (data_ ? data_ : b.data_)->model->Multiply(*this, b);
}

uint64_t Element::Fingerprint() const { return data_->model->Fingerprint(*this); }

std::ostream& operator<<(std::ostream& out, const Element& x) { return out << x.ToString(); }

}  // namespace polydisc
