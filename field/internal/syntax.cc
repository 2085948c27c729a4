#include "field/internal/syntax.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"

namespace polydisc::internal {
namespace {

using Kind = Syntax::Kind;

struct Token {
  char symbol = 0;  // '0' for a number, 'a' for a name, '.' for the digits of a disc, 0 at the end,
                    // and otherwise the sign.
  int line = 0;
  int column = 0;
  std::string text;
};

struct Spelling {
  absl::string_view text;
  char symbol;  // ' ' for white space.
};

constexpr std::array<Spelling, 22> kSpellings = {{
    {"**", '^'},     {"//", '/'},     {"==", '='},     {"\u2212", '-'}, {"\u2013", '-'},
    {"\u2010", '-'}, {"\u00d7", '*'}, {"\u00b7", '*'}, {"\u22c5", '*'}, {"\u2217", '*'},
    {"\u2223", '|'}, {"\u2215", '/'}, {"\u00f7", '/'}, {"\u00a0", ' '}, {"\u2009", ' '},
    {"\u202f", ' '}, {"\ufeff", ' '}, {"\u200b", ' '}, {"{", '('},      {"}", ')'},
    {"[", '('},      {"]", ')'},
}};
constexpr std::array<absl::string_view, 10> kSuperscripts = {"\u2070", "\u00b9", "\u00b2", "\u00b3",
                                                             "\u2074", "\u2075", "\u2076", "\u2077",
                                                             "\u2078", "\u2079"};
constexpr std::array<absl::string_view, 10> kSubscripts = {"\u2080", "\u2081", "\u2082", "\u2083",
                                                           "\u2084", "\u2085", "\u2086", "\u2087",
                                                           "\u2088", "\u2089"};

bool IsNameCharacter(char c) { return absl::ascii_isalnum(c) || c == '_'; }
bool IsContinuationByte(char c) { return (c & 0xc0) == 0x80; }

std::string TakeSmallDigits(absl::string_view& text,
                            const std::array<absl::string_view, 10>& forms) {
  std::string digits;
  for (int d = 0; d < 10 && !text.empty() && !absl::ascii_isascii(text[0]); ++d) {
    if (!absl::ConsumePrefix(&text, forms[d])) continue;
    digits += static_cast<char>('0' + d);
    d = -1;
  }
  return digits;
}

size_t NumberLength(absl::string_view text) {
  size_t i = 0;
  const auto skip_digits = [&] {
    while (i < text.size() && absl::ascii_isdigit(text[i])) ++i;
  };
  while (i < text.size() && (absl::ascii_isdigit(text[i]) || text[i] == '.')) ++i;
  if (i == 0 || i == text.size() || (text[i] != 'e' && text[i] != 'E')) return i;
  const size_t plain = i++;
  if (i < text.size() && (text[i] == '-' || text[i] == '+')) ++i;
  const size_t exponent = i;
  skip_digits();
  return i > exponent ? i : plain;
}

Syntax NodeAt(const Token& token, Kind kind) {
  Syntax node;
  node.kind = kind;
  node.line = token.line;
  node.column = token.column;
  return node;
}

// Appends the tokens at the front of `text`, usually one, and consumes them.
absl::Status TakeToken(absl::string_view& text, const Token& token, std::vector<Token>& tokens) {
  const auto add = [&](char symbol, absl::string_view spelling) {
    if (symbol == ' ') return absl::OkStatus();
    tokens.emplace_back(token).symbol = symbol;
    tokens.back().text = std::string(spelling);
    return absl::OkStatus();
  };
  const auto take = [&](char symbol, size_t length) {
    const absl::string_view spelling = text.substr(0, length);
    text.remove_prefix(length);
    return add(symbol, spelling);
  };
  const char c = text[0];
  if (absl::ascii_isspace(c)) return take(' ', 1);
  if (c == '_')
    return NodeAt(token, Kind::kName)
        .Error("unexpected '_': write 1000 for 1_000, and |x| for |x|_p");
  if (text.size() > 2 && absl::StartsWith(text, "0x") && absl::ascii_isxdigit(text[2]))
    return NodeAt(token, Kind::kName).Error("write this hexadecimal number in decimal");
  if (absl::ConsumePrefix(&text, "...") || absl::ConsumePrefix(&text, "\u2026")) {
    const auto is_digit = [](char d) {
      return absl::ascii_isdigit(d) || absl::ascii_isupper(d) || d == '.';
    };
    return take('.', std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
  }
  if (const size_t length = NumberLength(text)) return take('0', length);
  if (IsNameCharacter(c)) {
    RETURN_IF_ERROR(
        take('a', std::find_if_not(text.begin(), text.end(), IsNameCharacter) - text.begin()));
    tokens.back().text += TakeSmallDigits(text, kSubscripts);
    while (absl::StartsWith(text, "[")) {
      // x[2] is x2, and x[2][3] is x2_3.
      const size_t end = text.find_first_not_of("0123456789", 1);
      if (end == 1 || end == absl::string_view::npos || text[end] != ']') break;
      absl::StrAppend(&tokens.back().text,
                      absl::ascii_isdigit(tokens.back().text.back()) ? "_" : "",
                      text.substr(1, end - 1));
      text.remove_prefix(end + 1);
    }
    return absl::OkStatus();
  }
  for (const Spelling& spelling : kSpellings) {
    if (c == spelling.text[0] && absl::StartsWith(text, spelling.text))
      return take(spelling.symbol, spelling.text.size());
  }
  if (absl::StrContains("+-*/^(),|=", c) && c != 0) return take(c, 1);
  if (absl::ConsumePrefix(&text, "\u03b1")) return add('a', "alpha");
  if (absl::ConsumePrefix(&text, "\u221e")) return add('a', "inf");
  const bool negative = absl::ConsumePrefix(&text, "\u207b");
  if (const std::string digits = TakeSmallDigits(text, kSuperscripts); !digits.empty()) {
    RETURN_IF_ERROR(add('^', "^"));
    return add('0', negative ? "-" + digits : digits);
  }
  const size_t length =
      text.empty()
          ? 0
          : std::find_if_not(text.begin() + 1, text.end(), IsContinuationByte) - text.begin();
  return NodeAt(token, Kind::kName).Error("unexpected character '", text.substr(0, length), "'");
}

absl::StatusOr<std::vector<Token>> Tokenize(absl::string_view text) {
  if (text.size() > kMaxExpressionBytes)
    return BadInput("the expression is past the limit of ", kMaxExpressionBytes >> 20, " MiB");
  text = absl::StripTrailingAsciiWhitespace(text);
  std::vector<Token> tokens;
  Token here{.symbol = 0, .line = absl::StrContains(text, '\n') ? 1 : 0, .column = 1, .text = ""};
  while (!text.empty()) {
    const absl::string_view before = text;
    RETURN_IF_ERROR(TakeToken(text, here, tokens));
    for (const char c : before.substr(0, before.size() - text.size())) {
      here.column = c == '\n' ? 1 : here.column + (IsContinuationByte(c) ? 0 : 1);
      here.line += c == '\n' ? 1 : 0;
    }
  }
  tokens.push_back(here);
  return tokens;
}

// Recursive descent, with a method for each rule:
//
//   Sum     = Product {("+" | "-") Product}
//   Product = Signed {["*" | "/"] Signed}
//   Signed  = {"+" | "-"} Atom ["^" Signed]
//   Atom    = number | "..." digits | name | name "(" Sum {"," Sum} ")" | "(" Sum ")" | "|" Sum "|"
//
// A bar is ambiguous, since factors may stand side by side. After a factor it closes an absolute
// value if it is directly inside one (`in_bars`), and otherwise it opens one. Nodes are built in
// place, which keeps the stack frames small.
class Parser {
 public:
  explicit Parser(std::vector<Token> tokens) : tokens_(std::move(tokens)) {}

  absl::Status List(char closing, std::vector<Syntax>& items) {
    do {
      RETURN_IF_ERROR(Sum(/*in_bars=*/false, items.emplace_back()));
    } while (Take(','));
    return Expect(closing);
  }

  absl::Status Equation(Syntax& difference) {
    difference = NodeAt(next(), Kind::kSum);
    RETURN_IF_ERROR(Sum(/*in_bars=*/false, difference.children.emplace_back()));
    if (Take('=')) {
      RETURN_IF_ERROR(Sum(/*in_bars=*/false, difference.children.emplace_back()));
      difference.children.back().inverted = true;
    }
    Collapse(difference);
    return absl::OkStatus();
  }

  absl::Status Equations(std::vector<Syntax>& differences) {
    do {
      RETURN_IF_ERROR(Equation(differences.emplace_back()));
    } while (Take(','));
    return Expect(0);
  }

 private:
  const Token& next() const { return tokens_[position_]; }

  bool Take(char symbol) {
    if (next().symbol != symbol) return false;
    if (symbol != 0) ++position_;
    return true;
  }

  absl::Status Unexpected(absl::string_view wanted) const {
    const std::string found =
        next().symbol == 0 ? "the end" : "'" + next().text.substr(0, 30) + "'";
    return NodeAt(next(), Kind::kName).Error("expected ", wanted, ", found ", found);
  }

  absl::Status Expect(char symbol) {
    if (Take(symbol)) return absl::OkStatus();
    return Unexpected(symbol == 0 ? "an operator" : "'" + std::string(1, symbol) + "'");
  }

  // Replaces a node that has one plain child by that child.
  static void Collapse(Syntax& node) {
    if (node.children.size() != 1 || node.children[0].inverted) return;
    Syntax only = std::move(node.children[0]);
    node = std::move(only);
  }

  // Makes `node` the first child of a new node in its place.
  static void Wrap(Syntax& node, Kind kind) {
    Syntax outer;
    outer.kind = kind;
    outer.line = node.line;
    outer.column = node.column;
    outer.children.push_back(std::move(node));
    node = std::move(outer);
  }

  absl::Status Sum(bool in_bars, Syntax& sum) {
    sum = NodeAt(next(), Kind::kSum);
    for (bool minus = false;; ++position_) {
      RETURN_IF_ERROR(Product(in_bars, sum.children.emplace_back()));
      sum.children.back().inverted = minus;
      minus = next().symbol == '-';
      if (!minus && next().symbol != '+') break;
    }
    Collapse(sum);
    return absl::OkStatus();
  }

  absl::Status Product(bool in_bars, Syntax& product) {
    product = NodeAt(next(), Kind::kProduct);
    for (bool divide = false;;) {
      RETURN_IF_ERROR(Signed(product.children.emplace_back()));
      product.children.back().inverted = divide;
      divide = Take('/');
      const char c = next().symbol;
      // Factors may stand side by side, but not on separate lines.
      const bool beside = next().line == tokens_[position_ - 1].line &&
                          (c == 'a' || c == '(' || (c == '|' && !in_bars));
      if (!divide && !Take('*') && !beside) break;
    }
    Collapse(product);
    return absl::OkStatus();
  }

  absl::Status Signed(Syntax& node) {
    if (++depth_ > kMaxNesting) return TooDeep();
    bool minus = false;
    while (next().symbol == '-' || next().symbol == '+')
      minus ^= tokens_[position_++].symbol == '-';
    RETURN_IF_ERROR(Atom(node));
    if (Take('^')) {
      Wrap(node, Kind::kPower);
      RETURN_IF_ERROR(Signed(node.children.emplace_back()));
    }
    if (minus) {
      Wrap(node, Kind::kSum);
      node.children[0].inverted = true;
    }
    --depth_;
    return absl::OkStatus();
  }

  absl::Status TooDeep() const {
    return NodeAt(next(), Kind::kName)
        .Error("the nesting is past the limit of ", kMaxNesting, " levels");
  }

  absl::Status Number(Syntax& node) {
    absl::StatusOr<Rational> number = Rational::Parse(tokens_[position_++].text);
    if (!number.ok()) return At(node.Place(), number.status());
    node.number = *std::move(number);
    return absl::OkStatus();
  }

  absl::Status Atom(Syntax& node) {
    node = NodeAt(next(), Kind::kNumber);
    if (next().symbol == '0') return Number(node);
    if (next().symbol == '.') {
      node.kind = Kind::kCall;
      node.name = "...";
      node.children.push_back(NodeAt(next(), Kind::kName));
      node.children[0].name = tokens_[position_++].text;
      return absl::OkStatus();
    }
    if (Take('(')) {
      RETURN_IF_ERROR(Sum(/*in_bars=*/false, node));
      return Expect(')');
    }
    if (Take('|')) {
      node.kind = Kind::kCall;
      node.name = "abs";
      RETURN_IF_ERROR(Sum(/*in_bars=*/true, node.children.emplace_back()));
      return Expect('|');
    }
    if (next().symbol != 'a') return Unexpected("a number, a name, '(' or '|'");
    node.kind = Kind::kName;
    node.name = tokens_[position_++].text;
    // x(x + 1) and x2(x + 1) are products. A word before a bracket is a function.
    const bool word =
        node.name.size() > 1 && absl::ascii_isalpha(node.name[1]) && node.name != "alpha";
    if (!(word || node.name == "B" || node.name == "B_abs" || node.name == "O") || !Take('('))
      return absl::OkStatus();
    node.kind = Kind::kCall;
    return List(')', node.children);
  }

  std::vector<Token> tokens_;
  size_t position_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string Syntax::Place() const {
  return line == 0 ? absl::StrCat("column ", column)
                   : absl::StrCat("line ", line, ", column ", column);
}

absl::StatusOr<std::vector<Syntax>> ParseSyntaxList(absl::string_view text) {
  ASSIGN_OR_RETURN(std::vector<Token> tokens, Tokenize(text));
  std::vector<Syntax> items;
  RETURN_IF_ERROR(Parser(std::move(tokens)).List(0, items));
  return items;
}

absl::StatusOr<Syntax> ParseSyntax(absl::string_view text) {
  ASSIGN_OR_RETURN(std::vector<Syntax> items, ParseSyntaxList(text));
  if (items.size() > 1)
    return items[1].Error("expected one expression, but another follows a comma");
  return std::move(items[0]);
}

absl::StatusOr<std::vector<Syntax>> ParseEquationList(absl::string_view text) {
  ASSIGN_OR_RETURN(std::vector<Token> tokens, Tokenize(text));
  int depth = 0;
  for (size_t i = 0; i + 1 < text.size(); ++i) {
    depth += absl::StrContains("([", text[i]) ? 1 : absl::StrContains(")]", text[i]) ? -1 : 0;
    if (depth == 0 && i > 0 && text[i] == ',' && absl::ascii_isdigit(text[i - 1]) &&
        absl::ascii_isdigit(text[i + 1]))
      return BadInput("column ", i + 1,
                      ": this comma may be part of a number; remove it, or put a space after it if "
                      "it ends an equation");
  }
  std::vector<Syntax> differences;
  RETURN_IF_ERROR(Parser(std::move(tokens)).Equations(differences));
  return differences;
}

bool IsName(absl::string_view text) {
  return !text.empty() && !absl::ascii_isdigit(text[0]) &&
         std::all_of(text.begin(), text.end(), IsNameCharacter);
}

}  // namespace polydisc::internal
