#include "field/parse.h"

#include <algorithm>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/internal/constant_expressions.h"
#include "field/internal/generator_names.h"
#include "field/status_macros.h"

namespace polydisc {
namespace {

using internal::BadInput;

absl::Status UnknownField(absl::string_view text) {
  return BadInput("unknown field '", text.substr(0, 60),
                  "'; write one like Q_2, Q_4, Q_2(i), Q_2[a]/(a^3 - 2), Q_2(2^(1/2)), F_2((t)), "
                  "F_4((t^(1/2))) or Q((t))");
}

// The integer at the front, which is consumed, or nothing.
std::optional<Rational> TakeInteger(absl::string_view& text) {
  const size_t length =
      std::find_if_not(text.begin(), text.end(), absl::ascii_isdigit) - text.begin();
  if (length == 0) return std::nullopt;
  Rational value = *Rational::Parse(text.substr(0, length));
  text.remove_prefix(length);
  return value;
}

// The e of "^(1/e)" at the front, which is consumed; 1 if there is no power; nothing if malformed.
std::optional<Rational> TakeRoot(absl::string_view& text) {
  if (!absl::ConsumePrefix(&text, "^(1/")) return 1;
  std::optional<Rational> e = TakeInteger(text);
  return absl::ConsumePrefix(&text, ")") ? e : std::nullopt;
}

// Without spaces and underscores, and with the spellings of Sage, Magma, Oscar and LaTeX turned
// into ours. A precision, as in Qp(5, 20), is dropped: elements here are exact.
std::string Respelled(absl::string_view text) {
  std::string compact = absl::StrReplaceAll(text, {{" ", ""},
                                                   {"_", ""},
                                                   {"**", "^"},
                                                   {"{", ""},
                                                   {"}", ""},
                                                   {"\\mathbb", ""},
                                                   {"QQ", "Q"},
                                                   {"\u211a", "Q"},
                                                   {"\U0001d53d", "F"},
                                                   {"\u2080", "0"},
                                                   {"\u2081", "1"},
                                                   {"\u2082", "2"},
                                                   {"\u2083", "3"},
                                                   {"\u2084", "4"},
                                                   {"\u2085", "5"},
                                                   {"\u2086", "6"},
                                                   {"\u2087", "7"},
                                                   {"\u2088", "8"},
                                                   {"\u2089", "9"}});
  absl::string_view rest = compact;
  const std::string lower = absl::AsciiStrToLower(compact);
  const bool finite = absl::ConsumePrefix(&rest, "GF(");
  const bool call = finite || absl::ConsumePrefix(&rest, "Qp(") ||
                    absl::ConsumePrefix(&rest, "Qq(") || absl::StartsWith(lower, "padicfield(");
  if (call) rest = absl::string_view(compact).substr(compact.find('(') + 1);
  if (absl::StartsWith(lower, "fieldof")) rest.remove_prefix(7);
  std::optional<Rational> q = TakeInteger(rest);
  if (!q) return compact;
  if (call && absl::ConsumePrefix(&rest, "^")) {
    const std::optional<Rational> f = TakeInteger(rest);
    if (!f || *f > 63 || !q->ToInt64()) return compact;
    q = q->Pow(*f->ToInt64());
  }
  if (finite && absl::ConsumePrefix(&rest, ")")) return absl::StrCat("F", q->ToString(), rest);
  const bool closed = call && !finite &&
                      (rest == ")" || (absl::StartsWith(rest, ",") && absl::EndsWith(rest, ")")));
  const bool adic = !call && (rest == "-adic" || rest == "-adics" || rest == "-adicnumbers" ||
                              absl::StartsWithIgnoreCase(rest, "-adicfield"));
  return closed || adic ? absl::StrCat("Q", q->ToString()) : compact;
}

// Gives the generator the name t. Fails for any other name.
absl::Status RenameToT(internal::Syntax& syntax, const std::string& generator) {
  if (syntax.kind == internal::Syntax::Kind::kName) {
    if (syntax.name != generator)
      return syntax.Error("the polynomial must be in '", generator, "' alone, and has '",
                          syntax.name, "'");
    syntax.name.assign(1, 't');
  }
  for (internal::Syntax& child : syntax.children) RETURN_IF_ERROR(RenameToT(child, generator));
  return absl::OkStatus();
}

// What follows Q_p in Q_p[a]/(f). The polynomial is read as an element of Q((t)).
absl::StatusOr<Field> ParseQuotient(uint64_t p, absl::string_view text) {
  const size_t close = text.find(']');
  absl::string_view rest = close == absl::string_view::npos ? "" : text.substr(close + 1);
  rest = absl::StripLeadingAsciiWhitespace(rest);
  if (!absl::ConsumePrefix(&rest, "/"))
    return BadInput("write an extension as in Q_2[a]/(a^2 + 1)");
  const std::string generator(absl::StripAsciiWhitespace(text.substr(1, close - 1)));
  ASSIGN_OR_RETURN(internal::Syntax syntax, internal::ParseSyntax(rest));
  RETURN_IF_ERROR(RenameToT(syntax, generator));
  ASSIGN_OR_RETURN(const Field series, LaurentField::OverRationals());
  ASSIGN_OR_RETURN(const Element f, internal::EvaluateElement(series, syntax));
  if (f.is_rational()) return PadicField::FromPolynomial(p, {}, generator);
  const internal::ElementTerms terms = series.model().Numerator(f);
  if (series.model().HasDenominator(f) || terms[0].exponent < 0)
    return BadInput("a polynomial cannot divide by '", generator, "'");
  // Any degree past the limit will do for the message.
  std::vector<Rational> coefficients(*std::min<Rational>(terms.back().exponent, 1000).ToInt64() +
                                     1);
  for (const internal::ElementTerm& term : terms)
    coefficients[*std::min<Rational>(term.exponent, 1000).ToInt64()] = term.coefficient;
  return PadicField::FromPolynomial(p, std::move(coefficients), generator);
}

}  // namespace

absl::StatusOr<Field> ParseField(absl::string_view text, std::optional<Base> base) {
  const size_t bracket = std::min(text.find('['), text.size());
  const std::string compact = Respelled(text.substr(0, bracket));
  absl::string_view rest = compact;
  const bool rational = absl::ConsumePrefix(&rest, "Q");
  if (!rational && !absl::ConsumePrefix(&rest, "F")) return UnknownField(text);
  const std::optional<Rational> q = TakeInteger(rest);
  if (q && !q->ToInt64())
    return BadInput("field '", text.substr(0, 60), "': the prime is past the limit of 2^63");
  const std::string place = absl::StrCat("field '", text.substr(0, 60), "'");
  const auto placed = [&](absl::StatusOr<Field> field) -> absl::StatusOr<Field> {
    return field.ok() ? std::move(field) : internal::At(place, field.status());
  };

  if (absl::ConsumePrefix(&rest, "((t")) {
    const std::optional<Rational> e = TakeRoot(rest);
    if (!e || rest != "))" || bracket < text.size() || rational == q.has_value())
      return UnknownField(text);
    return placed(rational ? LaurentField::OverRationals(*e, base.value_or(Base::E()))
                           : LaurentField::Create(*q->ToInt64(), *e, base.value_or(Base::E())));
  }
  if (!rational || !q) return UnknownField(text);
  const absl::StatusOr<ResidueField> residues = ResidueField::OfSize(*q->ToInt64());
  if (!residues.ok()) return placed(residues.status());
  const uint64_t p = residues->prime();
  if (base && *base != Base::Integer(p))
    return BadInput(place, ": the base of a p-adic absolute value is p");
  std::optional<Rational> e = 1;
  if (absl::ConsumePrefix(&rest, absl::StrCat("(", p))) {
    e = TakeRoot(rest);
    if (!e || rest != ")" || bracket < text.size()) return UnknownField(text);
  } else if (!rest.empty() || bracket < text.size()) {
    if (residues->degree() > 1)
      return BadInput(place, ": a polynomial or a generator extends Q_p itself, not Q_",
                      *q->ToInt64());
    if (rest.empty()) return placed(ParseQuotient(p, text.substr(bracket)));
    const bool enclosed = absl::ConsumePrefix(&rest, "(") && absl::ConsumeSuffix(&rest, ")");
    const std::string generator =
        absl::StrReplaceAll(rest, {{"\\zeta", "zeta_"}, {"zeta", "zeta_"}, {"\u03b6", "zeta_"}});
    const auto minimal = internal::ShortForm(generator);
    if (enclosed && minimal && bracket == text.size())
      return placed(PadicField::FromPolynomial(p, *minimal, generator));
    return BadInput(place, ": the short forms adjoin i, zeta_n, sqrt(n) or a root of ", p,
                    ", as in Q_", p, "(", p, "^(1/2)); write any other extension as in Q_", p,
                    "[a]/(a^3 + a + ", p, ")");
  }
  return placed(PadicField::Create(p, residues->degree(), *e));
}

absl::StatusOr<Element> ParseElement(const Field& field, absl::string_view text) {
  if (field.is_padic()) {
    // Most cells of a table are plain numbers.
    if (const absl::StatusOr<Rational> plain = Rational::Parse(text); plain.ok())
      return field.FromRational(*plain);
  }
  ASSIGN_OR_RETURN(const internal::Syntax syntax, internal::ParseSyntax(text));
  return internal::EvaluateElement(field, syntax);
}

}  // namespace polydisc
