#include "field/rational.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <ostream>
#include <tuple>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/internal/flint.h"
#include "field/support/check.h"

namespace polydisc {

bool internal::PolydiscMustBeBuiltWithYourAbseil(
    AbseilVersion /*version*/, const absl::Status* /*in_its_namespace*/) noexcept {
  return true;
}
namespace {

using internal::BadInput;
using internal::Den;
using internal::Num;
using internal::Raw;

constexpr int64_t kMaxDecimalExponent = 100'000;

// Lengths in files are decimals, and trees have millions. Their denominators are 2^twos * 5^fives,
// so they can be added and put in lowest terms with no gcd, several times as fast.
struct Decimal {
  int64_t numerator;
  int twos;
  int fives;
};

constexpr int kMostDecimals = 18;  // 10^18 fits in a word.
constexpr auto kPowersOfFive = [] {
  std::array<int64_t, kMostDecimals + 1> powers = {1};
  for (size_t k = 1; k < powers.size(); ++k) powers[k] = 5 * powers[k - 1];
  return powers;
}();

std::optional<Decimal> AsDecimal(int64_t numerator, int64_t denominator) {
  const int twos = std::countr_zero(static_cast<uint64_t>(denominator));
  // 5^k has about 7k/3 bits, closely enough to give k up to the largest here.
  const int fives =
      static_cast<int>(std::bit_width(static_cast<uint64_t>(denominator >> twos))) * 3 / 7;
  if (std::max(twos, fives) > kMostDecimals || kPowersOfFive[fives] != denominator >> twos)
    return std::nullopt;
  return Decimal{numerator, twos, fives};
}

// Nothing if the numerator does not fit in a word.
std::optional<Decimal> SumOf(const Decimal& a, const Decimal& b) {
  const int twos = std::max(a.twos, b.twos);
  const int fives = std::max(a.fives, b.fives);
  const auto scaled = [&](const Decimal& x) {
    return static_cast<__int128_t>(x.numerator) *
           (kPowersOfFive[fives - x.fives] << (twos - x.twos));
  };
  const __int128_t sum = scaled(a) + scaled(b);
  if (sum <= -COEFF_MAX || sum >= COEFF_MAX) return std::nullopt;
  return Decimal{static_cast<int64_t>(sum), twos, fives};
}

// The numerator and the denominator.
std::pair<int64_t, int64_t> LowestTerms(Decimal x) {
  const int shift = std::min(x.twos, std::countr_zero(static_cast<uint64_t>(x.numerator)));
  x.numerator >>= shift;
  for (; x.fives > 0 && x.numerator % 5 == 0; --x.fives) x.numerator /= 5;
  return {x.numerator, kPowersOfFive[x.fives] << (x.twos - shift)};
}

// Digits with at most one point among them, if they are few enough for a word.
std::optional<Decimal> ParseShortDecimal(absl::string_view text) {
  if (text.size() > kMostDecimals || text.empty() || text == ".") return std::nullopt;
  int64_t digits = 0;
  int places = -1;
  for (size_t i = 0; i < text.size(); ++i) {
    if (absl::ascii_isdigit(text[i])) {
      digits = 10 * digits + (text[i] - '0');
    } else if (text[i] == '.' && places < 0) {
      places = static_cast<int>(text.size() - i - 1);
    } else {
      return std::nullopt;
    }
  }
  return Decimal{digits, std::max(places, 0), std::max(places, 0)};
}

absl::string_view TakeDigits(absl::string_view& text) {
  size_t length = 0;
  while (length < text.size() && absl::ascii_isdigit(text[length])) ++length;
  const absl::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits;
}

// Consumes an optional sign, and says whether it was a minus.
bool TakeSign(absl::string_view& text) {
  return !absl::ConsumePrefix(&text, "+") &&
         (absl::ConsumePrefix(&text, "-") || absl::ConsumePrefix(&text, "\u2212"));
}

Rational FromDigits(absl::string_view digits) {
  if (digits.size() <= 18) {
    int64_t n = 0;
    for (const char c : digits) n = n * 10 + (c - '0');
    return n;
  }
  Rational n;
  fmpz_set_str(Num(n), std::string(digits).c_str(), 10);
  return n;
}

Rational PowerOfTen(int64_t exponent) {
  return exponent <= 18 ? Rational(n_pow(10, exponent)) : Rational(10).Pow(exponent);
}

int64_t IntegerOrder(const fmpz* n, uint64_t p) {
  if (p == 2) return static_cast<int64_t>(fmpz_val2(n));
  if (!COEFF_IS_MPZ(*n)) {
    int64_t order = 0;
    for (uint64_t rest = std::abs(*n); rest % p == 0; rest /= p) ++order;
    return order;
  }
  if (fmpz_fdiv_ui(n, p) != 0) return 0;
  Rational rest;
  const Rational prime = p;
  return fmpz_remove(Num(rest), n, Num(prime));
}

// The size of x is the result times 2^exponent.
double Mantissa(const Rational& x, int64_t& exponent) {
  slong top = 0;
  slong bottom = 0;
  const double mantissa = fmpz_get_d_2exp(&top, Num(x)) / fmpz_get_d_2exp(&bottom, Den(x));
  exponent = top - bottom;
  return mantissa;
}

}  // namespace

Rational::Rational(int64_t numerator, int64_t denominator) : Rational(numerator) {
  *this /= denominator;
}

absl::StatusOr<Rational> Rational::Parse(absl::string_view text) {
  if (const std::optional<Decimal> decimal = ParseShortDecimal(text)) {
    Rational value;
    std::tie(value.num_, value.den_) = LowestTerms(*decimal);
    return value;
  }
  const auto malformed = [text] { return BadInput("'", text.substr(0, 60), "' is not a number"); };
  absl::string_view rest = absl::StripAsciiWhitespace(text);
  const bool negative = TakeSign(rest);
  const absl::string_view whole = TakeDigits(rest);
  Rational value = FromDigits(whole);
  if (absl::ConsumePrefix(&rest, "/")) {
    const absl::string_view below = TakeDigits(rest);
    if (whole.empty() || below.empty() || !rest.empty()) return malformed();
    const Rational divisor = FromDigits(below);
    if (divisor.is_zero()) return BadInput("'", text.substr(0, 60), "' divides by zero");
    return (negative ? -value : value) / divisor;
  }
  const absl::string_view decimals = absl::ConsumePrefix(&rest, ".") ? TakeDigits(rest) : "";
  if (whole.empty() && decimals.empty()) return malformed();
  int64_t exponent = 0;
  if (absl::ConsumePrefix(&rest, "e") || absl::ConsumePrefix(&rest, "E")) {
    const bool down = TakeSign(rest);
    const absl::string_view digits = TakeDigits(rest);
    if (digits.empty()) return malformed();
    if (!absl::SimpleAtoi(digits, &exponent) || exponent > kMaxDecimalExponent) {
      return BadInput("the exponent of '", text.substr(0, 60), "' is past the limit of ",
                      kMaxDecimalExponent);
    }
    if (down) exponent = -exponent;
  }
  if (!rest.empty()) return malformed();
  if (!decimals.empty()) {
    const auto places = static_cast<int64_t>(decimals.size());
    value = value * PowerOfTen(places) + FromDigits(decimals);
    exponent -= places;
  }
  if (exponent > 0) value *= PowerOfTen(exponent);
  if (exponent < 0 && exponent >= -kMostDecimals && value.is_small()) {
    const auto places = static_cast<int>(-exponent);
    std::tie(value.num_, value.den_) = LowestTerms({value.num_, places, places});
  } else if (exponent < 0) {
    value /= PowerOfTen(-exponent);
  }
  return negative ? -value : value;
}

Rational Rational::FromDouble(double x) {
  POLYDISC_CHECK(std::isfinite(x));
  int exponent = 0;
  const auto mantissa = static_cast<int64_t>(std::ldexp(std::frexp(x, &exponent), 53));
  return mantissa * Rational(2).Pow(exponent - 53);
}

int Rational::sign() const {
  if (num_ >= kSmall) return fmpq_sgn(Raw(*this));
  return num_ < 0 ? -1 : static_cast<int>(num_ > 0);
}

Rational Rational::numerator() const {
  Rational result;
  fmpz_set(Num(result), Num(*this));
  return result;
}

Rational Rational::denominator() const {
  Rational result;
  fmpz_set(Num(result), Den(*this));
  return result;
}

int64_t Rational::Bits() const {
  const auto width = [](int64_t n) { return std::bit_width(static_cast<uint64_t>(std::abs(n))); };
  if (fits_words()) return static_cast<int64_t>(width(num_) + width(den_)) - 1;
  return static_cast<int64_t>(fmpz_bits(Num(*this)) + fmpz_bits(Den(*this))) - 1;
}

double Rational::ToDouble() const {
  if (fits_words()) return static_cast<double>(num_) / static_cast<double>(den_);
  int64_t exponent = 0;
  const double mantissa = Mantissa(*this, exponent);
  return std::ldexp(mantissa, static_cast<int>(std::clamp<int64_t>(exponent, -5000, 5000)));
}

double Rational::Log2() const {
  if (is_zero()) return -std::numeric_limits<double>::infinity();
  int64_t exponent = 0;
  const double mantissa = Mantissa(*this, exponent);
  return std::log2(std::abs(mantissa)) + static_cast<double>(exponent);
}

std::string Rational::ToString() const {
  if (fits_words()) return den_ == 1 ? absl::StrCat(num_) : absl::StrCat(num_, "/", den_);
  std::string text(fmpz_sizeinbase(Num(*this), 10) + fmpz_sizeinbase(Den(*this), 10) + 3, '\0');
  fmpq_get_str(text.data(), 10, Raw(*this));
  text.resize(std::strlen(text.c_str()));
  return text;
}

Rational Rational::Floor() const {
  Rational result;
  fmpz_fdiv_q(Num(result), Num(*this), Den(*this));
  return result;
}

Rational Rational::Pow(int64_t exponent) const {
  POLYDISC_CHECK(exponent >= 0 || !is_zero());
  Rational result;
  fmpq_pow_si(Raw(result), Raw(*this), exponent);
  return result;
}

bool Rational::IsClearedBy(const Rational& n) const {
  if (is_integer()) return true;
  return den_ < kSmall && n.is_small() ? n.num_ % den_ == 0
                                       : fmpz_divisible(Num(n), Den(*this)) != 0;
}

int64_t Rational::Order(uint64_t p) const {
  POLYDISC_CHECK(!is_zero());
  const int64_t above = IntegerOrder(Num(*this), p);
  return above > 0 || is_integer() ? above : -IntegerOrder(Den(*this), p);
}

uint64_t Rational::Mod(uint64_t modulus) const {
  const uint64_t top = fmpz_fdiv_ui(Num(*this), modulus);
  if (is_integer() || modulus == 1) return top;
  ulong inverse = 0;
  const uint64_t common = n_gcdinv(&inverse, fmpz_fdiv_ui(Den(*this), modulus), modulus);
  POLYDISC_CHECK(common == 1);
  return n_mulmod2(top, inverse, modulus);
}

void Rational::SetLarge(uint64_t size, bool negative) {
  fmpz_set_ui(Num(*this), size);
  if (negative) fmpz_neg(Num(*this), Num(*this));
}

// After the words of another number were copied, replaces its big integers by copies of our own.
void Rational::Unshare() {
  const fmpz top = std::exchange(num_, 0);
  const fmpz bottom = std::exchange(den_, 1);
  fmpz_set(Num(*this), &top);
  fmpz_set(Den(*this), &bottom);
}

void Rational::Release() { fmpq_clear(Raw(*this)); }

void Rational::Apply(char operation, const Rational& b) {
  if ((operation == '+' || operation == '-') && fits_words() && b.fits_words()) {
    const std::optional<Decimal> x = AsDecimal(num_, den_);
    const std::optional<Decimal> y = AsDecimal(operation == '+' ? b.num_ : -b.num_, b.den_);
    if (const std::optional<Decimal> sum = x && y ? SumOf(*x, *y) : std::nullopt) {
      std::tie(num_, den_) = LowestTerms(*sum);
      return;
    }
  }
  if (operation == '/') {
    POLYDISC_CHECK(!b.is_zero());
    fmpq_div(Raw(*this), Raw(*this), Raw(b));
  } else if (is_integer() && b.is_integer()) {
    (operation == '+'   ? fmpz_add
     : operation == '-' ? fmpz_sub
                        : fmpz_mul)(Num(*this), Num(*this), Num(b));
  } else {
    (operation == '+'   ? fmpq_add
     : operation == '-' ? fmpq_sub
                        : fmpq_mul)(Raw(*this), Raw(*this), Raw(b));
  }
}

void Rational::AddLargeProduct(const Rational& a, const Rational& b) {
  if (is_integer() && a.is_integer() && b.is_integer()) {
    fmpz_addmul(Num(*this), Num(a), Num(b));
  } else {
    *this += a * b;
  }
}

int Rational::Compare(const Rational& b) const {
  if (!fits_words() || !b.fits_words()) return fmpq_cmp(Raw(*this), Raw(b));
  const __int128_t excess =
      static_cast<__int128_t>(num_) * b.den_ - static_cast<__int128_t>(b.num_) * den_;
  return excess < 0 ? -1 : static_cast<int>(excess > 0);
}

std::optional<int64_t> Rational::LargeToInt64() const {
  if (!is_integer() || fmpz_bits(Num(*this)) > 63) return std::nullopt;
  return fmpz_get_si(Num(*this));
}

uint64_t Rational::Fingerprint() const {
  constexpr uint64_t kPrime = 18446744073709551557U;
  const auto word = [](const fmpz* n) {
    return COEFF_IS_MPZ(*n) ? fmpz_fdiv_ui(n, kPrime) : static_cast<uint64_t>(*n);
  };
  return word(Num(*this)) + word(Den(*this)) * 0x9e3779b97f4a7c15U;
}

Rational Gcd(const Rational& a, const Rational& b) {
  Rational result;
  fmpq_gcd(Raw(result), Raw(a), Raw(b));
  return result;
}

Rational Lcm(const Rational& a, const Rational& b) {
  if (a.is_zero() || b.is_zero()) return 0;
  return (a / Gcd(a, b) * b).Abs();
}

std::ostream& operator<<(std::ostream& out, const Rational& x) { return out << x.ToString(); }

}  // namespace polydisc
