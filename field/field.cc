#include "field/field.h"

#include <algorithm>
#include <cmath>
#include <ostream>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "field/internal/generator_names.h"
#include "field/internal/padic_model.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {
namespace {

using internal::BadInput;

constexpr int kMaxPadicDegree = 256;
constexpr int64_t kMaxPolynomialBits = 1 << 16;
constexpr double kMaxPadicBits = 1 << 23;
constexpr int kMaxSeriesDigits = 200'000;
constexpr int kMaxRationalSeriesDigits = 2'000;

absl::Status CheckParameters(const Rational& ramification, Base base) {
  if (!ramification.is_integer() || ramification < 1) {
    return BadInput("the ramification index must be a positive integer, not ",
                    ramification.ToString());
  }
  if (!base.is_e() && base.integer() < 2)
    return BadInput("the base must be e or an integer from 2 up");
  return absl::OkStatus();
}

}  // namespace

void internal::AppendDigit(const ResidueField& residues, Digit digit, const Rational& v,
                           ElementTerms& terms) {
  for (int j = 0; digit != 0; ++j, digit /= residues.prime()) {
    if (digit % residues.prime() != 0) terms.push_back({digit % residues.prime(), j, v});
  }
}

Digit internal::FieldModel::Residue(const Element& x) const {
  Digit number = 0;
  for (const ElementTerm& term : Numerator(x))
    number += *(term.coefficient * Rational(residues_->prime()).Pow(term.alpha_power)).ToInt64();
  return number;
}

Field::Field(std::shared_ptr<const internal::FieldModel> model, bool padic, Base base)
    : model_(std::move(model)),
      base_(base),
      padic_(padic),
      q_p_(padic && ramification() == 1 && residue_field().degree() == 1),
      has_generator_(padic && !model_->presentation()->generator.empty()) {}

absl::StatusOr<Field> PadicField::Create(uint64_t p, int residue_degree,
                                         const Rational& ramification) {
  ASSIGN_OR_RETURN(const ResidueField residues, ResidueField::Create(p, residue_degree));
  RETURN_IF_ERROR(CheckParameters(ramification, Base::Integer(p)));
  if (ramification * residue_degree > kMaxPadicDegree) {
    return BadInput("an extension of Q_", p, " of degree ",
                    (ramification * residue_degree).ToString(), " is past the limit of ",
                    kMaxPadicDegree);
  }
  return Field(internal::PadicModel::OfRadical(residues, static_cast<int>(*ramification.ToInt64())),
               /*padic=*/true, Base::Integer(p));
}

absl::StatusOr<Field> PadicField::FromPolynomial(uint64_t p, std::vector<Rational> coefficients,
                                                 const std::string& generator) {
  ASSIGN_OR_RETURN(const ResidueField residues, ResidueField::Create(p));
  while (!coefficients.empty() && coefficients.back().is_zero()) coefficients.pop_back();
  if (coefficients.size() < 2 || coefficients.size() > kMaxPadicDegree + 1)
    return BadInput("the degree of the polynomial must be from 1 to the limit of ",
                    kMaxPadicDegree);
  const Rational lead = coefficients.back();
  int64_t longest = 0;
  for (Rational& c : coefficients) longest = std::max(longest, (c /= lead).Bits());
  if (longest * std::ssize(coefficients) > kMaxPolynomialBits) {
    return BadInput("the degree times the bits of a coefficient is past the limit of ",
                    kMaxPolynomialBits);
  }
  if (!internal::IsGeneratorName(generator) && internal::ShortForm(generator) != coefficients)
    return BadInput("'", generator.substr(0, 40), "' cannot be the name of the generator");
  ASSIGN_OR_RETURN(auto model,
                   internal::PadicModel::OfPolynomial(residues, coefficients, generator));
  return Field(std::move(model), /*padic=*/true, Base::Integer(p));
}

absl::StatusOr<Field> LaurentField::Create(uint64_t q, const Rational& ramification, Base base) {
  ASSIGN_OR_RETURN(const ResidueField residues, ResidueField::OfSize(q));
  RETURN_IF_ERROR(CheckParameters(ramification, base));
  return Field(internal::MakeLaurentModel(residues, ramification), /*padic=*/false, base);
}

absl::StatusOr<Field> LaurentField::OverRationals(const Rational& ramification, Base base) {
  RETURN_IF_ERROR(CheckParameters(ramification, base));
  return Field(internal::MakeLaurentModel(std::nullopt, ramification), /*padic=*/false, base);
}

std::string Field::name() const {
  if (has_generator_) return internal::NameOf(*model_->presentation());
  const std::string root = absl::StrCat(model_->symbol(), "^(", step().ToString(), ")");
  const bool ramified = ramification() != 1;
  if (padic_) return absl::StrCat("Q_", residue_field().size(), ramified ? "(" + root + ")" : "");
  return absl::StrCat(has_finite_residue_field() ? absl::StrCat("F_", residue_field().size()) : "Q",
                      "((", ramified ? root : "t", "))");
}

std::optional<Element> Field::generator() const {
  if (!has_generator_) return std::nullopt;
  return static_cast<const internal::PadicModel&>(*model_).AtGenerator({0, 1});
}

bool Field::has_finite_residue_field() const { return model_->residues().has_value(); }

const ResidueField& Field::residue_field() const {
  POLYDISC_CHECK(has_finite_residue_field());
  return *model_->residues();
}

const Rational& Field::ramification() const { return model_->ramification(); }

Element Field::FromRational(const Rational& x) const {
  if (padic_ || !has_finite_residue_field()) return internal::FieldModel::Wrap(x);
  return model_->FromTerms({{x, 0, 0}});
}

Element Field::Monomial(const Rational& v) const {
  POLYDISC_CHECK(InValueGroup(v));
  if (q_p_) return FromRational(Rational(base_.integer()).Pow(*v.ToInt64()));
  return model_->FromTerms({{1, 0, v}});
}

Element Field::FromDigit(Digit digit) const {
  POLYDISC_CHECK(digit < residue_field().size());
  if (digit < residue_field().prime()) return FromRational(digit);
  internal::ElementTerms terms;
  internal::AppendDigit(residue_field(), digit, 0, terms);
  return model_->FromTerms(terms);
}

Element Field::FromDigits(absl::Span<const Digit> digits, const Rational& start) const {
  if (digits.empty()) return {};
  if (!padic_) {
    internal::ElementTerms terms;
    for (size_t i = 0; i < digits.size(); ++i)
      internal::AppendDigit(residue_field(), digits[i], start + i * step(), terms);
    return model_->FromTerms(terms);
  }
  if (!start.is_zero()) return FromDigits(digits, 0) * Monomial(start);
  // Horner's rule is quadratic in the number of digits, so a long run is built from its halves.
  if (digits.size() > 32) {
    const size_t half = digits.size() / 2;
    return FromDigits(digits.first(half), 0) + FromDigits(digits.subspan(half), half * step());
  }
  const Element pi = Monomial(step());
  Element sum;
  for (size_t i = digits.size(); i-- > 0;) sum = sum * pi + FromDigit(digits[i]);
  return sum;
}

Valuation Field::Val(const Element& x) const {
  return x.is_zero() ? Valuation::Infinity() : Valuation(model_->Val(x));
}

Element Field::Truncate(const Element& x, const Rational& v) const {
  if (x.is_zero()) return x;
  return model_->Truncate(x, InValueGroup(v) ? v : (v * ramification()).Ceil() * step());
}

Element Field::Shorten(const Element& x, const Rational& v) const {
  if (x.is_zero()) return x;
  return model_->Shorten(x, InValueGroup(v) ? v : (v * ramification()).Ceil() * step());
}

absl::Status Field::CheckDigits(const Element& x, const Rational& v) const {
  if (padic_) {
    double most =
        kMaxPadicBits / base_.Log2() / residue_field().degree() / ramification().ToDouble();
    // The powers of a uniformiser that is no root of p grow with its polynomial.
    if (has_generator_) most /= static_cast<double>(Monomial(1).Bits());
    most = std::floor(most);
    if (v.Abs().ToDouble() <= most) return absl::OkStatus();
    return BadInput("the valuation ", v.ToString().substr(0, 40), " is past the limit of ",
                    static_cast<int64_t>(most), " for ", name());
  }
  const int most = has_finite_residue_field() ? kMaxSeriesDigits : kMaxRationalSeriesDigits;
  // Without a denominator the series is finite, and truncating it only drops terms.
  if (!model_->HasDenominator(x)) return absl::OkStatus();
  const Rational digits = std::max<Rational>(0, (v - model_->Val(x)) * ramification());
  // Over Q the digits themselves grow, in step with their place.
  if (digits <= most && !has_finite_residue_field() && digits * digits * x.Bits() > 4'000'000'000)
    return BadInput("the expansion is past the limit of 500 MB");
  if (digits <= most) return absl::OkStatus();
  return BadInput("the expansion up to t^", v.ToString().substr(0, 40), " is past the limit of ",
                  most, " digits");
}

Element Field::DigitAt(const Element& x, const Rational& v) const {
  if (!InValueGroup(v)) return {};
  const Valuation lowest = Val(x);
  if (lowest > v) return {};
  const Element rest = lowest == v ? x : x - Truncate(x, v);
  return Truncate(v.is_zero() ? rest : rest * Monomial(-v), step());
}

Digit Field::ToDigit(const Element& digit) const {
  if (digit.is_rational()) return digit.rational().Mod(residue_field().prime());
  return model_->Residue(digit);
}

std::vector<std::pair<Rational, Element>> Field::Expand(const Element& x, const Rational& v) const {
  std::vector<std::pair<Rational, Element>> digits;
  if (!padic_ && has_finite_residue_field() && residue_field().degree() == 1) {
    // Each term of such a series is a digit.
    const Element head = Truncate(x, v);
    if (head.is_zero()) return digits;
    for (const internal::ElementTerm& term : model_->Numerator(head))
      digits.emplace_back(term.exponent, FromRational(term.coefficient));
    return digits;
  }
  // Halves are taken apart separately, lowest first, so that the cost is not quadratic.
  std::vector<std::pair<Element, Rational>> pending = {{Truncate(x, v), v}};
  while (!pending.empty()) {
    const auto [part, end] = std::move(pending.back());
    pending.pop_back();
    if (part.is_zero()) continue;
    const Rational lowest = model_->Val(part);
    const Rational places = ((end - lowest) * ramification()).Ceil();
    if (places == 1) {
      digits.emplace_back(lowest, part * Monomial(-lowest));
      continue;
    }
    const Rational middle = lowest + (places / 2).Floor() * step();
    const Element low = Truncate(part, middle);
    pending.emplace_back(part - low, end);
    pending.emplace_back(low, middle);
  }
  return digits;
}

std::optional<Element> Field::Reconstruct(const Element& x, const Rational& v) const {
  if (x.is_zero()) return x;
  return model_->Reconstruct(x, (v * ramification()).Ceil() * step());
}

bool operator==(const Field& a, const Field& b) {
  if (a.base_ != b.base_) return false;
  if (a.model_ == b.model_) return true;
  if (a.has_generator_ || b.has_generator_) {
    return a.has_generator_ && b.has_generator_ && a.model_->symbol() == b.model_->symbol() &&
           a.model_->presentation()->minimal == b.model_->presentation()->minimal;
  }
  const auto size = [](const Field& k) {
    return k.has_finite_residue_field() ? k.residue_field().size() : 0;
  };
  return a.padic_ == b.padic_ && size(a) == size(b) && a.ramification() == b.ramification();
}

std::ostream& operator<<(std::ostream& out, const Field& field) { return out << field.name(); }

}  // namespace polydisc
