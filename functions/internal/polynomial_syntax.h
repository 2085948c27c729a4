// Turns the syntax tree of a polynomial, or of a quotient of two, into expanded polynomials.

#ifndef POLYDISC_FUNCTIONS_INTERNAL_POLYNOMIAL_SYNTAX_H_
#define POLYDISC_FUNCTIONS_INTERNAL_POLYNOMIAL_SYNTAX_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "field/internal/syntax.h"
#include "functions/disc_polynomial.h"

namespace polydisc::internal {

// Expands the part of an expression that takes its values in the field.
class PolynomialReader {
 public:
  struct Quotient {
    DiscPolynomial numerator;
    std::optional<DiscPolynomial> denominator;
  };

  PolynomialReader(Field field, const std::vector<std::string>& variables);

  // Each disc in the text stands for one unknown element of it.
  absl::StatusOr<Quotient> Read(const Syntax& syntax);

  // Whether a variable or a disc occurs.
  bool Varies(const Syntax& syntax) const;

 private:
  // top / bottom, where no bottom means 1. A disc in the text becomes its centre plus an unknown,
  // and these unknowns are further variables, numbered after the named ones.
  struct Fraction {
    Polynomial top;
    std::optional<Polynomial> bottom;
  };

  absl::StatusOr<Fraction> Expand(const Syntax& syntax);
  absl::StatusOr<Fraction> ExpandSum(const Syntax& syntax);
  absl::StatusOr<Fraction> ExpandProduct(const Syntax& syntax);
  absl::StatusOr<Fraction> ExpandPower(const Syntax& syntax);
  absl::StatusOr<Fraction> ExpandDisc(const Syntax& syntax);
  absl::StatusOr<Fraction> Multiply(const Syntax& place, const Fraction& a, const Fraction& b);
  absl::StatusOr<Fraction> Invert(const Syntax& place, const Fraction& a) const;
  absl::StatusOr<Polynomial> Product(const Syntax& place, const Polynomial& a,
                                     const std::optional<Polynomial>& b);
  // Groups the terms of f by their monomial in the unknowns. Each group becomes one part.
  absl::StatusOr<DiscPolynomial> Separate(const Syntax& place, const Polynomial& f) const;

  Field field_;
  absl::flat_hash_map<std::string, int> variables_;
  std::vector<Magnitude> unknown_sizes_;
  double terms_made_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FUNCTIONS_INTERNAL_POLYNOMIAL_SYNTAX_H_
