// Polynomials that are built with known factors, ramification indices and residue degrees.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "field/inclusion.h"
#include "field/internal/testing.h"
#include "field/support/random.h"
#include "field/theory/field_theory.h"

namespace polydisc {
namespace {

// A tower of quadratic extensions over one of degree 1 or 3, with a generator that is hidden by a
// change of variable: the polynomial of (a - shift) / scale.
struct Built {
  std::string polynomial;
  int e;
  int f;
};

Built Tower(uint64_t p, internal::Random& random) {
  Field field = K(absl::StrCat(
      "Q_", p, random.Below(2) == 0 ? "[b]/(b - 1)" : absl::StrCat("[b]/(b^3 - ", p, ")")));
  int e = static_cast<int>(*field.ramification().ToInt64());
  int f = 1;
  for (uint64_t steps = 1 + random.Below(2); steps > 0; --steps) {
    const bool ramified = random.Below(2) == 0;
    field = internal::QuadraticExtension(field, ramified);
    (ramified ? e : f) *= 2;
  }
  const std::string name = field.name();
  const std::string moved = absl::StrCat("((a - ", random.Below(50), ")*", p, "^(",
                                         static_cast<int>(random.Below(7)) - 4, "))");
  return {absl::StrReplaceAll(name.substr(name.find('/') + 1), {{"b", moved}}), e, f};
}

TEST(MacLane, FindsTheInvariantsAndTheFactors) {
  internal::Random random(1);
  for (int round = 0; round < 60 * TestMultiplier(); ++round) {
    const uint64_t p = std::vector<uint64_t>{2, 2, 3, 5}[random.Below(4)];
    const Built first = Tower(p, random);
    const Built second = Tower(p, random);
    const std::string ring = absl::StrCat("Q_", p, "[a]/");
    SCOPED_TRACE(ring + first.polynomial + " and " + second.polynomial);
    const Field field = K(ring + first.polynomial);
    EXPECT_EQ(field.ramification(), first.e);
    EXPECT_EQ(field.residue_field().degree(), first.f);
    const auto [low, high] = std::minmax({first.e * first.f, second.e * second.f});
    const std::string product =
        absl::StrCat(ring, "(", first.polynomial, "*", second.polynomial, ")");
    EXPECT_TRUE(absl::EndsWith(ParseField(product).status().message(),
                               absl::StrCat("degrees ", low, ", ", high)));
  }
}

// The order of p modulo the part of n that is prime to it is f, and the rest of the degree is e.
TEST(MacLane, AgreesWithTheTheoryOfRootsOfUnity) {
  for (const int p : {2, 3, 5}) {
    for (int n = 3; n <= 100; ++n) {
      int m = n;
      int e = 1;
      for (; m % p == 0; m /= p) e *= m == n ? p - 1 : p;
      int f = 1;
      for (int power = p % m; power != 1 % m; power = power * p % m) ++f;
      int units = 0;
      for (int k = 1; k <= m; ++k) units += std::gcd(k, m) == 1 ? 1 : 0;
      if (f * std::log2(p) >= 63) continue;
      const absl::StatusOr<Field> field = ParseField(absl::StrCat("Q_", p, "(zeta_", n, ")"));
      SCOPED_TRACE(absl::StrCat(p, " ", n));
      if (units == f) {
        EXPECT_TRUE(Ok(field).ramification() == e && field->residue_field().degree() == f);
      } else {
        EXPECT_TRUE(
            Refused(field, "degrees " + absl::StrJoin(std::vector(units / f, e * f), ", ")));
      }
    }
  }
}

// Saved embeddings hold digits, which mean nothing without these.
TEST(MacLane, KeepsItsChoiceOfUniformiserAndDigits) {
  const auto choice = [](const std::string& name) {
    const Field field = K(name);
    const ResidueField& residues = field.residue_field();
    return field.Monomial(field.step()).ToString() + "; " +
           field.FromDigit(residues.degree() == 1 ? 1 : residues.prime()).ToString();
  };
  EXPECT_EQ(choice("Q_2(i)"), "1 + i; 1");
  EXPECT_EQ(choice("Q_3(zeta_9)"), "2 + zeta_9; 1");
  EXPECT_EQ(choice("Q_2(sqrt(5))"), "2; 1/2 + 1/2*sqrt(5)");
  EXPECT_EQ(choice("Q_2(zeta_12)"), "1 + zeta_12 + zeta_12^2; zeta_12");
  EXPECT_EQ(choice("Q_2[a]/(a^4 + 6*a + 2)"), "a; 1");
}

TEST(Inclusion, NeedsARootOfTheGenerator) {
  const Field large = K("Q_2(zeta_8)");
  const Inclusion gaussian = Ok(Inclusion::Create(K("Q_2(i)"), large));
  EXPECT_EQ(Ok(gaussian.Map(*gaussian.from().generator())).Pow(2), -large.One());
  const Inclusion radical = Ok(Inclusion::Create(K("Q_2(2^(1/2))"), large));
  EXPECT_EQ(Ok(radical.Map(radical.from().Monomial({1, 2}))).Pow(2), large.FromRational(2));
  const Inclusion inexact = Ok(Inclusion::Create(K("Q_2(sqrt(7))"), K("Q_2(i)")));
  EXPECT_TRUE(Refused(inexact.Map(*inexact.from().generator()), "no exact form"));
  const Element root = inexact.MapUpTo(*inexact.from().generator(), 30);
  EXPECT_GE(inexact.to().Val(root * root - inexact.to().FromRational(7)), 30);
  EXPECT_TRUE(Refused(Inclusion::Create(K("Q_2(i)"), K("Q_2(2^(1/2))")), "not an extension"));
}

}  // namespace
}  // namespace polydisc
