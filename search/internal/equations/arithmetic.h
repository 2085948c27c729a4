// Polynomials over any field of coefficients, for the algebra that solving equations needs.
//
// The same algorithms run over K itself and over a residue field, which may have any size. So a
// coefficient is always held as an Element, and a Coefficients says how to compute with it. A digit
// is held as the integer that numbers it (see Digit in field/residue_field.h).

#ifndef POLYDISC_SEARCH_INTERNAL_EQUATIONS_ARITHMETIC_H_
#define POLYDISC_SEARCH_INTERNAL_EQUATIONS_ARITHMETIC_H_

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "functions/polynomial.h"
#include "search/internal/budget.h"

namespace polydisc::internal {

// The graded reverse lexicographic order: by degree, and then the monomial with more of the last
// variable in which they differ is the lesser. It is kept when both sides are multiplied by a
// monomial, and Groebner bases tend to be smallest in it.
struct GradedOrder {
  bool operator()(const Monomial& a, const Monomial& b) const;
};

// a / b, if b divides a.
std::optional<Monomial> Quotient(const Monomial& a, const Monomial& b);

// The non-zero terms of a polynomial, in that order. The last is called its leading term.
using Terms = std::vector<Polynomial::Term>;

inline int DegreeOf(const Terms& f) { return f.empty() ? -1 : f.back().monomial.degree(); }
Terms TermsOf(const Polynomial& f);

// The variables that occur, in increasing order.
std::vector<int> VariablesOf(const std::vector<Terms>& system);

class Coefficients {
 public:
  virtual ~Coefficients() = default;

  virtual Element FromInteger(int64_t n) const = 0;
  virtual void AddProduct(Element& sum, const Element& a, const Element& b) const = 0;
  virtual Element Inverse(const Element& a) const = 0;

  Element Multiply(const Element& a, const Element& b) const {
    Element product;
    AddProduct(product, a, b);
    return product;
  }
  Element Negate(const Element& a) const { return Multiply(a, FromInteger(-1)); }

  Terms Variable(int i) const { return {{Monomial::Of(i), FromInteger(1)}}; }

  // Sorts terms that come in any order, and adds up those with equal monomials.
  Terms Collect(Terms terms) const;

  // f + c * g.
  Terms AddMultiple(Terms f, const Element& c, const Terms& g) const;
  Terms Product(const Terms& f, const Terms& g) const;
  Terms Derivative(const Terms& f, int variable) const;

  // f with a number in the place of each variable that has one.
  Terms Evaluate(const Terms& f, const std::vector<std::optional<Element>>& values) const;

  // f with values[i] in the place of x_i.
  Terms Compose(const Terms& f, const std::vector<Terms>& values) const;
};

// The arithmetic of K itself.
class ExactCoefficients : public Coefficients {
 public:
  explicit ExactCoefficients(Field field) : field_(std::move(field)) {}

  Element FromInteger(int64_t n) const override { return field_.FromRational(n); }
  void AddProduct(Element& sum, const Element& a, const Element& b) const override {
    sum.AddProduct(a, b);
  }
  Element Inverse(const Element& a) const override { return a.Inverse(); }

 private:
  Field field_;
};

// f with values[i] in the place of x_i, over K.
Polynomial Compose(const Polynomial& f, const std::vector<Polynomial>& values);

// What one piece of algebra may spend before it gives up. Work is counted and not timed, so that
// the answer is the same on every machine. A unit is about one product of two small numbers.
class Effort {
 public:
  Effort(const Budget& budget, int64_t work) : budget_(budget), left_(work) {}

  // False once the work or the time is used up.
  bool Spend(int64_t work) {
    left_ -= work;
    unclocked_ += work;
    if (unclocked_ > kWorkBetweenClocks) {
      unclocked_ = 0;
      if (budget_.OutOfTime()) left_ = -1;
    }
    return left_ >= 0;
  }
  void GiveUp() { left_ = -1; }
  bool is_spent() const { return left_ < 0; }

  // Roughly the work of multiplying by a number of the same length.
  static int64_t Of(const Terms& f);
  static int64_t Of(const Element& x) { return 1 + x.Bits() / 16; }

 private:
  static constexpr int64_t kWorkBetweenClocks = 20'000;

  const Budget& budget_;
  int64_t left_;
  int64_t unclocked_ = 0;
};

// Gaussian elimination, with polynomials as the vectors. Each comes with a label, which is any
// other polynomial and goes through the same sums.
class Dependencies {
 public:
  explicit Dependencies(const Coefficients& arithmetic) : arithmetic_(arithmetic) {}

  // If some combination of f and the earlier vectors is 0, returns that combination of their
  // labels, in which f has the coefficient 1. Otherwise keeps f.
  std::optional<Terms> Add(Terms f, Terms label = {});

  int rank() const { return static_cast<int>(rows_.size()); }

 private:
  const Coefficients& arithmetic_;
  std::map<Monomial, std::pair<Terms, Terms>, GradedOrder> rows_;  // By leading monomial.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_EQUATIONS_ARITHMETIC_H_
