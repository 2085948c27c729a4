#include "field/theory/field_theory.h"

#include <algorithm>

#include "absl/hash/hash.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "field/inclusion.h"
#include "field/internal/padic_model.h"
#include "field/parse.h"

namespace polydisc::internal {
namespace {

void FieldAxioms(Trial& trial) {
  const Element a = trial.Note("a", trial.AnyElement());
  const Element b = trial.Note("b", trial.AnyElement());
  const Element c = trial.Note("c", trial.Near(-b));
  trial.NonTrivialIf(!a.is_zero() && !b.is_zero());
  HOLDS(a + b == b + a && a * b == b * a);
  HOLDS((a + b) + c == a + (b + c) && (a * b) * c == a * (b * c));
  HOLDS(a * (b + c) == a * b + a * c);
  HOLDS(absl::HashOf(a * (b + c)) == absl::HashOf(a * b + a * c));
  HOLDS((a - a).is_zero() && a * trial.field().One() == a);
  if (!a.is_zero()) HOLDS(a * a.Inverse() == trial.field().One() && a.Pow(-3) * a.Pow(4) == a);
}

void ValuationAxioms(Trial& trial) {
  const Field& k = trial.field();
  const Element a = trial.Note("a", trial.AnyElement());
  const Element b = trial.Note("b", trial.Near(-a));
  const Valuation least = std::min(k.Val(a), k.Val(b));
  trial.NonTrivialIf(k.Val(a + b) > least);
  HOLDS(k.Val(a * b) == k.Val(a) + k.Val(b));
  HOLDS(k.Val(a + b) >= least);
  if (k.Val(a) != k.Val(b)) HOLDS(k.Val(a + b) == least);
  HOLDS(k.Abs(a * b).absolute() == k.Abs(a).absolute() * k.Abs(b).absolute());
}

// The digits that built an element are the ones that its expansion finds, whatever follows them.
void DigitExpansion(Trial& trial) {
  const Field& k = trial.field();
  std::vector<std::pair<Rational, Element>> digits;
  Element head;
  Rational v = trial.GridValuation();
  for (int i = trial.Int(0, 6); i > 0; --i, v += k.step()) {
    const Element digit = trial.AnyDigit();
    if (!digit.is_zero()) digits.emplace_back(v, digit);
    head += digit * k.Monomial(v);
  }
  const Element x = trial.Note("x", head + trial.Unit() * k.Monomial(v));
  trial.NonTrivialIf(digits.size() > 1);
  HOLDS(k.Truncate(x, v) == head);
  HOLDS(k.Truncate(x, v - k.step() / 2) == head);
  HOLDS(k.Expand(x, v) == digits);
  HOLDS(k.Val(k.Shorten(x, v) - x) >= v && k.Shorten(x - head, v).is_zero());
  for (const auto& [place, digit] : digits) HOLDS(k.DigitAt(x, place) == digit);
}

void ResidueMap(Trial& trial) {
  const Field& k = trial.field();
  const ResidueField& residues = k.residue_field();
  const Element a = trial.Note("a", trial.Unit());
  const Element b = trial.Note("b", trial.Integer());
  const auto residue = [&](const Element& x) { return k.ToDigit(k.DigitAt(x, 0)); };
  trial.NonTrivialIf(residue(b) != 0);
  HOLDS(residue(a + b) == residues.Add(residue(a), residue(b)));
  HOLDS(residue(a - b) == residues.Subtract(residue(a), residue(b)));
  HOLDS(residue(a * b) == residues.Multiply(residue(a), residue(b)));
  HOLDS(residue(a.Inverse()) == residues.Inverse(residue(a)));
}

void TextRoundTrip(Trial& trial) {
  const Field& k = trial.field();
  const Element x = trial.Note("x", trial.AnyElement());
  HOLDS(Must(ParseElement(k, x.ToString())) == x);
  HOLDS(Must(ParseField(k.name(), k.base())) == k);
}

void Reconstruction(Trial& trial) {
  const Field& k = trial.field();
  const Element top = trial.AnyElement();
  const Element x = trial.Note("x", top / trial.Unit());
  // In a generator, the coefficients of so simple a fraction can be long.
  const Rational end = k.generator() ? 96 + 2 * x.Bits() : 96;
  const Element digits = k.Truncate(x, end);
  trial.NonTrivialIf(digits != x);
  HOLDS(k.Reconstruct(digits, end) == x);
}

void InclusionIsIsometric(Trial& trial) {
  const Field& k = trial.field();
  const Field l = AnyExtension(trial);
  const Inclusion inclusion = Must(Inclusion::Create(k, l));
  const Element a = trial.Note("a", trial.AnyElement());
  const Element b = trial.Note("b", trial.AnyElement());
  const auto image = [&](const Element& x) { return inclusion.MapUpTo(x, 12); };
  HOLDS(l.Val(image(a)) == k.Val(a));
  HOLDS(l.Val(image(a + b) - image(a) - image(b)) >= 12);
  HOLDS(l.Val(image(a * b) - image(a) * image(b)) >= 10);
  if (const absl::StatusOr<Element> exact = inclusion.Map(a); exact.ok())
    HOLDS(l.Truncate(*exact, 12) == image(a));
}

// The polynomial over Q whose roots are the conjugates of x, by Newton's identities. The trace of
// an element is read off the diagonal of its products with the powers of the generator.
std::vector<Rational> CharacteristicPolynomial(const Field& k, const Element& x) {
  const auto& model = static_cast<const PadicModel&>(k.model());
  const size_t n = model.presentation()->minimal.size() - 1;
  std::vector<Rational> traces(n + 1);
  std::vector<Rational> descending = {1};
  Element power = x;
  for (size_t m = 1; m <= n; ++m, power *= x) {
    Element column = power;
    for (size_t i = 0; i < n; ++i, column *= *k.generator()) traces[m] += model.Get(column)[i];
    Rational sum;
    for (size_t i = 1; i <= m; ++i) sum -= traces[i] * descending[m - i];
    descending.push_back(sum / m);
  }
  return {descending.rbegin(), descending.rend()};
}

}  // namespace

Field QuadraticExtension(const Field& k, bool ramified) {
  const ResidueField& residues = k.residue_field();
  const Rational e = k.ramification() * (ramified ? 2 : 1);
  const int f = residues.degree() * (ramified ? 1 : 2);
  if (!k.is_padic())
    return Must(
        LaurentField::Create(residues.size() * (ramified ? 1 : residues.size()), e, k.base()));
  if (!k.generator()) return Must(PadicField::Create(residues.prime(), f, e));
  // It is made by a root b of b^2 = r for a uniformiser r, or of b^2 + b = r where that has no root
  // modulo pi. Nearly every such r generates K, and b then generates the whole.
  Digit digit = 0;
  while (!ramified && !residues.Roots({residues.Negate(digit), 1, 1}).empty()) ++digit;
  const Element pi = k.Monomial(k.step());
  const Element a = k.generator()->is_zero() ? k.One() : *k.generator();
  const Element small =
      a * k.FromRational(Rational(residues.prime()).Pow(2 - *k.Val(a).value().Floor().ToInt64()));
  for (Element r = ramified ? pi : k.FromDigit(digit);; r += small) {
    std::vector<Rational> polynomial = {0};
    const std::vector<Rational> below = CharacteristicPolynomial(k, r);
    for (size_t i = below.size(); i-- > 0;) {
      // Horner's rule: times b^2 or b^2 + b, and plus the next coefficient.
      polynomial.insert(polynomial.begin(), 2, 0);
      for (size_t j = 1; !ramified && j + 1 < polynomial.size(); ++j)
        polynomial[j] += polynomial[j + 1];
      polynomial[0] += below[i];
    }
    const absl::StatusOr<Field> l = PadicField::FromPolynomial(residues.prime(), polynomial, "b");
    if (l.ok() || !absl::StrContains(l.status().message(), "irreducible")) return Must(l);
  }
}

Field AnyExtension(Trial& trial) {
  const Field& k = trial.field();
  const int choice = trial.Int(1, 3);
  if (!k.has_finite_residue_field())
    return trial.Note("L",
                      Must(LaurentField::OverRationals(k.ramification() * (choice + 1), k.base())));
  const bool unramified = choice >= 2 && k.residue_field().size() < (1U << 31);
  const Field l = QuadraticExtension(k, /*ramified=*/!unramified);
  return trial.Note("L",
                    unramified && choice == 3 && !k.generator() ? QuadraticExtension(l, true) : l);
}

std::vector<Statement> FieldStatements() {
  return {
      {"field-axioms", "con:valuedField", FieldAxioms},
      {"valuation-axioms", "con:valuedField", ValuationAxioms},
      {"digit-expansion", "ex:padicNumbers", DigitExpansion},
      {"residue-map", "con:valuedField", ResidueMap, Statement::Needs::kFiniteResidueField},
      {"element-text", "notation", TextRoundTrip},
      {"reconstruction", "notation", Reconstruction},
      {"inclusion", "lem:extension", InclusionIsIsometric},
  };
}

}  // namespace polydisc::internal
