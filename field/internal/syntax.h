// The one parser behind elements, discs, polynomials and objectives. It turns text into a tree, and
// each layer gives the tree its own meaning. "2*x - 1" becomes a kSum of two children: the kProduct
// of 2 and x, and the number 1 marked as `inverted`.

#ifndef POLYDISC_FIELD_INTERNAL_SYNTAX_H_
#define POLYDISC_FIELD_INTERNAL_SYNTAX_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/rational.h"
#include "field/support/check.h"

namespace polydisc::internal {

inline constexpr int kMaxNesting = 600;
inline constexpr size_t kMaxExpressionBytes = size_t{1} << 25;

struct Syntax {
  enum class Kind {
    kNumber,
    kName,
    kCall,     // name(children...). Bars are a call of "abs", and ...3201 one of "..." on a name.
    kSum,      // Of the children, each negated if it is `inverted`.
    kProduct,  // Of the children, each divided by if it is `inverted`.
    kPower,    // children[0] ^ children[1].
  };

  Kind kind = Kind::kNumber;
  bool inverted = false;
  int line = 0;  // 0 in a text of one line.
  int column = 0;
  Rational number;
  std::string name;
  std::vector<Syntax> children;

  bool IsCall(absl::string_view function) const { return kind == Kind::kCall && name == function; }

  // "column 7", or "line 2, column 7".
  std::string Place() const;

  template <typename... Pieces>
  absl::Status Error(const Pieces&... pieces) const {
    return BadInput(Place(), ": ", pieces...);
  }
};

// Reads expressions that commas separate. It also takes what Sage, Python, Julia and PDFs produce:
// `**`, `//`, `2x`, superscript digits, and the Unicode signs for minus and times.
absl::StatusOr<std::vector<Syntax>> ParseSyntaxList(absl::string_view text);

// Reads one expression.
absl::StatusOr<Syntax> ParseSyntax(absl::string_view text);

// Reads expressions or equations that commas separate. An equation is its left side less its right.
absl::StatusOr<std::vector<Syntax>> ParseEquationList(absl::string_view text);

// Whether the text would be read as one name.
bool IsName(absl::string_view text);

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_SYNTAX_H_
