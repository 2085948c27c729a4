// A sum of terms size * |f|^a * |g|^b * ... on a lattice (lattice.h), with the coefficients of the
// polynomials in machine words.
//
// Each polynomial is called a row. On a lattice it is pi^level * g, where g has coefficients in O
// and one of them is a unit, which means that it has size 1. g modulo pi is the row's reduction.
// The row is as large as pi^level wherever the reduction is not 0, and smaller elsewhere. So if the
// reduction is a constant, the row has one size all over the lattice, and is closed. Otherwise it
// is open.
//
// A word holds a coefficient of g modulo pi^k, for as large a k as fits. Moving to a smaller
// lattice takes only additions and multiplications, which are right modulo pi^k. Over Q_3, putting
// 1 + 3y for y in y^2 - 1 gives 6y + 9y^2. That is 3 * (2y + 3y^2), so the level rises by 1, and
// after the division only k - 1 digits are known. A lattice on which a row would need more digits
// than are left goes back to exact numbers, so no level is ever a guess.

#ifndef POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SUM_H_
#define POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SUM_H_

#include <cstdint>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "functions/internal/evaluator/word_rings.h"
#include "functions/polynomial.h"
#include "search/internal/budget.h"
#include "search/internal/cost_scale.h"
#include "search/internal/lattice.h"
#include "search/internal/words/dense_monomials.h"

namespace polydisc::internal {

// What is left of a problem on one lattice, in the lattice's own coordinates y. The loss is `fixed`
// plus, for each term, `size` times the product of |row|^power.
struct OpenSum {
  struct Term {
    Real size;
    absl::InlinedVector<std::pair<int, Rational>, 1> powers;  // Of rows, by number. Not empty.
  };

  Real fixed;
  std::vector<Term> terms;

  // Each is open, at level 0, and in a term. They need only last until the WordSum is made.
  std::vector<const Polynomial*> rows;
};

// The sum on one part, which is a lattice that the search has reached.
struct WordPart {
  static constexpr int kClosed = -1;

  // For each row: its level, and its index among the open rows or else kClosed.
  std::vector<uint8_t> levels;
  std::vector<int> places;

  // For each open row: a coefficient of g and of the reduction for each monomial, and whether the
  // reduction is linear.
  std::vector<uint64_t> coefficients;
  std::vector<uint8_t> residues;
  std::vector<char> linear;

  // For each term, its supremum, rounded down; and the terms that have an open row, largest first.
  std::vector<Cost> sizes;
  std::vector<int> open_terms;

  // The sum of the terms that have no open row, rounded down. It holds at every point of the part.
  Cost cost = 0;
};

class WordSum {
 public:
  // Whether words can hold this many dense polynomials over the field.
  static bool Fits(const Field& field, size_t rows, int variables, int degree);

  // Nothing if the sum does not fit, or if a number in it is not exact, or if the time runs out.
  static std::optional<WordSum> Of(const OpenSum& sum, const Budget& budget);

  int p() const { return static_cast<int>(field_.residue_field().prime()); }
  const DenseMonomials& monomials() const { return monomials_; }
  const std::vector<OpenSum::Term>& terms() const { return terms_; }
  const Real& fixed() const { return fixed_; }
  const CostScale& scale() const { return scale_; }
  const WordPart& root() const { return root_; }

  // Only the variables that occur are kept, in their order. This is the OpenSum's number for one.
  int given_variable(int i) const { return variables_[i]; }

  // The smaller part where some congruences hold, or nothing if the words run out of digits or
  // monomials. No congruence's variable may occur in another.
  std::optional<WordPart> Restrict(const WordPart& part, absl::Span<const Congruence> step) const;

  // The reduction of an open row: a digit for each monomial.
  const uint8_t* Reduction(const WordPart& part, int row) const {
    return &part.residues[part.places[row] * monomials_.size()];
  }

  // The size that a term would have if the k-th of its rows rose by one level, rounded down.
  Cost Lowered(Cost size, int term, size_t k) const;

  // `fixed` plus the terms that have no open row, exactly.
  Real Bound(const WordPart& part) const;

  int64_t Bytes() const;

 private:
  using Ring = std::variant<BinaryRing<true>, BinaryRing<false>, OddRing, PackedRing>;

  // What one more level of a row does to the size of a term. It divides it by `divisor`. If the
  // ratio is not a whole number, `divisor` is 0, and fraction/2^62 is the multiplier, rounded down.
  struct Drop {
    uint64_t divisor = 0;
    uint64_t fraction = 0;
  };

  WordSum(const OpenSum& sum, std::vector<int> variables, DenseMonomials monomials, CostScale scale,
          const Budget& budget);
  Drop DropOf(const Rational& power) const;

  // For the row whose coefficients are the last in the part: divides by pi until one is a unit, and
  // records the level and the reduction, or closes the row. Returns false if it runs out of digits.
  // The coefficients from `may_be_units` on are known to be no units.
  template <typename R>
  bool Normalize(const R& ring, int row, size_t may_be_units, WordPart& part) const;
  void UpdateTerms(const WordPart& parent, WordPart& part) const;

  Field field_;
  Ring ring_;
  std::vector<int> variables_;
  DenseMonomials monomials_;
  Real fixed_;
  std::vector<OpenSum::Term> terms_;
  std::vector<absl::InlinedVector<Drop, 1>> drops_;
  CostScale scale_;
  WordPart root_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_WORDS_WORD_SUM_H_
