#include "field/internal/generator_names.h"

#include <algorithm>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/internal/flint.h"
#include "field/internal/padic_model.h"

// This needs the headers above.
#include <flint/fmpz_poly.h>

namespace polydisc::internal {
namespace {

POLYDISC_FLINT_OWNER(CyclotomicPolynomial, fmpz_poly);

// The polynomial of a higher root of unity is far past the limit on the degree.
constexpr uint64_t kHighestOrder = 100'000;

}  // namespace

std::string TermsToString(const ElementTerms& terms, const std::string& symbol) {
  std::string text;
  for (const ElementTerm& term : terms) {
    const bool negative = term.coefficient.sign() < 0;
    text += text.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
    std::vector<std::string> factors;
    if (term.coefficient.Abs() != 1) factors.push_back(term.coefficient.Abs().ToString());
    if (term.alpha_power == 1) factors.emplace_back("alpha");
    if (term.alpha_power > 1) factors.push_back(absl::StrCat("alpha^", term.alpha_power));
    if (term.exponent == 1) {
      factors.push_back(symbol);
    } else if (term.exponent.is_integer() && term.exponent.sign() > 0) {
      factors.push_back(absl::StrCat(symbol, "^", term.exponent.ToString()));
    } else if (!term.exponent.is_zero()) {
      factors.push_back(absl::StrCat(symbol, "^(", term.exponent.ToString(), ")"));
    }
    text += factors.empty() ? "1" : absl::StrJoin(factors, "*");
  }
  return text;
}

bool IsGeneratorName(absl::string_view name) {
  const auto is_plain = [](char c) { return absl::ascii_isalnum(c) || c == '_'; };
  const std::vector<absl::string_view> taken = {"B",    "B_abs", "O",       "Mod", "inf",
                                                "oo",   "abs",   "val",     "exp", "log",
                                                "sqrt", "tanh",  "sigmoid", "max", "min"};
  return !name.empty() && absl::ascii_isalpha(name[0]) && std::ranges::all_of(name, is_plain) &&
         std::ranges::count(taken, name) == 0;
}

std::optional<std::vector<Rational>> ShortForm(absl::string_view generator) {
  if (generator == "i") return std::vector<Rational>{1, 0, 1};
  if (absl::ConsumePrefix(&generator, "sqrt(") && absl::ConsumeSuffix(&generator, ")")) {
    const absl::StatusOr<Rational> square = Rational::Parse(generator);
    if (!square.ok() || square->ToString() != generator) return std::nullopt;
    return std::vector<Rational>{-*square, 0, 1};
  }
  uint64_t order = 0;
  if (!absl::ConsumePrefix(&generator, "zeta_") || !absl::SimpleAtoi(generator, &order) ||
      order == 0 || order > kHighestOrder || absl::StrCat(order) != generator)
    return std::nullopt;
  CyclotomicPolynomial cyclotomic;
  fmpz_poly_cyclotomic(cyclotomic.get(), order);
  std::vector<Rational> coefficients(cyclotomic.get()->length);
  for (size_t k = 0; k < coefficients.size(); ++k)
    fmpz_set(Num(coefficients[k]), cyclotomic.get()->coeffs + k);
  return coefficients;
}

std::string NameOf(const Presentation& presentation) {
  const std::string& a = presentation.generator;
  const uint64_t p = presentation.residues.prime();
  if (ShortForm(a) == presentation.minimal) return absl::StrCat("Q_", p, "(", a, ")");
  ElementTerms terms;
  for (auto k = std::ssize(presentation.minimal); k-- > 0;) {
    if (!presentation.minimal[k].is_zero()) terms.push_back({presentation.minimal[k], 0, k});
  }
  return absl::StrCat("Q_", p, "[", a, "]/(", TermsToString(terms, a), ")");
}

}  // namespace polydisc::internal
