// Polynomials and objectives from text. An error names its column.
//
// The variables are those that occur, in natural order (x2 before x10), unless they are given. `**`
// is a power, and `2x` a product. An expression that is too large to expand is refused.
//
// Unless its variables are given, an objective or a system is refused for a name that may mean
// something else: `xy` may be a product, and `p` the prime.

#ifndef POLYDISC_FUNCTIONS_PARSE_H_
#define POLYDISC_FUNCTIONS_PARSE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "field/parse.h"
#include "functions/objective.h"
#include "geometry/parse.h"

namespace polydisc {

// Reads a polynomial such as "(x - 1)^2*(y + 1/3)". If `variables` is not null it gives the
// variables, or receives them if it is empty.
absl::StatusOr<Polynomial> ParsePolynomial(const Field& field, absl::string_view text,
                                           std::vector<std::string>* variables = nullptr);

// The same for a polynomial whose coefficients may be discs, as in "(1 + O(5^6))*x^2 - 4". An
// equation such as "x^2 = 4" gives its left side less its right.
absl::StatusOr<DiscPolynomial> ParseEquation(const Field& field, absl::string_view text,
                                             std::vector<std::string>* variables = nullptr);

// Fails if a header is a name that the field has taken, such as i in Q_2(i) or t in F_2((t)). A
// polynomial in such a column could be read in two ways.
absl::Status CheckColumnNames(const Field& field, const std::vector<std::string>& headers);

// Reads equations in shared variables. A text may hold several, with commas between them.
// `variables` gives the variables, or receives them if it is empty.
absl::StatusOr<std::vector<DiscPolynomial>> ParseEquations(const Field& field,
                                                           const std::vector<std::string>& texts,
                                                           std::vector<std::string>& variables);

// Reads an objective such as "3*|x^2 - 1| + 1/2*|x*y - 3|^2" or "sigmoid(val(x - t) - 1/2)".
//
// Bars, abs() and val() enclose a polynomial or a quotient of two. A disc in it, as in
// "|B(1,3)*x + 1|", is a coefficient known only to lie in that disc. Outside them the numbers are
// real, with + - * / ^ and the functions exp, log, sqrt, tanh, sigmoid, max, min and abs.
absl::StatusOr<Objective> ParseObjective(const Field& field, absl::string_view text,
                                         std::vector<std::string> variables = {});

}  // namespace polydisc

#endif  // POLYDISC_FUNCTIONS_PARSE_H_
