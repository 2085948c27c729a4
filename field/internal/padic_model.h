// Exact arithmetic in Q_p and its finite extensions K. field/field.h defines the terms.
//
// An element is a polynomial with rational coefficients in two numbers: alpha, a root of the
// residue field's polynomial read over the integers, and theta, a root of another polynomial over
// Q.
//   - Q_q(p^(1/e)) has both, with theta^e = p.
//   - Q_p[a]/(f) has only theta, which is a.
//
// Valuations and digits come from a second basis, of e * f elements w^j * pi^k for j < f and k < e.
// Here pi is a uniformiser, and w has the first digit alpha. The leading digits of different
// coordinates in it cannot cancel. Those with different k have different valuations modulo 1, and
// for one k the w^j are independent modulo p. So the valuation of an element is the least among its
// terms. For Q_q(p^(1/e)), and wherever a is a uniformiser, the two bases are the same.

#ifndef POLYDISC_FIELD_INTERNAL_PADIC_MODEL_H_
#define POLYDISC_FIELD_INTERNAL_PADIC_MODEL_H_

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "field/internal/field_model.h"

namespace polydisc::internal {

// The coordinate of alpha^j * theta^k is at k * alphas + j.
using Coordinates = std::vector<Rational>;

struct Presentation {
  ResidueField residues;
  int ramification = 1;

  // How theta is written. Empty for Q_q(p^(1/e)).
  std::string generator = {};

  // Theta's polynomial, which is monic, with the constant term first; and the valuation of theta.
  std::vector<Rational> minimal;
  Rational generator_valuation;

  // For Q_p[a]/(f): pi, and w^0, ..., w^(f-1). Until they are set, the model has no valuations.
  Coordinates uniformiser = {};
  std::vector<Coordinates> digit_basis = {};

  // The number of powers of alpha in the first basis.
  int alphas() const { return generator.empty() ? residues.degree() : 1; }
};

class PadicModel : public FieldModel {
 public:
  explicit PadicModel(Presentation presentation);

  // Q_q(p^(1/e)).
  static std::shared_ptr<const PadicModel> OfRadical(const ResidueField& residues,
                                                     int ramification);

  // Q_p[a]/(f), for a monic f. Fails unless that is irreducible over Q_p. It is in maclane.cc.
  static absl::StatusOr<std::shared_ptr<const PadicModel>> OfPolynomial(
      const ResidueField& prime_field, const std::vector<Rational>& minimal,
      const std::string& generator);

  // The value at theta of a polynomial of any degree. Requires alphas() == 1.
  Element AtGenerator(std::vector<Rational> polynomial) const;

  Coordinates Get(const Element& x) const;

  // pi^level, and the digit with this number.
  Element Power(int64_t level) const;
  Element FromDigit(Digit digit) const;

  Element FromTerms(const ElementTerms& terms) const override;
  ElementTerms Numerator(const Element& x) const override;
  Element Add(const Element& a, const Element& b) const override;
  Element Multiply(const Element& a, const Element& b) const override;
  Element Inverse(const Element& x) const override;
  Rational Val(const Element& x) const override;
  Element Truncate(const Element& x, const Rational& v) const override;
  Element Shorten(const Element& x, const Rational& v) const override;
  Digit Residue(const Element& x) const override;
  const Presentation* presentation() const override { return &own_; }
  std::optional<Element> Reconstruct(const Element& x, const Rational& v) const override;
  int64_t Bits(const Element& x) const override;
  uint64_t Fingerprint(const Element& x) const override;

 private:
  int size() const { return alphas_ * degree_; }
  bool is_radical() const { return own_.generator.empty(); }

  void InvertSecondBasis();
  Element Make(Coordinates coordinates) const;
  Coordinates Product(const Coordinates& a, const Coordinates& b) const;
  Coordinates Reciprocal(const Coordinates& coordinates) const;

  // Removes the powers of theta from its degree up, in rows of `width` coordinates.
  void ReduceByMinimal(Coordinates& wide, int width) const;

  // Coordinate i of an element in the second basis, up to terms too small to matter.
  Rational SecondCoordinate(const Coordinates& first, int i) const;

  // Drops from each coordinate the digits that change the element only from the valuation v on.
  Coordinates Cut(Coordinates coordinates, const Rational& v) const;

  // The sum of the first `count` digits of an element of size at most 1. `powers` has pi^(2^i) and
  // its inverse, for each 2^i below `count`.
  Element FirstDigits(const Element& x, int64_t count,
                      const std::vector<std::pair<Element, Element>>& powers) const;

  Presentation own_;
  uint64_t p_;
  int alphas_;
  int degree_;                     // Of theta.
  std::vector<int> lower_powers_;  // Those of theta's polynomial that have a coefficient.

  // The matrix from the first basis to the second. Empty if they are the same.
  std::vector<Coordinates> to_second_;

  // For each coordinate: an element of valuation v or more has there a valuation of at least v less
  // this.
  std::vector<Rational> losses_;
  Coordinates inverse_uniformiser_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_FIELD_INTERNAL_PADIC_MODEL_H_
