#include "field/internal/padic_model.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "field/internal/flint.h"
#include "field/support/check.h"

// This needs the headers above.
#include <flint/fmpq_mat.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(RationalMatrix, fmpq_mat);

struct PadicData : ElementData {
  using ElementData::ElementData;
  Coordinates coordinates;
};

// The sum of the p-adic digits of x below p^places.
Rational TruncateRational(const Rational& x, uint64_t p, int64_t places) {
  if (x.is_zero()) return x;
  // Scale x so that p does not divide its denominator. Its digits are then its value modulo a power
  // of p.
  const int64_t shift = x.is_integer() ? 0 : std::min<int64_t>(x.Order(p), 0);
  if (places <= shift) return 0;
  const Rational modulus = Rational(p).Pow(places - shift);
  const Rational scale = Rational(p).Pow(shift);
  const Rational integral = shift == 0 ? x : x / scale;
  Rational result;
  fmpq_mod_fmpz(Num(result), Raw(integral), Num(modulus));
  return shift == 0 ? result : result * scale;
}

// The fraction with the same digits as x below p^places, if there is a small one. With the power of
// p taken out and m digits left, its numerator and denominator must be at most sqrt(p^m / 2). At
// most one fraction is that small.
std::optional<Rational> ReconstructRational(const Rational& x, uint64_t p, int64_t places) {
  Rational truncated = TruncateRational(x, p, places);
  if (truncated.is_zero()) return truncated;
  const int64_t order = truncated.Order(p);
  const Rational scale = Rational(p).Pow(order);
  const Rational modulus = Rational(p).Pow(places - order);
  if (modulus <= 2) return truncated;
  const Rational unit = truncated / scale;
  Rational result;
  if (fmpq_reconstruct_fmpz(Raw(result), Num(unit), Num(modulus)) == 0) return std::nullopt;
  return result * scale;
}

}  // namespace

PadicModel::PadicModel(Presentation presentation)
    : FieldModel(presentation.residues, presentation.ramification,
                 presentation.generator.empty() ? std::to_string(presentation.residues.prime())
                                                : presentation.generator),
      own_(std::move(presentation)),
      p_(own_.residues.prime()),
      alphas_(own_.alphas()),
      degree_(static_cast<int>(own_.minimal.size()) - 1) {
  for (int k = 0; k < degree_; ++k) {
    if (!own_.minimal[k].is_zero()) lower_powers_.push_back(k);
  }
  for (int i = 0; i < size(); ++i) losses_.push_back(i / alphas_ * own_.generator_valuation);
  if (own_.uniformiser.empty()) return;
  inverse_uniformiser_ = Reciprocal(own_.uniformiser);
  InvertSecondBasis();
}

std::shared_ptr<const PadicModel> PadicModel::OfRadical(const ResidueField& residues,
                                                        int ramification) {
  std::vector<Rational> minimal(ramification + 1);
  minimal[0] = -Rational(residues.prime());
  minimal.back() = 1;
  return std::make_shared<const PadicModel>(
      Presentation{residues, ramification, "", std::move(minimal), {1, ramification}});
}

// Only the first digit of each element of the second basis matters, so they are kept short. So are
// the entries of the inverse: a change that adds p times integral coordinates to the coordinates of
// an element leaves its valuation and its first digit alone.
void PadicModel::InvertSecondBasis() {
  const int f = own_.residues.degree();
  const int e = own_.ramification;
  std::vector<Coordinates> basis = own_.digit_basis;
  for (int i = f; i < size(); ++i)
    basis.push_back(Cut(Product(basis[i - f], own_.uniformiser), {i / f + 1, e}));
  RationalMatrix matrix(size(), size());
  int64_t least = 0;
  for (int i = 0; i < size(); ++i) {
    for (int j = 0; j < size(); ++j) {
      if (basis[j][i].is_zero()) continue;
      fmpq_set(fmpq_mat_entry(matrix.get(), i, j), Raw(basis[j][i]));
      least = std::min(least, basis[j][i].Order(p_));
      losses_[i] = std::max(losses_[i], Rational(j / f, e) - basis[j][i].Order(p_));
    }
  }
  if (fmpq_mat_is_one(matrix.get()) != 0) return;
  RationalMatrix inverse(size(), size());
  POLYDISC_CHECK(fmpq_mat_inv(inverse.get(), matrix.get()) != 0);
  to_second_.assign(size(), Coordinates(size()));
  for (int i = 0; i < size(); ++i) {
    for (int j = 0; j < size(); ++j) {
      fmpq_set(Raw(to_second_[i][j]), fmpq_mat_entry(inverse.get(), i, j));
      to_second_[i][j] = TruncateRational(to_second_[i][j], p_, 1 - least);
    }
  }
}

Element PadicModel::AtGenerator(std::vector<Rational> polynomial) const {
  ReduceByMinimal(polynomial, 1);
  polynomial.resize(size());
  return Make(std::move(polynomial));
}

Element PadicModel::Power(int64_t level) const {
  if (is_radical()) return FromTerms({{1, 0, {level, own_.ramification}}});
  return level < 0 ? Make(inverse_uniformiser_).Pow(-level) : Make(own_.uniformiser).Pow(level);
}

Element PadicModel::FromDigit(Digit digit) const {
  ElementTerms terms;
  AppendDigit(own_.residues, digit, 0, terms);
  return FromTerms(terms);
}

Element PadicModel::FromTerms(const ElementTerms& terms) const {
  const int e = own_.ramification;
  Coordinates sum(size());
  for (const ElementTerm& term : terms) {
    if (is_radical()) {
      const Rational whole = term.exponent.Floor();
      const int64_t k = *((term.exponent - whole) * e).ToInt64();
      sum[k * alphas_ + term.alpha_power].AddProduct(term.coefficient,
                                                     Rational(p_).Pow(*whole.ToInt64()));
      continue;
    }
    // The number 1 is wanted before there is a second basis.
    Coordinates part = term.alpha_power == 0 ? Get(Wrap(1)) : own_.digit_basis[term.alpha_power];
    if (!term.exponent.is_zero()) part = Product(part, Get(Power(*(term.exponent * e).ToInt64())));
    for (int i = 0; i < size(); ++i) sum[i].AddProduct(term.coefficient, part[i]);
  }
  return Make(std::move(sum));
}

ElementTerms PadicModel::Numerator(const Element& x) const {
  ElementTerms terms;
  const Coordinates coordinates = Get(x);
  for (int i = 0; i < size(); ++i) {
    if (!coordinates[i].is_zero())
      terms.push_back({coordinates[i], i % alphas_, {i / alphas_, is_radical() ? degree_ : 1}});
  }
  return terms;
}

Element PadicModel::Add(const Element& a, const Element& b) const {
  Coordinates sum = Get(a);
  const Coordinates other = Get(b);
  for (int i = 0; i < size(); ++i) sum[i] += other[i];
  return Make(std::move(sum));
}

Element PadicModel::Multiply(const Element& a, const Element& b) const {
  if (!a.is_rational() && !b.is_rational())
    return Make(Product(Unwrap<PadicData>(a)->coordinates, Unwrap<PadicData>(b)->coordinates));
  Coordinates product = Get(a.is_rational() ? b : a);
  for (Rational& c : product) c *= (a.is_rational() ? a : b).rational();
  return Make(std::move(product));
}

Element PadicModel::Inverse(const Element& x) const { return Make(Reciprocal(Get(x))); }

// Solves x * y = 1 for the coordinates of y.
Coordinates PadicModel::Reciprocal(const Coordinates& coordinates) const {
  RationalMatrix matrix(size(), size());
  RationalMatrix one(size(), 1);
  RationalMatrix solution(size(), 1);
  for (int j = 0; j < size(); ++j) {
    Coordinates basis(size());
    basis[j] = 1;
    const Coordinates column = Product(basis, coordinates);
    for (int i = 0; i < size(); ++i) fmpq_set(fmpq_mat_entry(matrix.get(), i, j), Raw(column[i]));
  }
  fmpq_one(fmpq_mat_entry(one.get(), 0, 0));
  fmpq_mat_solve(solution.get(), matrix.get(), one.get());
  Coordinates inverse(size());
  for (int i = 0; i < size(); ++i) fmpq_set(Raw(inverse[i]), fmpq_mat_entry(solution.get(), i, 0));
  return inverse;
}

Rational PadicModel::SecondCoordinate(const Coordinates& first, int i) const {
  if (to_second_.empty()) return first[i];
  Rational sum;
  for (int j = 0; j < size(); ++j) sum.AddProduct(to_second_[i][j], first[j]);
  return sum;
}

Rational PadicModel::Val(const Element& x) const {
  if (x.is_rational()) return x.rational().Order(p_);
  const Coordinates& first = Unwrap<PadicData>(x)->coordinates;
  const int e = own_.ramification;
  int64_t least = INT64_MAX;
  const auto include = [&](const Rational& c, int i) {
    if (!c.is_zero()) least = std::min(least, c.Order(p_) * e + i / own_.residues.degree());
  };
  for (int i = 0; i < size(); ++i)
    to_second_.empty() ? include(first[i], i) : include(SecondCoordinate(first, i), i);
  return {least, e};
}

Digit PadicModel::Residue(const Element& x) const {
  if (x.is_rational()) return x.rational().Mod(p_);
  Digit number = 0;
  for (int j = own_.residues.degree(); j-- > 0;)
    number = number * p_ + SecondCoordinate(Unwrap<PadicData>(x)->coordinates, j).Mod(p_);
  return number;
}

Coordinates PadicModel::Cut(Coordinates coordinates, const Rational& v) const {
  for (int i = 0; i < size(); ++i) {
    if (coordinates[i].is_zero()) continue;
    const Rational end = i < alphas_ ? v : v - i / alphas_ * own_.generator_valuation;
    coordinates[i] = TruncateRational(coordinates[i], p_, *end.Ceil().ToInt64());
  }
  return coordinates;
}

Element PadicModel::Shorten(const Element& x, const Rational& v) const {
  if (x.is_rational()) return Wrap(TruncateRational(x.rational(), p_, *v.Ceil().ToInt64()));
  return !to_second_.empty() && Val(x) >= v ? Element() : Make(Cut(Get(x), v));
}

Element PadicModel::FirstDigits(const Element& x, int64_t count,
                                const std::vector<std::pair<Element, Element>>& powers) const {
  if (x.is_zero() || count == 1) return FromDigit(Residue(x));
  const int64_t half = std::bit_floor(static_cast<uint64_t>(count - 1));
  const auto& [power, inverse] = powers[std::countr_zero(static_cast<uint64_t>(half))];
  const int e = own_.ramification;
  // An element with few digits is short already, and cutting could make it long.
  const auto shorter = [&](const Element& y, int64_t digits) {
    Element cut = y.is_zero() ? y : Make(Cut(Get(y), {digits, e}));
    return cut.Bits() < y.Bits() ? cut : y;
  };
  const Element low = FirstDigits(shorter(x, half), half, powers);
  const Element rest = shorter((x - low) * inverse, count - half);
  return low + power * FirstDigits(rest, count - half, powers);
}

// If pi^e is p, each coordinate has its own digits. Otherwise pi^e is p times a unit, and a carry
// spreads over all later digits, so they are found in turn.
Element PadicModel::Truncate(const Element& x, const Rational& v) const {
  if (is_radical()) return Shorten(x, v);
  const int64_t first = *(Val(x) * own_.ramification).ToInt64();
  const int64_t count = *(v * own_.ramification).ToInt64() - first;
  if (count <= 0) return {};
  if (first == 0 && count == 1) return FromDigit(Residue(x));
  std::vector<std::pair<Element, Element>> powers = {{Power(1), Power(-1)}};
  while (int64_t{1} << powers.size() < count)
    powers.emplace_back(powers.back().first.Pow(2), powers.back().second.Pow(2));
  return FirstDigits(x * Power(-first), count, powers) * Power(first);
}

std::optional<Element> PadicModel::Reconstruct(const Element& x, const Rational& v) const {
  Coordinates coordinates = Get(x);
  for (int i = 0; i < size(); ++i) {
    const int64_t places = *(v - losses_[i]).Ceil().ToInt64();
    std::optional<Rational> simple = ReconstructRational(coordinates[i], p_, places);
    if (!simple) return std::nullopt;
    coordinates[i] = *std::move(simple);
  }
  Element simple = Make(std::move(coordinates));
  // Unless the bases are the same, the coordinates' last digits were not enough to go by.
  if (!to_second_.empty() && simple != x && Val(simple - x) < v) return std::nullopt;
  return simple;
}

int64_t PadicModel::Bits(const Element& x) const {
  int64_t bits = 0;
  for (const Rational& c : Unwrap<PadicData>(x)->coordinates) bits += c.Bits() + 1;
  return bits;
}

uint64_t PadicModel::Fingerprint(const Element& x) const {
  return absl::HashOf(Unwrap<PadicData>(x)->coordinates);
}

Coordinates PadicModel::Get(const Element& x) const {
  if (!x.is_rational()) return Unwrap<PadicData>(x)->coordinates;
  Coordinates coordinates(size());
  coordinates[0] = x.rational();
  return coordinates;
}

// An element with only a first coordinate must be held as a plain rational.
Element PadicModel::Make(Coordinates coordinates) const {
  if (std::all_of(coordinates.begin() + 1, coordinates.end(),
                  [](const Rational& c) { return c.is_zero(); })) {
    return Wrap(std::move(coordinates[0]));
  }
  auto data = std::make_shared<PadicData>(shared_from_this());
  data->coordinates = std::move(coordinates);
  return Wrap(std::move(data));
}

void PadicModel::ReduceByMinimal(Coordinates& wide, int width) const {
  const auto shift = static_cast<int64_t>(degree_) * width;
  for (int64_t top = std::ssize(wide) - 1; top >= shift; --top) {
    if (wide[top].is_zero()) continue;
    const Rational excess = -wide[top];
    for (const int k : lower_powers_)
      wide[top - shift + int64_t{k} * width].AddProduct(excess, own_.minimal[k]);
  }
}

// Multiplies as polynomials in alpha and theta, and removes the high powers of each by its own
// polynomial.
Coordinates PadicModel::Product(const Coordinates& a, const Coordinates& b) const {
  const int width = 2 * alphas_ - 1;
  Coordinates wide(static_cast<size_t>(2 * degree_ - 1) * width);
  for (int i = 0; i < size(); ++i) {
    if (a[i].is_zero()) continue;
    Rational* row = &wide[i / alphas_ * width + i % alphas_];
    for (int k = 0, j = 0; k < degree_; ++k, row += width) {
      for (int l = 0; l < alphas_; ++l) row[l].AddProduct(a[i], b[j++]);
    }
  }
  ReduceByMinimal(wide, width);
  const std::vector<uint64_t>& modulus = own_.residues.modulus();
  for (int k = 0; k < degree_ && alphas_ > 1; ++k) {
    Rational* row = &wide[static_cast<size_t>(k) * width];
    for (int top = width - 1; top >= alphas_; --top) {
      const Rational excess = -row[top];
      for (int j = 0; j < alphas_; ++j) row[top - alphas_ + j].AddProduct(excess, modulus[j]);
    }
    for (int j = 0; j < alphas_; ++j) std::swap(wide[k * alphas_ + j], row[j]);
  }
  wide.resize(size());
  return wide;
}

}  // namespace polydisc::internal
