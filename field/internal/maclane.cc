// Finds the uniformiser and the residue field of Q_p[a]/(f), or the degrees of the factors of f, by
// MacLane's method with Montes' polygons.
//
// It closes in on a root of f through polynomials phi, each irreducible and smaller at the root
// than the last. The first is x. Write f = c_0 + c_1 * phi + c_2 * phi^2 + ..., where each c_j has
// a lower degree than phi. Such a polynomial has the same valuation and first digit at the root of
// f as at one of phi, so the field of phi, which is known by now, can measure it.
//
// At a root of f the largest terms must cancel. So the valuation of phi there is the slope of an
// edge of the lower hull of the points (j, val c_j), which is the Newton polygon. A slope with a
// new denominator raises e. The first digits of the terms on the edge make a polynomial over the
// residue field, and a factor of it with a degree above 1 raises f. Each edge and each factor
// belongs to roots of its own. A factor that is not repeated belongs to one irreducible factor of
// f, and any other gives the next phi.
//
// Take x^2 + 1 over Q_2. With phi = x the slope is 0, and the digits give (y + 1)^2. So the next
// phi is x + 1, and f = 2 - 2 * phi + phi^2 has the slope 1/2. That makes e = 2, and a + 1 a
// uniformiser.

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "field/internal/padic_model.h"
#include "field/internal/residue_context.h"
#include "field/status_macros.h"
#include "field/support/check.h"

// These need the headers above.
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/nmod_mat.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(WholePolynomial, fmpz_poly);
POLYDISC_FLINT_OWNER(WholeFactors, fmpz_poly_factor);
POLYDISC_FLINT_OWNER(DigitMatrix, nmod_mat);

using Model = std::shared_ptr<const PadicModel>;
using Dense = std::vector<Rational>;  // A polynomial, with the constant term first.

// a * b + c, for c of a lower degree than the product.
Dense TimesPlus(const Dense& a, const Dense& b, Dense c) {
  c.resize(a.size() + b.size() - 1);
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < b.size(); ++j) c[i + j].AddProduct(a[i], b[j]);
  }
  return c;
}

// The c_j of f, as elements of the field of the monic phi or of one that it refines.
std::vector<Element> Expansion(const PadicModel& field, Dense f, const Dense& phi) {
  const int64_t n = std::ssize(phi) - 1;
  std::vector<Element> parts;
  while (!f.empty()) {
    // Long division leaves the remainder below the place n, and the quotient from there on.
    for (int64_t top = std::ssize(f) - 1; top >= n; --top) {
      const Rational excess = -f[top];
      for (int64_t k = 0; k < n; ++k) f[top - n + k].AddProduct(excess, phi[k]);
    }
    const auto end = f.begin() + std::min(n, std::ssize(f));
    parts.push_back(field.AtGenerator({f.begin(), end}));
    f.erase(f.begin(), end);
  }
  return parts;
}

// What one edge and one factor say of some roots. In `field`, phi has there the valuation `slope`.
// Its power `step` is the first whose valuation is that of an element, `unit`. The first digit of
// phi^step / unit is a root of `factor`.
struct Branch {
  Model field;
  Dense phi;
  Rational slope;
  int step;
  Element unit;
  std::vector<Digit> factor;

  int growth() const { return step * static_cast<int>(factor.size() - 1); }
};

// The sum of factor[i] * unit^(degree - i) * phi^(step * i), whose largest terms cancel at the
// roots.
Dense NextPhi(const Branch& branch) {
  const PadicModel& field = *branch.field;
  Dense next = {1};
  Element power = branch.unit;
  for (size_t i = branch.factor.size() - 1; i-- > 0; power *= branch.unit) {
    Element c = field.FromDigit(branch.factor[i]) * power;
    if (!c.is_zero()) c = field.Shorten(c, field.Val(c) + 1 / field.ramification());
    for (int k = 1; k <= branch.step; ++k)
      next = TimesPlus(next, branch.phi, k == branch.step ? field.Get(c) : Dense());
  }
  return next;
}

// The integers c with alpha = the sum of c[i] * digits[i], for a basis of the field over F_p.
std::vector<uint64_t> AlphaIn(const ResidueField& residues, const std::vector<Digit>& digits) {
  const int f = residues.degree();
  const uint64_t p = residues.prime();
  DigitMatrix matrix(f, f, p);
  DigitMatrix inverse(f, f, p);
  for (int j = 0; j < f; ++j) {
    Digit rest = digits[j];
    for (int i = 0; i < f; ++i, rest /= p) nmod_mat_entry(matrix.get(), i, j) = rest % p;
  }
  POLYDISC_CHECK(nmod_mat_inv(inverse.get(), matrix.get()) != 0);
  std::vector<uint64_t> c(f);
  for (int j = 0; j < f; ++j) c[j] = nmod_mat_entry(inverse.get(), j, 1);
  return c;
}

// The field of an irreducible polynomial whose roots are those of the branch.
absl::StatusOr<Model> FieldOf(const Branch& branch, const Dense& minimal, const std::string& name) {
  const PadicModel& old = *branch.field;
  const ResidueField& small = *old.residues();
  const uint64_t p = small.prime();
  const int n = static_cast<int>(minimal.size()) - 1;
  const int d = static_cast<int>(branch.factor.size()) - 1;
  ASSIGN_OR_RETURN(const ResidueField large, ResidueField::Create(p, small.degree() * d));
  const int e = n / large.degree();
  Presentation own{large, e, name, minimal, {minimal[0].Order(p), n}};
  const auto plain = std::make_shared<const PadicModel>(own);
  const auto moved = [&](const Element& x) { return plain->AtGenerator(old.Get(x)); };
  // Without a second basis, Shorten only cuts the coordinates.
  const auto first_digit = [&](const Element& x, int64_t level) {
    Element cut = plain->Shorten(x, {level + 1, e});
    return cut.Bits() < x.Bits() ? cut : x;
  };
  const Element phi = plain->AtGenerator(branch.phi);

  // Some power of phi below `step` has the valuation 1/e, up to one of the old field.
  int power = 0;
  while (!((Rational(1, e) - power * branch.slope) * old.ramification()).is_integer()) ++power;
  const Rational rest = (Rational(1, e) - power * branch.slope) * old.ramification();
  Element pi = moved(old.Power(*rest.ToInt64()));
  if (power > 0) pi *= phi.Pow(power);
  if (own.generator_valuation == Rational(1, e)) pi = plain->AtGenerator({0, 1});
  own.uniformiser = plain->Get(e == 1 ? FieldModel::Wrap(p) : first_digit(pi, 1));

  // The old digits times the powers of phi^step / unit span the new residue field.
  Element alpha;
  if (large.degree() > 1) {
    const Digit old_alpha = small.degree() == 1 ? 0 : large.Roots(small.modulus())[0];
    std::vector<Digit> factor;
    for (Digit digit : branch.factor) {
      Digit image = 0;
      for (int j = 0; digit != 0; ++j, digit /= p)
        image = large.Add(image, large.Multiply(digit % p, large.Pow(old_alpha, j)));
      factor.push_back(image);
    }
    const Digit root = large.Roots(factor)[0];
    std::vector<Digit> digits;
    digits.reserve(large.degree());
    for (int i = 0; i < large.degree(); ++i) {
      digits.push_back(large.Multiply(large.Pow(root, i / small.degree()),
                                      large.Pow(old_alpha, i % small.degree())));
    }
    const std::vector<uint64_t> c = AlphaIn(large, digits);
    const Element ratio = first_digit(phi.Pow(branch.step) * moved(branch.unit.Inverse()), 0);
    for (int i = large.degree() - 1; i >= 0; --i) {
      if ((i + 1) % small.degree() == 0) alpha = first_digit(alpha * ratio, 0);
      alpha += moved(old.FromTerms({{c[i], i % small.degree(), 0}}));
    }
  }
  Element w = FieldModel::Wrap(1);
  for (int j = 0; j < large.degree(); ++j, w = first_digit(w * alpha, 0))
    own.digit_basis.push_back(plain->Get(w));
  return std::make_shared<const PadicModel>(std::move(own));
}

// The branches of the roots of f at which phi has a valuation above `floor`, each with the number
// of times that its factor occurs. If phi divides f, its own roots are left out.
std::vector<std::pair<Branch, int>> Branches(const Model& field, const Dense& phi,
                                             const std::vector<Element>& parts,
                                             const std::optional<Rational>& floor) {
  std::vector<std::pair<Branch, int>> branches;
  std::vector<Rational> values(parts.size());
  for (size_t j = 0; j < parts.size(); ++j)
    values[j] = parts[j].is_zero() ? 0 : field->Val(parts[j]);
  for (int from = parts[0].is_zero() ? 1 : 0, to = 0; from + 1 < std::ssize(parts); from = to) {
    std::optional<Rational> slope;
    for (int j = from + 1; j < std::ssize(parts); ++j) {
      const Rational own = (values[from] - values[j]) / (j - from);
      if (parts[j].is_zero() || (slope && own < *slope)) continue;
      slope = own;
      to = j;
    }
    if (floor && *slope <= *floor) break;
    const Rational level = *slope * field->ramification();
    const int step = static_cast<int>(*level.denominator().ToInt64());
    const int64_t rise = *level.numerator().ToInt64();
    const int64_t first = *(values[from] * field->ramification()).ToInt64();
    std::vector<Digit> digits;
    for (int i = 0; from + i * step <= to; ++i)
      digits.push_back(field->Residue(parts[from + i * step] * field->Power(i * rise - first)));
    for (auto& [factor, count] : IrreducibleFactors(*field->residues(), digits))
      branches.emplace_back(Branch{field, phi, *slope, step, field->Power(rise), factor}, count);
  }
  return branches;
}

// Adds the degrees of the factors over Q_p of a monic f with no repeated root. If there is just
// one, `whole` receives its branch.
absl::Status AddDegrees(const Model& q_p, const Dense& f, std::vector<int>& degrees,
                        std::optional<Branch>& whole) {
  struct Open {
    Model field;
    Dense phi;
    std::optional<Rational> floor;
  };
  for (std::vector<Open> open = {{q_p, {0, 1}, std::nullopt}}; !open.empty();) {
    const auto [field, phi, floor] = std::move(open.back());
    open.pop_back();
    const int degree = static_cast<int>(phi.size()) - 1;
    const std::vector<Element> parts = Expansion(*field, f, phi);
    if (parts[0].is_zero()) degrees.push_back(degree);
    for (const auto& [branch, count] : Branches(field, phi, parts, floor)) {
      if (count == 1) {
        degrees.push_back(degree * branch.growth());
        whole = branch;
        continue;
      }
      Dense next = NextPhi(branch);
      // A phi of the same degree measures the c_j as the last one did.
      ASSIGN_OR_RETURN(Model larger, branch.growth() == 1 ? field : FieldOf(branch, next, "x"));
      open.push_back({std::move(larger), std::move(next), branch.slope * branch.growth()});
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Model> PadicModel::OfPolynomial(const ResidueField& prime_field,
                                               const std::vector<Rational>& minimal,
                                               const std::string& generator) {
  const auto of_degree_one = [&](const Dense& linear) {
    return std::make_shared<const PadicModel>(Presentation{
        prime_field, 1, generator, linear, 0, {prime_field.prime()}, {Coordinates{1}}});
  };
  if (minimal.size() == 2) return of_degree_one(minimal);
  Rational common = 1;
  for (const Rational& c : minimal) common = Lcm(common, c.denominator());
  WholePolynomial integral;
  for (slong k = 0; k < std::ssize(minimal); ++k)
    fmpz_poly_set_coeff_fmpz(integral.get(), k, Num(minimal[k] * common));
  WholeFactors parts;
  fmpz_poly_factor_squarefree(parts.get(), integral.get());
  std::vector<int> degrees;
  std::optional<Branch> whole;
  for (slong i = 0; i < parts.get()->num; ++i) {
    Dense part(parts.get()->p[i].length);
    for (slong k = 0; k < std::ssize(part); ++k)
      fmpz_set(Num(part[k]), parts.get()->p[i].coeffs + k);
    const Rational lead = part.back();
    for (Rational& c : part) c /= lead;
    std::vector<int> own;
    RETURN_IF_ERROR(AddDegrees(of_degree_one({0, 1}), part, own, whole));
    for (slong k = 0; k < parts.get()->exp[i]; ++k)
      degrees.insert(degrees.end(), own.begin(), own.end());
  }
  if (degrees.size() == 1) return FieldOf(*whole, minimal, generator);
  std::ranges::sort(degrees);
  return BadInput("the polynomial is not irreducible over Q_", prime_field.prime(),
                  ": its factors have the degrees ", absl::StrJoin(degrees, ", "));
}

}  // namespace polydisc::internal
