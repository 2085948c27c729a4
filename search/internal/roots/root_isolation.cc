#include "search/internal/roots/root_isolation.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "field/internal/field_model.h"
#include "field/internal/flint.h"

namespace polydisc::internal {
namespace {

// The integers of K modulo a power of pi. Over Q_p they are machine words if that power fits one.
class Truncated {
 public:
  Truncated(const Levels& levels, int64_t digits)
      : field_(levels.field()), end_(digits * field_.step()) {
    if (!field_.is_q_p()) return;
    modulus_ = levels.Power(digits).rational();
    if (modulus_.Bits() <= 62) word_ = modulus_.ToInt64();
  }

  Element Reduce(const Element& x) const {
    if (!field_.is_q_p()) return field_.Shorten(x, end_);
    if (word_) return FieldModel::Wrap(x.rational().Mod(*word_));
    Rational result;
    fmpq_mod_fmpz(Num(result), Raw(x.rational()), Num(modulus_));
    return FieldModel::Wrap(std::move(result));
  }

  // f(y) for reduced coefficients and a reduced y. If `quotient` is not null, it receives
  // (f - f(y)) / (x - y); it may be the coefficients themselves, one place on.
  Element Evaluate(absl::Span<const Element> f, const Element& y,
                   Element* quotient = nullptr) const {
    if (word_) {
      const ulong modulus = *word_;
      const ulong point = y.rational().Mod(modulus);
      const ulong ratio = n_mulmod_precomp_shoup(point, modulus);
      ulong value = 0;
      for (size_t k = f.size(); k-- > 0;) {
        value =
            n_addmod(n_mulmod_shoup(point, value, ratio, modulus), *Num(f[k].rational()), modulus);
        if (quotient != nullptr && k > 0) quotient[k - 1] = FieldModel::Wrap(value);
      }
      return FieldModel::Wrap(value);
    }
    if (field_.is_q_p()) {
      Rational value;
      for (size_t k = f.size(); k-- > 0;) {
        fmpz_mul(Num(value), Num(value), Num(y.rational()));
        fmpz_add(Num(value), Num(value), Num(f[k].rational()));
        // A division costs much the same for a few more limbs, so most are skipped.
        if (k == 0 || quotient != nullptr ||
            fmpz_size(Num(value)) > 2 * fmpz_size(Num(modulus_)) + 6)
          fmpz_mod(Num(value), Num(value), Num(modulus_));
        if (quotient != nullptr && k > 0) quotient[k - 1] = FieldModel::Wrap(value);
      }
      return FieldModel::Wrap(std::move(value));
    }
    Element value;
    for (size_t k = f.size(); k-- > 0;) {
      value = Reduce(value * y + f[k]);
      if (quotient != nullptr && k > 0) quotient[k - 1] = value;
    }
    return value;
  }

  std::vector<Element> ReduceAll(absl::Span<const Element> f) const {
    std::vector<Element> reduced;
    reduced.reserve(f.size());
    for (const Element& c : f) reduced.push_back(Reduce(c));
    return reduced;
  }

 private:
  const Field& field_;
  Rational end_;
  Rational modulus_;
  std::optional<ulong> word_;  // The modulus, if it fits.
};

// A disc still to be searched, and the polynomial on it: f(center + pi^level * y) as a polynomial
// in y, scaled as in the header, with coefficients known modulo pi^digits.
struct Local {
  std::vector<Element> coefficients;
  int64_t digits;
  Element center;
  int64_t level;
  bool skip_zero;  // The digit 0 leads to roots of another valuation, which another Local has.
};

// Extends simple roots of the reduction to roots modulo pi^digits, by Newton's iteration
// y - f(y) / f'(y), which doubles the correct digits. Since f(y) already vanishes to half the
// digits, f'(y) is needed only to half. It is the value at y of the quotient (f - f(y)) / (x - y).
void Lift(const Levels& levels, absl::Span<const Element> f, int64_t digits,
          std::vector<Element>& roots) {
  if (digits == 1 || roots.empty()) return;
  const int64_t half = (digits + 1) / 2;
  const Truncated coarse(levels, half);
  const std::vector<Element> reduced = coarse.ReduceAll(f);
  Lift(levels, reduced, half, roots);
  const Truncated fine(levels, digits);
  std::vector<Element> quotient(f.size() - 1);
  for (Element& y : roots) {
    coarse.Evaluate(reduced, y, quotient.data());
    y = fine.Reduce(y -
                    fine.Evaluate(f, y) * coarse.Reduce(coarse.Evaluate(quotient, y).Inverse()));
  }
}

// The polynomial at digit + pi * y, divided by the largest power of pi that divides it. Nothing if
// it is zero to all the known digits.
std::optional<Local> Descend(const Levels& levels, const Local& local, const Element& digit) {
  const Truncated ring(levels, local.digits);
  std::vector<Element> f = local.coefficients;
  // Repeated division by x - digit gives the Taylor coefficients in turn. That of y^k gains the
  // factor pi^k, so only those with k < local.digits survive.
  const size_t length = std::min<size_t>(f.size(), local.digits);
  const Element pi = levels.Power(1);
  Element power = levels.field().One();
  int64_t least = kInfiniteLevel;
  for (size_t k = 0; k < length; ++k, power *= pi) {
    if (!digit.is_zero())
      f[k] = ring.Evaluate(absl::MakeConstSpan(f).subspan(k), digit, f.data() + k + 1);
    f[k] = ring.Reduce(f[k] * power);
    least = std::min(least, levels.Of(f[k]));
  }
  if (least == kInfiniteLevel) return std::nullopt;
  f.resize(length);
  const Element divisor = levels.Power(least);
  for (Element& c : f) c /= divisor;
  return Local{std::move(f), local.digits - least, local.center + digit * levels.Power(local.level),
               local.level + 1, false};
}

// The discs from which the search starts: the unit disc, and one for each negative level that a
// root in K can have. Those come from the Newton polygon, the lower convex hull of the points (k,
// level of f[k]). An edge of slope s stands for roots of level -s, so only the rising edges matter
// here, and only those whose slope is an integer.
std::vector<Local> Starts(const Levels& levels, const std::vector<Element>& f, int64_t digits) {
  std::vector<int64_t> heights;
  heights.reserve(f.size());
  for (const Element& c : f) heights.push_back(levels.Of(c));
  std::vector<int64_t> hull;
  for (int64_t k = std::ranges::min_element(heights) - heights.begin(); k < std::ssize(f); ++k) {
    if (heights[k] == kInfiniteLevel) continue;
    while (hull.size() >= 2) {
      const int64_t a = hull[hull.size() - 2];
      const int64_t b = hull.back();
      if ((heights[b] - heights[a]) * (k - a) < (heights[k] - heights[a]) * (b - a)) break;
      hull.pop_back();
    }
    hull.push_back(k);
  }
  std::vector<Local> starts;
  for (size_t i = 0; i < hull.size(); ++i) {
    const int64_t rise = i == 0 ? 0 : heights[hull[i]] - heights[hull[i - 1]];
    if (i > 0 && (rise == 0 || rise % (hull[i] - hull[i - 1]) != 0)) continue;
    const int64_t level = i == 0 ? 0 : -rise / (hull[i] - hull[i - 1]);
    const int64_t least = heights[hull[i]] + level * hull[i];
    Local local{std::vector<Element>(f.size()), digits - level, {}, level, i > 0};
    const Truncated ring(levels, local.digits);
    for (int64_t k = 0; k < std::ssize(f); ++k) {
      const int64_t shift = level * k - least;
      if (heights[k] != kInfiniteLevel && heights[k] + shift < local.digits)
        local.coefficients[k] = ring.Reduce(shift == 0 ? f[k] : f[k] * levels.Power(shift));
    }
    starts.push_back(std::move(local));
  }
  return starts;
}

}  // namespace

std::optional<std::vector<ApproximateRoot>> IsolateRoots(const Levels& levels,
                                                         const std::vector<Element>& coefficients,
                                                         int64_t digits) {
  const Field& field = levels.field();
  const ResidueField& residues = field.residue_field();
  std::vector<ApproximateRoot> roots;
  std::vector<Local> pending = Starts(levels, coefficients, digits);
  while (!pending.empty()) {
    Local local = std::move(pending.back());
    pending.pop_back();
    while (local.coefficients.back().is_zero()) local.coefficients.pop_back();
    std::vector<Digit> reduction;
    reduction.reserve(local.coefficients.size());
    for (const Element& c : local.coefficients) {
      reduction.push_back(field.is_q_p()      ? c.rational().Mod(residues.prime())
                          : levels.Of(c) == 0 ? levels.Leading(c, 0)
                                              : 0);
    }
    std::vector<Element> simple;
    for (const Digit root : residues.Roots(reduction)) {
      if (root == 0 && local.skip_zero) continue;
      // Horner's rule for the reduction and its derivative. The root is simple if that is not 0.
      Digit value = 0;
      Digit slope = 0;
      for (size_t k = reduction.size(); k-- > 0;) {
        slope = residues.Add(residues.Multiply(slope, root), value);
        value = residues.Add(residues.Multiply(value, root), reduction[k]);
      }
      if (slope != 0) {
        simple.push_back(field.FromDigit(root));
      } else if (std::optional<Local> child = Descend(levels, local, field.FromDigit(root))) {
        pending.push_back(*std::move(child));
      } else {
        return std::nullopt;
      }
    }
    Lift(levels, local.coefficients, local.digits, simple);
    for (const Element& y : simple)
      roots.push_back({local.center + y * levels.Power(local.level), local.level + local.digits});
  }
  return roots;
}

}  // namespace polydisc::internal
