// Numbers all the monomials up to some degree, so that a polynomial is a plain array of words. For
// sparse polynomials it may number only their monomials and the divisors of those, which are all
// that putting y + c in the place of a variable y can bring in.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_DENSE_MONOMIALS_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_DENSE_MONOMIALS_H_

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "functions/monomial.h"

namespace polydisc::internal {

// Number 0 is the constant, 1 + i is y_i, and the others follow in order of degree.
class DenseMonomials {
 public:
  // One step of a substitution: coefficient[to] += c * coefficient[from].
  struct Move {
    uint32_t to;
    uint32_t from;
  };

  using Set = absl::flat_hash_set<Monomial>;

  // With `only`, which must have every divisor of its members, the others past degree 1 are left
  // out.
  DenseMonomials(int variables, int degree, const Set* only = nullptr);

  // How many there are, without making them.
  static double Count(int variables, int degree);

  int variables() const { return variables_; }
  size_t size() const { return monomials_.size(); }
  const Monomial& operator[](size_t i) const { return monomials_[i]; }

  // The number of monomial i times a variable. Requires that i is below the highest degree. It is 0
  // if the product was left out.
  uint32_t Times(size_t i, int variable) const { return times_[i * variables_ + variable]; }

  // Appends the steps that put y_variable + c * y_other in the place of y_variable. If `other` is
  // negative they put y_variable + c there. Returns false if that needs a monomial that was left
  // out.
  bool AppendShift(int variable, int other, std::vector<Move>& moves) const;

 private:
  int variables_;
  std::vector<Monomial> monomials_;
  std::vector<uint32_t> times_;

  // For each variable: the `from` of each step of a shift, divided by that variable.
  std::vector<std::vector<uint32_t>> shifts_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_DENSE_MONOMIALS_H_
